//! Keeps the workers in line with the open documents, and routes each request to one of them.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::{Scope, ScopedJoinHandle};

use lsp_server::{ErrorCode, Request};
use lsp_types::TextDocumentItem;
use lsp_types::request::{Rename, Request as _};
use serde_json::Value;

use super::documents::{Documents, not_open};
use super::plan::{Inputs, Owner, Planner};
use super::shared::Shared;
use super::uri;
use super::watch::OutsideFolders;
use super::worker::{Search, Worker};
use crate::lsp::refusal::{Refusal, Reply};
use crate::lsp::requests;
use crate::tools::config::Config;

pub(super) struct Owners<'scope, 'env> {
    /// `None` where no thread may start.
    threads: Option<&'scope Scope<'scope, 'env>>,
    pub shared: Arc<Shared<'env>>,
    documents: Documents,
    /// Each reads at least one open document.
    workers: BTreeMap<Owner, Worker<'scope>>,
    /// By URI, the worker that answers requests about each open document.
    answering: HashMap<String, Owner>,
    /// The threads of dismissed workers, which may still have requests to answer.
    closing: Vec<ScopedJoinHandle<'scope, ()>>,
    watched: OutsideFolders,
}

/// What may have changed on disk since the last [`Owners::update`].
#[derive(Clone, Copy)]
pub(super) enum DiskChange<'a> {
    /// Nothing was reported. A file that has joined or left a project is still noticed.
    Unreported,
    Files(&'a [PathBuf]),
    /// Any file that this worker reads.
    ReadBy(&'a Owner),
    Everything,
}

impl DiskChange<'_> {
    fn affects(self, owner: &Owner, inputs: &Inputs) -> bool {
        let is_read = |path: &PathBuf| {
            Config::is_settings_file(path)
                || matches!(owner, Owner::Project(_)) && inputs.settings.lists(path)
        };
        match self {
            DiskChange::Unreported => false,
            DiskChange::Files(paths) => paths.iter().any(is_read),
            DiskChange::ReadBy(reader) => reader == owner,
            DiskChange::Everything => true,
        }
    }
}

impl<'scope, 'env> Owners<'scope, 'env> {
    pub fn new(threads: Option<&'scope Scope<'scope, 'env>>, shared: Shared<'env>) -> Self {
        Owners {
            threads,
            shared: Arc::new(shared),
            documents: Documents::default(),
            workers: BTreeMap::new(),
            answering: HashMap::new(),
            closing: Vec::new(),
            watched: OutsideFolders::default(),
        }
    }

    pub fn open(&mut self, item: TextDocumentItem) -> Reply<()> {
        self.documents.open(item, &self.shared);
        self.update(DiskChange::Unreported)
    }

    pub fn edit(&mut self, uri: &str, params: Value) -> Reply<()> {
        // An edit that fails changes the document too: it is then out of step.
        let edited = self.documents.edit(uri, params, &self.shared);
        self.update(DiskChange::Unreported).and(edited)
    }

    /// Called after a message that could not be read, and may have been an edit of any document.
    pub fn lose_edit(&mut self) -> Reply<()> {
        self.documents.lose_edit(&self.shared);
        self.update(DiskChange::Unreported)
    }

    /// Does not wait for the document's worker.
    pub fn close(&mut self, uri: &str) -> Reply<()> {
        self.documents.close(uri)?;
        self.shared.published.clear(uri);
        self.update(DiskChange::Unreported)
    }

