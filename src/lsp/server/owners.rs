//! Which worker has which document. The files of a project share one, and any other has its own.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::{Scope, ScopedJoinHandle};

use crossbeam_channel::{Receiver, bounded};
use lsp_server::{ErrorCode, Request};
use lsp_types::{TextDocumentItem, Uri};
use serde_json::{Value, from_value, json};

use super::changes::Text;
use super::shared::Shared;
use super::sources::Owner;
use super::uri;
use super::worker::{Revision, Search, Worker};
use crate::lsp::refusal::{Refusal, Reply};
use crate::lsp::requests;
use crate::lsp::settings::Settings;
use crate::tools::config::{Config, Layout};

/// The layout of each `wgc.toml` that has been read for one message.
type Layouts = HashMap<PathBuf, Layout>;

pub(super) struct Owners<'scope, 'env> {
    /// `None` where no thread may start.
    threads: Option<&'scope Scope<'scope, 'env>>,
    pub shared: Arc<Shared<'env>>,
    /// By URI.
    open: HashMap<String, (Uri, Owner)>,
    /// Each has at least one open document.
    workers: HashMap<Owner, Worker<'scope>>,
    /// The threads of closed workers, which may still have requests to answer.
    closing: Vec<ScopedJoinHandle<'scope, ()>>,
}

impl<'scope, 'env> Owners<'scope, 'env> {
    pub fn new(threads: Option<&'scope Scope<'scope, 'env>>, shared: Shared<'env>) -> Self {
        let (open, workers) = (HashMap::new(), HashMap::new());
        Owners { threads, shared: Arc::new(shared), open, workers, closing: Vec::new() }
    }

    pub fn open(
        &mut self,
        TextDocumentItem { uri, version, text, .. }: TextDocumentItem,
    ) -> Reply<()> {
        self.release(uri.as_str());
        self.reassign()?;
        let (sender, receiver) = bounded(1);
        _ = sender.send(Text::new(text, version, self.shared.client.unit));
        self.assign(self.owner_of(&uri, &mut Layouts::new()), uri, receiver)
    }

    pub fn edit(&mut self, uri: &str, params: Value) -> Reply<()> {
        // Not every editor says when files come and go.
        self.reassign()?;
        let (_, owner) = self.open.get(uri).ok_or_else(|| not_open(uri))?;
        let worker = &self.workers[owner];
        let edit =
            from_value(params).inspect_err(|_| worker.revise(Revision::LostEdit(uri.into())))?;
        worker.revise(Revision::Edit(edit));
        Ok(())
    }

    /// After a message that could not be read, and may have been an edit of any document.
    pub fn lose_edit(&self) {
        for (uri, (_, owner)) in &self.open {
            self.workers[owner].revise(Revision::LostEdit(uri.clone()));
        }
    }

    /// Does not wait for the document's thread.
    pub fn close(&mut self, uri: &str) -> Reply<()> {
        self.release(uri).ok_or_else(|| not_open(uri))?;
        Ok(())
    }

    /// After a change on the disk. Unless it may have changed settings, it matters only to projects.
    pub fn reload(&mut self, settings_too: bool) -> Reply<()> {
        self.reassign()?;
        for (owner, worker) in &self.workers {
            if settings_too || matches!(owner, Owner::Project(_)) {
                worker.revise(Revision::Disk);
            }
        }
        Ok(())
    }

    /// Moves each document that has joined or left a project.
    pub fn reassign(&mut self) -> Reply<()> {
        let mut layouts = Layouts::new();
        for (uri, old) in Vec::from_iter(self.open.values().cloned()) {
            let new = self.owner_of(&uri, &mut layouts);
            if new != old
                && let Some(text) = self.release(uri.as_str())
            {
                self.assign(new, uri, text)?;
            }
        }
        Ok(())
    }

