//! Turns a tree of cases into few and short clauses, of which the first that applies gives the value.
//!
//! Several ways to write each case's value are tried on all cases, and a few that cover them are chosen. A clause
//! then needs only the tests that keep the cases of later clauses out.

use std::cmp::Reverse;

use dashu_int::UBig;
use dashu_ratio::RBig;

use super::atom::power;
use super::cases::Cases;
use super::condition::Condition;
use super::facts::Facts;
use super::polynomial::Polynomial;
use super::print;
use super::regions::{Guard, Region, guard, regions, unshifted};

/// More cases than this are worth the terms of `without_zero_cases`.
const FEW_CASES: usize = 7;

pub enum Definition {
    Clauses(Vec<(Guard, Polynomial)>),
    /// The polynomial, or 0 where it is negative.
    Monus(Polynomial),
}

/// `None` is no value.
type Case<'w> = Region<'w, Option<Polynomial>>;

pub fn define(cases: Cases<Option<Polynomial>>, facts: &Facts, arity: usize) -> Definition {
    let same = |facts: &Facts, one: &Option<Polynomial>, other: &Option<Polynomial>| match (one, other) {
        (Some(one), Some(other)) => facts.are_equal(one, other),
        _ => one == other,
    };
    let mut cases = cases.merged(facts, &same);
    if cases.leaves().len() > FEW_CASES {
        cases = without_zero_cases(cases, facts).merged(facts, &same);
    }
    let originals = cases.leaves().into_iter().filter_map(|(_, value)| value.clone()).collect();
    let regions = regions(&unshifted(cases, facts).merged(facts, &same), facts, arity);
    let mut groups = cover(&regions, originals);
    groups.sort_by_key(|(value, _)| !value.is_zero());
    if let [(zero, zeros), (other, _)] = &groups[..]
        && zero.is_zero()
        && other.size() == other.varying_terms().len()
        && regions.iter().all(|region| region.leaf.is_some())
        && zeros.iter().all(|&at| regions[at].facts.implies(&Condition::at_most(other, 0)))
    {
        return Definition::Monus(other.clone());
    }
    // Special cases come first, and then those of small inputs.
    groups.sort_by_cached_key(|(_, members)| {
        let members = || members.iter().map(|&at| &regions[at]);
        let points = members().filter_map(|region| region.point.clone());
        let last = points.map(|point| (point.iter().sum::<UBig>(), Reverse(point))).max();
        (Reverse(members().map(Region::specialness).min()), last)
    });
    let mut is_taken = vec![false; regions.len()];
    let clauses = groups.into_iter().map(|(value, members)| {
        members.iter().for_each(|&at| is_taken[at] = true);
        let later =
            regions.iter().zip(&is_taken).filter(|(region, is_taken)| !**is_taken && !fits(region, &value));
        let excluded: Vec<_> = later.map(|(region, _)| region).collect();
        (guard(members.iter().map(|&at| &regions[at]).collect(), &excluded), value)
    });
    let mut clauses: Vec<_> = clauses.collect();
    let catches_all = |(guard, _): &(Guard, _)| guard.iter().any(Vec::is_empty);
    clauses.truncate(clauses.iter().position(catches_all).map_or(usize::MAX, |last| last + 1));
    Definition::Clauses(clauses)
}

/// Where an input that is 0 only adds a number, as when it is cleared, writes that as a term `c * (x = 0)`. Each
/// such input would double the cases.
fn without_zero_cases(cases: Cases<Option<Polynomial>>, facts: &Facts) -> Cases<Option<Polynomial>> {
    let Cases::Split(condition, sides) = cases else { return cases };
    let [yes, no] = *sides;
    let sides = [
        without_zero_cases(yes, &facts.and(&condition)),
        without_zero_cases(no, &facts.and(&condition.not())),
    ];
    let joined = [(condition.clone(), 0), (condition.not(), 1)].into_iter().find_map(|(large, side)| {
        let input =
            Polynomial::from(large.polynomial().factors().next().filter(|atom| atom.symbol().is_some())?);
        (large.polynomial() - &input).as_constant()?;
        let positive = Condition::positive(&input);
        let extended = sides[side].clone().then(&facts.and(&large.not()), &|facts, value| {
            let gap = |condition: &Condition| constant_gap(&facts.and(condition), &sides[1 - side], &value);
            let gap = gap(&positive).filter(RBig::is_zero).and_then(|_| gap(&positive.not()));
            let term = gap.map(|gap| power(&Polynomial::ZERO, &input).scaled(&gap));
            Cases::Only(term.map(|term| value.map(|value| &value + &term)))
        });
        let is_whole = extended.leaves().iter().all(|(_, leaf)| leaf.is_some());
        is_whole.then(|| extended.map(&|leaf| leaf.clone().flatten()))
    });
    joined.unwrap_or_else(|| Cases::Split(condition, Box::new(sides)))
}

