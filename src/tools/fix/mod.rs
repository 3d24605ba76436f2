//! Applies the certain repairs that errors carry, until none is left.
//!
//! One repair often uncovers the next, and some need types that are known only once the text
//! around them parses. So `fix` works in rounds: check, apply what does not collide, check again.
//!
//! In a project, a repair may also wait until every module and arm that reads its text makes it. If
//! one is still waiting at the end, or the result fails the check in [`verify`], nothing is changed.

mod round;
mod verify;

use foldhash::HashSet;
use round::Round;

use crate::base::{CompactSort, FileId, MAX_TEXT_LEN, Span};
use crate::diagnostics::{Diagnostic, Edit, Fix, sort};
use crate::driver::{Links, ModuleId, Options, Outcome, Project, check};
use crate::language::Dialect;

/// Real text needs fewer than ten rounds. The limit keeps the work linear on any text.
const MAX_ROUNDS: usize = 40;

/// The text may grow to this multiple of its size, plus 1 MiB. Repairs that copy text need a limit:
/// with `(struct (extend $t) (extend $t))`, each type in a chain doubles.
const MAX_GROWTH: usize = 32;

/// The result of [`fix`] for one text. See [`fix`] for an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fixed {
    /// The new text.
    pub text: String,
    /// The repairs of its errors, in text order. In a project, they may edit other files.
    pub changes: Vec<Change>,
    /// The errors that are left, with their spans in the new text.
    pub errors: Vec<Diagnostic>,
    /// The repairs that edit this file, in text order. The repair of an error in another file has
    /// the span of its first edit here.
    pub(crate) edited_by: Vec<Change>,
    pub(crate) count: RepairCount,
    rounds: Vec<Round>,
}

/// How many errors of a file `fix` has repaired.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RepairCount {
    /// Errors of the original text. One repair may remove several.
    pub visible: usize,
    /// Errors that showed only after other repairs.
    pub hidden: usize,
}

/// One repair that [`fix`] applied. See [`fix`] for an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Where the error stood, in the original text.
    pub span: Span,
    /// What was done, in the imperative.
    pub message: String,
}

/// Rewrites old and dialect syntax as today's, and adds missing declarations.
///
/// Only repairs that keep the program's meaning are applied. All other text and every comment
/// stay as they are, and a valid text is never changed. The result is standard text, so
/// [`Options::dialect`] plays no part.
///
/// ```
/// let old = "(func (param i32) (result i32) (get_local 0)) ;; the identity";
/// let fixed = wgc::fix(old, &wgc::Options::default());
/// assert_eq!(fixed.text, "(func (param i32) (result i32) (local.get 0)) ;; the identity");
/// assert_eq!(&old[fixed.changes[0].span.range()], "get_local");
/// assert_eq!(fixed.changes[0].message, "replace `get_local` with `local.get`");
/// assert!(fixed.errors.is_empty());
/// ```
pub fn fix(text: &str, options: &Options) -> Fixed {
    let options = standard(options);
    let check = |files: &[Fixed]| Outcome {
        diagnostics: check(&files[0].text, &options),
        ..Outcome::default()
    };
    repair(&[text], check, |_| Vec::new()).remove(0)
}

impl Project<'_> {
    /// Like [`fix()`], for every module and under every combination of values. Returns the result
    /// for each file, in the order of adding. Links are not checked.
    ///
    /// A repair must be right for every module and arm that reads the text it edits. If one is not,
    /// no file is changed, and an error with the code E0707 says why.
    ///
    /// ```
    /// let mut project = wgc::Project::new();
    /// let first = project.add_file("a.wat", "(func $f (drop (ref.func $f)))\n");
    /// let last = project.add_file("b.wat", "(start $f)\n");
    /// project.add_module("app", &[first, last]);
    /// let fixed = project.fix(&wgc::Options::default());
    /// assert_eq!(fixed[last.index()].text, "(start $f)\n(elem declare func $f)\n");
    /// ```
    pub fn fix(&self, options: &Options) -> Vec<Fixed> {
        fix_modules(self, &Vec::from_iter(self.modules()), options, |_| true)
    }
}

/// As [`Project::fix`], for some of the modules. Only repairs that stay within the files for
/// which `may_edit` is true are made.
pub(crate) fn fix_modules(
    project: &Project,
    modules: &[ModuleId],
    options: &Options,
    may_edit: impl Fn(FileId) -> bool,
) -> Vec<Fixed> {
    let options = standard(options);
    let mut in_repair = HashSet::default();
    let check = |files: &[Fixed]| {
        let edited = project.with_texts(|file| &files[file.index()].text);
        let mut outcome = edited.check_in_repair(modules, &options, Links::Skip, &mut in_repair);
        let errors = outcome.diagnostics.iter_mut().chain(&mut outcome.unlisted);
        for fix in errors.flat_map(|error| &mut error.fixes) {
            fix.certain &= fix.edits.iter().all(|edit| may_edit(edit.file));
        }
        outcome
    };
    let verify = |files: &[Fixed]| {
        let edited = project.with_texts(|file| &files[file.index()].text);
        project.changed_programs(&edited, &options, verify::is_same_program)
    };
    repair(&Vec::from_iter(project.files().map(|file| project.text(file))), check, verify)
}

fn standard(options: &Options) -> Options {
    Options { dialect: Dialect::Standard, ..options.clone() }
}

