//! Runs that end only if their loops are summarised.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use dashu_int::ops::SquareRoot;
use pretty_assertions::assert_eq;

use super::*;

const X: u32 = 1;
const W: u32 = 2;
const Y: u32 = 3;
const R: u32 = 4;
const S: u32 = 5;
const T: u32 = 6;
const U: u32 = 7;

fn huge(digits: usize) -> UBig {
    UBig::from(10u8).pow(digits) + 12_345u32
}

/// The time limit only turns a hang into a failure.
#[track_caller]
fn run(writer: &Writer, inputs: &[UBig]) -> (End, State) {
    let watch = Watch::start(&Limits { timeout: Some(Duration::from_secs(60)), ..Limits::default() });
    let mut state = start(&writer.program(), inputs);
    let mut runner = Runner::profiling(writer.program());
    let end = runner.run(&mut state, Until::Halt, &watch).unwrap();
    assert_eq!(runner.executions().iter().sum::<UBig>(), state.steps());
    (end, state)
}

#[track_caller]
fn value(writer: &Writer, inputs: &[UBig]) -> UBig {
    let (end, state) = run(writer, inputs);
    assert_eq!(end, End::Halted);
    state.get(Y)
}

/// Adds `dividend / W`, rounded up, to `Y`.
fn divide(writer: &mut Writer, dividend: u32) {
    writer.repeat(dividend, |writer| _ = writer.times(W, S, |writer| _ = writer.down(dividend)).up(Y));
}

#[test]
fn division_by_a_variable() {
    let mut writer = Writer::default();
    divide(&mut writer, X);
    for divisor in [UBig::ONE, 3u8.into(), huge(400)] {
        assert_eq!(value(&writer, &[huge(1200), divisor.clone()]), (huge(1200) + &divisor - 1u8) / divisor);
    }
}

#[test]
fn division_in_one_loop_whose_period_is_the_divisor() {
    let mut writer = Writer::default();
    writer.drain(X, |writer| {
        writer.down(W).up(R).if_zero(W, |writer| _ = writer.up(Y).drain(R, |writer| _ = writer.up(W)));
    });
    assert_eq!(value(&writer, &[huge(90), huge(30)]), huge(90) / huge(30));
}

#[test]
fn a_sum_of_quotients() {
    let mut writer = Writer::default();
    writer.drain(X, |writer| divide(writer.times(X, S, |writer| _ = writer.up(R)), R));
    // The sum of ceil(t / w) for t < q w is w q (q + 1) / 2 - q.
    for divisor in [2u8.into(), huge(10)] {
        let quotient = huge(40);
        let sum = &divisor * &quotient * (&quotient + 1u8) / 2u8 - &quotient;
        assert_eq!(value(&writer, &[&quotient * &divisor, divisor]), sum);
    }
}

#[test]
fn a_quadratic_bound_gives_a_square_root() {
    let mut writer = Writer::default();
    writer.repeat(X, |writer| _ = writer.times(Y, S, |writer| _ = writer.down(X).down(X)).down(X).up(Y));
    assert_eq!(value(&writer, &[huge(3001)]), (huge(3001) - 1u8).sqrt() + 1u8);
}

#[test]
fn nested_sums_give_a_binomial_coefficient() {
    let mut writer = Writer::default();
    writer.drain(X, |writer| {
        for (total, added) in [(Y, T), (T, R), (R, W)] {
            writer.times(added, S, |writer| _ = writer.up(total));
        }
        writer.up(W);
    });
    let n = huge(30);
    assert_eq!(value(&writer, &[huge(30)]), &n * (&n - 1u8) * (&n - 2u8) * (&n - 3u8) / 24u8);
}

#[test]
fn variables_that_change_places() {
    let mut writer = Writer::default();
    writer.drain(X, |writer| {
        for (to, from) in [(S, Y), (Y, W), (W, R), (R, S)] {
            writer.drain(from, |writer| _ = writer.up(to));
        }
        writer.up(Y);
    });
    assert_eq!(value(&writer, &[huge(30) * 3u8, huge(50), huge(40), huge(60)]), huge(40) + huge(30));
}

#[test]
fn a_deep_nest_of_long_loops() {
    fn nest(writer: &mut Writer, level: u32, depth: u32) {
        match level {
            0 => _ = writer.up(0),
            _ => _ = writer.times(level, depth + level, |writer| nest(writer, level - 1, depth)),
        }
    }
    let mut writer = Writer::default();
    writer.times(21, 42, |writer| nest(writer.up(43), 20, 21));
    let (end, state) = run(&writer, &vec![huge(9); 21]);
    assert_eq!((end, state.get(43)), (End::Halted, huge(9)));
    assert!(state.get(0) > huge(9).pow(21));
}

