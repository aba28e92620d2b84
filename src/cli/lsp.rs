//! `murec lsp`: the protocol around `tools::editor`.

mod answers;
mod convert;
mod paths;
mod workspace;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request as asked;
use serde_json::{Value, json};

use super::{Failure, example};
use workspace::Workspace;

/// Serve an editor, on standard input and output
#[derive(clap::Args)]
#[command(after_help = example("murec lsp < /dev/null  # editors start it themselves; it ends with its input"))]
pub struct Arguments {
    /// Some editors add this; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn run(_: Arguments) -> Result<(), Failure> {
    let (connection, threads) = Connection::stdio();
    match serve(&connection) {
        Err(error) if !error.channel_is_disconnected() => return Err(Failure::usage(error)),
        _ => drop(connection),
    }
    threads.join().map_err(|error| Failure::usage(format!("cannot talk to the editor: {error}")))
}

fn serve(connection: &Connection) -> Result<(), lsp_server::ProtocolError> {
    let (id, client) = connection.initialize_start()?;
    let server = json!({ "name": "murec", "version": env!("CARGO_PKG_VERSION") });
    connection.initialize_finish(id, json!({ "capabilities": capabilities(), "serverInfo": server }))?;
    let folders = client["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
    let folders = folders.chain([&client["rootUri"]]).filter_map(|uri| paths::path_of(uri.as_str()?));
    let mut workspace = Workspace::new(folders.collect());
    // A closed output ends the input too, and with it the loop.
    let send = |message: Message| _ = connection.sender.send(message);
    loop {
        // Messages that are waiting go first, so that of several quick changes only the last is analysed.
        let waiting = connection.receiver.try_recv().ok();
        if waiting.is_none()
            && let Some(problems) = workspace.next_report()
        {
            send(Notification::new(told::PublishDiagnostics::METHOD.to_owned(), problems).into());
            continue;
        }
        match waiting.or_else(|| connection.receiver.recv().ok()) {
            None => return Ok(()),
            Some(Message::Request(request)) if connection.handle_shutdown(&request)? => return Ok(()),
            Some(Message::Request(request)) => send(respond(&mut workspace, request).into()),
            Some(Message::Notification(notification)) => _ = take_note(&mut workspace, notification),
            Some(Message::Response(_)) => {}
        }
    }
}

fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::FULL, "save": true },
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "completionProvider": {},
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "hoverProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "workspaceSymbolProvider": true,
    })
}

fn respond(workspace: &mut Workspace, request: Request) -> Response {
    let mut exchange = Exchange { workspace, request, response: None };
    exchange.on::<asked::CodeActionRequest>(answers::fixes);
    exchange.on::<asked::Completion>(answers::completions);
    exchange.on::<asked::DocumentHighlightRequest>(answers::highlights);
    exchange.on::<asked::DocumentSymbolRequest>(answers::outline);
    exchange.on::<asked::Formatting>(answers::layout);
    exchange.on::<asked::GotoDefinition>(answers::definition);
    exchange.on::<asked::HoverRequest>(answers::hover);
    exchange.on::<asked::PrepareRenameRequest>(answers::prepare_rename);
    exchange.on::<asked::References>(answers::references);
    exchange.on::<asked::Rename>(answers::rename);
    exchange.on::<asked::WorkspaceSymbolRequest>(answers::search);
    let Request { id, method, .. } = exchange.request;
    let unknown = || Response::new_err(id, ErrorCode::MethodNotFound as i32, format!("no method {method}"));
    exchange.response.unwrap_or_else(unknown)
}

struct Exchange<'a> {
    workspace: &'a mut Workspace,
    request: Request,
    response: Option<Response>,
}

impl Exchange<'_> {
    fn on<R: asked::Request>(&mut self, answer: fn(&mut Workspace, R::Params) -> Result<R::Result, String>) {
        if self.request.method != R::METHOD {
            return;
        }
        let id = self.request.id.clone();
        let parameters = serde_json::from_value(self.request.params.take());
        self.response = Some(match parameters.map(|parameters| answer(self.workspace, parameters)) {
            Ok(Ok(result)) => Response::new_ok(id, result),
            Ok(Err(refusal)) => Response::new_err(id, ErrorCode::RequestFailed as i32, refusal),
            Err(error) => Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string()),
        });
    }
}

/// A notification has no answer, so one that is malformed is passed over.
fn take_note(workspace: &mut Workspace, Notification { method, params }: Notification) -> Option<()> {
    match &*method {
        told::DidOpenTextDocument::METHOD => {
            let opened: lsp_types::DidOpenTextDocumentParams = serde_json::from_value(params).ok()?;
            let document = opened.text_document;
            workspace.set(document.uri, document.version, document.text);
        }
        told::DidChangeTextDocument::METHOD => {
            let mut changed: lsp_types::DidChangeTextDocumentParams = serde_json::from_value(params).ok()?;
            let document = changed.text_document;
            workspace.set(document.uri, document.version, changed.content_changes.pop()?.text);
        }
        told::DidCloseTextDocument::METHOD => {
            let closed: lsp_types::DidCloseTextDocumentParams = serde_json::from_value(params).ok()?;
            workspace.close(closed.text_document.uri);
        }
        told::DidSaveTextDocument::METHOD | told::DidChangeWatchedFiles::METHOD => workspace.reread(),
        _ => {}
    }
    Some(())
}
