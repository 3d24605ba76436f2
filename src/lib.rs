//! A toolkit for the WebAssembly text format.

mod advice;
mod analysis;
mod ast;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod config;
#[cfg(feature = "debug-info")]
mod debug_info;
mod diagnostic;
mod diff;
mod dis;
mod draft;
mod encode;
mod error;
mod fix;
mod fold;
mod format;
mod grammar;
mod hierarchy;
mod lex;
mod lint;
#[cfg(feature = "lsp")]
mod lsp;
mod options;
mod parallel;
mod parse;
mod pipeline;
mod render;
mod resolve;
#[cfg(feature = "cli")]
mod rules;
mod snapshot;
mod source;
pub mod syntax;
mod timing;
mod validate;

pub use diagnostic::{Diagnostic, Edit, Fix, Label, Severity};
pub use diff::{Diff, diff};
pub use dis::{DisassembleOptions, disassemble};
pub use error::{Error, Result};
pub use fix::{Change, Fixed, fix};
pub use fold::{fold, unfold};
pub use format::*;
pub use grammar::{Features, UnknownFeature};
pub use hierarchy::{Answer, DefinedType, Hierarchy, HierarchyFormat};
pub use options::{Dialect, Options};
pub use pipeline::{Assembly, assemble, check, parse_bytes, parse_file, parse_str};
pub use snapshot::{assert_same_module, snapshot};
pub use source::Span;
