//! Running programs that are given by their numbers.

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::factors::factorise;
use super::sieve::nth_prime;
use super::{pair, product_of_powers};
use crate::machine::limits::{Limit, Watch};
use crate::summaries::{CounterProgram, End, Instruction, Runner, State, Until};

/// The longest program that is read from a number.
const MAX_INSTRUCTIONS: u64 = 4_000_000;

/// The numbers of the instructions of program number `y`: the exponents of the primes in `y + 1`.
pub fn instruction_numbers(y: &UBig, watch: &Watch) -> Result<Vec<usize>, Limit> {
    let mut numbers = Vec::new();
    for factor in factorise(y + 1u8, MAX_INSTRUCTIONS, watch)? {
        numbers.resize(factor.index as usize - 1, 0);
        numbers.push(factor.exponent);
    }
    Ok(numbers)
}

/// `Phi(inputs, y)`, or `None` when the program is proved never to halt.
pub fn phi(inputs: &[UBig], y: &UBig, watch: &Watch) -> Result<Option<UBig>, Limit> {
    // Instruction number 0 does nothing and has no label, so it matters only where steps do.
    let numbers: Vec<_> = factorise(y + 1u8, u64::MAX, watch)?.iter().map(|factor| factor.exponent).collect();
    let run = Run::of(&numbers, inputs, Until::Halt, watch)?;
    Ok((run.end == End::Halted).then(|| run.state.get(0)))
}

/// `STP(inputs, y, t)`: whether the program halts within `t` steps.
pub fn stp(inputs: &[UBig], y: &UBig, t: &UBig, watch: &Watch) -> Result<bool, Limit> {
    match Run::of(&instruction_numbers(y, watch)?, inputs, Until::StepLimit(t), watch) {
        Err(Limit::Steps(_)) => Ok(false),
        run => Ok(run?.end == End::Halted),
    }
}

/// `SNAP(inputs, y, t)`: `<i, [Y, X1, Z1, X2, ...]>` after `t` steps, or when the program halted.
pub fn snap(inputs: &[UBig], y: &UBig, t: &UBig, watch: &Watch) -> Result<UBig, Limit> {
    let Run { state, variables, .. } =
        Run::of(&instruction_numbers(y, watch)?, inputs, Until::Step(t), watch)?;
    let values: Vec<_> =
        variables.into_iter().map(|(number, variable)| (number, state.get(variable))).collect();
    let positive = values.iter().filter(|(_, value)| !value.is_zero());
    let powers = positive.map(|(number, value)| Ok((nth_prime(*number as u64, watch)?, value)));
    let coded_state = product_of_powers(&powers.collect::<Result<Vec<_>, Limit>>()?, watch)?;
    pair(&(state.position + 1).into(), &coded_state, watch)
}

struct Run {
    end: End,
    state: State,
    /// From Davis's number of a variable to its place in the state. `Y` has place 0.
    variables: FxHashMap<usize, u32>,
}

impl Run {
    fn of(numbers: &[usize], inputs: &[UBig], until: Until, watch: &Watch) -> Result<Run, Limit> {
        let mut variables = FxHashMap::default();
        let mut place = |number: usize| {
            let fresh = variables.len() as u32;
            *variables.entry(number).or_insert(fresh)
        };
        place(1);
        (1..=inputs.len()).for_each(|input| _ = place(2 * input));

        // Backwards, so that the first instruction with a label keeps it.
        let labelled =
            numbers.iter().enumerate().rev().map(|(position, &number)| (unpair(number).0, position));
        let labelled: FxHashMap<_, _> = labelled.collect();
        let instruction = |&number: &usize| {
            let (kind, variable) = unpair(unpair(number).1);
            let variable = place(variable + 1);
            match kind {
                0 => Instruction::Skip,
                1 => Instruction::Increment(variable),
                2 => Instruction::Decrement(variable),
                _ => {
                    let target = labelled.get(&(kind - 2)).copied().unwrap_or(numbers.len());
                    Instruction::JumpIfNonZero { variable, target: target as u32 }
                }
            }
        };
        let instructions = numbers.iter().map(instruction).collect();
        // A `Skip` does not name its variable, so the instructions alone do not say how many there are.
        let program = CounterProgram::new(instructions, variables.len());

        let mut state = State::new(&program);
        (1..).zip(inputs).for_each(|(variable, input)| state.set(variable, input.clone()));
        let end = Runner::new(program).run(&mut state, until, watch)?;
        Ok(Run { end, state, variables })
    }
}

fn unpair(z: usize) -> (usize, usize) {
    let left = z.trailing_ones();
    (left as usize, z >> (left + 1))
}
