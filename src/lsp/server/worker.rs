//! The thread of one open document. It takes edits and requests in the order they were sent.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, Scope, ScopedJoinHandle};

use crossbeam_channel::{Receiver, Sender, unbounded};
use lsp_server::{ErrorCode, Request};
use lsp_types::notification::PublishDiagnostics;
use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem};

use super::outbox::Outbox;
use super::{changes, uri};
use crate::lsp::client::Client;
use crate::lsp::document::{Document, Known, Overrides};
use crate::lsp::features::{self, Handler};
use crate::lsp::refusal::{Refusal, Reply};

/// What makes all that is known about a document out of date.
pub(super) enum Revision {
    Edit(DidChangeTextDocumentParams),
    /// A `wgc.toml` has changed.
    Settings,
    Close,
}

enum Task {
    Answer(Handler, Request),
    Revise(Revision),
}

/// The session's hold on the thread.
pub(super) struct Worker<'scope> {
    tasks: Sender<Task>,
    waiting_revisions: Arc<AtomicUsize>,
    thread: ScopedJoinHandle<'scope, ()>,
}

impl<'scope> Worker<'scope> {
    pub fn start(
        threads: &'scope Scope<'scope, '_>,
        item: TextDocumentItem,
        client: Arc<Client>,
        overrides: Overrides<'scope>,
        outbox: Arc<Outbox>,
    ) -> Reply<Worker<'scope>> {
        let (sender, tasks) = unbounded();
        let waiting_revisions = Arc::<AtomicUsize>::default();
        let desk = Desk { tasks, waiting_revisions: waiting_revisions.clone(), client, outbox };
        let thread = thread::Builder::new()
            .spawn_scoped(threads, move || desk.run(item, overrides))
            .map_err(|error| Refusal::failed(format!("cannot start a thread: {error}")))?;
        Ok(Worker { tasks: sender, waiting_revisions, thread })
    }

    pub fn ask(&self, handler: Handler, request: Request) {
        _ = self.tasks.send(Task::Answer(handler, request));
    }

    pub fn revise(&self, revision: Revision) {
        self.waiting_revisions.fetch_add(1, Ordering::Relaxed);
        _ = self.tasks.send(Task::Revise(revision));
    }

    /// Waits until every task is done.
    pub fn finish(self) {
        drop(self.tasks);
        _ = self.thread.join();
    }

    /// As [`Self::finish`], without the diagnostics that are still to come.
    pub fn close(self) {
        self.revise(Revision::Close);
        self.finish();
    }
}

/// The thread's own side.
struct Desk {
    tasks: Receiver<Task>,
    waiting_revisions: Arc<AtomicUsize>,
    client: Arc<Client>,
    outbox: Arc<Outbox>,
}

impl Desk {
    fn run(&self, item: TextDocumentItem, overrides: Overrides) {
        let TextDocumentItem { uri, mut version, mut text, .. } = item;
        let path = uri::to_path(&uri);
        loop {
            let revision = self.serve(&Document {
                uri: &uri,
                path: path.as_deref(),
                version,
                text: &text,
                client: &self.client,
                overrides,
                known: Known::default(),
            });
            self.waiting_revisions.fetch_sub(1, Ordering::Relaxed);
            match revision {
                Revision::Edit(edit) => {
                    version = edit.text_document.version;
                    if !changes::apply(&mut text, edit.content_changes, self.client.unit) {
                        self.outbox.log_error(format!(
                            "a change to `{}` lies past its end or ends before it starts",
                            uri.as_str()
                        ));
                    }
                }
                Revision::Settings => {}
                Revision::Close => return,
            }
        }
    }

    /// Serves one version, until it is revised.
    fn serve(&self, document: &Document) -> Revision {
        if !self.is_stale() {
            self.publish(document);
        }
        for task in &self.tasks {
            match task {
                Task::Answer(handler, request) => self.answer(document, handler, request),
                Task::Revise(revision) => return revision,
            }
        }
        Revision::Close
    }

    fn is_stale(&self) -> bool {
        self.waiting_revisions.load(Ordering::Relaxed) > 0
    }

    fn publish(&self, document: &Document) {
        match contained(|| Ok(features::diagnostics(document))) {
            Ok(_) if self.is_stale() => {}
            Ok(diagnostics) => self.outbox.notify::<PublishDiagnostics>(diagnostics),
            Err(Refusal(error)) => self.outbox.log_error(error.message),
        }
    }

    fn answer(&self, document: &Document, handler: Handler, request: Request) {
        if !self.outbox.owes(&request.id) {
            return;
        }
        // An editor that will not ask again may still have a use for an answer about older text.
        let reply = if self.is_stale() && self.client.retried_methods.contains(&request.method) {
            Err(Refusal::new(ErrorCode::ContentModified, "the text has changed"))
        } else {
            contained(|| handler(document, request.params))
        };
        self.outbox.reply(&request.id, reply);
    }
}

/// A bug should cost one reply, and not the session.
fn contained<T>(work: impl FnOnce() -> Reply<T>) -> Reply<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let message = "this is a bug in wgc: its standard error has the details";
        Err(Refusal::new(ErrorCode::InternalError, message))
    })
}