    /// Starts and dismisses workers as needed, and has each whose inputs have changed check again.
    pub fn update(&mut self, disk: DiskChange) -> Reply<()> {
        let running = self.projects().map(|(path, _)| path.to_owned()).collect();
        let plan = Planner::new(&self.shared).plan(&self.documents, running);
        self.answering = plan.answering;
        let unneeded = self.workers.extract_if(.., |owner, _| !plan.workers.contains_key(owner));
        for (owner, worker) in Vec::from_iter(unneeded) {
            self.dismiss(worker);
            self.shared.published.replace(&owner, Vec::new(), || false);
        }
        let mut outcome = Ok(());
        for (owner, inputs) in plan.workers {
            if let Owner::Project(_) = owner {
                self.watched.watch(&inputs.settings, &self.shared);
            }
            match self.workers.get_mut(&owner) {
                Some(worker)
                    if worker.inputs().is_same(&inputs) && !disk.affects(&owner, &inputs) => {}
                Some(worker) => worker.revise(inputs),
                None => match self.start(owner.clone(), inputs) {
                    Ok(worker) => self.workers.entry(owner).or_insert(worker).publish(),
                    Err(refusal) => outcome = Err(refusal),
                },
            }
        }
        outcome
    }

    /// The worker of each project, with the path of its `wgc.toml`.
    fn projects(&self) -> impl Iterator<Item = (&Path, &Worker<'scope>)> {
        self.workers.iter().filter_map(|(owner, worker)| match owner {
            Owner::Project(path) => Some((&**path, worker)),
            Owner::Document(_) => None,
        })
    }

    fn start(&self, owner: Owner, inputs: Inputs) -> Reply<Worker<'scope>> {
        Worker::start(self.threads, self.shared.clone(), owner, inputs)
    }

    fn dismiss(&mut self, worker: Worker<'scope>) {
        self.closing.retain(|thread| !thread.is_finished());
        worker.mark_stale();
        self.closing.extend(worker.finish());
    }

    /// Gives a request to the worker of its document, which will reply.
    pub fn hand_over(&mut self, mut request: Request) -> Reply<()> {
        let handler = requests::handler(&request.method).ok_or_else(|| {
            Refusal::new(ErrorCode::MethodNotFound, format!("unknown method `{}`", request.method))
        })?;
        let uri = uri::of_document(&mut request.params)?;
        // A rename must find every use, also in a file whose change the editor has not reported.
        if request.method == Rename::METHOD
            && let Some(owner @ Owner::Project(_)) = self.answering.get(&uri).cloned()
        {
            self.update(DiskChange::ReadBy(&owner))?;
        }
        self.worker_for(&uri).ok_or_else(|| not_open(&uri))?.ask(handler, uri, request);
        Ok(())
    }

    /// The file need not be open: an item of a call or type hierarchy may be in any part.
    fn worker_for(&self, uri: &str) -> Option<&Worker<'scope>> {
        if let Some(owner) = self.answering.get(uri) {
            return self.workers.get(owner);
        }
        let file = uri::to_file(&uri::parse(uri)?)?;
        self.projects().map(|(_, worker)| worker).find(|it| it.inputs().settings.lists(&file))
    }

    /// Asks every worker for symbols. A project of the workspace that has no worker gets one for this.
    pub fn search(&mut self, request: Request) {
        let search = Arc::new(Search::new(request, self.shared.outbox.clone()));
        self.workers.values().for_each(|worker| worker.search(search.clone()));
        let shared = self.shared.clone();
        let mut planner = Planner::new(&shared);
        for path in planner.workspace_projects() {
            let owner = Owner::Project(path.clone());
            if !self.workers.contains_key(&owner)
                && let Ok(worker) =
                    self.start(owner, planner.project_inputs(&path, &self.documents))
            {
                worker.search(search.clone());
                self.dismiss(worker);
            }
        }
    }

    /// Does the workers' waiting tasks, where they have no threads.
    pub fn catch_up(&mut self) {
        self.workers.values_mut().for_each(Worker::catch_up);
    }

    /// Waits until every request has its reply.
    pub fn finish(&mut self) {
        let workers = std::mem::take(&mut self.workers);
        self.closing.extend(workers.into_values().filter_map(Worker::finish));
        self.closing.drain(..).for_each(|thread| _ = thread.join());
    }
}
