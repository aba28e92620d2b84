//! Renames a function, macro, label or variable, unless that would change what any word stands for.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::index::language;
use super::{Document, Edit, Kind, LIBRARY, Symbol};
use crate::front::source::{Diagnostic, FileSystem, Input, Language, Severity};
use crate::s::spelling::{continues_word, subscript, variable_key};

/// The edits to each of `documents` that needs any, by its name.
pub fn rename(
    documents: &[&Document],
    symbol: &Symbol,
    name: &str,
) -> Result<Vec<(String, Vec<Edit>)>, String> {
    let users: Vec<&Document> =
        documents.iter().copied().filter(|document| document.mentions_of(symbol).next().is_some()).collect();
    users.iter().try_for_each(|document| document.may_rename(symbol))?;
    let is_in_s = users.iter().any(|document| language(document.own()) == Language::S);
    let stem = if is_in_s { name.trim_end_matches('\'') } else { name };
    if !stem.starts_with(|first: char| first.is_alphabetic() || first == '_')
        || !stem.chars().all(continues_word)
    {
        return Err(format!("`{name}` is not a word"));
    } else if is_in_s && symbol.kind == Kind::Variable && is_input_or_result(name) {
        return Err(format!("`{name}` is an input or the result"));
    }
    let renamed = users.iter().map(|document| (document.input.name.clone(), document.renamed(symbol, name)));
    let texts: FxHashMap<String, String> = renamed.collect();
    // A file that does not name the symbol may yet have a word that the new name would capture.
    for document in documents.iter().filter(|document| document.files().any(|file| texts.contains_key(file)))
    {
        let files = Arc::new(Edited { texts: texts.clone(), others: document.input.files.clone() });
        let after = Document::new(files.apply(document.input.clone()).using(files));
        if after.bindings() != document.bindings() || after.errors() > document.errors() {
            return Err(format!("as `{name}` it would change the meaning of {}", document.input.name));
        }
    }
    let edits = |document: &Document| {
        document.references(symbol).into_iter().map(|range| Edit { range, text: name.to_owned() }).collect()
    };
    Ok(users.into_iter().map(|document| (document.input.name.clone(), edits(document))).collect())
}

fn is_input_or_result(word: &str) -> bool {
    let key = variable_key(word);
    key == "Y" || subscript(&key, "X").is_some()
}

impl Document {
    /// Why `symbol` must keep its name, if it must.
    pub fn may_rename(&self, symbol: &Symbol) -> Result<(), String> {
        let is_variable_of_s = symbol.kind == Kind::Variable && language(self.own()) == Language::S;
        let reason = match &symbol.definition {
            None => "is built in",
            Some(place) if place.range.start == place.range.end => "is the name of a file",
            Some(place) if place.file.starts_with(LIBRARY) => "belongs to a bundled library",
            Some(_) if is_variable_of_s && is_input_or_result(&symbol.name) => "is an input or the result",
            Some(_) if !symbol.name.starts_with(continues_word) => "is an operator",
            Some(_) => return Ok(()),
        };
        Err(format!("`{}` {reason}", symbol.name))
    }

    fn renamed(&self, symbol: &Symbol, name: &str) -> String {
        let (mut text, mut copied) = (String::new(), 0);
        for mention in self.mentions_of(symbol) {
            text.extend([&self.input.text[copied..mention.span.start as usize], name]);
            copied = mention.span.end as usize;
        }
        text + &self.input.text[copied..]
    }

    /// What each word stands for, in terms that no renaming changes: the definition's file and line, and the
    /// first word that stands for the same.
    fn bindings(&self) -> Vec<Option<(u32, usize, usize)>> {
        let mut first = FxHashMap::default();
        let mentions = self.index.mentions.iter().map(|mention| mention.definition).enumerate();
        let binding = |(position, definition): (usize, Option<_>)| {
            let span = definition?;
            let line = self.analysis.sources.line(span);
            Some((span.file.0, line, *first.entry(span).or_insert(position)))
        };
        mentions.map(binding).collect()
    }

    fn errors(&self) -> usize {
        self.analysis.diagnostics.iter().filter(|diagnostic| diagnostic.severity != Severity::Warning).count()
    }
}

/// The files as they would be after the edits.
#[derive(Debug)]
struct Edited {
    texts: FxHashMap<String, String>,
    others: Arc<dyn FileSystem>,
}

impl Edited {
    fn apply(&self, input: Input) -> Input {
        match self.texts.get(&input.name) {
            Some(text) => Input { text: text.clone(), ..input },
            None => input,
        }
    }
}

impl FileSystem for Edited {
    fn identity(&self, path: &Path) -> PathBuf {
        self.others.identity(path)
    }

    fn is_stream(&self, path: &Path) -> bool {
        self.others.is_stream(path)
    }

    fn read(&self, path: &Path) -> Result<Input, Box<Diagnostic>> {
        let files = Arc::new(Edited { texts: self.texts.clone(), others: self.others.clone() });
        Ok(self.apply(self.others.read(path)?).using(files))
    }
}
