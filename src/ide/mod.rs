//! Editor features, from plain data to plain data: no transport, threads or file system.
//!
//! A host makes a `Snapshot` of each version of its files, and asks it and its `Document`s about
//! byte offsets. A full pass is fast enough that nothing is kept from the version before. What is
//! public here is for the playground and the tests, and is not a stable interface.
//!
//! Features read the text in two ways, and both take text with errors. `symbols` says what each
//! name and index means, from the AST. `place` says what belongs at a cursor, from the tree of
//! tokens, since a half-typed instruction leaves no trace in the AST.
//!
//! `project` joins files into such texts, and has the features that cross from one to another.

#![allow(missing_docs, reason = "the names of fields and variants say what they hold")]

mod describe;
mod document;
mod features;
pub mod inspect;
mod place;
mod project;
mod symbols;
mod typing;

pub use document::{Document, Settings};
pub use features::{Category, Completion, Completions, Snippet};
pub(crate) use features::{Entry, HintKind, MODIFIER_NAMES, Problem, Rewrite, problems};
pub(crate) use project::{Calls, Location, Snapshot, View};
pub(crate) use symbols::OccurrenceRole;
