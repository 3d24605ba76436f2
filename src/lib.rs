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

mod ast;
mod base;
mod binary;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diagnostics;
mod driver;
#[cfg(feature = "ide")]
#[doc(hidden)]
pub mod ide;
mod language;
#[cfg(feature = "lsp")]
mod lsp;
mod semantics;
pub mod syntax;
mod tools;

pub use base::Span;
pub use diagnostics::{Diagnostic, Edit, Error, Fix, Label, Result, Severity};
pub use driver::{Assembly, Options, assemble, check, parse_bytes, parse_file, parse_str};
pub use language::{Dialect, Features, UnknownFeature};
pub use tools::diff::{Diff, diff};
pub use tools::dis::{DisassembleOptions, disassemble};
pub use tools::fix::{Change, Fixed, fix};
pub use tools::fold::{fold, unfold};
pub use tools::format::{FormatOptions, Indent, format, format_range};
pub use tools::hierarchy::{Answer, DefinedType, Hierarchy, HierarchyFormat};
pub use tools::snapshot::{assert_same_module, snapshot};
