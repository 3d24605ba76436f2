//! Bytes as people save them become text, and go back the way they came.

use std::borrow::Cow;

use super::{MAX_TEXT_LEN, Span, WASM_MAGIC};

/// How far past a bad byte the text is kept, so that the message can show the rest of the line.
const CONTEXT_BYTES: usize = 256;

/// Decoded text. A byte-order mark stays in it as U+FEFF, which the lexer skips.
pub(crate) struct Source<'a> {
    pub text: Cow<'a, str>,
    pub encoding: Encoding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
}

/// Why bytes are not text, with enough of them decoded to show the place.
pub(crate) struct Undecodable {
    pub text: String,
    pub span: Span,
    pub kind: DecodeError,
}

#[derive(Clone, Copy)]
pub(crate) enum DecodeError {
    TooLarge,
    WasmBinary,
    OtherBinary,
    Utf32,
    UnmarkedUtf16,
    NotUtf8 { byte: u8, is_cut_short: bool },
    Utf16CutShort,
    LoneSurrogate,
}

/// Decodes UTF-8, without copying it, or UTF-16 that starts with a byte-order mark.
pub(crate) fn decode<'a>(bytes: impl Into<Cow<'a, [u8]>>) -> Result<Source<'a>, Box<Undecodable>> {
    let bytes = bytes.into();
    if bytes.len() > MAX_TEXT_LEN {
        return Err(Undecodable::whole(DecodeError::TooLarge));
    }
    let encoding = detect(&bytes)?;
    let text = match encoding {
        Encoding::Utf8 => utf8(bytes)?,
        Encoding::Utf16Le => utf16(&bytes, u16::from_le_bytes)?.into(),
        Encoding::Utf16Be => utf16(&bytes, u16::from_be_bytes)?.into(),
    };
    Ok(Source { text, encoding })
}

/// Text starts with an ASCII character, so the zeros around it give a wide encoding away.
fn detect(bytes: &[u8]) -> Result<Encoding, Box<Undecodable>> {
    let unread = Undecodable::whole;
    match bytes {
        _ if bytes.starts_with(WASM_MAGIC) => Err(unread(DecodeError::WasmBinary)),
        [0xff, 0xfe, 0, 0, ..]
        | [0, 0, 0xfe, 0xff, ..]
        | [1..=0x7f, 0, 0, 0, ..]
        | [0, 0, 0, 1..=0x7f, ..] => Err(unread(DecodeError::Utf32)),
        [0xff, 0xfe, ..] => Ok(Encoding::Utf16Le),
        [0xfe, 0xff, ..] => Ok(Encoding::Utf16Be),
        [1..=0x7f, 0, 1..=0x7f, 0, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => {
            Err(unread(DecodeError::UnmarkedUtf16))
        }
        _ => Ok(Encoding::Utf8),
    }
}

fn utf8(bytes: Cow<'_, [u8]>) -> Result<Cow<'_, str>, Box<Undecodable>> {
    match bytes {
        Cow::Borrowed(bytes) => {
            str::from_utf8(bytes).map(Cow::from).map_err(|error| not_utf8(bytes, error))
        }
        Cow::Owned(bytes) => String::from_utf8(bytes)
            .map(Cow::from)
            .map_err(|error| not_utf8(error.as_bytes(), error.utf8_error())),
    }
}

#[cold]
fn not_utf8(bytes: &[u8], error: std::str::Utf8Error) -> Box<Undecodable> {
    let at = error.valid_up_to();
    let seen = &bytes[..bytes.len().min(at + CONTEXT_BYTES)];
    if seen.contains(&0) {
        return Undecodable::whole(DecodeError::OtherBinary);
    }
    let kind = DecodeError::NotUtf8 { byte: bytes[at], is_cut_short: error.error_len().is_none() };
    Undecodable::at(String::from_utf8_lossy(seen).into_owned(), at, kind)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Box<Undecodable>> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    let mut cause = (!odd_byte.is_empty()).then_some(DecodeError::Utf16CutShort);
    for char in char::decode_utf16(pairs.iter().copied().map(unit)) {
        let Ok(char) = char else {
            cause = Some(DecodeError::LoneSurrogate);
            break;
        };
        text.push(char);
    }
    if text.len() > MAX_TEXT_LEN {
        return Err(Undecodable::whole(DecodeError::TooLarge));
    }
    let Some(cause) = cause else { return Ok(text) };
    let at = text.len();
    text.push(char::REPLACEMENT_CHARACTER);
    Err(Undecodable::at(text, at, cause))
}

impl Undecodable {
    /// Nothing of the file can be shown.
    pub fn whole(kind: DecodeError) -> Box<Undecodable> {
        Box::new(Undecodable { text: String::new(), span: Span::at(0), kind })
    }

    /// `text` has U+FFFD at `at`, in the place of what could not be read.
    fn at(text: String, at: usize, kind: DecodeError) -> Box<Undecodable> {
        if text.len() > MAX_TEXT_LEN {
            return Undecodable::whole(DecodeError::TooLarge);
        }
        Box::new(Undecodable {
            text,
            span: Span::of(at..at + char::REPLACEMENT_CHARACTER.len_utf8()),
            kind,
        })
    }
}

#[cfg(feature = "cli")]
impl Encoding {
    /// The bytes to save `text` as. UTF-16 always gets its mark, or it could not be read again.
    pub fn encode(self, text: String) -> Vec<u8> {
        let bytes = match self {
            Encoding::Utf8 => return text.into_bytes(),
            Encoding::Utf16Le => u16::to_le_bytes,
            Encoding::Utf16Be => u16::to_be_bytes,
        };
        let missing_mark = (!text.starts_with('\u{feff}')).then_some(0xfeff);
        missing_mark.into_iter().chain(text.encode_utf16()).flat_map(bytes).collect()
    }
}
