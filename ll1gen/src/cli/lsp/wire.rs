//! Messages in and out. `lsp_server`'s own reader ends at a malformed one, so frames are read here.

use std::io::{self, BufRead, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde_json::{Value, json};

use super::Event;
use crate::cli::{Failure, Fallible};

const MAX_HEADER: u64 = 4096;
const MAX_MESSAGE: u64 = 64 << 20;

pub struct Refusal(ErrorCode, String);

pub type Answer<T = Value> = Result<T, Refusal>;

impl Refusal {
    pub fn new(code: ErrorCode, message: impl ToString) -> Self {
        Self(code, message.to_string())
    }
}

pub fn read_all(events: &Sender<Event>) {
    let mut input = io::stdin().lock();
    while let Ok(event) = next(&mut input) {
        let _ = events.send(event);
    }
    let _ = events.send(Event::Closed);
}

fn next(input: &mut impl BufRead) -> io::Result<Event> {
    let malformed = |id, code, message: &str| Ok(Event::Malformed(id, Refusal::new(code, message)));
    let mut len = None;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let line = String::from_utf8_lossy(&line).to_lowercase();
        // After a frame with no length, its body stands before the next header.
        match line.rsplit_once("content-length:") {
            Some((_, number)) => len = number.trim().parse::<u64>().ok(),
            None if line.trim().is_empty() => break,
            None => {}
        }
    }
    let Some(len) = len else {
        return malformed(Value::Null, ErrorCode::ParseError, "the header has no `Content-Length`");
    };
    let mut body = Vec::new();
    input.take(len.min(MAX_MESSAGE)).read_to_end(&mut body)?;
    if io::copy(&mut input.take(len.saturating_sub(MAX_MESSAGE)), &mut io::sink())? > 0 {
        return malformed(
            Value::Null,
            ErrorCode::InvalidRequest,
            "the message is larger than 64 MiB",
        );
    }
    let value: Value = match serde_json::from_slice(&body) {
        Ok(value) => value,
        Err(error) => return malformed(Value::Null, ErrorCode::ParseError, &error.to_string()),
    };
    let (id, is_object) = (value.get("id").cloned(), value.is_object());
    match serde_json::from_value(value) {
        Ok(message) if is_object && matches!(message, Message::Notification(_)) == id.is_none() => {
            Ok(Event::Message(message))
        }
        _ => {
            let id = id.filter(|it| it.is_number() || it.is_string()).unwrap_or_default();
            malformed(id, ErrorCode::InvalidRequest, "this is no request, response or notification")
        }
    }
}

/// Runs the handler of a request of type `R`.
pub fn call<R: lsp_types::request::Request>(
    request: Request,
    handler: impl FnOnce(R::Params) -> Answer<R::Result>,
) -> Answer {
    let params = serde_json::from_value(request.params)
        .map_err(|it| Refusal::new(ErrorCode::InvalidParams, it))?;
    let result = catch_unwind(AssertUnwindSafe(|| handler(params)));
    result
        .unwrap_or_else(|_| Err(Refusal::new(ErrorCode::InternalError, "ll1gen has a bug here")))
        .map(|it| json!(it))
}

pub fn answer(id: RequestId, answer: Answer) -> Fallible {
    send(match answer {
        Ok(result) => Response::new_ok(id, result),
        Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
    })
}

pub fn notify<N: lsp_types::notification::Notification>(params: N::Params) -> Fallible {
    send(Notification::new(N::METHOD.to_owned(), params))
}

fn send(message: impl Into<Message>) -> Fallible {
    message.into().write(&mut io::stdout().lock()).map_err(Failure::output)
}

/// A `Response` cannot have the id `null`, which this may need.
pub fn refuse(id: &Value, Refusal(code, message): &Refusal) -> Fallible {
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": { "code": *code as i32, "message": message } }).to_string();
    let mut out = io::stdout().lock();
    write!(out, "Content-Length: {}\r\n\r\n{body}", body.len())
        .and_then(|()| out.flush())
        .map_err(Failure::output)
}
