//! What each instruction of an expansion came from.

use std::sync::Arc;

use cranelift_entity::entity_impl;
use murec_runtime::UBig;
use murec_runtime::machine::limits::Limit;
use murec_runtime::machine::place::Span;
use murec_runtime::value::Value;

use super::routine::{Routine, Slot};
use super::{Expansion, coding};
use crate::{pure, s};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FrameId(u32);
entity_impl!(FrameId, "frame");

#[derive(Clone, Copy, Debug)]
pub struct Origin {
    /// The innermost source text of the user's program that this came from, never that of a macro set.
    pub span: Span,
    /// The innermost function or macro.
    pub frame: FrameId,
    /// Whether a step of the user's macro S program begins here. Jumps within that step may lead back here.
    pub is_step: bool,
    /// The step of the innermost function's routine.
    pub(super) step: u32,
}

/// One use of a function or macro.
#[derive(Clone, Debug)]
pub struct Frame {
    pub name: Arc<str>,
    pub kind: FrameKind,
    /// Where the user's program uses it; for the entry, its head.
    pub span: Span,
    pub parent: Option<FrameId>,
    /// The variables of a [`FrameKind::Function`].
    pub variables: Vec<Binding>,
    pub(super) routine: Option<Arc<Routine>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FrameKind {
    /// A function of the user's program.
    Function,
    /// A `MACRO` of the user's program.
    Macro,
    /// A part of the macro set, such as `GOTO`, `copy` or `multiply`.
    Library,
}

/// The pure variable that holds a variable of the source. It may be emptied after its last use.
#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Arc<str>,
    pub variable: pure::Variable,
    /// Whether it holds the code of a value, and not a plain number.
    pub is_coded: bool,
    /// Its place in the routine of its function, if it has one.
    pub(super) slot: Option<Slot>,
}

impl Expansion {
    /// The frames of an instruction, from the innermost to the entry.
    pub fn frames_of(&self, instruction: usize) -> impl Iterator<Item = &Frame> {
        let innermost = &self.frames[self.origins[instruction].frame];
        std::iter::successors(Some(innermost), |frame| Some(&self.frames[frame.parent?]))
    }

    /// Whether a variable of the innermost function may have been emptied before the step that begins at
    /// `instruction`, because its value is not needed again.
    pub fn is_spent(&self, instruction: usize, binding: &Binding) -> bool {
        let function = self.frames_of(instruction).find(|frame| frame.kind == FrameKind::Function);
        let Some(Frame { variables, routine: Some(routine), .. }) = function else { return false };
        let step = self.origins[instruction].step as usize;
        let mut slots =
            variables.iter().filter(|own| own.variable == binding.variable).flat_map(|own| own.slot);
        slots.any(|slot| !routine.keeps(slot) && !routine.needs(slot, step))
    }
}

impl Frame {
    /// The function of the user's program, for a [`FrameKind::Function`].
    pub fn function(&self) -> Option<s::FunctionId> {
        self.routine.as_ref().filter(|_| self.kind == FrameKind::Function).map(|routine| routine.function)
    }
}

impl Binding {
    /// A variable of the pure program, under its own name.
    pub fn pure(variable: pure::Variable) -> Binding {
        Binding { name: variable.to_string().into(), variable, is_coded: false, slot: None }
    }

    /// The value for which `number` stands in this variable.
    pub fn value(&self, number: &UBig) -> Result<Value, Limit> {
        coding::read(number, self.is_coded)
    }
}

#[cfg(test)]
mod tests {
    use crate::front::load::load;
    use crate::front::source::Input;
    use crate::pure::expand::{MacroSet, expand};

    /// The names of the entry's variables that are spent at its last step.
    fn spent_at_the_end(name: &str, text: &str) -> Vec<String> {
        let loaded = load(&Input::new(name, text)).unwrap();
        let expansion = expand(&loaded.program, loaded.entry(None).unwrap(), MacroSet::Lean).unwrap();
        let last = expansion.origins.iter().rposition(|origin| origin.is_step).unwrap();
        let bindings = expansion.frames.values().next().unwrap().variables.iter();
        bindings
            .filter(|binding| expansion.is_spent(last, binding))
            .map(|binding| binding.name.to_string())
            .collect()
    }

    #[test]
    fn only_a_definition_spends_the_variables_that_it_names() {
        assert_eq!(spent_at_the_end("f.rec", "f(x, y) = x * x + y"), ["X1", "Y"]);
        assert_eq!(spent_at_the_end("f.s", "Z <- X1 * X1\nY <- Z + X2"), [""; 0]);
    }
}
