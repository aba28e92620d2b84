//! Replaces a function that loops or recurs on numbers by the arithmetic that it computes.
//!
//! A closed form is a `tree` of comparisons with a `polynomial` at each leaf. Callees come first: `walk`
//! follows a function with symbols for its arguments, and puts in the form of each function that it calls.
//! At a loop it follows one round, and `rounds` takes each path through that round as often as it repeats.
//! What is `known` on the way prunes the tree. `emit` makes the tree the function's body.

mod emit;
mod known;
mod polynomial;
mod rounds;
mod tree;
mod walk;

use cranelift_entity::SecondaryMap;

use crate::ir::calls::Calls;
use crate::ir::flow::Order;
use crate::ir::{FunctionId, IrProgram};
use tree::{Grower, Tree};

const LARGEST_FUNCTION: usize = 400;
/// The work that one function may take, counted in terms of polynomials.
const WORK: usize = 20_000;
/// What each function adds to the work that the whole program may take, for each of its instructions.
const WORK_FOR_AN_INSTRUCTION: usize = 20;

type Forms = SecondaryMap<FunctionId, Option<Tree>>;

pub fn run(program: &mut IrProgram) {
    let calls = Calls::of(program);
    let mut forms = Forms::new();
    let mut room = super::room_to_grow(program);
    let mut work = 10 * WORK;
    for &id in calls.bottom_up.iter().filter(|&&id| calls.is_busy(id)) {
        let function = &program.functions[id];
        let is_open = |(callee, _)| callee != id && forms[callee].is_none();
        if function.is_giant || function.size() > LARGEST_FUNCTION || function.calls().any(is_open) {
            continue;
        }
        work += WORK_FOR_AN_INSTRUCTION * function.size();
        let grower = Grower::new(work.min(WORK));
        let form = walk::closed_form(program, id, &forms, &grower);
        work -= work.min(WORK) - grower.work_left();
        let Some(form) = form else { continue };
        if calls.is_recursive(id) || Order::of(function).has_loop() {
            emit::replace(program, id, &form, &mut room);
        }
        forms[id] = Some(form);
    }
}
