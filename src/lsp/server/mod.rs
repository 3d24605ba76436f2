//! The session: the protocol's life cycle, and which thread gets each message.
//!
//! This thread only reads and routes, so it sees a cancellation or a newer edit while a
//! document's [`worker`] is busy, and a large document holds up no other.

mod changes;
mod embedded;
mod inbox;
mod outbox;
mod shared;
mod uri;
mod worker;
mod workspace;

use std::collections::HashMap;
use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::thread::{self, Scope, ScopedJoinHandle};

use lsp_server::{ErrorCode, Notification, Request};
use lsp_types::DidOpenTextDocumentParams;
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{ExecuteCommand, Initialize, Request as _, Shutdown};
use serde_json::{Value, from_value, json};

pub use self::embedded::EmbeddedServer;
use self::inbox::Incoming;
use self::outbox::Outbox;
use self::shared::Shared;
use self::worker::{Revision, Worker};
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

enum Stage<'env> {
    Starting,
    Serving(Arc<Shared<'env>>),
    ShutDown,
}

struct Session<'scope, 'env> {
    /// `None` in an [`EmbeddedServer`], which may start no thread.
    threads: Option<&'scope Scope<'scope, 'env>>,
    overrides: Overrides<'env>,
    outbox: Arc<Outbox>,
    stage: Stage<'env>,
    /// By URI.
    open: HashMap<String, Worker<'scope>>,
    /// The threads of closed documents, which may still have requests to answer.
    closing: Vec<ScopedJoinHandle<'scope, ()>>,
}

impl<'scope, 'env> Session<'scope, 'env> {
    fn new(
        threads: Option<&'scope Scope<'scope, 'env>>,
        overrides: Overrides<'env>,
        outbox: Outbox,
    ) -> Self {
        let (outbox, open, closing) = (Arc::new(outbox), HashMap::new(), Vec::new());
        Session { threads, overrides, outbox, stage: Stage::Starting, open, closing }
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
                if may_be_edit {
                    self.open.values().for_each(|worker| worker.revise(Revision::LostEdit));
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
        let reply = match (&self.stage, request.method.as_str()) {
            (Stage::Starting, Initialize::METHOD) => Ok(self.initialize(&request.params)),
            (Stage::Starting, _) => {
                Err(Refusal::new(ErrorCode::ServerNotInitialized, "`initialize` must come first"))
            }
            (Stage::ShutDown, _) => out_of_turn("the server has shut down"),
            (Stage::Serving(_), Initialize::METHOD) => out_of_turn("`initialize` comes only once"),
            (Stage::Serving(_), Shutdown::METHOD) => {
                self.closing.extend(self.open.drain().filter_map(|(_, worker)| worker.finish()));
                self.closing.drain(..).for_each(|thread| _ = thread.join());
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (Stage::Serving(_), ExecuteCommand::METHOD) => self.execute(&request.params),
            (Stage::Serving(_), _) => match self.hand_over(request) {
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
        self.stage = Stage::Serving(Arc::new(shared));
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

    /// Gives a request to the worker of its document, which will reply.
    fn hand_over(&mut self, mut request: Request) -> Reply<()> {
        let handler = requests::handler(&request.method).ok_or_else(|| {
            Refusal::new(ErrorCode::MethodNotFound, format!("unknown method `{}`", request.method))
        })?;
        self.worker_for(&mut request.params)?.ask(handler, request);
        Ok(())
    }

    fn worker_for(&self, params: &mut Value) -> Reply<&Worker<'_>> {
        let uri = uri::of_document(params)?;
        self.open.get(&uri).ok_or_else(|| not_open(&uri))
    }

    /// A notification has no reply, so what is wrong with one goes to the editor's log.
    fn on_notification(&mut self, Notification { method, params }: Notification) {
        if let Stage::Serving(shared) = &self.stage
            && let Err(Refusal(error)) = self.obey(&method, params, shared.clone())
        {
            self.outbox.log_error(format!("{method}: {}", error.message));
        }
    }

    fn obey(&mut self, method: &str, mut params: Value, shared: Arc<Shared<'env>>) -> Reply<()> {
        match method {
            notice::Initialized::METHOD if shared.client.watches_files => {
                self.watch_configuration()
            }
            notice::DidOpenTextDocument::METHOD => {
                let uri = uri::of_document(&mut params)?;
                let DidOpenTextDocumentParams { text_document } = from_value(params)?;
                self.close(&uri);
                self.open.insert(uri, Worker::start(self.threads, text_document, shared)?);
            }
            notice::DidChangeTextDocument::METHOD => {
                let worker = self.worker_for(&mut params)?;
                let edit = from_value(params).inspect_err(|_| worker.revise(Revision::LostEdit))?;
                worker.revise(Revision::Edit(edit));
            }
            notice::DidCloseTextDocument::METHOD => {
                let uri = uri::of_document(&mut params)?;
                if !self.close(&uri) {
                    return Err(not_open(&uri));
                }
                self.outbox.publish(json!({"uri": uri, "diagnostics": []}));
            }
            notice::DidChangeWorkspaceFolders::METHOD => {
                shared.workspace.change(&params["event"]);
                self.open.values().for_each(|worker| worker.revise(Revision::Settings));
            }
            notice::DidChangeWatchedFiles::METHOD => {
                self.open.values().for_each(|worker| worker.revise(Revision::Settings));
            }
            notice::Cancel::METHOD => {
                let id = from_value(params["id"].clone())?;
                self.outbox.reply(&id, Err(Refusal::new(ErrorCode::RequestCanceled, "cancelled")));
            }
            _ => {}
        }
        Ok(())
    }

    /// Returns whether the document was open. Does not wait for its thread.
    fn close(&mut self, uri: &str) -> bool {
        self.closing.retain(|thread| !thread.is_finished());
        self.open.remove(uri).map(|worker| self.closing.extend(worker.close())).is_some()
    }

    fn watch_configuration(&self) {
        let registration = json!({
            "id": "wgc.toml",
            "method": notice::DidChangeWatchedFiles::METHOD,
            "registerOptions": {"watchers": [{"globPattern": "**/wgc.toml"}]},
        });
        self.outbox.request("client/registerCapability", json!({"registrations": [registration]}));
    }
}

fn not_open(uri: &str) -> Refusal {
    Refusal::invalid(format!("`{uri}` is not open"))
}
