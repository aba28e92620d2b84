//! Keeps the address of the next free cell in a machine register.
//!
//! Were it read from the header, each allocation would wait for the store of the one before. So functions that
//! allocate carry it: as a last parameter, and as a second result. The header's copy is right only in other code.

use cranelift_codegen::ir::Value;
use cranelift_entity::EntitySet;

use super::Emitter;
use crate::ir::calls::Calls;
use crate::ir::{FunctionId, Instruction, IrProgram};
use crate::native::glue::FRONTIER;

/// The busy functions that make pairs, and all that lead to them.
pub fn carriers(program: &IrProgram, calls: &Calls) -> EntitySet<FunctionId> {
    let mut carriers = EntitySet::new();
    let allocates = |&id: &FunctionId| {
        calls.is_busy(id) && program.functions[id].instructions().any(Instruction::is_cons)
    };
    let mut pending: Vec<_> = program.functions.keys().filter(allocates).collect();
    while let Some(id) = pending.pop() {
        if carriers.insert(id) {
            pending.extend(&calls.callers[id]);
        }
    }
    carriers
}

impl Emitter<'_, '_> {
    pub(super) fn frontier(&mut self) -> Value {
        match self.frontier {
            Some(variable) => self.builder.use_var(variable),
            None => self.load_field(FRONTIER),
        }
    }

    pub(super) fn move_frontier(&mut self, frontier: Value) {
        match self.frontier {
            Some(variable) => self.builder.def_var(variable, frontier),
            None => self.store_field(FRONTIER, frontier),
        }
    }

    /// For a call of code that does not carry it, but may allocate or collect.
    pub(super) fn lend_frontier<T>(&mut self, call: impl FnOnce(&mut Self) -> T) -> T {
        let Some(variable) = self.frontier else { return call(self) };
        let lent = self.builder.use_var(variable);
        self.store_field(FRONTIER, lent);
        let result = call(self);
        let returned = self.load_field(FRONTIER);
        self.builder.def_var(variable, returned);
        result
    }

    /// Adds it to the arguments or the results of `function`, if that carries it.
    pub(super) fn with_frontier(&mut self, function: FunctionId, mut values: Vec<Value>) -> Vec<Value> {
        if self.carriers.contains(function) {
            values.push(self.frontier());
        }
        values
    }
}
