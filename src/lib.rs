//! A toolkit for the WebAssembly text format.

mod advice;
mod analysis;
mod ast;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod config;
mod diagnostic;
mod draft;
mod encode;
mod error;
mod format;
mod grammar;
mod lex;
mod lint;
mod options;
mod parallel;
mod parse;
mod pipeline;
mod render;
mod resolve;
mod source;
pub mod syntax;
mod validate;

pub use diagnostic::{Diagnostic, Edit, Fix, Label, Severity};
pub use error::{Error, Result};
pub use format::*;
pub use grammar::{Features, UnknownFeature};
pub use options::{Dialect, Options};
pub use pipeline::{Assembly, assemble, check, parse_bytes, parse_file, parse_str};
pub use source::Span;
