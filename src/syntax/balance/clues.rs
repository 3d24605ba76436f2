//! Chooses the one error to report for an unbalanced stretch, from the clues found in it.

use super::form::{OpenForm, instruction};
use crate::base::{Offset, Span};
use crate::language::Op;
use crate::syntax::{Evidence, ParenError, SyntaxError, SyntaxErrorKind};

/// The first clue of each kind in a stretch.
#[derive(Default)]
pub(super) struct Clues<'a> {
    /// A form that seems to lack its `)`, and where the `)` probably belongs: `(param` in
    /// `(func (param i32 (result i32))`.
    pub left_open: Option<(OpenForm<'a>, Offset, Evidence)>,
    /// A `(` that is not followed by a form's keyword, as in `(call ($f)`.
    pub stray_opener: Option<Span>,
    /// A form and a `)` that seems to close it too early: the first `)` in `(call) $f)`.
    pub closed_early: Option<(OpenForm<'a>, Span)>,
    /// A keyword that seems to lack its `(`: `param` in `(func param i32))`.
    pub never_opened: Option<Span>,
    /// A `;)` outside any comment.
    pub comment_end: Option<Span>,
    pub has_folded_code: bool,
    /// The number of flat instructions. `last_flat` is the last one's keyword.
    pub flat_count: usize,
    pub last_flat: Span,
}

impl Clues<'_> {
    /// Drops the clues after `start`, once they have turned out to be only unusual indentation.
    pub fn forget_after(&mut self, start: Offset) {
        self.left_open.take_if(|(_, end, _)| *end > start);
        self.closed_early.take_if(|(_, paren)| paren.start > start);
        self.never_opened.take_if(|keyword| keyword.start > start);
    }
}

pub(super) fn error(span: Span, error: ParenError) -> SyntaxError {
    SyntaxError::new(span, SyntaxErrorKind::Paren(error))
}

/// The error for a stretch that lacks a `)`. `innermost` is the form still open at `end`.
pub(super) fn too_few_closers(clues: &Clues, innermost: OpenForm, end: Offset) -> SyntaxError {
    let (form, end, evidence) = clues.left_open.unwrap_or((innermost, end, Evidence::Indentation));
    match clues.stray_opener.filter(|opener| opener.start <= end) {
        Some(opener) => error(opener, ParenError::ExtraOpener),
        None => error(form.opener.token.span, ParenError::Unclosed { end, evidence }),
    }
}

/// The error for a stretch with an extra `)`. `surplus` is the first `)` that closes nothing.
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

/// The keyword of the only flat instruction in otherwise folded code, which probably lacks its `(`:
/// `i32.const` in `(func (nop) i32.const 1) (drop))`. It must open a block, or be on the same line
/// as the extra `paren`.
fn lone_flat_instruction(text: &str, clues: &Clues, paren: Span) -> Option<Span> {
    let keyword =
        Some(clues.last_flat).filter(|_| clues.flat_count == 1 && clues.has_folded_code)?;
    let gap = text.get(keyword.end as usize..paren.start as usize)?;
    let is_block = instruction(&text[keyword.range()]).is_some_and(Op::opens_block);
    (is_block || !gap.contains(['\n', '\r'])).then_some(keyword)
}
