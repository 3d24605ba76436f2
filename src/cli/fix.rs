//! `wgc fix`

use std::mem;

use foldhash::{HashMap, HashMapExt};

use super::host::{
    Binaries, DefineArgs, Input, Job, NewText, Rewrite, RewriteArgs, Runner, Selection, Step,
    Workspace,
};
use crate::base::{Encoding, FileId, LineIndex, Source, counted};
use crate::diagnostics::{Code, Diagnostic};
use crate::driver::Project;
use crate::tools::fix::{Change, Fixed, fix, fix_modules};

/// How many different changes are listed for one file.
const MAX_LISTED: usize = 50;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: RewriteArgs,
    #[command(flatten)]
    defines: DefineArgs,
}

const FIX: Rewrite = Rewrite { verb: "fix", extensions: &["wat"], excludes: |_, _| false };

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    args.defines.apply(runner);
    let (alone, projects) = FIX.select(&args.files, runner)?;
    let args = &args.files;
    runner.each(alone, |job| {
        let Source { text, encoding } = job.read_text()?;
        let (input, mut project) = (job.input.clone(), Project::new());
        project.add_file(input.path().to_string_lossy(), &*text);
        let fixed = vec![fix(&text, &job.options())];
        conclude(args, job, &project, &[(input, encoding)], fixed)
    })?;
    runner.each_project(&projects, |job, selection| fix_project(args, job, selection))
}

fn fix_project(args: &RewriteArgs, job: &mut Job, selection: &Selection) -> Step {
    let workspace = Workspace::read(job, selection, Binaries::Keep);
    job.stop_on_errors()?;
    let Workspace { project, files, .. } = &workspace;
    // A filter gives back one text, and must leave the files alone.
    let is_stdin = |(input, _): &(Input, _)| matches!(input, Input::Stdin { .. });
    let filtered = files.iter().position(is_stdin);
    let may_edit = |file: FileId| filtered.is_none_or(|only| only == file.index());
    let fixed = fix_modules(project, &workspace.modules(), &job.options(), may_edit);
    conclude(args, job, project, files, fixed)
}

/// Saves the repaired files, and only then says what was fixed and which errors are left.
fn conclude(
    args: &RewriteArgs,
    job: &mut Job,
    project: &Project,
    inputs: &[(Input, Encoding)],
    mut fixed: Vec<Fixed>,
) -> Step {
    let texts =
        project.files().zip(inputs).zip(&fixed).map(|((file, (input, encoding)), fixed)| NewText {
            input,
            encoding: *encoding,
            old: project.text(file),
            new: fixed.text.clone(),
        });
    let mut texts = Vec::from_iter(texts);
    if !args.is_dry_run() {
        FIX.finish(args, job, mem::take(&mut texts))?;
    }
    for ((file, (input, _)), fixed) in project.files().zip(inputs).zip(&fixed) {
        list_changes(args, job, input, project.text(file), &fixed.edited_by);
    }
    let errors = take_errors(args, &mut fixed);
    let on_disk = |file: FileId| {
        if args.is_dry_run() { project.text(file) } else { &fixed[file.index()].text }
    };
    job.report_in(&project.with_texts(on_disk), errors);
    if args.is_dry_run() { FIX.finish(args, job, texts) } else { Ok(()) }
}

/// A line for each different change, at the first place where it was made.
fn list_changes(args: &RewriteArgs, job: &mut Job, input: &Input, text: &str, changes: &[Change]) {
    if changes.is_empty() {
        return;
    }
    let mut counts: HashMap<&str, usize> = HashMap::new();
    let mut firsts = Vec::new();
    for change in changes {
        let count = counts.entry(&change.message).or_default();
        if *count == 0 {
            firsts.push(change);
        }
        *count += 1;
    }
    let heading = if args.is_dry_run() { "to fix" } else { "fixed" };
    let (name, lines) = (input.path().to_string_lossy(), LineIndex::new(text));
    for Change { span, message } in firsts.iter().take(MAX_LISTED) {
        let line = lines.line_of(span.start) + 1;
        let others = match counts[message.as_str()] - 1 {
            0 => String::new(),
            more => format!(" (and in {})", counted(more, "more place")),
        };
        job.log.note(format_args!("{name}:{line}: {heading}: {message}{others}"));
    }
    let unlisted: usize =
        firsts.iter().skip(MAX_LISTED).map(|change| counts[change.message.as_str()]).sum();
    if unlisted > 0 {
        job.log.note(format_args!("{name}: and {}", counted(unlisted, "more change")));
    }
}

/// The errors that remain, placed in the files as they will be on disk.
fn take_errors(args: &RewriteArgs, files: &mut [Fixed]) -> Vec<Diagnostic> {
    let mut errors: Vec<Diagnostic> =
        files.iter_mut().flat_map(|file| mem::take(&mut file.errors)).collect();
    // After a refusal every old error is left, and those would bury the reason.
    if errors.iter().any(|error| error.code == Code::RepairRefused) {
        errors.retain(|error| error.code == Code::RepairRefused);
    }
    if args.is_dry_run() && files.iter().any(|file| !file.changes.is_empty()) {
        for error in &mut errors {
            // These would edit the new text.
            error.fixes.clear();
            for label in &mut error.labels {
                label.span = files[label.file.index()].original_span(label.span);
            }
        }
    }
    errors
}
