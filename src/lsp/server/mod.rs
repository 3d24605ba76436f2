//! The session: the protocol's life cycle, and which thread gets each message.
//!
//! This thread only reads messages, applies edits to the open [`documents`], and routes requests. So
//! it sees a cancellation or a newer edit while a [`worker`] is busy, and checking a large document
//! delays no document outside its project.

mod changes;
mod documents;
mod embedded;
mod inbox;
mod outbox;
mod owners;
mod plan;
mod published;
mod settings_errors;
mod shared;
mod sources;
mod uri;
mod watch;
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
use self::owners::{DiskChange, Owners};
use self::published::Published;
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
                if may_be_edit
                    && let Stage::Serving(owners) = &mut self.stage
                    && let Err(Refusal(error)) = owners.lose_edit()
                {
                    self.outbox.log_error(error.message);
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
        let (workspace, published) = (Workspace::new(params), Published::new(outbox.clone()));
        let good_settings = Default::default();
        let shared = Shared { client, workspace, overrides, outbox, published, good_settings };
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
            notice::Initialized::METHOD => watch::watch_workspace(&owners.shared),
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
            notice::DidSaveTextDocument::METHOD => owners.update(DiskChange::Unreported)?,
            notice::DidChangeWorkspaceFolders::METHOD => {
                owners.shared.workspace.change(&params["event"]);
                owners.update(DiskChange::Everything)?;
            }
            notice::DidChangeWatchedFiles::METHOD => {
                let path = |change: &Value| uri::to_file(&uri::parse(change["uri"].as_str()?)?);
                let changes = params["changes"].as_array().filter(|changes| !changes.is_empty());
                let paths: Option<Vec<_>> = changes.and_then(|it| it.iter().map(path).collect());
                owners
                    .update(paths.as_deref().map_or(DiskChange::Everything, DiskChange::Files))?;
            }
            notice::Cancel::METHOD => {
                let id = from_value(params["id"].clone())?;
                self.outbox.reply(&id, Err(Refusal::new(ErrorCode::RequestCanceled, "cancelled")));
            }
            _ => {}
        }
        Ok(())
    }
}
