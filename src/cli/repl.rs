//! `murec repl`.

use std::path::{Path, PathBuf};

use murec_runtime::host::command::{note, print, run_once};
use murec_runtime::machine::limits::Limits;
use murec_runtime::machine::signature::check_count;

use super::options::{BackendOption, LimitOptions, MacrosOption};
use super::prompt::{Answer, Prompt, first_word, is_interactive};
use super::{Failure, example, files};
use crate::front::load::{self, Item, Typed};
use crate::s::{self, Notation};
use crate::tools::backend::{Settings, Unit};
use crate::tools::session::{Session, cost_in_words, defined_name, is_blank, is_incomplete, read_call};

const HELP: &str = "\
FORM               evaluate a form, such as cons[A, (B C)] or 2^100
DEFINITION         define a function; an equation replaces an earlier one for the same case
:numeric FORM      evaluate a form in Davis's numeric notation
:load FILE         bring in the functions of a source file
:reload            read the loaded files again
:list              show what was defined here
:forget NAME       remove a definition
:save FILE         write what was loaded and defined as a .rec file
:s NAME            show a function's macro S
:pure NAME         show its expansion to pure S
:cost NAME ARG...  count the exact steps of that expansion
:help
:quit
A line that is not complete goes on to the next. Ctrl-C stops a computation and keeps the definitions.
";

/// Define functions and evaluate forms at a prompt
#[derive(clap::Args)]
#[command(after_help = format!("At the prompt:\n{HELP}\n{}", example("murec repl examples/factorial.rec")))]
pub struct Arguments {
    /// Files to load first
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    backend: BackendOption,
    #[command(flatten)]
    macros: MacrosOption,
    #[command(flatten)]
    limits: LimitOptions,
}

struct Repl {
    arguments: Arguments,
    session: Session,
    prompt: Prompt,
    /// The one existing file that `:save` may replace.
    saved: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let mut session = Session::new(files::disk());
    for file in &arguments.files {
        session.load(file)?;
    }
    if is_interactive() {
        note(format_args!(
            "murec {}. `:help` lists the commands, and Ctrl-D quits.\n",
            env!("CARGO_PKG_VERSION")
        ));
    }
    let mut repl = Repl { arguments, session, prompt: Prompt::new("repl")?, saved: None };
    repl.offer_names();
    while let Some(entry) = repl.read_entry()? {
        // Alone, these words would be unknown variables.
        let entry = match entry.trim() {
            ":quit" | ":q" | "quit" | "exit" => break,
            "help" => ":help",
            other => other,
        };
        match repl.obey(entry) {
            // The output is closed.
            Err(failure) if failure.code == 0 => break,
            Err(failure) => note(failure.report),
            Ok(()) => {}
        }
    }
    Ok(())
}

impl Repl {
    /// Reads lines until they are complete, or one is empty.
    fn read_entry(&mut self) -> Result<Option<String>, Failure> {
        let mut entry = String::new();
        loop {
            match self.prompt.read(if entry.is_empty() { "murec> " } else { "  ...> " })? {
                Answer::Cancelled => entry.clear(),
                Answer::Ended => return Ok(Some(entry).filter(|entry| !entry.is_empty())),
                Answer::Line(line) if entry.is_empty() && is_blank(&line) => {}
                Answer::Line(line) => {
                    entry += &line;
                    if line.trim().is_empty() || !is_incomplete(&entry) {
                        self.prompt.remember(&entry);
                        return Ok(Some(entry));
                    }
                    entry.push('\n');
                }
            }
        }
    }

    fn obey(&mut self, entry: &str) -> Result<(), Failure> {
        let limits = self.prompt.limits(&self.arguments.limits);
        if entry.starts_with(':') {
            self.session.pause();
            let (command, rest) = first_word(entry);
            return self.command(command, rest, &limits);
        }
        match load::typed(entry)? {
            Typed::Items(items) => self.define(items),
            Typed::Form | Typed::Incomplete => {
                self.session.pause();
                self.evaluate(self.session.form_in_either(entry)?, &limits)
            }
        }
    }

    fn command(&mut self, command: &str, rest: &str, limits: &Limits) -> Result<(), Failure> {
        let path = Path::new(rest.trim_matches('"'));
        match (command, rest) {
            (":help" | ":h" | ":?", _) => print(HELP),
            (":list", _) => print(self.session.text()),
            (":reload" | ":r", _) => {
                self.session.reload()?;
                self.announce("reloaded")
            }
            (":numeric" | ":load" | ":l" | ":forget" | ":save" | ":s" | ":pure" | ":cost", "") => {
                Err(Failure::usage(format!("something must follow `{command}`; `:help` says what")))
            }
            (":numeric", form) => self.evaluate(self.session.form(form, Notation::Numeric)?, limits),
            (":load" | ":l", _) => {
                self.session.load(path)?;
                self.announce(&format!("loaded {}", path.display()))
            }
            (":forget", name) if self.session.forget(name)? => self.announce(&format!("forgot {name}")),
            (":forget", name) => Err(Failure::usage(format!("`{name}` was not defined at this prompt"))),
            (":save", _) if path.exists() && self.saved.as_deref() != Some(path) => {
                Err(Failure::usage(format!("{} exists already; choose another name", path.display())))
            }
            (":save", _) => {
                files::write(path, self.session.script().as_bytes())?;
                self.saved = Some(path.to_owned());
                self.announce(&format!("saved {}", path.display()))
            }
            (":s", name) => {
                let unit = self.session.function(name)?;
                print(s::print(unit.program(), unit.entry))
            }
            (":pure", name) => {
                print(self.session.function(name)?.expansion(self.arguments.macros.macros)?.program)
            }
            (":cost", call) => self.cost(call, limits),
            _ => Err(Failure::usage(format!("there is no command `{command}`; `:help` lists them"))),
        }
    }

    fn define(&mut self, items: Vec<Item>) -> Result<(), Failure> {
        if items.iter().any(|item| matches!(item, Item::Assert)) {
            return Err(Failure::usage("`assert` belongs in a file; type its form alone to see its value"));
        }
        let first = items.iter().find_map(defined_name).map(str::to_owned);
        let names = self.session.define(items).map_err(|errors| {
            let mut failure = Failure::from(errors);
            if let Some(name) = first {
                failure.report +=
                    &format!("note: this `{name}` is set aside; defining what it lacks brings it in\n");
            }
            failure
        })?;
        self.offer_names();
        names.iter().try_for_each(|name| print(self.session.confirmation(name)))
    }

    fn evaluate(&self, unit: Unit, limits: &Limits) -> Result<(), Failure> {
        let (backend, macros) = (self.arguments.backend.under(limits), self.arguments.macros.macros);
        run_once(limits, |limits| {
            Ok(unit.runner(backend, Settings { macros, ..Settings::default() })?(&[], limits)?)
        })
    }

    fn cost(&self, call: &str, limits: &Limits) -> Result<(), Failure> {
        let (name, values) = read_call(call).map_err(Failure::usage)?;
        let unit = self.session.function(name)?;
        check_count(values.len(), unit.arity()).map_err(Failure::usage)?;
        print(cost_in_words(&unit, self.arguments.macros.macros, &values, limits)?)
    }

    fn announce(&mut self, change: &str) -> Result<(), Failure> {
        self.offer_names();
        print(format_args!("{change}\n"))
    }

    fn offer_names(&mut self) {
        if is_interactive() {
            let commands = HELP.lines().map(|line| first_word(line).0).filter(|word| word.starts_with(':'));
            self.prompt.offer(commands.map(str::to_owned).chain(self.session.names()).collect());
        }
    }
}
