//! Compares the formatted text with the original: the safety check, and the edits between them.

use std::ops::Range;

use crate::base::{MAX_TEXT_LEN, Span};
use crate::diagnostics::{Code, Diagnostic, Edit, Error};
use crate::language::lex::{Lexer, TokenKind};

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
    use super::gaps;
    use crate::diagnostics::Code;

    const TEXT: &str = "(i32.load offset=8 ;; why\n(local.get 0))";

    #[test]
    fn other_white_space_passes() {
        assert!(gaps(TEXT, "( i32.load\toffset=8;; why\r\n  (local.get 0) )\n", |_, _| {}).is_ok());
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
