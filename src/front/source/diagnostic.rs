//! Errors and warnings, as text for people and as records for programs.

use std::fmt;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use murec_runtime::machine::place::{Sources, Span};
use serde::Serialize;

use super::limits::{MAX_KEPT, MAX_SHOWN};

/// How many bytes of source are shown on each side of a mark.
const REACH: usize = 200;
const MAX_MESSAGE_CHARACTERS: usize = 400;

/// Whether a message stops the compilation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The source is wrong.
    Error,
    /// The source is past a stated limit.
    Limit,
    /// The source runs, but may not do what was meant.
    Warning,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Option<Span>,
    /// Other places that explain it.
    pub notes: Vec<(Span, String)>,
    pub help: Option<String>,
    /// Whether a run shows this warning too, since it would give a value that was probably not meant.
    pub is_misreading: bool,
    /// What the help proposes, if that is to replace a span by a text.
    pub fix: Option<Box<(Span, String)>>,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { span: Some(span), ..Diagnostic::general(message) }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, message) }
    }

    /// An error with no place in a source.
    pub fn general(message: impl Into<String>) -> Diagnostic {
        let message = abridged(message.into());
        Diagnostic {
            severity: Severity::Error,
            message,
            span: None,
            notes: Vec::new(),
            help: None,
            is_misreading: false,
            fix: None,
        }
    }

    /// Adds it to `list`, unless that is long enough already.
    pub fn add_to(self, list: &mut Vec<Diagnostic>) {
        if list.len() < MAX_KEPT || self.severity == Severity::Limit {
            list.push(self);
        }
    }

    pub fn at_limit(self) -> Diagnostic {
        Diagnostic { severity: Severity::Limit, ..self }
    }

    pub fn misreading(self) -> Diagnostic {
        Diagnostic { is_misreading: true, ..self }
    }

    pub fn note(mut self, span: Span, note: impl Into<String>) -> Diagnostic {
        self.notes.push((span, note.into()));
        self
    }

    pub fn help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(abridged(help.into())), ..self }
    }

    pub fn fix(self, span: Span, text: impl Into<String>) -> Diagnostic {
        Diagnostic { fix: Some(Box::new((span, text.into()))), ..self }
    }

    /// Suggests the candidate that `word` is probably a slip for, if there is one.
    pub fn suggest<'a>(self, word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Diagnostic {
        let Some(near) = nearest(word, candidates) else { return self };
        let suggestion = self.help(format!("did you mean `{near}`?"));
        match suggestion.span.filter(|span| (span.end - span.start) as usize == word.len()) {
            Some(span) => suggestion.fix(span, near),
            None => suggestion,
        }
    }

    fn render(&self, sources: &Sources, renderer: &Renderer) -> String {
        let level = if self.severity == Severity::Warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(&self.message));
        if let Some(span) = self.span {
            group = group.element(snippet(sources, span));
        }
        let mut groups = vec![group];
        for (span, note) in &self.notes {
            groups.push(Level::NOTE.secondary_title(note).element(snippet(sources, *span)));
        }
        if let Some((help, last)) = self.help.as_ref().zip(groups.pop_if(|_| self.help.is_some())) {
            groups.push(last.element(Level::HELP.message(help)));
        }
        renderer.render(&groups)
    }
}

/// "1 argument", "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A message that quotes a huge word, with its middle left out.
fn abridged(message: String) -> String {
    let length = message.chars().count();
    if length <= MAX_MESSAGE_CHARACTERS {
        return message;
    }
    let half = MAX_MESSAGE_CHARACTERS / 2;
    message.chars().take(half).chain("...".chars()).chain(message.chars().skip(length - half)).collect()
}

