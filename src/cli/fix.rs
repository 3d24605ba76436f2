//! `wgc fix`

use foldhash::{HashMap, HashMapExt};

use super::host::{Job, Rewrite, RewriteArgs, Runner, Step};
use crate::base::{LineIndex, counted};
use crate::diagnostics::Diagnostic;
use crate::tools::fix::{Change, Fixed, fix};

/// How many different changes are listed for one file.
const MAX_LISTED: usize = 50;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: RewriteArgs,
}

const FIX: Rewrite = Rewrite { verb: "fix", extensions: &["wat"], excludes: |_, _| false };

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    FIX.run(&args.files, runner, |job, text| {
        let fixed = fix(text, &job.options());
        let is_dry_run = args.files.is_dry_run();
        list_changes(job, text, &fixed.changes, if is_dry_run { "to fix" } else { "fixed" });
        // The errors must point into the file as it will be on disk.
        if is_dry_run && !fixed.changes.is_empty() {
            job.report(text, errors_in_original(&fixed));
        } else {
            job.report(&fixed.text, fixed.errors);
        }
        Ok(fixed.text)
    })
}

/// A line for each different change, at the first place where it was made.
fn list_changes(job: &mut Job, text: &str, changes: &[Change], heading: &str) {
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
    let (name, lines) = (job.input.path().to_string_lossy(), LineIndex::new(text));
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

/// The errors that remain, placed in the original text. Their fixes edit the new text, so they go.
fn errors_in_original(fixed: &Fixed) -> Vec<Diagnostic> {
    let mut errors = fixed.errors.clone();
    for error in &mut errors {
        error.fixes.clear();
        for label in &mut error.labels {
            label.span = fixed.original_span(label.span);
        }
    }
    errors
}
