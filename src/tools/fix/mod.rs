//! Applies the certain repairs that errors carry, until none is left.
//!
//! One repair often uncovers the next, and some need types that are known only once the text
//! around them parses. So `fix` works in rounds: check, apply what does not collide, check again.

mod round;

use round::Round;

use crate::base::{FileId, MAX_TEXT_LEN, Span};
use crate::diagnostics::Diagnostic;
use crate::driver::{Links, ModuleId, Options, Project, check};
use crate::language::Dialect;

/// Real text needs fewer than ten rounds. The limit keeps the work linear on any text.
const MAX_ROUNDS: usize = 40;

/// How many times its size a text may reach, beyond a first megabyte. Some repairs copy text.
const MAX_GROWTH: usize = 32;

/// What [`fix`] made of a text. See there for an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fixed {
    /// The new text.
    pub text: String,
    /// The repairs of its errors, in text order. In a project, they may edit other files.
    pub changes: Vec<Change>,
    /// The errors that are left, with their spans in the new text.
    pub errors: Vec<Diagnostic>,
    rounds: Vec<Round>,
}

/// One repair that [`fix`] applied. See there for an example.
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
    repair([text], |files| check(&files[0].text, &options)).remove(0)
}

impl Project<'_> {
    /// Like [`fix()`], for every module and under every combination of values. Returns what became
    /// of each file, in the order of adding. Links are not looked at.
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
        self.fix_modules(&Vec::from_iter(self.modules()), options, |_| true)
    }

    /// Only repairs that stay within the files for which `may_edit` is true are made.
    pub(crate) fn fix_modules(
        &self,
        modules: &[ModuleId],
        options: &Options,
        may_edit: impl Fn(FileId) -> bool,
    ) -> Vec<Fixed> {
        let options = standard(options);
        repair(self.files().map(|file| self.text(file)), |files| {
            let project = self.with_texts(|file| &files[file.index()].text);
            let mut diagnostics = project.check_modules(modules, &options, Links::Skip).diagnostics;
            for fix in diagnostics.iter_mut().flat_map(|diagnostic| &mut diagnostic.fixes) {
                fix.certain &= fix.edits.iter().all(|edit| may_edit(edit.file));
            }
            diagnostics
        })
    }
}

fn standard(options: &Options) -> Options {
    Options { dialect: Dialect::Standard, ..options.clone() }
}

/// `check` gives the diagnostics of the files as they are by then.
fn repair<'a>(
    texts: impl IntoIterator<Item = &'a str>,
    check: impl Fn(&[Fixed]) -> Vec<Diagnostic>,
) -> Vec<Fixed> {
    let unchanged = |text: &str| Fixed {
        text: text.into(),
        changes: Vec::new(),
        errors: Vec::new(),
        rounds: Vec::new(),
    };
    let mut files: Vec<Fixed> = texts.into_iter().map(unchanged).collect();
    let total_len = |files: &[Fixed]| files.iter().map(|file| file.text.len()).sum::<usize>();
    let max_len =
        total_len(&files).saturating_mul(MAX_GROWTH).saturating_add(1 << 20).min(MAX_TEXT_LEN);
    for number in 0.. {
        let mut errors = check(&files);
        errors.retain(Diagnostic::is_error);
        let (edits, changes) = round::choose(&errors);
        let added: usize = edits.iter().map(|edit| edit.text.len()).sum();
        let removed: usize = edits.iter().map(|edit| edit.span.range().len()).sum();
        if edits.is_empty() || number == MAX_ROUNDS || total_len(&files) + added > max_len + removed
        {
            errors.into_iter().for_each(|error| files[error.file().index()].errors.push(error));
            break;
        }
        for (file, change) in changes {
            let file = &mut files[file.index()];
            file.changes.push(Change { span: file.original_span(change.span), ..change });
        }
        for edits in edits.chunk_by(|a, b| a.file == b.file) {
            let file = &mut files[edits[0].file.index()];
            let (text, round) = Round::apply(&file.text, edits);
            file.text = text;
            file.rounds.push(round);
        }
    }
    files.iter_mut().for_each(|file| file.changes.sort_by_key(|change| change.span));
    files
}

impl Fixed {
    /// Where a span of the new text was in the original.
    pub(crate) fn original_span(&self, span: Span) -> Span {
        self.rounds.iter().rev().fold(span, |span, round| round.span_before(span))
    }
}
