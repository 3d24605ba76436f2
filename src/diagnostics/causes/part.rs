//! Recognises a file that is one part of a module, and is checked without the other parts.

use foldhash::HashSet;

use super::Cause;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Finding;
use crate::diagnostics::handlers;
use crate::semantics::resolve::Scope;
use crate::semantics::validate::CodeErrorKind;
use crate::syntax::nodes::ModuleNode;
use crate::syntax::{ParenError, SyntaxError, SyntaxErrorKind};

/// With this many missing items, separate typos are unlikely.
const MIN_MISSING: usize = 8;

/// The lower threshold for fields that are indented and have no `(module …)` around them.
const MIN_MISSING_IF_INDENTED: usize = 2;

/// Blames the unknown names on missing parts if many of them resemble no declared name, as in an
/// indented `(func (call $log) (call $exit))` that stands alone.
pub(super) fn blame<'a>(cx: &FixContext, findings: &[Finding], causes: &mut [Option<Cause<'a>>]) {
    let module = ModuleNode::of(cx.tree).form;
    let is_indented = cx
        .forms
        .first()
        .is_some_and(|field| cx.text[..field.span().range().start].ends_with([' ', '\t']));
    let least = if module.is_none() && is_indented { MIN_MISSING_IF_INDENTED } else { MIN_MISSING };
    let mut seen = HashSet::default();
    let is_unexplained = |cause: &&Cause<'a>| match cause {
        Cause::UnknownName(scope @ Scope::Module(_), name) => {
            seen.insert((*scope, name.clone()))
                && handlers::nearest_name(cx, *scope, name).is_none()
        }
        _ => false,
    };
    if cx.is_joined || causes.iter().flatten().filter(is_unexplained).nth(least - 1).is_none() {
        return;
    }
    // The other parts may also open or close the module, and declare functions for `ref.func`.
    let is_for_others = |finding: Finding| match finding {
        Finding::Syntax(&SyntaxError { span, kind: SyntaxErrorKind::Paren(error) }) => {
            match error {
                ParenError::Unclosed { .. } => {
                    module.is_some_and(|module| module.span().start == span.start)
                }
                ParenError::ExtraCloser { .. } => {
                    module.is_none()
                        && cx.forms.last().is_some_and(|last| last.span().end <= span.start)
                }
                _ => false,
            }
        }
        Finding::Code(error) => matches!(error.kind, CodeErrorKind::UndeclaredFunc),
        _ => finding.is_unknown_index(),
    };
    for (cause, &finding) in causes.iter_mut().zip(findings) {
        if matches!(cause, Some(Cause::UnknownName(Scope::Module(_), _))) || is_for_others(finding)
        {
            *cause = Some(Cause::PartOfModule);
        }
    }
}
