//! The thread of one project or lone document. It takes edits and requests in the order they were
//! sent.
//!
//! Where no thread may start, the session calls [`Worker::catch_up`] to do the same work.

use std::collections::HashMap;
use std::mem;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};
use lsp_server::{ErrorCode, Request};
use lsp_types::{DidChangeTextDocumentParams, Uri};
use serde_json::{Value, json};

use super::changes::Text;
use super::outbox::Outbox;
use super::owners::not_open;
use super::shared::{Shared, catch_panic};
use super::sources::{OpenTexts, Owner, with_files};
use super::uri;
use crate::lsp::document::OpenDocument;
use crate::lsp::files::{File, Files, OUT_OF_STEP};
use crate::lsp::refusal::{Refusal, Reply};
use crate::lsp::requests::{self, Handler};

/// What makes all that is known about the files out of date. Documents go by their URI.
pub(super) enum Revision {
    /// A document's text, from the editor or from the worker that had it.
    Adopt(Uri, Receiver<Text>),
    Release(String, Sender<Text>),
    Edit(DidChangeTextDocumentParams),
    /// An edit that could not be read.
    LostEdit(String),
    /// A file or a `wgc.toml` has changed, or the folders of the workspace.
    Disk,
}

enum Task {
    Answer(Handler, String, Request),
    Search(Arc<Search>),
    Revise(Revision),
}

/// A `workspace/symbol` request. Each worker adds to it, and the last to let go sends the reply.
pub(super) struct Search {
    request: Request,
    found: Mutex<Vec<Value>>,
    outbox: Arc<Outbox>,
}

impl Search {
    pub fn new(request: Request, outbox: Arc<Outbox>) -> Search {
        Search { request, found: Mutex::default(), outbox }
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        let found = Value::from(mem::take(&mut *lock(&self.found)));
        self.outbox.reply(&self.request.id, Ok(found.to_string()));
    }
}

/// The session's handle to the thread.
pub(super) struct Worker<'scope> {
    tasks: Sender<Task>,
    status: Arc<Status>,
    outbox: Arc<Outbox>,
    runner: Runner<'scope>,
}

enum Runner<'scope> {
    Thread(ScopedJoinHandle<'scope, ()>),
    Session(Box<WorkerThread<'scope>>),
}

/// What the session tells the thread ahead of the tasks that are waiting.
#[derive(Default)]
struct Status {
    waiting_revisions: AtomicUsize,
    /// The diagnostics that the editor shows, by URI. Locked while they are sent, so that none
    /// follow the release of their document.
    shown: Mutex<HashMap<String, Value>>,
}

impl<'scope> Worker<'scope> {
    pub fn start(
        threads: Option<&'scope Scope<'scope, '_>>,
        shared: Arc<Shared<'scope>>,
        owner: Owner,
    ) -> Reply<Worker<'scope>> {
        let (sender, tasks) = unbounded();
        let (status, outbox) = (Arc::<Status>::default(), shared.outbox.clone());
        let mut state = WorkerThread {
            owner,
            open: OpenTexts::new(),
            tasks,
            status: status.clone(),
            shared,
            waits_for_tasks: threads.is_some(),
            is_published: true,
        };
        let runner = match threads {
            Some(threads) => thread::Builder::new()
                .spawn_scoped(threads, move || state.run())
                .map(Runner::Thread)
                .map_err(Refusal::no_thread)?,
            None => Runner::Session(Box::new(state)),
        };
        Ok(Worker { tasks: sender, status, outbox, runner })
    }

    /// Does the tasks that are waiting, unless a thread does them.
    pub fn catch_up(&mut self) {
        if let Runner::Session(state) = &mut self.runner {
            state.run();
        }
    }

    pub fn ask(&self, handler: Handler, uri: String, request: Request) {
        _ = self.tasks.send(Task::Answer(handler, uri, request));
    }

    pub fn search(&self, search: Arc<Search>) {
        _ = self.tasks.send(Task::Search(search));
    }

    pub fn revise(&self, revision: Revision) {
        self.status.waiting_revisions.fetch_add(1, Ordering::Relaxed);
        _ = self.tasks.send(Task::Revise(revision));
    }

    /// Gives up a document. Its diagnostics are left for the caller to clear.
    pub fn release(&self, uri: &str) -> Receiver<Text> {
        let (sender, text) = bounded(1);
        self.revise(Revision::Release(uri.to_owned(), sender));
        lock(&self.status.shown).remove(uri);
        text
    }

    /// Clears all its diagnostics, and sends no more.
    pub fn silence(&self) {
        // No revision will take this away again.
        self.status.waiting_revisions.fetch_add(1, Ordering::Relaxed);
        for (uri, _) in lock(&self.status.shown).drain() {
            self.outbox.publish(json!({"uri": uri, "diagnostics": []}));
        }
    }

    /// Takes no more tasks. The thread ends when it has done those that it has.
    pub fn finish(mut self) -> Option<ScopedJoinHandle<'scope, ()>> {
        self.catch_up();
        match self.runner {
            Runner::Thread(thread) => Some(thread),
            Runner::Session(_) => None,
        }
    }
}

/// The thread's own state.
struct WorkerThread<'a> {
    owner: Owner,
    open: OpenTexts,
    tasks: Receiver<Task>,
    status: Arc<Status>,
    shared: Arc<Shared<'a>>,
    waits_for_tasks: bool,
    /// Whether the present version has had its turn to publish diagnostics.
    is_published: bool,
}

