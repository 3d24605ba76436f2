//! Commands that rewrite a text: in place, as a filter, or only as a report.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueHint;
use similar::TextDiff;

use super::replace::{Durability, Replacement};
use super::{Input, Job, Runner, Step, collect_inputs};
use crate::base::Source;
use crate::diagnostics::render::escape;
use crate::tools::config::Config;

/// After this long, a diff is still correct but may not be the shortest.
const DIFF_TIMEOUT: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
pub struct RewriteArgs {
    /// Files, folders to search, or `-` to read standard input and write standard output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Write nothing, and exit with 1 if a file would change
    #[arg(long)]
    check: bool,
    /// Write nothing, and print what would change
    #[arg(long)]
    diff: bool,
    /// The file that standard input stands for, in messages and to find `wgc.toml`
    #[arg(long, value_name = "NAME", value_hint = ValueHint::FilePath)]
    stdin_filename: Option<PathBuf>,
}

impl RewriteArgs {
    /// Whether changes are only reported.
    pub fn is_dry_run(&self) -> bool {
        self.check || self.diff
    }
}

/// What differs between `fmt` and `fix`.
pub struct Rewrite {
    /// Completes "would … FILE".
    pub verb: &'static str,
    /// What folders are searched for.
    pub extensions: &'static [&'static str],
    /// Whether a file is to be left alone.
    pub excludes: fn(&Config, &Path) -> bool,
}

impl Rewrite {
    /// Rewrites each input with `transform`. Where that stops, the input stays as it is; where it
    /// reports errors and still returns a text, the text is used.
    pub fn run(
        &self,
        args: &RewriteArgs,
        runner: &mut Runner,
        transform: impl Fn(&mut Job, &str) -> Step<String> + Sync,
    ) -> Step {
        let mut inputs = collect_inputs(&args.paths, self.extensions, &mut runner.log);
        for input in &mut inputs {
            if let (Input::Stdin { name }, Some(given)) = (input, &args.stdin_filename) {
                name.clone_from(given);
            }
        }
        runner.each(inputs, |job| {
            if (self.excludes)(&job.config, job.input.path()) {
                return skip(args, job);
            }
            let source = job.read_text()?;
            let new = transform(job, &source.text)?;
            if args.is_dry_run() {
                self.describe(args, job, &source.text, &new);
                return Ok(());
            }
            save(job, &source, new)
        })
    }

    fn describe(&self, args: &RewriteArgs, job: &mut Job, old: &str, new: &str) {
        if old == new {
            return;
        }
        let name = job.input.path().to_string_lossy();
        if args.diff {
            let name = escape(&name);
            let diff = TextDiff::configure().timeout(DIFF_TIMEOUT).diff_lines(old, new);
            job.log.print_diff(diff.unified_diff().header(&name, &name).to_string());
        }
        if args.check {
            job.log.note(format_args!("would {} {name}", self.verb));
            job.log.reject();
        }
    }
}

fn skip(args: &RewriteArgs, job: &mut Job) -> Step {
    match &job.input {
        // An editor replaces its buffer with whatever comes back.
        Input::Stdin { .. } if !args.is_dry_run() => {
            let bytes = job.read_bytes()?;
            if job.log.style.stdout_is_terminal {
                job.log.print(String::from_utf8_lossy(&bytes).into_owned());
            } else {
                job.log.print_bytes(bytes);
            }
        }
        Input::File(path) if args.paths.contains(path) => {
            job.log.note(format_args!("skipped {}: wgc.toml excludes it", path.display()));
        }
        _ => {}
    }
    Ok(())
}

fn save(job: &mut Job, old: &Source<'_>, new: String) -> Step {
    match job.input.clone() {
        Input::Stdin { .. } if job.log.style.stdout_is_terminal => job.log.print(new),
        Input::Stdin { .. } => job.log.print_bytes(old.encoding.encode(new)),
        Input::File(path) if !path.is_file() => {
            let message = "is not a regular file: pass `-` to read standard input";
            return Err(job.log.fail(format_args!("`{}` {message}", path.display())));
        }
        Input::File(_) if new == old.text => {}
        Input::File(path) => {
            let staged = Replacement::new(&path, &old.encoding.encode(new), Durability::Synced);
            job.written(&path, staged.and_then(Replacement::commit))?;
        }
    }
    Ok(())
}
