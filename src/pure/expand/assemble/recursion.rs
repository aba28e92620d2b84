//! Recursion, with a stack that is coded in one number.
//!
//! The functions of a group are pasted once, side by side. A call pushes the values that are needed after it and
//! then its own number, counted from 1, and jumps to the callee with every other variable 0. A function that halts
//! pops a number and jumps back to that call. The empty stack gives 0, which leaves the group. A tail call pushes
//! nothing.

use murec_runtime::UBig;
use murec_runtime::machine::limits::Limit;
use rustc_hash::FxHashMap;

use super::{Assembler, Member, last_use};
use crate::pure::expand::flow::Facts;
use crate::pure::expand::routine::{Action, Term};
use crate::pure::expand::template::{ItemKind, Local, RESULT};
use crate::s::FunctionId;

struct Recursion<'a> {
    members: FxHashMap<FunctionId, &'a Member<'a>>,
    stack: Local,
    /// The label after each call that is no tail call.
    returns: Vec<usize>,
}

impl Assembler<'_> {
    pub(super) fn recursive_group(&mut self, members: &[Member]) -> Result<(), Limit> {
        let mut recursion = Recursion {
            members: members.iter().map(|member| (member.routine.function, member)).collect(),
            stack: self.fresh(),
            returns: Vec::new(),
        };
        let dispatch = self.label();
        for (position, member) in members.iter().enumerate() {
            self.steps(member, true, |this, index, facts| this.recur(&mut recursion, member, index, facts))?;
            if position + 1 < members.len() {
                self.emit(ItemKind::Goto(dispatch));
            }
        }
        self.enter(&members[0]);
        self.emit(ItemKind::Label(dispatch));
        self.dispatch(&recursion)
    }

    fn dispatch(&mut self, recursion: &Recursion) -> Result<(), Limit> {
        if recursion.returns.is_empty() {
            return Ok(());
        }
        let (call, exit) = (self.temporary(), self.label());
        self.in_place("pop", &[recursion.stack, call])?;
        let mut destination = exit;
        for &later in &recursion.returns {
            let next = self.label();
            self.emit(ItemKind::Branch(call, next));
            self.emit(ItemKind::Goto(destination));
            self.emit(ItemKind::Label(next));
            self.emit(ItemKind::Decrement(call));
            destination = later;
        }
        self.emit(ItemKind::Goto(destination));
        self.emit(ItemKind::Label(exit));
        Ok(())
    }

    fn recur(
        &mut self,
        recursion: &mut Recursion,
        caller: &Member,
        index: usize,
        facts: &Facts,
    ) -> Result<(), Limit> {
        let Action::Recur(target, id, ref terms) = caller.routine.steps[index].action else {
            unreachable!("the step is a recursive call")
        };
        let (callee, stack) = (recursion.members[&id], recursion.stack);

        // Arguments wait in temporaries, since the callee's parameters may still hold values of the caller.
        let (mut waiting, mut spent) = (Vec::new(), Vec::new());
        for (position, term) in terms.iter().enumerate() {
            let parameter = callee.locals[callee.routine.parameters[position]];
            let last_use = last_use(terms, position, facts);
            spent.extend(last_use);
            if last_use.is_none_or(|slot| caller.locals[slot] != parameter) {
                waiting.push([parameter, self.temporary_with(caller, term, last_use.is_some())?]);
            }
        }
        let mut saved = Vec::new();
        for &slot in facts.filled.iter().filter(|slot| !spent.contains(slot)) {
            if facts.is_needed(slot) {
                saved.push(caller.locals[slot]);
                self.in_place("push", &[stack, caller.locals[slot]])?;
            } else {
                self.clear(caller.locals[slot])?;
            }
        }
        let back = (!caller.routine.is_tail(index)).then(|| self.label());
        if let Some(back) = back {
            recursion.returns.push(back);
            let call =
                self.temporary_with(caller, &Term::Number(UBig::from(recursion.returns.len())), false)?;
            self.in_place("push", &[stack, call])?;
        }
        waiting.iter().try_for_each(|passing| self.in_place("move", passing))?;
        self.emit(ItemKind::Goto(callee.start));

        let Some(back) = back else { return Ok(()) };
        self.emit(ItemKind::Label(back));
        if caller.locals[target] != RESULT {
            self.in_place("move", &[caller.locals[target], RESULT])?;
        }
        saved.into_iter().rev().try_for_each(|local| self.in_place("pop", &[stack, local]))
    }

    fn label(&mut self) -> usize {
        self.template.labels += 1;
        self.template.labels - 1
    }
}
