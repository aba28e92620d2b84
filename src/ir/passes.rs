//! The optimiser: small passes over the IR, in order. None changes a value, or which fault comes first.

mod accumulate;
mod analysis;
mod closed_forms;
mod counting;
mod dead_code;
mod depth;
mod fold;
mod hoist;
mod inline;
mod long_loops;
mod recursion;
mod reuse;
mod rotate;
mod rounds;
mod shapes;
mod shortcut;
mod sink;
mod small_versions;
mod speculate;
mod splice;
mod tail_cons;
mod tail_loops;
#[cfg(test)]
mod tests;
mod thread_jumps;
mod tidy;
mod unroll;

use super::calls::Calls;
use super::{Function, IrProgram};
use analysis::Analysis;

type Pass = (&'static str, fn(&mut IrProgram, &mut Analysis));

const CLOSED_FORMS: Pass = ("closed-forms", |program, _| closed_forms::run(program));
const COUNTING: Pass = ("counting", |program, _| counting::run(program));
const REUSE: Pass = ("reuse", |program, _| reuse::run(program));
const LAST_REUSE: Pass = ("reuse", |program, _| reuse::run_last(program));
const DEAD_CODE: Pass = ("dead-code", |program, _| dead_code::run(program));
const SMALL_VERSIONS: Pass = ("small-versions", |program, _| small_versions::run(program));
const FOLD: Pass = ("fold", fold::run);
const ACCUMULATE: Pass = ("accumulate", accumulate::run);
const TAIL_CONS: Pass = ("tail-cons", |program, _| tail_cons::run(program));
const TAIL_LOOPS: Pass = ("tail-loops", |program, _| tail_loops::run(program));
const SINK: Pass = ("sink", |program, _| sink::run(program));
const INLINE: Pass = ("inline", |program, _| inline::run(program));
const SHORTCUT: Pass = ("shortcut", |program, _| shortcut::run(program));
const LONG_LOOPS: Pass = ("long-loops", long_loops::run);
const SHAPES: Pass = ("shapes", |program, _| shapes::run(program));
const HOIST: Pass = ("hoist", hoist::run);
const SPECULATE: Pass = ("speculate", speculate::run);
const THREAD_JUMPS: Pass = ("thread-jumps", thread_jumps::run);
const UNROLL_LISTS: Pass = ("unroll", unroll::short_lists);
const UNROLL_ROUNDS: Pass = ("unroll", |program, _| unroll::short_rounds(program));
const ROTATE: Pass = ("rotate", |program, _| rotate::run(program));

const CLEAN_UP: &[Pass] = &[REUSE, FOLD, THREAD_JUMPS, REUSE, DEAD_CODE];

const FOR_ALL: &[&[Pass]] = &[&[CLOSED_FORMS, COUNTING, REUSE, DEAD_CODE, SMALL_VERSIONS, SHAPES], CLEAN_UP];

/// These follow if a loop or a recursion is left.
const FOR_BUSY: &[&[Pass]] = &[
    &[ACCUMULATE, TAIL_CONS, TAIL_LOOPS, REUSE, DEAD_CODE, UNROLL_LISTS, SINK, INLINE, TAIL_LOOPS],
    CLEAN_UP,
    &[SHORTCUT],
    CLEAN_UP,
    &[HOIST, LONG_LOOPS, SPECULATE, ROTATE, FOLD, LAST_REUSE, DEAD_CODE, UNROLL_ROUNDS],
];

/// The names of the passes.
pub fn pass_names() -> Vec<&'static str> {
    let names = [FOR_ALL, FOR_BUSY].concat().concat().into_iter().map(|(name, _)| name);
    names.collect::<indexmap::IndexSet<_>>().into_iter().collect()
}

/// Runs every pass but those named in `disabled`.
pub fn optimise(program: &mut IrProgram, disabled: &[String]) {
    tidy::run(program);
    run(FOR_ALL, program, disabled);
    if Calls::of(program).has_busy() {
        run(FOR_BUSY, program, disabled);
    }
}

fn run(passes: &[&[Pass]], program: &mut IrProgram, disabled: &[String]) {
    let mut analysis = Analysis::default();
    for (name, pass) in
        passes.concat().into_iter().filter(|(name, _)| !disabled.iter().any(|other| other == name))
    {
        pass(program, &mut analysis);
        tidy::run(program);
        debug_assert_eq!(program.verify(), Ok(()), "after the pass {name}");
    }
}

/// The functions that are small enough for any analysis.
fn ordinary(program: &mut IrProgram) -> impl Iterator<Item = (super::FunctionId, &mut Function)> {
    program.functions.iter_mut().filter(|(_, function)| !function.is_giant)
}

/// How much one pass may add to a program, so that compile time stays in proportion to the source.
fn room_to_grow(program: &IrProgram) -> usize {
    1500 + program.functions.values().map(Function::size).sum::<usize>() / 4
}
