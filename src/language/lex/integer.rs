//! Integer literals.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumberError {
    /// Not a literal of the wanted kind.
    Malformed,
    OutOfRange,
}

#[inline(always)]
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

/// The value and the length of the one to seven decimal digits that `window` starts with.
#[inline(always)]
pub(crate) fn leading_digits(window: [u8; 8]) -> Option<(u32, usize)> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let digits = u64::from_le_bytes(window) ^ (ONES * u64::from(b'0'));
    // A byte above 9 has its top bit set, or gets it from the sum.
    let others = (digits | digits.wrapping_add(ONES * (0x80 - 10))) & (ONES * 0x80);
    let len = others.trailing_zeros() as usize / 8;
    if !matches!(len, 1..=7) {
        return None;
    }
    // With leading zeros there are eight digits. Each step joins neighbours: into 4, 2, then 1.
    let eight = digits << (8 * (8 - len));
    let four = (eight * 10 + (eight >> 8)) & 0x00ff_00ff_00ff_00ff;
    let two = (four * 100 + (four >> 16)) & 0x0000_ffff_0000_ffff;
    Some(((two as u32) * 10_000 + (two >> 32) as u32, len))
}

#[cfg(test)]
mod tests {
    #[test]
    fn leading_digits_agree_with_the_standard_library() {
        for number in (0..12_000_000).step_by(997).chain([9, 99, 9_999_999]) {
            for follower in [b' ', b'/', b':', 0xb5, 0xff] {
                let mut bytes = number.to_string().into_bytes();
                let len = bytes.len();
                bytes.resize(8, follower);
                let found = super::leading_digits(bytes.try_into().unwrap());
                assert_eq!(found, (len < 8).then_some((number, len)));
            }
        }
    }
}
