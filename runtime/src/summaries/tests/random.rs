//! Random programs, seeded. `PROPTEST_CASES` asks for more of them.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const VARIABLES: u32 = 6;
const MOST_STEPS: u64 = 200_000;

#[derive(Clone, Debug)]
enum Piece {
    Single(Instruction),
    IfZero(u32, Vec<Piece>),
    Repeat(u32, Vec<Piece>),
    Drain(u32, Vec<Piece>),
    Times(u32, Vec<Piece>),
    /// The test comes last.
    Until(u32, Vec<Piece>),
}

fn write(writer: &mut Writer, pieces: &[Piece], depth: u32) {
    for piece in pieces {
        let body = |pieces| move |writer: &mut Writer| write(writer, pieces, depth + 1);
        match piece {
            Piece::Single(instruction) => writer.0.push(*instruction),
            Piece::IfZero(variable, pieces) => _ = writer.if_zero(*variable, body(pieces)),
            Piece::Repeat(variable, pieces) => _ = writer.repeat(*variable, body(pieces)),
            Piece::Drain(variable, pieces) => _ = writer.drain(*variable, body(pieces)),
            Piece::Times(variable, pieces) => {
                _ = writer.times(*variable, VARIABLES + 1 + depth, body(pieces))
            }
            Piece::Until(variable, pieces) => {
                let head = writer.here();
                body(pieces)(writer.down(*variable));
                writer.jump(*variable, head);
            }
        }
    }
}

fn variable() -> impl Strategy<Value = u32> + Clone {
    1..=VARIABLES
}

fn instruction(jumps: u32) -> impl Strategy<Value = Instruction> {
    let operand = || proptest::option::weighted(0.5, variable());
    prop_oneof![
        20 => variable().prop_map(Instruction::Increment),
        20 => variable().prop_map(Instruction::Decrement),
        1 => Just(Instruction::Skip),
        2 => (variable(), operand(), operand(), 0..4u32).prop_map(|(variable, left, right, constant)| {
            Instruction::Assign { variable, operands: [left, right], constant }
        }),
        jumps => (variable(), 0..24u32).prop_map(|(variable, target)| Instruction::JumpIfNonZero { variable, target }),
        1 + jumps / 10 => (0..24u32).prop_map(Instruction::Goto),
    ]
}

/// Nests of loops with a few stray jumps, or jumps with no order at all.
pub fn program() -> impl Strategy<Value = CounterProgram> {
    let piece = instruction(1).prop_map(Piece::Single).prop_recursive(4, 30, 3, |inner| {
        (0..8, variable(), vec(inner, 0..5)).prop_map(|(kind, variable, body)| match kind {
            0 | 1 => Piece::IfZero(variable, body),
            2 => Piece::Repeat(variable, body),
            3 | 4 => Piece::Drain(variable, body),
            5 | 6 => Piece::Times(variable, body),
            _ => Piece::Until(variable, body),
        })
    });
    let nest = (variable(), vec(piece, 1..5)).prop_map(|(variable, body)| {
        let mut writer = Writer::default();
        write(&mut writer, &[Piece::Drain(variable, body)], 0);
        writer.program()
    });
    prop_oneof![3 => nest, 1 => vec(instruction(25), 1..24).prop_map(|instructions| Writer(instructions).program())]
}

pub fn inputs() -> impl Strategy<Value = Vec<UBig>> {
    let around = |edge: u32| (0..40u128).prop_map(move |offset| (1 << edge) + offset - 20);
    let input = prop_oneof![8 => 0..4u128, 8 => 0..40u128, 8 => 0..600u128, 1 => around(60), 1 => around(63)];
    vec(input.prop_map(UBig::from), VARIABLES as usize)
}

/// The definition of the instructions, sharing no code with the runner.
pub struct Oracle {
    pub position: usize,
    values: Vec<u128>,
    pub steps: u64,
    most_steps: u64,
}

impl Oracle {
    pub fn new(state: &State, program: &CounterProgram, most_steps: u64) -> Oracle {
        let values = (0..program.variables() as u32).map(|variable| state.get(variable).try_into().unwrap());
        Oracle { position: 0, values: values.collect(), steps: 0, most_steps }
    }

