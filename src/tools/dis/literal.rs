//! Prints strings, identifiers and numbers. The stable format depends on this output, so nothing
//! here uses Unicode's tables, which change between versions.

use std::fmt::{LowerExp, Write};

use crate::language::lex::are_idchars;

pub(crate) fn identifier(name: &str) -> String {
    let mut token = String::with_capacity(name.len() + 1);
    token.push('$');
    if are_idchars(name) {
        token.push_str(name);
    } else {
        string(name, &mut token);
    }
    token
}

/// Writes a name as a string. Escapes characters that are invisible or could control a terminal.
pub(crate) fn string(text: &str, out: &mut String) {
    out.push('"');
    let mut rest = text;
    while let Some((plain, others)) = rest.split_at_checked(plain_len(rest.as_bytes())) {
        out.push_str(plain);
        let mut chars = others.chars();
        match chars.next() {
            None => break,
            Some(char @ '\0'..='\x7f') => escape(char as u8, out),
            Some(
                char @ ('\u{80}'..='\u{a0}'
                | '\u{ad}'
                | '\u{61c}'
                | '\u{2000}'..='\u{206f}'
                | '\u{feff}'),
            ) => _ = write!(out, "\\u{{{:x}}}", u32::from(char)),
            Some(char) => out.push(char),
        }
        rest = chars.as_str();
    }
    out.push('"');
}

pub(super) fn bytes(bytes: &[u8], out: &mut String) {
    out.push('"');
    out.reserve(bytes.len());
    for &byte in bytes {
        if is_plain(byte) { out.push(char::from(byte & 0x7f)) } else { escape(byte, out) }
    }
    out.push('"');
}

#[inline]
fn is_plain(byte: u8) -> bool {
    matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\')
}

fn plain_len(bytes: &[u8]) -> usize {
    bytes.iter().position(|&byte| !is_plain(byte)).unwrap_or(bytes.len())
}

#[inline]
fn escape(byte: u8, out: &mut String) {
    let digit = |value: u8| char::from(b"0123456789abcdef"[usize::from(value)] & 0x7f);
    out.push('\\');
    match byte {
        b'\n' => out.push('n'),
        b'\t' => out.push('t'),
        b'"' | b'\\' => out.push(char::from(byte)),
        _ => {
            out.push(digit(byte >> 4));
            out.push(digit(byte & 15));
        }
    }
}

/// Writes `value` in decimal, several times as fast as `write!`.
#[inline]
pub(super) fn integer(value: u32, out: &mut String) {
    let digit = |value: u32| char::from(b'0' + (value % 10) as u8);
    if value >= 10_000 {
        integer(value / 10_000, out);
    }
    for power in [1000, 100, 10] {
        if value >= power {
            out.push(digit(value / power));
        }
    }
    out.push(digit(value));
}

pub(crate) fn f32(bits: u32) -> String {
    let value = f32::from_bits(bits);
    let payload = u64::from(bits) & ((1 << 23) - 1);
    if value.is_nan() { nan(value.is_sign_negative(), payload, 1 << 22) } else { number(value) }
}

pub(crate) fn f64(bits: u64) -> String {
    let value = f64::from_bits(bits);
    let payload = bits & ((1 << 52) - 1);
    if value.is_nan() { nan(value.is_sign_negative(), payload, 1 << 51) } else { number(value) }
}

/// The shortest decimal that reads back as `value`, with an exponent if it is far from 1.
fn number(value: impl LowerExp) -> String {
    let shortest = format!("{value:e}");
    let scientific = halfway_in_full(value, &shortest).unwrap_or(shortest);
    without_exponent(&scientific).unwrap_or(scientific)
}

/// If `value` lies exactly halfway between two decimals as long as `shortest`, returns all its
/// digits, such as `2.44140625e-4` for an `f32`. Rust does not specify which of the two it prints.
fn halfway_in_full(value: impl LowerExp, shortest: &str) -> Option<String> {
    /// The most significant digits that a float's exact value can have.
    const ALL_DIGITS: usize = 767;
    let digits = shortest.split_once('e')?.0.bytes().filter(u8::is_ascii_digit).count();
    let longer = format!("{value:.digits$e}");
    let mantissa = longer.split_once('e').filter(|(mantissa, _)| mantissa.ends_with('5'))?.0;
    let exact = format!("{value:.ALL_DIGITS$e}");
    (exact.split_once('e')?.0.trim_end_matches('0') == mantissa).then_some(longer)
}

fn without_exponent(scientific: &str) -> Option<String> {
    let (mantissa, exponent) = scientific.split_once('e')?;
    let (sign, digits) = mantissa.split_at(usize::from(mantissa.starts_with('-')));
    let (digits, exponent) = (digits.replace('.', ""), exponent.parse::<isize>().ok()?);
    let point = exponent.abs_diff(-1);
    Some(match exponent {
        -6..0 => format!("{sign}0.{}{digits}", "0".repeat(point)),
        0..=20 if point >= digits.len() => format!("{sign}{digits:0<point$}"),
        0..=20 => format!("{sign}{}.{}", &digits[..point], &digits[point..]),
        _ => return None,
    })
}

fn nan(is_negative: bool, payload: u64, canonical: u64) -> String {
    let sign = if is_negative { "-" } else { "" };
    if payload == canonical { format!("{sign}nan") } else { format!("{sign}nan:{payload:#x}") }
}

#[cfg(test)]
mod tests {
    use crate::language::lex::float::{self, Format};

    #[test]
    fn each_range_has_its_spelling() {
        let spellings = ["0", "-0", "0.5", "-12.25", "1200", "0.000001", "1.5e-7", "1e21", "-inf"];
        // The last two lie halfway between two decimals with one digit fewer.
        for spelling in spellings.into_iter().chain(["0.000244140625", "2097152.25"]) {
            assert_eq!(super::f32(spelling.parse::<f32>().unwrap().to_bits()), spelling);
        }
    }

    #[test]
    fn every_float_reads_back_as_its_bits() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            // A shift makes zeros and subnormals likely, and a complement infinities and NaNs.
            let bits = random.u64(..) >> random.u32(..64);
            for bits in [bits, !bits, bits.reverse_bits(), (!bits).reverse_bits()] {
                assert_eq!(float::parse(&super::f64(bits), Format::F64), Ok(bits));
                let narrow = (bits >> 32) as u32;
                assert_eq!(float::parse(&super::f32(narrow), Format::F32), Ok(narrow.into()));
            }
        }
    }
}
