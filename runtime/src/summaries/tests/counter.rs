//! The counter against the literal stepper and the plain runner, on random programs that multiply and divide.

use std::time::Duration;

use dashu_int::IBig;
use pretty_assertions::assert_eq;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::random::{Oracle, seeded};
use super::*;

const X: u32 = 1;
const N: u32 = 2;
const Y: u32 = 3;
/// Variables from here on are the pieces' own.
const SPARE: u32 = 5;
const PRIME: u64 = (1 << 61) - 1;

#[derive(Clone, Debug)]
enum Piece {
    Up(u32),
    Down(u32),
    /// `variable <- factor * variable`.
    Scale(u32, u32),
    /// Rounds down, or leaves the innermost loop if that is asked for and there is a remainder.
    Divide(u32, u32, bool),
    /// Adds the second to the first.
    Add(u32, u32),
    Multiply(u32, u32),
    Repeat(u32, Vec<Piece>),
    Drain(u32, Vec<Piece>),
}

/// Gives the jumps that leave the loop around the pieces.
fn write(writer: &mut Writer, pieces: &[Piece]) -> Vec<usize> {
    let mut exits = Vec::new();
    let restore = |writer: &mut Writer, variable| _ = writer.drain(SPARE, |writer| _ = writer.up(variable));
    for piece in pieces {
        match *piece {
            Piece::Up(variable) => _ = writer.up(variable),
            Piece::Down(variable) => _ = writer.down(variable),
            Piece::Scale(variable, factor) => {
                writer.drain(variable, |writer| (0..factor).for_each(|_| _ = writer.up(SPARE)));
                restore(writer, variable);
            }
            Piece::Divide(variable, divisor, is_exact) => {
                writer.repeat(variable, |writer| {
                    let mut short = Vec::new();
                    for _ in 1..divisor {
                        writer.down(variable).if_zero(variable, |writer| {
                            short.push(writer.up(SPARE + 1).goto(0).0.len() - 1);
                        });
                    }
                    aim(writer.down(variable).up(SPARE), short);
                });
                restore(writer, variable);
                writer.drain(SPARE + 1, |writer| exits.extend(is_exact.then(|| writer.goto(0).0.len() - 1)));
            }
            Piece::Add(total, added) => _ = writer.times(added, SPARE, |writer| _ = writer.up(total)),
            Piece::Multiply(product, factor) => {
                writer.drain(product, |writer| {
                    _ = writer.times(factor, SPARE + 1, |writer| _ = writer.up(SPARE))
                });
                restore(writer, product);
            }
            Piece::Repeat(variable, ref body) | Piece::Drain(variable, ref body) => {
                let mut inner = Vec::new();
                writer.repeat(variable, |writer| {
                    if let Piece::Drain(..) = piece {
                        writer.down(variable);
                    }
                    inner = write(writer, body);
                });
                aim(writer, inner);
            }
        }
    }
    exits
}

/// Makes these jumps of `GOTO` lead to the next instruction.
fn aim(writer: &mut Writer, jumps: Vec<usize>) {
    for jump in jumps {
        writer.0[jump] = Instruction::JumpIfNonZero { variable: JUMPER, target: writer.here() };
    }
}

fn assemble(pieces: &[Piece]) -> CounterProgram {
    let mut writer = Writer::default();
    let exits = write(&mut writer, pieces);
    aim(&mut writer, exits);
    writer.program()
}

fn program() -> impl Strategy<Value = CounterProgram> {
    let variable = || 1..SPARE;
    let other = |variable: u32, offset: u32| (variable + offset - 1) % (SPARE - 1) + 1;
    let single = prop_oneof![
        3 => variable().prop_map(Piece::Up),
        2 => variable().prop_map(Piece::Down),
        3 => (variable(), 0..5u32).prop_map(|(variable, factor)| Piece::Scale(variable, factor)),
        4 => (variable(), 2..5u32, any::<bool>()).prop_map(|(variable, by, exact)| Piece::Divide(variable, by, exact)),
        2 => (variable(), 1..SPARE - 1).prop_map(move |(variable, by)| Piece::Add(variable, other(variable, by))),
        1 => (variable(), 1..SPARE - 1).prop_map(move |(variable, by)| Piece::Multiply(variable, other(variable, by))),
    ];
    let around = move |inner: BoxedStrategy<Piece>| {
        (0..4, variable(), vec(inner, 1..4)).prop_map(|(kind, variable, body)| match kind {
            0 => Piece::Repeat(variable, body),
            _ => Piece::Drain(variable, body),
        })
    };
    vec(around(single.prop_recursive(1, 6, 3, around).boxed()), 1..3).prop_map(|pieces| assemble(&pieces))
}

