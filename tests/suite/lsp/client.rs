//! A small editor, for the tests and the benchmark.

use std::collections::HashMap;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

pub struct Client {
    server: Child,
    answers: BufReader<ChildStdout>,
    folder: PathBuf,
    /// The version and the text of each open file.
    open: HashMap<String, (i64, String)>,
}

impl Client {
    pub fn start(folder: &Path) -> Client {
        let mut command =
            Command::new(std::env::var_os("MUREC").unwrap_or(env!("CARGO_BIN_EXE_murec").into()));
        command.arg("lsp").env("XDG_CACHE_HOME", folder.join(".cache"));
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("murec starts");
        let answers = BufReader::new(server.stdout.take().unwrap());
        let folder = folder.canonicalize().unwrap();
        let mut client = Client { server, answers, folder, open: HashMap::new() };
        client.ask("initialize", json!({ "rootUri": client.uri(""), "capabilities": {} })).unwrap();
        client.tell("initialized", json!({}));
        client
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.folder.join(name).display().to_string().replace(' ', "%20").replace('\\', "/");
        format!("file:///{}", path.trim_start_matches(['/', '?']))
    }

    pub fn tell(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.to_owned(), parameters).into());
    }

    pub fn ask(&mut self, method: &str, parameters: Value) -> Result<Value, String> {
        self.send(Request::new(0.into(), method.to_owned(), parameters).into());
        loop {
            if let Message::Response(response) = self.receive() {
                return response
                    .error
                    .map_or(Ok(response.result.unwrap_or_default()), |error| Err(error.message));
            }
        }
    }

    /// Opens or changes a file, and gives its problems.
    pub fn write(&mut self, name: &str, text: &str) -> Vec<Value> {
        let version = self.open.get(name).map_or(1, |(version, _)| version + 1);
        self.open.insert(name.to_owned(), (version, text.to_owned()));
        let document = json!({ "uri": self.uri(name), "version": version });
        if version == 1 {
            let opened =
                json!({ "uri": self.uri(name), "version": version, "languageId": "murec", "text": text });
            self.tell("textDocument/didOpen", json!({ "textDocument": opened }));
        } else {
            let change = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
            self.tell("textDocument/didChange", change);
        }
        self.problems(name)
    }

    /// Waits for the next report on the present text of a file.
    pub fn problems(&mut self, name: &str) -> Vec<Value> {
        loop {
            if let Message::Notification(Notification { params, .. }) = self.receive()
                && params["uri"] == self.uri(name)
                && params["version"] == self.open[name].0
            {
                return params["diagnostics"].as_array().unwrap().clone();
            }
        }
    }

    /// Asks about the place in an open file where `|` stands in `around`. `new_name` is for a renaming.
    pub fn at(&mut self, method: &str, name: &str, around: &str, new_name: &str) -> Result<Value, String> {
        let text = &self.open[name].1;
        let offset = text.find(&around.replacen('|', "", 1)).expect(around) + around.find('|').unwrap();
        let lines: Vec<&str> = text[..offset].split('\n').collect();
        let position =
            json!({ "line": lines.len() - 1, "character": lines.last().unwrap().encode_utf16().count() });
        let parameters = json!({
            "textDocument": { "uri": self.uri(name) },
            "position": position,
            "range": { "start": position, "end": position },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
            "options": { "tabSize": 2, "insertSpaces": true },
            "newName": new_name,
        });
        self.ask(&format!("textDocument/{method}"), parameters)
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).expect("the server listens");
    }

    fn receive(&mut self) -> Message {
        Message::read(&mut self.answers).unwrap().expect("the server answers")
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.ask("shutdown", Value::Null).unwrap();
            self.tell("exit", Value::Null);
            assert!(self.server.wait().unwrap().success());
        }
    }
}
