//! Integer literals.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumberError {
    /// Not a literal of the wanted kind.
    Malformed,
    OutOfRange,
}

#[inline]
pub(super) fn hex_digit(byte: u8) -> Option<u8> {
    static VALUES: [u8; 256] = {
        let mut values = [u8::MAX; 256];
        let mut byte = 0;
        while byte < 128 {
            if let Some(value) = (byte as u8 as char).to_digit(16) {
                values[byte] = value as u8;
            }
            byte += 1;
        }
        values
    };
    Some(VALUES[byte as usize]).filter(|&value| value < 16)
}

/// Digits, with single underscores between them.
#[inline]
pub(super) fn digits(text: &[u8], radix: u8) -> Result<u64, NumberError> {
    let mut value = Some(0_u64);
    let mut after_digit = false;
    for &byte in text {
        match hex_digit(byte) {
            Some(digit) if digit < radix => {
                value = value
                    .and_then(|value| value.checked_mul(radix.into())?.checked_add(digit.into()));
                after_digit = true;
            }
            None if byte == b'_' && after_digit => after_digit = false,
            _ => return Err(NumberError::Malformed),
        }
    }
    if after_digit { value.ok_or(NumberError::OutOfRange) } else { Err(NumberError::Malformed) }
}

/// A literal without a sign that fits in `bits` bits.
#[inline]
pub(crate) fn unsigned(text: &[u8], bits: u32) -> Result<u64, NumberError> {
    let value = match short_decimal(text) {
        Some(value) => value,
        None => any_unsigned(text)?,
    };
    if value <= u64::MAX >> (64 - bits) { Ok(value) } else { Err(NumberError::OutOfRange) }
}

/// Nearly every number is a few plain digits, which cannot overflow.
#[inline]
fn short_decimal(text: &[u8]) -> Option<u64> {
    let add =
        |value: u64, byte: &u8| byte.is_ascii_digit().then(|| value * 10 + u64::from(byte - b'0'));
    if matches!(text.len(), 1..=19) { text.iter().try_fold(0, add) } else { None }
}

fn any_unsigned(text: &[u8]) -> Result<u64, NumberError> {
    text.strip_prefix(b"0x").map_or_else(|| digits(text, 10), |hex| digits(hex, 16))
}

/// A literal that fits in `bits` bits, signed or not. The low `bits` bits of the result hold it.
#[inline]
pub(crate) fn wrapping(text: &[u8], bits: u32) -> Result<u64, NumberError> {
    match text {
        [b'-', rest @ ..] => match unsigned(rest, bits)? {
            magnitude if magnitude <= 1 << (bits - 1) => Ok(magnitude.wrapping_neg()),
            _ => Err(NumberError::OutOfRange),
        },
        // The specification wants a `+` literal below 2^(bits-1). `wat` takes the unsigned range.
        [b'+', rest @ ..] => unsigned(rest, bits),
        _ => unsigned(text, bits),
    }
}
