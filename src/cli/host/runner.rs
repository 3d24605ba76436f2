//! Runs a command over its inputs.

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use super::log::{Status, Stopped};
use super::{Flags, Input, Job, Log, Step};
use crate::base::Threads;
use crate::tools::config::Config;

/// The most files whose messages wait in memory at once.
const BATCH: usize = 128;

pub struct Runner {
    /// For whatever is not about one input.
    pub log: Log,
    pub flags: Flags,
    /// Each `wgc.toml` met so far with the flags applied, or `None` if it was reported as bad.
    configs: HashMap<Option<PathBuf>, Option<Arc<Config>>>,
}

impl Runner {
    /// Runs `command`, prints what it left in the log, and gives the exit status.
    pub fn run(flags: Flags, command: impl FnOnce(&mut Runner) -> Step) -> ExitCode {
        let mut runner = Runner { log: Log::new(flags.style()), flags, configs: HashMap::new() };
        _ = command(&mut runner);
        runner.log.summarise();
        _ = runner.log.flush();
        ExitCode::from(runner.log.status as u8)
    }

    /// Does `work` on one input, on this thread.
    pub fn one<T>(&mut self, input: Input, work: impl FnOnce(&mut Job) -> Step<T>) -> Step<T> {
        let mut job = self.job(input)?;
        let result = work(&mut job);
        self.log.absorb(job.log)?;
        result
    }

    /// Does `work` on every input, in parallel, and prints in their order. An input that fails
    /// does not stop the others.
    pub fn each(&mut self, inputs: Vec<Input>, work: impl Fn(&mut Job) -> Step + Sync) -> Step {
        for batch in inputs.chunks(BATCH) {
            let mut jobs: Vec<Job> =
                batch.iter().filter_map(|input| self.job(input.clone()).ok()).collect();
            let threads = if jobs.len() > 1 { Threads::available() } else { Threads::One };
            threads.map(&mut jobs, |job| _ = work(job));
            // The work is done, so its status counts even if it can no longer be printed.
            for job in &jobs {
                self.log.status = self.log.status.max(job.log.status);
            }
            jobs.into_iter().try_for_each(|job| self.log.absorb(job.log))?;
        }
        Ok(())
    }

    fn job(&mut self, input: Input) -> Step<Job> {
        let config = self.configs.entry(Config::locate(input.path())).or_insert_with_key(|path| {
            let config = match path {
                None => Config::default(),
                Some(path) => Config::load(path)
                    .map_err(|error| {
                        self.log.status = Status::Failed;
                        self.log.error(path, error)
                    })
                    .ok()?,
            };
            Some(Arc::new(self.flags.apply(config)))
        });
        Ok(Job { config: config.clone().ok_or(Stopped)?, input, log: Log::new(self.log.style) })
    }
}
