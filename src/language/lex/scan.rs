//! Finds where comments, strings and malformed tokens end.

use super::{TokenKind, runs, string};

pub(super) fn line_end(bytes: &[u8], at: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &bytes[at..]).map_or(bytes.len(), |found| at + found)
}

/// `at` is just inside the comment.
pub(super) fn block_comment(bytes: &[u8], mut at: usize) -> (TokenKind, usize) {
    let mut depth = 1_usize;
    loop {
        let found = runs::next_semicolon(bytes, at);
        let opens = found > at && bytes[found - 1] == b'(';
        at = found + 1;
        match bytes.get(found) {
            None => return (TokenKind::Invalid, bytes.len()),
            Some(b';') => {}
            Some(_) => continue,
        }
        if opens {
            depth += 1;
        } else if bytes.get(at) == Some(&b')') {
            at += 1;
            depth -= 1;
            if depth == 0 {
                return (TokenKind::BlockComment, at);
            }
        }
    }
}

/// A token must be followed by white space, a parenthesis or a comment. Anything else joins it.
#[inline(always)]
pub(super) fn atom(bytes: &[u8], kind: TokenKind, end: usize) -> (TokenKind, usize) {
    match bytes.get(end) {
        None | Some(b' ' | b'\n' | b')' | b'(' | b'\t' | b'\r') => (kind, end),
        Some(_) => match joined(bytes, end) {
            (_, joined_end) if joined_end == end => (kind, end),
            longer => longer,
        },
    }
}

/// `at` is just after the opening quote.
pub(super) fn quoted(bytes: &[u8], kind: TokenKind, at: usize) -> (TokenKind, usize) {
    match string::scan(bytes, at) {
        (end, None) => atom(bytes, kind, end),
        (end, Some(_)) => (TokenKind::Invalid, end),
    }
}

pub(super) fn annotation(bytes: &[u8], start: usize, end: usize) -> (TokenKind, usize) {
    let is_bare = end - start == "(@".len();
    if is_bare
        && bytes.get(end) == Some(&b'"')
        && let (end, None) = string::scan(bytes, end + 1)
    {
        return (TokenKind::Annotation, end);
    }
    (TokenKind::Annotation, end)
}

/// A token that starts like no other.
#[cold]
pub(super) fn stray(bytes: &[u8], start: usize) -> (TokenKind, usize) {
    let mut end = start;
    while let Some(blank) = unusual_blank(bytes, end) {
        end += blank.len_utf8();
    }
    if end > start { (TokenKind::Invalid, end) } else { joined(bytes, start) }
}

/// A character that looks like white space and is not. It stays a token of its own, so that the
/// code around it still reads as the author saw it.
pub(crate) fn unusual_blank(bytes: &[u8], at: usize) -> Option<char> {
    let head = &bytes[at..bytes.len().min(at + 4)];
    let first = head.utf8_chunks().next()?.valid().chars().next()?;
    let invisible = matches!(first, '\u{200b}' | '\u{2060}' | '\u{feff}');
    (invisible || first.is_whitespace() && !" \t\n\r".contains(first)).then_some(first)
}

#[cold]
fn joined(bytes: &[u8], mut at: usize) -> (TokenKind, usize) {
    let mut kind = TokenKind::Reserved;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b' ' | b'\n' | b'\t' | b'\r' | b'(' | b')' => break,
            b';' if bytes.get(at + 1) == Some(&b';') => break,
            b'"' => {
                let (end, fault) = string::scan(bytes, at + 1);
                if fault.is_some() {
                    return (TokenKind::Invalid, end);
                }
                at = end;
            }
            b'!'..=b'~' => at += 1,
            _ if unusual_blank(bytes, at).is_some() => break,
            _ => {
                kind = TokenKind::Invalid;
                at += 1;
            }
        }
    }
    (kind, at)
}
