//! Finds where a run of like bytes ends, sixteen bytes at a time.
//!
//! Most runs end within their first block, so their lengths cost no mispredicted branch.

use wide::u8x16;

const BLOCK: usize = 16;

/// A bit for each byte of a block that ends a run. NUL ends every kind.
type Stops = u32;

#[inline(always)]
fn is(block: u8x16, byte: u8) -> u8x16 {
    block.simd_eq(u8x16::splat(byte))
}

#[inline(always)]
fn is_outside(block: u8x16, first: u8, last: u8) -> u8x16 {
    (block - u8x16::splat(first)).simd_ge(u8x16::splat(last - first + 1))
}

/// All but the bytes that a name may hold without quotes.
#[inline(always)]
fn idchar_stops(block: u8x16) -> Stops {
    let parens = is(block | u8x16::splat(1), b')');
    let braces = block | u8x16::splat(b'[' ^ b'{');
    let brackets = parens | is(braces, b'{') | is(braces, b'}');
    let marks = is(block, b'"') | is(block, b',') | is(block, b';');
    (is_outside(block, b'!', b'~') | brackets | marks).to_bitmask()
}

/// Whether a name may hold this byte without quotes.
pub(crate) fn is_idchar(byte: u8) -> bool {
    idchar_stops(u8x16::splat(byte)) == 0
}

/// Whether a name needs no quotes.
pub(crate) fn are_idchars(name: &str) -> bool {
    idchars_end(name.as_bytes(), 0) == name.len()
}

#[inline(always)]
pub(super) fn idchars_end(bytes: &[u8], at: usize) -> usize {
    run_end(bytes, at, idchar_stops)
}

/// The length of the name that `bytes` start with, or their own length if they are all name.
#[inline(always)]
pub(super) fn short_name_len(bytes: &[u8; 2 * BLOCK]) -> usize {
    let (blocks, _) = bytes.as_chunks();
    let stops = match idchar_stops(u8x16::from_array(blocks[0])) {
        0 => idchar_stops(u8x16::from_array(blocks[1])) << BLOCK,
        stops => stops,
    };
    stops.trailing_zeros() as usize
}

/// How many bytes come before the first that may end a word: white space, a parenthesis or another
/// low one. This is quicker than [`short_name_len`], and suits a word that is then looked up.
#[inline(always)]
pub(crate) fn word_len(bytes: &[u8; 2 * BLOCK]) -> usize {
    let (blocks, _) = bytes.as_chunks();
    let stops = |block| u8x16::from_array(block).simd_le(u8x16::splat(b')')).to_bitmask();
    (stops(blocks[0]) | stops(blocks[1]) << BLOCK).trailing_zeros() as usize
}

/// Most tokens follow one space or none. The rest follow a line end and its indentation.
#[inline(always)]
pub(super) fn white_space_end(bytes: &[u8], mut at: usize) -> usize {
    at += usize::from(bytes.get(at) == Some(&b' '));
    while let Some(b' ' | b'\n' | b'\t' | b'\r') = bytes.get(at) {
        at += 1;
        while let Some(window) = bytes[at..].first_chunk::<{ 2 * BLOCK }>() {
            let (blocks, _) = window.as_chunks();
            let spaces = |block| is(u8x16::from_array(block), b' ').to_bitmask();
            let count = (spaces(blocks[0]) | spaces(blocks[1]) << BLOCK).trailing_ones() as usize;
            at += count;
            if count < window.len() {
                break;
            }
        }
    }
    at
}

/// The end of the bytes that stand for themselves in a string.
#[inline(always)]
pub(super) fn plain_end(bytes: &[u8], at: usize) -> usize {
    run_end(bytes, at, |block| string_stops(block) | is(block, b'\\').to_bitmask())
}

/// Passes plain bytes and escapes of two hex digits in a string. It may stop early, even between
/// such digits.
#[inline(always)]
pub(super) fn skip_data(bytes: &[u8], mut at: usize) -> usize {
    /// The rest of a block is read only for the digits of an escape.
    const STEP: usize = BLOCK - 2;
    while let Some(&block) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let block = u8x16::from_array(block);
        let lower_case = block | u8x16::splat(b'a' ^ b'A');
        let digits =
            (!(is_outside(block, b'0', b'9') & is_outside(lower_case, b'a', b'f'))).to_bitmask();
        let other_escapes = is(block, b'\\').to_bitmask() & !(digits >> 1 & digits >> 2);
        match (string_stops(block) | other_escapes) & ((1 << STEP) - 1) {
            0 => at += STEP,
            stops => return at + stops.trailing_zeros() as usize,
        }
    }
    at
}

/// Quotes and control characters.
#[inline(always)]
fn string_stops(block: u8x16) -> Stops {
    (is_outside(block, b' ', u8::MAX) | is(block, 0x7f) | is(block, b'"')).to_bitmask()
}

/// The next `;` or NUL, or else the end.
#[inline(always)]
pub(super) fn next_semicolon(bytes: &[u8], at: usize) -> usize {
    run_end(bytes, at, |block| (is(block, b';') | is(block, 0)).to_bitmask())
}

#[inline(always)]
fn run_end(bytes: &[u8], mut at: usize, stops: impl Fn(u8x16) -> Stops) -> usize {
    while let Some(&block) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        match stops(u8x16::from_array(block)) {
            0 => at += BLOCK,
            stops => return at + stops.trailing_zeros() as usize,
        }
    }
    at + stops(last_block(bytes, at)).trailing_zeros() as usize
}

/// The last few bytes, and NULs after them.
#[cold]
fn last_block(bytes: &[u8], at: usize) -> u8x16 {
    let (mut block, rest) = ([0; BLOCK], bytes.get(at..).unwrap_or_default());
    block[..rest.len()].copy_from_slice(rest);
    u8x16::from_array(block)
}
