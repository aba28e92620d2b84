//! Keeps the address of the next free cell in a machine register, as well as in the header.
//!
//! Were it read from the header, each allocation would wait for the store of the one before. So functions that
//! allocate carry it: as a last parameter, and as a second result. The header's copy is always right too.

use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_entity::EntitySet;
use murec_runtime::machine::operation::Primitive;

use super::Emitter;
use crate::ir::calls::Calls;
use crate::ir::{ExitKind, FunctionId, IrProgram, Operation};
use crate::native::glue::{FRONTIER, TRUSTED};

/// The busy functions that make pairs, their callers, and those that return in their place.
pub fn carriers(program: &IrProgram, calls: &Calls) -> EntitySet<FunctionId> {
    let mut carriers = EntitySet::new();
    let allocates = |&id: &FunctionId| {
        calls.is_busy(id)
            && program.functions[id]
                .instructions()
                .any(|each| each.operation == Operation::Apply(Primitive::Cons))
    };
    let mut pending: Vec<_> = program.functions.keys().filter(allocates).collect();
    while let Some(id) = pending.pop() {
        if carriers.insert(id) {
            pending.extend(&calls.callers[id]);
            pending.extend(program.functions[id].blocks.values().filter_map(|block| match block.exit.kind {
                ExitKind::TailCall(callee) => Some(callee),
                _ => None,
            }));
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

    pub(super) fn note_frontier(&mut self, frontier: Value) {
        if let Some(variable) = self.frontier {
            self.builder.def_var(variable, frontier);
        }
    }

    pub(super) fn move_frontier(&mut self, frontier: Value) {
        let header = self.header();
        self.builder.ins().store(TRUSTED, frontier, header, FRONTIER as i32);
        self.note_frontier(frontier);
    }

    /// After code that does not carry it, in which the runtime may have collected.
    pub(super) fn refresh_frontier(&mut self) {
        if self.frontier.is_some() {
            let frontier = self.load_field(FRONTIER);
            self.note_frontier(frontier);
        }
    }

    /// Adds it to the arguments or the results of `function`, if that carries it.
    pub(super) fn with_frontier(&mut self, function: FunctionId, mut values: Vec<Value>) -> Vec<Value> {
        if self.carriers.contains(function) {
            values.push(self.frontier());
        }
        values
    }
}
