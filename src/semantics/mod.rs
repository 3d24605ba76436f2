//! What a module means: its names, its types, whether it is valid, and what is suspect in it.

pub(crate) mod draft;
pub(crate) mod lint;
pub(crate) mod resolve;
pub(crate) mod validate;
