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
//! | replace the `wat` crate | [`parse_str`], [`parse_bytes`], [`parse_file`], [`Parser`], [`Detect`] |
//! | validate text, and get its binary or its [`Diagnostic`]s | [`assemble`], [`check`] |
//! | build modules from several texts, with conditions, check their links, or link them | [`Project`] |
//! | show diagnostics, or find a span's line | [`SourceText`] |
//! | add a source map or DWARF | `assemble_with_debug_info`, with the feature `debug-info` |
//! | lay text out | [`format()`], [`format_range`], [`fold()`], [`unfold`] |
//! | upgrade old text | [`fix()`] |
//! | read or validate a binary | [`disassemble`], [`check_binary`] |
//! | test a compiler's output | [`snapshot()`], [`assert_wat_eq!`], [`diff()`] |
//! | ask about types | [`Hierarchy`] |
//! | walk a module's items and code, or write a lint | [`ast`], [`Message`] |
//! | walk the tokens | [`syntax::Tree`] |
//!
//! A text of 400 kB or a binary of 64 kB starts threads, unless the call is inside [`without_threads`].

#![cfg_attr(
    not(all(feature = "lsp", feature = "run")),
    allow(dead_code, reason = "the default build finds what is unused")
)]

pub mod ast;
mod base;
mod binary;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diagnostics;
mod driver;
#[cfg(feature = "lsp")]
#[doc(hidden)]
pub mod ide;
#[cfg(test)]
#[path = "../tests/internal/mod.rs"]
mod internal_tests;
mod language;
#[cfg(feature = "lsp")]
mod lsp;
#[cfg(feature = "run")]
mod run;
mod semantics;
pub mod syntax;
mod tools;
mod transform;

pub use base::{FileId, Span, without_threads};
pub use diagnostics::render::{Message, Region, SourceText};
pub use diagnostics::{Diagnostic, Edit, Error, Fix, Label, Result, Severity};
pub use driver::{
    Assembly, Detect, GenerateDwarf, LinkOptions, ModuleId, Options, Parser, Project, assemble,
    check, parse_bytes, parse_file, parse_str,
};
#[cfg(feature = "debug-info")]
pub use driver::{DebugOptions, assemble_with_debug_info};
pub use language::{Dialect, Features, UnknownFeature};
pub use syntax::conditional::Value;
pub use tools::diff::{Diff, diff, diff_filtered};
pub use tools::dis::{DisassembleOptions, check_binary, disassemble};
pub use tools::fix::{Change, Fixed, fix};
pub use tools::fold::{fold, unfold};
pub use tools::format::{FormatOptions, Indent, format, format_range};
pub use tools::hierarchy::{Answer, DefinedType, Hierarchy, HierarchyFormat};
#[doc(hidden)]
pub use tools::javascript;
pub use tools::snapshot::{assert_same_module, snapshot, snapshot_filtered};
#[cfg(feature = "lsp")]
#[doc(hidden)]
pub use {base::files::FileSystem, lsp::EmbeddedServer};