/// By how much the cases exceed the value, if that is one number wherever the facts hold.
fn constant_gap(
    facts: &Facts,
    cases: &Cases<Option<Polynomial>>,
    value: &Option<Polynomial>,
) -> Option<RBig> {
    if facts.is_impossible() {
        return Some(RBig::ZERO);
    }
    let gaps = cases.instance(facts, &Polynomial::clone, &|facts, own| {
        Cases::Only(match (own, value) {
            (Some(own), Some(value)) => facts.simplify(&(own - value)).as_constant(),
            (None, None) => Some(RBig::ZERO),
            _ => None,
        })
    });
    let gaps = gaps.leaves();
    let first = gaps.first()?.1;
    first.clone().filter(|_| gaps.iter().all(|(_, gap)| *gap == first))
}

/// Values, each with the regions that it is to serve. The most general region that is left chooses the next.
fn cover(regions: &[Case], mut candidates: Vec<Polynomial>) -> Vec<(Polynomial, Vec<usize>)> {
    for Region { facts, leaf, .. } in regions {
        candidates
            .extend(leaf.iter().flat_map(|value| [value.clone(), facts.tidy(value), facts.simplify(value)]));
    }
    candidates.extend(across_remainders(regions));
    candidates.sort_by_cached_key(|candidate| (print::form(candidate).len(), candidate.clone()));
    candidates.dedup();
    let mut left: Vec<_> = (0..regions.len()).filter(|&at| regions[at].leaf.is_some()).collect();
    left.sort_by_key(|&at| regions[at].specialness());
    let mut groups = Vec::new();
    while let Some(&first) = left.first() {
        let fitting: Vec<_> =
            candidates.iter().filter(|candidate| fits(&regions[first], candidate)).collect();
        // To serve more regions is not worth a much longer form.
        let longest = fitting.first().map_or(0, |shortest| 3 * print::form(shortest).len() / 2 + 16);
        let served = fitting.into_iter().filter(|candidate| print::form(candidate).len() <= longest).map(
            |candidate| {
                let members = left.iter().copied().filter(|&at| at == first || fits(&regions[at], candidate));
                (candidate.clone(), members.collect::<Vec<_>>())
            },
        );
        let best = served.min_by_key(|(_, members)| Reverse(members.len())).expect("its own value fits");
        left.retain(|at| !best.1.contains(at));
        groups.push(best);
    }
    groups
}

/// For values that depend on `x mod d`: each in terms of `x / d`, and the line through two of them.
fn across_remainders(regions: &[Case]) -> Vec<Polynomial> {
    let mut forms = Vec::new();
    for region in regions {
        let Some(value) = &region.leaf else { continue };
        for class in region.remainders() {
            let image = (&Polynomial::from(&class.input) - &class.form).plus(class.value);
            let form = region
                .facts
                .simplify(value)
                .replace_factors(&|atom| (*atom == class.input).then(|| image.clone()));
            forms.push((class, form));
        }
    }
    let lines = forms.iter().flat_map(|(low, below)| {
        let next = forms.iter().filter(|(high, _)| high.form == low.form && high.value == low.value + 1);
        next.map(move |(_, above)| below + &(&(above - below) * &low.form.plus(-low.value)))
    });
    lines.take(4 * regions.len()).chain(forms.iter().map(|(_, form)| form.clone())).collect()
}

fn fits(region: &Case, candidate: &Polynomial) -> bool {
    let Some(value) = &region.leaf else { return false };
    let agrees = |point: &Vec<UBig>| {
        candidate.value(point).zip(value.value(point)).is_none_or(|(one, other)| one == other)
    };
    candidate == value
        || region.facts.work().spend(50 * (candidate.size() + value.size()))
            && region.point.as_ref().is_none_or(agrees)
            && region.facts.are_equal(candidate, value)
}
