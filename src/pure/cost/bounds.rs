//! Bounds on the cost of the lean universal program, from the simulated program's own run.
//!
//! Nearly all of that cost is in `Lt(Z)` and `(Z)_i`, which take a multiple of Z steps. The counter finds the
//! multiples on a short *model* of Z, and the program's own run says how often each such *piece* is executed.
//! The rest is bounded from `lean.s`, where a copy of z takes 7z steps and a division by p at most 8z + 3z/p:
//!
//! | what | takes at most |
//! |---|---|
//! | the lines of a round that find primes up to p, and take apart an instruction's number e | 2000 p^3 + 400 e |
//! | the rest of `Lt` or `(Z)_i`, once x is left of Z and n primes are to come | 40 n x |
//! | `(Z)_i` more or less than `(Z)_m`, for i > m | 20 Z / p_m |
//! | the lines of a round that work on the state S | 100 p S |

use dashu_int::ops::BitTest;
use murec_runtime::machine::limits::{Limit, Watch};
use murec_runtime::summaries::{Counter, Int, MAX_EXPONENT_BITS, Until};
use murec_runtime::{UBig, davis};

use super::universal::WRITTEN_BITS;
use super::{DirectRun, Universal, peak};
use crate::pure::expand::{Count, Expansion};
use crate::pure::{Instruction, PureProgram};

/// The model has at most so many of the program's instructions, and of each power about so many bits.
const MODEL_LENGTH: usize = 100;
const MODEL_BITS: usize = 128;
/// Multiples of Z are kept in units of one part in so many.
const PARTS: Int = Int::Small(1 << 31);
/// p_i is less than this many times i, for any i that fits a word.
const PRIME_PER_INDEX: u8 = 64;

// How the lines of `universal.s` begin, or that which is named.
const FIRST_STATE: &str = "S <-";
const LENGTH: &str = "[C]";
const FETCH: &str = "U <-";
const SEARCH: &str = "K <- min";
const RESULT: &str = "[F]";

pub struct Bounds {
    pub least: Int,
    /// Holds if the program halted and `product` was its own. `None` if the state is too large to reckon with.
    pub most: Option<Int>,
    /// Those of the pieces, and of the first and last state.
    pub executions: Vec<Int>,
}

/// How often the pieces are executed. The lists go by instruction, and their last entry has all later ones too.
struct Uses {
    rounds: Int,
    fetches: Vec<Int>,
    searches: Int,
    /// The turns of a search at `(Z)_0`, `(Z)_1`, ...
    turns: Vec<Int>,
}

/// `product` is Z, the program's number plus 1. For the lower bound, a smaller number will do.
pub fn bounds(
    universal: &Universal,
    program: &Expansion,
    direct: &DirectRun,
    product: &Int,
    watch: &Watch,
) -> Result<Bounds, Limit> {
    let length = program.origins.len() - program.program.unnumbered_tail();
    let (model, kept) = model(&program.program, length);
    let uses = Uses::of(program, direct, length);
    let mut bench = Bench::new(universal, direct, &model, watch);
    let unit = product.divide(&PARTS);
    let multiples: Vec<Int> =
        bench.pieces(&uses)?.iter().map(|steps| (steps * &PARTS).divide(&model)).collect();
    let mut executions: Vec<Int> = multiples.iter().map(|multiple| multiple * &unit).collect();

    let last_variable = direct.ends.iter().map(|end| end.0.place()).max().unwrap_or(1);
    let prime = UBig::from(last_variable.max(length.max(2 * universal.arity) as u64)) * PRIME_PER_INDEX;
    let prime_work = Int::from(prime.pow(3) * 2000u16);
    // Each of these has a piece of its own, and the first state takes no more than a round for each input.
    let rounds = uses.rounds.clone() + &Int::from(universal.arity as u64 + 1);
    let pieces =
        uses.turns.iter().chain([&rounds, &rounds, &uses.searches]).fold(Int::ZERO, |sum, uses| sum + uses);
    // In parts of Z: what the model's own small terms and its shortness may change, and the roundings.
    let model_work = prime_work.clone() + &Int::from(400 * MODEL_BITS as u64);
    let mut doubt =
        (&(&model_work * &pieces) * &PARTS).divide(&kept) + &Int::from(2 * multiples.len() as u64);
    if length > MODEL_LENGTH {
        let later = uses.fetches[MODEL_LENGTH - 1].clone() + &uses.turns[MODEL_LENGTH];
        let prime = davis::nth_prime(&MODEL_LENGTH.into(), watch)?;
        doubt += &(&(&later * &PARTS) * &Int::Small(20)).divide(&prime.into());
    }
    let multiple = multiples.iter().fold(Int::ZERO, |sum, multiple| sum + multiple);
    let least = &(multiple.clone() - &doubt).max(Int::ZERO) * &unit;
    let longest = program.program.instructions.iter().map(Instruction::number_bits).max();
    let number_work = &Int::of_powers([(2, longest.unwrap_or(0).into())], WRITTEN_BITS) * &Int::Small(400);
    let small_work = &(prime_work + &number_work) * &pieces;
    let most = &(multiple + &doubt) * &(unit + &Int::ONE) + &small_work;

    let mut least = (least - &small_work).max(Int::ZERO);
    for (total, steps) in executions.iter_mut().zip(bench.states(direct)?) {
        *total += &steps;
        least += &steps;
    }
    let state_work = &(&rounds * &prime.into()) * &Int::Small(100);
    let state = peak::largest_state(program, direct, &most.divide(&PARTS), &state_work, watch)?;
    Ok(Bounds { least, most: state.map(|state| most + &(&state * &state_work)), executions })
}

