//! The one error for a stretch that does not balance.

use super::form::{Form, instruction};
use crate::base::{Offset, Span, clip};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::Op;
use crate::language::lex::token_at;

/// What shows that a form should have ended.
#[derive(Clone, Copy)]
pub(super) enum Evidence {
    Indentation,
    Contents,
}

/// The first sign of each kind of slip.
#[derive(Default)]
pub(super) struct Clues<'a> {
    /// A form that was still open where it seems to be over, and its likely end.
    pub left_open: Option<(Form<'a>, Offset, Evidence)>,
    /// A `(` that no form's keyword follows.
    pub stray_opener: Option<Span>,
    /// A `)` that ended a form although what follows looks like a part of it.
    pub closed_early: Option<(Form<'a>, Span)>,
    /// A keyword that should open a form, and does not.
    pub never_opened: Option<Span>,
    /// A `;)` outside any comment.
    pub comment_end: Option<Span>,
    pub has_folded_code: bool,
    /// How many instructions stand flat, and the last of them.
    pub flat_count: usize,
    pub last_flat: Span,
}

/// `innermost` is the form that is still open at `end`.
pub(super) fn too_few_closers(
    text: &str,
    clues: &Clues,
    innermost: Form,
    end: Offset,
) -> Diagnostic {
    let (form, at, evidence) = clues.left_open.unwrap_or((innermost, end, Evidence::Indentation));
    if let Some(opener) = clues.stray_opener.filter(|opener| opener.start <= at) {
        return Diagnostic::new(Code::UnclosedParen, opener, "there is one `(` too many")
            .here("no `)` is left for this, and it opens no form")
            .suggest("remove the `(`", vec![Edit::replace(opener, "")]);
    }
    let paren = form.opener.token.span;
    let (opener, name) = match form.head.starts_with(|first: char| first.is_ascii_lowercase()) {
        _ if form.is_annotation() => (paren, clip(form.head)),
        true => (paren.to(token_at(text, paren.end)), clip(form.head)),
        false => (paren, "".into()),
    };
    let label = match evidence {
        Evidence::Indentation => "going by the indentation, it should end here",
        Evidence::Contents => "it should end here: what follows is no part of it",
    };
    Diagnostic::new(
        Code::UnclosedParen,
        opener,
        format!("`({name}` is never closed: a `)` is missing"),
    )
    .here("opened here")
    .label(Span::at(at), label)
    .suggest("add the `)`", vec![Edit::insert(at, ")")])
}

/// `surplus` is the first `)` that closes nothing.
pub(super) fn too_many_closers(text: &str, clues: &Clues, surplus: Span) -> Diagnostic {
    if let Some(end) = clues.comment_end.filter(|end| end.start < surplus.end) {
        return Diagnostic::new(Code::ExtraParen, end, "this `;)` ends no comment")
            .note("a block comment starts with `(;`, with no space between the two");
    }
    let early = clues.closed_early.filter(|(_, paren)| paren.start < surplus.start);
    let paren = early.map_or(surplus, |(_, paren)| paren);
    let keyword = clues.never_opened.or_else(|| lone_flat_instruction(text, clues, paren));
    if let Some(keyword) = keyword.filter(|keyword| keyword.start < surplus.start) {
        return never_opened(text, keyword).label(surplus, "so nothing is left to close here");
    }
    let error = Diagnostic::new(Code::ExtraParen, paren, "there is one `)` too many");
    let error = match early {
        Some((form, _)) => error
            .here("this ends the form, yet what follows looks like a part of it")
            .label(form.opener.token.span, "the form starts here"),
        None => error.here("nothing is left to close here"),
    };
    error.suggest("remove the `)`", vec![Edit::replace(paren, "")])
}

pub(super) fn never_opened(text: &str, keyword: Span) -> Diagnostic {
    let message = format!("a `(` is missing before `{}`", clip(&text[keyword.range()]));
    Diagnostic::new(Code::ExtraParen, keyword, message)
        .suggest("add the `(`", vec![Edit::insert(keyword.start, "(")])
}

/// The only flat instruction in folded code, if it is a block that has no `end`, or shares its
/// line with the `paren` that seems to be too many.
fn lone_flat_instruction(text: &str, clues: &Clues, paren: Span) -> Option<Span> {
    let keyword =
        Some(clues.last_flat).filter(|_| clues.flat_count == 1 && clues.has_folded_code)?;
    let gap = text.get(keyword.end as usize..paren.start as usize)?;
    let is_block = instruction(&text[keyword.range()]).is_some_and(Op::opens_block);
    (is_block || !gap.contains(['\n', '\r'])).then_some(keyword)
}
