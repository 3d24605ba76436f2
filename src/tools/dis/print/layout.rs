//! Lays out the disassembler's text as the formatter would.
//!
//! Running the formatter on the whole output would take longer than printing it. So the printer
//! writes the line breaks that are always there, and [`Layout::wrap`] breaks the few lines that are
//! too long. Only fields that need other rules go through the formatter. Tests check that the
//! result equals the formatter's.
//!
//! Handing the formatter ready-made items, with no text to read, would be slower too: the book's
//! page on performance has the figures.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;
use wide::u8x16;

use super::{MAX_LEVEL, Mark};
use crate::diagnostics::Result;
use crate::language::lex::string;
use crate::tools::format::{FormatOptions, Indent, format};

/// The longest comment that must fit on the line with the word before it. A longer one may exceed
/// the width.
const MAX_INDEX_COMMENT: usize = "(;@999999;)".len();

pub(crate) struct Layout<'a> {
    options: &'a FormatOptions,
    /// A line feed and the deepest indentation. The line break for any other level is a prefix of
    /// this.
    line_break: String,
    level_len: usize,
    level_width: usize,
}

/// The kind of a token or form, which decides whether it may stay on the line of the one before it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// The keyword of a form, or the name of a flat instruction.
    Head,
    Word,
    /// A form that is placed like a word, such as `(ref $t)`.
    Phrase,
    Signature,
    Local,
    Child,
    Comment,
}

