//! How the compiler reaches files, which it never opens itself.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};

use super::{Diagnostic, Input};

pub trait FileSystem: Debug + Send + Sync + RefUnwindSafe {
    /// The one path of a file, however it is reached.
    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    /// Whether reading it might never end, as with a pipe or a device.
    fn is_stream(&self, _path: &Path) -> bool {
        false
    }

    fn read(&self, path: &Path) -> Result<Input, Box<Diagnostic>>;
}

#[derive(Debug)]
pub struct NoFiles;

impl FileSystem for NoFiles {
    fn read(&self, path: &Path) -> Result<Input, Box<Diagnostic>> {
        Err(Diagnostic::general(format!("cannot read {}: there are no files here", path.display())).into())
    }
}
