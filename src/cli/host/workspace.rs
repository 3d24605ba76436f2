//! Loads the modules that a command works on, and reports diagnostics about their files.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use foldhash::{HashMap, HashSet};

use super::{Input, Job, Selection, Step};
use crate::base::Encoding;
use crate::diagnostics::Diagnostic;
use crate::diagnostics::render::Report;
use crate::driver::{ModuleId, Project};
use crate::tools::config::identity;
use crate::tools::config::load::{
    Binaries, Binary, Content, LoadOptions, Loaded, Supplied, Unreadable,
};
use crate::tools::project::check_well_formed;

/// A loaded project, and the modules of it that the command line selects.
pub struct Workspace {
    pub project: Project<'static>,
    /// Where each file of the project came from.
    pub files: Vec<(Input, Encoding)>,
    /// Every module that could be read, with its position in the layout.
    pub loaded: Vec<(ModuleId, usize)>,
    /// The selected modules that could be read, each with its position in the layout.
    pub selected: Vec<(ModuleId, usize)>,
    /// The selected modules that are binaries. `--module` does not narrow them, because the chosen
    /// modules may import from the others.
    pub binaries: Vec<Binary<Input>>,
}

impl Workspace {
    /// Reports each file that cannot be read, and leaves out the modules that list it. The
    /// job will write no output over a file that is read here.
    pub fn read(job: &mut Job, selection: &Selection, binaries: Binaries) -> Workspace {
        let Selection { layout, named, .. } = selection;
        // A file on the command line keeps its spelling there, and may be standard input.
        let inputs: HashMap<PathBuf, &Input> =
            named.iter().map(|it| (layout.identity(it.path()), it)).collect();
        let disassembly = job.disassemble_options();
        let supply = |path: &Path, real: &Path| {
            let input =
                inputs.get(real).map_or_else(|| Input::File(relative(path)), |&it| it.clone());
            if let Input::File(_) = input {
                Arc::make_mut(&mut job.inputs).insert(Input::File(real.to_owned()));
            }
            let name = input.path().to_string_lossy().into();
            Supplied { name, content: input.read().map(Content::Bytes), origin: input }
        };
        let options = LoadOptions { binaries, unreadable: Unreadable::DropModules, disassembly };
        let Loaded { project, files, modules: mut selected, mut binaries, failures } =
            layout.load(job.config.project(), &options, supply);
        let loaded = selected.clone();
        for failure in failures {
            job.log.error(failure.origin.path(), failure.error);
        }
        if !named.is_empty() {
            let positions: HashSet<usize> =
                named.iter().flat_map(|it| layout.modules_of(it.path())).collect();
            selected.retain(|(_, position)| positions.contains(position));
            binaries.retain(|binary| positions.contains(&binary.position));
        }
        selected.retain(|&(_, position)| selection.is_chosen(position));
        Workspace { project, files, loaded, selected, binaries }
    }

    /// Reports the binaries that [`Binaries::Add`] would have refused.
    pub fn refuse_malformed(&self, job: &mut Job) -> Step {
        let mut outcome = Ok(());
        for Binary { origin, bytes, .. } in &self.binaries {
            if let Err(error) = check_well_formed(bytes) {
                outcome = Err(job.log.error(origin.path(), error));
            }
        }
        outcome
    }

    pub fn modules(&self) -> Vec<ModuleId> {
        self.selected.iter().map(|&(module, _)| module).collect()
    }
}

impl Job {
    /// Like [`Job::report`], for diagnostics about the files of `project`.
    pub fn report_in(&mut self, project: &Project, mut diagnostics: Vec<Diagnostic>) {
        self.config.lints.apply(&mut diagnostics);
        self.show_in(project, &diagnostics);
    }

    /// Like [`Job::report_in`], without applying `allow` and `deny`.
    pub fn show_in(&mut self, project: &Project, diagnostics: &[Diagnostic]) {
        if !diagnostics.is_empty() {
            let report = Report::new(&project.sources(), diagnostics, self.log.style.selection);
            self.log.report(self.input.path(), &report);
        }
    }
}

/// An absolute path as a path relative to the working folder.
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