/// Multiples of powers of 6 with exponents up to `most`, and their neighbours.
fn inputs(most: usize) -> impl Strategy<Value = Vec<UBig>> {
    let round = (0..most, 0..most, 1..6u8, 0..5u8).prop_map(|(twos, threes, factor, offset)| {
        (UBig::from(3u8).pow(threes) << twos) * factor - u8::from(offset == 0)
    });
    vec(prop_oneof![round, (0..most).prop_map(UBig::from)], SPARE as usize - 1)
}

/// Runs a counter on which even the smallest numbers are vast, and which tries every shortcut.
fn forced(counter: &mut Counter, state: &mut State, until: Until<&Int>) -> Result<End, Limit> {
    IS_FORCED.set(true);
    let end = counter.run(state, until, &unlimited(), &mut |_| true);
    IS_FORCED.set(false);
    end
}

fn written(counts: Vec<Int>) -> Vec<UBig> {
    counts.iter().map(|count| count.written().unwrap()).collect()
}

fn agrees_with_stepping(program: CounterProgram, runs: Vec<Vec<UBig>>) -> Result<(), TestCaseError> {
    let mut counter = Counter::profiling(program.clone()).writing(0);
    let mut executions = vec![0; program.instructions().len()];
    for inputs in runs {
        let mut state = start(&program, &inputs);
        let mut oracle = Oracle::new(&state, &program, 3_000);
        oracle.run(&program, None, &mut executions);
        let (steps, halts) = (oracle.steps.into(), oracle.position >= program.instructions().len());
        let end = forced(&mut counter, &mut state, if halts { Until::Halt } else { Until::Step(&steps) });
        prop_assert_eq!(end, Ok(if halts { End::Halted } else { End::Paused }));
        oracle.agrees(&state)?;
    }
    prop_assert_eq!(
        written(counter.tally().executions),
        Vec::from_iter(executions.into_iter().map(UBig::from))
    );
    Ok(())
}

/// The program, and after it a copy on other variables. With a `slip`, one instruction of the copy differs.
fn twice(program: &CounterProgram, slip: Option<usize>) -> CounterProgram {
    let (own, variables) = (program.instructions(), program.variables() as u32);
    let copy = |(start, shift): (u32, u32)| {
        own.iter().enumerate().map(move |(position, &instruction)| {
            let slip = u32::from(start > 0 && slip == Some(position));
            let name = |variable: u32| (variable + slip) % variables + shift;
            let place = |target: u32| (target + slip).min(own.len() as u32) + start;
            match instruction {
                Instruction::Increment(variable) => Instruction::Increment(name(variable)),
                Instruction::Decrement(variable) => Instruction::Decrement(name(variable)),
                Instruction::Skip => Instruction::Skip,
                Instruction::JumpIfNonZero { variable, target } => {
                    Instruction::JumpIfNonZero { variable: variable + shift, target: place(target) }
                }
                Instruction::Goto(target) => Instruction::Goto(place(target)),
                Instruction::Assign { variable, operands, constant } => Instruction::Assign {
                    variable: variable + shift,
                    operands: operands.map(|operand| operand.map(name)),
                    constant,
                },
            }
        })
    };
    let copies = [(0, 0), (own.len() as u32, variables)].into_iter().flat_map(copy);
    CounterProgram::new(copies.collect(), 2 * variables as usize)
}

