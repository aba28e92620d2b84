//! From routines to templates: assignments become moves and copies, and calls become uses of other templates.

mod catalogue;
mod recursion;

use std::sync::Arc;

use cranelift_entity::EntityRef;
use murec_runtime::machine::limits::Limit;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

pub use catalogue::Catalogue;

use super::FrameKind;
use super::flow::{self, Convention, Facts};
use super::lower::{Source, recoding};
use super::routine::{Action, Routine, Slot, Term};
use super::template::{Item, ItemKind, Local, RESULT, Scope, Site, Template, TemplateId};
use crate::s::{self, FunctionId, Notation, PasteId};

/// The largest number that is added by as many increments.
const SMALL_CONSTANT: usize = 16;

/// A routine, and where it lies in the template.
struct Member<'a> {
    routine: &'a Routine,
    locals: Vec<Local>,
    /// The label of its first step. Each later step has the next, and so has its halt.
    start: usize,
    scope: usize,
}

struct Assembler<'a> {
    catalogue: &'a mut Catalogue,
    source: Source<'a>,
    convention: Convention,
    template: Template,
    paste_scopes: FxHashMap<(usize, PasteId), usize>,
    /// Locals that are 0 between steps, and how many of them the current step has taken.
    temporaries: Vec<Local>,
    taken: usize,
    scope: usize,
    site: Site,
    is_step: bool,
}

