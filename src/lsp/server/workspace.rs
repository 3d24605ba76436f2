//! The folders that the editor has open.

use std::path::PathBuf;
use std::sync::{PoisonError, RwLock};

use lsp_types::Uri;
use serde_json::Value;

use super::uri;

pub(super) struct Workspace(RwLock<Vec<PathBuf>>);

impl Workspace {
    /// From the parameters of `initialize`, which have had three ways to name the root.
    pub fn new(params: &Value) -> Workspace {
        let mut folders = listed(&params["workspaceFolders"]);
        if folders.is_empty() {
            let root_path = params["rootPath"].as_str().map(PathBuf::from);
            folders.extend(folder(&params["rootUri"]).or(root_path));
        }
        Workspace(RwLock::new(folders))
    }

    /// Applies the `event` of `didChangeWorkspaceFolders`.
    pub fn change(&self, event: &Value) {
        let removed = listed(&event["removed"]);
        let mut folders = self.0.write().unwrap_or_else(PoisonError::into_inner);
        folders.retain(|folder| !removed.contains(folder));
        folders.extend(listed(&event["added"]));
    }

    pub fn folders(&self) -> Vec<PathBuf> {
        self.0.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The path from which a document's `wgc.toml` is looked for.
    ///
    /// A document that is no file may still give a path in the workspace, as `git:` does for an
    /// older version of a file. Any other counts as lying in the first folder.
    pub fn settings_path(&self, uri: &Uri) -> Option<PathBuf> {
        uri::to_file(uri).or_else(|| {
            let folders = self.folders();
            let is_inside = |path: &PathBuf| folders.iter().any(|folder| path.starts_with(folder));
            uri::local_path(uri)
                .filter(is_inside)
                .or_else(|| Some(folders.first()?.join("untitled")))
        })
    }
}

fn listed(folders: &Value) -> Vec<PathBuf> {
    folders.as_array().into_iter().flatten().filter_map(|entry| folder(&entry["uri"])).collect()
}

fn folder(uri: &Value) -> Option<PathBuf> {
    uri::to_file(&uri::parse(uri.as_str()?)?)
}
