//! Gathers the texts that are checked together: the editor's where it has them, and else the disk's.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};

use foldhash::HashMap;
use lsp_types::Uri;

use super::changes::Text;
use super::shared::Shared;
use super::uri;
use crate::base::{Span, files};
use crate::diagnostics::{Code, Diagnostic};
use crate::driver::Project;
use crate::ide::{self, Snapshot};
use crate::language::lex::BYTE_ORDER_MARK;
use crate::lsp::files::{File, Files};
use crate::lsp::settings::Settings;
use crate::tools::config::load::{
    Binaries, Content, Failure, LoadOptions, Loaded, Supplied, Unreadable,
};
use crate::tools::config::{Config, Layout, identity};

/// What a worker looks after.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Owner {
    /// A document that no `wgc.toml` lists.
    Document(String),
    /// The files that the `wgc.toml` at this path lists.
    Project(PathBuf),
}

/// The editor's texts, by URI.
pub(super) type OpenTexts = BTreeMap<String, (Uri, Text)>;

/// Runs `work` on the present version of an owner's files, with the settings that hold now.
pub(super) fn with_files<T>(
    shared: &Shared,
    owner: &Owner,
    open: &OpenTexts,
    work: impl for<'a> FnOnce(&'a Files<'a>) -> T,
) -> T {
    let (path, is_script) = match owner {
        Owner::Project(path) => (Some(path.clone()), false),
        Owner::Document(uri) => {
            let uri = open.get(uri).map(|(uri, _)| uri);
            let path = uri.and_then(|uri| Config::locate(&shared.workspace.settings_path(uri)?));
            (path, uri.is_some_and(|uri| uri.path().as_str().ends_with(".wast")))
        }
    };
    let settings = Settings::load(path.as_deref(), shared.overrides);
    let project = if is_script { Project::new() } else { settings.config.project() };
    let layout = if let Owner::Project(_) = owner { &settings.layout } else { &Layout::default() };
    let folder = path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
    let (project, list, unread) = load(project, layout, folder, open);
    let adjust = |diagnostics: &mut Vec<Diagnostic>| {
        settings.adjust(diagnostics);
        diagnostics.extend_from_slice(&unread);
    };
    let reading =
        ide::Settings { options: settings.options.clone(), is_script, adjust: Some(&adjust) };
    let ide = Snapshot::new(&project, reading);
    work(&Files { client: &shared.client, settings: &settings, ide: &ide, list: &list })
}

/// Adds the modules of `layout` to `project`, and then a module for each open text that is in none.
/// Also returns the editor's view of each file, and an error for each file that cannot be read.
fn load<'a>(
    project: Project<'a>,
    layout: &Layout,
    folder: &Path,
    open: &'a OpenTexts,
) -> (Project<'a>, Vec<File>, Vec<Diagnostic>) {
    let (mut listed, mut unlisted) = (HashMap::default(), Vec::new());
    for text in open.values() {
        let path = uri::to_file(&text.0).filter(|path| !layout.modules_of(path).is_empty());
        // One file may be open under two names.
        match path.map(|path| listed.entry(identity(&path))) {
            Some(Entry::Vacant(entry)) => _ = entry.insert(text),
            _ => unlisted.push(text),
        }
    }
    let supply = |path: &Path, real: &Path| {
        let name = path.strip_prefix(folder).unwrap_or(path).display().to_string();
        let (origin, content) = match listed.get(real) {
            Some(&text) => (open_file(text), Ok(Content::Text(&text.1.content))),
            None => (closed_file(real), files::current().read(real).map(Content::Bytes)),
        };
        Supplied { name, origin, content }
    };
    let options = LoadOptions {
        binaries: Binaries::Disassemble,
        unreadable: Unreadable::AddEmpty,
        disassembly: Default::default(),
    };
    let Loaded { mut project, files, failures, .. } = layout.load(project, &options, supply);
    let mut list: Vec<File> = files.into_iter().map(|(file, _)| file).collect();
    // An editor drops a byte-order mark when it opens a file, and counts no column for it.
    for (id, _) in project.files().zip(&list).filter(|(_, file)| file.version.is_none()) {
        if let Some(text) = project.text(id).strip_prefix(BYTE_ORDER_MARK) {
            project.set_text(id, text.to_owned());
        }
    }
    let mut unread = Vec::new();
    for Failure { error, stand_in, .. } in failures {
        let Some(file) = stand_in else { continue };
        let message = "`wgc.toml` lists this file, but it cannot be read";
        let mut error = Diagnostic::new(Code::Config, Span::at(0), message).note(error.to_string());
        error.labels[0].file = file;
        unread.push(error);
        list[file.index()].is_in_step = false;
    }
    for text in unlisted {
        let file = project.add_file("", &*text.1.content);
        project.add_module("", &[file]);
        list.push(open_file(text));
    }
    (project, list, unread)
}

fn open_file((uri, text): &(Uri, Text)) -> File {
    let (path, version) = (uri::to_file(uri), Some(text.version));
    File { uri: uri.clone(), path, version, is_in_step: text.is_in_step }
}

fn closed_file(path: &Path) -> File {
    File { uri: uri::of_file(path), path: Some(path.into()), version: None, is_in_step: true }
}
