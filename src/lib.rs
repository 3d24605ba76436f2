//! A toolkit for the WebAssembly text format, with garbage-collected types at its heart.
//!
//! ```
//! let binary = wgc::parse_str("(module (type $point (struct (field $x f64) (field $y f64))))")?;
//! let text = wgc::disassemble(&binary, &wgc::DisassembleOptions::default())?;
//! assert!(text.contains("(field $x f64)"));
//! # Ok::<(), wgc::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | replace the `wat` crate | [`parse_str`], [`parse_bytes`], [`parse_file`] |
//! | validate text, and get its binary or its [`Diagnostic`]s | [`assemble`], [`check`] |
//! | lay text out | [`format()`], [`format_range`], [`fold()`], [`unfold`] |
//! | upgrade old text | [`fix()`] |
//! | read a binary | [`disassemble`] |
//! | test a compiler's output | [`snapshot()`], [`assert_wat_eq!`], [`diff()`] |
//! | ask about types | [`Hierarchy`] |
//! | walk the tokens | [`syntax::Tree`] |

#![cfg_attr(
    not(feature = "lsp"),
    allow(dead_code, reason = "the default build finds what is unused")
)]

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
pub use format::{FormatOptions, Indent, format, format_range};
pub use grammar::{Features, UnknownFeature};
pub use hierarchy::{Answer, DefinedType, Hierarchy, HierarchyFormat};
pub use options::{Dialect, Options};
pub use pipeline::{Assembly, assemble, check, parse_bytes, parse_file, parse_str};
pub use snapshot::{assert_same_module, snapshot};
pub use source::Span;
