//! A client of the language server, with its own idea of positions.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use ll1gen_tests::{Folder, command};
use serde_json::{Value, json};

/// Turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub folder: Folder,
    server: Child,
    messages: Receiver<Value>,
    /// Those that came before an answer.
    pub notifications: Vec<Value>,
}

impl Client {
    pub fn uninitialized() -> Self {
        let mut server =
            command().arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0
                && output.read_line(&mut header).unwrap() == 2
            {
                let mut body = vec![
                    0;
                    std::mem::take(&mut header)
                        .strip_prefix("Content-Length: ")
                        .unwrap()
                        .trim()
                        .parse()
                        .unwrap()
                ];
                output.read_exact(&mut body).unwrap();
                let _ = sender.send(serde_json::from_slice(&body).unwrap());
            }
        });
        Self { folder: Folder::new(), server, messages, notifications: Vec::new() }
    }

    pub fn new() -> Self {
        let mut client = Self::uninitialized();
        client.request("initialize", json!({ "capabilities": {} }));
        client.notify("initialized", json!({}));
        client
    }

    pub fn send(&mut self, body: &str) {
        write!(self.server.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len())
            .unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    pub fn response(&mut self) -> Value {
        loop {
            match self.messages.recv_timeout(PATIENCE).unwrap() {
                message if message.get("id").is_some() => return message,
                message => self.notifications.push(message),
            }
        }
    }

    /// Gives the whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(
            &json!({ "jsonrpc": "2.0", "id": method, "method": method, "params": params })
                .to_string(),
        );
        Some(self.response()).filter(|it| it["id"] == method).unwrap()
    }

    pub fn uri(&self, file: &str) -> String {
        format!("file://{}", self.folder.root().canonicalize().unwrap().join(file).display())
            .replace(' ', "%20")
    }

    /// A request about a place in a file, or about the file.
    pub fn ask(&mut self, method: &str, file: &str, position: &Value, mut params: Value) -> Value {
        (params["textDocument"], params["position"]) =
            (json!({ "uri": self.uri(file) }), position.clone());
        let response = self.request(&format!("textDocument/{method}"), params);
        response.get("result").unwrap_or(&response["error"]).clone()
    }

    pub fn open(&mut self, file: &str, text: &str) {
        let document =
            json!({ "uri": self.uri(file), "languageId": "ll1", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, file: &str, version: i32, changes: Value) {
        let document = json!({ "uri": self.uri(file), "version": version });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        );
    }

    /// Waits for the next that are about this version of the file.
    pub fn diagnostics(&mut self, file: &str, version: impl Into<Value>) -> Vec<Value> {
        let (uri, version) = (self.uri(file), version.into());
        loop {
            let is_wanted =
                |it: &Value| it["params"]["uri"] == uri && it["params"]["version"] == version;
            match self.notifications.iter().position(is_wanted) {
                Some(at) => {
                    return self.notifications.remove(at)["params"]["diagnostics"]
                        .as_array()
                        .unwrap()
                        .clone();
                }
                None => self.notifications.push(self.messages.recv_timeout(PATIENCE).unwrap()),
            }
        }
    }

    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

/// Of the last `needle`, in UTF-16.
pub fn position(text: &str, needle: &str) -> Value {
    let before = &text[..text.rfind(needle).unwrap()];
    let line = before.rsplit('\n').next().unwrap();
    json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
}

fn offset(text: &str, position: &Value) -> usize {
    let [line, column] = ["line", "character"].map(|it| position[it].as_u64().unwrap() as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    start
        + String::from_utf16(&Vec::from_iter(text[start..].encode_utf16().take(column)))
            .unwrap()
            .len()
}

pub fn slice<'a>(text: &'a str, range: &Value) -> &'a str {
    &text[offset(text, &range["start"])..offset(text, &range["end"])]
}

pub fn applied(text: &str, edits: &Value) -> String {
    let mut result = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        let [start, end] = ["start", "end"].map(|it| offset(text, &edit["range"][it]));
        result.replace_range(start..end, edit["newText"].as_str().unwrap());
    }
    result
}