impl<'a> Layout<'a> {
    pub fn new(options: &'a FormatOptions) -> Layout<'a> {
        let (level, level_width) = match options.indent {
            Indent::Spaces(count) => (" ".repeat(count.min(16)), count.min(16)),
            Indent::Tabs => ("\t".to_owned(), 4),
        };
        Layout {
            options,
            line_break: format!("\n{}", level.repeat(MAX_LEVEL)),
            level_len: level.len(),
            level_width,
        }
    }

    #[inline]
    pub fn line_break(&self, level: usize) -> &str {
        &self.line_break[..1 + level.min(MAX_LEVEL) * self.level_len]
    }

    #[inline]
    fn column(&self, level: usize) -> usize {
        level.min(MAX_LEVEL) * self.level_width
    }

    /// Whether `width` columns fit on a line that is indented to `level`.
    #[inline]
    pub fn fits(&self, level: usize, width: usize) -> bool {
        self.column(level) + width <= self.options.width
    }

    /// Appends `line` to `out`, which already ends with its indentation, and breaks it where it is
    /// too long. `line` holds a flat instruction, locals, or one form, which need not be closed. It
    /// must not hold a segment or folded code.
    pub fn wrap(&self, line: &str, level: usize, out: &mut String) {
        let mut wrapper =
            Wrapper { layout: self, out, column: self.column(level), is_ascii: line.is_ascii() };
        wrapper.siblings(line, level + usize::from(!line.starts_with('(')));
    }

    /// Lays out the data segment in `out[start..]`, if everything before its string fits on one
    /// line. Returns whether it did.
    pub fn wrap_data(&self, out: &mut String, start: usize) -> bool {
        let field = &out[start..];
        let Some(content) = field.starts_with("(data ").then(|| last_string(field)).flatten()
        else {
            return false;
        };
        let space = content.start - " \"".len();
        if !field[..space].is_ascii() || !self.fits(1, space) {
            return false;
        }
        // A string that is too long even for a line of its own stays where it is.
        if self.fits(2, field.len() - space - 1) {
            out.replace_range(start + space..=start + space, self.line_break(2));
        }
        true
    }

    /// Runs the formatter on a module field that is written on one line, and returns the field
    /// without its first indentation. If `is_last`, the field ends with the module's `)`. `marks`
    /// move with their tokens.
    pub fn format_field(&self, field: &str, is_last: bool, marks: &mut [Mark]) -> Result<String> {
        // Format a shorter placeholder for a long string: all strings wider than a line get the
        // same layout.
        let is_overlong = |content: &Range<usize>| content.len() > self.options.width;
        let Some(content) = last_string(field).filter(is_overlong) else {
            return self.format_whole_field(field, is_last, marks);
        };
        let stand_in = "x".repeat(self.options.width);
        let shortened = [&field[..content.start], &stand_in, &field[content.end..]].concat();
        let mut formatted = self.format_whole_field(&shortened, is_last, marks)?;
        let end = formatted.rfind('"').unwrap_or_default();
        formatted.replace_range(end - stand_in.len()..end, &field[content]);
        Ok(formatted)
    }

    fn format_whole_field(&self, field: &str, is_last: bool, marks: &mut [Mark]) -> Result<String> {
        // Add dummy `(start)` fields, so that the field gets its own line and, unless it is the
        // last, the module's `)` does not count towards its width.
        let text = format!("(module\n(start)\n{field}{}", if is_last { "" } else { "\n(start))" });
        let mut formatted = format(&text, self.options)?;
        formatted.pop();
        if !is_last {
            formatted.truncate(formatted.rfind('\n').unwrap_or(0));
        }
        let start = formatted.find(')').map_or(0, |neighbour| neighbour + 1);
        formatted.drain(..formatted.len() - formatted[start..].trim_ascii_start().len());
        move_marks(marks, field, &formatted);
        Ok(formatted)
    }

    /// `(module` and its name, with the `)` only if it has no fields.
    pub fn format_header(&self, header: &str, is_closed: bool) -> String {
        let mut out = String::new();
        self.wrap(&format!("{header}{}", if is_closed { ")" } else { "" }), 0, &mut out);
        out
    }
}

/// Where the bytes of a data segment or custom section are, without their quotes.
fn last_string(field: &str) -> Option<Range<usize>> {
    if !field.starts_with("(data ") && !field.starts_with("(@custom ") {
        return None;
    }
    let before_end = field.trim_end_matches(')').strip_suffix('"')?;
    // A quote inside a string comes after a backslash.
    let start = memchr::memmem::rfind(before_end.as_bytes(), b" \"")? + 2;
    before_end[start..].is_ascii().then_some(start..before_end.len())
}

/// Moves each mark from `old` to the same token in `new`. The two texts differ only in white space.
fn move_marks(marks: &mut [Mark], old: &str, new: &str) {
    let is_visible = |byte: &u8| !byte.is_ascii_whitespace();
    let mut visible = new.bytes().enumerate().filter(|(_, byte)| is_visible(byte)).peekable();
    let mut passed = 0;
    for mark in marks {
        let count =
            old.as_bytes()[passed..mark.position].iter().filter(|byte| is_visible(byte)).count();
        visible.by_ref().take(count).for_each(drop);
        passed = mark.position;
        mark.position = visible.peek().map_or(new.len(), |&(position, _)| position);
    }
}

struct Wrapper<'a> {
    layout: &'a Layout<'a>,
    out: &'a mut String,
    column: usize,
    is_ascii: bool,
}

/// A token or form, with the `)` that directly follow it.
#[derive(Clone, Copy)]
struct Sibling<'a> {
    text: &'a str,
    role: Role,
    is_closed: bool,
    /// The siblings after it.
    rest: &'a str,
}