impl<'a> Assembler<'a> {
    fn new(catalogue: &'a mut Catalogue, source: Source<'a>, convention: Convention) -> Assembler<'a> {
        Assembler {
            catalogue,
            source,
            convention,
            template: Template { variables: RESULT + 1, ..Template::default() },
            paste_scopes: FxHashMap::default(),
            temporaries: Vec::new(),
            taken: 0,
            scope: 0,
            site: Site::default(),
            is_step: false,
        }
    }

    /// The template of the first routine, which may call the others. The whole program's is `outermost`.
    fn group(mut self, routines: &[&Arc<Routine>], outermost: bool) -> Result<TemplateId, Limit> {
        let members: Vec<_> = routines.iter().map(|routine| self.admit(routine)).collect();
        let entry = &members[0];
        let id = entry.routine.function;
        let function = &self.source.program.functions[id];
        let is_symbolic = function.notation == Notation::Symbolic;
        self.enter(entry);
        for parameter in function.parameters.iter().filter(|_| outermost) {
            let is_coded = self.source.coded.contains(&(id, parameter.variable));
            self.recode(entry.locals[parameter.variable.index()], is_symbolic, is_coded)?;
        }
        if entry.routine.is_recursive() {
            self.recursive_group(&members)?;
        } else {
            self.lone_routine(entry, outermost)?;
        }
        if outermost {
            self.recode(RESULT, self.source.coded.contains(&(id, function.result)), is_symbolic)?;
        }
        self.catalogue.templates.add(self.template)
    }

    /// All members have the same result, and the first one's parameters are the template's.
    fn admit<'r>(&mut self, routine: &'r Arc<Routine>) -> Member<'r> {
        let mut locals = vec![None; routine.slots];
        locals[routine.result] = Some(RESULT);
        for slot in routine.parameters.iter().copied().chain(0..routine.slots) {
            locals[slot].get_or_insert_with(|| self.fresh());
        }
        let locals: Vec<_> = locals.into_iter().flatten().collect();
        let (id, scope) = (routine.function, self.template.scopes.len());
        let function = &self.source.program.functions[id];
        let is_own = !self.source.is_library;
        let variables = routine.named.iter().map(|&slot| {
            let variable = s::Variable::new(slot);
            (
                function.variables[variable].as_str().into(),
                locals[slot],
                self.source.coded.contains(&(id, variable)),
            )
        });
        self.template.scopes.push(Scope {
            name: function.name.as_str().into(),
            kind: if is_own { FrameKind::Function } else { FrameKind::Library },
            span: (is_own && scope > 0).then_some(function.span),
            parent: 0,
            variables: variables.collect(),
            routine: is_own.then(|| routine.clone()),
        });
        let start = self.template.labels;
        self.template.labels += routine.steps.len() + 1;
        Member { routine, locals, start, scope }
    }

    fn lone_routine(&mut self, member: &Member, outermost: bool) -> Result<(), Limit> {
        let is_local = |local: &&Local| **local > member.routine.parameters.len();
        if self.convention == Convention::Book && !outermost {
            member.locals.iter().filter(is_local).try_for_each(|&local| self.clear(local))?;
        }
        let tidies = self.convention != Convention::Book && !outermost;
        self.steps(member, tidies, |_, _, _| unreachable!("the routine is not recursive"))
    }

    /// If it `tidies`, the routine ends by clearing what its caller does not keep.
    fn steps(
        &mut self,
        member: &Member,
        tidies: bool,
        mut recur: impl FnMut(&mut Self, usize, &Facts) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        let Member { routine, ref locals, start, .. } = *member;
        let facts = flow::analyse(routine, self.convention, tidies);
        let mut is_target = vec![false; facts.len()];
        is_target[0] = true;
        (0..routine.steps.len())
            .filter_map(|index| routine.successors(index)[1])
            .for_each(|to| is_target[to] = true);
        for (index, step) in routine.steps.iter().enumerate() {
            if is_target[index] {
                self.emit(ItemKind::Label(start + index));
            }
            self.scope = self.paste_scope(member.scope, step.origin.paste);
            (self.site, self.taken) = (Site { span: step.origin.span, step: index as u32 }, 0);
            self.is_step |= step.origin.is_step;
            let facts = &facts[index];
            match step.action {
                Action::Increment(slot) => self.emit(ItemKind::Increment(locals[slot])),
                Action::Decrement(slot) => self.emit(ItemKind::Decrement(locals[slot])),
                Action::Skip(slot) => self.emit(ItemKind::Skip(locals[slot])),
                Action::Branch(slot, label) => {
                    self.emit(ItemKind::Branch(locals[slot], start + routine.labels[label]))
                }
                Action::Goto(label) => self.emit(ItemKind::Goto(start + routine.labels[label])),
                Action::Assign(target, ref term) => {
                    self.make_room(member, target, facts)?;
                    self.add(locals[target], member, term, self.may_spend(term, facts))?;
                }
                Action::Add(target, ref term) => {
                    self.add(locals[target], member, term, self.may_spend(term, facts))?
                }
                Action::Call(target, callee, ref terms) => {
                    let template = self.catalogue.callee(self.source, callee)?;
                    match self.convention {
                        Convention::Book => self.book_call(member, target, template, terms)?,
                        _ => self.lean_call(member, target, template, terms, facts)?,
                    }
                }
                Action::Recur(..) => recur(self, index, facts)?,
                Action::Fail(ref probe, ref slots) => {
                    self.emit(ItemKind::Fail(
                        probe.clone(),
                        slots.iter().map(|&slot| locals[slot]).collect(),
                    ));
                }
            }
        }
        let halt = routine.steps.len();
        self.emit(ItemKind::Label(start + halt));
        self.enter(member);
        let shared = if self.convention == Convention::InPlace { routine.parameters.len() } else { RESULT };
        let left = facts[halt].filled.iter().map(|&slot| locals[slot]);
        left.filter(|&local| tidies && local > shared).try_for_each(|local| self.clear(local))
    }

    /// The callee works on the caller's own variables wherever their values are not needed again.
    fn lean_call(
        &mut self,
        member: &Member,
        target: Slot,
        callee: TemplateId,
        terms: &[Term],
        facts: &Facts,
    ) -> Result<(), Limit> {
        let is_argument = terms.contains(&Term::Slot(target));
        let mut shared = smallvec![if is_argument { self.temporary() } else { member.locals[target] }];
        for (position, term) in terms.iter().enumerate() {
            let local = match last_use(terms, position, facts) {
                Some(slot) => member.locals[slot],
                None => self.temporary_with(member, term, false)?,
            };
            shared.push(local);
        }
        let result = shared[0];
        if is_argument {
            self.emit(ItemKind::Use(callee, shared));
            return self.in_place("move", &[member.locals[target], result]);
        }
        self.make_room(member, target, facts)?;
        self.emit(ItemKind::Use(callee, shared));
        Ok(())
    }

    /// As in Davis's chapter 2, section 5.
    fn book_call(
        &mut self,
        member: &Member,
        target: Slot,
        callee: TemplateId,
        terms: &[Term],
    ) -> Result<(), Limit> {
        let result = self.fresh();
        self.clear(result)?;
        let mut shared = smallvec![result];
        for term in terms {
            let input = self.fresh();
            self.clear(input)?;
            self.add(input, member, term, false)?;
            shared.push(input);
        }
        self.emit(ItemKind::Use(callee, shared));
        self.clear(member.locals[target])?;
        self.in_place("copy", &[member.locals[target], result])
    }

    fn may_spend(&self, term: &Term, facts: &Facts) -> bool {
        self.convention != Convention::Book && term.slot().is_some_and(|slot| !facts.is_needed(slot))
    }

    fn make_room(&mut self, member: &Member, target: Slot, facts: &Facts) -> Result<(), Limit> {
        if self.convention == Convention::Book || facts.is_filled(target) {
            self.clear(member.locals[target])?;
        }
        Ok(())
    }

    fn add(&mut self, target: Local, member: &Member, term: &Term, may_spend: bool) -> Result<(), Limit> {
        match (term, term.at_most(SMALL_CONSTANT)) {
            (_, Some(number)) => (0..number).for_each(|_| self.emit(ItemKind::Increment(target))),
            (Term::Number(number), _) => {
                let constant = self.catalogue.constant(number)?;
                self.emit(ItemKind::Use(constant, smallvec![target]));
            }
            (&Term::Slot(slot), _) => {
                self.in_place(if may_spend { "move" } else { "copy" }, &[target, member.locals[slot]])?;
            }
        }
        Ok(())
    }

    fn recode(&mut self, local: Local, was_coded: bool, is_coded: bool) -> Result<(), Limit> {
        if was_coded == is_coded {
            return Ok(());
        }
        let recoded = self.temporary();
        self.in_place(recoding(is_coded), &[recoded, local])?;
        self.in_place("move", &[local, recoded])
    }

    fn clear(&mut self, local: Local) -> Result<(), Limit> {
        self.in_place("clear", &[local])
    }

    /// Uses a macro on these very locals.
    fn in_place(&mut self, name: &'static str, locals: &[Local]) -> Result<(), Limit> {
        let template = self.catalogue.named(self.source.macros, name)?;
        self.emit(ItemKind::Use(template, locals.into()));
        Ok(())
    }

    fn temporary_with(&mut self, member: &Member, term: &Term, may_spend: bool) -> Result<Local, Limit> {
        let temporary = self.temporary();
        self.add(temporary, member, term, may_spend)?;
        Ok(temporary)
    }

    fn temporary(&mut self) -> Local {
        if self.taken == self.temporaries.len() {
            let local = self.fresh();
            self.temporaries.push(local);
        }
        self.taken += 1;
        self.temporaries[self.taken - 1]
    }

    fn fresh(&mut self) -> Local {
        self.template.variables += 1;
        self.template.variables - 1
    }

    /// What follows belongs to the function as a whole.
    fn enter(&mut self, member: &Member) {
        self.scope = member.scope;
        let span = self.source.program.functions[member.routine.function].span;
        self.site = Site { span, step: member.routine.steps.len() as u32 };
    }

    fn paste_scope(&mut self, function_scope: usize, paste: Option<PasteId>) -> usize {
        let Some(id) = paste else { return function_scope };
        if let Some(&scope) = self.paste_scopes.get(&(function_scope, id)) {
            return scope;
        }
        let paste = &self.source.program.pastes[id];
        let is_own = !self.source.is_library;
        let scope = Scope {
            name: paste.name.as_str().into(),
            kind: if is_own { FrameKind::Macro } else { FrameKind::Library },
            span: is_own.then_some(paste.span),
            parent: self.paste_scope(function_scope, paste.within),
            variables: Vec::new(),
            routine: None,
        };
        self.paste_scopes.insert((function_scope, id), self.template.scopes.len());
        self.template.scopes.push(scope);
        self.template.scopes.len() - 1
    }

    fn emit(&mut self, kind: ItemKind) {
        let is_own = !self.source.is_library;
        let is_step = !matches!(kind, ItemKind::Label(_)) && std::mem::take(&mut self.is_step) && is_own;
        self.template.items.push(Item {
            kind,
            scope: self.scope,
            site: is_own.then_some(self.site),
            is_step,
        });
    }
}

/// The slot at `position`, if its value is needed neither by a later term nor after the step.
fn last_use(terms: &[Term], position: usize, facts: &Facts) -> Option<Slot> {
    let term = &terms[position];
    term.slot().filter(|&slot| !facts.is_needed(slot) && !terms[position + 1..].contains(term))
}

/// The routine of `entry`, then the others.
fn entry_first(routines: &[Arc<Routine>], entry: FunctionId) -> Vec<&Arc<Routine>> {
    let mut ordered: Vec<_> = routines.iter().collect();
    ordered.sort_by_key(|routine| routine.function != entry);
    ordered
}