impl WorkerThread<'_> {
    fn run(&mut self) {
        loop {
            // The files are read only when there is work for them.
            let is_due = !self.is_published && !self.is_stale() && !self.open.is_empty();
            let revision = match (!is_due).then(|| self.next_task()) {
                Some(None) => return,
                Some(Some(Task::Revise(revision))) => Some(revision),
                first => with_files(&self.shared, &self.owner, &self.open, |files| {
                    self.serve(files, first.flatten())
                }),
            };
            self.is_published = revision.is_none();
            let Some(revision) = revision else { return };
            self.apply(revision);
            self.status.waiting_revisions.fetch_sub(1, Ordering::Relaxed);
        }
    }

    fn next_task(&self) -> Option<Task> {
        if self.waits_for_tasks { self.tasks.recv().ok() } else { self.tasks.try_recv().ok() }
    }

    fn is_stale(&self) -> bool {
        self.status.waiting_revisions.load(Ordering::Relaxed) > 0
    }

    fn apply(&mut self, revision: Revision) {
        let (outbox, unit) = (&self.shared.outbox, self.shared.client.unit);
        let in_step =
            |open: &OpenTexts, uri: &str| open.get(uri).is_none_or(|(_, text)| text.is_in_step);
        let uri = match &revision {
            Revision::Adopt(uri, _) => uri.as_str().to_owned(),
            Revision::Edit(edit) => edit.text_document.uri.as_str().to_owned(),
            Revision::Release(uri, _) | Revision::LostEdit(uri) => uri.clone(),
            Revision::Disk => return,
        };
        let was_in_step = in_step(&self.open, &uri);
        match (revision, self.open.get_mut(&uri)) {
            (Revision::Adopt(parsed, text), _) => {
                self.open.extend(text.recv().map(|text| (uri.clone(), (parsed, text))))
            }
            (Revision::Release(_, heir), _) => {
                _ = self.open.remove(&uri).map(|(_, text)| heir.send(text))
            }
            (Revision::LostEdit(_), Some((_, text))) => text.is_in_step = false,
            (Revision::Edit(edit), Some((_, text))) => {
                let made_sense = text.apply(edit, unit);
                if !made_sense {
                    outbox.log_error(format!(
                        "a change to `{uri}` lies past its end or ends before it starts"
                    ));
                }
            }
            _ => {}
        }
        if was_in_step && !in_step(&self.open, &uri) {
            outbox.log_error(format!("`{uri}`: {OUT_OF_STEP}"));
        }
    }

    /// Serves one version, until it is revised or the tasks end. Without a `first` task, it starts
    /// with the diagnostics.
    fn serve<'a>(&self, files: &'a Files<'a>, mut first: Option<Task>) -> Option<Revision> {
        if first.is_none() {
            self.publish(files);
        }
        loop {
            match first.take().or_else(|| self.next_task())? {
                Task::Answer(handler, uri, request) => self.answer(files, handler, &uri, request),
                Task::Search(search) if self.shared.outbox.is_unanswered(&search.request.id) => {
                    let query = search.request.params["query"].as_str().unwrap_or_default();
                    let found = catch_panic(|| Ok(requests::symbols(files, query)));
                    lock(&search.found).extend(found.into_iter().flatten());
                }
                Task::Search(_) => {}
                Task::Revise(revision) => return Some(revision),
            }
        }
    }

    /// Sends what differs from the diagnostics that the editor has. For an open document, a new
    /// version is such a difference. Those come last, so that they tell when all have come.
    fn publish(&self, files: &Files) {
        let outbox = &self.shared.outbox;
        let all = match catch_panic(|| Ok(requests::diagnostics(files))) {
            Ok(all) => all,
            Err(Refusal(error)) => return outbox.log_error(error.message),
        };
        let mut shown = lock(&self.status.shown);
        if self.is_stale() {
            return;
        }
        let uri = |params: &Value| params["uri"].as_str().unwrap_or_default().to_owned();
        let old = mem::replace(&mut *shown, all.into_iter().map(|it| (uri(&it), it)).collect());
        for uri in old.keys().filter(|&uri| !shown.contains_key(uri)) {
            outbox.publish(json!({"uri": uri, "diagnostics": []}));
        }
        let mut new: Vec<_> = shown.iter().filter(|&(uri, it)| old.get(uri) != Some(it)).collect();
        new.sort_by_key(|&(uri, _)| (self.open.contains_key(uri), uri));
        new.into_iter().for_each(|(_, params)| outbox.publish(params.clone()));
    }

    fn answer<'a>(&self, files: &'a Files<'a>, handler: Handler, uri: &str, request: Request) {
        if !self.shared.outbox.is_unanswered(&request.id) {
            return;
        }
        // Two URIs of one file may differ in what they escape.
        let path = uri::parse(uri).and_then(|uri| uri::to_file(&uri));
        let is_meant =
            |file: &File| file.uri.as_str() == uri || file.version.is_none() && file.path == path;
        let reply = match files.iter().find(|(_, file)| is_meant(file)) {
            None => Err(not_open(uri)),
            // An editor that will not ask again may still have a use for an answer about older text.
            Some(_)
                if self.is_stale() && files.client.retried_methods.contains(&request.method) =>
            {
                Err(Refusal::new(ErrorCode::ContentModified, "the text has changed"))
            }
            Some((file, _)) => catch_panic(|| {
                handler(&OpenDocument::new(files, file, &request.params), &request.params)
            }),
        };
        self.shared.outbox.reply(&request.id, reply);
    }
}

/// A panic leaves nothing here half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
