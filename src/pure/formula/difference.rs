//! Compares two programs on all numbers, case by case.

use std::cell::RefCell;

use dashu_int::UBig;
use dashu_ratio::RBig;

use super::atom::Atom;
use super::cases::{Cases, fork};
use super::condition::Condition;
use super::facts::Facts;
use super::polynomial::Polynomial;
use super::simplify::MAX_MODULUS;
use super::snapshot::End;
use super::witness::{Found, smallest};
use super::work::Work;
use super::{clauses, print, values};
use crate::s::{FunctionId, MacroProgram};

/// The work of finding one program's values, and that of comparing two.
const VALUES_WORK: usize = 30_000_000;
const COMPARISON_WORK: usize = 30_000_000;
/// Into how many classes of remainders one case may be split.
const MAX_CLASSES: usize = 256;
/// How far from the smallest input of an unsettled case other inputs are taken.
const MAX_SHIFT: u8 = 4;

/// What a program gives on numbers, as far as it has a formula.
pub struct Values {
    ends: Cases<End>,
    arity: usize,
}

#[derive(Default)]
pub struct Comparison {
    /// Whether every case was settled, so that the programs differ only if `differences` says so.
    pub is_complete: bool,
    /// The smallest input of each case in which the formulas differ, by rising sum.
    pub differences: Vec<Vec<UBig>>,
    /// Small inputs of each case that was not settled. These are worth a run.
    pub corners: Vec<Vec<UBig>>,
}

impl Values {
    /// Inputs after the first `arity` are 0.
    pub fn of(program: &MacroProgram, entry: FunctionId, arity: usize) -> Values {
        Values { ends: values::find(&Facts::none(&Work::new(VALUES_WORK)), program, entry, arity), arity }
    }

    /// Whether the program has a value on this input, if its formula says. Missing inputs are 0.
    pub fn has_value(&self, input: &[UBig]) -> Option<bool> {
        let end = self.ends.at(&self.padded(input))?;
        end.unknown().is_none().then_some(matches!(end, End::At(_)))
    }

    /// Whether its formula gives a value above the bound on this input.
    pub fn exceeds(&self, input: &[UBig], bound: usize) -> bool {
        let input = self.padded(input);
        let Some(End::At(state)) = self.ends.at(&input) else { return false };
        state.values[0].value(&input).is_none_or(|value| value > RBig::from(bound))
    }

    fn padded(&self, input: &[UBig]) -> Vec<UBig> {
        (0..self.arity).map(|at| input.get(at).cloned().unwrap_or_default()).collect()
    }

    /// The definition of `value`, if every case has a formula.
    pub fn definition(&self) -> Option<String> {
        if self.ends.find(&End::unknown).is_some() || self.ends.leaves().len() > super::MAX_CASES {
            return None;
        }
        let values = self.ends.map(&|end| match end {
            End::At(state) => Some(state.values[0].clone()),
            _ => None,
        });
        let definition = clauses::define(values, &Facts::none(&Work::new(COMPARISON_WORK)), self.arity);
        Some(print::definition("value", self.arity, &definition))
    }

    pub fn compare(&self, other: &Values) -> Comparison {
        let work = Work::new(COMPARISON_WORK);
        let judge = Judge {
            arity: self.arity,
            found: RefCell::new(Comparison { is_complete: true, ..Comparison::default() }),
        };
        self.ends.clone().then(&Facts::none(&work), &|facts, own| {
            if work.is_spent() {
                judge.found.borrow_mut().is_complete = false;
                return Cases::Only(());
            }
            other.ends.instance(facts, &Polynomial::clone, &|facts, other| {
                work.with_half(|| judge.ends(facts, &own, other));
                Cases::Only(())
            })
        });
        let mut found = judge.found.into_inner();
        for inputs in [&mut found.differences, &mut found.corners] {
            inputs.sort_by_cached_key(|input| (input.iter().sum::<UBig>(), input.clone()));
            inputs.dedup();
        }
        found
    }
}

struct Judge {
    arity: usize,
    found: RefCell<Comparison>,
}

impl Judge {
    fn ends(&self, facts: &Facts, one: &End, other: &End) {
        match (one, other) {
            (End::NoValue(_), End::NoValue(_)) => {}
            (End::At(one), End::At(other)) => {
                self.gap(facts, &(&one.values[0] - &other.values[0]), MAX_CLASSES)
            }
            (End::Unknown(_), _) | (_, End::Unknown(_)) => self.unsettled(facts),
            _ => self.differ(facts),
        }
    }

    /// The programs differ wherever the facts hold and `gap` is not 0.
    fn gap(&self, facts: &Facts, gap: &Polynomial, classes: usize) {
        if facts.is_zero(gap) {
            return;
        }
        let gap = facts.aligned(&facts.simplify(gap));
        let remainder = |atom: &Atom| {
            let (dividend, divisor) = atom.as_floor()?;
            let modulus =
                usize::try_from(divisor).ok().filter(|&modulus| modulus <= MAX_MODULUS.min(classes))?;
            Some((dividend - &Polynomial::from(atom).scaled(&modulus.into()), modulus))
        };
        match gap.atoms().iter().find_map(remainder).filter(|_| !facts.work().is_spent()) {
            Some((remainder, modulus)) => each_value(facts, &remainder, modulus - 1, &|facts| {
                self.gap(facts, &gap, classes / modulus);
            }),
            None => [&gap, &-&gap]
                .into_iter()
                .for_each(|side| self.differ(&facts.and(&Condition::positive(side)))),
        }
    }

    fn differ(&self, facts: &Facts) {
        match smallest(facts, self.arity) {
            Found::Point(input) => self.found.borrow_mut().differences.push(input),
            Found::Nothing => {}
            Found::Unknown => self.found.borrow_mut().is_complete = false,
        }
    }

    fn unsettled(&self, facts: &Facts) {
        let mut found = self.found.borrow_mut();
        match smallest(facts, self.arity) {
            Found::Point(input) => {
                let shifted = (0..=MAX_SHIFT)
                    .map(|shift| input.iter().map(|number| number + shift).collect::<Vec<_>>());
                let is_inside =
                    |input: &Vec<UBig>| facts.conditions().iter().all(|known| known.at(input) != Some(false));
                found.corners.extend(shifted.filter(is_inside));
            }
            Found::Nothing => return,
            Found::Unknown => {}
        }
        found.is_complete = false;
    }
}

/// Visits the facts for each value of a natural number, from `most` down.
fn each_value(facts: &Facts, number: &Polynomial, most: usize, visit: &dyn Fn(&Facts)) {
    fork(facts, Condition::literal(&number.plus(-(most as i64))), &|facts, is_most| {
        match most {
            _ if is_most => visit(facts),
            0 => {}
            _ => each_value(facts, number, most - 1, visit),
        }
        Cases::Only(())
    });
}
