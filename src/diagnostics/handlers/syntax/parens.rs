//! Parentheses that are missing, extra or in the wrong place.

use crate::base::{Offset, Span, clip};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::syntax::{Evidence, Locator, ParenError};

pub(super) fn word(text: &str, span: Span, error: ParenError) -> Diagnostic {
    let remove = vec![Edit::replace(span, "")];
    match error {
        ParenError::Unclosed { end, evidence } => {
            let opener = Locator::new(text).opening(span.start);
            let name = clip(
                text[opener.range()]
                    .rsplit(['(', ')', ' ', '\t', '\n', '\r'])
                    .next()
                    .unwrap_or_default(),
            );
            Diagnostic::new(
                Code::UnclosedParen,
                opener,
                format!("`({name}` is never closed: a `)` is missing"),
            )
            .here("opened here")
            .label(
                Span::at(end),
                match evidence {
                    Evidence::Indentation => "going by the indentation, it should end here",
                    Evidence::Contents => "it should end here: what follows is no part of it",
                },
            )
            .suggest("add the `)`", vec![Edit::insert(end, ")")])
        }
        ParenError::ExtraOpener => {
            Diagnostic::new(Code::UnclosedParen, span, "there is one `(` too many")
                .here("no `)` is left for this, and it opens no form")
                .suggest("remove the `(`", remove)
        }
        ParenError::ExtraCloser { form } => {
            let error = Diagnostic::new(Code::ExtraParen, span, "there is one `)` too many");
            match form {
                Some(form) => error
                    .here("this ends the form, yet what follows looks like a part of it")
                    .label(form, "the form starts here"),
                None => error.here("nothing is left to close here"),
            }
            .suggest("remove the `)`", remove)
        }
        ParenError::Unopened { surplus } => Diagnostic::new(
            Code::ExtraParen,
            span,
            format!("a `(` is missing before `{}`", clip(&text[span.range()])),
        )
        .label_some(surplus, "so nothing is left to close here")
        .suggest("add the `(`", vec![Edit::insert(span.start, "(")]),
        ParenError::Misplaced { to } => {
            let code = if to < span.start { Code::UnclosedParen } else { Code::ExtraParen };
            Diagnostic::new(code, span, "a `)` is in the wrong place")
                .label(Span::at(to), "it belongs here")
                .suggest("move the `)`", vec![Edit::replace(span, ""), Edit::insert(to, ")")])
        }
        ParenError::CommentEnd => {
            Diagnostic::new(Code::ExtraParen, span, "this `;)` ends no comment")
                .note("a block comment starts with `(;`, with no space between the two")
        }
        ParenError::Truncated => {
            Diagnostic::new(Code::UnclosedParen, span, "the text ends too soon: a `)` is missing")
        }
    }
}

/// As [`word`], with a label on the form that a misplaced `)` closes.
pub(in crate::diagnostics::handlers) fn word_with_form(
    cx: &FixContext,
    span: Span,
    paren: ParenError,
) -> Diagnostic {
    let error = word(cx.text, span, paren);
    match paren {
        ParenError::Misplaced { to } => name_moved_form(cx, error, to),
        _ => error,
    }
}

/// Points at the form that a misplaced `)` closes too early or too late.
fn name_moved_form(cx: &FixContext, error: Diagnostic, to: Offset) -> Diagnostic {
    let from = error.span().start;
    let Some(form) = cx.tree.node_at(from.min(to) as usize).filter(|form| form.head().is_some())
    else {
        return error;
    };
    let opener = cx.locator.opening(form.span().start);
    let when = if from < to { "early" } else { "late" };
    error.label(opener, format!("this `{}` is closed too {when}", clip(&cx.text[opener.range()])))
}
