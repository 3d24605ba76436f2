//! `--watch`: runs a command again whenever one of its inputs changes.
//!
//! A file system event only prompts a new [`Survey`] of the inputs, and the command runs if that
//! differs from the last. So the command's own outputs start no run, and it does not matter how an
//! editor saves. Each run is a child process, because `asm` leaves its memory for the system to free.

mod survey;

use std::collections::BTreeSet;
use std::env;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use notify::{ErrorKind, Event, RecommendedWatcher, RecursiveMode, Watcher};
use survey::Survey;

use super::{Flags, Input, Log, Runner, Step, relative};

/// Saving a file takes several steps. They count as one change until no event comes for this long.
const QUIET: Duration = Duration::from_millis(40);

/// The longest wait for [`QUIET`], so that constant events cannot hold a run back.
const MAX_DELAY: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
pub struct WatchArgs {
    /// Run again whenever an input or `wgc.toml` changes, until interrupted
    #[arg(long)]
    pub watch: bool,
}

/// What a command reads besides the files that it is given.
pub enum WatchScope {
    /// The other parts of a module that lists one of the files.
    Modules,
    /// Scripts, every module of a project, and the modules of `--with`.
    Tests { with: Vec<PathBuf> },
}

impl Runner {
    /// Runs this process's command without `--watch`, now and after each change. `paths` are the
    /// command's files and folders. Returns only if watching fails.
    pub fn watch(&mut self, paths: &[PathBuf], scope: &WatchScope) -> Step {
        let Runner { log, flags, .. } = self;
        if paths.iter().any(|path| matches!(Input::new(path.clone()), Input::Stdin { .. })) {
            return Err(log.fail("`--watch` cannot watch standard input"));
        }
        let program = env::current_exe()
            .map_err(|error| log.fail(format_args!("cannot find this program: {error}")))?;
        let mut watch = Watch::new(paths, scope, flags, log)?;
        let mut last = watch.survey(log)?;
        loop {
            log.flush()?;
            let status = Command::new(&program).args(arguments()).stdin(Stdio::null()).status();
            status.map_err(|error| {
                log.fail(format_args!("cannot run `{}`: {error}", program.display()))
            })?;
            log.note("watching for changes");
            log.flush()?;
            loop {
                watch.wait(&last, log)?;
                let before = std::mem::replace(&mut last, watch.survey(log)?);
                if let Some(path) = last.first_change(&before) {
                    log.note(format_args!("\n`{}` changed", relative(path).display()));
                    break;
                }
            }
        }
    }
}

/// The arguments of this process, without `--watch`.
fn arguments() -> impl Iterator<Item = OsString> {
    let mut only_paths_left = false;
    env::args_os().skip(1).filter(move |argument| {
        only_paths_left |= argument == "--";
        only_paths_left || argument != "--watch"
    })
}

struct Watch<'a> {
    paths: &'a [PathBuf],
    scope: &'a WatchScope,
    flags: &'a Flags,
    watcher: RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    watched: BTreeSet<PathBuf>,
    /// The paths that could not be watched, each of which is reported once.
    refused: BTreeSet<PathBuf>,
}

impl<'a> Watch<'a> {
    fn new(
        paths: &'a [PathBuf],
        scope: &'a WatchScope,
        flags: &'a Flags,
        log: &mut Log,
    ) -> Step<Watch<'a>> {
        let (sender, events) = channel();
        let watcher = notify::recommended_watcher(sender)
            .map_err(|error| log.fail(format_args!("cannot watch files: {error}")))?;
        let (watched, refused) = Default::default();
        Ok(Watch { paths, scope, flags, watcher, events, watched, refused })
    }

    /// Returns a survey whose paths were all watched before it began, so that no change is missed.
    fn survey(&mut self, log: &mut Log) -> Step<Survey> {
        loop {
            // A path that was removed and made again has lost its watch, so all are added again.
            for path in &self.watched {
                let Err(error) = self.watcher.watch(path, RecursiveMode::NonRecursive) else {
                    continue;
                };
                let message = format!("cannot watch `{}`: {error}", path.display());
                if matches!(error.kind, ErrorKind::MaxFilesWatch) {
                    return Err(log.fail(message));
                } else if path.exists() && self.refused.insert(path.clone()) {
                    log.note(format_args!("note: {message}"));
                }
            }
            let survey = Survey::take(self.paths, self.scope, self.flags);
            let wanted = survey.paths_to_watch();
            let is_covered = wanted.is_subset(&self.watched);
            self.watched.difference(&wanted).for_each(|path| _ = self.watcher.unwatch(path));
            self.watched = wanted;
            if is_covered {
                return Ok(survey);
            }
        }
    }

    /// Waits for an event that may affect `survey`, and then for the events that follow it closely.
    fn wait(&self, survey: &Survey, log: &mut Log) -> Step {
        // After an error or an overflow, any event may have been lost.
        let matters = |event: notify::Result<Event>| {
            event.map_or(true, |event| {
                event.need_rescan()
                    || !event.kind.is_access() && event.paths.iter().any(|it| survey.depends_on(it))
            })
        };
        if !self.events.iter().any(matters) {
            return Err(log.fail("the system has stopped reporting changes to files"));
        }
        let start = Instant::now();
        while start.elapsed() < MAX_DELAY && self.events.recv_timeout(QUIET).is_ok() {}
        Ok(())
    }
}
