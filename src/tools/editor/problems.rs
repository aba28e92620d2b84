//! Errors and warnings, each at a place in the document's own text.

use murec_runtime::machine::place::Span;
use serde::Serialize;

use super::{Document, Edit, Location, Range};
use crate::front::source::{Diagnostic, Severity};

#[derive(Debug, Serialize)]
pub struct Problem {
    pub range: Range,
    pub severity: Severity,
    pub message: String,
    pub help: Option<String>,
    /// Other places that explain it.
    pub notes: Vec<(Location, String)>,
    pub fix: Option<Fix>,
}

/// A hint that can be carried out.
#[derive(Debug, Serialize)]
pub struct Fix {
    pub title: String,
    pub edit: Edit,
}

impl Document {
    /// In the order of the text. The errors of a used file are told once, at the `use` that leads to it.
    pub fn problems(&self) -> Vec<Problem> {
        let mut problems = Vec::new();
        let mut blamed = Vec::new();
        for diagnostic in &self.analysis.diagnostics {
            let span = diagnostic.span.unwrap_or(self.own().start());
            if span.file == self.own().id {
                problems.push(self.problem(diagnostic, span));
            } else if diagnostic.severity != Severity::Warning && !blamed.contains(&span.file) {
                blamed.push(span.file);
                let message = format!("{}: {}", self.analysis.sources.place(span), diagnostic.message);
                let cause = Diagnostic { message, notes: Vec::new(), ..diagnostic.clone() };
                problems.push(self.problem(&cause.note(span, "the error is here"), self.use_of(span)));
            }
        }
        problems.sort_by(|one, other| (one.range, &one.message).cmp(&(other.range, &other.message)));
        problems
            .dedup_by(|later, earlier| (later.range, &later.message) == (earlier.range, &earlier.message));
        problems
    }

    fn problem(&self, diagnostic: &Diagnostic, span: Span) -> Problem {
        let fix = diagnostic.fix.as_deref().filter(|(span, _)| span.file == self.own().id);
        Problem {
            range: self.range(span),
            severity: diagnostic.severity,
            message: diagnostic.message.clone(),
            help: diagnostic.help.clone(),
            notes: diagnostic.notes.iter().map(|(span, note)| (self.location(*span), note.clone())).collect(),
            fix: fix.map(|(span, text)| self.fix(*span, text)),
        }
    }

    fn fix(&self, span: Span, text: &str) -> Fix {
        let title = match (self.text(span).trim(), text.trim()) {
            ("", new) => format!("Add `{new}`"),
            (old, "") => format!("Remove `{old}`"),
            (_, new) => format!("Change to `{new}`"),
        };
        Fix { title, edit: Edit { range: self.range(span), text: text.to_owned() } }
    }

    /// A file is listed after those that it uses, so the first `use` of one that is not earlier leads to it.
    fn use_of(&self, span: Span) -> Span {
        let position = self.analysis.files.iter().position(|file| file.id == span.file);
        let leading = self.own().uses.iter().find(|(_, used)| *used >= position);
        leading.map_or(self.own().start(), |(word, _)| word.span)
    }
}
