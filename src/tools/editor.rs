//! What an editor asks about a file, which may have errors. The language server and the playground both ask here.
//!
//! `index` finds what each word of the file stands for. The other modules answer one question each from that.

mod complete;
mod describe;
mod index;
mod lines;
mod problems;
mod rename;

use murec_runtime::machine::place::{FileId, Span};
use serde::Serialize;

use crate::front::load::{self, Analysis, File};
use crate::front::notations::layout;
use crate::front::source::{Diagnostics, Input, with_stack};
pub use describe::Description;
use index::{Index, Mention};
pub use lines::{Lines, Position, Range};
pub use problems::Problem;
pub use rename::rename;

/// How the names of the bundled files begin.
pub const LIBRARY: &str = "<library>/";

/// One text, with all that is known of it.
pub struct Document {
    input: Input,
    analysis: Analysis,
    /// Of each file, by its id.
    lines: Vec<Lines>,
    index: Index,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Function,
    Builtin,
    Macro,
    Label,
    Variable,
    /// What a `use` names.
    File,
    Keyword,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
pub struct Location {
    /// The name of an [`Input`].
    pub file: String,
    pub range: Range,
}

/// What a word stands for. It is the same in every document that can see it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub kind: Kind,
    pub name: String,
    /// `None` for what is built in.
    pub definition: Option<Location>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Edit {
    pub range: Range,
    pub text: String,
}

/// A function, macro or label in the file's outline.
pub struct Heading {
    pub name: String,
    pub kind: Kind,
    pub name_range: Range,
    pub range: Range,
    pub labels: Vec<Heading>,
}

impl Document {
    pub fn new(input: Input) -> Document {
        let analysis = load::analyse(&input);
        let files = (0..).map(FileId).take(analysis.sources.names().count());
        let lines = files.map(|file| Lines::of(&analysis.sources.file(file).text)).collect();
        let index = with_stack(|| Index::of(&analysis));
        Document { input, analysis, lines, index }
    }

    pub fn input(&self) -> &Input {
        &self.input
    }

    /// The name of this file, and of each that it uses, directly or not.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.analysis.sources.names()
    }

    pub fn has_uses(&self) -> bool {
        !self.own().uses.is_empty()
    }

    /// Whether it uses the file `name`, or has a `use` that failed and might have meant that.
    pub fn may_use(&self, name: &str) -> bool {
        let mut uses = self.analysis.files.iter().flat_map(|file| &file.uses);
        uses.any(|(_, used)| used.is_none()) || self.files().any(|file| file == name)
    }

    /// The word at `position`, and what it stands for.
    pub fn symbol_at(&self, position: Position) -> Option<(Range, Symbol)> {
        let mention = self.mention_at(position)?;
        let definition = mention.definition.map(|span| self.location(span));
        let name = self.text(mention.span).to_owned();
        Some((self.range(mention.span), Symbol { kind: mention.kind, name, definition }))
    }

    /// Where this file names `symbol`, its definition included.
    pub fn references(&self, symbol: &Symbol) -> Vec<Range> {
        self.mentions_of(symbol).map(|mention| self.range(mention.span)).collect()
    }

    /// The names of the file's own functions, in order.
    pub fn functions(&self) -> impl Iterator<Item = &str> {
        let names =
            self.index.parts.iter().filter_map(|part| part.name.filter(|name| name.kind == Kind::Function));
        names.map(|name| self.text(name.span))
    }

    pub fn outline(&self) -> Vec<Heading> {
        let heading = |mention: &Mention, span: Span, labels| Heading {
            name: self.text(mention.span).to_owned(),
            kind: mention.kind,
            name_range: self.range(mention.span),
            range: self.range(span),
            labels,
        };
        let mut outline = Vec::new();
        for part in &self.index.parts {
            let labels = part.labels.iter().map(|label| heading(label, label.span, Vec::new()));
            match &part.name {
                Some(name) => outline.push(heading(name, part.span, labels.collect())),
                None => outline.extend(labels),
            }
        }
        outline.sort_by_key(|heading| heading.range);
        outline
    }

    /// What `murec fmt` would do, line by line where it can be, so that the cursor and the line ends stay.
    pub fn layout(&self) -> Result<Vec<Edit>, Diagnostics> {
        let (old, new) = (&self.input.text, layout(&self.input)?);
        let lines = &self.lines[self.own().id.0 as usize];
        let (mut start, mut edits) = (0, Vec::new());
        let kept = old.matches('\n').count().min(new.matches('\n').count()) + 1;
        for (old, new) in old.splitn(kept, '\n').zip(new.splitn(kept, '\n')) {
            if old != new {
                edits.push(Edit { range: lines.range(start..start + old.len()), text: new.to_owned() });
            }
            start += old.len() + 1;
        }
        Ok(edits)
    }

    fn own(&self) -> &File {
        self.analysis.files.last().expect("the input is a file")
    }

    fn text(&self, span: Span) -> &str {
        self.analysis.sources.text(span)
    }

    fn range(&self, span: Span) -> Range {
        self.lines[span.file.0 as usize].range(span.start as usize..span.end as usize)
    }

    fn location(&self, span: Span) -> Location {
        Location { file: self.analysis.sources.file(span.file).name.clone(), range: self.range(span) }
    }

    fn offset(&self, position: Position) -> u32 {
        self.lines[self.own().id.0 as usize].offset(position) as u32
    }

    /// A position just after a word counts as on it.
    fn mention_at(&self, position: Position) -> Option<&Mention> {
        let (offset, mentions) = (self.offset(position), &self.index.mentions);
        let begun = mentions.partition_point(|mention| mention.span.start <= offset);
        mentions[..begun].last().filter(|mention| offset <= mention.span.end)
    }

    fn mentions_of(&self, symbol: &Symbol) -> impl Iterator<Item = &Mention> {
        let is_same = move |mention: &&Mention| match (mention.definition, &symbol.definition) {
            (Some(span), Some(place)) => {
                self.range(span) == place.range && self.analysis.sources.file(span.file).name == place.file
            }
            (None, None) => self.text(mention.span) == symbol.name,
            _ => false,
        };
        let is_use = symbol.kind == Kind::File;
        self.index
            .mentions
            .iter()
            .filter(move |mention| (mention.kind == Kind::File) == is_use)
            .filter(is_same)
    }
}
