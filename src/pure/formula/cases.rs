//! Definitions by cases, as trees of conditions. The leaves of a tree share out all possibilities between them.

use dashu_int::UBig;

use super::condition::Condition;
use super::facts::Facts;
use super::polynomial::Polynomial;

#[derive(Clone, Debug)]
pub enum Cases<T> {
    Only(T),
    /// The cases where the condition holds, and those where it does not.
    Split(Condition, Box<[Cases<T>; 2]>),
    /// Nothing is said of these: they lie off the way of a `Guide`.
    Unexplored,
}

/// Goes on for each answer to `condition` that the facts leave possible.
pub fn fork<'w, T>(
    facts: &Facts<'w>,
    condition: Condition,
    next: &dyn Fn(&Facts<'w>, bool) -> Cases<T>,
) -> Cases<T> {
    if let Some(answer) = facts.decide(&condition) {
        return next(facts, answer);
    }
    for (oriented, answer) in [(&condition, true), (&condition.not(), false)] {
        if let Some([first, second]) = oriented.factored() {
            return fork(facts, first, &|facts, holds| match holds {
                true => fork(facts, second.clone(), &|facts, holds| next(facts, holds == answer)),
                false => next(facts, !answer),
            });
        }
    }
    let sides = [(&condition, true), (&condition.not(), false)].map(|(side, answer)| {
        let facts = facts.and(side);
        if facts.is_off_the_way(side) { Cases::Unexplored } else { next(&facts, answer) }
    });
    Cases::Split(condition, Box::new(sides))
}

impl<T> Cases<T> {
    /// Goes on from each leaf.
    pub fn then<'w, U>(self, facts: &Facts<'w>, next: &dyn Fn(&Facts<'w>, T) -> Cases<U>) -> Cases<U> {
        match self {
            Cases::Unexplored => Cases::Unexplored,
            Cases::Only(leaf) => next(facts, leaf),
            Cases::Split(condition, sides) => {
                let [yes, no] = *sides;
                let sides =
                    [yes.then(&facts.and(&condition), next), no.then(&facts.and(&condition.not()), next)];
                Cases::Split(condition, Box::new(sides))
            }
        }
    }

    pub fn map<U>(&self, change: &dyn Fn(&T) -> U) -> Cases<U> {
        match self {
            Cases::Unexplored => Cases::Unexplored,
            Cases::Only(leaf) => Cases::Only(change(leaf)),
            Cases::Split(condition, sides) => {
                Cases::Split(condition.clone(), Box::new(sides.each_ref().map(|side| side.map(change))))
            }
        }
    }

    /// Goes on from each leaf that is still possible, once the conditions have undergone a substitution.
    pub fn instance<'w, U>(
        &self,
        facts: &Facts<'w>,
        substitute: &dyn Fn(&Polynomial) -> Polynomial,
        next: &dyn Fn(&Facts<'w>, &T) -> Cases<U>,
    ) -> Cases<U> {
        match self {
            Cases::Unexplored => Cases::Unexplored,
            Cases::Only(leaf) => next(facts, leaf),
            Cases::Split(condition, sides) => {
                let condition = condition.map(|polynomial| facts.tidy(&substitute(polynomial)));
                fork(facts, condition, &|facts, holds| {
                    sides[usize::from(!holds)].instance(facts, substitute, next)
                })
            }
        }
    }

    /// Each leaf, with the conditions that lead to it.
    pub fn leaves(&self) -> Vec<(Vec<Condition>, &T)> {
        let (mut leaves, mut waiting) = (Vec::new(), vec![(Vec::new(), self)]);
        while let Some((path, cases)) = waiting.pop() {
            match cases {
                Cases::Unexplored => {}
                Cases::Only(leaf) => leaves.push((path, leaf)),
                Cases::Split(condition, sides) => {
                    waiting.push(([&path[..], &[condition.not()]].concat(), &sides[1]));
                    waiting.push(([&path[..], std::slice::from_ref(condition)].concat(), &sides[0]));
                }
            }
        }
        leaves
    }

    /// The leaf for these inputs, unless a number on the way is too large to compute.
    pub fn at(&self, input: &[UBig]) -> Option<&T> {
        match self {
            Cases::Unexplored => None,
            Cases::Only(leaf) => Some(leaf),
            Cases::Split(condition, sides) => sides[usize::from(!condition.at(input)?)].at(input),
        }
    }

    pub fn find<'t, U>(&'t self, pick: &dyn Fn(&'t T) -> Option<U>) -> Option<U> {
        match self {
            Cases::Unexplored => None,
            Cases::Only(leaf) => pick(leaf),
            Cases::Split(_, sides) => sides.iter().find_map(|side| side.find(pick)),
        }
    }

    /// Drops each split of which one side is right on the other side too.
    pub fn merged(self, facts: &Facts, same: &dyn Fn(&Facts, &T, &T) -> bool) -> Cases<T> {
        let Cases::Split(condition, sides) = self else { return self };
        let [yes, no] = *sides;
        let (holding, failing) = (facts.and(&condition), facts.and(&condition.not()));
        let (yes, no) = (yes.merged(&holding, same), no.merged(&failing, same));
        if no.agrees(&yes, &failing, same) {
            yes
        } else if yes.agrees(&no, &holding, same) {
            no
        } else {
            Cases::Split(condition, Box::new([yes, no]))
        }
    }

    /// Whether `other`, which was made for other facts, gives the same as these cases do.
    fn agrees(&self, other: &Cases<T>, facts: &Facts, same: &dyn Fn(&Facts, &T, &T) -> bool) -> bool {
        let on_both_sides = |condition: &Condition, agrees: &dyn Fn(usize, &Facts) -> bool| {
            agrees(0, &facts.and(condition)) && agrees(1, &facts.and(&condition.not()))
        };
        match (self, other) {
            _ if facts.work().is_spent() => false,
            (Cases::Only(own), Cases::Only(other)) => same(facts, own, other),
            (Cases::Split(condition, sides), _) => {
                on_both_sides(condition, &|side, facts| sides[side].agrees(other, facts, same))
            }
            (_, Cases::Split(condition, sides)) => match facts.decide(condition) {
                Some(holds) => self.agrees(&sides[usize::from(!holds)], facts, same),
                None => on_both_sides(condition, &|side, facts| self.agrees(&sides[side], facts, same)),
            },
            _ => matches!((self, other), (Cases::Unexplored, Cases::Unexplored)),
        }
    }
}
