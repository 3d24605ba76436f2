//! The stable format's hash: 64-bit FNV-1a, which is simple to specify. It must never change.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, std::hash::Hash)]
pub(super) struct Hash(u64);

impl Hash {
    const EMPTY: Hash = Hash(0xcbf2_9ce4_8422_2325);
    const PRIME: u64 = 0x100_0000_01b3;

    pub fn of(text: &str) -> Hash {
        Hash::EMPTY.then_bytes(text.as_bytes())
    }

    /// Continues this hash with the bytes of `other`.
    pub fn then(self, other: Hash) -> Hash {
        self.then_number(other.0)
    }

    pub fn then_number(self, number: u64) -> Hash {
        self.then_bytes(&number.to_le_bytes())
    }

    fn then_bytes(self, bytes: &[u8]) -> Hash {
        Hash(
            bytes
                .iter()
                .fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(Hash::PRIME)),
        )
    }

    /// `stem#1a2b3c4d`
    pub fn appended_to(self, stem: &str) -> String {
        format!("{stem}#{:08x}", (self.0 >> 32) as u32 ^ self.0 as u32)
    }
}

#[cfg(test)]
mod tests {
    use super::Hash;

    #[test]
    fn it_gives_the_published_values() {
        assert_eq!(Hash::of("a"), Hash(0xaf63_dc4c_8601_ec8c));
        assert_eq!(Hash::of("foobar"), Hash(0x8594_4171_f739_67e8));
    }
}
