//! Forms over the variables of a program that is being debugged.

use std::sync::Arc;

use indexmap::IndexSet;
use murec_runtime::machine::limits::Limits;
use murec_runtime::machine::stop::Outcome;
use murec_runtime::value::Value;

use super::Debugger;
use crate::front::load;
use crate::front::source::{Diagnostic, Diagnostics, Input};
use crate::ir::interp;
use crate::pure::expand::Binding;
use crate::s::spelling::{continues_word, variable_key};
use crate::tools::backend::Unit;
use crate::{ir, pure};

/// A form, compiled as a function of the variables that it mentions.
pub struct Probe {
    names: IndexSet<Arc<str>>,
    unit: Unit,
    program: ir::IrProgram,
}

impl Probe {
    /// The form is symbolic if one of its variables can hold any value, and numeric otherwise.
    pub fn new(debugger: &Debugger, form: &str) -> Result<Probe, Diagnostics> {
        let known = || debugger.bindings().iter().chain(all_bindings(debugger));
        let (mut names, mut body, mut is_symbolic) = (IndexSet::new(), String::new(), false);
        let mut rest = form;
        while let Some(first) = rest.chars().next() {
            let length = rest.len() - rest.trim_start_matches(is_in_word).len();
            let (word, after) = rest.split_at(length.max(first.len_utf8()));
            let exact = known().find(|binding| *binding.name == *word);
            match exact.or_else(|| known().find(|binding| variable_key(word) == variable_key(&binding.name)))
            {
                Some(binding) if !after.starts_with(['(', '[']) => {
                    is_symbolic |= binding.is_coded;
                    names.insert(Arc::clone(&binding.name));
                    body += &parameter(&binding.name);
                }
                _ => body += word,
            }
            rest = after;
        }
        if names.is_empty() {
            let error = Diagnostic::general(format!("`{form}` mentions no variable of the program"));
            return Err(error.suggest(form, known().map(|binding| &*binding.name)).into());
        }
        let parameters = names.iter().map(|name| parameter(name)).collect::<Vec<_>>().join(", ");
        let head =
            if is_symbolic { format!("form[{parameters}] <-") } else { format!("form({parameters}) =") };
        let input = Input { name: "<form>".to_owned(), ..Input::new("form.rec", format!("{head} {body}")) };
        let unit = Unit::new(load::load(&input)?, None)?;
        Ok(Probe { names, program: unit.ir(), unit })
    }

    /// The values of its variables, unless the present function has no value for one.
    pub fn arguments(&self, debugger: &Debugger) -> Option<Vec<Value>> {
        let binding = |name: &Arc<str>| debugger.bindings().iter().find(|binding| binding.name == *name);
        self.names.iter().map(|name| debugger.value(binding(name)?)?.ok()).collect()
    }

    pub fn evaluate(&self, arguments: &[Value], limits: &Limits) -> Outcome {
        interp::run(
            &self.program,
            self.unit.sources(),
            arguments,
            &Limits { max_steps: None, ..limits.clone() },
        )
    }

    /// The pure variables on which its value may depend.
    pub(super) fn variables(&self, debugger: &Debugger) -> impl Iterator<Item = pure::Variable> {
        all_bindings(debugger)
            .filter(|binding| self.names.contains(&binding.name))
            .map(|binding| binding.variable)
    }
}

fn all_bindings(debugger: &Debugger) -> impl Iterator<Item = &Binding> {
    debugger.expansion.frames.values().flat_map(|frame| &frame.variables)
}

fn is_in_word(character: char) -> bool {
    continues_word(character) || character == '\''
}

/// A variable of a `.rec` definition that stands for `name`. Its last sign keeps it from being a keyword.
fn parameter(name: &str) -> String {
    // A definition may have a parameter `y` beside its result `Y`.
    let end = if name.starts_with(char::is_lowercase) { "__" } else { "_" };
    name.to_lowercase().replace(|next: char| !next.is_alphanumeric(), "_") + end
}
