//! The thread of one open document. It takes edits and requests in the order they were sent.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};

use crossbeam_channel::{Receiver, Sender, unbounded};
use lsp_server::{ErrorCode, Request};
use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem};

use super::changes::Text;
use super::shared::{Shared, catch_panic};
use crate::lsp::document::{OUT_OF_STEP, OpenDocument};
use crate::lsp::refusal::{Refusal, Reply};
use crate::lsp::requests::{self, Handler};

/// What makes all that is known about a document out of date.
pub(super) enum Revision {
    Edit(DidChangeTextDocumentParams),
    /// An edit that could not be read.
    LostEdit,
    /// A `wgc.toml` has changed, or the folders of the workspace.
    Settings,
}

enum Task {
    Answer(Handler, Request),
    Revise(Revision),
}

/// The session's handle to the thread.
pub(super) struct Worker<'scope> {
    tasks: Sender<Task>,
    status: Arc<Status>,
    thread: ScopedJoinHandle<'scope, ()>,
}

/// What the session tells the thread ahead of the tasks that are waiting.
#[derive(Default)]
struct Status {
    waiting_revisions: AtomicUsize,
    /// Locked while diagnostics are sent, so that none follow the closing of the document.
    is_closed: Mutex<bool>,
}

impl<'scope> Worker<'scope> {
    pub fn start(
        threads: &'scope Scope<'scope, '_>,
        item: TextDocumentItem,
        shared: Arc<Shared<'scope>>,
    ) -> Reply<Worker<'scope>> {
        let (sender, tasks) = unbounded();
        let status = Arc::<Status>::default();
        let state = WorkerThread { tasks, status: status.clone(), shared };
        let thread = thread::Builder::new()
            .spawn_scoped(threads, move || state.run(item))
            .map_err(Refusal::no_thread)?;
        Ok(Worker { tasks: sender, status, thread })
    }

    pub fn ask(&self, handler: Handler, request: Request) {
        _ = self.tasks.send(Task::Answer(handler, request));
    }

    pub fn revise(&self, revision: Revision) {
        self.status.waiting_revisions.fetch_add(1, Ordering::Relaxed);
        _ = self.tasks.send(Task::Revise(revision));
    }

    /// Takes no more tasks. The thread ends when it has done those that it has.
    pub fn finish(self) -> ScopedJoinHandle<'scope, ()> {
        self.thread
    }

    /// As [`Self::finish`], without the diagnostics that are still to come.
    pub fn close(self) -> ScopedJoinHandle<'scope, ()> {
        self.status.waiting_revisions.fetch_add(1, Ordering::Relaxed);
        *self.status.is_closed.lock().unwrap_or_else(PoisonError::into_inner) = true;
        self.finish()
    }
}

/// The thread's own state.
struct WorkerThread<'a> {
    tasks: Receiver<Task>,
    status: Arc<Status>,
    shared: Arc<Shared<'a>>,
}

impl WorkerThread<'_> {
    fn run(&self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        let (outbox, unit) = (&self.shared.outbox, self.shared.client.unit);
        let (mut text, mut was_in_step) = (Text::new(text, version, unit), true);
        loop {
            if was_in_step && !text.is_in_step {
                outbox.log_error(format!("`{}`: {OUT_OF_STEP}", uri.as_str()));
            }
            was_in_step = text.is_in_step;
            match self.shared.with_document(&uri, &text, |document| self.serve(document)) {
                Some(Revision::Edit(edit)) => {
                    if !text.apply(edit, unit) {
                        outbox.log_error(format!(
                            "a change to `{}` lies past its end or ends before it starts",
                            uri.as_str()
                        ));
                    }
                }
                Some(Revision::LostEdit) => text.is_in_step = false,
                Some(Revision::Settings) => {}
                None => return,
            }
            self.status.waiting_revisions.fetch_sub(1, Ordering::Relaxed);
        }
    }

    /// Serves one version, until it is revised or the tasks end.
    fn serve(&self, document: &OpenDocument) -> Option<Revision> {
        if !self.is_stale() {
            self.publish(document);
        }
        loop {
            match self.tasks.recv().ok()? {
                Task::Answer(handler, request) => self.answer(document, handler, request),
                Task::Revise(revision) => return Some(revision),
            }
        }
    }

    fn is_stale(&self) -> bool {
        self.status.waiting_revisions.load(Ordering::Relaxed) > 0
    }

    fn publish(&self, document: &OpenDocument) {
        let diagnostics = catch_panic(|| Ok(requests::diagnostics(document)));
        let is_closed = self.status.is_closed.lock().unwrap_or_else(PoisonError::into_inner);
        match diagnostics {
            Ok(_) if *is_closed || self.is_stale() => {}
            Ok(diagnostics) => self.shared.outbox.publish(diagnostics),
            Err(Refusal(error)) => self.shared.outbox.log_error(error.message),
        }
    }

    fn answer(&self, document: &OpenDocument, handler: Handler, request: Request) {
        if !self.shared.outbox.is_unanswered(&request.id) {
            return;
        }
        // An editor that will not ask again may still have a use for an answer about older text.
        let reply = if self.is_stale() && document.client.retried_methods.contains(&request.method)
        {
            Err(Refusal::new(ErrorCode::ContentModified, "the text has changed"))
        } else {
            catch_panic(|| handler(document, &request.params))
        };
        self.shared.outbox.reply(&request.id, reply);
    }
}
