//! Errors and warnings, as `wgc check` gives them, with their fixes.

use serde::Serialize;

use crate::base::Span;
use crate::diagnostics::{Code, Diagnostic, Fix};
use crate::ide::document::Document;

/// An editor takes longer to draw more than this than we take to find them.
const MAX_SHOWN: usize = 1000;

const UNUSED: [Code; 4] =
    [Code::UnusedLocal, Code::UnusedFunc, Code::UnusedType, Code::Unreachable];

/// A diagnostic, as an editor shows it.
#[derive(Serialize)]
pub struct Problem {
    pub span: Span,
    pub code: &'static str,
    pub is_error: bool,
    /// Whether it points at code that does nothing, which editors dim.
    pub is_unused: bool,
    /// The headline, then a line for the label, for each note and for each fix.
    pub message: String,
    /// The other places that have a part in it, each with a remark.
    pub related: Vec<(Span, String)>,
    pub fixes: Vec<QuickFix>,
}

#[derive(Serialize)]
pub struct QuickFix {
    pub title: String,
    /// Each span with the text that replaces it, in text order.
    pub edits: Vec<(Span, String)>,
    /// Whether it surely keeps the program's meaning.
    pub is_certain: bool,
}

impl Document<'_> {
    /// The problems that touch `span`, in text order. If there are too many, warnings go first.
    pub fn problems(&self, span: Span) -> Vec<Problem> {
        let all = self.analysis().diagnostics.iter().filter(|found| found.span().touches(span));
        let errors = all.clone().filter(|found| found.is_error());
        let warnings = all.filter(|found| !found.is_error());
        let mut shown: Vec<_> = errors.chain(warnings).take(MAX_SHOWN).map(problem).collect();
        shown.sort_by_key(|problem| problem.span.start);
        shown
    }
}

fn problem(diagnostic: &Diagnostic) -> Problem {
    let (primary, others) = (&diagnostic.labels()[0], &diagnostic.labels()[1..]);
    let mut lines = vec![diagnostic.message().to_owned(), primary.message.clone()];
    lines.extend(diagnostic.notes().iter().map(|note| format!("note: {note}")));
    lines.extend(diagnostic.fixes().iter().map(|fix| format!("help: {}", fix.message)));
    lines.retain(|line| !line.is_empty());
    let quick_fix = |fix: &Fix| QuickFix {
        title: fix.message.clone(),
        edits: fix.edits.iter().map(|edit| (edit.span, edit.text.clone())).collect(),
        is_certain: fix.certain,
    };
    Problem {
        span: primary.span,
        code: diagnostic.code(),
        is_error: diagnostic.is_error(),
        is_unused: UNUSED.contains(&diagnostic.code),
        message: lines.join("\n"),
        related: others.iter().map(|label| (label.span, label.message.clone())).collect(),
        fixes: diagnostic.fixes().iter().map(quick_fix).collect(),
    }
}
