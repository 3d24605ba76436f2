//! Costs, as the negative logarithm of a probability.
//!
//! The logarithm is approximated from a float's representation, so that every platform ranks edits
//! alike. A library's `log2` may differ in the last digit.

/// One more bit means half as likely. Only differences between costs mean anything.
pub(super) type Bits = f32;

const EXPONENT_UNIT: f32 = (1 << 23) as f32;
const EXPONENT_BIAS: f32 = 127.0;

/// The cost of an event with this probability, to within a tenth of a bit.
pub(super) fn of_probability(probability: f32) -> Bits {
    EXPONENT_BIAS - probability.to_bits() as f32 / EXPONENT_UNIT
}

/// The inverse of [`of_probability`].
pub(super) fn probability(cost: Bits) -> f32 {
    f32::from_bits(((EXPONENT_BIAS - cost.clamp(-100.0, 100.0)) * EXPONENT_UNIT) as u32)
}
