//! From modules to a module: linking, pruning, and extracting functions.
//!
//! Everything here works on the index visitor and the graph of items, and knows no text and no bytes.

#[cfg(feature = "cli")]
pub(crate) mod extract;
pub(crate) mod link;
mod prune;
mod select;

#[cfg(test)]
pub(crate) use select::select;
