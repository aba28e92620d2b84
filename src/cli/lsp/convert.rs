//! From the core's types to the protocol's.

use lsp_types::{self as lsp, CompletionItemKind, DiagnosticSeverity, SymbolKind};

use super::workspace::Workspace;
use crate::front::source::Severity;
use crate::tools::editor::{Description, Edit, Heading, Kind, Location, Position, Problem, Range};

pub fn position(lsp::Position { line, character }: lsp::Position) -> Position {
    Position { line, character }
}

pub fn range(range: Range) -> lsp::Range {
    let [start, end] = [range.start, range.end].map(|at| lsp::Position::new(at.line, at.character));
    lsp::Range { start, end }
}

pub fn location(workspace: &Workspace, place: &Location) -> Option<lsp::Location> {
    Some(lsp::Location { uri: workspace.uri(&place.file)?, range: range(place.range) })
}

pub fn edit(edit: &Edit) -> lsp::TextEdit {
    lsp::TextEdit { range: range(edit.range), new_text: edit.text.clone() }
}

pub fn diagnostic(workspace: &Workspace, problem: &Problem) -> lsp::Diagnostic {
    let note = |(place, message): &(Location, String)| {
        super::paths::copy_out(&place.file).ok()?;
        Some(lsp::DiagnosticRelatedInformation {
            location: location(workspace, place)?,
            message: message.clone(),
        })
    };
    let help = problem.help.as_ref().map_or(String::new(), |help| format!("\nhelp: {help}"));
    let is_warning = problem.severity == Severity::Warning;
    lsp::Diagnostic {
        range: range(problem.range),
        severity: Some(if is_warning { DiagnosticSeverity::WARNING } else { DiagnosticSeverity::ERROR }),
        source: Some("murec".to_owned()),
        message: format!("{}{help}", problem.message),
        related_information: Some(problem.notes.iter().filter_map(note).collect()),
        ..lsp::Diagnostic::default()
    }
}

pub fn hover(Description { range: word, definition, class, comment }: Description) -> lsp::Hover {
    // Comments are plain text, and full of signs that Markdown would take for its own.
    let escape = |character| match character {
        '\\' | '*' | '_' | '[' | ']' | '<' | '>' | '#' | '|' | '~' => format!("\\{character}"),
        _ => character.to_string(),
    };
    let parts = comment.split('`').enumerate();
    let plain = |(position, part): (usize, &str)| match position % 2 {
        0 => part.chars().map(escape).collect(),
        _ => part.to_owned(),
    };
    let comment = parts.map(plain).collect::<Vec<String>>().join("`");
    let mut paragraphs = vec![format!("```murec\n{}\n```", definition.replace("```", "'''")), class, comment];
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    let text = lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value: paragraphs.join("\n\n") };
    lsp::Hover { contents: lsp::HoverContents::Markup(text), range: Some(range(word)) }
}

#[expect(deprecated, reason = "the field must be given")]
pub fn heading(heading: Heading) -> lsp::DocumentSymbol {
    lsp::DocumentSymbol {
        name: heading.name,
        detail: None,
        kind: symbol_kind(heading.kind),
        tags: None,
        deprecated: None,
        range: range(heading.range),
        selection_range: range(heading.name_range),
        children: Some(heading.labels.into_iter().map(self::heading).collect()),
    }
}

pub fn symbol_kind(kind: Kind) -> SymbolKind {
    match kind {
        Kind::Macro => SymbolKind::METHOD,
        Kind::Label => SymbolKind::KEY,
        _ => SymbolKind::FUNCTION,
    }
}

pub fn completion_kind(kind: Kind) -> CompletionItemKind {
    match kind {
        Kind::Function | Kind::Builtin => CompletionItemKind::FUNCTION,
        Kind::Macro => CompletionItemKind::METHOD,
        Kind::Label => CompletionItemKind::REFERENCE,
        Kind::Variable => CompletionItemKind::VARIABLE,
        Kind::File => CompletionItemKind::MODULE,
        Kind::Keyword => CompletionItemKind::KEYWORD,
    }
}
