//! Turns a tree of cases into few and short clauses, of which the first that applies gives the value.
//!
//! Several ways to write each case's value are tried on all cases, and a few that cover them are chosen. A clause
//! then loses every test that it does not need to keep the cases of later clauses out.

use std::cmp::Reverse;

use dashu_int::UBig;

use super::atom::{Atom, floor};
use super::cases::Cases;
use super::condition::Condition;
use super::facts::Facts;
use super::polynomial::Polynomial;
use super::print::{self, Test};
use super::simplify::MAX_MODULUS;
use super::witness::{Found, smallest};

/// Holds where all the tests of one of its alternatives do.
pub type Guard = Vec<Vec<Test>>;

pub enum Definition {
    Clauses(Vec<(Guard, Polynomial)>),
    /// The polynomial, or 0 where it is negative.
    Monus(Polynomial),
}

/// One leaf of a tree.
pub struct Region<'w, T> {
    facts: Facts<'w>,
    point: Option<Vec<UBig>>,
    pub leaf: T,
}

/// The leaves that are not shown to be impossible.
pub fn regions<'w, T: Clone>(cases: &Cases<T>, facts: &Facts<'w>, arity: usize) -> Vec<Region<'w, T>> {
    let regions = cases.leaves().into_iter().filter_map(|(conditions, leaf)| {
        let facts = facts.and_all(&conditions);
        let point = match facts.work().with_half(|| smallest(&facts, arity)) {
            Found::Point(point) => Some(point),
            Found::Nothing => return None,
            Found::Unknown => None,
        };
        Some(Region { facts, point, leaf: leaf.clone() })
    });
    regions.collect()
}

pub fn define(regions: &[Region<Option<Polynomial>>]) -> Definition {
    let mut groups = cover(regions);
    groups.sort_by_key(|(value, _)| !value.is_zero());
    if let [(zero, zeros), (other, _)] = &groups[..]
        && zero.is_zero()
        && regions.iter().all(|region| region.leaf.is_some())
        && zeros.iter().all(|&at| regions[at].facts.implies(&Condition::at_most(other, 0)))
    {
        return Definition::Monus(other.clone());
    }
    let special = |members: &[usize]| members.iter().map(|&at| regions[at].facts.equalities().len()).min();
    groups.sort_by_cached_key(|(_, members)| {
        let first = members
            .iter()
            .filter_map(|&at| regions[at].point.as_ref())
            .map(|point| (point.iter().sum::<UBig>(), point));
        (Reverse(special(members)), first.min().map(|(sum, point)| (sum, Reverse(point.clone()))))
    });
    let mut is_taken = vec![false; regions.len()];
    let clauses = groups.into_iter().map(|(value, members)| {
        members.iter().for_each(|&at| is_taken[at] = true);
        let later =
            regions.iter().zip(&is_taken).filter(|(region, is_taken)| !**is_taken && !region.fits(&value));
        let excluded: Vec<_> = later.map(|(region, _)| region).collect();
        (guard(members.iter().map(|&at| &regions[at]).collect(), &excluded), value)
    });
    Definition::Clauses(clauses.collect())
}

/// Values, each with the regions that it is to serve.
fn cover(regions: &[Region<Option<Polynomial>>]) -> Vec<(Polynomial, Vec<usize>)> {
    let mut candidates: Vec<_> =
        regions.iter().flat_map(Region::spellings).chain(across_remainders(regions)).collect();
    candidates.sort_by_cached_key(|candidate| {
        (!candidate.is_whole(), print::form(candidate).len(), candidate.clone())
    });
    candidates.dedup();
    let fitting =
        |candidate| (0..regions.len()).filter(|&at| regions[at].fits(candidate)).collect::<Vec<_>>();
    let mut fitting: Vec<_> = candidates.iter().map(fitting).collect();
    let mut groups = Vec::new();
    while let Some(best) = (0..candidates.len())
        .filter(|&at| !fitting[at].is_empty())
        .min_by_key(|&at| Reverse(fitting[at].len()))
    {
        let members = fitting[best].clone();
        fitting.iter_mut().for_each(|others| others.retain(|at| !members.contains(at)));
        groups.push((candidates[best].clone(), members));
    }
    groups
}

/// For values that depend on `x mod d`: each in terms of `x / d`, and with the line through two of them.
fn across_remainders(regions: &[Region<Option<Polynomial>>]) -> Vec<Polynomial> {
    let classes: Vec<_> = regions
        .iter()
        .flat_map(|region| region.remainders().into_iter().map(move |class| (region, class)))
        .collect();
    let in_quotient = |(region, class): &(&Region<Option<Polynomial>>, Remainder)| {
        let input = Polynomial::from(&class.input);
        let image = (&input - &class.form).plus(class.value);
        Some(
            region
                .facts
                .simplify(region.leaf.as_ref()?)
                .replace_factors(&|atom| (*atom == class.input).then(|| image.clone())),
        )
    };
    let forms: Vec<_> = classes.iter().filter_map(|class| Some((&class.1, in_quotient(class)?))).collect();
    let lines = forms.iter().flat_map(|(low, below)| {
        let next = forms.iter().filter(|(high, _)| high.form == low.form && high.value == low.value + 1);
        next.map(move |(_, above)| below + &(&(above - below) * &low.form.plus(-low.value)))
    });
    lines.chain(forms.iter().map(|(_, form)| form.clone())).take(4 * regions.len() + 50).collect()
}

