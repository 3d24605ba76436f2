//! String literals: where they end, and the bytes that they stand for.

use std::borrow::Cow;
use std::ops::Range;

use super::integer;
use super::runs::{plain_end, skip_data};

/// The first thing wrong with a string.
#[derive(Debug)]
pub(crate) enum Fault {
    Unclosed,
    Control(usize),
    Escape(Range<usize>),
}

enum Escape {
    Byte(u8),
    Char(char),
}

/// Finds the end of the string whose content starts at `at`. An unclosed one ends with its line.
pub(crate) fn scan(bytes: &[u8], mut at: usize) -> (usize, Option<Fault>) {
    let mut fault = None;
    loop {
        at = plain_end(bytes, skip_data(bytes, at));
        match bytes.get(at) {
            Some(b'"') => return (at + 1, fault),
            None | Some(b'\n' | b'\r') => return (at, Some(Fault::Unclosed)),
            Some(b'\\') => match escape(&bytes[at..]) {
                Some((_, len)) => at += len,
                None => {
                    let shown = bytes.get(at + 1).is_some_and(u8::is_ascii_graphic);
                    fault.get_or_insert(Fault::Escape(at..at + 1 + usize::from(shown)));
                    at += 1;
                }
            },
            Some(_) => {
                fault.get_or_insert(Fault::Control(at));
                at += 1;
            }
        }
    }
}

/// Reads the escape that `bytes` starts with, and gives its length.
#[inline(always)]
fn escape(bytes: &[u8]) -> Option<(Escape, usize)> {
    match bytes.first_chunk().and_then(|&[_, high, low]| hex_byte(high, low)) {
        Some(byte) => Some((Escape::Byte(byte), 3)),
        None => named_escape(bytes),
    }
}

#[inline(always)]
fn hex_byte(high: u8, low: u8) -> Option<u8> {
    Some(integer::hex_digit(high)? << 4 | integer::hex_digit(low)?)
}

fn named_escape(bytes: &[u8]) -> Option<(Escape, usize)> {
    let byte = match *bytes.get(1)? {
        b't' => b'\t',
        b'n' => b'\n',
        b'r' => b'\r',
        byte @ (b'"' | b'\'' | b'\\') => byte,
        b'u' => {
            let inside = bytes.strip_prefix(b"\\u{")?;
            let len = inside.iter().position(|byte| !byte.is_ascii_hexdigit() && *byte != b'_')?;
            let scalar = u32::try_from(integer::digits(&inside[..len], 16).ok()?).ok()?;
            let escape = Escape::Char(char::from_u32(scalar)?);
            return (inside[len] == b'}').then_some((escape, len + "\\u{}".len()));
        }
        _ => return None,
    };
    Some((Escape::Byte(byte), 2))
}

/// Appends the bytes of a string token, which is given with its quotes.
pub(crate) fn decode_into(token: &str, out: &mut Vec<u8>) {
    let mut rest = content(token).as_bytes();
    loop {
        // Binary data is nearly all escapes of two digits, and single bytes between them.
        while let [first, second, third, ref after @ ..] = *rest {
            if first != b'\\' && (second == b'\\' || third == b'\\') {
                out.push(first);
                rest = &rest[1..];
            } else if let (b'\\', Some(byte)) = (first, hex_byte(second, third)) {
                out.push(byte);
                rest = after;
            } else {
                break;
            }
        }
        let Some(&first) = rest.first() else { return };
        let len = match (first == b'\\').then(|| escape(rest)).flatten() {
            Some((Escape::Byte(byte), len)) => {
                out.push(byte);
                len
            }
            Some((Escape::Char(char), len)) => {
                out.extend_from_slice(char.encode_utf8(&mut [0; 4]).as_bytes());
                len
            }
            None => {
                let len = plain_end(rest, 1);
                out.extend_from_slice(&rest[..len]);
                len
            }
        };
        rest = &rest[len..];
    }
}

/// The text of a string token, or `None` if its escapes do not make UTF-8.
pub(crate) fn decode_text(token: &str) -> Option<Cow<'_, str>> {
    if plain_end(token.as_bytes(), 1) + 1 >= token.len() {
        return Some(content(token).into());
    }
    let mut bytes = Vec::new();
    decode_into(token, &mut bytes);
    String::from_utf8(bytes).ok().map(Cow::Owned)
}

fn content(token: &str) -> &str {
    token.get(1..token.len().saturating_sub(1)).unwrap_or_default()
}