    /// Stops early at a breakpoint, and before a value outgrows its type.
    pub fn run(&mut self, program: &CounterProgram, breakpoint: Option<usize>, executions: &mut [u64]) {
        while let Some(&instruction) =
            program.instructions().get(self.position).filter(|_| self.steps < self.most_steps)
        {
            executions[self.position] += 1;
            self.steps += 1;
            self.position += 1;
            match instruction {
                Instruction::Increment(variable) => self.values[variable as usize] += 1,
                Instruction::Decrement(variable) if self.values[variable as usize] > 0 => {
                    self.values[variable as usize] -= 1
                }
                Instruction::JumpIfNonZero { variable, target } if self.values[variable as usize] > 0 => {
                    self.position = target as usize
                }
                Instruction::Goto(target) => self.position = target as usize,
                Instruction::Assign { variable, operands, constant } => {
                    let sum: u128 =
                        operands.iter().flatten().map(|&operand| self.values[operand as usize]).sum();
                    self.values[variable as usize] = sum + u128::from(constant);
                    if sum > 1 << 120 {
                        return;
                    }
                }
                _ => {}
            }
            if breakpoint == Some(self.position) {
                return;
            }
        }
    }

    pub fn agrees(&self, state: &State) -> Result<(), TestCaseError> {
        prop_assert_eq!((state.position, state.steps()), (self.position, self.steps.into()));
        for (variable, &value) in (0..).zip(&self.values) {
            prop_assert_eq!(state.get(variable), value.into(), "variable {}", variable);
        }
        Ok(())
    }
}

pub fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded())]

    /// One runner takes all the inputs, so rules meet states that they were not learnt on.
    #[test]
    fn states_steps_and_executions_are_those_of_stepping(program in program(), runs in vec(inputs(), 12)) {
        let mut runner = Runner::profiling(program.clone());
        let mut executions = vec![0; program.instructions().len()];
        for inputs in runs {
            let mut state = start(&program, &inputs);
            let mut oracle = Oracle::new(&state, &program, MOST_STEPS);
            oracle.run(&program, None, &mut executions);
            let mut literal = state.clone();
            program.step(&mut literal, oracle.steps);
            oracle.agrees(&literal)?;
            let steps = oracle.steps.into();
            let until = if program.has_halted(&literal) { Until::Halt } else { Until::Step(&steps) };
            let end = runner.run(&mut state, until, &unlimited());
            prop_assert_eq!(end, Ok(if program.has_halted(&literal) { End::Halted } else { End::Paused }));
            oracle.agrees(&state)?;
        }
        prop_assert_eq!(runner.executions(), executions.into_iter().map(UBig::from).collect::<Vec<_>>());
    }

    #[test]
    fn no_rule_passes_a_breakpoint(program in program(), inputs in inputs(), choice: prop::sample::Index) {
        let breakpoint = choice.index(program.instructions().len());
        let mut state = start(&program, &inputs);
        let mut oracle = Oracle::new(&state, &program, MOST_STEPS);
        oracle.run(&program, Some(breakpoint), &mut vec![0; program.instructions().len()]);
        let mut runner = Runner::new(program);
        let steps = if oracle.position == breakpoint { MOST_STEPS } else { oracle.steps }.into();
        runner.run(&mut state.clone(), Until::Step(&oracle.steps.into()), &unlimited()).unwrap();
        runner.set_breakpoints(&[breakpoint]);
        let end = runner.run(&mut state, Until::Step(&steps), &unlimited());
        prop_assert_eq!(end == Ok(End::Breakpoint), oracle.position == breakpoint);
        oracle.agrees(&state)?;
    }

    #[test]
    fn an_endless_loop_is_never_left(program in program(), inputs in inputs()) {
        let mut state = start(&program, &inputs);
        let end = Runner::new(program.clone()).run(&mut state, Until::StepLimit(&20_000u32.into()), &unlimited());
        if let Ok(End::Endless { first }) = end {
            prop_assert_eq!(state.position, first);
            program.step(&mut state, 20_000);
            prop_assert!(!program.has_halted(&state));
        }
    }
}
