//! The thread of one open document. It takes edits and requests in the order they were sent.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, Scope, ScopedJoinHandle};

use crossbeam_channel::{Receiver, Sender, unbounded};
use lsp_server::{ErrorCode, Request};
use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem};

use super::outbox::Outbox;
use super::{changes, uri};
use crate::ide;
use crate::lsp::client::Client;
use crate::lsp::document::OpenDocument;
use crate::lsp::refusal::{Refusal, Reply};
use crate::lsp::requests::{self, Handler};
use crate::lsp::settings::{Overrides, Settings};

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

/// The session's handle to the thread.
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
        let state =
            WorkerThread { tasks, waiting_revisions: waiting_revisions.clone(), client, outbox };
        let thread = thread::Builder::new()
            .spawn_scoped(threads, move || state.run(item, overrides))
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

/// The thread's own state.
struct WorkerThread {
    tasks: Receiver<Task>,
    waiting_revisions: Arc<AtomicUsize>,
    client: Arc<Client>,
    outbox: Arc<Outbox>,
}

impl WorkerThread {
    fn run(&self, item: TextDocumentItem, overrides: Overrides) {
        let TextDocumentItem { uri, mut version, mut text, .. } = item;
        let path = uri::to_path(&uri);
        loop {
            let settings = Settings::load(path.as_deref(), overrides);
            let reading = ide::Settings {
                options: settings.options.clone(),
                is_script: uri.path().as_str().ends_with(".wast"),
                adjust: Some(&|diagnostics| settings.adjust(diagnostics)),
            };
            let revision = self.serve(&OpenDocument {
                uri: &uri,
                path: path.as_deref(),
                version,
                client: &self.client,
                settings: &settings,
                ide: ide::Document::new(&text, reading),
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
    fn serve(&self, document: &OpenDocument) -> Revision {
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

    fn publish(&self, document: &OpenDocument) {
        match catch_panic(|| Ok(requests::diagnostics(document))) {
            Ok(_) if self.is_stale() => {}
            Ok(diagnostics) => self.outbox.publish(diagnostics),
            Err(Refusal(error)) => self.outbox.log_error(error.message),
        }
    }

    fn answer(&self, document: &OpenDocument, handler: Handler, request: Request) {
        if !self.outbox.is_unanswered(&request.id) {
            return;
        }
        // An editor that will not ask again may still have a use for an answer about older text.
        let reply = if self.is_stale() && self.client.retried_methods.contains(&request.method) {
            Err(Refusal::new(ErrorCode::ContentModified, "the text has changed"))
        } else {
            catch_panic(|| handler(document, &request.params))
        };
        self.outbox.reply(&request.id, reply);
    }
}

/// A bug should cost one reply, and not the session.
fn catch_panic<T>(work: impl FnOnce() -> Reply<T>) -> Reply<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let message = "this is a bug in wgc: its standard error has the details";
        Err(Refusal::new(ErrorCode::InternalError, message))
    })
}
