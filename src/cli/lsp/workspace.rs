//! The files that the editor has open, laid over those on the disk.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use lsp_types::{PublishDiagnosticsParams, Uri};

use super::{convert, paths};
use crate::cli::files;
use crate::front::source::{Diagnostic, FileSystem, Input};
use crate::tools::editor::{Document, Kind, Symbol};

/// How many entries of the workspace's folders are looked at, the nearest to the top first.
const MAX_ENTRIES: usize = 50_000;

pub struct Workspace {
    folders: Vec<PathBuf>,
    /// By their names.
    open: BTreeMap<String, Open>,
    overlay: Overlay,
    /// The files whose problems the editor has yet to hear of.
    unreported: VecDeque<Uri>,
}

struct Open {
    uri: Uri,
    version: i32,
    analysis: Option<Rc<Document>>,
}

#[derive(Clone, Debug, Default)]
struct Overlay(BTreeMap<String, Arc<str>>);

impl Workspace {
    pub fn new(folders: Vec<PathBuf>) -> Workspace {
        Workspace { folders, open: BTreeMap::new(), overlay: Overlay::default(), unreported: VecDeque::new() }
    }

    pub fn set(&mut self, uri: Uri, version: i32, text: String) {
        let name = name_of(&uri);
        self.overlay.0.insert(name.clone(), text.into());
        self.open.insert(name.clone(), Open { uri: uri.clone(), version, analysis: None });
        self.changed(&name, uri);
    }

    pub fn close(&mut self, uri: Uri) {
        let name = name_of(&uri);
        self.overlay.0.remove(&name);
        self.open.remove(&name);
        self.changed(&name, uri);
    }

    /// Takes note that files on the disk may have changed.
    pub fn reread(&mut self) {
        self.forget(|document| document.has_uses());
    }

    fn changed(&mut self, name: &str, uri: Uri) {
        self.unreported.retain(|other| *other != uri);
        self.unreported.push_front(uri);
        self.forget(|document| document.may_use(name));
    }

    fn forget(&mut self, is_stale: impl Fn(&Document) -> bool) {
        for open in self.open.values_mut() {
            if open.analysis.take_if(|document| is_stale(document)).is_some()
                && !self.unreported.contains(&open.uri)
            {
                self.unreported.push_back(open.uri.clone());
            }
        }
    }

    pub fn next_report(&mut self) -> Option<PublishDiagnosticsParams> {
        let uri = self.unreported.pop_front()?;
        let version = self.open.get(&name_of(&uri)).map(|open| open.version);
        let problems = version.and_then(|_| self.document(&uri).ok()).map(|document| document.problems());
        let diagnostics =
            problems.iter().flatten().map(|problem| convert::diagnostic(self, problem)).collect();
        Some(PublishDiagnosticsParams { uri, diagnostics, version })
    }

    pub fn document(&mut self, uri: &Uri) -> Result<Rc<Document>, String> {
        self.analyse(name_of(uri), paths::path_of(uri.as_str()))
    }

    fn analyse(&mut self, name: String, path: Option<PathBuf>) -> Result<Rc<Document>, String> {
        let open = self.open.get_mut(&name);
        if let Some(document) = open.as_ref().and_then(|open| open.analysis.clone()) {
            return Ok(document);
        }
        let document = Rc::new(Document::new(self.overlay.input(name, path).map_err(|error| error.message)?));
        if let Some(open) = open {
            open.analysis = Some(document.clone());
        }
        Ok(document)
    }

    /// The URI by which the editor knows a file, if it has it open.
    pub fn uri(&self, name: &str) -> Option<Uri> {
        self.open.get(name).map(|open| open.uri.clone()).or_else(|| paths::uri_of(name))
    }

    /// The documents that may name `symbol`, or the word `other`, as seen from `document`.
    pub fn around(&mut self, document: Rc<Document>, symbol: &Symbol, other: &str) -> Vec<Rc<Document>> {
        if !matches!(symbol.kind, Kind::Function | Kind::Macro | Kind::File) {
            return vec![document];
        }
        let own = &document.input().name;
        let defining = symbol.definition.iter().map(|place| place.file.clone());
        let beside = document.input().path.as_deref().and_then(Path::parent);
        let mut names = self.names(beside);
        names.extend(defining.filter(|name| paths::copy_out(name).is_ok()));
        names.remove(own);
        let mut documents = self.holding(names, &[&symbol.name, other]);
        documents.insert(0, document);
        documents
    }

    /// The documents that have one of `words` in their text, in any letter case.
    pub fn holding(&mut self, names: BTreeSet<String>, words: &[&str]) -> Vec<Rc<Document>> {
        let analyse = |name: String| {
            let path = paths::path_of(self.uri(&name)?.as_str());
            let text = self.overlay.input(name.clone(), path.clone()).ok()?.text.to_lowercase();
            words
                .iter()
                .any(|word| text.contains(&word.to_lowercase()))
                .then(|| self.analyse(name, path).ok())?
        };
        names.into_iter().filter_map(analyse).collect()
    }

    /// The open files, and the sources in the workspace's folders and in `extra`, but not below that.
    pub fn names(&self, extra: Option<&Path>) -> BTreeSet<String> {
        let mut names: BTreeSet<String> = self.open.keys().cloned().collect();
        let mut folders: VecDeque<_> = extra.map(|folder| (folder.to_owned(), false)).into_iter().collect();
        folders.extend(self.folders.iter().map(|folder| (folder.clone(), true)));
        let mut room = MAX_ENTRIES;
        while let Some((folder, descends)) = folders.pop_front() {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(room) {
                room -= 1;
                let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
                let is_skipped = name.starts_with('.') || name == "target" || name == "node_modules";
                if descends && !is_skipped && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    folders.push_back((path, true));
                } else if paths::is_source(&path) && path.is_file() {
                    names.insert(paths::name_of(&path));
                }
            }
        }
        names
    }
}

fn name_of(uri: &Uri) -> String {
    paths::path_of(uri.as_str()).map_or_else(|| uri.as_str().to_owned(), |path| paths::name_of(&path))
}

impl Overlay {
    fn input(&self, name: String, path: Option<PathBuf>) -> Result<Input, Box<Diagnostic>> {
        let input = match (self.0.get(&name), &path) {
            (Some(text), _) => Input::new(name, text),
            (None, Some(path)) if !self.is_stream(path) => Input { name, ..files::disk().read(path)? },
            (None, _) => return Err(Diagnostic::general(format!("{name} is not open")).into()),
        };
        Ok(Input { path, ..input.using(Arc::new(self.clone())) })
    }
}

impl FileSystem for Overlay {
    fn identity(&self, path: &Path) -> PathBuf {
        files::disk().identity(path)
    }

    fn is_stream(&self, path: &Path) -> bool {
        files::disk().is_stream(path)
    }

    fn read(&self, path: &Path) -> Result<Input, Box<Diagnostic>> {
        self.input(paths::name_of(path), Some(path.to_owned()))
    }
}
