//! The leaves of a tree of cases, each on its own, in a form that suits people.

use dashu_int::UBig;

use super::atom::{Atom, floor};
use super::cases::{Cases, fork};
use super::condition::Condition;
use super::facts::Facts;
use super::polynomial::Polynomial;
use super::print::{Relation, Test};
use super::simplify::MAX_MODULUS;
use super::witness::{Found, smallest};

/// An input that can have at most so many values in a region gets a region for each.
const FEW_VALUES: i32 = 4;
const MAX_SHIFTS: usize = 3;

/// Holds where all the tests of one of its alternatives do.
pub type Guard = Vec<Vec<Test>>;

pub struct Region<'w, T> {
    pub facts: Facts<'w>,
    pub point: Option<Vec<UBig>>,
    pub leaf: T,
}

/// `form`, which is `input mod d`, has this value.
pub struct Remainder {
    pub input: Atom,
    pub form: Polynomial,
    pub value: i32,
}

/// The regions that are not shown to be empty.
pub fn regions<'w, T: Clone>(cases: &Cases<T>, facts: &Facts<'w>, arity: usize) -> Vec<Region<'w, T>> {
    let cases = cases.clone().then(facts, &|facts, leaf| by_points(facts, arity).map(&|()| leaf.clone()));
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

/// Splits the facts until no input has several values but only small ones.
fn by_points(facts: &Facts, arity: usize) -> Cases<()> {
    let is_mentioned =
        |input: &Atom| facts.conditions().iter().any(|known| known.polynomial().mentions(input));
    let inputs = (0..arity).map(Atom::Symbol).filter(is_mentioned).map(|input| Polynomial::from(&input));
    let small = inputs.filter(|input| facts.implies(&Condition::at_most(input, FEW_VALUES - 1)));
    let mut questions =
        small.flat_map(|input| (1..FEW_VALUES).map(move |least| Condition::at_least(&input, least)));
    match questions.find(|question| facts.decide(question).is_none()) {
        Some(question) if facts.work().spend(1) => fork(facts, question, &|facts, _| by_points(facts, arity)),
        _ => Cases::Only(()),
    }
}

/// Writes `(x + c) / d` as `x / d` or as 1 more, by cases, in conditions and values alike.
pub fn unshifted(mut cases: Cases<Option<Polynomial>>, facts: &Facts) -> Cases<Option<Polynomial>> {
    for _ in 0..MAX_SHIFTS {
        let mut atoms = Vec::new();
        for (conditions, value) in cases.leaves() {
            conditions
                .iter()
                .map(Condition::polynomial)
                .chain(value)
                .for_each(|part| part.gather_atoms(&mut atoms));
        }
        let shifted = atoms.iter().find_map(|atom| {
            let (dividend, divisor) =
                atom.as_floor().filter(|(dividend, _)| !dividend.constant_term().is_zero())?;
            let plain = floor(&dividend.plus(-dividend.constant_term()).over(divisor.clone()));
            let carries = Condition::at_least(&(dividend - &plain.scaled(&divisor.clone().into())), divisor);
            Some((atom, plain, carries))
        });
        let Some((atom, plain, carries)) = shifted else { break };
        cases = fork(facts, carries, &|facts, carries| {
            let substitute = |part: &Polynomial| part.at(atom, &plain.plus(u8::from(carries)));
            cases.instance(facts, &substitute, &|_, value| Cases::Only(value.as_ref().map(substitute)))
        });
    }
    cases
}

impl<T> Region<'_, T> {
    /// How many inputs the others fix here.
    pub fn specialness(&self) -> usize {
        self.facts.equalities().iter().filter(|(atom, _)| atom.symbol().is_some()).count()
    }

    /// The remainders of inputs that the facts speak of, and fix.
    pub fn remainders(&self) -> Vec<Remainder> {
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

    /// Tests that together hold just in this region. Many say the same, so that there is a choice.
    fn tests(&self) -> Vec<Test> {
        let symbols = self.facts.equalities().iter().filter(|(atom, _)| atom.symbol().is_some());
        let fixed = symbols.filter_map(|(input, value)| {
            Some(Polynomial::from(input).plus(-self.facts.simplify(value).as_constant()?))
        });
        let remainders = self.remainders().into_iter().map(|remainder| remainder.form.plus(-remainder.value));
        let zeros =
            fixed.chain(remainders).flat_map(|zero| [Condition::literal(&-&zero), Condition::literal(&zero)]);
        let simpler = self.facts.conditions().iter().map(|known| known.map(|row| self.facts.simplify(row)));
        let simpler = simpler.filter(|condition| self.facts.implies(condition));
        let conditions = self.facts.conditions().iter().cloned().chain(zeros).chain(simpler);
        let tests = conditions.filter(|condition| condition.truth() != Some(true)).flat_map(|condition| {
            let is_tight = self.facts.implies(&Condition::literal(&-condition.polynomial()));
            let equation = is_tight.then(|| Test { condition: condition.clone(), relation: Relation::Equal });
            equation.into_iter().chain([Test { condition, relation: Relation::AtLeast }])
        });
        tests.collect()
    }

    fn passes(&self, test: &Test) -> bool {
        test.conditions().all(|condition| self.facts.implies(&condition))
    }
}

