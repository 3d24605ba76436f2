//! The hash behind instruction lookup. `build.rs` fills the table with the same function.

const SLOT_BITS: u32 = 12;
pub(crate) const SLOT_COUNT: usize = 1 << SLOT_BITS;

/// The first and last eight bytes of a name, or a shorter name padded with zeros, twice. They tell
/// nearly all instructions apart, and with its length are the whole of a name of up to sixteen bytes.
#[inline]
pub(crate) fn ends(name: &[u8]) -> [u64; 2] {
    if let (Some(first), Some(last)) = (name.first_chunk(), name.last_chunk()) {
        [*first, *last].map(u64::from_le_bytes)
    } else if let (Some(first), Some(last)) = (name.first_chunk(), name.last_chunk()) {
        let [first, last] = [*first, *last].map(|end| u64::from(u32::from_le_bytes(end)));
        [first | last << (8 * (name.len() - 4)); 2]
    } else {
        [name.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)); 2]
    }
}

#[inline]
pub(crate) fn first_slot([first, last]: [u64; 2], len: usize) -> usize {
    let mixed =
        (first ^ last.rotate_left(29)).wrapping_add(len as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed >> (64 - SLOT_BITS)) as usize
}
