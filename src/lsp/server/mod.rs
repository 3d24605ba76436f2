//! The session: the protocol's life cycle, and which thread gets each message.
//!
//! This thread only reads and routes, so it sees a cancellation or a newer edit while a
//! document's [`worker`] is busy, and a large document holds up no other.

mod changes;
mod inbox;
mod outbox;
mod uri;
mod worker;

use std::collections::HashMap;
use std::io;
use std::sync::Arc;
use std::thread::{self, Scope};

use lsp_server::{ErrorCode, Notification, Request};
use lsp_types::DidOpenTextDocumentParams;
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use serde_json::{Value, from_value, json};

use self::inbox::Incoming;
use self::outbox::Outbox;
use self::worker::{Revision, Worker};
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
        let outbox = Arc::new(outbox);
        let mut session =
            Session { threads, overrides, outbox, stage: Stage::Starting, open: HashMap::new() };
        let mut input = io::stdin().lock();
        while let Some(message) = inbox::read(&mut input) {
            match message {
                Incoming::Request(request) => session.on_request(request),
                Incoming::Notification(exit) if exit.method == notice::Exit::METHOD => break,
                Incoming::Notification(notification) => session.on_notification(notification),
                Incoming::Response => {}
                Incoming::Malformed(id, refusal) => session.outbox.refuse(&id, refusal),
            }
        }
        if matches!(session.stage, Stage::ShutDown) { Ending::Orderly } else { Ending::Abrupt }
    })
}

enum Stage {
    Starting,
    Serving(Arc<Client>),
    ShutDown,
}

struct Session<'scope, 'env> {
    threads: &'scope Scope<'scope, 'env>,
    overrides: Overrides<'env>,
    outbox: Arc<Outbox>,
    stage: Stage,
    /// By URI.
    open: HashMap<String, Worker<'scope>>,
}

impl Session<'_, '_> {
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
                self.open.drain().for_each(|(_, worker)| worker.finish());
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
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
        self.stage = Stage::Serving(Arc::new(client));
        let info = json!({"name": "wgc", "version": env!("CARGO_PKG_VERSION")});
        json!({"capabilities": capabilities, "serverInfo": info})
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
        if let Stage::Serving(client) = &self.stage
            && let Err(Refusal(error)) = self.obey(&method, params, client.clone())
        {
            self.outbox.log_error(format!("{method}: {}", error.message));
        }
    }

    fn obey(&mut self, method: &str, mut params: Value, client: Arc<Client>) -> Reply<()> {
        match method {
            notice::Initialized::METHOD if client.watches_files => self.watch_configuration(),
            notice::DidOpenTextDocument::METHOD => {
                let uri = uri::of_document(&mut params)?;
                let DidOpenTextDocumentParams { text_document } = from_value(params)?;
                self.open.remove(&uri).into_iter().for_each(Worker::close);
                let outbox = self.outbox.clone();
                let worker =
                    Worker::start(self.threads, text_document, client, self.overrides, outbox)?;
                self.open.insert(uri, worker);
            }
            notice::DidChangeTextDocument::METHOD => {
                let worker = self.worker_for(&mut params)?;
                worker.revise(Revision::Edit(from_value(params)?));
            }
            notice::DidCloseTextDocument::METHOD => {
                let uri = uri::of_document(&mut params)?;
                self.open.remove(&uri).ok_or_else(|| not_open(&uri))?.close();
                self.outbox.publish(json!({"uri": uri, "diagnostics": []}));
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

    fn watch_configuration(&self) {
        let registration = json!({
            "id": "wgc.toml",
            "method": notice::DidChangeWatchedFiles::METHOD,
            "registerOptions": {"watchers": [{"globPattern": "**/wgc.toml"}]},
        });
        let params = json!({"registrations": [registration]});
        self.outbox.send(json!({"id": 0, "method": "client/registerCapability", "params": params}));
    }
}

fn not_open(uri: &str) -> Refusal {
    Refusal::invalid(format!("`{uri}` is not open"))
}
