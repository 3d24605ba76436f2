//! Commands that rewrite a text: in place, as a filter, or only as a report.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueHint;
use similar::TextDiff;

use super::log::Stopped;
use super::replace::{Durability, Replacement};
use super::signals::HeldSignals;
use super::{Input, Job, Relation, Runner, Selection, Step, collect_inputs};
use crate::base::{Encoding, Source};
use crate::diagnostics::render::escape;
use crate::tools::config::Config;

/// After this long, a diff is still correct but may not be the shortest.
const DIFF_TIMEOUT: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
pub struct RewriteArgs {
    /// Files, folders to search, or `-` to read standard input and write standard output
    /// [default: every module of the nearest `wgc.toml`]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The files are the parts of one module, in this order
    #[arg(long, requires = "paths")]
    join: bool,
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

/// What an input has become.
pub struct NewText<'a> {
    pub input: &'a Input,
    pub encoding: Encoding,
    pub old: &'a str,
    pub new: String,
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
    /// The inputs that stand alone, and the projects of the others.
    pub fn select(
        &self,
        args: &RewriteArgs,
        runner: &mut Runner,
    ) -> Step<(Vec<Input>, Vec<Selection>)> {
        if args.paths.is_empty() {
            return Ok((Vec::new(), vec![runner.whole_project()?]));
        }
        let mut inputs = collect_inputs(&args.paths, self.extensions, &mut runner.log);
        for input in &mut inputs {
            if let (Input::Stdin { name }, Some(given)) = (input, &args.stdin_filename) {
                name.clone_from(given);
            }
        }
        runner.select(inputs, if args.join { Relation::Joined } else { Relation::AsListed })
    }

    /// Rewrites a job's input with `transform`. Where that stops, the input stays as it is; where it
    /// reports errors and still returns a text, the text is used.
    pub fn run(
        &self,
        args: &RewriteArgs,
        job: &mut Job,
        transform: impl FnOnce(&mut Job, &str) -> Step<String>,
    ) -> Step {
        if (self.excludes)(&job.config, job.input.path()) {
            return skip(args, job);
        }
        let Source { text, encoding } = job.read_text()?;
        let new = transform(job, &text)?;
        let input = job.input.clone();
        self.finish(args, job, vec![NewText { input: &input, encoding, old: &text, new }])
    }

    /// Saves all of `texts` or none, or says what would change.
    pub fn finish(&self, args: &RewriteArgs, job: &mut Job, texts: Vec<NewText>) -> Step {
        if !args.is_dry_run() {
            return save(job, texts);
        }
        texts.iter().for_each(|text| self.describe(args, job, text));
        Ok(())
    }

    fn describe(
        &self,
        args: &RewriteArgs,
        job: &mut Job,
        NewText { input, old, new, .. }: &NewText,
    ) {
        if old == new {
            return;
        }
        let name = input.path().to_string_lossy();
        if args.diff {
            let name = escape(&name);
            let diff = TextDiff::configure().timeout(DIFF_TIMEOUT).diff_lines(*old, new);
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

/// Writes every file out before it renames the first into its place. A signal during the writing
/// leaves all files as they were, and a signal during the renames waits until they have ended.
fn save(job: &mut Job, texts: Vec<NewText>) -> Step {
    let mut files = Vec::new();
    for text in texts {
        match text.input {
            Input::Stdin { .. } => print(job, text)?,
            Input::File(path) if !path.is_file() => {
                let message = "is not a regular file: pass `-` to read standard input";
                return Err(job.log.fail(format_args!("`{}` {message}", path.display())));
            }
            Input::File(path) => files.extend((text.new != text.old).then_some((path, text))),
        }
    }
    if files.is_empty() {
        return Ok(());
    }
    // `staged` is dropped before `signals`, so no temporary file outlives the process.
    let signals = HeldSignals::new();
    let mut staged = Vec::new();
    for (path, NewText { encoding, old, new, .. }) in files {
        if signals.is_pending() {
            return Err(Stopped);
        }
        let replacement = Replacement::new(path, &encoding.encode(new), Durability::Synced);
        staged.push((job.written(path, replacement)?, path, encoding, old));
    }
    let mut replaced: Vec<(&PathBuf, Encoding, &str)> = Vec::new();
    for (replacement, path, encoding, old) in staged {
        if let Err(stopped) = job.written(path, replacement.commit()) {
            for (path, encoding, old) in replaced {
                let restored =
                    Replacement::new(path, &encoding.encode(old.into()), Durability::Synced);
                _ = job.written(path, restored.and_then(Replacement::commit));
            }
            return Err(stopped);
        }
        replaced.push((path, encoding, old));
    }
    Ok(())
}

/// Writes a filter's text at once, so that the caller knows whether that has failed.
fn print(job: &mut Job, NewText { encoding, new, .. }: NewText) -> Step {
    job.log.has_streamed |= !new.is_empty();
    match job.log.style.stdout_is_terminal {
        true => job.log.print(new),
        false => job.log.print_bytes(encoding.encode(new)),
    }
    job.log.flush()
}
