//! `ll1gen lsp`
//!
//! One thread reads the `wire`, and one runs the `analysis`. This one answers `requests` from the text
//! alone, so it never waits for a table. `workspace` holds the open files, and `program` translates places.

mod analysis;
mod colours;
mod program;
mod requests;
mod wire;
mod workspace;

use std::sync::mpsc;

use lsp_server::{ErrorCode, Message, Notification, Request};
use lsp_types::notification::{self as notified, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{self as lsp, OneOf};

use super::{Failure, Fallible};
use analysis::{Analyser, Report};
use program::Encoding;
use wire::{Answer, Refusal};
use workspace::Workspace;

/// Run the language server, on standard input and output
#[derive(clap::Args)]
pub(super) struct Args {
    /// Changes nothing, but some editors pass it
    #[arg(long, hide = true)]
    stdio: bool,
}

enum Event {
    Message(Message),
    Malformed(serde_json::Value, Refusal),
    Analysed(Box<Report>),
    Closed,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
}

struct Server {
    phase: Phase,
    workspace: Workspace,
    analyser: Analyser,
    client: lsp::ClientCapabilities,
}

pub(super) fn run() -> Fallible {
    let (sender, events) = mpsc::channel();
    let analyser = Analyser::start(sender.clone());
    std::thread::spawn(move || wire::read_all(&sender));
    let mut server = Server {
        phase: Phase::Starting,
        workspace: Workspace::default(),
        analyser,
        client: Default::default(),
    };
    for event in events {
        match event {
            Event::Closed => break,
            Event::Message(Message::Notification(it)) if it.method == notified::Exit::METHOD => {
                break;
            }
            Event::Message(Message::Request(request)) => {
                wire::answer(request.id.clone(), server.answer(request))?
            }
            Event::Message(Message::Notification(it)) if server.phase == Phase::Running => {
                server.take(it)?
            }
            Event::Analysed(report) if server.phase == Phase::Running => {
                server.analyser.publish(*report, &server.workspace)?
            }
            Event::Malformed(id, refusal) => wire::refuse(&id, &refusal)?,
            Event::Message(_) | Event::Analysed(_) => {}
        }
    }
    // The protocol wants 1 after an exit with no shutdown.
    if server.phase == Phase::ShutDown { Ok(()) } else { Err(Failure::Rejected) }
}

impl Server {
    fn answer(&mut self, request: Request) -> Answer {
        match (self.phase, request.method.as_str()) {
            (Phase::Starting, asked::Initialize::METHOD) => {
                wire::call::<asked::Initialize>(request, |it| Ok(self.initialize(it)))
            }
            (Phase::Starting, _) => {
                Err(Refusal::new(ErrorCode::ServerNotInitialized, "`initialize` comes first"))
            }
            (Phase::ShutDown, _) => {
                Err(Refusal::new(ErrorCode::InvalidRequest, "the server has shut down"))
            }
            (_, asked::Initialize::METHOD) => {
                Err(Refusal::new(ErrorCode::InvalidRequest, "the server is initialized already"))
            }
            (_, asked::Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(serde_json::Value::Null)
            }
            _ => requests::answer(self, request),
        }
    }

    fn initialize(&mut self, params: lsp::InitializeParams) -> lsp::InitializeResult {
        let offered =
            params.capabilities.general.iter().flat_map(|it| &it.position_encodings).flatten();
        self.workspace.encoding = offered.filter_map(Encoding::named).next().unwrap_or_default();
        (self.phase, self.client) = (Phase::Running, params.capabilities);
        let sync = lsp::TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(lsp::TextDocumentSyncKind::INCREMENTAL),
            save: Some(true.into()),
            ..Default::default()
        };
        let rename = lsp::RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        };
        let capabilities = lsp::ServerCapabilities {
            position_encoding: Some(self.workspace.encoding.name()),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            completion_provider: Some(lsp::CompletionOptions {
                trigger_characters: Some(vec!["%".into()]),
                ..Default::default()
            }),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            code_action_provider: Some(true.into()),
            document_formatting_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Right(rename)),
            semantic_tokens_provider: Some(colours::options().into()),
            ..Default::default()
        };
        let server_info = lsp::ServerInfo {
            name: "ll1gen".into(),
            version: Some(env!("CARGO_PKG_VERSION").into()),
        };
        lsp::InitializeResult { capabilities, server_info: Some(server_info) }
    }

    /// A request is answered before the next message is looked at, so there is never one to cancel.
    fn take(&mut self, Notification { method, params }: Notification) -> Fallible {
        let workspace = &mut self.workspace;
        let taken = match method.as_str() {
            notified::DidOpenTextDocument::METHOD => {
                serde_json::from_value(params).map(|it| workspace.open(it))
            }
            notified::DidChangeTextDocument::METHOD => {
                serde_json::from_value(params).map(|it| workspace.change(it))
            }
            notified::DidCloseTextDocument::METHOD => {
                serde_json::from_value(params).map(|it| workspace.close(&it))
            }
            notified::DidSaveTextDocument::METHOD | notified::DidChangeWatchedFiles::METHOD => {
                workspace.look_around();
                Ok(())
            }
            _ => return Ok(()),
        };
        match taken {
            Ok(()) => self.analyser.restart(workspace),
            Err(error) => {
                let message = format!("cannot read `{method}`: {error}");
                wire::notify::<notified::LogMessage>(lsp::LogMessageParams {
                    typ: lsp::MessageType::ERROR,
                    message,
                })?;
            }
        }
        Ok(())
    }
}
