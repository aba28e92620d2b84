//! Reads the user's files, and writes files so that nothing of the user's is lost.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use murec_runtime::command::describe_io_error;
use murec_runtime::place::Sources;

use crate::source::{Diagnostics, Input};

#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    #[error("{} is a source file; choose another name for the output", .0.display())]
    Source(PathBuf),
    #[error("cannot write {}: {}", .0.display(), describe_io_error(.1))]
    System(PathBuf, io::Error),
}

/// Reads a source file, or standard input for `-`.
pub fn read_source(path: &Path) -> Result<Input, Diagnostics> {
    if path == Path::new("-") { Input::from_reader("<stdin>", io::stdin().lock()) } else { Input::read(path) }
}

/// Replaces the file at `path`, or the one that it links to, all at once or not at all.
/// A file that was there keeps its permissions.
pub fn write(path: &Path, contents: &[u8]) -> Result<(), WriteError> {
    let kept = fs::metadata(path).ok().map(|file| file.permissions());
    replace(path, contents, 0o666, kept).map_err(|error| WriteError::System(path.to_owned(), error))
}

/// Like [`write`], for a program.
pub fn write_executable(path: &Path, contents: &[u8]) -> Result<(), WriteError> {
    replace(path, contents, 0o777, None).map_err(|error| WriteError::System(path.to_owned(), error))
}

/// Refuses an `output` that is one of `sources` under any name, or that is named like a source file.
pub fn protect_sources(output: &Path, sources: &Sources) -> Result<(), WriteError> {
    let identity = |path: &Path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    let Some(target) = identity(output) else { return Ok(()) };
    let is_used = sources.names().any(|name| identity(Path::new(name)) == Some(target));
    let ending = fs::canonicalize(output).ok().and_then(|path| Some(path.extension()?.to_ascii_lowercase()));
    if is_used || ending.is_some_and(|ending| ending == "rec" || ending == "s") {
        return Err(WriteError::Source(output.to_owned()));
    }
    Ok(())
}

fn replace(path: &Path, contents: &[u8], mode: u32, kept: Option<Permissions>) -> io::Result<()> {
    // Renaming over a device or a pipe, such as /dev/stdout, would remove it.
    if fs::metadata(path).is_ok_and(|file| !file.is_file()) {
        return fs::write(path, contents);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    // Asked first because the temporary file's own error would name a path that the user never gave.
    fs::metadata(folder)?;
    let mut draft = tempfile::Builder::new()
        .prefix(".murec")
        .permissions(Permissions::from_mode(mode))
        .tempfile_in(folder)?;
    draft.as_file_mut().write_all(contents)?;
    if let Some(permissions) = kept {
        draft.as_file().set_permissions(permissions)?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    Ok(())
}
