//! Finds the errors that another error hides, by checking the text with that one repaired.
//!
//! A function with a lost `)` is not validated. And in `(i32.add (call $f) (f32.const 1))`, the
//! `f32` goes unnoticed while `$f` lacks its result.

use foldhash::HashSet;

use super::splice::Spliced;
use crate::base::{CompactSort, Span};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::{self, Mark};
use crate::diagnostics::{Diagnostic, Edit, causes, handlers};
use crate::semantics::validate::{self, Context, Types};
use crate::semantics::{Program, resolve};
use crate::syntax::Tree;
use crate::syntax::parse::{self, Settings};

/// The errors that the text has after `edits`, other than the `reported` ones. Their places are
/// those in the text as it is. An error that touches what an edit wrote is left out.
pub(in crate::diagnostics) fn hidden_errors(
    cx: &FixContext,
    mut edits: Vec<&Edit>,
    reported: &HashSet<Mark>,
) -> Vec<Diagnostic> {
    edits.compact_sort_by_key(|edit| edit.span);
    if edits.is_empty() || edits.array_windows().any(|[a, b]| a.span.end > b.span.start) {
        return Vec::new();
    }
    let copy = Spliced::new(cx.text, Span::of(0..cx.text.len()), edits);
    let (text, Program { features, dialect, .. }) = (&copy.text[..], **cx);
    let mut parsed = parse::parse(text, Settings { features, dialect, ..Settings::default() });
    let (names, name_errors) = resolve::resolve(text, &mut parsed, dialect);
    let (module, types) = (&parsed.module, &Types::new(&parsed.module));
    let context = Context::new(module, types, features);
    let validation = validate::validate(&context);

    let mut findings = finding::in_order(&[], &name_errors, &validation);
    findings.retain(|it| {
        copy.original(it.at()).is_some_and(|at| !reported.contains(&Mark { at, ..it.mark() }))
    });
    if findings.is_empty() {
        return Vec::new();
    }
    let program =
        Program { text, features, dialect, module, parsed: &parsed, names: &names, types };
    let tree = Tree::tolerant(text);
    let repaired = FixContext::new(program, &tree, &validation.observations, cx.is_joined);
    let groups = causes::group(&repaired, findings).into_iter();
    groups.filter_map(|group| moved_back(&copy, handlers::word(&repaired, group))).collect()
}

/// Its fixes are dropped, since they were made for the repaired text.
fn moved_back(copy: &Spliced, mut error: Diagnostic) -> Option<Diagnostic> {
    copy.original_span(error.span())?;
    error
        .labels
        .retain_mut(|label| copy.original_span(label.span).map(|span| label.span = span).is_some());
    let advice = std::mem::take(&mut error.fixes).into_iter().map(|fix| fix.message);
    Some(error.notes_from(advice))
}
