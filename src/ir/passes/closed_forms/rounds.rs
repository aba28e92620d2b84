//! Takes a path round a loop as often as it repeats, all at once.

use super::known::Known;
use super::polynomial::{Polynomial, Values};
use super::tree::{Grower, Place, ROUNDS, Then, Tree};

/// How many times a loop may change from one path to another.
const MOST_PHASES: usize = 5;

pub struct Loop {
    /// One round, from unknown values.
    round: Tree,
    /// For each [`Place::Again`].
    rules: Vec<Option<Rule>>,
}

/// Polynomials in the values before the first round and in [`ROUNDS`], which is at least 1.
struct Rule {
    /// The values after so many rounds.
    after: Values,
    /// The next round takes the same path if these are at least 0.
    guards: Vec<Polynomial>,
}

impl Loop {
    pub fn new(mut round: Tree, grower: &Grower) -> Loop {
        let mut rules = Vec::new();
        find_rules(&mut round, &[], grower, &mut rules);
        Loop { round, rules }
    }

    /// Where the loop is left, and with what values.
    pub fn run(&self, values: &Values, known: &Known, grower: &Grower) -> Option<Tree> {
        self.phase(values, MOST_PHASES, known, grower)
    }

    fn phase(&self, values: &Values, phases: usize, known: &Known, grower: &Grower) -> Option<Tree> {
        grower.graft(&self.round, values, known, &|(place, ends), known| {
            let Place::Again(path) = place else { return Some(Tree::Leaf(place, ends)) };
            let (rule, phases) = (self.rules[path].as_ref()?, phases.checked_sub(1)?);
            let with_rounds = |rounds| values.clone().into_iter().chain([(ROUNDS, rounds)]).collect();
            let start = with_rounds(Polynomial::symbol(ROUNDS));
            let guards: Option<Vec<_>> = rule.guards.iter().map(|guard| grower.at(guard, &start)).collect();
            first_failure(&guards?, None, known, grower, &|rounds, known| {
                self.phase(&grower.all_at(&rule.after, &with_rounds(rounds))?, phases, known, grower)
            })
        })
    }
}

/// Goes on with a number of rounds, at least 1, before which no guard fails: `least`, unless one fails sooner.
fn first_failure(
    guards: &[Polynomial],
    least: Option<&Polynomial>,
    known: &Known,
    grower: &Grower,
    then: Then<Polynomial>,
) -> Option<Tree> {
    let Some((guard, others)) = guards.split_first() else {
        return least.map_or(Some(Tree::Literal), |least| then(least.clone(), known));
    };
    let go_on = |least: Option<&Polynomial>, known: &Known| first_failure(others, least, known, grower, then);
    let mut slope = &guard.with(ROUNDS, &Polynomial::symbol(ROUNDS).plus(1)) - guard;
    if known.decide(&slope) == Some(true) {
        slope = Polynomial::default();
    } else if slope.mentions(ROUNDS) {
        return None;
    }
    let margin = guard.with(ROUNDS, &Polynomial::default());
    grower.split(margin.clone(), known, &|has_margin, known| {
        if !has_margin {
            return then(Polynomial::constant(1), known);
        }
        grower.split(slope.clone(), known, &|never_fails, known| {
            if never_fails {
                return go_on(least, known);
            }
            grower.divide([margin.clone(), &Polynomial::default() - &slope], known, &|quotient, known| {
                let rounds = quotient.plus(1);
                let Some(least) = least else { return go_on(Some(&rounds), known) };
                grower.split(&rounds - least, known, &|is_later, known| {
                    go_on(Some(if is_later { least } else { &rounds }), known)
                })
            })
        })
    })
}

fn find_rules(tree: &mut Tree, guards: &[Polynomial], grower: &Grower, rules: &mut Vec<Option<Rule>>) {
    match tree {
        Tree::Leaf(Place::Again(path), ends) => {
            *path = rules.len();
            rules.push(solve(ends, guards, grower));
        }
        Tree::Leaf(..) | Tree::Literal => {}
        Tree::Test(test, sides) => {
            for (side, guard) in sides.iter_mut().zip([test.clone(), test.opposite()]) {
                find_rules(side, &[guards, &[guard]].concat(), grower, rules);
            }
        }
        Tree::Divide(.., rest) => find_rules(rest, guards, grower, rules),
    }
}

/// Each value must grow by, or be set to, a polynomial in those that are solved before it.
fn solve(ends: &Values, guards: &[Polynomial], grower: &Grower) -> Option<Rule> {
    let known = guards.iter().fold(Known::default(), |known, guard| known.and(guard));
    let (rounds, one) = (Polynomial::symbol(ROUNDS), Polynomial::constant(1));
    let mut after = Values::new();
    while after.len() < ends.len() {
        let solved = after.len();
        for (&symbol, end) in ends {
            let start = Polynomial::symbol(symbol);
            let growth = if known.are_equal(end, &start) { Polynomial::default() } else { end - &start };
            let is_ready = |value: &Polynomial| value.symbols().all(|other| after.contains_key(&other));
            let value = if after.contains_key(&symbol) {
                continue;
            } else if is_ready(&growth) {
                let sum = grower.at(&growth, &after)?.summed_over(ROUNDS);
                &(&(&start + &growth) + &sum) - &sum.with(ROUNDS, &one)
            } else if is_ready(end) {
                // What is set from a value that was itself set lags by two rounds.
                let value = grower.at(end, &after)?.with(ROUNDS, &rounds.plus(-1));
                Some(value).filter(|value| value.with(ROUNDS, &one) == *end)?
            } else {
                continue;
            };
            after.insert(symbol, grower.admit(value)?);
        }
        if after.len() == solved {
            return None;
        }
    }
    let guards = guards.iter().map(|guard| grower.at(guard, &after)).collect::<Option<_>>()?;
    Some(Rule { after, guards })
}
