//! All that can be said of a file without running it.

use murec_runtime::machine::place::Span;

use super::compile::compile;
use super::{Analysis, Checked, Classed, File, Loaded, Syntax};
use crate::front::rec::{self, Breach, Class, Recursion};
use crate::front::s_file;
use crate::front::source::{Diagnostic, Diagnostics, Input, with_stack};
use crate::front::syntax::line::SFile;
use crate::s::FunctionId;

/// How many characters of a call are quoted.
const QUOTED: usize = 60;

/// What an editor shows: all the errors, and the warnings and classes that they leave certain.
pub fn analyse(input: &Input) -> Analysis {
    let mut analysis = classed(input);
    analysis.diagnostics.extend(analysis.warnings());
    analysis
}

pub fn check(input: &Input) -> Result<Checked, Diagnostics> {
    let analysis = classed(input);
    let functions = analysis.own_functions().into_iter().filter_map(|id| analysis.class(id)).collect();
    let warnings = Diagnostics::new(analysis.sources.clone(), analysis.warnings());
    analysis.lower(Recursion::AsLoop).map(|_| Checked { functions, warnings })
}

/// To the compiler, a class tells only whether a function ends. A reader is also told whether it is total.
fn classed(input: &Input) -> Analysis {
    let mut analysis = compile(std::slice::from_ref(input), None);
    with_stack(|| rec::find_partial(&analysis.definitions, &analysis.programs, &mut analysis.classes));
    analysis
}

/// Like [`super::load`], with warnings where the file is probably not read as its author meant it.
pub fn load_to_run(input: &Input, entry: Option<&str>) -> Result<(Loaded, Diagnostics), Diagnostics> {
    let analysis = compile(std::slice::from_ref(input), None);
    let mut warnings = analysis.quick_warnings();
    if analysis.diagnostics.is_empty() {
        let used = analysis.files.iter().filter(|file| !file.is_bundled && file.id != analysis.file().id);
        with_stack(|| used.for_each(|file| analysis.text_warnings(file, true, &mut warnings)));
    }
    warnings.retain(|warning| warning.is_misreading);
    let tree = analysis.sound_tree().filter(|_| entry.is_none() && analysis.file().machine.is_none());
    warnings.extend(tree.and_then(|tree| s_file::no_program(tree, analysis.text(), analysis.file().id)));
    warnings.extend(analysis.passed_over_main().filter(|_| entry.is_none()));
    let warnings = Diagnostics::new(analysis.sources.clone(), warnings);
    Ok((analysis.lower(Recursion::AsLoop)?, warnings))
}

impl Analysis {
    /// The function that a name means in the input.
    pub fn find(&self, name: &str) -> Option<FunctionId> {
        self.scope.find(name).ok()?
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.scope.names()
    }

    pub fn head(&self, id: FunctionId) -> Span {
        self.definitions.functions[id].span
    }

    fn file(&self) -> &File {
        &self.files[self.root.expect("one input was given")]
    }

    fn own_functions(&self) -> Vec<FunctionId> {
        let mut own: Vec<FunctionId> = self.scope.own.values().copied().collect();
        if let Syntax::S(tree) = &self.file().syntax
            && tree.main.head.is_none()
            && (own.is_empty() || !tree.main.lines.is_empty())
        {
            own.splice(0..0, self.default_entry);
        }
        own
    }

    /// Those whose text has no error.
    fn sound_functions(&self) -> impl Iterator<Item = FunctionId> {
        self.own_functions().into_iter().filter(|&id| !self.definitions.functions[id].is_faulty)
    }

    /// The input's tree, if it has no error and is not `.rec`.
    fn sound_tree(&self) -> Option<&SFile> {
        let Syntax::S(tree) = &self.file().syntax else { return None };
        self.default_entry.filter(|&main| self.programs[main].is_some()).map(|_| tree)
    }

    /// The warning for a function such as `Main` that is not the entry.
    fn passed_over_main(&self) -> Option<Diagnostic> {
        let (name, &id) = self.scope.own.iter().find(|(name, _)| name.eq_ignore_ascii_case("main"))?;
        let entry =
            self.default_entry.filter(|&entry| entry != id && !self.scope.own.contains_key("main"))?;
        let message = format!("the run starts at `{}`, not here", self.definitions.functions[entry].name);
        let help =
            format!("the entry is `main` in lower case, else the first function; or add --entry {name}");
        matches!(self.file().syntax, Syntax::Rec(_))
            .then(|| Diagnostic::warning(self.head(id), message).help(help))
    }

