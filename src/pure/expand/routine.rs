//! A function over numbers alone: values are coded, checks are spelt out, and operations are calls of macros.

use std::sync::Arc;

use murec_runtime::UBig;

use super::fault::Probe;
use crate::s::{self, FunctionId};

/// The function's variables keep their indices, and the routine's own come after them.
pub type Slot = usize;
/// An index into [`Routine::labels`].
pub type Label = usize;

#[derive(Debug)]
pub struct Routine {
    pub function: FunctionId,
    pub steps: Vec<Step>,
    /// The step that each label stands before; `steps.len()` is the halt.
    pub labels: Vec<usize>,
    pub slots: usize,
    pub parameters: Vec<Slot>,
    pub result: Slot,
    /// The slots that the user's source names, in rising order.
    pub named: Vec<Slot>,
    /// Whether those keep their values even when these are not needed again.
    pub keeps_named: bool,
}

#[derive(Debug)]
pub struct Step {
    pub action: Action,
    pub origin: s::Origin,
}

#[derive(Debug)]
pub enum Action {
    Increment(Slot),
    Decrement(Slot),
    Skip(Slot),
    Branch(Slot, Label),
    Goto(Label),
    /// The term is not the target itself.
    Assign(Slot, Term),
    /// Adds the term, which is not the target itself.
    Add(Slot, Term),
    Call(Slot, Callee, Vec<Term>),
    /// A call within the routine's own group.
    Recur(Slot, FunctionId, Vec<Term>),
    /// The computation is undefined, for a cause that the probe finds from these operands.
    Fail(Arc<Probe>, Vec<Slot>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Slot(Slot),
    Number(UBig),
}

#[derive(Clone, Copy, Debug)]
pub enum Callee {
    /// A function of the routine's own program.
    Function(FunctionId),
    /// A function of the macro set.
    Macro(&'static str),
}

impl Term {
    pub fn slot(&self) -> Option<Slot> {
        match self {
            Term::Slot(slot) => Some(*slot),
            Term::Number(_) => None,
        }
    }

    /// The number, if this is one no larger than `bound`.
    pub fn at_most(&self, bound: usize) -> Option<usize> {
        match self {
            Term::Number(number) => usize::try_from(number).ok().filter(|&number| number <= bound),
            Term::Slot(_) => None,
        }
    }
}

impl Action {
    /// The slot whose old value is thrown away.
    pub fn target(&self) -> Option<Slot> {
        match *self {
            Action::Assign(target, _) | Action::Call(target, ..) | Action::Recur(target, ..) => Some(target),
            _ => None,
        }
    }

    /// The terms whose values are handed over, by moving or by copying.
    pub fn terms(&self) -> &[Term] {
        match self {
            Action::Assign(_, term) | Action::Add(_, term) => std::slice::from_ref(term),
            Action::Call(_, _, terms) | Action::Recur(_, _, terms) => terms,
            _ => &[],
        }
    }

    /// Every slot whose value matters to this.
    pub fn reads(&self) -> impl Iterator<Item = Slot> {
        let in_place = match self {
            Action::Increment(slot)
            | Action::Decrement(slot)
            | Action::Branch(slot, _)
            | Action::Add(slot, _) => std::slice::from_ref(slot),
            Action::Fail(_, slots) => slots,
            _ => &[],
        };
        in_place.iter().copied().chain(self.terms().iter().filter_map(Term::slot))
    }
}

impl Routine {
    pub fn is_recursive(&self) -> bool {
        self.steps.iter().any(|step| matches!(step.action, Action::Recur(..)))
    }

    pub fn keeps(&self, slot: Slot) -> bool {
        self.keeps_named && self.named.binary_search(&slot).is_ok()
    }

    /// Whether the value that `slot` has before a step may yet be read.
    pub fn needs(&self, slot: Slot, step: usize) -> bool {
        let mut is_seen = vec![false; self.steps.len() + 1];
        let mut reached = vec![step];
        while let Some(index) = reached.pop() {
            match self.steps.get(index) {
                _ if std::mem::replace(&mut is_seen[index], true) => {}
                None if slot == self.result => return true,
                Some(step) if step.action.reads().any(|read| read == slot) => return true,
                Some(step) if step.action.target() != Some(slot) => {
                    reached.extend(self.successors(index).iter().flatten())
                }
                _ => {}
            }
        }
        false
    }

    /// The step that may come next by falling through, and the one that may by a jump.
    pub fn successors(&self, index: usize) -> [Option<usize>; 2] {
        match self.steps[index].action {
            Action::Branch(_, label) => [Some(index + 1), Some(self.labels[label])],
            Action::Goto(label) => [None, Some(self.labels[label])],
            Action::Fail(..) => [None, None],
            _ => [Some(index + 1), None],
        }
    }

    /// Whether the step sets the result, and nothing but `GOTO`s stands between it and the halt.
    pub fn is_tail(&self, index: usize) -> bool {
        let jump = |&index: &usize| match self.steps.get(index)?.action {
            Action::Goto(label) => Some(self.labels[label]),
            _ => None,
        };
        // Taking no more jumps than there are steps ends a cycle of them.
        let mut path = std::iter::successors(Some(index + 1), jump).take(self.steps.len() + 1);
        self.steps[index].action.target() == Some(self.result) && path.any(|next| next == self.steps.len())
    }
}
