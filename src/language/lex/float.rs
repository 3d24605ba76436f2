//! Floating-point literals, rounded once, to nearest with ties to even.

use super::integer::{self, NumberError, hex_digit};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    F32,
    F64,
}

impl Format {
    fn fraction_bits(self) -> u32 {
        if self == Format::F32 { 23 } else { 52 }
    }

    fn exponent_bits(self) -> u32 {
        if self == Format::F32 { 8 } else { 11 }
    }

    fn infinity(self) -> u64 {
        ((1 << self.exponent_bits()) - 1) << self.fraction_bits()
    }
}

/// The bits of a literal.
pub(crate) fn parse(text: &str, format: Format) -> Result<u64, NumberError> {
    let sign =
        u64::from(text.starts_with('-')) << (format.fraction_bits() + format.exponent_bits());
    let text = text.strip_prefix(['+', '-']).unwrap_or(text);
    let magnitude = if text == "inf" {
        format.infinity()
    } else if text == "nan" {
        format.infinity() | 1 << (format.fraction_bits() - 1)
    } else if let Some(payload) = text.strip_prefix("nan:0x") {
        match integer::digits(payload.as_bytes(), 16)? {
            payload if payload == 0 || payload >> format.fraction_bits() != 0 => {
                return Err(NumberError::OutOfRange);
            }
            payload => format.infinity() | payload,
        }
    } else {
        let finite = match text.strip_prefix("0x") {
            Some(hex) => hexadecimal(&FloatParts::split(hex, 16, ['p', 'P'])?, format),
            None => decimal(&FloatParts::split(text, 10, ['e', 'E'])?, format)?,
        };
        if finite >= format.infinity() {
            return Err(NumberError::OutOfRange);
        }
        finite
    };
    Ok(sign | magnitude)
}

/// A well-formed literal, taken apart.
struct FloatParts<'a> {
    whole: &'a str,
    fraction: &'a str,
    /// Saturated far beyond anything that the digits of a source text could make up for.
    exponent: i64,
}

impl<'a> FloatParts<'a> {
    fn split(text: &'a str, radix: u8, markers: [char; 2]) -> Result<FloatParts<'a>, NumberError> {
        let value = |digits: &str, radix| match integer::digits(digits.as_bytes(), radix) {
            Err(NumberError::OutOfRange) => Ok(u64::MAX),
            other => other,
        };
        let (significand, exponent) = text.split_once(markers).unwrap_or((text, "0"));
        let (whole, fraction) = significand.split_once('.').unwrap_or((significand, ""));
        value(whole, radix)?;
        if !fraction.is_empty() {
            value(fraction, radix)?;
        }
        let size =
            value(exponent.strip_prefix(['+', '-']).unwrap_or(exponent), 10)?.min(1 << 40) as i64;
        Ok(FloatParts {
            whole,
            fraction,
            exponent: if exponent.starts_with('-') { -size } else { size },
        })
    }

    fn digits(&self) -> impl Iterator<Item = u8> {
        self.whole.bytes().chain(self.fraction.bytes()).filter_map(hex_digit)
    }

    fn fraction_len(&self) -> i64 {
        self.fraction.bytes().filter_map(hex_digit).count() as i64
    }
}

fn decimal(parts: &FloatParts, format: Format) -> Result<u64, NumberError> {
    // The standard library rounds correctly, but saturates huge exponents. Writing the number as
    // 0.DIGITS with no leading zeros makes that harmless.
    let digits: String = parts
        .digits()
        .skip_while(|&digit| digit == 0)
        .map(|digit| char::from(b'0' + digit))
        .collect();
    let exponent = (parts.exponent + digits.len() as i64 - parts.fraction_len()).clamp(-9999, 9999);
    let text = format!("0.{digits}0e{exponent}");
    match format {
        Format::F32 => text.parse::<f32>().map(|value| value.to_bits().into()),
        Format::F64 => text.parse::<f64>().map(f64::to_bits),
    }
    .map_err(|_| NumberError::Malformed)
}

fn hexadecimal(parts: &FloatParts, format: Format) -> u64 {
    // The value is significand × 2^exponent. Digits that do not fit matter only as "a bit more".
    let mut significand = 0_u64;
    let mut exponent = parts.exponent - 4 * parts.fraction_len();
    for digit in parts.digits() {
        if significand >> 60 == 0 {
            significand = significand << 4 | u64::from(digit);
        } else {
            significand |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    if significand == 0 {
        return 0;
    }
    let fraction_bits = i64::from(format.fraction_bits());
    let bias = (1_i64 << (format.exponent_bits() - 1)) - 1;
    let leading_bit = exponent + i64::from(significand.ilog2());
    if leading_bit > bias {
        return format.infinity();
    }
    // Subnormal numbers share the smallest exponent, and so keep fewer bits.
    let scale = leading_bit.max(1 - bias);
    let dropped = (scale - fraction_bits - exponent).min(100);
    let rounded = if dropped <= 0 {
        significand << -dropped
    } else {
        let wide = u128::from(significand);
        let (kept, rest, half) = (wide >> dropped, wide & ((1 << dropped) - 1), 1 << (dropped - 1));
        (kept + u128::from(rest > half || rest == half && kept & 1 == 1)) as u64
    };
    // The leading bit lands in the exponent field, as does a carry out of rounding.
    (((scale + bias - 1) as u64) << fraction_bits) + rounded
}
