//! Chooses the gap before each item: nothing, a space, or a new line at some level.

use std::mem;

use super::item::{Item, NEVER_FITS, Placement, is_spaced, siblings_from, unbroken_width};
use super::lines::Breaks;
use super::shape::{ItemRole, Nesting, Shape};
use super::writer::{Gap, Writer};
use crate::language::lex::TokenKind;

pub(super) struct Layout<'a> {
    text: &'a str,
    writer: Writer<'a>,
    frame: Frame,
    outer: Vec<Frame>,
    /// The kind of the last item printed.
    previous: TokenKind,
    line: Line,
}

/// What the current line can still take.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Line {
    Open,
    /// It holds only comments, and the next code goes on it.
    AfterLeadingComment,
    /// Only closing parentheses and trailing comments.
    Full,
}

/// A form that is being printed.
#[derive(Clone, Copy)]
struct Frame {
    shape: Shape,
    /// Whether it fits, and so has no line breaks of its own.
    is_joined: bool,
    /// The level of its children, outside flat blocks.
    level: u32,
    open_blocks: u32,
    /// The role of its last child that is not a comment.
    last: ItemRole,
    /// The role of its last child that is not a word, a phrase or a comment.
    run: ItemRole,
}

impl<'a> Layout<'a> {
    pub fn new(text: &'a str, writer: Writer<'a>) -> Layout<'a> {
        let frame = Frame {
            last: ItemRole::Child,
            run: ItemRole::Child,
            ..Frame::new(Shape::Block, false, 0)
        };
        let (previous, line) = (TokenKind::End, Line::Full);
        Layout { text, writer, frame, outer: Vec::new(), previous, line }
    }

    pub fn finish(self) -> String {
        self.writer.finish()
    }

    pub fn print(&mut self, items: &[Item]) {
        for (index, item) in items.iter().enumerate() {
            match item.role {
                ItemRole::Close => self.close(item),
                ItemRole::Trailing | ItemRole::Leading | ItemRole::Alone => {
                    self.comment(items, index)
                }
                _ => self.code(items, index),
            }
            self.previous = item.kind;
        }
    }

    #[inline]
    fn code(&mut self, items: &[Item], index: usize) {
        let item = &items[index];
        let stays = match mem::replace(&mut self.line, Line::Open) {
            _ if self.frame.is_joined => true,
            Line::AfterLeadingComment => true,
            Line::Full => false,
            Line::Open => self.stays_on_line(items, index),
        };
        let level =
            self.frame.level_of(item.role) - u32::from(item.placement == Placement::Stacked);
        self.frame.advance(item.role);
        let gap = if stays { self.gap_on_line(item) } else { new_line(item, level) };
        self.writer.gap(gap, item);
        if item.kind.opens() {
            let fits = self.frame.is_joined || self.writer.has_room(unbroken_width(items, index));
            let frame = Frame::new(item.shape, fits, level + 1);
            self.outer.push(mem::replace(&mut self.frame, frame));
        }
        self.writer.token(item);
    }

    #[inline]
    fn close(&mut self, item: &Item) {
        let Some(parent) = self.outer.pop() else {
            self.writer.gap(Gap::Unindented, item);
            return self.writer.token(item);
        };
        let closed = mem::replace(&mut self.frame, parent);
        let mut level = closed.level - 1;
        let is_after_comment = self.previous == TokenKind::LineComment;
        if is_after_comment && item.width > 1 {
            // The parentheses line up with the outermost form that they close.
            let outermost = self.outer.get(self.outer.len() + 2 - item.width as usize);
            level = outermost.unwrap_or(&self.frame).level - 1;
        }
        let gap = match item.placement {
            Placement::AsWritten => new_line(item, level),
            _ if is_after_comment => Gap::Line(level),
            _ => Gap::None,
        };
        self.writer.gap(gap, item);
        self.writer.token(item);
        if !closed.is_joined {
            self.line = Line::Full;
        }
    }

    fn comment(&mut self, items: &[Item], index: usize) {
        let item = &items[index];
        let gap = match item.role {
            ItemRole::Leading if !self.frame.is_joined => {
                self.line = Line::AfterLeadingComment;
                let code = items[index..].iter().find(|next| !next.kind.is_comment());
                new_line(item, self.frame.level_of(code.map_or(ItemRole::Child, |code| code.role)))
            }
            ItemRole::Alone => {
                self.line = Line::Full;
                new_line(item, self.level_of_comment(items, index))
            }
            _ => Gap::Space,
        };
        if item.width == NEVER_FITS && self.line != Line::AfterLeadingComment {
            self.line = Line::Full;
        }
        if item.kind == TokenKind::LineComment {
            self.writer.line_comment(gap, item);
        } else {
            self.writer.gap(gap, item);
            self.writer.token(item);
        }
    }

    /// A comment directly above a flat instruction's immediate is indented with it.
    fn level_of_comment(&self, items: &[Item], index: usize) -> u32 {
        let is_above_word = items.get(index + 1).is_some_and(|next| next.role == ItemRole::Word);
        self.frame.level_of(if is_above_word { ItemRole::Word } else { ItemRole::Child })
    }

    #[inline]
    fn gap_on_line(&self, item: &Item) -> Gap {
        let spelling = &self.text[item.span.start as usize..];
        if is_spaced(self.previous, item.kind, spelling) { Gap::Space } else { Gap::None }
    }

    /// Whether a child of a broken form goes on the line of what came before.
    fn stays_on_line(&self, items: &[Item], index: usize) -> bool {
        let (item, frame) = (&items[index], &self.frame);
        let fits = || {
            let kept_apart = item.ends_in_comment && item.breaks != Breaks::None;
            !kept_apart && self.writer.has_room(unbroken_width(items, index).saturating_add(1))
        };
        let fills = || fits() && !self.starts_commented_line(items, index);
        match item.role {
            ItemRole::Head => true,
            _ if item.placement == Placement::AsWritten => item.breaks == Breaks::None,
            _ if item.breaks == Breaks::Blank => false,
            ItemRole::Word | ItemRole::Phrase | ItemRole::Signature if !frame.takes_words() => {
                false
            }
            // A name or a first immediate stays, however long it is.
            ItemRole::Word if matches!(frame.last, ItemRole::Head | ItemRole::Flat(_)) => true,
            ItemRole::Signature if frame.last != ItemRole::Signature => {
                fills() && !self.signature_moves_down(items, index)
            }
            ItemRole::Word | ItemRole::Phrase | ItemRole::Signature => fills(),
            ItemRole::Local => frame.last == ItemRole::Local && fills(),
            // Data keeps the author's rows.
            ItemRole::Cell if frame.last == ItemRole::Cell => item.breaks == Breaks::None && fits(),
            ItemRole::Cell => self.is_lone_long_string(items, index),
            ItemRole::Child => frame.shape == Shape::If && frame.run == ItemRole::Head && fits(),
            _ => false,
        }
    }

    /// A signature that would be cut in two, and fits on a line of its own, goes there.
    fn signature_moves_down(&self, items: &[Item], index: usize) -> bool {
        let mut width = 0_u32;
        for at in
            siblings_from(items, index).take_while(|&at| items[at].role == ItemRole::Signature)
        {
            if items[at].ends_in_comment {
                return false;
            }
            width = width.saturating_add(unbroken_width(items, at)).saturating_add(1);
        }
        let level = self.frame.level_of(ItemRole::Signature);
        width != NEVER_FITS
            && !self.writer.has_room(width)
            && self.writer.page.has_room_at(level, width - 1)
    }

    /// Whether it is the only string of its form, and too long even for a line of its own.
    fn is_lone_long_string(&self, items: &[Item], index: usize) -> bool {
        items[index].kind == TokenKind::String
            && self.frame.run == ItemRole::Head
            && siblings_from(items, index).nth(1).is_none()
            && !self.writer.page.has_room_at(self.frame.level, unbroken_width(items, index))
    }

    /// Whether the author started a line of small things here and ended it with a comment. Joined
    /// to the line above, the comment would seem to be about that too.
    fn starts_commented_line(&self, items: &[Item], index: usize) -> bool {
        let first = &items[index];
        if first.breaks == Breaks::None {
            return false;
        }
        let level = self.frame.level_of(first.role);
        let mut width = unbroken_width(items, index);
        for at in siblings_from(items, index).skip(1) {
            let next = &items[at];
            let shares_line = match next.role {
                ItemRole::Trailing => true,
                ItemRole::Word | ItemRole::Phrase | ItemRole::Signature => {
                    first.role != ItemRole::Local
                }
                role => role == ItemRole::Local && first.role == ItemRole::Local,
            };
            let is_broken = next.breaks != Breaks::None || next.ends_in_comment;
            if is_broken || !shares_line || !self.writer.page.has_room_at(level, width) {
                return false;
            }
            if next.kind == TokenKind::LineComment {
                return true;
            }
            width = width.saturating_add(unbroken_width(items, at)).saturating_add(1);
        }
        false
    }
}