impl Wrapper<'_> {
    /// Writes the siblings in `text`: the first on the current line, and each other one after a
    /// space or on a new line at `level`. This recurses as deep as a type nests, which is a few
    /// levels.
    fn siblings(&mut self, text: &str, level: usize) {
        let (mut last, mut is_line_full) = (None, false);
        let mut upcoming = Sibling::first(text);
        while let Some(sibling) = upcoming {
            upcoming = Sibling::first(sibling.rest);
            match last {
                None => {}
                Some(_) if sibling.role == Role::Comment => self.write(" "),
                Some(last) if !is_line_full && self.stays(sibling, upcoming, last, level) => {
                    self.write(" ")
                }
                Some(_) => {
                    self.out.push_str(self.layout.line_break(level));
                    self.column = self.layout.column(level);
                }
            }
            if sibling.role == Role::Comment {
                self.write(sibling.text);
                continue;
            }
            last = Some(if last.is_none() && sibling.role == Role::Word {
                Role::Head
            } else {
                sibling.role
            });
            is_line_full = sibling.role != Role::Word
                && !(sibling.is_closed && self.has_room(self.width(sibling.text)));
            if is_line_full {
                self.write("(");
                self.siblings(&sibling.text[1..], level + 1);
            } else {
                self.write(sibling.text);
            }
        }
    }

    /// Whether `sibling` stays on the current line, after a sibling with the role `last`.
    fn stays(&self, sibling: Sibling, next: Option<Sibling>, last: Role, level: usize) -> bool {
        let comment = next.filter(|next| next.role == Role::Comment && sibling.role == Role::Word);
        let comment_len = comment.map(|comment| comment.text.trim_end_matches(')').len() + 1);
        let attached = comment_len.filter(|&len| len <= MAX_INDEX_COMMENT).map_or(0, |len| 1 + len);
        let fits = self.has_room(1 + self.width(sibling.text) + attached);
        match (sibling.role, last) {
            (Role::Local, _) => fits && last == Role::Local,
            (Role::Child, _) | (_, Role::Child | Role::Local) => false,
            (Role::Word, Role::Head) => true,
            // Move a signature to a new line if it fits there whole, and would be split here.
            (Role::Signature, _) if fits && last != Role::Signature => {
                let parts = std::iter::successors(Some(sibling), |part| Sibling::first(part.rest));
                let parts = parts.take_while(|part| part.role == Role::Signature);
                let width = parts.map(|part| 1 + self.width(part.text)).sum();
                self.has_room(width) || !self.layout.fits(level, width - 1)
            }
            _ => fits,
        }
    }

    fn width(&self, text: &str) -> usize {
        if self.is_ascii { text.len() } else { text.width() }
    }

    fn has_room(&self, width: usize) -> bool {
        self.layout.fits(0, self.column + width)
    }

    fn write(&mut self, text: &str) {
        self.out.push_str(text);
        self.column += self.width(text);
    }
}

impl<'a> Sibling<'a> {
    /// Splits off the first sibling of `text`, whose siblings are separated by single spaces.
    fn first(text: &'a str) -> Option<Sibling<'a>> {
        let bytes = text.as_bytes();
        let (mut end, mut depth) = (0, 0_isize);
        while let Some(&byte) = bytes.get(end) {
            (end, depth) = match byte {
                b'*'.. => (end + 1, depth),
                b' ' if depth <= 0 => break,
                b'(' => skip_inside(bytes, end + 1, depth + 1),
                b')' => (end + 1, depth - 1),
                b'"' => (string::scan(bytes, end + 1).0, depth),
                _ => (end + 1, depth),
            };
        }
        let (text, rest) =
            (text.get(..end).filter(|text| !text.is_empty())?, text.get(end + 1..).unwrap_or(""));
        Some(Sibling { text, role: Role::of(text), is_closed: depth <= 0, rest })
    }
}

/// Skips 16-byte blocks that have no `"` and too few `)` to close all `depth` open forms. Returns
/// the position and the depth after them.
fn skip_inside(bytes: &[u8], mut at: usize, mut depth: isize) -> (usize, isize) {
    while let Some(&block) = bytes[at..].first_chunk() {
        let places = |byte| u8x16::from_array(block).simd_eq(u8x16::splat(byte)).to_bitmask();
        let closing = places(b')').count_ones() as isize;
        if closing >= depth || places(b'"') != 0 {
            break;
        }
        depth += places(b'(').count_ones() as isize - closing;
        at += block.len();
    }
    (at, depth)
}

impl Role {
    fn of(text: &str) -> Role {
        let Some(inside) = text.strip_prefix('(') else { return Role::Word };
        let keyword_len = inside.bytes().take_while(|byte| !matches!(byte, b' ' | b')')).count();
        match &inside[..keyword_len] {
            "param" | "result" => Role::Signature,
            "local" => Role::Local,
            "ref" | "mut" | "type" | "exact" | "pagesize" | "describes" | "descriptor" | "on"
            | "@name" => Role::Phrase,
            "catch" | "catch_ref" | "catch_all" | "catch_all_ref" => Role::Phrase,
            _ if inside.starts_with(';') => Role::Comment,
            _ => Role::Child,
        }
    }
}
