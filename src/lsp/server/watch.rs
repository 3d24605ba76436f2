//! Asks the editor to report changes to files on disk.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use lsp_types::notification::{DidChangeWatchedFiles, Notification};
use serde_json::{Value, json};

use super::shared::Shared;
use super::uri;
use crate::lsp::settings::Settings;
use crate::tools::config::identity;

/// Watches every file of the workspace, since a part may have any name.
pub(super) fn watch_workspace(shared: &Shared) {
    if shared.client.watches_files {
        register(shared, "wgc".into(), vec!["**/*".into()]);
    }
}

/// The folders outside the workspace that the editor has been asked to watch.
#[derive(Default)]
pub(super) struct OutsideFolders(HashSet<PathBuf>);

impl OutsideFolders {
    /// Watches each folder outside the workspace that holds this `wgc.toml` or a file that it lists.
    pub fn watch(&mut self, settings: &Settings, shared: &Shared) {
        if !shared.client.watches_files || !shared.client.watches_any_folder {
            return;
        }
        let workspace = Vec::from_iter(shared.workspace.folders().iter().map(|it| identity(it)));
        let files = settings.layout.files().chain(settings.path.as_deref());
        let folders: BTreeSet<&Path> = files.filter_map(Path::parent).collect();
        let is_outside = |folder: &&Path| !workspace.iter().any(|root| folder.starts_with(root));
        let new = folders.into_iter().filter(is_outside).filter(|&it| self.0.insert(it.into()));
        let patterns: Vec<Value> =
            new.map(|folder| json!({"baseUri": uri::of_file(folder), "pattern": "*"})).collect();
        if !patterns.is_empty() {
            register(shared, format!("wgc-{}", self.0.len()), patterns);
        }
    }
}

fn register(shared: &Shared, id: String, patterns: Vec<Value>) {
    let watchers = Value::from_iter(patterns.iter().map(|it| json!({"globPattern": it})));
    let registration = json!({
        "id": id,
        "method": DidChangeWatchedFiles::METHOD,
        "registerOptions": {"watchers": watchers},
    });
    shared.outbox.request("client/registerCapability", json!({"registrations": [registration]}));
}