/// The first instructions with their powers cut short, and how many times smaller all is that this leaves out.
fn model(program: &PureProgram, length: usize) -> (Int, Int) {
    let (mut model, mut kept) = (UBig::ONE, UBig::ONE << MODEL_BITS);
    for ((index, instruction), prime) in
        (1..=length.min(MODEL_LENGTH)).zip(&program.instructions).zip(davis::primes())
    {
        let mut exponent = MODEL_BITS.div_ceil(prime.ilog2() as usize);
        if index == length.min(MODEL_LENGTH) && index < length {
            kept = kept.min(model.clone());
        } else if instruction.number_bits() < 32 {
            exponent = exponent.min(usize::try_from(instruction.number()).expect("the number is short"));
        }
        model *= UBig::from(prime).pow(exponent);
    }
    (model.clone().into(), kept.min(model).into())
}

impl Uses {
    fn of(program: &Expansion, direct: &DirectRun, length: usize) -> Uses {
        let (resolved, last) = (program.resolve().0, length.min(MODEL_LENGTH));
        let (mut fetches, mut searches) = (vec![Int::ZERO; last], Int::ZERO);
        // At first, the searches that end at each turn.
        let (mut turns, mut later_turns) = (vec![Int::ZERO; last + 1], Int::ZERO);
        let counts = direct.measurement.executions.iter().zip(&direct.jumps);
        for (position, (executions, jumps)) in counts.enumerate().take(length) {
            fetches[position.min(last - 1)] += executions;
            if let Some(target) = resolved.instructions()[position].target() {
                let last_turn = length.min(target + 1);
                searches += jumps;
                turns[last_turn.min(last)] += jumps;
                later_turns += &(jumps * &Int::from(last_turn.saturating_sub(last) as u64));
            }
        }
        for turn in (0..last).rev() {
            turns[turn] = turns[turn].clone() + &turns[turn + 1];
        }
        turns[last] += &later_turns;
        let rounds = fetches
            .iter()
            .fold(Int::from(u64::from(direct.measurement.stop.is_none())), |sum, more| sum + more);
        Uses { rounds, fetches, searches, turns }
    }
}

/// Runs single lines of the universal program.
struct Bench<'a> {
    universal: &'a Universal,
    count: Count,
    /// Those of all runs so far.
    executions: Vec<Int>,
    watch: &'a Watch,
}

