//! The thread of one open document. It takes edits and requests in the order they were sent.
//!
//! Where no thread may start, the session calls [`Worker::catch_up`] to do the same work.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};

use crossbeam_channel::{Receiver, Sender, unbounded};
use lsp_server::{ErrorCode, Request};
use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Uri};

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
    runner: Runner<'scope>,
}

enum Runner<'scope> {
    Thread(ScopedJoinHandle<'scope, ()>),
    Session(Box<(WorkerThread<'scope>, Text)>),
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
        threads: Option<&'scope Scope<'scope, '_>>,
        TextDocumentItem { uri, version, text, .. }: TextDocumentItem,
        shared: Arc<Shared<'scope>>,
    ) -> Reply<Worker<'scope>> {
        let (sender, tasks) = unbounded();
        let status = Arc::<Status>::default();
        let mut text = Text::new(text, version, shared.client.unit);
        let mut state = WorkerThread {
            uri,
            tasks,
            status: status.clone(),
            shared,
            waits_for_tasks: threads.is_some(),
            is_published: false,
        };
        let runner = match threads {
            Some(threads) => thread::Builder::new()
                .spawn_scoped(threads, move || state.run(&mut text))
                .map(Runner::Thread)
                .map_err(Refusal::no_thread)?,
            None => Runner::Session(Box::new((state, text))),
        };
        Ok(Worker { tasks: sender, status, runner })
    }

    /// Does the tasks that are waiting, unless a thread does them.
    pub fn catch_up(&mut self) {
        if let Runner::Session(work) = &mut self.runner {
            let (state, text) = &mut **work;
            if !state.is_published || !state.tasks.is_empty() {
                state.run(text);
            }
        }
    }

    pub fn ask(&self, handler: Handler, request: Request) {
        _ = self.tasks.send(Task::Answer(handler, request));
    }

    pub fn revise(&self, revision: Revision) {
        self.status.waiting_revisions.fetch_add(1, Ordering::Relaxed);
        _ = self.tasks.send(Task::Revise(revision));
    }

    /// Takes no more tasks. The thread ends when it has done those that it has.
    pub fn finish(mut self) -> Option<ScopedJoinHandle<'scope, ()>> {
        self.catch_up();
        match self.runner {
            Runner::Thread(thread) => Some(thread),
            Runner::Session(_) => None,
        }
    }

    /// As [`Self::finish`], without the diagnostics that are still to come.
    pub fn close(self) -> Option<ScopedJoinHandle<'scope, ()>> {
        self.status.waiting_revisions.fetch_add(1, Ordering::Relaxed);
        *self.status.is_closed.lock().unwrap_or_else(PoisonError::into_inner) = true;
        self.finish()
    }
}

/// The thread's own state.
struct WorkerThread<'a> {
    uri: Uri,
    tasks: Receiver<Task>,
    status: Arc<Status>,
    shared: Arc<Shared<'a>>,
    waits_for_tasks: bool,
    /// Whether the text's present version has had its turn to publish diagnostics.
    is_published: bool,
}

impl WorkerThread<'_> {
    fn run(&mut self, text: &mut Text) {
        let (outbox, unit) = (&self.shared.outbox, self.shared.client.unit);
        let uri = self.uri.as_str();
        while let Some(revision) = self.shared.with_document(&self.uri, text, |it| self.serve(it)) {
            let was_in_step = text.is_in_step;
            match revision {
                Revision::Edit(edit) => {
                    if !text.apply(edit, unit) {
                        outbox.log_error(format!(
                            "a change to `{uri}` lies past its end or ends before it starts"
                        ));
                    }
                }
                Revision::LostEdit => text.is_in_step = false,
                Revision::Settings => {}
            }
            if was_in_step && !text.is_in_step {
                outbox.log_error(format!("`{uri}`: {OUT_OF_STEP}"));
            }
            self.status.waiting_revisions.fetch_sub(1, Ordering::Relaxed);
            self.is_published = false;
        }
        self.is_published = true;
    }

    /// Serves one version, until it is revised or the tasks end.
    fn serve(&self, document: &OpenDocument) -> Option<Revision> {
        if !self.is_stale() && !self.is_published {
            self.publish(document);
        }
        loop {
            let task = if self.waits_for_tasks {
                self.tasks.recv().ok()
            } else {
                self.tasks.try_recv().ok()
            };
            match task? {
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
