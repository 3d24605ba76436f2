//! Runs a command over its inputs.

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use super::log::Stopped;
use super::{Flags, Input, Job, Log, Step};
use crate::base::Threads;
use crate::tools::config::{Config, Layout};

/// The most files whose messages wait in memory at once.
const BATCH: usize = 128;

pub struct Runner {
    /// For whatever is not about one input.
    pub log: Log,
    pub flags: Flags,
    /// For each input's folder, the nearest `wgc.toml`.
    nearest: HashMap<PathBuf, Option<PathBuf>>,
    /// Each `wgc.toml` met so far with the flags applied, or `None` if it was reported as bad.
    configs: HashMap<Option<PathBuf>, Option<Arc<Config>>>,
    /// The modules of each that lists some, likewise.
    layouts: HashMap<PathBuf, Option<Arc<Layout>>>,
}

impl Runner {
    /// Runs `command`, prints what it left in the log, and gives the exit status.
    pub fn run(flags: Flags, command: impl FnOnce(&mut Runner) -> Step) -> ExitCode {
        let mut runner = Runner {
            log: Log::new(flags.style()),
            flags,
            nearest: HashMap::new(),
            configs: HashMap::new(),
            layouts: HashMap::new(),
        };
        _ = command(&mut runner);
        runner.log.summarise();
        _ = runner.log.flush();
        ExitCode::from(runner.log.exit_status())
    }

    /// Does `work` on one input, on this thread.
    pub fn one<T>(&mut self, input: Input, work: impl FnOnce(&mut Job) -> Step<T>) -> Step<T> {
        let job = Job { config: self.config_of_file(&input)?, ..self.job(input)? };
        self.finish(job, work)
    }

    pub(super) fn finish<T>(
        &mut self,
        mut job: Job,
        work: impl FnOnce(&mut Job) -> Step<T>,
    ) -> Step<T> {
        let result = work(&mut job);
        self.log.absorb(job.log)?;
        result
    }

    /// Does `work` on every input, in parallel, and prints in their order. An input that fails
    /// does not stop the others.
    pub fn each(&mut self, inputs: Vec<Input>, work: impl Fn(&mut Job) -> Step + Sync) -> Step {
        self.each_with(&inputs, Input::clone, |job, _| work(job))
    }

    /// Like [`Runner::each`], for tasks that each have an input.
    pub fn each_with<T: Sync>(
        &mut self,
        tasks: &[T],
        input_of: fn(&T) -> Input,
        work: impl Fn(&mut Job, &T) -> Step + Sync,
    ) -> Step {
        for batch in tasks.chunks(BATCH) {
            let mut jobs: Vec<(Job, &T)> = batch
                .iter()
                .filter_map(|task| Some((self.job(input_of(task)).ok()?, task)))
                .collect();
            let threads = if jobs.len() > 1 { Threads::available() } else { Threads::One };
            threads.map(&mut jobs, |(job, task)| _ = work(job, task));
            // The work is done, so its status counts even if it can no longer be printed.
            for (job, _) in &jobs {
                self.log.status = self.log.status.max(job.log.status);
            }
            jobs.into_iter().try_for_each(|(job, _)| self.log.absorb(job.log))?;
        }
        Ok(())
    }

    pub(super) fn job(&mut self, input: Input) -> Step<Job> {
        Ok(Job {
            config: self.config(&input)?,
            input,
            log: Log::new(self.log.style),
            inputs: Arc::default(),
        })
    }

    /// The modules that `config` lists.
    pub(super) fn layout(&mut self, config: &Config) -> Step<Arc<Layout>> {
        let Some(path) = config.project_file() else { return Ok(Arc::default()) };
        let find = || {
            config.layout().map(Arc::new).map_err(|error| self.log.bad_settings(path, error)).ok()
        };
        self.layouts.entry(path.to_owned()).or_insert_with(find).clone().ok_or(Stopped)
    }

    /// The settings of `input`, with the `define` and `features` of a module that lists it.
    pub(super) fn config_of_file(&mut self, input: &Input) -> Step<Arc<Config>> {
        let config = self.config(input)?;
        let settings = config.settings_by_file()(input.path());
        Ok(settings.map(|settings| Arc::new(config.for_module(settings))).unwrap_or(config))
    }

    /// The `wgc.toml` that `input` takes its settings from.
    pub(super) fn locate_config(&mut self, input: &Input) -> Option<PathBuf> {
        let folder = input.path().parent().unwrap_or(input.path()).to_owned();
        self.nearest.entry(folder).or_insert_with(|| Config::locate(input.path())).clone()
    }

    pub(super) fn config(&mut self, input: &Input) -> Step<Arc<Config>> {
        let path = self.locate_config(input);
        let config = self.configs.entry(path).or_insert_with_key(|path| {
            let config = match path {
                None => Config::default(),
                Some(path) => {
                    Config::load(path).map_err(|error| self.log.bad_settings(path, error)).ok()?
                }
            };
            Some(Arc::new(self.flags.apply(config)))
        });
        config.clone().ok_or(Stopped)
    }
}
