//! Gives each `cons` a shape of its own. The facts then follow values into pairs and out again, so a pattern
//! tests only what tells its cases apart.

use crate::ir::calls::Calls;
use crate::ir::facts::SHAPES_FOR_CODE;
use crate::ir::{Function, IrProgram};

/// The facts of a larger program would take too long to settle.
const LARGEST_PROGRAM: usize = 1500;

pub fn run(program: &mut IrProgram) {
    if program.functions.values().map(Function::size).sum::<usize>() > LARGEST_PROGRAM {
        return;
    }
    program.has_shapes = Calls::of(program).has_busy();
    let mut shapes = (1..SHAPES_FOR_CODE).filter(|_| program.has_shapes);
    // Shapes may run out, and rare code needs them least.
    for is_fallback in [false, true] {
        let functions = program.functions.values_mut().filter(|function| function.is_fallback == is_fallback);
        let instructions = functions
            .flat_map(|function| function.blocks.values_mut())
            .flat_map(|block| &mut block.instructions);
        let conses = instructions.filter(|each| each.is_cons());
        conses.zip(&mut shapes).for_each(|(cons, shape)| cons.shape = shape);
    }
}
