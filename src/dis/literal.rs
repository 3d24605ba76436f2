//! How strings, identifiers and numbers are spelt. The stable format depends on every choice here,
//! so none looks at Unicode's tables, which change.

use std::fmt::{Display, LowerExp, Write};

use crate::lex::is_idchar;

pub(super) fn identifier(name: &str) -> String {
    let mut token = String::with_capacity(name.len() + 1);
    token.push('$');
    if name.bytes().all(is_idchar) {
        token.push_str(name);
    } else {
        string(name, &mut token);
    }
    token
}

/// A name, with the characters escaped that could hide or steer a terminal.
pub(super) fn string(text: &str, out: &mut String) {
    out.push('"');
    for char in text.chars() {
        match char {
            '\0'..='\x7f' => byte(char as u8, out),
            '\u{80}'..='\u{a0}' | '\u{ad}' | '\u{61c}' | '\u{2000}'..='\u{206f}' | '\u{feff}' => {
                _ = write!(out, "\\u{{{:x}}}", u32::from(char));
            }
            _ => out.push(char),
        }
    }
    out.push('"');
}

pub(super) fn bytes(bytes: &[u8], out: &mut String) {
    out.push('"');
    bytes.iter().for_each(|&each| byte(each, out));
    out.push('"');
}

fn byte(byte: u8, out: &mut String) {
    let digit = |value: u8| char::from(b"0123456789abcdef"[usize::from(value)]);
    match byte {
        b'\n' => out.push_str("\\n"),
        b'\t' => out.push_str("\\t"),
        b'"' | b'\\' => out.extend(['\\', char::from(byte)]),
        b' '..=b'~' => out.push(char::from(byte)),
        _ => out.extend(['\\', digit(byte >> 4), digit(byte & 15)]),
    }
}

pub(super) fn f32(bits: u32) -> String {
    let value = f32::from_bits(bits);
    let payload = u64::from(bits) & ((1 << 23) - 1);
    if value.is_nan() { nan(value.is_sign_negative(), payload, 1 << 22) } else { number(value) }
}

pub(super) fn f64(bits: u64) -> String {
    let value = f64::from_bits(bits);
    let payload = bits & ((1 << 52) - 1);
    if value.is_nan() { nan(value.is_sign_negative(), payload, 1 << 51) } else { number(value) }
}

/// The shortest decimal that reads back as `value`, with an exponent if it is far from 1.
fn number(value: impl Display + LowerExp) -> String {
    let scientific = format!("{value:e}");
    match scientific.split_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok()) {
        Some(-6..=20) => value.to_string(),
        _ => scientific,
    }
}

fn nan(is_negative: bool, payload: u64, canonical: u64) -> String {
    let sign = if is_negative { "-" } else { "" };
    if payload == canonical { format!("{sign}nan") } else { format!("{sign}nan:{payload:#x}") }
}

#[cfg(test)]
mod tests {
    use crate::lex::float::{self, Format};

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
