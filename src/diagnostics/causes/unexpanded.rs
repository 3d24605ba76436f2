//! Recognises errors that occur only because conditional annotations are off. Without `--expand`,
//! `$f` is unknown in `(@if $a (@then (func $f))) (start $f)`.

use crate::base::{CompactSort, Offset, Span};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Finding;
use crate::diagnostics::handlers;
use crate::semantics::validate::CodeErrorKind;
use crate::syntax::conditional::is_conditional;
use crate::syntax::{SyntaxError, SyntaxErrorKind};

/// The findings that expanding the annotations may cure.
pub(in crate::diagnostics) struct Unexpanded<'a> {
    /// The first finding that an annotation may cause, and where that annotation starts.
    pub first: (Finding<'a>, Offset),
    pub count: usize,
}

/// Removes from `findings` those that expanding the annotations may cure.
pub(in crate::diagnostics) fn take_unexpanded<'a>(
    cx: &FixContext<'a>,
    findings: &mut Vec<Finding<'a>>,
) -> Option<Unexpanded<'a>> {
    let mut annotations = cx.parsed.unknown_annotations.clone();
    annotations.retain(|&at| is_conditional(cx.text, at));
    annotations.compact_sort();
    annotations.first()?;
    let declared = handlers::annotated_names(cx);
    // Finds the first annotation after `at` in the same field, or else the last one before `at`.
    let in_field = |at: Offset| {
        let field: Span =
            cx.forms.get(cx.forms.partition_point(|form| form.span().end <= at))?.span();
        let next = annotations.partition_point(|&start| start < at);
        let near = [annotations.get(next), annotations[..next].last()].into_iter().flatten();
        near.copied().find(|&start| field.start <= start.min(at) && start < field.end)
    };
    let annotation_of = |finding: Finding| match finding {
        Finding::Syntax(SyntaxError { kind: SyntaxErrorKind::Unexpected(_), .. }) => {
            in_field(finding.at())
        }
        Finding::Syntax(_) => None,
        Finding::Name(error) => {
            let declaration = declared.get(&cx.locator.name(error.at)).map(|&(start, _)| start);
            declaration.filter(|&start| is_conditional(cx.text, start))
        }
        Finding::Code(error) if matches!(error.kind, CodeErrorKind::UndeclaredFunc) => None,
        Finding::Module(_) | Finding::Code(_) => in_field(finding.at()),
    };
    let first = findings.iter().find_map(|&finding| Some((finding, annotation_of(finding)?)))?;
    // An ignored arm may also declare any function for `ref.func`, or add items that shift indices.
    let may_be_cured = |finding: Finding| {
        annotation_of(finding).is_some()
            || finding
                .code_error()
                .is_some_and(|error| matches!(error.kind, CodeErrorKind::UndeclaredFunc))
            || finding.is_unknown_index()
    };
    let count = findings.extract_if(.., |finding| may_be_cured(*finding)).count();
    Some(Unexpanded { first, count })
}
