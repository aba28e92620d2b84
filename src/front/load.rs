//! From source texts to one program in macro S.

mod check;
mod compile;
mod files;
mod prompt;
mod verdict;

use std::sync::Arc;

use murec_runtime::machine::place::{Sources, Span};

pub use crate::front::notations::Syntax;
use crate::front::rec::{self, Definitions, Recursion, Scope};
use crate::front::source::{Diagnostic, Diagnostics, Input, Language, with_stack};
use crate::s::{self, FunctionId, Notation};
pub use check::{analyse, check, load_to_run};
pub use compile::Analysis;
use compile::compile;
pub use files::File;
pub use prompt::{Item, Typed, typed};
pub use verdict::{Checked, Classed};

/// A file, with everything that it uses.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub program: s::MacroProgram,
    pub sources: Arc<Sources>,
    pub language: Language,
    /// The file's own `assert`s, in order.
    pub assertions: Vec<Assertion>,
    definitions: Arc<Definitions>,
    scope: Arc<Scope>,
    default_entry: Option<FunctionId>,
    file_name: String,
}

/// An `assert`, as functions of no arguments.
#[derive(Clone, Debug)]
pub struct Assertion {
    /// The form after `assert`.
    pub span: Span,
    pub form: FunctionId,
    /// The two sides, if the form is a comparison.
    pub sides: Option<[FunctionId; 2]>,
}

/// Compiles a file and those that it uses.
pub fn load(input: &Input) -> Result<Loaded, Diagnostics> {
    together(std::slice::from_ref(input))
}

/// Like [`load`], but a primitive recursion stays a recursion, so that a trace shows its calls.
pub fn literal(input: &Input) -> Result<Loaded, Diagnostics> {
    compile(std::slice::from_ref(input), None).lower(Recursion::TopDown)
}

/// Compiles a form as the default entry, a function of no arguments. It may call whatever the `inputs` define or
/// use; a later input's names hide an earlier one's. Each input may likewise call the functions of those before it.
pub fn form(text: &str, notation: Notation, inputs: &[Input]) -> Result<Loaded, Diagnostics> {
    compile(inputs, Some((text, notation))).lower(Recursion::AsLoop)
}

/// Like [`form`] with no form: the functions of all the `inputs`, to be found with [`Loaded::entry`].
pub fn together(inputs: &[Input]) -> Result<Loaded, Diagnostics> {
    compile(inputs, None).lower(Recursion::AsLoop)
}

impl Loaded {
    /// The function of this name, or the default entry.
    pub fn entry(&self, name: Option<&str>) -> Result<FunctionId, Diagnostics> {
        let file = &self.file_name;
        let id = match name {
            None => self
                .default_entry
                .ok_or_else(|| Diagnostic::general(format!("{file} defines no function")))?,
            Some(name) => {
                let found =
                    self.scope.find(name).map_err(|clash| Diagnostic::general(clash.message(name)))?;
                let main = self.default_entry.filter(|&main| self.program.functions[main].name == name);
                found.or(main).ok_or_else(|| self.no_function(name))?
            }
        };
        let definition = &self.definitions.functions[id];
        if definition.takes_functions() {
            let message =
                format!("`{}` takes a function as an argument, so it cannot be the entry", definition.name);
            let error = Diagnostic::error(definition.span, message)
                .help("define `main` to call it, or choose another with --entry");
            return Err(Diagnostics::new(self.sources.clone(), vec![error]));
        }
        Ok(id)
    }

    fn no_function(&self, name: &str) -> Diagnostic {
        const LISTED: usize = 12;
        let mut error = Diagnostic::general(format!("{} has no function `{name}`", self.file_name));
        let mut names: Vec<&str> = self.names().take(LISTED + 1).collect();
        if names.len() > LISTED {
            names[LISTED] = "...";
        }
        if !names.is_empty() {
            error = error.help(format!("its functions are {}", names.join(", ")));
        }
        error.suggest(name, self.names())
    }

    /// The names that [`Loaded::entry`] finds, the file's own first.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.scope.names().collect::<indexmap::IndexSet<_>>().into_iter()
    }

    /// What the source calls the input at `position` of a `.rec` function, unless that would name two variables.
    pub fn parameter_name(&self, function: FunctionId, position: usize) -> Option<&str> {
        let name = self.definitions.parameter_name(function, position)?;
        let function_in_s = &self.program.functions[function];
        let others = (0..function_in_s.parameters.len()).filter(|&other| other != position);
        let others = others.filter_map(|other| self.definitions.parameter_name(function, other));
        others
            .chain(function_in_s.variables.values().map(String::as_str))
            .all(|other| other != name)
            .then_some(name)
    }

    /// Levin's `*` translation of a function and of those that it calls, one definition a line.
    pub fn sexp(&self, name: Option<&str>) -> Result<String, Diagnostics> {
        let entry = self.entry(name)?;
        let text = with_stack(|| rec::sexp(&self.definitions, entry));
        text.map_err(|error| Diagnostics::new(self.sources.clone(), vec![*error]))
    }
}
