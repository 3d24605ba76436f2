//! A toolkit for the WebAssembly text format.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod config;
mod diagnostic;
mod error;
mod format;
mod grammar;
mod lex;
mod options;
mod pipeline;
mod render;
mod source;
pub mod syntax;

pub use diagnostic::{Diagnostic, Edit, Fix, Label, Severity};
pub use error::{Error, Result};
pub use format::*;
pub use grammar::{Features, UnknownFeature};
pub use options::{Dialect, Options};
pub use pipeline::{Assembly, assemble, check};
pub use source::Span;
