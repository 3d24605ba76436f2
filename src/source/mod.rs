//! Source text: how bytes become it, and positions within it.

mod span;

pub(crate) use span::Offset;
pub use span::Span;

/// The longest text accepted. Offsets are 32 bits, and the last value is kept free.
pub(crate) const MAX_TEXT_LEN: usize = u32::MAX as usize - 1;

/// The deepest nesting of parentheses and blocks accepted.
pub(crate) const MAX_NESTING: usize = 500_000;
