//! The page's files and settings, which come with every request.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use murec_runtime::machine::place::{Sources, Span};
use murec_runtime::machine::signature::check_count;
use murec_runtime::value::Value;
use serde::Deserialize;

use super::{Failure, data};
use crate::front::load;
use crate::front::source::{Diagnostic, FileSystem, Input};
use crate::pure::expand::MacroSet;
use crate::tools::backend::Unit;
use crate::tools::editor::{Lines, Range};

#[derive(Clone, Deserialize, PartialEq)]
pub struct Job {
    pub files: Vec<Source>,
    pub main: String,
    pub entry: Option<String>,
    pub inputs: String,
    pub macros: String,
    pub seconds: Option<f64>,
}

#[derive(Clone, Debug, Deserialize, PartialEq)]
pub struct Source {
    name: String,
    text: String,
}

impl Job {
    pub fn input(&self, name: &str) -> Result<Input, Failure> {
        Ok(Folder(self.files.clone().into()).read(Path::new(name))?)
    }

    pub fn unit(&self) -> Result<Unit, Failure> {
        if data::is_data(&self.main) {
            return Err(Failure::usage(format!("{} is data, and no program", self.main)));
        }
        Ok(Unit::new(load::load(&self.input(&self.main)?)?, self.entry.as_deref())?)
    }

    /// The program, and arguments that suit it.
    pub fn computation(&self) -> Result<(Unit, Vec<Value>), Failure> {
        let (unit, arguments) = (self.unit()?, data::arguments(self)?);
        check_count(arguments.len(), unit.arity()).map_err(Failure::usage)?;
        Ok((unit, arguments))
    }

    /// A machine does not say which of its registers are inputs, so those that are given count.
    pub fn machine_arity(&self, unit: &Unit) -> Option<usize> {
        Some(data::arguments(self).ok()?.len()).filter(|&given| given > 0 && unit.has_registers())
    }

    pub fn macros(&self) -> MacroSet {
        if self.macros == "book" { MacroSet::Book } else { MacroSet::Lean }
    }

    pub fn timeout(&self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.seconds?).ok()
    }

    /// Tells where a span lies in the main file, if it lies there.
    pub fn places<'a>(&'a self, sources: &'a Sources) -> impl Fn(Span) -> Option<Range> + 'a {
        let lines = std::cell::OnceCell::new();
        move |span| {
            let file = Some(sources.file(span.file)).filter(|file| file.name == self.main)?;
            Some(lines.get_or_init(|| Lines::of(&file.text)).range(span.start as usize..span.end as usize))
        }
    }
}

/// The page has no folders, so a path means its last part.
#[derive(Clone, Debug)]
struct Folder(Arc<[Source]>);

impl FileSystem for Folder {
    fn identity(&self, path: &Path) -> std::path::PathBuf {
        path.file_name().unwrap_or_default().into()
    }

    fn read(&self, path: &Path) -> Result<Input, Box<Diagnostic>> {
        let named = |wanted: &Path| self.0.iter().find(|source| Path::new(&source.name) == wanted);
        let source = named(path).or_else(|| named(&self.identity(path))).ok_or_else(|| {
            let error = Diagnostic::general(format!("cannot read {}: no such file is open", path.display()));
            error.help("open it, or drop it on the page")
        })?;
        let input = Input::new(&source.name, &source.text).using(Arc::new(self.clone()));
        Ok(Input { path: Some(source.name.clone().into()), ..input })
    }
}
