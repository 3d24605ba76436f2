//! Names that are declared only inside an unknown annotation, such as `$f` in `(@m (func $f))`. The
//! annotation is probably meant for a preprocessor.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use crate::base::{Offset, clip};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Finding;
use crate::diagnostics::handlers::{PREPROCESSOR_ADVICE, same_goes_for};
use crate::diagnostics::{Code, Diagnostic};
use crate::semantics::resolve::{NameError, NameErrorKind};
use crate::syntax::Node;

/// Each name that an unknown annotation declares, with the offsets of the annotation and of the
/// name.
pub(in crate::diagnostics) fn annotated_names<'a>(
    cx: &FixContext<'a>,
) -> HashMap<Cow<'a, str>, (Offset, Offset)> {
    let annotations = &cx.parsed.unknown_annotations;
    let declared = cx.parsed.annotated_names.iter().rev().filter(|&&at| may_declare(cx, at));
    let located = declared.filter_map(|&at| {
        let annotation = *annotations[..annotations.partition_point(|&start| start < at)].last()?;
        Some((cx.locator.name(at), (annotation, at)))
    });
    located.collect()
}

/// Whether the name at `at` may be a declaration, as in `(func $f`, and not a use, as in `call $f`.
fn may_declare(cx: &FixContext, at: Offset) -> bool {
    cx.node_at(at).and_then(Node::previous_sibling).and_then(Node::flat_op).is_none()
}

pub(in crate::diagnostics::handlers) fn word(cx: &FixContext, findings: &[Finding]) -> Diagnostic {
    let text = cx.text;
    let span = cx.locator.token(findings[0].at());
    let noun = match findings[0] {
        Finding::Name(NameError { kind: NameErrorKind::Unknown(scope), .. }) => {
            scope.space().noun()
        }
        _ => "name",
    };
    let name = cx.locator.name(span.start);
    let mut declarations = cx.parsed.annotated_names.iter().take_while(|_| cx.may_search(1));
    let declared = declarations
        .find(|&&at| cx.locator.name(at) == name && may_declare(cx, at))
        .map_or(span.start, |&at| at);
    let annotations = &cx.parsed.unknown_annotations;
    let annotation =
        annotations[annotations.partition_point(|&start| start < declared).saturating_sub(1)];
    let head = clip(cx.locator.word(annotation));
    let names: HashSet<_> = findings.iter().map(|finding| cx.locator.name(finding.at())).collect();
    Diagnostic::new(
        Code::UnknownName,
        span,
        format!("unknown {noun} `{}`: it stands inside `{head} …)`", clip(&text[span.range()])),
    )
    .label(cx.locator.token(declared), "this is in an unknown annotation, which is ignored")
    .note(PREPROCESSOR_ADVICE)
    .notes_from(same_goes_for(names.len() - 1, "other name"))
}
