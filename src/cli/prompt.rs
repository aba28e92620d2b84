//! The line editor of `repl` and `debug`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::{env, fs};

use murec_runtime::host::command::{Failure, note};
use murec_runtime::host::interrupts;
use murec_runtime::machine::limits::Limits;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::options::LimitOptions;

pub struct Prompt {
    editor: Editor<Words, DefaultHistory>,
    /// Only what a person types is remembered.
    history: Option<PathBuf>,
}

pub enum Answer {
    Line(String),
    /// Ctrl-C.
    Cancelled,
    /// Ctrl-D, or the end of the input.
    Ended,
}

impl Prompt {
    /// A prompt whose history is kept under `name`.
    pub fn new(name: &str) -> Result<Prompt, Failure> {
        let config = Config::builder().completion_type(CompletionType::List).build();
        let mut editor = Editor::with_config(config).map_err(cannot_read)?;
        editor.set_helper(Some(Words(Vec::new())));
        let history = history_folder().filter(|_| is_interactive()).map(|folder| folder.join(name));
        if let Some(path) = &history {
            // There is none on first use.
            let _ = editor.load_history(path);
        }
        Ok(Prompt { editor, history })
    }

    /// Sets the words that Tab completes.
    pub fn offer(&mut self, words: Vec<String>) {
        self.editor.set_helper(Some(Words(words)));
    }

    pub fn read(&mut self, prompt: &str) -> Result<Answer, Failure> {
        match self.editor.readline(if is_interactive() { prompt } else { "" }) {
            Ok(line) => Ok(Answer::Line(line)),
            Err(ReadlineError::Interrupted) => Ok(Answer::Cancelled),
            Err(ReadlineError::Eof) => Ok(Answer::Ended),
            Err(error) => Err(cannot_read(error)),
        }
    }

    /// The limits of the next command. A person's Ctrl-C stops that command alone.
    pub fn limits(&self, options: &LimitOptions) -> Limits {
        let flag = is_interactive().then(interrupts::catch);
        flag.iter().for_each(|flag| flag.store(false, Ordering::Relaxed));
        Limits { interrupt: flag, ..options.limits() }
    }

    pub fn remember(&mut self, entry: &str) {
        let Some(path) = &self.history else { return };
        let saved = self.editor.add_history_entry(entry).and_then(|_| self.editor.append_history(path));
        if let Err(error) = saved {
            note(format_args!("warning: the history cannot be kept in {}: {error}\n", path.display()));
            self.history = None;
        }
    }
}

/// Whether a person is typing.
pub fn is_interactive() -> bool {
    io::stdin().is_terminal()
}

/// The first word of `line`, and the rest.
pub fn first_word(line: &str) -> (&str, &str) {
    let line = line.trim();
    line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim_start()))
}

fn history_folder() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    let folder = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("murec");
    // If this fails, so does saving, which says so.
    let _ = fs::create_dir_all(&folder);
    Some(folder)
}

fn cannot_read(error: ReadlineError) -> Failure {
    Failure::usage(format!("cannot read a line: {error}"))
}

struct Words(Vec<String>);

impl Completer for Words {
    type Candidate = Pair;

    fn complete(&self, line: &str, end: usize, context: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        if line.starts_with(":load ") || line.starts_with(":save ") {
            return FilenameCompleter::new().complete(line, end, context);
        }
        let start =
            line[..end].trim_end_matches(|last: char| last.is_alphanumeric() || "_:".contains(last)).len();
        let fitting = self.0.iter().filter(|word| word.starts_with(&line[start..end]));
        Ok((start, fitting.map(|word| Pair { display: word.clone(), replacement: word.clone() }).collect()))
    }
}

impl rustyline::Helper for Words {}
impl rustyline::highlight::Highlighter for Words {}
impl rustyline::validate::Validator for Words {}
impl rustyline::hint::Hinter for Words {
    type Hint = String;
}
