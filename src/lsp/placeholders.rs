//! Stand-ins for what an editor's text can hold and a `String` cannot.
//!
//! Each is as many columns wide as what it stands for, so our positions stay the editor's. No edit
//! that we send may hold one.

/// For half of a surrogate pair: one UTF-16 code unit, and three bytes.
pub(super) const HALF_PAIR: char = '\u{ffff}';

/// For a byte that is not part of a UTF-8 character.
pub(super) const BYTE: char = '\u{1a}';

pub(super) fn occur_in(text: &str) -> bool {
    text.contains([HALF_PAIR, BYTE])
}

/// A message's JSON, with placeholders for what a reader of JSON would refuse in its strings.
pub(super) fn put_into(json: &[u8]) -> Vec<u8> {
    const ESCAPE_LEN: usize = 6;
    let escape = |placeholder: char| format!("\\u{:04x}", u32::from(placeholder));
    let mut bytes = Vec::with_capacity(json.len());
    for chunk in json.utf8_chunks() {
        bytes.extend(chunk.valid().bytes());
        bytes.extend(escape(BYTE).repeat(chunk.invalid().len()).bytes());
    }
    let mut at = 0;
    while let Some(distance) = bytes.get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += distance;
        at += match [at, at + ESCAPE_LEN].map(|start| escaped_unit(&bytes, start)) {
            [Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)] => 2 * ESCAPE_LEN,
            [Some(0xd800..=0xdfff), _] => {
                bytes[at..][..ESCAPE_LEN].copy_from_slice(escape(HALF_PAIR).as_bytes());
                ESCAPE_LEN
            }
            // The character after the backslash may be another backslash.
            _ => 2,
        };
    }
    bytes
}

/// The UTF-16 code unit of a `\uXXXX` at `start`.
fn escaped_unit(json: &[u8], start: usize) -> Option<u16> {
    let digits = json.get(start..)?.strip_prefix(b"\\u")?.get(..4)?;
    u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
}