/// A guard that holds in all the wanted regions, and in none of the excluded ones. Regions share an alternative
/// where the tests that they all pass keep the excluded ones out. It then loses each test that it does not need.
pub fn guard<T>(mut wanted: Vec<&Region<T>>, excluded: &[&Region<T>]) -> Guard {
    if excluded.is_empty() {
        return vec![Vec::new()];
    }
    let suffices = |tests: &[Test]| {
        let conditions: Vec<_> = tests.iter().flat_map(Test::conditions).collect();
        let passes = |point: &Vec<UBig>| conditions.iter().all(|one| one.at(point) == Some(true));
        !excluded.iter().any(|other| other.point.as_ref().is_some_and(passes))
            && excluded.iter().all(|other| other.facts.and_all(&conditions).is_impossible())
    };
    wanted.sort_by_key(|region| region.specialness());
    let mut alternatives: Vec<(Vec<&Region<T>>, Vec<Test>)> =
        wanted.iter().map(|&region| (vec![region], distinct(region.tests()))).collect();
    while let Some((first, second, tests)) = (0..alternatives.len())
        .flat_map(|second| (0..second).map(move |first| (first, second)))
        .find_map(|(first, second)| {
            wanted[0].facts.work().spend(100).then_some(())?;
            let passed = |own: usize, other: usize| {
                let others = &alternatives[other].0;
                alternatives[own]
                    .1
                    .iter()
                    .filter(move |test| others.iter().all(|region| region.passes(test)))
                    .cloned()
            };
            let tests = distinct(passed(first, second).chain(passed(second, first)).collect());
            suffices(&tests).then_some((first, second, tests))
        })
    {
        let (regions, _) = alternatives.remove(second);
        alternatives[first].0.extend(regions);
        alternatives[first].1 = tests;
    }
    let shortened = alternatives.into_iter().map(|(_, mut tests)| {
        for at in (0..tests.len()).rev() {
            let fewer = [&tests[..at], &tests[at + 1..]].concat();
            if suffices(&fewer) {
                tests = fewer;
            }
        }
        // A lower bound comes before an upper one.
        tests.sort_by_key(|test| {
            (test.condition.polynomial().atoms(), test.condition.polynomial().constant_term())
        });
        tests
    });
    let mut guard: Guard = shortened.collect();
    for at in (0..guard.len()).rev() {
        let tests = guard.remove(at);
        if !wanted
            .iter()
            .all(|region| guard.iter().any(|others| others.iter().all(|test| region.passes(test))))
        {
            guard.insert(at, tests);
        }
    }
    join_unequal(&mut guard);
    guard.sort_by_cached_key(|tests| {
        tests.iter().map(|test| test.condition.polynomial().atoms()).collect::<Vec<_>>()
    });
    guard
}

/// Writes `a < b and c or a > b and c` as `a != b and c`.
fn join_unequal(guard: &mut Guard) {
    let joined = |one: &Vec<Test>, other: &Vec<Test>| {
        let alone = |own: &[Test], others: &[Test]| -> Vec<usize> {
            (0..own.len())
                .filter(|&at| others.iter().all(|test| test.to_string() != own[at].to_string()))
                .collect()
        };
        let (&[at], &[other_at]) = (&alone(one, other)[..], &alone(other, one)[..]) else { return None };
        let gap = one[at].condition.polynomial().plus(1);
        let are_opposite = [&one[at], &other[other_at]].iter().all(|test| test.relation == Relation::AtLeast)
            && (&gap + other[other_at].condition.polynomial()).plus(1).is_zero();
        let mut tests = one.clone();
        tests[at] = Test { condition: Condition::literal(&gap), relation: Relation::Unequal };
        are_opposite.then_some(tests)
    };
    for second in (1..guard.len()).rev() {
        if let Some((first, tests)) =
            (0..second).find_map(|first| Some((first, joined(&guard[first], &guard[second])?)))
        {
            guard[first] = tests;
            guard.remove(second);
        }
    }
}

/// Without repetitions, the shortest first.
fn distinct(mut tests: Vec<Test>) -> Vec<Test> {
    tests.sort_by_cached_key(|test| (test.to_string().len(), test.to_string()));
    tests.dedup_by(|one, other| one.to_string() == other.to_string());
    tests
}
