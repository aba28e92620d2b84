//! The bundled libraries, embedded in the binary.

use include_dir::{Dir, include_dir};

/// The files in no folder are the libraries that `use word` names.
static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/library");

/// The text of the bundled file at `path`.
pub fn text(path: &str) -> Option<&'static str> {
    FILES.get_file(path)?.contents_utf8()
}

/// The words that `use` takes.
pub fn names() -> impl Iterator<Item = &'static str> {
    FILES.files().filter_map(|file| file.path().to_str()?.strip_suffix(".rec"))
}
