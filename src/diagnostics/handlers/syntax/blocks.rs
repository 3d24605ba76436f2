//! Blocks whose `end`, arms or labels do not match.

use crate::ast::Name;
use crate::base::{Offset, Span, clip};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::{Keyword, Op};
use crate::syntax::nodes;
use crate::syntax::{EndEvidence, Locator, Node};

pub(super) fn stray_closer(span: Span, op: Op) -> Diagnostic {
    let name = op.name();
    let opener = match op {
        Op::Else => "an `if` that has no `else` yet",
        Op::End => "a flat `block`, `loop`, `if` or `try`; a folded one ends with its `)`",
        Op::Delegate => "a `try` that has no `catch`",
        _ => "a `try`, before its `catch_all`",
    };
    Diagnostic::new(
        Code::BlockStructure,
        span,
        format!("`{name}` does not belong to any open block"),
    )
    .note(format!("`{name}` needs {opener}"))
}

pub(super) fn missing_end(
    text: &str,
    keyword: Span,
    evidence: EndEvidence,
    before: Span,
) -> Diagnostic {
    let message = format!("this `{}` has no `end`", &text[keyword.range()]);
    Diagnostic::new(Code::BlockStructure, keyword, message).label(
        before,
        match evidence {
            EndEvidence::Indentation => "going by the indentation, it should end before this",
            EndEvidence::OtherLabel => "this names another block, so it should end before",
            EndEvidence::OuterForm => "it is still open here",
        },
    )
}

pub(super) fn offer_end(cx: &FixContext, error: Diagnostic, before: Span) -> Diagnostic {
    let next = cx.node_at(before.start);
    // For `end $outer`, the error points at the label, and the new `end` goes before that `end`.
    let next = next.and_then(|node| {
        if node.text().starts_with('$') { node.previous_sibling() } else { Some(node) }
    });
    let Some(previous) =
        cx.tree.last_node_before(next.map_or(before, |node| node.span()).start as usize)
    else {
        return error;
    };
    let block = cx.node_at(error.span().start).and_then(|keyword| keyword.parent());
    let last = std::iter::successors(Some(previous), |node| node.parent())
        .find(|node| node.parent() == block);
    let gap = match last {
        Some(last) if last.is_comment() => cx.editor.line_break(error.span().start),
        _ => cx.editor.gap(error.span().start),
    };
    error.suggest_some(
        "add the `end`",
        last.map(|last| vec![Edit::insert(last.span().end, gap + "end")]),
    )
}

pub(super) fn label_mismatch(
    text: &str,
    span: Span,
    label: Option<Name>,
    block: Offset,
) -> Diagnostic {
    let message =
        format!("`{}` is not the label of the block that it closes", clip(&text[span.range()]));
    let error = Diagnostic::new(Code::LabelMismatch, span, message);
    match label.map(|name| name.span(text)) {
        Some(label) => error
            .label(label, "the block has this label")
            .suggest("use the block's label", vec![Edit::replace(span, &text[label.range()])]),
        None => error.label(Locator::new(text).token(block), "this block has no label"),
    }
}

/// Offers parentheses around a flat `if` that has folded arms: `if (local.get $x) (then …)`.
pub(super) fn offer_folded_if(cx: &FixContext, error: Diagnostic) -> Diagnostic {
    let at = error.span().start;
    let edits = || {
        let keyword = cx.node_at(at)?;
        let is_arm = |node: &Node| node.is(Keyword::Then) || node.folded_op() == Some(Op::Else);
        let last_arm =
            nodes::following(keyword).skip_while(|it| !is_arm(it)).take_while(is_arm).last()?;
        let mut edits =
            vec![Edit::insert(keyword.span().start, "("), Edit::insert(last_arm.span().end, ")")];
        // In `(else if …)`, the inner `if` needs the result type of the outer one.
        let outer = keyword
            .parent()
            .filter(|arm| arm.folded_op() == Some(Op::Else))
            .and_then(|arm| arm.parent());
        let is_untyped = nodes::following(keyword).take(2).all(|it| !it.is(Keyword::Result));
        let result = outer.and_then(|outer| outer.child(Keyword::Result)).filter(|_| is_untyped);
        edits.extend(
            result.map(|result| Edit::insert(keyword.span().end, format!(" {}", result.text()))),
        );
        Some(edits)
    };
    error.suggest_some("write it as `(if …)`", edits())
}