/// `form`, which is `input mod d`, has this value.
struct Remainder {
    input: Atom,
    form: Polynomial,
    value: i32,
}

impl Region<'_, Option<Polynomial>> {
    fn spellings(&self) -> Vec<Polynomial> {
        self.leaf
            .iter()
            .flat_map(|value| [value.clone(), self.facts.tidy(value), self.facts.simplify(value)])
            .collect()
    }

    fn fits(&self, candidate: &Polynomial) -> bool {
        let Some(value) = &self.leaf else { return false };
        let agrees = |point: &Vec<UBig>| {
            candidate.value(point).zip(value.value(point)).is_none_or(|(one, other)| one == other)
        };
        candidate == value
            || self.facts.work().spend(100 * (1 + candidate.size()))
                && self.point.as_ref().is_none_or(agrees)
                && self.facts.are_equal(candidate, value)
    }
}

impl<T> Region<'_, T> {
    /// The remainders of inputs that the facts speak of, and fix.
    fn remainders(&self) -> Vec<Remainder> {
        let mut atoms = Vec::new();
        self.facts.conditions().iter().for_each(|known| known.polynomial().gather_atoms(&mut atoms));
        let remainders = atoms.iter().filter_map(|atom| {
            let (dividend, divisor) =
                atom.as_floor().filter(|(_, divisor)| *divisor <= MAX_MODULUS.into())?;
            let input =
                dividend.factors().next().filter(|atom| dividend.size() == 1 && atom.symbol().is_some())?;
            let whole = Polynomial::from(input);
            let form = &whole - &floor(&whole.over(divisor.clone())).scaled(&divisor.into());
            let value = self.facts.simplify(&form).as_integer()?.try_into().ok()?;
            Some(Remainder { input: input.clone(), form, value })
        });
        remainders.collect()
    }

    /// Tests that together hold just in this region, the shortest first.
    fn tests(&self) -> Vec<Test> {
        let own = self.facts.conditions().iter().map(|known| {
            let is_equation = self.facts.implies(&Condition::literal(&-known.polynomial()));
            Test { condition: known.clone(), is_equation }
        });
        let fixed = self.facts.equalities().iter().filter(|(atom, _)| atom.symbol().is_some()).filter_map(
            |(input, value)| Some(Polynomial::from(input).plus(-self.facts.simplify(value).as_constant()?)),
        );
        let remainders = self.remainders().into_iter().map(|remainder| remainder.form.plus(-remainder.value));
        let equations = fixed
            .chain(remainders)
            .map(|zero| Test { condition: Condition::literal(&zero), is_equation: true });
        let mut tests: Vec<_> = own.chain(equations).collect();
        tests.sort_by_cached_key(|test| (test.to_string().len(), test.to_string()));
        tests
    }
}

/// A guard that holds in all the wanted regions, and in none of the excluded ones.
pub fn guard<T>(mut wanted: Vec<&Region<T>>, excluded: &[&Region<T>]) -> Guard {
    wanted.sort_by_key(|region| region.facts.equalities().len());
    let conditions = |tests: &[Test]| tests.iter().flat_map(Test::conditions).collect::<Vec<_>>();
    let holds_in =
        |region: &Region<T>, tests: &[Test]| conditions(tests).iter().all(|one| region.facts.implies(one));
    let mut guard: Guard = Vec::new();
    for region in &wanted {
        if guard.iter().any(|tests| holds_in(region, tests)) {
            continue;
        }
        let mut tests = region.tests();
        let suffices = |tests: &[Test]| {
            let conditions = conditions(tests);
            excluded.iter().all(|other| other.facts.and_all(&conditions).is_impossible())
        };
        for at in (0..tests.len()).rev() {
            let fewer = [&tests[..at], &tests[at + 1..]].concat();
            if suffices(&fewer) {
                tests = fewer;
            }
        }
        guard.push(tests);
    }
    // An alternative may be needless, once the later ones are there.
    for at in (0..guard.len()).rev() {
        let tests = guard.remove(at);
        if !wanted.iter().all(|region| guard.iter().any(|others| holds_in(region, others))) {
            guard.insert(at, tests);
        }
    }
    guard.iter_mut().for_each(|tests| tests.sort_by_key(|test| test.condition.polynomial().atoms()));
    guard
}