fn twins_agree(program: &CounterProgram, slip: Option<usize>, inputs: &[UBig]) -> Result<(), TestCaseError> {
    let mut both = inputs.to_vec();
    both.resize(program.variables(), UBig::ZERO);
    both.extend_from_slice(inputs);
    agrees_with_stepping(twice(program, slip), vec![both])
}

#[test]
fn a_loop_with_any_one_instruction_changed_is_no_twin() {
    let mut writer = Writer::default();
    writer.drain(X, |writer| _ = writer.if_zero(N, |writer| _ = writer.up(Y)).up(SPARE).up(Y).down(N));
    for slip in 0..writer.0.len() {
        twins_agree(&writer.program(), Some(slip), &[5u8, 2].map(UBig::from)).unwrap();
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: seeded().cases / 4, ..seeded() })]

    #[test]
    fn small_vast_numbers_give_what_stepping_does(program in program(), runs in vec(inputs(8), 2)) {
        agrees_with_stepping(program, runs)?;
    }

    #[test]
    fn so_they_do_in_programs_of_any_shape(program in random::program(), runs in vec(random::inputs(), 2)) {
        agrees_with_stepping(program, runs)?;
    }

    #[test]
    fn a_stay_serves_its_loops_twins_and_no_other(
        program in prop_oneof![program(), random::program()],
        slip in proptest::option::weighted(0.7, any::<Index>()),
        inputs in vec((0..7u8).prop_map(UBig::from), 4),
    ) {
        twins_agree(&program, slip.map(|slip| slip.index(program.instructions().len())), &inputs)?;
    }

    #[test]
    fn plain_gotos_change_no_step(program in random::program(), inputs in random::inputs()) {
        let ends = [crate::summaries::with_plain_gotos(&program), program].map(|program| {
            let mut state = start(&program, &inputs);
            program.step(&mut state, 3_000);
            (state.position, state.steps())
        });
        prop_assert_eq!(&ends[0], &ends[1]);
    }

    /// The runner takes these loops round by round, for as long as its work allows.
    #[test]
    fn leaps_give_what_the_runner_does(program in program(), inputs in inputs(60), is_forced: bool) {
        let (mut runner, mut expected) = (Runner::profiling(program.clone()), start(&program, &inputs));
        let end = runner.run(&mut expected, Until::Work(if is_forced { 15_000 } else { 300_000 }), &unlimited());
        prop_assume!(end.is_ok() && expected.bytes() < 2_000);
        let (mut counter, mut state) = (Counter::profiling(program.clone()).writing(0), start(&program, &inputs));
        let steps = expected.steps().into();
        let until = if end == Ok(End::Halted) { Until::Halt } else { Until::Step(&steps) };
        IS_FORCED.set(is_forced);
        // With nothing written out, products can have very many terms.
        let mut is_quick = true;
        let end = counter.run(&mut state, until, &unlimited(), &mut |glimpse| {
            is_quick = glimpse.work() < 10_000_000;
            is_quick
        });
        IS_FORCED.set(false);
        prop_assume!(is_quick && end != Err(Limit::NumberSize));
        prop_assert_eq!((state.position, state.steps()), (expected.position, expected.steps()));
        for variable in 0..program.variables() as u32 {
            prop_assert_eq!(state.get(variable), expected.get(variable), "variable {}", variable);
        }
        prop_assert_eq!(written(counter.tally().executions), runner.executions());
    }

    #[test]
    fn a_loop_that_a_leap_calls_endless_is_not_left(program in program(), inputs in inputs(12)) {
        let mut state = start(&program, &inputs);
        if let Ok(End::Endless { .. }) = forced(&mut Counter::new(program.clone()), &mut state, Until::Work(0)) {
            let end = Runner::new(program).run(&mut state, Until::Work(100_000), &unlimited());
            prop_assert_ne!(end, Ok(End::Halted));
        }
    }

    #[test]
    fn vast_arithmetic_is_that_of_written_numbers(
        terms in vec((0..300usize, 0..200usize, -9..9i64), 1..5),
        divisor in prop_oneof![1..40u128, any::<u128>().prop_map(|divisor| divisor | 1)],
    ) {
        let (mut vast, mut whole) = (Int::ZERO, IBig::ZERO);
        for (twos, threes, factor) in terms {
            let power = Int::of_powers([(2, twos.into()), (3, threes.into())], 0);
            vast = (vast + &(&power * &Int::Small(factor))).divide(&UBig::from(divisor).into());
            whole = dashu_int::ops::DivEuclid::div_euclid(whole + (IBig::from(3).pow(threes) << twos) * factor, IBig::from(divisor));
            prop_assert_eq!(vast.written_within(usize::MAX), Some(whole.clone()));
            prop_assert_eq!(vast.is_negative(), whole < IBig::ZERO);
            for offset in [-1, 0, 1] {
                prop_assert_eq!(vast.cmp(&Int::from(&whole + offset)), 0.cmp(&offset));
            }
        }
    }
}

