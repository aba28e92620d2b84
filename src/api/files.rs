//! Reads the user's files, and writes files so that nothing of the user's is lost.

use std::env::consts::EXE_EXTENSION;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use murec_runtime::host::command::describe_io_error;
use murec_runtime::host::system;
use murec_runtime::machine::place::Sources;

use crate::front::source::limits::MAX_FILE_BYTES;
use crate::front::source::{Diagnostic, Diagnostics, FileSystem, Input, Machine};

const STANDARD_INPUT: &str = "<stdin>";

#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    #[error("{} is a source file; choose another name for the output", .0.display())]
    Source(PathBuf),
    #[error("cannot write {}: {}", .0.display(), describe_io_error(.1))]
    System(PathBuf, io::Error),
}

/// Reads a source file, or standard input for `-`.
pub fn read_source(path: &Path) -> Result<Input, Diagnostics> {
    if path == Path::new("-") {
        read_to_end(STANDARD_INPUT, io::stdin().lock()).map_err(|error| (*error).into())
    } else {
        read(path)
    }
}

pub fn read(path: &Path) -> Result<Input, Diagnostics> {
    Disk.read(path).map_err(|error| (*error).into())
}

/// The machine's own files.
pub fn disk() -> Arc<dyn FileSystem> {
    Arc::new(Disk)
}

#[derive(Debug)]
struct Disk;

impl FileSystem for Disk {
    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.to_owned())
    }

    fn is_stream(&self, path: &Path) -> bool {
        path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
    }

    fn read(&self, path: &Path) -> Result<Input, Box<Diagnostic>> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        Ok(Input { path: Some(path.to_owned()), ..read_to_end(&name, file)? })
    }
}

fn read_to_end(name: &str, reader: impl Read) -> Result<Input, Box<Diagnostic>> {
    let mut bytes = Vec::new();
    let read = reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|error| unreadable(name, &error))?;
    Ok(Input::decode(name, &bytes)?.using(disk()))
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

/// Replaces the file at `path`, or the one that it links to, all at once or not at all.
/// A file that was there keeps its owner and permissions, and is left alone if it is read-only.
pub fn write(path: &Path, contents: &[u8]) -> Result<(), WriteError> {
    let kept = fs::metadata(path).ok();
    if kept.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(WriteError::System(path.to_owned(), io::Error::other("it is read-only")));
    }
    replace(path, contents, false, kept).map_err(|error| WriteError::System(path.to_owned(), error))
}

/// `path`, with the ending that the system needs to run it, unless it has one.
pub fn executable_path(path: &Path) -> PathBuf {
    let needs_ending = !EXE_EXTENSION.is_empty() && path.extension().is_none();
    if needs_ending { path.with_extension(EXE_EXTENSION) } else { path.to_owned() }
}

/// Like [`write`], for a program.
pub fn write_executable(path: &Path, contents: &[u8]) -> Result<(), WriteError> {
    replace(path, contents, true, None).map_err(|error| WriteError::System(path.to_owned(), error))
}

/// Refuses an `output` that is one of `sources` under any name, or that is named like a source file.
pub fn protect_sources(output: &Path, sources: &Sources) -> Result<(), WriteError> {
    let Some(target) = system::file_identity(Some(output)) else { return Ok(()) };
    let mut paths = sources.names().map(|name| (name != STANDARD_INPUT).then_some(Path::new(name)));
    let is_used = output.is_file() && paths.any(|path| system::file_identity(path) == Some(target));
    let is_named_so = |path: PathBuf| {
        let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
        ending == "rec" || ending == "s" || Machine::of_file(&path).is_some()
    };
    if is_used || fs::canonicalize(output).is_ok_and(is_named_so) {
        return Err(WriteError::Source(output.to_owned()));
    }
    Ok(())
}

fn replace(path: &Path, contents: &[u8], is_executable: bool, kept: Option<Metadata>) -> io::Result<()> {
    // Renaming over a device or a pipe, such as /dev/stdout, would remove it.
    if fs::metadata(path).is_ok_and(|file| !file.is_file()) {
        return fs::write(path, contents);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    let mut builder = tempfile::Builder::new();
    if let Some(permissions) = system::new_permissions(is_executable) {
        builder.permissions(permissions);
    }
    let mut draft = builder.prefix(".murec").tempfile_in(folder)?;
    draft.as_file_mut().write_all(contents)?;
    if let Some(old) = kept {
        system::inherit(draft.as_file(), &old)?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    Ok(())
}