#[inline]
fn new_line(item: &Item, level: u32) -> Gap {
    if item.breaks == Breaks::Blank { Gap::BlankLine(level) } else { Gap::Line(level) }
}

impl Frame {
    fn new(shape: Shape, is_joined: bool, level: u32) -> Frame {
        Frame { shape, is_joined, level, open_blocks: 0, last: ItemRole::Head, run: ItemRole::Head }
    }

    /// Whether a word or a phrase may follow the last child on its line.
    fn takes_words(&self) -> bool {
        !matches!(self.last, ItemRole::Child | ItemRole::Arm | ItemRole::Local | ItemRole::Cell)
    }

    /// The level of a line that starts with the next child.
    #[inline]
    fn level_of(&self, role: ItemRole) -> u32 {
        let blocks = match (role, self.run) {
            (ItemRole::Flat(Nesting::StartsArm | Nesting::Closes), _) => {
                self.open_blocks.saturating_sub(1)
            }
            // Immediates hang below their instruction.
            (
                ItemRole::Word | ItemRole::Phrase | ItemRole::Signature,
                ItemRole::Flat(Nesting::Stays | Nesting::Closes),
            ) => self.open_blocks + 1,
            _ => self.open_blocks,
        };
        self.level + blocks
    }

    #[inline]
    fn advance(&mut self, role: ItemRole) {
        self.last = role;
        match role {
            ItemRole::Word | ItemRole::Phrase | ItemRole::Signature => return,
            ItemRole::Flat(Nesting::Opens) => self.open_blocks += 1,
            ItemRole::Flat(Nesting::Closes) => {
                self.open_blocks = self.open_blocks.saturating_sub(1)
            }
            _ => {}
        }
        self.run = role;
    }
}
