//! The bundled libraries, embedded in the binary.

macro_rules! embedded {
    ($($path:literal),* $(,)?) => { &[$(($path, include_str!(concat!("library/", $path)))),*] };
}

/// Each file under its path. Those in no folder are the libraries that `use word` names.
const FILES: &[(&str, &str)] = embedded![
    "davis.rec",
    "environments.rec",
    "formal.rec",
    "hyperlisp.rec",
    "levin.rec",
    "lists.rec",
    "logic.rec",
    "prolog.rec",
    "propositional.rec",
    "environments/goals.rec",
    "levin/basic.rec",
    "levin/complete.rec",
    "logic/bindings.rec",
    "logic/clauses.rec",
    "logic/connection.rec",
    "logic/deduction.rec",
    "logic/formulas.rec",
    "logic/lines.rec",
    "logic/normal.rec",
    "logic/ordering.rec",
    "logic/resolution.rec",
    "logic/substitution.rec",
    "logic/subsumption.rec",
    "logic/tableau.rec",
    "logic/terms.rec",
    "logic/truth.rec",
    "sato/domain.rec",
    "sato/reference.rec",
    "sato/search.rec",
    "sato/spelling.rec",
    "sato/symbols.rec",
];

/// The text of the bundled file at `path`.
pub fn text(path: &str) -> Option<&'static str> {
    FILES.iter().find(|(known, _)| *known == path).map(|(_, text)| *text)
}

/// The words that `use` takes.
pub fn names() -> impl Iterator<Item = &'static str> {
    FILES.iter().filter_map(|(path, _)| path.strip_suffix(".rec")).filter(|name| !name.contains('/'))
}
