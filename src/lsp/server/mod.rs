//! The session: the protocol's life cycle, and which thread gets each message.
//!
//! This thread only reads and routes, so it sees a cancellation or a newer edit while a
//! [`worker`] is busy, and a large document holds up none outside its project.

mod changes;
mod embedded;
mod inbox;
mod outbox;
mod owners;
mod shared;
mod sources;
mod uri;
mod worker;
mod workspace;

use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::thread::{self, Scope};

use lsp_server::{ErrorCode, Notification, Request};
use lsp_types::DidOpenTextDocumentParams;
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{
    ExecuteCommand, Initialize, Request as _, Shutdown, WorkspaceSymbolRequest,
};
use serde_json::{Value, from_value, json};

pub use self::embedded::EmbeddedServer;
use self::inbox::Incoming;
use self::outbox::Outbox;
use self::owners::Owners;
use self::shared::Shared;
use self::workspace::Workspace;
use super::client::Client;
use super::refusal::{Refusal, Reply};
use super::requests;
use super::settings::Overrides;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    /// The editor asked for a shutdown first.
    Orderly,
    Abrupt,
}

/// Serves one editor on standard input and output, until it says `exit` or goes away.
pub(crate) fn serve(overrides: Overrides) -> Ending {
    let (outbox, messages) = Outbox::new();
    thread::scope(|threads| {
        threads.spawn(|| outbox::deliver(messages, io::stdout()));
        let mut session = Session::new(Some(threads), overrides, outbox);
        let mut input = io::stdin().lock();
        while let Some(message) = inbox::read(&mut input)
            && session.on_message(message).is_continue()
        {}
        if matches!(session.stage, Stage::ShutDown) { Ending::Orderly } else { Ending::Abrupt }
    })
}

enum Stage<'scope, 'env> {
    Starting,
    Serving(Owners<'scope, 'env>),
    ShutDown,
}

struct Session<'scope, 'env> {
    /// `None` in an [`EmbeddedServer`], which may start no thread.
    threads: Option<&'scope Scope<'scope, 'env>>,
    overrides: Overrides<'env>,
    outbox: Arc<Outbox>,
    stage: Stage<'scope, 'env>,
}

impl<'scope, 'env> Session<'scope, 'env> {
    fn new(
        threads: Option<&'scope Scope<'scope, 'env>>,
        overrides: Overrides<'env>,
        outbox: Outbox,
    ) -> Self {
        Session { threads, overrides, outbox: Arc::new(outbox), stage: Stage::Starting }
    }

    /// Breaks at `exit`.
    fn on_message(&mut self, message: Incoming) -> ControlFlow<()> {
        match message {
            Incoming::Request(request) => self.on_request(request),
            Incoming::Notification(exit) if exit.method == notice::Exit::METHOD => {
                return ControlFlow::Break(());
            }
            Incoming::Notification(notification) => self.on_notification(notification),
            Incoming::Response => {}
            Incoming::Unreadable { why, may_be_edit } => {
                let refusal =
                    Refusal::new(ErrorCode::ParseError, format!("malformed message: {why}"));
                self.outbox.refuse(&Value::Null, refusal);
                if may_be_edit && let Stage::Serving(owners) = &self.stage {
                    owners.lose_edit();
                }
            }
            Incoming::Malformed(id, refusal) => self.outbox.refuse(&id, refusal),
        }
        ControlFlow::Continue(())
    }

