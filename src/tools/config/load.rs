//! Reads the files of a [`Layout`] into a [`Project`], for the command line and the language server.
//!
//! The caller supplies each file's content, so it can put standard input or an editor's unsaved text
//! in the place of the file on disk.

use std::io;
use std::path::{Path, PathBuf};

use foldhash::HashMap;

use super::Layout;
use crate::base::{Encoding, FileId, WASM_MAGIC, decode};
use crate::diagnostics::Error;
use crate::driver::{ModuleId, Project};
use crate::tools::dis::{DisassembleOptions, looks_like_text};
use crate::tools::project::{add_binary, check_well_formed};

/// A file as the caller supplies it.
pub(crate) struct Supplied<'a, Origin> {
    /// What messages call the file.
    pub name: String,
    /// The caller's record of the file, which [`Loaded`] hands back.
    pub origin: Origin,
    pub content: io::Result<Content<'a>>,
}

pub(crate) enum Content<'a> {
    /// A binary, or text in any encoding that `wgc` reads.
    Bytes(Vec<u8>),
    #[cfg_attr(not(feature = "lsp"), expect(dead_code))]
    Text(&'a str),
}

pub(crate) struct LoadOptions {
    pub binaries: Binaries,
    pub unreadable: Unreadable,
    /// How a binary is printed, if a report needs its text.
    pub disassembly: DisassembleOptions,
}

/// What to do with a module that is a binary. A binary among several parts is always refused.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binaries {
    /// Add it to the project, and list its bytes in [`Loaded::binaries`].
    Add,
    /// As `Add`, but without decoding it first. This is for linking, which decodes the binary anyway
    /// and fails if it is malformed. The caller then gets the reason from [`check_well_formed`].
    AddUnchecked,
    /// Only list its bytes.
    Keep,
    Refuse,
}

/// What to do with a file that cannot be read or decoded, besides listing it in [`Loaded::failures`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unreadable {
    /// Leave out every module that lists the file.
    DropModules,
    /// Add the file with an empty text, so that the other parts still belong to a module.
    AddEmpty,
}

pub(crate) struct Loaded<'a, Origin> {
    pub project: Project<'a>,
    /// For each file of the project, in order.
    pub files: Vec<(Origin, Encoding)>,
    /// Each module of the project, with its position in [`Layout::modules`].
    pub modules: Vec<(ModuleId, usize)>,
    pub binaries: Vec<Binary<Origin>>,
    pub failures: Vec<Failure<Origin>>,
}

/// A module that is a binary.
pub(crate) struct Binary<Origin> {
    pub origin: Origin,
    pub bytes: Vec<u8>,
    /// In [`Layout::modules`].
    pub position: usize,
}

/// A file that could not be read or decoded.
pub(crate) struct Failure<Origin> {
    pub origin: Origin,
    pub error: Error,
    /// The empty file of [`Unreadable::AddEmpty`].
    #[cfg_attr(not(feature = "lsp"), expect(dead_code))]
    pub stand_in: Option<FileId>,
}

impl Layout {
    /// Adds every module to `project`. `supply` gets each file's path as listed, and its [`identity`].
    ///
    /// Modules that list the same text share one file. A binary is supplied once for each module.
    pub fn load<'a, Origin: Clone>(
        &self,
        project: Project<'a>,
        options: &LoadOptions,
        mut supply: impl FnMut(&Path, &Path) -> Supplied<'a, Origin>,
    ) -> Loaded<'a, Origin> {
        let mut loaded = Loaded {
            project,
            files: Vec::new(),
            modules: Vec::new(),
            binaries: Vec::new(),
            failures: Vec::new(),
        };
        let mut known: HashMap<PathBuf, Option<FileId>> = HashMap::default();
        for (position, module) in self.modules.iter().enumerate() {
            let binaries =
                if module.parts.len() == 1 { options.binaries } else { Binaries::Refuse };
            let mut parts = Vec::new();
            for path in &module.parts {
                let real = self.identity(path);
                if let Some(&file) = known.get(&real) {
                    parts.push(file);
                    continue;
                }
                let Supplied { name, origin, content } = supply(path, &real);
                let content = content.map_err(|error| Error::io(error, name.as_ref()));
                let added = content.and_then(|content| {
                    loaded.add_content(&name, content, binaries, &options.disassembly)
                });
                let file = match added {
                    Ok(Added::Binary(file, bytes)) => {
                        loaded.files.extend(file.map(|_| (origin.clone(), Encoding::Utf8)));
                        loaded.binaries.push(Binary { origin, bytes, position });
                        parts.push(file);
                        continue;
                    }
                    Ok(Added::Text(file, encoding)) => {
                        loaded.files.push((origin, encoding));
                        Some(file)
                    }
                    Err(error) => loaded.add_failure(name, origin, error, options.unreadable),
                };
                known.insert(real, file);
                parts.push(file);
            }
            if let Some(parts) = parts.into_iter().collect::<Option<Vec<_>>>() {
                let id = loaded.project.add_module(&module.name, &parts);
                loaded.project.configure(id, module.settings.clone());
                loaded.modules.push((id, position));
            }
        }
        loaded
    }
}

/// Whether a file is meant as a binary. An empty `a.wasm` is a damaged binary, not an empty text.
pub(crate) fn is_binary(path: &Path, bytes: &[u8]) -> bool {
    bytes.starts_with(WASM_MAGIC)
        || path.extension().is_some_and(|it| it == "wasm") && !looks_like_text(bytes)
}

enum Added {
    Text(FileId, Encoding),
    /// The file of its disassembly, if it has one, and its bytes.
    Binary(Option<FileId>, Vec<u8>),
}

impl<'a, Origin: Clone> Loaded<'a, Origin> {
    fn add_content(
        &mut self,
        name: &str,
        content: Content<'a>,
        binaries: Binaries,
        disassembly: &DisassembleOptions,
    ) -> Result<Added, Error> {
        let project = &mut self.project;
        let bytes = match content {
            Content::Text(text) => {
                return Ok(Added::Text(project.add_file(name, text), Encoding::Utf8));
            }
            Content::Bytes(bytes) => bytes,
        };
        Ok(match is_binary(name.as_ref(), &bytes).then_some(binaries) {
            Some(Binaries::Keep) => Added::Binary(None, bytes),
            Some(Binaries::Add | Binaries::AddUnchecked) => {
                if binaries == Binaries::Add {
                    check_well_formed(&bytes)?;
                }
                Added::Binary(Some(add_binary(project, name, &bytes, disassembly.clone())?), bytes)
            }
            // `decode` has the error for a binary where text is needed.
            Some(Binaries::Refuse) | None => {
                let source = decode(bytes)?;
                Added::Text(project.add_file(name, source.text), source.encoding)
            }
        })
    }

    fn add_failure(
        &mut self,
        name: String,
        origin: Origin,
        error: Error,
        unreadable: Unreadable,
    ) -> Option<FileId> {
        let stand_in =
            (unreadable == Unreadable::AddEmpty).then(|| self.project.add_file(name, ""));
        self.files.extend(stand_in.map(|_| (origin.clone(), Encoding::Utf8)));
        self.failures.push(Failure { origin, error, stand_in });
        stand_in
    }
}
