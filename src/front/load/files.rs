//! Reads and parses a file and those that it uses, each once.

use std::path::{Path, PathBuf};

use murec_runtime::machine::place::{FileId, Sources, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::front::notations::{self, Reading, Syntax};
use crate::front::source::limits::MAX_USE_DEPTH;
use crate::front::source::{Diagnostic, FileSystem, Input, Machine};
use crate::front::syntax::definition::{Item, ItemKind, Use};
use crate::front::syntax::form::Word;
use crate::library;

pub struct File {
    pub id: FileId,
    pub syntax: Syntax,
    /// The machine that it is written for, if it is in neither language.
    pub machine: Option<Machine>,
    /// What each `use` says, and the index of its file unless it failed.
    pub uses: Vec<(Word, Option<usize>)>,
    pub(super) is_bundled: bool,
    pub(super) warnings: Vec<Diagnostic>,
}

/// What tells one file from another, however it is reached.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    Path(PathBuf),
    Bundled(String),
}

#[derive(Default)]
pub struct Files {
    /// Each after those that it uses.
    pub files: Vec<File>,
    pub sources: Sources,
    pub errors: Vec<Diagnostic>,
    /// The index of each file; `None` while its own `use`s are being read.
    known: FxHashMap<Identity, Option<usize>>,
    depth: usize,
}

impl Files {
    /// Adds a file given by the user, and gives its index.
    pub fn add(&mut self, input: &Input) -> usize {
        let identity = input.path.as_ref().map(|path| Identity::Path(input.files.identity(path)));
        match identity.as_ref().and_then(|identity| *self.known.get(identity)?) {
            Some(index) => index,
            None => self.parse(input.clone(), identity),
        }
    }

    fn parse(&mut self, mut input: Input, identity: Option<Identity>) -> usize {
        if let Err(error) = input.check_size() {
            self.errors.push(*error);
            input.text.clear();
        }
        let id = self.sources.add(input.name.clone(), input.text.clone());
        let Reading { mut syntax, machine, errors, warnings } = notations::read(&input, id);
        let used =
            |item: &Item| if let ItemKind::Use(target) = &item.kind { Some(target.clone()) } else { None };
        let uses = match &mut syntax {
            Syntax::Rec(items) => items.iter().filter_map(used).collect(),
            Syntax::S(tree) => std::mem::take(&mut tree.uses),
        };
        self.errors.extend(errors);
        self.known.extend(identity.clone().map(|identity| (identity, None)));
        self.depth += 1;
        let follow = |target: Use| {
            let index = self.follow(&target, input.path.as_deref(), &*input.files, identity.as_ref());
            let (Use::Path(word) | Use::Library(word)) = target;
            let index = index
                .map_err(|error| Diagnostic { span: Some(word.span), ..*error }.add_to(&mut self.errors));
            (word, index.ok())
        };
        let mut seen = FxHashSet::default();
        let is_new = |(_, index): &(Word, Option<usize>)| seen.insert(*index);
        let uses = uses.into_iter().map(follow).filter(is_new).collect();
        self.depth -= 1;
        let is_bundled = matches!(identity, Some(Identity::Bundled(_)));
        self.known.extend(identity.map(|identity| (identity, Some(self.files.len()))));
        self.files.push(File { id, syntax, machine, uses, is_bundled, warnings });
        self.files.len() - 1
    }

    /// The index of the file that a `use` in the file `user`, at `path`, names.
    fn follow(
        &mut self,
        target: &Use,
        path: Option<&Path>,
        files: &dyn FileSystem,
        user: Option<&Identity>,
    ) -> Result<usize, Box<Diagnostic>> {
        let beside = |relative: &str| path.and_then(Path::parent).unwrap_or(Path::new("")).join(relative);
        let identity = match (target, user) {
            (Use::Library(word), _) => Identity::Bundled(format!("{}.rec", word.text)),
            (Use::Path(word), Some(Identity::Bundled(user))) => {
                Identity::Bundled(bundled_path(user, &word.text))
            }
            (Use::Path(word), _) => Identity::Path(files.identity(&beside(&word.text))),
        };
        match self.known.get(&identity) {
            Some(Some(index)) => return Ok(*index),
            Some(None) => {
                let error = Diagnostic::general("this `use` leads back to a file that it was reached from");
                return Err(error
                    .help("a file cannot use itself, even through others; move what they share to a third")
                    .into());
            }
            None if self.depth > MAX_USE_DEPTH => {
                let message =
                    format!("files use each other more deeply than the limit of {MAX_USE_DEPTH} levels");
                return Err(Diagnostic::general(message).at_limit().into());
            }
            None => {}
        }
        let (Use::Path(word) | Use::Library(word)) = target;
        let input = match &identity {
            Identity::Bundled(path) => {
                Input::new(format!("<library>/{path}"), library::text(path).ok_or_else(|| no_library(word))?)
            }
            Identity::Path(path) if files.is_stream(path) => {
                return Err(Diagnostic::general(format!(
                    "cannot read {}: it is no ordinary file",
                    word.text
                ))
                .into());
            }
            Identity::Path(_) => files.read(&beside(&word.text))?,
        };
        Ok(self.parse(input, Some(identity)))
    }
}

impl File {
    pub fn start(&self) -> Span {
        Span { file: self.id, start: 0, end: 0 }
    }
}

fn bundled_path(user: &str, relative: &str) -> String {
    let mut parts: Vec<&str> = user.split('/').collect();
    parts.pop();
    for part in relative.split('/') {
        if part == ".." {
            parts.pop();
        } else {
            parts.push(part);
        }
    }
    parts.join("/")
}

fn no_library(word: &Word) -> Diagnostic {
    let names = library::names().collect::<Vec<_>>();
    let error = Diagnostic::general(format!("there is no library `{}`", word.text));
    let help = format!("the libraries are {}; a file's path stands in quotes", names.join(", "));
    error.help(help).suggest(&word.text, names)
}
