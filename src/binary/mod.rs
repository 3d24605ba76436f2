//! The binary format.

#[cfg(feature = "debug-info")]
pub(crate) mod debug_info;
pub(crate) mod encode;
