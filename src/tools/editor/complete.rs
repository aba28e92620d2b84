//! The words that may stand at a place. The editor narrows them to what has been typed.

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::describe::builtin;
use super::index::{language, macros};
use super::{Document, Kind, Position};
use crate::front::rec::Builtin;
use crate::front::source::Language;
use crate::library;
use crate::s::spelling::continues_word;
use crate::tools::text::shorten;

pub const REC_KEYWORDS: &[&str] = &[
    "and", "assert", "else", "exists", "export", "forall", "if", "in", "label", "lambda", "let", "max",
    "min", "mod", "not", "or", "prod", "sum", "then", "use",
];
pub const S_KEYWORDS: &[&str] =
    &["CALL", "END", "FUNCTION", "GOTO", "HALT", "IF", "MACRO", "PROGRAM", "THEN", "use"];
const LONGEST_DETAIL: usize = 60;

#[derive(Debug, Serialize)]
pub struct Completion {
    pub word: String,
    pub kind: Kind,
    /// The head of its definition.
    pub detail: String,
}

impl Document {
    /// The nearest first.
    pub fn completions(&self, position: Position) -> Vec<Completion> {
        let offset = self.offset(position);
        let (text, is_s) = (&self.input.text, language(self.own()) == Language::S);
        let before = &text[..text.floor_char_boundary(offset as usize)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        let is_in_comment =
            ["#", "\"", "//", if is_s { ";" } else { ";;" }].iter().any(|sign| line.contains(sign));
        if is_in_comment || self.own().machine.is_some() {
            return Vec::new();
        }
        let previous =
            line.trim_end_matches(continues_word).split_whitespace().next_back().unwrap_or_default();
        let plain =
            |kind| move |word: &str| Completion { word: word.to_owned(), kind, detail: String::new() };
        let mut found: Vec<Completion> = if previous.eq_ignore_ascii_case("use") {
            library::names().map(plain(Kind::File)).collect()
        } else if is_s && previous.eq_ignore_ascii_case("goto") {
            self.local_words(offset, Kind::Label).chain(["E"]).map(plain(Kind::Label)).collect()
        } else {
            let variables = self.local_words(offset, Kind::Variable).map(plain(Kind::Variable));
            let keywords = if is_s { S_KEYWORDS } else { REC_KEYWORDS };
            variables
                .chain(self.callables())
                .chain(keywords.iter().copied().map(plain(Kind::Keyword)))
                .collect()
        };
        let mut seen = FxHashSet::default();
        found.retain(|completion| seen.insert(completion.word.clone()));
        found
    }

    /// The variables or labels of the definition around `offset`, but for the word that is being typed.
    fn local_words(&self, offset: u32, kind: Kind) -> impl Iterator<Item = &str> {
        let parts = &self.index.parts;
        let inner =
            |offset| parts.iter().position(|part| (part.span.start..=part.span.end).contains(&offset));
        let own = inner(offset);
        let before = parts.iter().map(|part| part.span.start).filter(|&start| start <= offset).max();
        let start = own.map_or(before.unwrap_or(0), |own| parts[own].span.start);
        let end = own.map_or(offset, |own| parts[own].span.end);
        let mentions = self.index.mentions.iter().filter(move |mention| {
            let span = mention.span;
            mention.kind == kind
                && mention.definition == Some(span)
                && (start..=end).contains(&span.start)
                && !(span.start..=span.end).contains(&offset)
                && (own.is_none() || inner(span.start) == own)
        });
        mentions.map(|mention| self.text(mention.span))
    }

    fn callables(&self) -> impl Iterator<Item = Completion> {
        let head = |span| shorten(self.text(span).lines().next().unwrap_or_default(), LONGEST_DETAIL);
        let pasted = macros(&self.analysis, self.own()).into_values().map(move |(own, _)| Completion {
            word: own.name.text.clone(),
            kind: Kind::Macro,
            detail: head(own.span),
        });
        let words = self.analysis.names().filter(|name| name.starts_with(continues_word));
        let functions = words.map(move |name| Completion {
            word: name.to_owned(),
            kind: Kind::Function,
            detail: self.analysis.find(name).map(|id| head(self.analysis.head(id))).unwrap_or_default(),
        });
        let builtins = Builtin::names().map(|word| Completion {
            word: word.to_owned(),
            kind: Kind::Builtin,
            detail: builtin(word).0,
        });
        pasted.chain(functions).chain(builtins)
    }
}
