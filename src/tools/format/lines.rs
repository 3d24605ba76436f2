//! Line ends, columns, and the comments that switch formatting off and on.

use unicode_width::UnicodeWidthStr;

use crate::language::lex::{Lexer, TokenKind};

const TAB_WIDTH: usize = 4;

/// The line ends in a gap: none, one, or enough to make a blank line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Breaks {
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LineEnd {
    Cr,
    CrLf,
    Lf,
}

impl LineEnd {
    /// The kind that most lines of `text` end with. Those that the formatter will only copy have
    /// no say, or a second pass could count differently.
    pub fn of(text: &str) -> LineEnd {
        if memchr::memchr(b'\r', text.as_bytes()).is_none() {
            return LineEnd::Lf;
        }
        let mut counts = [0_usize; 3];
        let (mut switch, mut gap_start) = (Switch::On, 0);
        let mut lexer = Lexer::new(text);
        loop {
            let token = lexer.next_token();
            let range = token.span.range();
            if switch == Switch::On || token.kind == TokenKind::End {
                let gap = &text.as_bytes()[gap_start..range.start];
                line_ends(gap).for_each(|kind| counts[kind as usize] += 1);
            }
            gap_start = range.end;
            match token.kind {
                TokenKind::End => break,
                TokenKind::LineComment => switch = Switch::of(&text[range]).unwrap_or(switch),
                _ => {}
            }
        }
        let kinds = [LineEnd::Cr, LineEnd::CrLf, LineEnd::Lf];
        kinds.into_iter().max_by_key(|&kind| counts[kind as usize]).unwrap_or(LineEnd::Lf)
    }

    pub fn as_str(self) -> &'static str {
        match self {
            LineEnd::Cr => "\r",
            LineEnd::CrLf => "\r\n",
            LineEnd::Lf => "\n",
        }
    }
}

fn line_ends(gap: &[u8]) -> impl Iterator<Item = LineEnd> {
    gap.iter().enumerate().filter_map(|(at, byte)| match byte {
        b'\n' if gap[..at].ends_with(b"\r") => Some(LineEnd::CrLf),
        b'\n' => Some(LineEnd::Lf),
        b'\r' if gap.get(at + 1) != Some(&b'\n') => Some(LineEnd::Cr),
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
pub(super) enum Switch {
    Off,
    On,
}

impl Switch {
    /// A reason may follow the word.
    pub fn of(line_comment: &str) -> Option<Switch> {
        let setting = line_comment.trim_start_matches([';', ' ', '\t']).strip_prefix("wgc-fmt:")?;
        match setting.split_ascii_whitespace().next()? {
            "off" => Some(Switch::Off),
            "on" => Some(Switch::On),
            _ => None,
        }
    }
}
