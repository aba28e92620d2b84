//! Looks for inputs that satisfy some facts.

use dashu_int::UBig;

use super::atom::{Atom, MAX_BITS};
use super::condition::{Condition, least};
use super::facts::Facts;
use super::polynomial::Polynomial;

/// How many values are tried for the sum of the inputs, and for each input. Those that are refuted are skipped.
const SUM_TRIES: usize = 24;
const INPUT_TRIES: usize = 12;
const MAX_TRIES: usize = 400;

pub enum Found {
    /// It satisfies the facts, as their evaluation has shown.
    Point(Vec<UBig>),
    /// Proved to be none.
    Nothing,
    Unknown,
}

/// Inputs with the least sum, as far as it can tell.
pub fn smallest(facts: &Facts, arity: usize) -> Found {
    let is_mentioned =
        |input: &Atom| facts.conditions().iter().any(|known| known.polynomial().mentions(input));
    let inputs: Vec<_> =
        (0..arity).map(Atom::Symbol).filter(is_mentioned).map(|input| Polynomial::from(&input)).collect();
    let search = |choices: &[Polynomial]| {
        Witness { point: vec![UBig::ZERO; arity], tries: MAX_TRIES }.choose(facts, choices)
    };
    if inputs.len() > 1 {
        match search(&[&[inputs.iter().cloned().sum()], &inputs[..]].concat()) {
            Found::Unknown => {}
            found => return found,
        }
    }
    search(&inputs)
}

struct Witness {
    point: Vec<UBig>,
    tries: usize,
}

impl Witness {
    /// Gives each of `choices` in turn its least possible value, and a larger one if that leads nowhere.
    fn choose(&mut self, facts: &Facts, choices: &[Polynomial]) -> Found {
        let Some((choice, later)) = choices.split_first() else {
            return match facts.conditions() {
                [] => Found::Point(self.point.clone()),
                _ if facts.is_impossible() => Found::Nothing,
                _ => Found::Unknown,
            };
        };
        let input = choice.factors().next().filter(|_| choice.size() == 1);
        let (mut lowest, mut is_exhaustive) = (UBig::ZERO, true);
        for _ in 0..if input.is_some() && !later.is_empty() { INPUT_TRIES } else { SUM_TRIES } {
            let rest = facts.and(&Condition::at_least(choice, lowest.clone()));
            if rest.is_impossible() {
                return if is_exhaustive { Found::Nothing } else { Found::Unknown };
            }
            let is_open =
                |extra: &UBig| !rest.and(&Condition::at_most(choice, &lowest + extra)).is_impossible();
            let Some(extra) = least(is_open, MAX_BITS).filter(|_| self.tries > 0 && !facts.work().is_spent())
            else {
                break;
            };
            self.tries -= 1;
            let value = &lowest + extra;
            let fixed = match input {
                Some(input) => {
                    let number = Polynomial::constant(value.clone());
                    let conditions =
                        facts.conditions().iter().map(|known| known.map(|row| row.at(input, &number)));
                    self.point[input.symbol().unwrap_or_default()] = value.clone();
                    Facts::none(facts.work()).and_all(&conditions.collect::<Vec<_>>())
                }
                None => rest.and_all(&[
                    Condition::at_least(choice, value.clone()),
                    Condition::at_most(choice, value.clone()),
                ]),
            };
            match self.choose(&fixed, later) {
                Found::Nothing => {}
                Found::Unknown => is_exhaustive = false,
                point => return point,
            }
            lowest = value + 1u8;
        }
        Found::Unknown
    }
}