fn countless() -> UBig {
    UBig::from(10u8).pow(30)
}

fn power(base: u64, exponent: UBig) -> Int {
    Int::of_powers([(base, exponent)], 0)
}

/// The time limit only turns a hang into a failure.
fn count(pieces: &[Piece], inputs: &[Int]) -> (Result<End, Limit>, State) {
    let program = assemble(pieces);
    let mut state = State::new(&program);
    (1..).zip(inputs).for_each(|(variable, input)| state.put(variable, input.clone()));
    let watch = Watch::start(&Limits { timeout: Some(Duration::from_secs(60)), ..Limits::default() });
    let mut counter = Counter::profiling(program);
    let end = counter.run(&mut state, Until::Halt, &watch, &mut |_| true);
    let total = counter.tally().executions.iter().fold(Int::ZERO, |total, count| total + count);
    assert!(total.cmp(state.count()).is_eq());
    (end, state)
}

#[test]
fn a_loop_that_triples_and_adds_is_taken_at_once() {
    let (end, state) =
        count(&[Piece::Drain(N, vec![Piece::Scale(X, 3), Piece::Up(X)])], &[Int::ZERO, countless().into()]);
    assert_eq!(end, Ok(End::Halted));
    assert!((&state.value(X) * &Int::Small(2) + &Int::ONE).cmp(&power(3, countless())).is_eq());
}

#[test]
fn halving_finds_an_exponent_and_a_logarithm() {
    let halving = |is_exact| [Piece::Repeat(X, vec![Piece::Divide(X, 2, is_exact), Piece::Up(Y)])];
    let exponent = count(&halving(true), &[&power(2, countless()) * &power(7, countless())]).1;
    assert_eq!(exponent.get(Y), countless());
    let logarithm = count(&halving(false), &[power(2, countless()) - &Int::ONE]).1;
    assert_eq!(logarithm.get(Y), countless());
}

#[test]
fn a_loop_that_doubles_for_ever_is_endless_and_a_tower_is_refused() {
    let doubling = Piece::Repeat(X, vec![Piece::Scale(X, 2)]);
    assert!(matches!(count(&[doubling], &[Int::ONE]).0, Ok(End::Endless { .. })));
    let tower = count(&[Piece::Drain(N, vec![Piece::Scale(X, 2)])], &[Int::ONE, power(2, countless())]);
    assert!(matches!(tower.0, Err(Limit::Size(_))), "{:?}", tower.0);
}

#[test]
fn residues_logarithms_and_close_powers_are_right() {
    let number = Int::of_powers([(2, countless()), (7, countless() * 3u8)], 0) - &power(3, countless());
    let residue = number.clone() - &(&number.divide(&PRIME.into()) * &PRIME.into());
    assert_eq!(residue, Int::Small(2183666983016621401));
    let (low, high) = number.log10(6);
    assert_eq!(
        (low.to_string(), high.to_string()),
        (
            "2836324115706751687350387670502401607".to_owned(),
            "2836324115706751687350387670502401608".to_owned()
        )
    );
    // These exponents are a convergent of log 3 / log 2, so the powers agree to about 50 digits.
    let [twos, threes] = [
        "45173046105403400676705289194633962382913581355447",
        "28501018847354252707686303092101337128713039628155",
    ]
    .map(|exponent| exponent.parse::<UBig>().unwrap());
    assert!(power(2, twos) > power(3, threes));
}
