//! The module as flat data. The parser builds it, the resolver fills in its indices, and the
//! later phases only read it.
//!
//! Nodes keep the offset where they start and no text: `lex::form_at` and `lex::name_at` go back
//! to the source when a span or a name is wanted.

mod code;
mod custom;
mod index;
mod module;
mod print;
mod types;

pub(crate) use code::*;
pub(crate) use custom::*;
pub(crate) use index::*;
pub(crate) use module::*;
pub(crate) use print::{TypePrinter, WriteTypes};
pub(crate) use types::*;
