//! From valid modules to a valid module.
//!
//! Everything here works on the index visitor and the graph of items, and knows no text and no bytes.

pub(crate) mod link;
mod prune;
mod select;

#[cfg(test)]
pub(crate) use select::select;
