//! Pure instructions over a function's own variables and labels, with the macros that it uses not yet pasted in.
//!
//! Each function has one template, however often it is used, so the length of an expansion is known long before
//! it could be built.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};
use murec_runtime::machine::limits::Limit;
use murec_runtime::machine::place::Span;
use smallvec::SmallVec;

use super::FrameKind;
use super::fault::Probe;
use super::routine::Routine;
use crate::pure::MAX_INSTRUCTIONS;

/// The most items and variables that are pasted, since a function may have many and yet few instructions.
const MAX_PARTS: u64 = 8 * MAX_INSTRUCTIONS as u64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TemplateId(u32);
entity_impl!(TemplateId, "template");

/// A variable of a template. The result comes first, then the parameters, then the locals.
pub type Local = usize;
pub const RESULT: Local = 0;

#[derive(Default)]
pub struct Template {
    pub items: Vec<Item>,
    pub variables: usize,
    pub labels: usize,
    /// The first is the template itself. Each other one comes after its parent.
    pub scopes: Vec<Scope>,
    /// How many pure instructions this becomes.
    pub length: u64,
    /// How many items and variables are pasted for it.
    pub parts: u64,
}

pub struct Item {
    pub kind: ItemKind,
    pub scope: usize,
    /// Absent in a macro set, whose items belong to the place that uses them.
    pub site: Option<Site>,
    pub is_step: bool,
}

/// A place in the user's program, and the step of its function's routine.
#[derive(Clone, Copy, Default)]
pub struct Site {
    pub span: Span,
    pub step: u32,
}

pub enum ItemKind {
    Label(usize),
    Increment(Local),
    Decrement(Local),
    Skip(Local),
    Branch(Local, usize),
    Goto(usize),
    /// A loop that never ends.
    Fail(Arc<Probe>, Vec<Local>),
    /// Another template, with these variables as its result and parameters.
    Use(TemplateId, SmallVec<[Local; 3]>),
}

/// What becomes a frame at each use of the template.
pub struct Scope {
    pub name: Arc<str>,
    pub kind: FrameKind,
    /// Absent where it is the place that uses the template.
    pub span: Option<Span>,
    pub parent: usize,
    /// Names, variables, and whether they are coded.
    pub variables: Vec<(Arc<str>, Local, bool)>,
    pub routine: Option<Arc<Routine>>,
}

#[derive(Default)]
pub struct Templates {
    all: PrimaryMap<TemplateId, Template>,
    items: u64,
}

impl Templates {
    pub fn add(&mut self, mut template: Template) -> Result<TemplateId, Limit> {
        template.parts = (template.items.len() + template.variables) as u64;
        for item in &template.items {
            let (length, parts) = match item.kind {
                ItemKind::Label(_) => (0, 0),
                ItemKind::Goto(_) | ItemKind::Fail(..) => (2, 0),
                ItemKind::Use(used, _) => (self[used].length, self[used].parts),
                _ => (1, 0),
            };
            template.length = template.length.saturating_add(length);
            template.parts = template.parts.saturating_add(parts);
        }
        // Every template is pasted at least once.
        self.items +=
            template.items.iter().filter(|item| !matches!(item.kind, ItemKind::Label(_))).count() as u64;
        if self.items > MAX_INSTRUCTIONS as u64 {
            return Err(too_long());
        }
        Ok(self.all.push(template))
    }

    /// Fails unless the template is short enough to be pasted out.
    pub fn check_size(&self, id: TemplateId) -> Result<(), Limit> {
        let Template { length, parts, .. } = self[id];
        if length > MAX_INSTRUCTIONS as u64 {
            let bound = if length == u64::MAX { "more than " } else { "" };
            return Err(Limit::Size(format!(
                "the expansion would have {bound}{length} instructions; the limit is {MAX_INSTRUCTIONS}"
            )));
        }
        if parts > MAX_PARTS {
            return Err(Limit::Size(format!(
                "the expansion would paste more than {MAX_PARTS} calls, labels and variables"
            )));
        }
        Ok(())
    }
}

impl std::ops::Index<TemplateId> for Templates {
    type Output = Template;

    fn index(&self, id: TemplateId) -> &Template {
        &self.all[id]
    }
}

pub fn too_long() -> Limit {
    Limit::Size(format!("the expansion would have more instructions than the limit of {MAX_INSTRUCTIONS}"))
}
