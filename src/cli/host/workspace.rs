//! A project's files, read into memory.

use std::cell::LazyCell;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use foldhash::{HashMap, HashSet};

use super::{Input, Job, Selection};
use crate::base::{Encoding, FileId, WASM_MAGIC, decode};
use crate::diagnostics::render::Report;
use crate::diagnostics::{Diagnostic, Error};
use crate::driver::{ModuleId, Project};
use crate::tools::config::identity;
use crate::tools::dis::disassemble;

pub struct Workspace {
    pub project: Project<'static>,
    /// Where each file of the project came from.
    pub files: Vec<(Input, Encoding)>,
    /// The selected modules that could be read, each with its position in the layout.
    pub selected: Vec<(ModuleId, usize)>,
    /// The selected modules that are binaries.
    pub binaries: Vec<Binary>,
}

pub struct Binary {
    pub input: Input,
    pub bytes: Vec<u8>,
    /// In the layout.
    pub position: usize,
}

/// What is done with a module that is a binary.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binaries {
    Disassemble,
    Keep,
    Refuse,
}

impl Workspace {
    /// A file that cannot be read is reported, and its modules are left out.
    pub fn read(job: &mut Job, selection: &Selection, binaries: Binaries) -> Workspace {
        let Selection { layout, named, .. } = selection;
        let mut all = Workspace {
            project: job.config.project(),
            files: Vec::new(),
            selected: Vec::new(),
            binaries: Vec::new(),
        };
        let inputs: HashMap<PathBuf, &Input> =
            named.iter().map(|it| (identity(it.path()), it)).collect();
        let selected: HashSet<usize> =
            named.iter().flat_map(|it| layout.modules_of(it.path())).collect();
        let mut ids: HashMap<PathBuf, Option<FileId>> = HashMap::default();
        for (position, module) in layout.modules.iter().enumerate() {
            let is_selected = named.is_empty() || selected.contains(&position);
            let binaries = if module.parts.len() == 1 { binaries } else { Binaries::Refuse };
            let mut parts = Vec::new();
            for path in &module.parts {
                let key = identity(path);
                let input =
                    inputs.get(&key).map_or_else(|| Input::File(relative(path)), |&it| it.clone());
                if let Some(&id) = ids.get(&key) {
                    parts.push(id);
                    continue;
                }
                let read = input.read().map_err(|error| Error::io(error, input.path()));
                let added = read.and_then(|bytes| {
                    let binary = bytes.starts_with(WASM_MAGIC).then(|| bytes.clone());
                    Ok((all.add(job, &input, bytes, binaries)?, binary))
                });
                let (id, binary) =
                    added.map_err(|error| job.log.error(input.path(), error)).unwrap_or_default();
                // A binary is read again for each module that is made of it.
                match binary {
                    Some(bytes) => all.binaries.extend(is_selected.then_some(Binary {
                        input,
                        bytes,
                        position,
                    })),
                    None => _ = ids.insert(key, id),
                }
                parts.push(id);
            }
            if let Some(parts) = parts.into_iter().collect::<Option<Vec<_>>>() {
                let id = all.project.add_module(&module.name, &parts);
                all.selected.extend(is_selected.then_some((id, position)));
            }
        }
        all
    }

    /// The file's text, or `None` for a binary that is kept as it is.
    fn add(
        &mut self,
        job: &Job,
        input: &Input,
        bytes: Vec<u8>,
        binaries: Binaries,
    ) -> Result<Option<FileId>, Error> {
        let name = input.path().to_string_lossy();
        let (id, encoding) = match bytes.starts_with(WASM_MAGIC).then_some(binaries) {
            Some(Binaries::Keep) => return Ok(None),
            Some(Binaries::Disassemble) => {
                let text = disassemble(&bytes, &job.disassemble_options())?;
                (self.project.add_disassembly(name, text), Encoding::Utf8)
            }
            Some(Binaries::Refuse) | None => {
                let source = decode(bytes)?;
                (self.project.add_file(name, source.text), source.encoding)
            }
        };
        self.files.push((input.clone(), encoding));
        Ok(Some(id))
    }

    pub fn modules(&self) -> Vec<ModuleId> {
        self.selected.iter().map(|&(module, _)| module).collect()
    }
}

impl Job {
    /// Like [`Job::report`], for diagnostics about the files of `project`.
    pub fn report_in(&mut self, project: &Project, mut diagnostics: Vec<Diagnostic>) {
        self.config.lints.apply(&mut diagnostics);
        let sources = LazyCell::new(|| project.sources());
        for in_file in diagnostics.chunk_by(|a, b| a.file() == b.file()) {
            let name = project.name(in_file[0].file());
            self.log.report(name.as_ref(), &Report::in_files(&sources, in_file));
        }
    }
}

/// The way to a full path from the current folder.
pub fn relative(path: &Path) -> PathBuf {
    static HERE: LazyLock<PathBuf> = LazyLock::new(|| identity(".".as_ref()));
    let folder = &*HERE;
    let shared = folder.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return path.to_owned();
    }
    let up = folder.components().skip(shared).map(|_| "..".as_ref());
    up.chain(path.iter().skip(shared)).collect()
}
