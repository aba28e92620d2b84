//! Data files in the books' own notations, which are told by their endings.

mod prolog;
mod sato;
mod scan;
mod tptp;

use std::path::{Path, PathBuf};

use super::{ReadError, Value};

/// A data file's text, and where it was found.
#[derive(Clone, Debug)]
pub struct File {
    pub path: PathBuf,
    pub text: String,
}

/// The way to the files that a file includes.
pub struct Includes<'a> {
    /// Gives a file's text, or says why there is none.
    pub load: &'a mut dyn FnMut(&Path) -> Result<String, String>,
    /// The root of a TPTP library, which is searched last.
    pub library: Option<PathBuf>,
}

/// What a data file holds.
#[derive(Debug)]
pub struct Data {
    pub value: Value,
    /// What its author should know, such as a symbol that had to take another name.
    pub notes: Vec<String>,
}

/// A mistake, in the file that was asked for or in one that it includes.
#[derive(Debug)]
pub struct DataError {
    pub file: File,
    pub error: ReadError,
}

/// Reads a file as a value if it is one, and else in the notation that its ending names.
pub fn read(file: File, includes: &mut Includes) -> Result<Data, DataError> {
    let ending = file.path.extension().unwrap_or_default().to_ascii_lowercase();
    match (ending.to_str(), file.text.parse()) {
        (Some("hl"), plain) => sato::preferring(plain.ok(), sato::hyperlisp::read(&file.text)),
        (Some("sato"), plain) => sato::preferring(plain.ok(), sato::systems::read(&file.text)),
        (Some("p" | "tptp"), Err(_)) => return tptp::read(&file, includes),
        (Some("pl"), Err(_)) => prolog::read(&file.text),
        (_, plain) => plain.map(|value| Data { value, notes: Vec::new() }),
    }
    .map_err(|error| DataError { file, error })
}
