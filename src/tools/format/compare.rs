//! Compares the formatted text with the original: the safety check, and the edits between them.

use std::ops::Range;

use wide::u8x16;

use crate::base::{MAX_TEXT_LEN, Offset, Span, Threads};
use crate::diagnostics::{Code, Diagnostic, Edit, Error};
use crate::language::lex::{Lexer, TokenKind};

/// About how many bytes of the original one thread compares at a time.
const PIECE_SIZE: usize = 256 * 1024;

/// A place in the original, and its place in the formatted text.
type Cut = (usize, usize);

/// Checks that both texts have the same tokens and comments.
///
/// A large text is compared in pieces, on several threads. The cuts between the pieces are
/// guessed, and comparing a piece confirms the cut at its end. If any piece fails, the texts are compared whole.
pub(super) fn check(text: &str, formatted: &str) -> Result<(), Error> {
    let threads = Threads::for_text(text);
    if threads == Threads::Many && formatted.len() <= MAX_TEXT_LEN {
        let cuts = guess_cuts(text, formatted, threads);
        let is_same = |(position, &start): (usize, &Cut)| {
            is_same_piece(text, formatted, start, cuts.get(position + 1).copied())
        };
        if !threads.map(cuts.iter().enumerate(), is_same).contains(&false) {
            return Ok(());
        }
    }
    gaps(text, formatted, |_, _| {})
}

/// The start of both texts, and then the ends of some lines' last tokens. A place in `formatted`
/// corresponds to the one in `text` that has as many visible bytes before it.
fn guess_cuts(text: &str, formatted: &str, threads: Threads) -> Vec<Cut> {
    let (text, formatted) = (text.as_bytes(), formatted.as_bytes());
    let ends = text.chunks(PIECE_SIZE).enumerate().skip(1).filter_map(|(number, piece)| {
        // An empty line has no last token.
        let start = piece.len() - piece.trim_ascii_start().len();
        let line_end = start + memchr::memchr(b'\n', &piece[start..])?;
        Some(number * PIECE_SIZE + piece[..line_end].trim_ascii_end().len())
    });
    let ends = Vec::from_iter([0].into_iter().chain(ends));
    let counts =
        threads.map(ends.array_windows(), |&[start, end]| visible_count(&text[start..end]));
    let mut at = 0;
    let places = counts.into_iter().map(|mut left| {
        // No more than `left` visible bytes fit in `left` bytes, so this stops right after the last.
        while left > 0 && at < formatted.len() {
            let end = formatted.len().min(at + left);
            (left, at) = (left - visible_count(&formatted[at..end]), end);
        }
        at
    });
    ends.iter().copied().zip([0].into_iter().chain(places)).collect()
}

/// How many bytes are above the space. Not every build vectorises a plain loop for this.
fn visible_count(bytes: &[u8]) -> usize {
    let (blocks, rest) = bytes.as_chunks();
    // Each lane counts in one byte, by subtracting the -1 of a comparison that holds.
    let count_lanes = |blocks: &[[u8; 16]]| {
        let is_visible = |block| u8x16::from_array(block).simd_ge(u8x16::splat(b'!'));
        blocks.iter().fold(u8x16::splat(0), |counts, &block| counts - is_visible(block)).to_array()
    };
    let counts = blocks.chunks(u8::MAX.into()).flat_map(count_lanes).map(usize::from);
    counts.sum::<usize>() + rest.iter().filter(|&&byte| byte >= b'!').count()
}

/// Whether the texts have the same tokens from `start` on, of which one ends exactly at `end`.
/// Without an `end`, they must agree to the last token.
fn is_same_piece(text: &str, formatted: &str, start: Cut, end: Option<Cut>) -> bool {
    /// More bytes than the lexer looks at after a token.
    const LOOKAHEAD: usize = 8;
    // After a wrong guess, a `(;` could otherwise make every piece read to the end of the text.
    let [text, formatted] =
        [(text, end.map(|it| it.0)), (formatted, end.map(|it| it.1))].map(|(text, end)| {
            end.map_or(text, |end| &text[..text.ceil_char_boundary(end + LOOKAHEAD)])
        });
    let mut old_tokens = Lexer::starting_at(text, start.0 as Offset);
    let mut new_tokens = Lexer::starting_at(formatted, start.1 as Offset);
    loop {
        let (token, copy) = (old_tokens.next_token(), new_tokens.next_token());
        let (old, new) = (token.span.range(), copy.span.range());
        if text.as_bytes()[old.clone()] != formatted.as_bytes()[new.clone()] {
            return false;
        }
        if token.kind == TokenKind::End || end.is_some_and(|end| old.end >= end.0) {
            return end.is_none_or(|end| (old.end, new.end) == end);
        }
    }
}

/// Checks that both texts have the same tokens and comments, and shows `visit` the white space
/// before each and after the last: its place in `text`, then in `formatted`.
pub(super) fn gaps(
    text: &str,
    formatted: &str,
    mut visit: impl FnMut(Range<usize>, Range<usize>),
) -> Result<(), Error> {
    if formatted.len() > MAX_TEXT_LEN {
        return Err(Error::too_large());
    }
    let (mut old_tokens, mut new_tokens) = (Lexer::new(text), Lexer::new(formatted));
    let (mut old_end, mut new_end) = (0, 0);
    loop {
        let (token, copy) = (old_tokens.next_token(), new_tokens.next_token());
        let (old, new) = (token.span.range(), copy.span.range());
        if text.as_bytes()[old.clone()] != formatted.as_bytes()[new.clone()] {
            return Err(Error::new(text, vec![mismatch(token.span)]));
        }
        visit(old_end..old.start, new_end..new.start);
        if token.kind == TokenKind::End {
            return Ok(());
        }
        (old_end, new_end) = (old.end, new.end);
    }
}

