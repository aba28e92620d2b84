//! The function names that one file can see.

use std::sync::{Arc, LazyLock};

use indexmap::IndexMap;
use murec_runtime::machine::place::FileId;
use rustc_hash::FxBuildHasher;

use crate::front::syntax::definition::ItemKind;
use crate::front::syntax::parse_rec;
use crate::library;
use crate::s::FunctionId;

pub type Exports = IndexMap<String, FunctionId, FxBuildHasher>;

#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub own: Exports,
    pub imports: Vec<Import>,
    /// Where several files are given together, the scope of the one before.
    pub outer: Option<Arc<Scope>>,
    /// Whether a `use` failed, so that an unknown name may be no error of its own.
    pub has_gaps: bool,
    /// Whether the file is written for another machine, and so can have no `use`.
    pub is_closed: bool,
}

/// What one `use` brought in.
#[derive(Clone, Debug)]
pub struct Import {
    /// The word or path that it gave.
    pub source: String,
    pub exports: Arc<Exports>,
    pub is_bundled: bool,
}

/// A name that two imports both give.
pub struct Clash<'a>(pub &'a str, pub &'a str);

impl Scope {
    fn levels(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(self), |scope| scope.outer.as_deref())
    }

    /// A file's own names hide those of the files that it uses, and these hide the bundled libraries'.
    pub fn find(&self, name: &str) -> Result<Option<FunctionId>, Clash<'_>> {
        for scope in self.levels() {
            if let Some(&own) = scope.own.get(name) {
                return Ok(Some(own));
            }
            for are_bundled in [false, true] {
                let imports = scope.imports.iter().filter(|import| import.is_bundled == are_bundled);
                let mut givers =
                    imports.filter_map(|import| Some((&import.source, *import.exports.get(name)?)));
                if let Some((first, function)) = givers.next() {
                    let rival = givers.find(|(_, other)| *other != function);
                    return rival.map_or(Ok(Some(function)), |(second, _)| Err(Clash(first, second)));
                }
            }
        }
        Ok(None)
    }

    /// The file's own names first.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let tables = self.levels().flat_map(|scope| {
            std::iter::once(&scope.own).chain(scope.imports.iter().map(|import| &*import.exports))
        });
        tables.flat_map(|table| table.keys().map(String::as_str))
    }
}

impl Clash<'_> {
    pub fn message(&self, name: &str) -> String {
        format!("`{name}` is given both by `{}` and by `{}`", self.0, self.1)
    }
}

/// A bundled library that gives a function of this name.
pub fn library_giving(name: &str) -> Option<&'static str> {
    static GIVEN: LazyLock<Vec<(String, &str)>> = LazyLock::new(|| {
        library::names()
            .flat_map(|library| given_by(library).into_iter().map(move |name| (name, library)))
            .collect()
    });
    GIVEN.iter().find(|(given, _)| given == name).map(|(_, library)| *library)
}

fn given_by(library: &str) -> Vec<String> {
    let (mut exported, mut defined) = (Vec::new(), Vec::new());
    for item in
        parse_rec(library::text(&format!("{library}.rec")).unwrap_or_default(), FileId::default()).tree
    {
        match item.kind {
            ItemKind::Export(words) => exported.extend(words.into_iter().map(|word| word.text)),
            ItemKind::Equation(equation) => defined.push(equation.name.text),
            _ => {}
        }
    }
    if exported.is_empty() { defined } else { exported }
}
