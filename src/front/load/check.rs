//! All that can be said of a file without running it.

use murec_runtime::machine::place::{Place, Span};

use super::compile::{Compiled, compile};
use super::files::{File, Syntax};
use crate::front::rec::{self, Breach, Class, Recursion};
use crate::front::s_file::{block_warnings, function_warnings};
use crate::front::source::{Diagnostics, Input, with_stack};
use crate::s::FunctionId;

/// How many characters of a call are quoted.
const QUOTED: usize = 60;

pub struct Checked {
    /// The file's own functions, in order.
    pub functions: Vec<Classed>,
    pub warnings: Diagnostics,
}

pub struct Classed {
    pub name: String,
    pub line: usize,
    /// Why, as a phrase.
    pub reason: String,
    /// Where the primitive recursion scheme is broken, if it is.
    pub breach: Option<Place>,
}

pub fn check(input: &Input) -> Result<Checked, Diagnostics> {
    let compiled = compile(std::slice::from_ref(input), None, Recursion::AsLoop)?;
    with_stack(move || {
        let loaded = &compiled.loaded;
        let mut own: Vec<FunctionId> = loaded.scope.own.values().copied().collect();
        let mut warnings = Vec::new();
        if let Some(File { syntax: Syntax::S(file), .. }) = &compiled.file {
            if file.main.head.is_none() && (own.is_empty() || !file.main.lines.is_empty()) {
                own.splice(0..0, loaded.default_entry);
            }
            let programs = std::iter::once(&file.main).chain(&file.functions);
            programs.for_each(|block| block_warnings(block, false, &mut warnings));
            file.macros.iter().for_each(|block| block_warnings(block, true, &mut warnings));
            own.iter().for_each(|&id| {
                function_warnings(&loaded.program.functions[id], &loaded.program, &mut warnings)
            });
        }
        own.iter().for_each(|&id| rec::warnings(&loaded.definitions, id, &mut warnings));
        let functions = own.into_iter().map(|id| compiled.classed(id)).collect();
        Ok(Checked { functions, warnings: Diagnostics::new(loaded.sources.clone(), warnings) })
    })
}

impl Compiled {
    fn classed(&self, id: FunctionId) -> Classed {
        let (sources, definition) = (&self.loaded.sources, &self.loaded.definitions.functions[id]);
        let manner = if definition.is_counting_loop() { ", run as a counting loop" } else { "" };
        let (reason, breach) = match self.classes[id] {
            Class::Composition => ("no recursion of its own".to_owned(), None),
            Class::Recursion(position) => (format!("recursion on argument {}{manner}", position + 1), None),
            Class::General(breach, span) => (self.explain(breach, span), Some(sources.place(span))),
        };
        let (name, line) = (definition.name.clone(), sources.line(definition.span));
        Classed { name, line, reason, breach }
    }

    fn explain(&self, breach: Breach, span: Span) -> String {
        let mut quoted = String::new();
        for word in self.loaded.sources.text(span).split_whitespace() {
            if quoted.len() + word.len() > QUOTED && !quoted.is_empty() {
                quoted.push_str("... ");
                break;
            }
            quoted.extend(word.chars().take(QUOTED).chain([' ']));
        }
        let name = |id: FunctionId| &self.loaded.definitions.functions[id].name;
        let cause = match breach {
            Breach::UnboundedMin => "searches without a bound".to_owned(),
            Breach::Universal => "runs a program that need not halt".to_owned(),
            Breach::Callee(callee) => format!("calls `{}`, which is general recursive", name(callee)),
            Breach::Mutual(callee) => format!("calls `{}`, which calls back", name(callee)),
            Breach::NoDescent(Some(position)) => format!("does not make argument {} smaller", position + 1),
            Breach::NoDescent(None) => "makes no argument plainly smaller".to_owned(),
            Breach::Loop => "makes a loop".to_owned(),
        };
        format!("`{}` {cause}", quoted.trim_end())
    }
}
