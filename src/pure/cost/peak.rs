//! An upper bound on the state `[Y, X1, Z1, ...]` that the universal program keeps for a computation.

use dashu_int::ops::BitTest;
use murec_runtime::machine::limits::{Limit, Watch};
use murec_runtime::summaries::{
    Counter, CounterProgram, End, Instruction, Int, MAX_EXPONENT_BITS, State, Until,
};
use murec_runtime::{UBig, davis};

use super::DirectRun;
use super::universal::WRITTEN_BITS;
use crate::pure::Variable;
use crate::pure::expand::Expansion;

/// The primes of variables up to this place are looked up.
pub const MOST_PLACES: u64 = 1 << 24;
/// The length of a state is reckoned in these parts of a bit.
const PARTS: usize = 8;
/// The work that following the state's length may take, and the longest program for which that is tried.
const WORK: u64 = 200_000_000;
const MOST_INSTRUCTIONS: usize = 5_000;

pub fn prime_of(variable: Variable, watch: &Watch) -> Result<u64, Limit> {
    Ok(davis::nth_prime(&variable.place().into(), watch)?.try_into().expect("the prime fits a word"))
}

/// What one more in a variable adds to the state's length, at most.
fn weight(variable: Variable, watch: &Watch) -> Result<u64, Limit> {
    Ok(match variable.place() {
        place @ MOST_PLACES.. => (place.bit_len() + 6) * PARTS,
        _ => (UBig::from(prime_of(variable, watch)?).pow(PARTS) - 1u8).bit_len(),
    } as u64)
}

/// A number that no state of the run exceeds, unless that is too large. It is made with more care if a rough
/// one is not `negligible` even when taken `times` over.
pub fn largest_state(
    program: &Expansion,
    direct: &DirectRun,
    negligible: &Int,
    times: &Int,
    watch: &Watch,
) -> Result<Option<Int>, Limit> {
    let mut first = Int::ZERO;
    for (position, input) in direct.inputs.iter().enumerate() {
        first += &(input * weight(Variable::input(position), watch)?).into();
    }
    let (resolved, counters) = program.resolve();
    let weights: Vec<u64> =
        counters.variables().map(|variable| weight(variable, watch)).collect::<Result<_, _>>()?;
    let mut added = Int::ZERO;
    for (instruction, executions) in resolved.instructions().iter().zip(&direct.measurement.executions) {
        if let Instruction::Increment(variable) = instruction {
            added += &(executions * &weights[*variable as usize].into());
        }
    }
    let state = |added: Int| {
        let bits = (added + &first).divide(&(PARTS as u64).into()) + &Int::ONE;
        let bits =
            bits.written_within(MAX_EXPONENT_BITS).filter(|bits| bits.bit_len() <= MAX_EXPONENT_BITS)?;
        Some(Int::of_powers([(2, bits.try_into().ok()?)], WRITTEN_BITS))
    };
    let rough = state(added);
    if resolved.instructions().len() > MOST_INSTRUCTIONS
        || rough.as_ref().is_some_and(|rough| rough * times <= *negligible)
    {
        return Ok(rough);
    }
    let start = counters.start(&resolved, &direct.inputs);
    Ok(greatest_rise(&resolved, &weights, &start, watch)?.map_or(rough, state))
}

/// By how much the weighted sum of the variables ever exceeds its first value, unless that takes too long to find.
///
/// The program is run with one more variable: how far the sum is below its record. It stays 0 as the record rises.
fn greatest_rise(
    program: &CounterProgram,
    weights: &[u64],
    start: &State,
    watch: &Watch,
) -> Result<Option<Int>, Limit> {
    let room = program.variables() as u32;
    let (mut instructions, mut places) = (Vec::new(), Vec::new());
    for &instruction in program.instructions() {
        let here = instructions.len() as u32;
        places.push(here);
        let each_part = |variable: u32, instruction| {
            std::iter::repeat_n(instruction, weights[variable as usize] as usize)
        };
        match instruction {
            Instruction::Increment(variable) => {
                instructions.extend(each_part(variable, Instruction::Decrement(room)))
            }
            Instruction::Decrement(variable) => {
                let end = here + 2 + weights[variable as usize] as u32;
                instructions.extend([
                    Instruction::JumpIfNonZero { variable, target: here + 2 },
                    Instruction::Goto(end),
                ]);
                instructions.extend(each_part(variable, Instruction::Increment(room)));
            }
            _ => {}
        }
        instructions.push(instruction);
    }
    places.push(instructions.len() as u32);
    for &next in &places[1..] {
        if let Instruction::JumpIfNonZero { target, .. } = &mut instructions[next as usize - 1] {
            *target = places[*target as usize];
        }
    }
    let mut counter = Counter::new(CounterProgram::new(instructions, room as usize + 1));
    let mut state = State::new(counter.program());
    (0..room).for_each(|variable| state.put(variable, start.value(variable)));
    match counter.run(&mut state, Until::Halt, watch, &mut |glimpse| glimpse.work() < WORK) {
        Ok(End::Halted) => {}
        Ok(_) | Err(Limit::Size(_) | Limit::NumberSize) => return Ok(None),
        Err(limit) => return Err(limit),
    }
    let change =
        |(variable, &weight): (u32, &u64)| &(state.value(variable) - &start.value(variable)) * &weight.into();
    Ok(Some((0..).zip(weights).map(change).fold(state.value(room), |rise, change| rise + &change)))
}
