//! The output text: indentation, line ends, the column, and the stretches that are only copied.

use super::Indent;
use super::align::{Column, Comment};
use super::item::{Item, NEVER_FITS};
use super::lines::{self, Breaks, Formatting};
use super::page::{MAX_LEVEL, Page};
use crate::language::lex::BYTE_ORDER_MARK;

/// The white space before a token. A new line has a level of indentation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    None,
    Space,
    Line(u32),
    BlankLine(u32),
    /// A new line without the margin of a part.
    Unindented,
}

pub(super) struct Writer<'a> {
    text: &'a str,
    out: String,
    pub page: Page,
    line_end: &'static str,
    /// The indentation of [`MAX_LEVEL`]; that of any other level is a prefix.
    indentation: String,
    level_len: usize,
    margin_len: usize,
    column: usize,
    /// How many lines have been started.
    line: usize,
    /// Where the last token ends in `text`; `None` before the first.
    previous_end: Option<usize>,
    comments: Column,
}

impl<'a> Writer<'a> {
    pub fn new(text: &'a str, page: Page, margin: &str, indent: Indent) -> Writer<'a> {
        let level = indent.text();
        let mut out = String::with_capacity(text.len() + text.len() / 8 + 2);
        if text.starts_with(BYTE_ORDER_MARK) {
            out.push_str(BYTE_ORDER_MARK);
        }
        out.push_str(margin);
        Writer {
            text,
            out,
            page,
            line_end: lines::commonest_line_end(text),
            indentation: margin.to_owned() + &level.repeat(MAX_LEVEL as usize),
            level_len: level.len(),
            margin_len: margin.len(),
            column: page.column_of(0),
            line: 0,
            previous_end: None,
            comments: Column::default(),
        }
    }

    pub fn finish(mut self) -> String {
        self.comments.align(&mut self.out);
        if self.previous_end.is_some() {
            self.out.push_str(self.line_end);
        }
        self.out
    }

    /// Whether this many more columns fit on the current line.
    #[inline]
    pub fn has_room(&self, width: u32) -> bool {
        self.page.has_room_after(self.column, width)
    }

    /// Writes `gap` before `next`, or the author's gap while formatting is off.
    #[inline]
    pub fn gap(&mut self, gap: Gap, next: &Item) {
        let Some(previous_end) = self.previous_end else { return };
        match gap {
            _ if next.formatting == Formatting::Off => {
                self.out.push_str(&self.text[previous_end..next.span.start as usize]);
            }
            Gap::None => {}
            Gap::Space => {
                self.out.push(' ');
                self.column += 1;
            }
            Gap::Line(level) => self.new_line(level),
            Gap::BlankLine(level) => {
                self.out.push_str(self.line_end);
                self.new_line(level);
            }
            Gap::Unindented => {
                self.out.push_str(self.line_end);
                (self.line, self.column) = (self.line + 1, 0);
            }
        }
    }

    #[inline]
    fn new_line(&mut self, level: u32) {
        self.out.push_str(self.line_end);
        self.line += 1;
        self.indent(level);
    }

    #[inline]
    fn indent(&mut self, level: u32) {
        let len = self.margin_len + level.min(MAX_LEVEL) as usize * self.level_len;
        self.out.push_str(&self.indentation[..len]);
        self.column = self.page.column_of(level);
    }

    #[inline]
    pub fn token(&mut self, item: &Item) {
        let range = item.span.range();
        let spelling = &self.text[range.clone()];
        self.previous_end = Some(range.end);
        if let &[byte] = spelling.as_bytes() {
            self.out.push(char::from(byte));
            self.column += 1;
            return;
        }
        self.out.push_str(spelling);
        if item.kind.opens() {
            self.column += lines::width(spelling);
        } else if item.width == NEVER_FITS {
            self.column = lines::column_after(spelling);
        } else {
            self.column += item.width as usize;
        }
    }

    /// Writes a line comment with its gap.
    pub fn line_comment(&mut self, gap: Gap, item: &Item) {
        let marker = Formatting::of(&self.text[item.span.range()]);
        self.gap(gap, item);
        // The `on` marker is outside the copied text, so it is indented.
        if (item.formatting, marker) == (Formatting::Off, Some(Formatting::On))
            && let Gap::Line(level) | Gap::BlankLine(level) = gap
        {
            self.out.truncate(lines::last_line_start(&self.out));
            self.indent(level);
        }
        if item.formatting == Formatting::On && marker.is_none() {
            self.note_comment(item);
        }
        self.token(item);
    }

    fn note_comment(&mut self, item: &Item) {
        let is_trailing = item.breaks == Breaks::None;
        let may_continue = item.breaks == Breaks::Line
            && self.comments.last_line().is_some_and(|last| last + 1 == self.line)
            && !self.text[item.span.range()].starts_with(";;@");
        if is_trailing || may_continue {
            let comment = Comment {
                offset: self.out.len(),
                line: self.line,
                column: lines::column_after(&self.out),
                source_column: lines::column_after(&self.text[..item.span.start as usize]),
            };
            if is_trailing {
                self.comments.add_trailing(comment, &mut self.out);
            } else {
                self.comments.add_continuation(comment);
            }
        }
    }
}