#[cold]
fn mismatch(span: Span) -> Diagnostic {
    Diagnostic::new(Code::Internal, span, "formatting would change more than white space")
        .here("the result first differs here")
        .note(
            "this is a bug in wgc, and the text is left as it is; please report it with this input",
        )
}

/// The smallest edit that turns the gap at `old` into `new`, as far as it lies in `range`.
pub(super) fn gap_edit(
    text: &str,
    old: Range<usize>,
    new: &str,
    range: &Range<usize>,
) -> Option<Edit> {
    if old.end < range.start || range.end < old.start || range.start > range.end {
        return None;
    }
    let (old, new) = lines_within(text, old, new, range);
    let old_text = &text[old.clone()];
    if old_text == new {
        return None;
    }
    let prefix = shared_len(characters(old_text), characters(new));
    let suffix =
        shared_len(characters(&old_text[prefix..]).rev(), characters(&new[prefix..]).rev());
    let changed = old.start + prefix..old.end - suffix;
    (range.start <= changed.start && changed.end <= range.end)
        .then(|| Edit::replace(Span::of(changed), &new[prefix..new.len() - suffix]))
}

/// A selection of whole lines cuts the gaps at its two ends. This keeps the indentation of its
/// first line and the end of its last.
fn lines_within<'a>(
    text: &str,
    old: Range<usize>,
    new: &'a str,
    range: &Range<usize>,
) -> (Range<usize>, &'a str) {
    let line_start = |gap: &str| gap.rfind(['\n', '\r']).map(|at| at + 1);
    match (line_start(&text[old.clone()]), line_start(new)) {
        (Some(old_line), Some(new_line)) if old.start < range.start => {
            (old.start + old_line..old.end, &new[new_line..])
        }
        (Some(old_line), Some(new_line))
            if range.end < old.end || range.end == old.start + old_line =>
        {
            (old.start..old.start + old_line, &new[..new_line])
        }
        _ => (old, new),
    }
}

/// The characters of a gap, with CRLF as one: editors have no position between those two.
fn characters(gap: &str) -> impl DoubleEndedIterator<Item = &str> {
    let is_start = |&(at, char): &(usize, char)| char != '\n' || !gap[..at].ends_with('\r');
    gap.char_indices().filter(is_start).map(|(at, char)| {
        if gap[at..].starts_with("\r\n") { "\r\n" } else { &gap[at..at + char.len_utf8()] }
    })
}

fn shared_len<'a>(old: impl Iterator<Item = &'a str>, new: impl Iterator<Item = &'a str>) -> usize {
    old.zip(new).take_while(|(old, new)| old == new).map(|(old, _)| old.len()).sum()
}

#[cfg(test)]
mod tests {
    use super::{Threads, check, gaps, guess_cuts, is_same_piece};
    use crate::diagnostics::Code;

    const TEXT: &str = "(i32.load offset=8 ;; why\n(local.get 0))";

    #[test]
    fn other_white_space_passes() {
        assert!(gaps(TEXT, "( i32.load\toffset=8;; why\r\n  (local.get 0) )\n", |_, _| {}).is_ok());
    }

    #[test]
    fn a_large_text_is_compared_in_pieces_that_leave_nothing_out() {
        let text = format!("{TEXT}\n\n").repeat(30_000);
        let formatted = text.replace("\n(local", "\n  (local");
        let cuts = guess_cuts(&text, &formatted, Threads::One);
        assert!(cuts.len() > 3);
        assert!(cuts.array_windows().all(|&[a, b]| is_same_piece(&text, &formatted, a, Some(b))));
        assert!(check(&text, &formatted).is_ok());
        // A space is put into the tokens on both sides of each cut, and into the last one.
        for cut in cuts.iter().map(|cut| cut.1).chain([formatted.len()]) {
            let places = [
                formatted[..cut].rfind("local"),
                formatted[cut..].find("local").map(|at| cut + at),
            ];
            for at in places.into_iter().flatten() {
                let damaged = format!("{} {}", &formatted[..at + 1], &formatted[at + 1..]);
                assert!(check(&text, &damaged).is_err());
            }
        }
        // In one long comment, every cut is a wrong guess.
        let [text, formatted] = [text, formatted].map(|it| format!("(;{it};)"));
        assert!(check(&text, &format!(" {text}")).is_ok() && check(&text, &formatted).is_err());
    }

    #[test]
    fn any_other_change_is_an_internal_error_at_its_place() {
        for (damaged, place) in [
            ("(i32.load ;; why\n(local.get 0))", "offset=8"),
            ("(i32.loadoffset=8 ;; why\n(local.get 0))", "i32.load"),
            ("(i32.load offset=8\n(local.get 0))", ";; why"),
            ("(i32.load offset=8 ;; why (local.get 0))", ";; why"),
            ("(i32.load offset=8 ;; why\n(local.get 0)", ")"),
            ("(i32.load offset=8 ;; why\n(local.get 0)) nop", ""),
        ] {
            let error = gaps(TEXT, damaged, |_, _| {}).unwrap_err();
            let diagnostic = &error.diagnostics()[0];
            assert_eq!(
                (diagnostic.code, &TEXT[diagnostic.span().range()]),
                (Code::Internal, place)
            );
        }
    }
}
