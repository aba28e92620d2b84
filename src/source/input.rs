//! A source text with its name and language.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use murec_runtime::text;

use super::limits::MAX_FILE_BYTES;
use super::{Diagnostic, Diagnostics};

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
    /// What the name's ending says; with `None`, the content tells.
    pub language: Option<Language>,
    /// The file that it was read from. Without one, `use` looks in the current folder.
    pub path: Option<PathBuf>,
}

impl Input {
    /// A text that is no file. An ending of `name` chooses its language.
    pub fn new(name: impl Into<String>, text: impl AsRef<str>) -> Input {
        let name = name.into();
        let language = match Path::new(&name).extension().and_then(|ending| ending.to_str()) {
            Some(ending) if ending.eq_ignore_ascii_case("rec") => Some(Language::Rec),
            Some(ending) if ending.eq_ignore_ascii_case("s") => Some(Language::S),
            _ => None,
        };
        let text = text.as_ref().trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
        Input { name, text, language, path: None }
    }

    /// Reads a file in any of the supported encodings.
    pub fn read(path: &Path) -> Result<Input, Diagnostics> {
        Input::try_read(path).map_err(|error| (*error).into())
    }

    /// Reads a stream, such as standard input, to its end.
    pub fn from_reader(name: &str, reader: impl Read) -> Result<Input, Diagnostics> {
        Input::try_from_reader(name, reader).map_err(|error| (*error).into())
    }

    pub(crate) fn try_read(path: &Path) -> Result<Input, Box<Diagnostic>> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        Ok(Input { path: Some(path.to_owned()), ..Input::try_from_reader(&name, file)? })
    }

    fn try_from_reader(name: &str, reader: impl Read) -> Result<Input, Box<Diagnostic>> {
        let mut bytes = Vec::new();
        let read = reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes);
        read.map_err(|error| unreadable(name, &error))?;
        if bytes.len() > MAX_FILE_BYTES {
            return Err(too_large(name).into());
        }
        match text::decode(&bytes) {
            Ok(text) => Ok(Input::new(name, text)),
            Err(error) => Err(Diagnostic::general(format!("cannot read {name}: {error}")).into()),
        }
    }

    /// Refuses a text that is past the limit on a file's size.
    pub(crate) fn check_size(&self) -> Result<(), Box<Diagnostic>> {
        // Decoding Windows-1252 makes a text up to three times as long as its file.
        if self.text.len() > 3 * MAX_FILE_BYTES { Err(too_large(&self.name).into()) } else { Ok(()) }
    }
}

fn too_large(name: &str) -> Diagnostic {
    let limit = MAX_FILE_BYTES >> 20;
    Diagnostic::general(format!("{name} is larger than the limit of {limit} MiB for a source file"))
        .at_limit()
}

fn unreadable(name: &str, error: &std::io::Error) -> Diagnostic {
    let cause = match error.kind() {
        ErrorKind::NotFound => "there is no such file".to_owned(),
        ErrorKind::IsADirectory => "it is a directory".to_owned(),
        ErrorKind::PermissionDenied => "permission is denied".to_owned(),
        _ => error.to_string(),
    };
    Diagnostic::general(format!("cannot read {name}: {cause}"))
}