/// `check` checks the files as they are after each round. `verify` gives the reasons to refuse the
/// final result, with their spans in the original `texts`.
fn repair(
    texts: &[&str],
    mut check: impl FnMut(&[Fixed]) -> Outcome,
    verify: impl FnOnce(&[Fixed]) -> Vec<Diagnostic>,
) -> Vec<Fixed> {
    let unchanged = || Vec::from_iter(texts.iter().map(|text| Fixed::unchanged(text)));
    let mut files = unchanged();
    let max_len =
        total_len(&files).saturating_mul(MAX_GROWTH).saturating_add(1 << 20).min(MAX_TEXT_LEN);
    let mut check = |files: &[Fixed]| {
        let mut outcome = check(files);
        outcome.diagnostics.retain(Diagnostic::is_error);
        outcome
    };
    let (first, mut latest) = (check(&files), None);
    for _ in 0..MAX_ROUNDS {
        if !apply_round(&mut files, latest.as_ref().unwrap_or(&first), max_len) {
            break;
        }
        latest = Some(check(&files));
    }

    let mut refusals = latest.as_ref().unwrap_or(&first).refusals.clone();
    for label in refusals.iter_mut().flat_map(|refusal| &mut refusal.labels) {
        label.span = files[label.file.index()].original_span(label.span);
    }
    if refusals.is_empty() && latest.is_some() {
        refusals = verify(&files);
    }
    let errors = match latest {
        Some(latest) if refusals.is_empty() => {
            count_repairs(&mut files, &first.diagnostics, &latest.diagnostics);
            latest.diagnostics
        }
        _ => {
            files = unchanged();
            refusals.extend(first.diagnostics);
            sort(&mut refusals);
            refusals
        }
    };
    errors.into_iter().for_each(|error| files[error.file().index()].errors.push(error));
    for file in &mut files {
        file.changes.compact_sort_by_key(|change| change.span);
        file.edited_by.compact_sort_by_key(|change| change.span);
    }
    files
}

fn total_len(files: &[Fixed]) -> usize {
    files.iter().map(|file| file.text.len()).sum()
}

/// Applies the repairs of `outcome`. Returns false, and changes nothing, if there is none or the
/// files would grow beyond `max_len`.
fn apply_round(files: &mut [Fixed], outcome: &Outcome, max_len: usize) -> bool {
    let chosen = round::choose(outcome.diagnostics.iter().chain(&outcome.unlisted));
    let mut edits: Vec<&Edit> = chosen.iter().flat_map(|(_, fix)| &fix.edits).collect();
    let added: usize = edits.iter().map(|edit| edit.text.len()).sum();
    let removed: usize = edits.iter().map(|edit| edit.span.range().len()).sum();
    if edits.is_empty() || total_len(files) + added > max_len + removed {
        return false;
    }
    chosen.iter().for_each(|(error, fix)| record(files, error, fix));
    edits.compact_sort_by_key(|edit| (edit.file, edit.span));
    for edits in edits.chunk_by(|a, b| a.file == b.file) {
        let file = &mut files[edits[0].file.index()];
        let (text, round) = Round::apply(&file.text, edits);
        file.text = text;
        file.rounds.push(round);
    }
    true
}

/// Notes a repair, before it is applied, in the file of its error and in each file that it edits.
fn record(files: &mut [Fixed], error: &Diagnostic, fix: &Fix) {
    let change = |file: &Fixed, span| Change {
        span: file.original_span(span),
        message: fix.message.clone(),
    };
    let own = &mut files[error.file().index()];
    own.changes.push(change(own, error.span()));
    for edits in fix.edits.chunk_by(|a, b| a.file == b.file) {
        let span = if edits[0].file == error.file() { error.span() } else { edits[0].span };
        let file = &mut files[edits[0].file.index()];
        file.edited_by.push(change(file, span));
    }
}

/// `before` are the errors of the original texts, and `after` those of the repaired `files`. An
/// error is known by where it starts in the original text.
fn count_repairs(files: &mut [Fixed], before: &[Diagnostic], after: &[Diagnostic]) {
    let place = |error: &Diagnostic, span: Span| (error.file().index(), span.start);
    let mut visible: HashSet<_> = before.iter().map(|error| place(error, error.span())).collect();
    let left = after.iter().map(|it| place(it, files[it.file().index()].original_span(it.span())));
    let left: HashSet<_> = left.collect();
    for error in before.iter().filter(|error| !left.contains(&place(error, error.span()))) {
        files[error.file().index()].count.visible += 1;
    }
    for (position, file) in files.iter_mut().enumerate() {
        // A second repair in one place is that of a hidden error.
        let hidden = file.changes.iter().filter(|it| !visible.remove(&(position, it.span.start)));
        file.count.hidden = hidden.count();
    }
}

impl Fixed {
    fn unchanged(text: &str) -> Fixed {
        Fixed {
            text: text.into(),
            changes: Vec::new(),
            errors: Vec::new(),
            edited_by: Vec::new(),
            count: RepairCount::default(),
            rounds: Vec::new(),
        }
    }

    /// Where a span of the new text was in the original.
    pub(crate) fn original_span(&self, span: Span) -> Span {
        self.rounds.iter().rev().fold(span, |span, round| round.span_before(span))
    }
}
