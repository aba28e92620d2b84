//! One function for each request. An error is a refusal that the editor shows.

use std::rc::Rc;

use lsp_types::*;

use super::workspace::Workspace;
use super::{convert, paths};
use crate::tools::editor::{self, Document, Symbol};

type Answer<T> = Result<Option<T>, String>;

/// The document, and the word at a place in it.
fn word(workspace: &mut Workspace, at: &TextDocumentPositionParams) -> Answer<(Rc<Document>, Range, Symbol)> {
    let document = workspace.document(&at.text_document.uri)?;
    let found = document.symbol_at(convert::position(at.position));
    Ok(found.map(|(range, symbol)| (document, convert::range(range), symbol)))
}

pub fn hover(workspace: &mut Workspace, asked: HoverParams) -> Answer<Hover> {
    let at = asked.text_document_position_params;
    Ok(workspace
        .document(&at.text_document.uri)?
        .describe(convert::position(at.position))
        .map(convert::hover))
}

pub fn definition(workspace: &mut Workspace, asked: GotoDefinitionParams) -> Answer<GotoDefinitionResponse> {
    let Some((document, _, symbol)) = word(workspace, &asked.text_document_position_params)? else {
        return Ok(None);
    };
    // The copy of a library needs the copies of those that it uses.
    document.files().try_for_each(paths::copy_out)?;
    Ok(symbol.definition.and_then(|place| convert::location(workspace, &place)).map(Into::into))
}

pub fn highlights(
    workspace: &mut Workspace,
    asked: DocumentHighlightParams,
) -> Answer<Vec<DocumentHighlight>> {
    let highlight = |range| DocumentHighlight { range: convert::range(range), kind: None };
    let found = word(workspace, &asked.text_document_position_params)?;
    Ok(found.map(|(document, _, symbol)| document.references(&symbol).into_iter().map(highlight).collect()))
}

pub fn references(workspace: &mut Workspace, asked: ReferenceParams) -> Answer<Vec<Location>> {
    let Some((document, _, symbol)) = word(workspace, &asked.text_document_position)? else {
        return Ok(None);
    };
    let mut found = Vec::new();
    for document in workspace.around(document, &symbol, &symbol.name) {
        for range in document.references(&symbol) {
            let place = editor::Location { file: document.input().name.clone(), range };
            if asked.context.include_declaration || symbol.definition.as_ref() != Some(&place) {
                found.extend(convert::location(workspace, &place));
            }
        }
    }
    Ok(Some(found))
}

pub fn prepare_rename(
    workspace: &mut Workspace,
    at: TextDocumentPositionParams,
) -> Answer<PrepareRenameResponse> {
    let Some((document, range, symbol)) = word(workspace, &at)? else { return Ok(None) };
    document.may_rename(&symbol)?;
    Ok(Some(PrepareRenameResponse::Range(range)))
}

pub fn rename(workspace: &mut Workspace, asked: RenameParams) -> Answer<WorkspaceEdit> {
    let Some((document, _, symbol)) = word(workspace, &asked.text_document_position)? else {
        return Ok(None);
    };
    let documents = workspace.around(document, &symbol, &asked.new_name);
    let edits =
        editor::rename(&documents.iter().map(Rc::as_ref).collect::<Vec<_>>(), &symbol, &asked.new_name)?;
    let change = |(name, edits): &(String, Vec<_>)| {
        let uri = workspace.uri(name).ok_or_else(|| format!("{name} has no URI"))?;
        Ok::<_, String>((uri, edits.iter().map(convert::edit).collect()))
    };
    Ok(Some(WorkspaceEdit::new(edits.iter().map(change).collect::<Result<_, _>>()?)))
}

pub fn completions(workspace: &mut Workspace, asked: CompletionParams) -> Answer<CompletionResponse> {
    let at = asked.text_document_position;
    let found = workspace.document(&at.text_document.uri)?.completions(convert::position(at.position));
    let items = found.into_iter().enumerate().map(|(rank, completion)| CompletionItem {
        label: completion.word,
        kind: Some(convert::completion_kind(completion.kind)),
        detail: Some(completion.detail).filter(|detail| !detail.is_empty()),
        sort_text: Some(format!("{rank:06}")),
        ..CompletionItem::default()
    });
    Ok(Some(CompletionResponse::Array(items.collect())))
}

pub fn outline(workspace: &mut Workspace, asked: DocumentSymbolParams) -> Answer<DocumentSymbolResponse> {
    let outline = workspace.document(&asked.text_document.uri)?.outline();
    Ok(Some(DocumentSymbolResponse::Nested(outline.into_iter().map(convert::heading).collect())))
}

pub fn search(workspace: &mut Workspace, asked: WorkspaceSymbolParams) -> Answer<WorkspaceSymbolResponse> {
    let (query, mut found) = (asked.query.to_lowercase(), Vec::new());
    for document in workspace.holding(workspace.names(None), &[&query]) {
        let Some(uri) = workspace.uri(&document.input().name) else { continue };
        let is_wanted = |heading: &editor::Heading| {
            heading.kind != editor::Kind::Label && heading.name.to_lowercase().contains(&query)
        };
        found.extend(document.outline().into_iter().filter(is_wanted).map(|heading| WorkspaceSymbol {
            location: OneOf::Left(Location::new(uri.clone(), convert::range(heading.name_range))),
            kind: convert::symbol_kind(heading.kind),
            name: heading.name,
            tags: None,
            container_name: None,
            data: None,
        }));
    }
    Ok(Some(WorkspaceSymbolResponse::Nested(found)))
}

/// A text that cannot be laid out has its errors marked already, and an editor that formats on saving should not complain.
pub fn layout(workspace: &mut Workspace, asked: DocumentFormattingParams) -> Answer<Vec<TextEdit>> {
    let edits = workspace.document(&asked.text_document.uri)?.layout().ok();
    Ok(edits.map(|edits| edits.iter().map(convert::edit).collect()))
}

pub fn fixes(workspace: &mut Workspace, asked: CodeActionParams) -> Answer<CodeActionResponse> {
    let (uri, lines) = (asked.text_document.uri, asked.range.start.line..=asked.range.end.line);
    let problems = workspace.document(&uri)?.problems();
    let near = problems.iter().filter(|problem| {
        problem.range.start.line <= *lines.end() && *lines.start() <= problem.range.end.line
    });
    let actions = near.filter_map(|problem| {
        let fix = problem.fix.as_ref()?;
        Some(CodeActionOrCommand::CodeAction(CodeAction {
            title: fix.title.clone(),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![convert::diagnostic(workspace, problem)]),
            edit: Some(WorkspaceEdit::new([(uri.clone(), vec![convert::edit(&fix.edit)])].into())),
            is_preferred: Some(true),
            ..CodeAction::default()
        }))
    });
    Ok(Some(actions.collect()))
}
