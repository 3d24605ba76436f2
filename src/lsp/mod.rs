//! The language server.
//!
//! [`server`] speaks the protocol and gives each open text a thread. That thread makes a
//! [`Document`](document::Document) of each version, which runs the whole pipeline again when it
//! is first asked: a full pass is fast enough that nothing is kept from the version before. Each
//! of the [`features`] is a function from a document and a request to the reply.
//!
//! Features read the text in two ways, and both take text with errors. [`symbols`] says what each
//! name and index means, from the AST. [`place`] says what belongs at a cursor, from the tree of
//! tokens, since a half-typed instruction leaves no trace in the AST.

mod client;
mod describe;
mod document;
mod features;
mod place;
mod refusal;
mod server;
mod symbols;

pub(crate) use document::Overrides;
pub(crate) use server::{Ending, serve};
