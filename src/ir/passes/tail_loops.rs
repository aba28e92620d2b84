//! A function's tail call of itself becomes a jump.

use super::recursion;
use crate::ir::IrProgram;

pub fn run(program: &mut IrProgram) {
    for (id, function) in super::ordinary(program) {
        if function.blocks.values().any(|block| block.exit.callee() == Some(id)) {
            let head = recursion::loop_head(function);
            let blocks: Vec<_> = function.blocks.keys().collect();
            recursion::close_loops(function, id, &blocks, head);
        }
    }
}
