//! Loads what a worker checks: the editor's text for each open file, and the disk's for the others.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;

use super::documents::OpenText;
use super::plan::{Inputs, Owner};
use super::shared::Shared;
use super::uri;
use crate::base::{Span, files};
use crate::diagnostics::{Code, Diagnostic};
use crate::driver::{History, Project};
use crate::ide::{self, Snapshot};
use crate::language::lex::BYTE_ORDER_MARK;
use crate::lsp::files::{File, Files};
use crate::lsp::settings::Settings;
use crate::tools::config::identity;
use crate::tools::config::load::{
    Binaries, Content, Failure, LoadOptions, Loaded, Supplied, Unreadable,
};
use crate::tools::script::Surroundings;

type Open = (Arc<OpenText>, Arc<Settings>);

/// Loads an owner's files, and runs `work` on them.
pub(super) fn with_files<T>(
    shared: &Shared,
    owner: &Owner,
    Inputs { settings, texts }: &Inputs,
    history: &Arc<History>,
    work: impl for<'a> FnOnce(&'a Files<'a>) -> T,
) -> T {
    let is_script = matches!(owner, Owner::Document(_))
        && texts.iter().any(|(text, _)| text.uri.path().as_str().ends_with(".wast"));
    let Sources { mut project, list, unread } = match owner {
        Owner::Project(_) => Sources::of_project(settings, texts),
        Owner::Document(_) => {
            let project = if is_script { Project::new() } else { settings.config.project() };
            Sources { project, list: Vec::new(), unread: Vec::new() }.with_lone_modules(texts)
        }
    };
    if !is_script {
        project.use_history(history);
    }
    let adjust = |diagnostics: &mut Vec<Diagnostic>| {
        settings.config.lints.apply(diagnostics);
        diagnostics.extend_from_slice(&unread);
    };
    let names = settings.layout.modules.iter().map(|module| &*module.name);
    let script = is_script.then(|| Surroundings::named(names, settings.config.string_constants()));
    let reading = ide::Settings {
        options: settings.options.clone(),
        script: script.as_ref(),
        adjust: Some(&adjust),
    };
    let ide = Snapshot::new(&project, reading);
    work(&Files { client: &shared.client, settings, ide: &ide, list: &list })
}

struct Sources<'a> {
    project: Project<'a>,
    /// For each file of the project.
    list: Vec<File>,
    /// An error for each file that cannot be read.
    unread: Vec<Diagnostic>,
}

impl<'a> Sources<'a> {
    fn of_project(settings: &Arc<Settings>, texts: &'a [Open]) -> Sources<'a> {
        // If a file is open under several names, the project reads the one that was edited last.
        let mut by_age = Vec::from_iter(texts);
        by_age.sort_by_key(|(text, _)| text.last_edit);
        let (mut open, mut others) = (HashMap::<PathBuf, &Open>::default(), Vec::new());
        for text in by_age {
            others.extend(text.0.path.as_ref().and_then(|path| open.insert(identity(path), text)));
        }
        let folder = settings.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let supply = |path: &Path, real: &Path| {
            let name = path.strip_prefix(folder).unwrap_or(path).display().to_string();
            let (origin, content) = match open.get(real) {
                Some(&text) => (open_file(text), Ok(Content::Text(&text.0.text.content))),
                None => {
                    (closed_file(real, settings), files::current().read(real).map(Content::Bytes))
                }
            };
            Supplied { name, origin, content }
        };
        let options = LoadOptions {
            binaries: Binaries::Add,
            unreadable: Unreadable::AddEmpty,
            disassembly: Default::default(),
        };
        let Loaded { mut project, files, failures, .. } =
            settings.layout.load(settings.config.project(), &options, supply);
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
            let mut error =
                Diagnostic::new(Code::Config, Span::at(0), message).note(error.to_string());
            error.labels[0].file = file;
            unread.push(error);
            list[file.index()].is_in_step = false;
        }
        Sources { project, list, unread }.with_lone_modules(others)
    }

    /// Adds each text as a module by itself.
    fn with_lone_modules(mut self, texts: impl IntoIterator<Item = &'a Open>) -> Sources<'a> {
        for text in texts {
            let file = self.project.add_file("", &*text.0.text.content);
            self.project.add_module("", &[file]);
            self.list.push(open_file(text));
        }
        self
    }
}

fn open_file((open, settings): &Open) -> File {
    File {
        uri: open.uri.clone(),
        path: open.path.clone(),
        version: Some(open.text.version),
        is_in_step: open.text.is_in_step,
        settings: settings.clone(),
    }
}

fn closed_file(path: &Path, settings: &Arc<Settings>) -> File {
    File {
        uri: uri::of_file(path),
        path: Some(path.into()),
        version: None,
        is_in_step: true,
        settings: settings.clone(),
    }
}