#[test]
fn a_nest_of_fifty_thousand_loops_needs_no_stack() {
    let depth = 50_000;
    let mut writer = Writer::default();
    (1..=depth).for_each(|level| _ = writer.down(level));
    (1..=depth).rev().for_each(|level| _ = writer.jump(level, level - 1));
    let mut inputs = vec![UBig::ONE; depth as usize];
    inputs[depth as usize - 1] = huge(30);
    assert_eq!(run(&writer, &inputs).1.steps(), (huge(30) + depth - 1u8) * 2u8);
}

#[test]
fn the_order_of_the_text_does_not_matter() {
    let mut ordered = Writer::default();
    ordered.drain(X, |writer| divide(writer.times(X, S, |writer| _ = writer.up(R)), R));
    let length = ordered.here();
    let inputs = [huge(40), huge(10)];
    for stride in [5, 11, 13, length - 1] {
        // Instruction i moves to place i * stride, and is followed by a GOTO.
        let place = |position: u32| 3 * if position < length { position * stride % length } else { length };
        let mut positions: Vec<u32> = (0..length).collect();
        positions.sort_by_key(|&position| place(position));
        let mut scattered = Writer::default();
        for position in positions {
            assert_eq!(scattered.here(), place(position));
            match ordered.0[position as usize] {
                Instruction::JumpIfNonZero { variable, target } => {
                    _ = scattered.jump(variable, place(target))
                }
                other => scattered.0.push(other),
            }
            scattered.goto(place(position + 1));
        }
        assert_eq!(value(&scattered, &inputs), value(&ordered, &inputs));
    }
}

#[test]
fn no_count_is_lost_when_rules_are_dropped_for_memory() {
    let mut writer = Writer::default();
    writer.drain(W, |writer| {
        for _ in 0..200 {
            writer.times(X, S, |writer| _ = writer.up(Y));
        }
    });
    let inputs = [huge(30), 3u8.into()];
    let mut state = start(&writer.program(), &inputs);
    let mut runner = Runner::profiling(writer.program());
    let watch = Watch::start(&Limits { max_memory: Some(1 << 18), ..Limits::default() });
    assert_eq!(runner.run(&mut state, Until::Halt, &watch), Ok(End::Halted));
    assert_eq!((state.get(Y), state.steps()), (huge(30) * 600u16, run(&writer, &inputs).1.steps()));
    assert_eq!(runner.executions().iter().sum::<UBig>(), state.steps());
}

#[test]
fn endless_loops_are_named() {
    let mut growing = Writer::default();
    growing.drain(W, |_| ()).repeat(X, |writer| _ = writer.up(X).times(X, S, |writer| _ = writer.up(Y)));
    assert_eq!(run(&growing, &[UBig::ONE, huge(30)]).0, End::Endless { first: 6 });

    let mut doubling = Writer::default();
    doubling.up(X).drain(X, |writer| _ = writer.up(S).up(S)).drain(S, |writer| _ = writer.up(X)).goto(0);
    assert_eq!(run(&doubling, &[]).0, End::Endless { first: 0 });
}

#[test]
fn a_run_pauses_at_any_step_of_an_endless_loop() {
    let program = Writer::default().up(X).jump(X, 0).program();
    let mut state = start(&program, &[]);
    assert_eq!(Runner::new(program).run(&mut state, Until::Step(&huge(50)), &unlimited()), Ok(End::Paused));
    assert_eq!((state.position, state.steps(), state.get(X)), (1, huge(50), huge(50) / 2u8 + 1u8));
}

#[test]
fn limits_stop_a_run() {
    // Squares X, W times.
    let mut writer = Writer::default();
    writer.drain(W, |writer| {
        writer.drain(X, |writer| _ = writer.up(T).up(U));
        writer.drain(T, |writer| _ = writer.times(U, S, |writer| _ = writer.up(X))).drain(U, |_| ());
    });
    let stop = |limits: Limits, until: Until, x: UBig| {
        let mut state = start(&writer.program(), &[x, huge(30)]);
        (
            Runner::new(writer.program()).run(&mut state, until, &Watch::start(&limits)).unwrap_err(),
            state.steps(),
        )
    };
    let two = || UBig::from(2u8);
    assert_eq!(
        stop(Limits::default(), Until::StepLimit(&huge(99)), two()),
        (Limit::Steps(huge(99)), huge(99))
    );
    let limits = Limits { max_memory: Some(1 << 16), ..Limits::default() };
    assert_eq!(stop(limits, Until::Halt, two()).0, Limit::Memory(1 << 16));
    let limits = Limits { timeout: Some(Duration::ZERO), ..Limits::default() };
    assert_eq!(stop(limits, Until::Halt, two()).0, Limit::Time(Duration::ZERO));
    let limits = Limits { interrupt: Some(Arc::new(AtomicBool::new(true))), ..Limits::default() };
    assert_eq!(stop(limits, Until::Halt, two()).0, Limit::Interrupted);
}
