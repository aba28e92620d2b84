//! A source text with its name and language.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use murec_runtime::value::text::Format;

use super::file_system::{FileSystem, NoFiles};
use super::limits::MAX_FILE_BYTES;
use super::{Diagnostic, Machine};

/// The two source languages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// Recursive definitions.
    Rec,
    /// Davis's language S, pure or with macros.
    S,
}

/// A text to compile.
#[derive(Clone, Debug)]
pub struct Input {
    /// As messages show it.
    pub name: String,
    /// Every line ends with `\n` alone.
    pub text: String,
    /// How its file was saved.
    pub format: Format,
    /// What the name's ending says; with `None`, the content tells.
    pub language: Option<Language>,
    /// The machine that it is written for, whatever its name and content say.
    pub machine: Option<Machine>,
    /// The file that it was read from. Without one, `use` looks in the current folder.
    pub path: Option<PathBuf>,
    /// Where its `use`s read from.
    pub files: Arc<dyn FileSystem>,
}

impl Language {
    /// The one with this ending.
    fn named(name: &str) -> Option<Language> {
        let languages = [("rec", Language::Rec), ("s", Language::S)];
        languages.into_iter().find(|(own, _)| name.eq_ignore_ascii_case(own)).map(|(_, language)| language)
    }
}

impl Input {
    /// A text that is no file. An ending of `name` chooses its language.
    pub fn new(name: impl Into<String>, text: impl AsRef<str>) -> Input {
        let name = name.into();
        let language = Path::new(&name).extension().and_then(|ending| Language::named(ending.to_str()?));
        let text = text.as_ref().trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
        Input {
            name,
            text,
            format: Format::default(),
            language,
            machine: None,
            path: None,
            files: Arc::new(NoFiles),
        }
    }

    /// The names that [`Input::in_notation`] takes.
    pub fn notations() -> impl Iterator<Item = &'static str> {
        ["rec", "s"].into_iter().chain(Machine::ALL.map(Machine::name))
    }

    /// The same text, read in the notation of this name if one is given.
    pub fn in_notation(self, name: Option<&str>) -> Input {
        let Some(name) = name else { return self };
        let machine = Machine::ALL.into_iter().find(|machine| machine.name() == name);
        Input { language: Language::named(name), machine, ..self }
    }

    /// Another text from the same file.
    pub fn with_text(&self, text: &str) -> Input {
        let (name, path, files) = (self.name.clone(), self.path.clone(), Arc::clone(&self.files));
        Input { name, text: text.to_owned(), path, files, ..*self }
    }

    /// The same text, whose `use`s may read from `files`.
    pub fn using(self, files: Arc<dyn FileSystem>) -> Input {
        Input { files, ..self }
    }

    /// Refuses a text that is past the limit on a file's size.
    pub(crate) fn check_size(&self) -> Result<(), Box<Diagnostic>> {
        // Decoding makes a text up to three times as long as its file.
        check_file_size(&self.name, self.text.len().div_ceil(3))
    }
}

pub fn check_file_size(name: &str, bytes: usize) -> Result<(), Box<Diagnostic>> {
    if bytes <= MAX_FILE_BYTES {
        return Ok(());
    }
    let message =
        format!("{name} is larger than the limit of {} MiB for a source file", MAX_FILE_BYTES >> 20);
    Err(Diagnostic::general(message).at_limit().into())
}
