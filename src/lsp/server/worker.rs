//! The thread that checks one project, or one document outside any project.
//!
//! Each task names the revision that was current when the editor sent it, and tasks run in order.
//! Where no thread may start, the session calls [`Worker::catch_up`] to run them.

use std::mem;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};
use std::thread::{self, Scope, ScopedJoinHandle};

use crossbeam_channel::{Receiver, Sender, unbounded};
use lsp_server::{ErrorCode, Request};
use serde_json::Value;

use super::documents::not_open;
use super::outbox::Outbox;
use super::plan::{Inputs, Owner};
use super::shared::{Shared, catch_panic, lock};
use super::sources::with_files;
use super::{settings_errors, uri};
use crate::driver::History;
use crate::lsp::document::OpenDocument;
use crate::lsp::files::{File, Files};
use crate::lsp::refusal::{Refusal, Reply};
use crate::lsp::requests::{self, Handler};

/// One version of a worker's inputs.
struct Revision {
    inputs: Inputs,
    /// Set when a newer revision replaces this one, or the worker is dismissed.
    is_stale: AtomicBool,
}

impl Revision {
    fn new(inputs: Inputs) -> Arc<Revision> {
        Arc::new(Revision { inputs, is_stale: AtomicBool::new(false) })
    }

    fn is_stale(&self) -> bool {
        self.is_stale.load(Ordering::Relaxed)
    }
}

enum Task {
    /// The reference is weak so that a queue of edits does not keep a copy of the text for each.
    Publish(Weak<Revision>),
    Reply(Arc<Revision>, Question),
}

enum Question {
    /// A request about the document with this URI.
    About(Handler, String, Request),
    Search(Arc<Search>),
}

/// A `workspace/symbol` request. Each worker adds its symbols, and the last to drop it replies.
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
    revision: Arc<Revision>,
    runner: Runner<'scope>,
}

enum Runner<'scope> {
    Thread(ScopedJoinHandle<'scope, ()>),
    Session(Box<WorkerThread<'scope>>),
}

impl<'scope> Worker<'scope> {
    pub fn start(
        threads: Option<&'scope Scope<'scope, '_>>,
        shared: Arc<Shared<'scope>>,
        owner: Owner,
        inputs: Inputs,
    ) -> Reply<Worker<'scope>> {
        let (sender, tasks) = unbounded();
        let (history, waits_for_tasks) = (Arc::default(), threads.is_some());
        let state = WorkerThread { owner, tasks, shared, history, waits_for_tasks };
        let runner = match threads {
            Some(threads) => thread::Builder::new()
                .spawn_scoped(threads, move || state.run())
                .map(Runner::Thread)
                .map_err(Refusal::no_thread)?,
            None => Runner::Session(Box::new(state)),
        };
        Ok(Worker { tasks: sender, revision: Revision::new(inputs), runner })
    }

    pub fn inputs(&self) -> &Inputs {
        &self.revision.inputs
    }

    /// Runs the waiting tasks, unless the worker has a thread for that.
    pub fn catch_up(&mut self) {
        if let Runner::Session(state) = &self.runner {
            state.run();
        }
    }

    pub fn ask(&self, handler: Handler, uri: String, request: Request) {
        let question = Question::About(handler, uri, request);
        _ = self.tasks.send(Task::Reply(self.revision.clone(), question));
    }

    pub fn search(&self, search: Arc<Search>) {
        _ = self.tasks.send(Task::Reply(self.revision.clone(), Question::Search(search)));
    }

    /// Has the worker publish the diagnostics of its current revision.
    pub fn publish(&self) {
        _ = self.tasks.send(Task::Publish(Arc::downgrade(&self.revision)));
    }

    /// Has the worker read its files again, with these inputs, and publish their diagnostics.
    pub fn revise(&mut self, inputs: Inputs) {
        self.mark_stale();
        self.revision = Revision::new(inputs);
        self.publish();
    }

    /// Keeps the current revision from publishing any more diagnostics.
    pub fn mark_stale(&self) {
        self.revision.is_stale.store(true, Ordering::Relaxed);
    }

    /// Closes the queue. The thread ends when it has run the tasks that wait.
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
    tasks: Receiver<Task>,
    shared: Arc<Shared<'a>>,
    history: Arc<History>,
    waits_for_tasks: bool,
}

impl WorkerThread<'_> {
    /// Reads the files once for each run of tasks that have the same revision.
    fn run(&self) {
        let mut next = self.next_task();
        while let Some((revision, _)) = &next {
            let revision = revision.clone();
            with_files(&self.shared, &self.owner, &revision.inputs, &self.history, |files| {
                while let Some((_, question)) = next.take_if(|it| Arc::ptr_eq(&it.0, &revision)) {
                    match question {
                        None => self.publish(files, &revision),
                        Some(Question::About(handler, uri, request)) => {
                            self.answer(files, &revision, handler, &uri, &request);
                        }
                        Some(Question::Search(search)) => self.search(files, &search),
                    }
                    next = self.next_task();
                }
            });
        }
    }

    /// A revision, and the question about it; no question means to publish its diagnostics.
    fn next_task(&self) -> Option<(Arc<Revision>, Option<Question>)> {
        loop {
            let task = if self.waits_for_tasks {
                self.tasks.recv().ok()
            } else {
                self.tasks.try_recv().ok()
            };
            match task? {
                Task::Reply(revision, question) => return Some((revision, Some(question))),
                Task::Publish(revision) => {
                    if let Some(revision) = revision.upgrade().filter(|it| !it.is_stale()) {
                        return Some((revision, None));
                    }
                }
            }
        }
    }

    fn publish(&self, files: &Files, revision: &Revision) {
        match catch_panic(|| Ok(settings_errors::diagnostics(files))) {
            Ok(lists) => self.shared.published.replace(&self.owner, lists, || revision.is_stale()),
            Err(Refusal(error)) => self.shared.outbox.log_error(error.message),
        }
    }

    fn search<'a>(&self, files: &'a Files<'a>, search: &Search) {
        if self.shared.outbox.is_unanswered(&search.request.id) {
            let query = search.request.params["query"].as_str().unwrap_or_default();
            let found = catch_panic(|| Ok(requests::symbols(files, query)));
            lock(&search.found).extend(found.into_iter().flatten());
        }
    }

    fn answer<'a>(
        &self,
        files: &'a Files<'a>,
        revision: &Revision,
        handler: Handler,
        uri: &str,
        request: &Request,
    ) {
        if !self.shared.outbox.is_unanswered(&request.id) {
            return;
        }
        // Two URIs of one file may differ in what they escape.
        let path = uri::parse(uri).and_then(|uri| uri::to_file(&uri));
        let is_meant =
            |file: &File| file.uri.as_str() == uri || file.version.is_none() && file.path == path;
        let will_be_retried = files.client.retried_methods.contains(&request.method);
        let reply = match files.iter().find(|(_, file)| is_meant(file)) {
            None => Err(not_open(uri)),
            // An editor that does not retry gets the answer for the text that it asked about.
            Some(_) if revision.is_stale() && will_be_retried => {
                Err(Refusal::new(ErrorCode::ContentModified, "the text has changed"))
            }
            Some((file, _)) => catch_panic(|| {
                handler(&OpenDocument::new(files, file, &request.params), &request.params)
            }),
        };
        self.shared.outbox.reply(&request.id, reply);
    }
}
