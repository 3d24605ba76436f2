//! A token or comment, with all that the layout asks about it.

use super::lines::{Breaks, Formatting};
use super::shape::{ItemRole, Shape};
use crate::base::Span;
use crate::language::Op;
use crate::language::lex::TokenKind;

/// The width of what cannot stand on one line. Sums saturate, so it spreads to the forms around.
pub(super) const NEVER_FITS: u32 = u32::MAX;

/// An opening parenthesis stands for its whole form.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    /// Of the token alone.
    pub span: Span,
    /// The columns that it takes on one line. For `)`, with the `)` that directly follow.
    pub width: u32,
    /// For a form, the distance in items to its `)`. Otherwise 0.
    pub extent: u32,
    pub kind: TokenKind,
    pub role: ItemRole,
    pub shape: Shape,
    /// What the author put before it.
    pub breaks: Breaks,
    /// Whether formatting is on for the gap before it.
    pub formatting: Formatting,
    /// A line comment stands before the form's last parentheses. `width` leaves it out.
    pub ends_in_comment: bool,
    pub placement: Placement,
}

/// What decides the line that an item goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Placement {
    /// Its role and the width.
    Computed,
    /// It starts a line if the author had it start one, and only then.
    AsWritten,
    /// An inner block of a folded switch, which goes in the column of the block around it.
    Stacked,
}

impl Item {
    /// Whether it is the name of `op`.
    #[inline]
    pub fn is(&self, text: &str, op: Op) -> bool {
        text.as_bytes()[self.span.range()] == *op.name().as_bytes()
    }
}

/// The columns that the item at `index` takes up to the next place where a line can break.
#[inline]
pub(super) fn unbroken_width(items: &[Item], index: usize) -> u32 {
    /// An index comment counts toward the width. Longer comments must not make code break.
    const INDEX_COMMENT_WIDTH: u32 = "(;@999999;)".len() as u32;

    let item = &items[index];
    let attached = match items.get(index + item.extent as usize + 1) {
        Some(next) if item.ends_in_comment || next.role != ItemRole::Close => {
            let is_index = item.role == ItemRole::Word
                && (next.kind, next.role) == (TokenKind::BlockComment, ItemRole::Trailing)
                && next.width <= INDEX_COMMENT_WIDTH;
            if is_index { 1 + next.width } else { 0 }
        }
        Some(closers) if closers.placement == Placement::Computed => closers.width,
        _ => 0,
    };
    item.width.saturating_add(attached)
}

/// The indices of the item at `index` and of the later ones in its form.
pub(super) fn siblings_from(items: &[Item], index: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(index), |&at| Some(at + items.get(at)?.extent as usize + 1))
        .take_while(|&at| items.get(at).is_some_and(|item| item.role != ItemRole::Close))
}

/// Whether a comment stands directly before the item at `index`, on the same line.
pub(super) fn follows_comment(items: &[Item], index: usize) -> bool {
    items[index].breaks == Breaks::None
        && items[..index].last().is_some_and(|item| item.kind.is_comment())
}

/// Whether a space goes between two neighbours on one line.
#[inline]
pub(super) fn is_spaced(previous: TokenKind, next: TokenKind, next_text: &str) -> bool {
    match (previous, next) {
        (_, TokenKind::RParen) => false,
        // Joined to the parenthesis, these would open a comment or an annotation.
        (TokenKind::LParen, TokenKind::Reserved) => next_text.starts_with([';', '@']),
        (TokenKind::LParen, _) => next.is_comment(),
        _ => true,
    }
}
