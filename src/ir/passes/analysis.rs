//! Keeps the facts from one pass to the next, for as long as the program stays the same.

use std::rc::Rc;

use cranelift_entity::PrimaryMap;

use crate::ir::facts::Facts;
use crate::ir::{Function, FunctionId, IrProgram};

#[derive(Default)]
pub struct Analysis {
    latest: Option<(PrimaryMap<FunctionId, Function>, Rc<Facts>)>,
}

impl Analysis {
    pub fn facts(&mut self, program: &IrProgram) -> Rc<Facts> {
        if let Some((_, facts)) = self.latest.as_ref().filter(|latest| latest.0 == program.functions) {
            return Rc::clone(facts);
        }
        let facts = Rc::new(
            self.latest.as_ref().map_or_else(|| Facts::of(program), |latest| latest.1.renewed(program)),
        );
        // Without shapes they are quick to find, and the program may be too large to copy.
        self.latest = program.has_shapes.then(|| (program.functions.clone(), Rc::clone(&facts)));
        facts
    }
}
