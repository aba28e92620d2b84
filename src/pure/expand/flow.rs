//! Which slots are still needed, and which may hold something other than 0.
//!
//! A value that is not needed again can be moved in place of being copied, and a slot that is surely 0 need not
//! be cleared or saved. Slots are followed 64 at a time, and only the answers that are asked for later are kept.

use std::ops::Range;

use smallvec::SmallVec;

use super::routine::{Action, Routine, Slot, Term};

/// How a routine shares slots with its caller.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Convention {
    /// It moves what it does not need again, its inputs too, and leaves all but its result 0.
    Lean,
    /// As `Lean`, but it changes the caller's `Y` and `X`, which may hold anything before and after.
    InPlace,
    /// It copies every value, and clears its locals before it starts.
    Book,
}

/// What is known at one step, of the slots that it names; at a recursive call and at the halt, of all slots.
#[derive(Clone, Default)]
pub struct Facts {
    /// Slots that may not be 0 before the step, in rising order.
    pub filled: SmallVec<[Slot; 2]>,
    /// Slots whose values before the step are needed after it, in rising order.
    pub needed: SmallVec<[Slot; 2]>,
}

impl Facts {
    pub fn is_filled(&self, slot: Slot) -> bool {
        self.filled.binary_search(&slot).is_ok()
    }

    pub fn is_needed(&self, slot: Slot) -> bool {
        self.needed.binary_search(&slot).is_ok()
    }
}

/// A set of slots from one batch, a bit for each.
type Slots = u64;
const BATCH: usize = Slots::BITS as usize;

/// What one step does to a batch of slots.
#[derive(Clone, Copy, Default)]
struct Effect {
    reads: Slots,
    sets: Slots,
    fills: Slots,
    /// Left 0 unless they are needed after it.
    spends: Slots,
    /// Found to be 0 if it does not jump.
    tests: Slots,
    asks_about: Slots,
}

/// The facts of each step, and last those of the halt, which are there only if the routine `tidies`.
pub fn analyse(routine: &Routine, convention: Convention, tidies: bool) -> Vec<Facts> {
    let halt = routine.steps.len();
    let mut predecessors = vec![SmallVec::<[usize; 2]>::new(); halt + 1];
    // A long program that is nearly pure has many slots, and asks about few.
    let mut is_asked_about = vec![tidies; routine.slots];
    for (index, step) in routine.steps.iter().enumerate() {
        routine.successors(index).into_iter().flatten().for_each(|next| predecessors[next].push(index));
        let handed = step.action.terms().iter().filter_map(Term::slot);
        handed.chain(step.action.target()).for_each(|slot| is_asked_about[slot] = true);
    }
    let mut facts = vec![Facts::default(); halt + 1];
    for (number, asked) in is_asked_about.chunks(BATCH).enumerate().filter(|(_, asked)| asked.contains(&true))
    {
        let batch = Batch { routine, convention, slots: number * BATCH..number * BATCH + asked.len() };
        let mut effects: Vec<_> = routine.steps.iter().map(|step| batch.effect(&step.action)).collect();
        effects.push(Effect { asks_about: if tidies { Slots::MAX } else { 0 }, ..batch.effect_of_halt() });
        let needed = batch.needed(&effects, &predecessors);
        let filled = batch.filled(&effects, &needed);
        for (index, effect) in effects.iter().enumerate() {
            facts[index].needed.extend(batch.members(needed[index] & effect.asks_about));
            facts[index].filled.extend(batch.members(filled[index] & effect.asks_about));
        }
    }
    facts
}

struct Batch<'a> {
    routine: &'a Routine,
    convention: Convention,
    slots: Range<Slot>,
}

impl Batch<'_> {
    /// For each step, the slots whose values before it are needed after it.
    fn needed(&self, effects: &[Effect], predecessors: &[SmallVec<[usize; 2]>]) -> Vec<Slots> {
        let kept = self.set(self.slots.clone().filter(|&slot| self.routine.keeps(slot)));
        let mut needed: Vec<_> = effects.iter().map(|effect| kept & !effect.sets).collect();
        let mut changed: Vec<_> = (0..effects.len()).collect();
        while let Some(next) = changed.pop() {
            let before_next = needed[next] | effects[next].reads;
            for &index in &predecessors[next] {
                if grows(&mut needed[index], before_next & !effects[index].sets) {
                    changed.push(index);
                }
            }
        }
        needed
    }

    /// For each step, the slots that may not be 0 before it.
    fn filled(&self, effects: &[Effect], needed: &[Slots]) -> Vec<Slots> {
        let halt = self.routine.steps.len();
        let mut filled = vec![0; halt + 1];
        let result = (self.convention == Convention::InPlace).then_some(self.routine.result);
        filled[0] = self.set(self.routine.parameters.iter().copied().chain(result));
        let mut changed: Vec<_> = (0..halt).rev().collect();
        while let Some(index) = changed.pop() {
            let Effect { sets, fills, spends, tests, .. } = effects[index];
            let after = filled[index] & !sets & (needed[index] | !spends) | fills;
            for (next, slots) in self.routine.successors(index).into_iter().zip([after & !tests, after]) {
                changed.extend(next.filter(|&next| grows(&mut filled[next], slots) && next < halt));
            }
        }
        filled
    }

    fn effect(&self, action: &Action) -> Effect {
        let sets = self.set(action.target());
        let handed = self.set(action.terms().iter().filter_map(Term::slot));
        let spends = if self.convention == Convention::Book { 0 } else { handed };
        let reads = self.set(action.reads());
        let usual = Effect { reads, sets, fills: sets, spends, tests: 0, asks_about: sets | handed };
        match *action {
            Action::Assign(_, Term::Number(ref number)) if number.is_zero() => Effect { fills: 0, ..usual },
            Action::Increment(slot) | Action::Add(slot, _) => Effect { fills: self.set([slot]), ..usual },
            Action::Branch(slot, _) => Effect { tests: self.set([slot]), ..usual },
            Action::Recur(..) => Effect { spends: Slots::MAX, asks_about: Slots::MAX, ..usual },
            _ => usual,
        }
    }

    fn effect_of_halt(&self) -> Effect {
        let shared = self.routine.parameters.iter().filter(|_| self.convention == Convention::InPlace);
        Effect { reads: self.set(shared.copied().chain([self.routine.result])), ..Effect::default() }
    }

    fn set(&self, slots: impl IntoIterator<Item = Slot>) -> Slots {
        let own = slots.into_iter().filter(|slot| self.slots.contains(slot));
        own.fold(0, |set, slot| set | 1 << (slot - self.slots.start))
    }

    fn members(&self, mut set: Slots) -> impl Iterator<Item = Slot> {
        std::iter::from_fn(move || {
            let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
            set &= set - 1;
            Some(self.slots.start + lowest)
        })
    }
}

/// Adds `more` to `set`, and tells whether that changed it.
fn grows(set: &mut Slots, more: Slots) -> bool {
    let before = *set;
    *set |= more;
    *set != before
}