    fn on_request(&mut self, request: Request) {
        let id = request.id.clone();
        self.outbox.expect_reply(id.clone());
        let out_of_turn = |why| Err(Refusal::new(ErrorCode::InvalidRequest, why));
        let reply = match (&mut self.stage, request.method.as_str()) {
            (Stage::Starting, Initialize::METHOD) => Ok(self.initialize(&request.params)),
            (Stage::Starting, _) => {
                Err(Refusal::new(ErrorCode::ServerNotInitialized, "`initialize` must come first"))
            }
            (Stage::ShutDown, _) => out_of_turn("the server has shut down"),
            (Stage::Serving(_), Initialize::METHOD) => out_of_turn("`initialize` comes only once"),
            (Stage::Serving(owners), Shutdown::METHOD) => {
                owners.finish();
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (Stage::Serving(_), ExecuteCommand::METHOD) => self.execute(&request.params),
            (Stage::Serving(owners), WorkspaceSymbolRequest::METHOD) => {
                return owners.search(request);
            }
            (Stage::Serving(owners), _) => match owners.hand_over(request) {
                Ok(()) => return,
                Err(refusal) => Err(refusal),
            },
        };
        self.outbox.reply(&id, reply.map(|result| result.to_string()));
    }

    fn initialize(&mut self, params: &Value) -> Value {
        let client = Client::new(&params["capabilities"]);
        let capabilities = requests::capabilities(&client);
        let (overrides, outbox) = (self.overrides, self.outbox.clone());
        let shared = Shared { client, workspace: Workspace::new(params), overrides, outbox };
        self.stage = Stage::Serving(Owners::new(self.threads, shared));
        let info = json!({"name": "wgc", "version": env!("CARGO_PKG_VERSION")});
        json!({"capabilities": capabilities, "serverInfo": info})
    }

    /// For an editor whose code actions can only be commands: asks it to apply the action's edit.
    fn execute(&self, params: &Value) -> Reply<Value> {
        let edit = &params["arguments"][0];
        if params["command"] != requests::APPLY_EDIT || !edit.is_object() {
            return Err(Refusal::invalid(format!(
                "the only command is `{}`, with an edit",
                requests::APPLY_EDIT
            )));
        }
        self.outbox.request("workspace/applyEdit", json!({"edit": edit}));
        Ok(Value::Null)
    }

    /// A notification has no reply, so what is wrong with one goes to the editor's log.
    fn on_notification(&mut self, Notification { method, params }: Notification) {
        if let Err(Refusal(error)) = self.obey(&method, params) {
            self.outbox.log_error(format!("{method}: {}", error.message));
        }
    }

    fn obey(&mut self, method: &str, mut params: Value) -> Reply<()> {
        let Stage::Serving(owners) = &mut self.stage else { return Ok(()) };
        match method {
            notice::Initialized::METHOD if owners.shared.client.watches_files => self.watch_files(),
            notice::DidOpenTextDocument::METHOD => {
                uri::of_document(&mut params)?;
                let DidOpenTextDocumentParams { text_document } = from_value(params)?;
                owners.open(text_document)?;
            }
            notice::DidChangeTextDocument::METHOD => {
                owners.edit(&uri::of_document(&mut params)?, params)?;
            }
            notice::DidCloseTextDocument::METHOD => {
                owners.close(&uri::of_document(&mut params)?)?
            }
            notice::DidSaveTextDocument::METHOD => owners.reassign()?,
            notice::DidChangeWorkspaceFolders::METHOD => {
                owners.shared.workspace.change(&params["event"]);
                owners.reload(true)?;
            }
            notice::DidChangeWatchedFiles::METHOD => {
                let is_source = |change: &Value| {
                    change["uri"]
                        .as_str()
                        .is_some_and(|uri| uri.ends_with(".wat") || uri.ends_with(".wasm"))
                };
                let changes = params["changes"].as_array().filter(|changes| !changes.is_empty());
                owners.reload(!changes.is_some_and(|changes| changes.iter().all(is_source)))?;
            }
            notice::Cancel::METHOD => {
                let id = from_value(params["id"].clone())?;
                self.outbox.reply(&id, Err(Refusal::new(ErrorCode::RequestCanceled, "cancelled")));
            }
            _ => {}
        }
        Ok(())
    }

    fn watch_files(&self) {
        let watchers =
            ["**/wgc.toml", "**/*.wat", "**/*.wasm"].map(|it| json!({"globPattern": it}));
        let registration = json!({
            "id": "wgc",
            "method": notice::DidChangeWatchedFiles::METHOD,
            "registerOptions": {"watchers": watchers},
        });
        self.outbox.request("client/registerCapability", json!({"registrations": [registration]}));
    }
}
