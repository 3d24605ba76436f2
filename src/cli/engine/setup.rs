//! What `run` and `test` share: the engine's settings, and the modules that can be imported from.

use std::env;
use std::fs;
use std::sync::Arc;
use std::time::Duration;

use super::args::HostArgs;
use crate::cli::host::{Binaries, Input, Job, Log, Selection, Step, Workspace};
use crate::driver::{ModuleId, Options};
use crate::run::{Engine, Modules, Settings};

pub(super) fn engine(
    args: &HostArgs,
    timeout: Option<Duration>,
    log: &mut Log,
) -> Step<Arc<Engine>> {
    let mut folders = Vec::new();
    for argument in &args.folders {
        let (folder, name) = argument.split_once("::").unwrap_or((argument, argument));
        fs::read_dir(folder).map_err(|error| {
            log.fail(format_args!("cannot open the folder `{folder}`: {error}"))
        })?;
        folders.push((folder.into(), name.to_owned()));
    }
    let variable = |argument: &String| match argument.split_once('=') {
        Some((name, value)) => Some((name.to_owned(), value.to_owned())),
        None => Some((argument.clone(), env::var(argument).ok()?)),
    };
    let variables = args.variables.iter().filter_map(variable).collect();
    let max_memory = usize::try_from(u64::from(args.max_memory) << 20).unwrap_or(usize::MAX);
    let engine = Engine::new(Settings { timeout, max_memory, folders, variables });
    engine.map_err(|error| log.fail(format_args!("cannot start the engine: {error}")))
}

/// The loaded modules of [`Runner::runnable`](crate::cli::host::Runner::runnable).
pub(super) struct Runnable<'a> {
    pub workspace: Workspace,
    selection: &'a Selection,
    with: Vec<ModuleId>,
    options: Options,
    string_constants: String,
}

impl<'a> Runnable<'a> {
    /// The first `with` modules of `selection` are those of `--with`.
    pub fn read(job: &mut Job, selection: &'a Selection, with: usize) -> Step<Runnable<'a>> {
        let workspace = Workspace::read(job, selection, Binaries::Add);
        job.stop_on_errors()?;
        let with = workspace.loaded.iter().filter(|it| it.1 < with).map(|it| it.0).collect();
        let string_constants = job.config.string_constants().to_owned();
        Ok(Runnable { workspace, selection, with, options: job.options(), string_constants })
    }

    pub fn modules(&self) -> Modules<'_> {
        let Runnable { workspace, with, options, string_constants, .. } = self;
        Modules { project: &workspace.project, options, with, string_constants }
    }

    /// The modules that have `file` as a part, without those of `--with` and those whose `when`
    /// does not hold.
    pub fn modules_of(&self, file: &Input) -> Vec<ModuleId> {
        let positions = self.selection.layout.modules_of(file.path());
        let loaded =
            self.workspace.loaded.iter().filter(|(_, position)| positions.contains(position));
        loaded.map(|&(module, _)| module).filter(|&module| self.is_own(module)).collect()
    }

    /// Whether `module` is built, and not one of `--with`.
    pub fn is_own(&self, module: ModuleId) -> bool {
        !self.with.contains(&module) && self.workspace.project.settings_of(module).is_built()
    }
}
