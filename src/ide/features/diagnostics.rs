//! Errors and warnings, as `wgc check` gives them, with their fixes.

use crate::base::Span;
use crate::diagnostics::{Code, Diagnostic, Fix, Label};
use crate::ide::document::touches;

/// The most errors that an editor is given for one file.
const MAX_ERRORS: usize = 1000;

/// A diagnostic, as an editor shows it.
pub(crate) struct Problem {
    pub span: Span,
    pub code: &'static str,
    pub is_error: bool,
    /// Whether it points at code that does nothing, which editors dim.
    pub is_unused: bool,
    /// The headline, then a line for the label, for each note and for each fix.
    pub message: String,
    /// The other places that have a part in it, each with a remark.
    pub related: Vec<Label>,
    pub fixes: Vec<Fix>,
}

/// Those of a file's diagnostics that touch `span`, in text order. If there are too many errors,
/// only the first [`MAX_ERRORS`], and no warning. A denied warning counts as a warning here.
pub(crate) fn problems(diagnostics: &[Diagnostic], span: Span) -> Vec<Problem> {
    let all = diagnostics.iter().filter(|found| touches(found.span(), span));
    let errors = all.clone().filter(|found| !found.code.is_warning());
    let mut shown: Vec<_> = match errors.clone().nth(MAX_ERRORS) {
        Some(_) => errors.take(MAX_ERRORS).map(problem).collect(),
        None => all.map(problem).collect(),
    };
    shown.sort_by_key(|problem| problem.span.start);
    shown
}

fn problem(diagnostic: &Diagnostic) -> Problem {
    let (primary, others) = (&diagnostic.labels()[0], &diagnostic.labels()[1..]);
    let mut lines = vec![diagnostic.message().to_owned(), primary.message.clone()];
    lines.extend(diagnostic.notes().iter().map(|note| format!("note: {note}")));
    lines.extend(diagnostic.fixes().iter().map(|fix| format!("help: {}", fix.message)));
    lines.retain(|line| !line.is_empty());
    Problem {
        span: primary.span,
        code: diagnostic.code(),
        is_error: diagnostic.is_error(),
        is_unused: diagnostic.code.is_unused() || diagnostic.code == Code::Unreachable,
        message: lines.join("\n"),
        related: others.to_vec(),
        fixes: diagnostic.fixes().to_vec(),
    }
}
