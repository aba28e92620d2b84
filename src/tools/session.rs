//! What has been loaded and defined at the prompt.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use murec_runtime::machine::limits::{Limits, Watch};
use murec_runtime::machine::stop::Stop;
use murec_runtime::value::{ReadError, Value};

use crate::front::load::{self, Item, Loaded, Typed};
use crate::front::source::{Diagnostics, FileSystem, Input};
use crate::pure::expand::MacroSet;
use crate::s::Notation;
use crate::tools::backend::Unit;
use crate::tools::text::counted;

/// Everything here compiles, but for the `waiting` entries.
#[derive(Clone)]
pub struct Session {
    system: Arc<dyn FileSystem>,
    files: IndexMap<PathBuf, Input>,
    uses: IndexSet<String>,
    definitions: IndexMap<String, Vec<Equation>>,
    /// Entries that did not compile, oldest first. One of two functions that call each other has to wait here.
    waiting: Vec<Vec<Item>>,
    /// The function that the last entry gave an equation, if it did.
    continued: Option<String>,
}

#[derive(Clone)]
struct Equation {
    text: String,
    is_general: bool,
}

/// How many entries may wait. Each new definition is compiled once for each of them.
const MAX_WAITING: usize = 20;

impl Session {
    pub fn new(system: Arc<dyn FileSystem>) -> Session {
        let (files, uses, definitions, waiting, continued) = Default::default();
        Session { system, files, uses, definitions, waiting, continued }
    }

    fn read(&self, path: &Path) -> Result<Input, Diagnostics> {
        self.system.read(path).map_err(|error| (*error).into())
    }

    pub fn load(&mut self, path: &Path) -> Result<(), Diagnostics> {
        let mut next = self.clone();
        let input = self.read(path)?;
        next.files.insert(path.to_owned(), input);
        next.compile()?;
        *self = next;
        Ok(())
    }

    /// Reads every loaded file again.
    pub fn reload(&mut self) -> Result<(), Diagnostics> {
        let mut next = self.clone();
        for (path, input) in &mut next.files {
            *input = self.read(path)?;
        }
        next.compile()?;
        *self = next;
        Ok(())
    }

    /// Takes in an entry, and gives the functions that it defines or lets stop waiting. If it fails, it waits.
    pub fn define(&mut self, items: Vec<Item>) -> Result<IndexSet<String>, Diagnostics> {
        // The oldest entries are the likeliest to be plain mistakes, so they are left out first.
        for skipped in 0..self.waiting.len() {
            let joined = [self.waiting[skipped..].concat(), items.clone()].concat();
            if let Ok(names) = self.accept(&joined) {
                return Ok(names);
            }
        }
        self.accept(&items).inspect_err(|_| {
            self.waiting.drain(..self.waiting.len().saturating_sub(MAX_WAITING - 1));
            self.waiting.push(items);
        })
    }

    fn accept(&mut self, items: &[Item]) -> Result<IndexSet<String>, Diagnostics> {
        let names: IndexSet<String> = items.iter().filter_map(defined_name).map(str::to_owned).collect();
        let attempt = |mut next: Session| {
            items.iter().for_each(|item| next.add(item));
            next.compile().map(|_| next)
        };
        // An equation of another arity or notation cannot join the old ones, so it takes their place.
        *self = attempt(self.clone()).or_else(|_| {
            let mut afresh = self.clone();
            afresh.definitions.retain(|name, _| !names.contains(name));
            attempt(afresh)
        })?;
        self.waiting.retain(|entry| !entry.iter().filter_map(defined_name).any(|name| names.contains(name)));
        Ok(names)
    }

    fn add(&mut self, item: &Item) {
        let (name, new) = match item {
            Item::Equation { name, text, is_general } => {
                (name, Equation { text: text.clone(), is_general: *is_general })
            }
            Item::Use(text) => {
                self.uses.insert(text.clone());
                return;
            }
            Item::Assert => return,
        };
        let equations = self.definitions.entry(name.clone()).or_default();
        let is_continued = self.continued.replace(name.clone()).as_ref() == Some(name);
        let same_case =
            |old: &Equation| (old.is_general && new.is_general) || case(&old.text) == case(&new.text);
        match equations.iter().position(same_case) {
            Some(index) => equations[index] = new,
            None if new.is_general && !is_continued => *equations = vec![new],
            // After a general equation it would never be reached.
            None => equations.insert(equations.iter().take_while(|old| !old.is_general).count(), new),
        }
    }

    /// Notes an entry that is no definition: a general equation after it starts its function afresh.
    pub fn pause(&mut self) {
        self.continued = None;
    }

    /// Whether `name` was defined at the prompt. It stays if something else needs it.
    pub fn forget(&mut self, name: &str) -> Result<bool, Diagnostics> {
        let mut next = self.clone();
        let was_defined = next.definitions.shift_remove(name).is_some();
        next.compile()?;
        *self = next;
        Ok(was_defined)
    }