impl<'a> Bench<'a> {
    fn new(universal: &'a Universal, direct: &DirectRun, model: &Int, watch: &'a Watch) -> Bench<'a> {
        let inputs = universal.inputs(direct, &(model.clone() - &Int::ONE));
        let count =
            universal.expansion.start_count(&inputs, |program| Counter::profiling(program).writing(1 << 16));
        Bench { universal, count, executions: vec![Int::ZERO; universal.expansion.origins.len()], watch }
    }

    /// The instructions of the line that begins so.
    fn line(&self, beginning: &str) -> std::ops::Range<usize> {
        let Universal { expansion, sources, .. } = self.universal;
        let text = sources.file(expansion.origins[0].span.file).text.lines();
        let number = text.take_while(|line| !line.trim_start().starts_with(beginning)).count() + 1;
        let before =
            |line| expansion.origins.iter().take_while(|origin| sources.line(origin.span) < line).count();
        before(number)..before(number + 1)
    }

    fn set(&mut self, name: &str, value: Int) {
        let frame = self.universal.expansion.frames.values().next().expect("there is an entry");
        let binding =
            frame.variables.iter().find(|binding| *binding.name == *name).expect("U_n has this variable");
        self.count.state.put(self.count.counters.index(binding.variable).expect("it is used"), value);
    }

    /// Runs from `start` to one of `ends`, and adds the executions of that, `times` over, to `totals`.
    fn run(&mut self, start: usize, ends: &[usize], times: &Int, totals: &mut [Int]) -> Result<(), Limit> {
        let Count { counter, state, .. } = &mut self.count;
        state.position = start;
        counter.set_breakpoints(ends);
        let end = counter.run(state, Until::Halt, self.watch, &mut |_| true);
        let executions = counter.tally().executions;
        for ((total, now), before) in totals.iter_mut().zip(&executions).zip(&self.executions) {
            if now != before {
                *total += &(&(now.clone() - before) * times);
            }
        }
        self.executions = executions;
        end.map(drop)
    }

    /// The executions of all pieces on the model, each as often as it is used.
    fn pieces(&mut self, uses: &Uses) -> Result<Vec<Int>, Limit> {
        let mut totals = vec![Int::ZERO; self.executions.len()];
        self.run(0, &[self.line(FIRST_STATE).start], &Int::ONE, &mut totals)?;
        let (length, fetch, search) = (self.line(LENGTH), self.line(FETCH), self.line(SEARCH));
        self.set("K", Int::ONE);
        self.run(length.start, &[length.end, self.line(RESULT).start], &uses.rounds, &mut totals)?;
        for (place, times) in (1u64..).zip(&uses.fetches).filter(|fetches| !fetches.1.is_zero()) {
            self.set("K", place.into());
            self.run(fetch.start, &[fetch.end], times, &mut totals)?;
        }
        // The search's own loop is the widest of its line. With l(U) = 0 it finds no label, and takes every turn.
        let instructions = self.count.counter.program().instructions();
        let loops = search.clone().filter_map(|position| Some((position, instructions[position].target()?)));
        let loops = loops.filter(|&(position, target)| (search.start..position).contains(&target));
        let (_, head) =
            loops.max_by_key(|&(position, target)| position - target).expect("a search has a loop");
        self.set("U", Int::ZERO);
        self.run(search.start, &[head], &uses.searches, &mut totals)?;
        for times in uses.turns.iter().take_while(|times| !times.is_zero()) {
            self.run(head, &[head, search.end], times, &mut totals)?;
        }
        Ok(totals)
    }

    /// The executions of making the true first state and of reading the true last one, as far as those can be counted.
    fn states(&mut self, direct: &DirectRun) -> Result<Vec<Int>, Limit> {
        let mut totals = vec![Int::ZERO; self.executions.len()];
        let unless_too_large =
            |end| if let Err(Limit::Size(_) | Limit::NumberSize) = end { Ok(()) } else { end };
        if direct.measurement.stop.is_none() {
            let mut powers = Vec::new();
            for (variable, value) in direct.ends.iter().filter(|end| end.0.place() <= peak::MOST_PLACES) {
                let exponent = value
                    .written_within(MAX_EXPONENT_BITS)
                    .filter(|value| value.bit_len() <= MAX_EXPONENT_BITS);
                let exponent =
                    exponent.and_then(|exponent| UBig::try_from(exponent).ok()).unwrap_or_default();
                powers.push((peak::prime_of(*variable, self.watch)?, exponent));
            }
            powers.sort();
            self.set("S", Int::of_powers(powers, WRITTEN_BITS));
            unless_too_large(self.run(self.line(RESULT).start, &[], &Int::ONE, &mut totals))?;
        }
        self.set("S", Int::ZERO);
        let first = self.line(FIRST_STATE);
        unless_too_large(self.run(first.start, &[first.end], &Int::ONE, &mut totals))?;
        Ok(totals)
    }
}

#[cfg(test)]
mod tests;
