//! Line ends, columns, and the comments that turn formatting off and on.

use std::iter;

use unicode_width::UnicodeWidthStr;

use crate::language::lex::{Lexer, Token, TokenKind};

pub(super) const TAB_WIDTH: usize = 4;

/// The line ends in a gap: none, one, or enough to make a blank line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Breaks {
    None,
    Line,
    Blank,
}

impl Breaks {
    #[inline]
    pub fn of(gap: &[u8]) -> Breaks {
        match gap {
            [] | [b' '] => Breaks::None,
            [b'\n', indentation @ ..] if is_spaces(indentation) => Breaks::Line,
            _ => match line_ends(gap).take(2).count() {
                0 => Breaks::None,
                1 => Breaks::Line,
                _ => Breaks::Blank,
            },
        }
    }
}

/// Without an early exit, so that it runs on many bytes at a time.
#[inline]
fn is_spaces(bytes: &[u8]) -> bool {
    bytes.iter().fold(true, |all, &byte| all & (byte == b' '))
}

/// The kinds of line end. Of equally common ones, the later wins.
const LINE_ENDS: [&str; 3] = ["\r", "\r\n", "\n"];

/// The line end that most lines of `text` have. Those that the formatter only copies are not
/// counted, or a second pass could count differently.
pub(super) fn commonest_line_end(text: &str) -> &'static str {
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return "\n";
    }
    let mut counts = [0_usize; LINE_ENDS.len()];
    for (gap, formatting, token) in gaps(text) {
        if formatting == Formatting::On || token.kind == TokenKind::End {
            line_ends(gap.as_bytes()).for_each(|kind| counts[kind] += 1);
        }
    }
    LINE_ENDS.into_iter().zip(counts).max_by_key(|&(_, count)| count).map_or("\n", |(end, _)| end)
}

/// Each token, up to and with the end, after its white space and whether that is formatted.
pub(super) fn gaps(text: &str) -> impl Iterator<Item = (&str, Formatting, Token)> {
    let mut lexer = Lexer::new(text);
    let (mut formatting, mut gap_start) = (Formatting::On, Some(0));
    iter::from_fn(move || {
        let token = lexer.next_token();
        let range = token.span.range();
        let next = (&text[gap_start?..range.start], formatting, token);
        gap_start = (token.kind != TokenKind::End).then_some(range.end);
        if token.kind == TokenKind::LineComment {
            formatting = Formatting::of(&text[range]).unwrap_or(formatting);
        }
        Some(next)
    })
}

/// The position in [`LINE_ENDS`] of each line end of `gap`.
fn line_ends(gap: &[u8]) -> impl Iterator<Item = usize> {
    gap.iter().enumerate().filter_map(|(at, byte)| match byte {
        b'\r' if gap.get(at + 1) != Some(&b'\n') => Some(0),
        b'\n' if gap[..at].ends_with(b"\r") => Some(1),
        b'\n' => Some(2),
        _ => None,
    })
}

/// Where the last line of `text` starts.
pub(super) fn last_line_start(text: &str) -> usize {
    memchr::memrchr2(b'\n', b'\r', text.as_bytes()).map_or(0, |at| at + 1)
}

/// The columns that a token takes in a terminal.
#[inline]
pub(super) fn width(token: &str) -> usize {
    if token.is_ascii() { token.len() } else { token.width() }
}

/// The column, from 0, of what would follow `text`.
pub(super) fn column_after(text: &str) -> usize {
    let mut parts = text[last_line_start(text)..].split('\t');
    let first = parts.next().map_or(0, width);
    parts.fold(first, |column, part| (column + 1).next_multiple_of(TAB_WIDTH) + width(part))
}

/// `;; wgc-fmt: off` or `;; wgc-fmt: on`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Formatting {
    Off,
    On,
}

impl Formatting {
    /// A reason may follow the word.
    pub fn of(line_comment: &str) -> Option<Formatting> {
        let setting = line_comment.trim_start_matches([';', ' ', '\t']).strip_prefix("wgc-fmt:")?;
        match setting.split_ascii_whitespace().next()? {
            "off" => Some(Formatting::Off),
            "on" => Some(Formatting::On),
            _ => None,
        }
    }
}
