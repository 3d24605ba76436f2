//! Editor features, from plain data to plain data: no transport, threads or file system.
//!
//! A host makes a [`Document`] of each version of a text, and calls its methods with byte offsets.
//! A full pass is fast enough that nothing is kept from the version before. What is public here is
//! for the playground, and is not a stable interface.
//!
//! Features read the text in two ways, and both take text with errors. `symbols` says what each
//! name and index means, from the AST. `place` says what belongs at a cursor, from the tree of
//! tokens, since a half-typed instruction leaves no trace in the AST.

#![allow(missing_docs, reason = "the names of fields and variants say what they hold")]

mod describe;
mod document;
mod features;
pub mod inspect;
mod place;
mod symbols;
mod typing;

pub use document::{Document, Settings};
pub use features::{
    Category, Completion, Completions, Fold, Hover, Problem, QuickFix, Rewrite, Snippet,
};
#[cfg(feature = "lsp")]
pub(crate) use {
    features::{Calls, Entry, MODIFIER_NAMES},
    symbols::Role,
};
