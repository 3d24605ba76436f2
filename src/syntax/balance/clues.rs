//! From the clues in a stretch that does not balance to its one error.

use super::form::{OpenForm, instruction};
use crate::base::{Offset, Span};
use crate::language::Op;
use crate::syntax::{Evidence, ParenError, SyntaxError, SyntaxErrorKind};

/// The first sign of each kind of mistake.
#[derive(Default)]
pub(super) struct Clues<'a> {
    /// A form that was still open where it seems to be over, and its likely end.
    pub left_open: Option<(OpenForm<'a>, Offset, Evidence)>,
    /// A `(` that no form's keyword follows.
    pub stray_opener: Option<Span>,
    /// A `)` that ended a form although what follows looks like a part of it.
    pub closed_early: Option<(OpenForm<'a>, Span)>,
    /// A keyword that should open a form, and does not.
    pub never_opened: Option<Span>,
    /// A `;)` outside any comment.
    pub comment_end: Option<Span>,
    pub has_folded_code: bool,
    /// How many instructions stand flat, and the last of them.
    pub flat_count: usize,
    pub last_flat: Span,
}

impl Clues<'_> {
    /// Drops the clues from `start` on, which have turned out to be only an odd layout.
    pub fn forget_after(&mut self, start: Offset) {
        self.left_open.take_if(|(_, end, _)| *end > start);
        self.closed_early.take_if(|(_, paren)| paren.start > start);
        self.never_opened.take_if(|keyword| keyword.start > start);
    }
}

pub(super) fn error(span: Span, error: ParenError) -> SyntaxError {
    SyntaxError::new(span, SyntaxErrorKind::Paren(error))
}

/// `innermost` is the form that is still open at `end`.
pub(super) fn too_few_closers(clues: &Clues, innermost: OpenForm, end: Offset) -> SyntaxError {
    let (form, end, evidence) = clues.left_open.unwrap_or((innermost, end, Evidence::Indentation));
    match clues.stray_opener.filter(|opener| opener.start <= end) {
        Some(opener) => error(opener, ParenError::ExtraOpener),
        None => error(form.opener.token.span, ParenError::Unclosed { end, evidence }),
    }
}

/// `surplus` is the first `)` that closes nothing.
pub(super) fn too_many_closers(text: &str, clues: &Clues, surplus: Span) -> SyntaxError {
    if let Some(end) = clues.comment_end.filter(|end| end.start < surplus.end) {
        return error(end, ParenError::CommentEnd);
    }
    let early = clues.closed_early.filter(|(_, paren)| paren.start < surplus.start);
    let paren = early.map_or(surplus, |(_, paren)| paren);
    let keyword = clues.never_opened.or_else(|| lone_flat_instruction(text, clues, paren));
    match keyword.filter(|keyword| keyword.start < paren.start) {
        Some(keyword) => error(keyword, ParenError::Unopened { surplus: Some(surplus) }),
        None => error(
            paren,
            ParenError::ExtraCloser { form: early.map(|(form, _)| form.opener.token.span) },
        ),
    }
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