    /// The line that answers a definition of `name`.
    pub fn confirmation(&self, name: &str) -> String {
        match self.definitions.get(name).map_or(0, Vec::len) {
            1 => format!("defined {name}\n"),
            count => format!("defined {name}, with {count} equations\n"),
        }
    }

    /// Those of the functions that a form may call.
    pub fn names(&self) -> Vec<String> {
        self.compile().iter().flat_map(Loaded::names).map(str::to_owned).collect()
    }

    /// What was typed, as a `.rec` file.
    pub fn text(&self) -> String {
        let equations = self.definitions.values().flatten().map(|equation| &equation.text);
        self.uses.iter().chain(equations).map(|text| format!("{}\n", text.trim())).collect()
    }

    /// Like [`Session::text`], and it uses the loaded files, so that it stands alone.
    pub fn script(&self) -> String {
        let absolute = self.files.keys().map(|path| self.system.identity(path));
        absolute.map(|path| format!("use \"{}\"\n", path.display())).chain([self.text()]).collect()
    }

    fn compile(&self) -> Result<Loaded, Diagnostics> {
        load::together(&self.inputs())
    }

    pub fn form(&self, text: &str, notation: Notation) -> Result<Unit, Diagnostics> {
        Unit::new(load::form(text, notation, &self.inputs())?, None)
    }

    /// A symbolic form, or else one that exists in the numeric notation alone, such as `<1, 2>`.
    pub fn form_in_either(&self, text: &str) -> Result<Unit, Diagnostics> {
        let numeric = |error| self.form(text, Notation::Numeric).map_err(|_| error);
        self.form(text, Notation::Symbolic).or_else(numeric)
    }

    pub fn function(&self, name: &str) -> Result<Unit, Diagnostics> {
        Unit::new(self.compile()?, Some(name))
    }

    fn inputs(&self) -> Vec<Input> {
        let typed = Input { name: "<prompt>".to_owned(), ..Input::new("prompt.rec", self.text()) };
        self.files.values().cloned().chain([typed.using(Arc::clone(&self.system))]).collect()
    }
}

/// Whether a line holds nothing, or only a comment.
pub fn is_blank(line: &str) -> bool {
    let line = line.trim();
    line.is_empty() || ["#", "//", ";;"].iter().any(|comment| line.starts_with(comment))
}

/// Whether an entry goes on in the next line. A command never does.
pub fn is_incomplete(entry: &str) -> bool {
    !entry.trim_start().starts_with(':') && matches!(load::typed(entry), Ok(Typed::Incomplete))
}

/// The name and the arguments of `f 3 (A B)`, `f(3, 4)` or `f[3, (A B)]`.
pub fn read_call(call: &str) -> Result<(&str, Vec<Value>), ReadError> {
    let (name, rest) = call
        .split_at(call.find(|next: char| next.is_whitespace() || "[(".contains(next)).unwrap_or(call.len()));
    let listed = rest.strip_prefix(['[', '(']).and_then(|rest| rest.strip_suffix([']', ')'])).unwrap_or(rest);
    Ok((name, Value::read_all(&listed.replace(';', ","))?))
}

/// A line with the value, and the steps and length of the expansion.
pub fn cost_in_words(
    unit: &Unit,
    macros: MacroSet,
    arguments: &[Value],
    limits: &Limits,
) -> Result<String, Stop> {
    let (limits, expansion) = (limits.from_now(), unit.expansion(macros)?);
    let (value, steps) = expansion.run_counted(unit.sources(), arguments, &limits)?;
    let length = counted(expansion.program.instructions.len(), "instruction");
    Ok(format!("{}, in {} of {length}\n", value.show(&Watch::start(&limits))?, counted(steps, "step")))
}

pub fn defined_name(item: &Item) -> Option<&str> {
    match item {
        Item::Equation { name, .. } => Some(name),
        Item::Use(_) | Item::Assert => None,
    }
}

/// The words and signs of an equation's patterns, with `_` for each variable.
fn case(equation: &str) -> Vec<&str> {
    let is_word = |next: char| next.is_alphanumeric() || next == '_';
    let mut rest = equation.trim_start_matches(|next| !"[(".contains(next));
    let (mut case, mut depth) = (Vec::new(), 0);
    while let Some(first) = rest.chars().next().filter(|_| depth > 0 || case.is_empty()) {
        let word = rest.len() - rest.trim_start_matches(is_word).len();
        let (token, after) = rest.split_at(word.max(first.len_utf8()));
        match first {
            ',' | ';' => {}
            '\'' | '’' => case.extend(["+", "1"]),
            _ if first.is_lowercase() && token != "nil" => case.push("_"),
            _ => case.push(token),
        }
        depth += i32::from("[(".contains(first)) - i32::from("])".contains(first));
        rest = after.trim_start();
    }
    case
}