    fn text(&self) -> &str {
        &self.sources.file(self.file().id).text
    }

    /// Those that a file shows by itself.
    fn text_warnings(&self, file: &File, is_sound: bool, warnings: &mut Vec<Diagnostic>) {
        warnings.extend(file.warnings.iter().cloned().map(Diagnostic::misreading));
        if let (Syntax::S(tree), None, true) = (&file.syntax, file.machine, is_sound) {
            s_file::misreadings(tree, &self.sources.file(file.id).text, warnings);
            tree.programs().for_each(|block| s_file::block_warnings(block, false, warnings));
            tree.macros.iter().for_each(|block| s_file::block_warnings(block, true, warnings));
        }
        warnings.extend(rec::slips(&self.definitions, file.id));
    }

    /// All warnings but those that take a search.
    fn quick_warnings(&self) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        with_stack(|| {
            self.text_warnings(self.file(), self.sound_tree().is_some(), &mut warnings);
            if self.sound_tree().is_some() && self.file().machine.is_none() {
                for program in self.sound_functions().filter_map(|id| self.programs[id].as_ref()) {
                    s_file::function_warnings(program, &self.pastes, &mut warnings);
                }
            }
            self.sound_functions()
                .for_each(|id| rec::warnings(&self.definitions, id, self.text(), &mut warnings));
        });
        warnings
    }

    fn warnings(&self) -> Vec<Diagnostic> {
        let mut warnings = self.quick_warnings();
        with_stack(|| {
            warnings.extend(self.sound_functions().filter_map(|id| rec::missing_case(&self.definitions, id)))
        });
        warnings
    }

    /// `None` where an error is in the way.
    pub fn class(&self, id: FunctionId) -> Option<Classed> {
        let (sources, definition) = (&self.sources, &self.definitions.functions[id]);
        let manner = if definition.is_counting_loop() { ", run as a counting loop" } else { "" };
        let has_loops = definition.legend.as_ref().is_some_and(|legend| !legend.bounded_loops.is_empty());
        let (reason, breach) = match self.classes[id] {
            Class::Unknown => return None,
            Class::Composition if has_loops => {
                ("the rounds of each loop are fixed on entry".to_owned(), None)
            }
            Class::Composition => ("no recursion of its own".to_owned(), None),
            Class::Recursion(position) => (format!("recursion on argument {}{manner}", position + 1), None),
            Class::General(breach, span) => {
                let step = definition.legend.as_ref().and_then(|legend| legend.step_at(span));
                let text = step.map_or(sources.text(span), |step| &step.text);
                (self.explain(breach, text), Some(sources.place(span)))
            }
        };
        let (name, line) = (definition.name.clone(), sources.line(definition.span));
        Some(Classed { name, line, reason, breach })
    }

    fn explain(&self, breach: Breach, text: &str) -> String {
        let mut quoted = String::new();
        for word in text.split_whitespace() {
            if quoted.len() + word.len() > QUOTED && !quoted.is_empty() {
                quoted.push_str("... ");
                break;
            }
            quoted.extend(word.chars().take(QUOTED).chain([' ']));
        }
        let name = |id: FunctionId| &self.definitions.functions[id].name;
        let cause = match breach {
            Breach::UnboundedMin => "searches without a bound".to_owned(),
            Breach::Universal => "runs a program that need not halt".to_owned(),
            Breach::Callee(callee) => format!("calls `{}`, which is general recursive", name(callee)),
            Breach::Mutual(callee) => format!("calls `{}`, which calls back", name(callee)),
            Breach::NoDescent(Some(position)) => format!("does not make argument {} smaller", position + 1),
            Breach::NoDescent(None) => "makes no argument plainly smaller".to_owned(),
            Breach::Partial => "may be undefined, so the function need not be total".to_owned(),
            Breach::MissingCase => "may leave a case out, so the function need not be total".to_owned(),
            Breach::PartialCallee(callee) => format!("calls `{}`, which need not be total", name(callee)),
            Breach::Loop => "makes a loop".to_owned(),
        };
        format!("`{}` {cause}", quoted.trim_end())
    }
}
