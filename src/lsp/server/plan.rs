//! Decides which workers are needed, and which open texts each of them reads.
//!
//! A project needs a worker while it lists an open document. The worker reads every open document
//! that the project lists, wherever the file lies and by whatever name the editor opened it. A
//! document that no project lists gets a worker of its own.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::documents::{Documents, OpenText};
use super::shared::{Shared, lock};
use crate::lsp::settings::Settings;
use crate::tools::config::{Config, identity};

/// What a worker checks.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Owner {
    /// The document with this URI, which no project lists.
    Document(String),
    /// The files that the `wgc.toml` at this path lists.
    Project(PathBuf),
}

/// All that a worker reads, apart from the files that are not open.
pub(super) struct Inputs {
    pub settings: Arc<Settings>,
    /// Each text with the settings of its nearest `wgc.toml`, which may not be the project's.
    pub texts: Vec<(Arc<OpenText>, Arc<Settings>)>,
}

impl Inputs {
    /// Whether both have the same versions of the same texts, and list the same files.
    pub fn is_same(&self, other: &Inputs) -> bool {
        let mut pairs = self.texts.iter().zip(&other.texts);
        self.settings.has_same_files(&other.settings)
            && self.texts.len() == other.texts.len()
            && pairs.all(|((one, _), (other, _))| Arc::ptr_eq(one, other))
    }
}

#[derive(Default)]
pub(super) struct Plan {
    pub workers: BTreeMap<Owner, Inputs>,
    /// By URI, the worker that answers requests about each open document.
    pub answering: HashMap<String, Owner>,
}

/// Reads each `wgc.toml` at most once, so one planner serves one message of the editor.
pub(super) struct Planner<'a> {
    shared: &'a Shared<'a>,
    settings: HashMap<Option<PathBuf>, Arc<Settings>>,
}

impl<'a> Planner<'a> {
    pub fn new(shared: &'a Shared<'a>) -> Planner<'a> {
        Planner { shared, settings: HashMap::new() }
    }

    /// `running` has the `wgc.toml` of each project that has a worker now.
    pub fn plan(&mut self, documents: &Documents, running: Vec<PathBuf>) -> Plan {
        let above: Vec<Vec<PathBuf>> =
            documents.iter().map(|it| it.path.iter().flat_map(|it| above(it)).collect()).collect();
        // A project may list a file outside its folder, as `../common/types.wat`.
        let mut known = [above.concat(), running, self.workspace_projects()].concat();
        known.sort();
        known.dedup();
        let mut plan = Plan::default();
        for path in &known {
            let inputs = self.project_inputs(path, documents);
            if !inputs.texts.is_empty() {
                plan.workers.insert(Owner::Project(path.clone()), inputs);
            }
        }
        for (text, above) in documents.iter().zip(above) {
            let uri = text.uri.as_str().to_owned();
            let reads_text =
                |inputs: &Inputs| inputs.texts.iter().any(|it| Arc::ptr_eq(&it.0, text));
            let mut projects = above.iter().chain(&known).cloned().map(Owner::Project);
            let project = projects.find(|it| plan.workers.get(it).is_some_and(reads_text));
            let owner = project.unwrap_or_else(|| {
                let (owner, settings) = (Owner::Document(uri.clone()), self.nearest(text));
                let texts = vec![(text.clone(), settings.clone())];
                plan.workers.insert(owner.clone(), Inputs { settings, texts });
                owner
            });
            plan.answering.insert(uri, owner);
        }
        plan
    }

    /// The nearest `wgc.toml` of each folder of the workspace.
    pub fn workspace_projects(&self) -> Vec<PathBuf> {
        let folders = self.shared.workspace.folders();
        let mut paths: Vec<PathBuf> =
            folders.iter().filter_map(|folder| Config::locate(&folder.join("any"))).collect();
        paths.sort();
        paths.dedup();
        paths
    }

    /// The settings of the `wgc.toml` at `path`, and the open texts that it lists.
    pub fn project_inputs(&mut self, path: &Path, documents: &Documents) -> Inputs {
        let settings = self.settings(Some(path.to_owned()));
        let listed =
            documents.iter().filter(|it| it.path.as_ref().is_some_and(|it| settings.lists(it)));
        let texts = listed.map(|text| (text.clone(), self.nearest(text))).collect();
        Inputs { settings, texts }
    }

    fn nearest(&mut self, text: &OpenText) -> Arc<Settings> {
        let path = self.shared.workspace.settings_path(&text.uri);
        self.settings(path.and_then(|path| Config::locate(&path)))
    }

    fn settings(&mut self, path: Option<PathBuf>) -> Arc<Settings> {
        let load = |path: &Option<PathBuf>| {
            let mut good = lock(&self.shared.good_settings);
            let last_good = good.get(path).map(Arc::as_ref);
            let settings = Arc::new(Settings::load(path.clone(), self.shared.overrides, last_good));
            good.extend(settings.error.is_none().then(|| (path.clone(), settings.clone())));
            settings
        };
        self.settings.entry(path).or_insert_with_key(load).clone()
    }
}

/// Each `wgc.toml` above a file, nearest first; then, if the file is a link, each above its target.
fn above(file: &Path) -> impl Iterator<Item = PathBuf> {
    Config::all_above(file).chain(Config::all_above(&identity(file)))
}
