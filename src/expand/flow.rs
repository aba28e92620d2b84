//! Which slots are still needed, and which may hold something other than 0.
//!
//! A value that is not needed again can be moved in place of being copied, and a slot that is surely 0 need not
//! be cleared or saved. Slots are followed one at a time, and only the answers that are asked for later are kept.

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

/// The facts of each step, and last those of the halt, which are complete only if the routine `tidies` there.
pub fn analyse(routine: &Routine, convention: Convention, tidies: bool) -> Vec<Facts> {
    let halt = routine.steps.len();
    let mut predecessors = vec![SmallVec::new(); halt + 1];
    let mut readers = vec![Vec::new(); routine.slots];
    let mut fillers = vec![Vec::new(); routine.slots];
    // A long program that is nearly pure has many slots, and asks about few.
    let mut is_asked_about = vec![tidies; routine.slots];
    for (index, step) in routine.steps.iter().enumerate() {
        let handed = step.action.terms().iter().filter_map(Term::slot);
        handed.chain(step.action.target()).for_each(|slot| is_asked_about[slot] = true);
        routine.successors(index).into_iter().flatten().for_each(|next| predecessors[next].push(index));
        step.action.reads().for_each(|slot| readers[slot].push(index));
        match step.action {
            Action::Assign(_, Term::Number(ref number)) if number.is_zero() => {}
            Action::Increment(slot) | Action::Add(slot, _) => fillers[slot].push(index + 1),
            ref action => action.target().into_iter().for_each(|slot| fillers[slot].push(index + 1)),
        }
    }
    readers[routine.result].push(halt);
    routine.parameters.iter().for_each(|&slot| fillers[slot].push(0));
    if convention == Convention::InPlace {
        fillers[routine.result].push(0);
        routine.parameters.iter().for_each(|&slot| readers[slot].push(halt));
    }
    let mut flow = Flow {
        routine,
        convention,
        predecessors: &predecessors,
        last_needed: vec![None; halt + 1],
        last_filled: vec![None; halt + 1],
        facts: vec![Facts::default(); halt + 1],
    };
    for (slot, (readers, fillers)) in readers.into_iter().zip(fillers).enumerate() {
        if !is_asked_about[slot] {
            continue;
        }
        if routine.kept.binary_search(&slot).is_ok() {
            readers
                .into_iter()
                .filter(|&index| index < halt)
                .for_each(|index| _ = flow.note_need(index, slot));
        } else {
            flow.follow_need(slot, readers);
        }
        flow.follow_content(slot, fillers);
    }
    flow.facts
}

struct Flow<'a> {
    routine: &'a Routine,
    convention: Convention,
    predecessors: &'a [SmallVec<[usize; 2]>],
    /// For each step, the last slot that was found to be needed after it, and to be filled before it.
    last_needed: Vec<Option<Slot>>,
    last_filled: Vec<Option<Slot>>,
    facts: Vec<Facts>,
}

impl Flow<'_> {
    /// Walks back from the steps that read `slot` to those that set it.
    fn follow_need(&mut self, slot: Slot, mut needing: Vec<usize>) {
        while let Some(next) = needing.pop() {
            needing.extend(self.predecessors[next].iter().filter(|&&index| self.note_need(index, slot)));
        }
    }

    /// Notes that `slot` is needed after a step. Tells whether it is news that its value before the step is.
    fn note_need(&mut self, index: usize, slot: Slot) -> bool {
        let action = &self.routine.steps[index].action;
        let is_news = action.target() != Some(slot) && self.last_needed[index].replace(slot) != Some(slot);
        if is_news && asks_about(action, slot) {
            self.facts[index].needed.push(slot);
        }
        is_news
    }

    /// Walks on from the steps before which `slot` is filled to those that empty it.
    fn follow_content(&mut self, slot: Slot, mut reached: Vec<usize>) {
        while let Some(index) = reached.pop() {
            if self.last_filled[index].replace(slot) == Some(slot) {
                continue;
            }
            let action = self.routine.steps.get(index).map(|step| &step.action);
            if action.is_none_or(|action| asks_about(action, slot)) {
                self.facts[index].filled.push(slot);
            }
            let Some(action) = action else { continue };
            let is_spent = match action {
                Action::Recur(..) => true,
                _ => self.convention != Convention::Book && action.terms().contains(&Term::Slot(slot)),
            };
            let is_emptied = action.target() == Some(slot)
                || (is_spent && self.last_needed[index] != Some(slot))
                || matches!(action, Action::Branch(tested, _) if *tested == slot);
            let [next, jump] = self.routine.successors(index);
            reached.extend(next.filter(|_| !is_emptied).into_iter().chain(jump));
        }
    }
}

fn asks_about(action: &Action, slot: Slot) -> bool {
    matches!(action, Action::Recur(..))
        || action.target() == Some(slot)
        || action.terms().contains(&Term::Slot(slot))
}