/// The first line of `span`, cut so that rendering costs the same however long the line is.
fn snippet(sources: &Sources, span: Span) -> Snippet<'_, annotate_snippets::Annotation<'_>> {
    let file = sources.file(span.file);
    let (text, start) = (&file.text, span.start as usize);
    let earliest = text.floor_char_boundary(start.saturating_sub(1000 * REACH));
    let from = text[earliest..start].rfind('\n').map_or(earliest, |newline| earliest + newline + 1);
    let latest = text.floor_char_boundary(start + 2 * REACH);
    let to = text[start..latest].find('\n').map_or(latest, |newline| start + newline);
    let end = text.floor_char_boundary((span.end as usize).min(to).min(start + REACH));
    let mark = AnnotationKind::Primary.span(start - from..end - from);
    Snippet::source(&text[from..to]).line_start(sources.line(span)).path(&file.name).annotation(mark)
}

/// The candidate that `word` is probably a slip for.
fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.chars().count();
    if length > 100 {
        return None;
    }
    let (lower, allowed) = (word.to_lowercase(), (length / 3).max(usize::from(length > 1)));
    let plausible =
        candidates.into_iter().filter(|other| *other != word && other.len() <= 2 * word.len() + 2);
    let scored = plausible.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    scored.filter(|(distance, _)| *distance <= allowed).min().map(|(_, other)| other)
}

/// Errors or warnings, with the texts that they point into. `Display` shows them without colour.
#[derive(Clone, Debug)]
pub struct Diagnostics {
    sources: Arc<Sources>,
    list: Vec<Diagnostic>,
}

/// One error or warning, with its place worked out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Located {
    /// Whether it stops the compilation.
    pub severity: Severity,
    /// The cause, in one line.
    pub message: String,
    /// The file's name, if the message has a place.
    pub file: Option<String>,
    /// Counted from 1.
    pub line: Option<usize>,
    /// In characters, counted from 1.
    pub column: Option<usize>,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostics {
    pub(crate) fn new(sources: impl Into<Arc<Sources>>, mut list: Vec<Diagnostic>) -> Diagnostics {
        list.sort_by(|one, other| (one.span, &one.message).cmp(&(other.span, &other.message)));
        list.dedup_by(|later, earlier| (later.span, &later.message) == (earlier.span, &earlier.message));
        list.truncate(MAX_KEPT);
        Diagnostics { sources: sources.into(), list }
    }

    /// Whether there is nothing to report.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// 3 if a stated limit was passed, else 2.
    pub fn exit_code(&self) -> u8 {
        if self.list.iter().any(|diagnostic| diagnostic.severity == Severity::Limit) { 3 } else { 2 }
    }

    /// Each message with its marked source line, ending in a newline.
    pub fn render(&self, colour: bool) -> String {
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let shown = self.list.iter().take(MAX_SHOWN);
        let mut parts: Vec<_> = shown.map(|one| one.render(&self.sources, &renderer) + "\n").collect();
        if self.list.len() > MAX_SHOWN {
            let bound = if self.list.len() == MAX_KEPT { "at least " } else { "" };
            parts.push(format!("... and {bound}{} more\n", self.list.len() - MAX_SHOWN));
        }
        parts.join("\n")
    }

    /// The messages as records, in source order.
    pub fn located(&self) -> Vec<Located> {
        let locate = |diagnostic: &Diagnostic| {
            let place = diagnostic.span.map(|span| self.sources.place(span));
            Located {
                severity: diagnostic.severity,
                message: diagnostic.message.clone(),
                line: place.as_ref().map(|place| place.line),
                column: place.as_ref().map(|place| place.column),
                file: place.map(|place| place.file),
                help: diagnostic.help.clone(),
            }
        };
        self.list.iter().map(locate).collect()
    }
}

impl From<Diagnostic> for Diagnostics {
    /// For a message that has no place.
    fn from(diagnostic: Diagnostic) -> Diagnostics {
        Diagnostics::new(Sources::default(), vec![diagnostic])
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.render(false).trim_end())
    }
}

impl std::error::Error for Diagnostics {}
