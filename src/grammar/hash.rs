//! The hash behind instruction lookup. `build.rs` fills the table with the same function.

const SLOT_BITS: u32 = 12;
pub(crate) const SLOT_COUNT: usize = 1 << SLOT_BITS;

/// Reads only the two ends of a name: they tell nearly all instructions apart, without a loop.
#[inline]
pub(crate) fn first_slot(name: &[u8]) -> usize {
    let ends = if let (Some(first), Some(last)) = (name.first_chunk(), name.last_chunk()) {
        u64::from_le_bytes(*first) ^ u64::from_le_bytes(*last).rotate_left(29)
    } else if let (Some(first), Some(last)) = (name.first_chunk(), name.last_chunk()) {
        u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last))
    } else {
        name.iter().fold(0, |word, &byte| word << 8 | u64::from(byte))
    };
    let mixed = ends.wrapping_add(name.len() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed >> (64 - SLOT_BITS)) as usize
}
