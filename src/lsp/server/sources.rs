//! Gathers the texts that are checked together: the editor's where it has them, and else the disk's.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use foldhash::HashMap;
use lsp_types::Uri;

use super::changes::Text;
use super::shared::Shared;
use super::uri;
use crate::base::{FileId, Span, WASM_MAGIC, decode, files};
use crate::diagnostics::{Code, Diagnostic, Error};
use crate::driver::Project;
use crate::ide::{self, Snapshot};
use crate::language::lex::BYTE_ORDER_MARK;
use crate::lsp::files::{File, Files};
use crate::lsp::settings::Settings;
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
    let mut sources = Sources { project, list: Vec::new(), errors: Vec::new() };
    let mut unlisted: Vec<_> = open.values().collect();
    if let Owner::Project(path) = owner {
        unlisted = sources.add_modules(&settings.layout, path.parent().unwrap_or(path), unlisted);
    }
    for text in unlisted {
        let file = sources.add_open(String::new(), text);
        sources.project.add_module("", &[file]);
    }
    let adjust = |diagnostics: &mut Vec<Diagnostic>| {
        settings.adjust(diagnostics);
        diagnostics.extend_from_slice(&sources.errors);
    };
    let reading =
        ide::Settings { options: settings.options.clone(), is_script, adjust: Some(&adjust) };
    let ide = Snapshot::new(&sources.project, reading);
    work(&Files { client: &shared.client, settings: &settings, ide: &ide, list: &sources.list })
}

struct Sources<'a> {
    project: Project<'a>,
    list: Vec<File>,
    /// For the files that cannot be read.
    errors: Vec<Diagnostic>,
}

impl<'a> Sources<'a> {
    /// Returns those of the `open` texts that `layout` does not list.
    fn add_modules(
        &mut self,
        layout: &Layout,
        folder: &Path,
        mut open: Vec<&'a (Uri, Text)>,
    ) -> Vec<&'a (Uri, Text)> {
        let mut listed: HashMap<PathBuf, &(Uri, Text)> = HashMap::default();
        open.retain(|&text| {
            let path = uri::to_file(&text.0).filter(|path| !layout.modules_of(path).is_empty());
            // One file may be open under two names.
            path.is_none_or(|path| {
                !std::ptr::eq(*listed.entry(identity(&path)).or_insert(text), text)
            })
        });
        let mut ids: HashMap<PathBuf, Option<FileId>> = HashMap::default();
        for module in &layout.modules {
            let mut parts = Vec::new();
            for path in &module.parts {
                let name = path.strip_prefix(folder).unwrap_or(path).display().to_string();
                parts.extend(*ids.entry(identity(path)).or_insert_with_key(|real| {
                    match listed.get(real) {
                        Some(text) => Some(self.add_open(name, text)),
                        None => self.add_from_disk(name, real),
                    }
                }));
            }
            if !parts.is_empty() {
                self.project.add_module(&module.name, &parts);
            }
        }
        open
    }

    fn add_open(&mut self, name: String, (uri, text): &'a (Uri, Text)) -> FileId {
        let (path, version) = (uri::to_file(uri), Some(text.version));
        self.list.push(File { uri: uri.clone(), path, version, is_in_step: text.is_in_step });
        self.project.add_file(name, &*text.content)
    }

    /// `None` if no URI can name the file.
    fn add_from_disk(&mut self, name: String, path: &Path) -> Option<FileId> {
        let uri = uri::of_file(path)?;
        let added =
            files::current().read(path).map_err(|error| Error::io(error, path)).and_then(|bytes| {
                if bytes.starts_with(WASM_MAGIC) {
                    return self.project.add_binary(&name, &bytes);
                }
                // An editor counts no column for a byte-order mark.
                let text = decode(bytes)?.text;
                let text =
                    text.strip_prefix(BYTE_ORDER_MARK).map(str::to_owned).map_or(text, Cow::Owned);
                Ok(self.project.add_file(&name, text))
            });
        self.list.push(File {
            uri,
            path: Some(path.into()),
            version: None,
            is_in_step: added.is_ok(),
        });
        Some(added.unwrap_or_else(|error| {
            let message = "`wgc.toml` lists this file, but it cannot be read";
            let mut unread =
                Diagnostic::new(Code::Config, Span::at(0), message).note(error.to_string());
            unread.labels[0].file = self.project.add_file(name, "");
            self.errors.push(unread);
            self.errors[self.errors.len() - 1].file()
        }))
    }
}