    fn owner_of(&self, uri: &Uri, layouts: &mut Layouts) -> Owner {
        let project = uri::to_file(uri).and_then(|file| {
            let path = Config::locate(&file)?;
            let layout = layouts.entry(path.clone()).or_insert_with(|| self.layout(&path));
            (!layout.modules_of(&file).is_empty()).then_some(path)
        });
        project.map_or_else(|| Owner::Document(uri.as_str().into()), Owner::Project)
    }

    fn layout(&self, path: &Path) -> Layout {
        Settings::load(Some(path), self.shared.overrides).layout
    }

    fn assign(&mut self, owner: Owner, uri: Uri, text: Receiver<Text>) -> Reply<()> {
        if !self.workers.contains_key(&owner) {
            self.workers.insert(owner.clone(), self.start(&owner)?);
        }
        self.workers[&owner].revise(Revision::Adopt(uri.clone(), text));
        self.open.insert(uri.as_str().into(), (uri, owner));
        Ok(())
    }

    fn start(&self, owner: &Owner) -> Reply<Worker<'scope>> {
        Worker::start(self.threads, self.shared.clone(), owner.clone())
    }

    /// Takes a document from its worker, which sends the text once it has made the edits that wait.
    fn release(&mut self, uri: &str) -> Option<Receiver<Text>> {
        let (_, owner) = self.open.remove(uri)?;
        let is_last = self.open.values().all(|(_, other)| *other != owner);
        let worker = self.workers.get_mut(&owner)?;
        let text = worker.release(uri);
        self.shared.outbox.publish(json!({"uri": uri, "diagnostics": []}));
        if is_last {
            let worker = self.workers.remove(&owner)?;
            self.dismiss(worker);
        } else {
            worker.catch_up();
        }
        Some(text)
    }

    fn dismiss(&mut self, worker: Worker<'scope>) {
        self.closing.retain(|thread| !thread.is_finished());
        worker.silence();
        self.closing.extend(worker.finish());
    }

    /// Gives a request to the worker of its document, which will reply. An item of a hierarchy may
    /// be in a part that is not open.
    pub fn hand_over(&mut self, mut request: Request) -> Reply<()> {
        let handler = requests::handler(&request.method).ok_or_else(|| {
            Refusal::new(ErrorCode::MethodNotFound, format!("unknown method `{}`", request.method))
        })?;
        let uri = uri::of_document(&mut request.params)?;
        let owner = match self.open.get(&uri) {
            Some((_, owner)) => Some(owner.clone()),
            None => uri::parse(&uri).map(|uri| self.owner_of(&uri, &mut Layouts::new())),
        };
        let worker = owner.and_then(|owner| self.workers.get(&owner));
        worker.ok_or_else(|| not_open(&uri))?.ask(handler, uri, request);
        Ok(())
    }

    /// Asks every worker for symbols, and the projects of the workspace's folders that have none.
    pub fn search(&mut self, request: Request) {
        let search = Arc::new(Search::new(request, self.shared.outbox.clone()));
        self.workers.values().for_each(|worker| worker.search(search.clone()));
        for folder in self.shared.workspace.folders() {
            let owner = Config::locate(&folder.join("any")).map(Owner::Project);
            if let Some(owner) = owner.filter(|owner| !self.workers.contains_key(owner))
                && let Ok(worker) = self.start(&owner)
            {
                worker.search(search.clone());
                self.dismiss(worker);
            }
        }
    }

    /// Does the work that waits, where no thread does it.
    pub fn catch_up(&mut self) {
        self.workers.values_mut().for_each(Worker::catch_up);
    }

    /// Waits until every request has its reply.
    pub fn finish(&mut self) {
        self.closing.extend(self.workers.drain().filter_map(|(_, worker)| worker.finish()));
        self.closing.drain(..).for_each(|thread| _ = thread.join());
    }
}

pub(super) fn not_open(uri: &str) -> Refusal {
    Refusal::invalid(format!("`{uri}` is not open"))
}
