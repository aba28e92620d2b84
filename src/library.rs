//! The bundled libraries, embedded in the binary.

macro_rules! embedded {
    ($($path:literal),* $(,)?) => { &[$(($path, include_str!(concat!("library/", $path)))),*] };
}

/// Each file under its path. Those in no folder are the libraries that `use word` names.
const FILES: &[(&str, &str)] = embedded![];

/// The text of the bundled file at `path`.
pub fn text(path: &str) -> Option<&'static str> {
    FILES.iter().find(|(known, _)| *known == path).map(|(_, text)| *text)
}

/// The words that `use` takes.
pub fn names() -> impl Iterator<Item = &'static str> {
    FILES.iter().filter_map(|(path, _)| path.strip_suffix(".rec")).filter(|name| !name.contains('/'))
}
