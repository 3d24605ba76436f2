//! Binary to text.
//!
//! [`read`] gets a binary into our AST, and [`print`] writes that out with the binary's names:
//! for the formatter to lay out, or as the text that [`stable`] names and orders.

mod ids;
mod literal;
mod name_section;
mod print;
mod read;
mod stable;

use std::borrow::Cow;

use ids::PerItem;
use name_section::{NameSection, Scope};
use print::{Field, PrintContext, Style};
use read::Sections;

use crate::ast::Module;
use crate::diagnostics::Result;
use crate::driver::{Analysis, Mentions, Options, parse_bytes};
use crate::language::Features;
use crate::semantics::validate::{Context, Types};
use crate::tools::format::{FormatOptions, format};

/// How [`disassemble`] writes a module.
///
/// ```
/// let binary = wgc::parse_str("(global $sum i32 (i32.add (i32.const 1) (i32.const 2)))")?;
/// let mut options = wgc::DisassembleOptions::default();
/// options.fold = true;
/// options.names = false;
/// let text = wgc::disassemble(&binary, &options)?;
/// assert!(text.contains("(global (;0;) i32 (i32.add (i32.const 1) (i32.const 2)))"));
/// # Ok::<(), wgc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DisassembleOptions {
    /// Whether instructions are folded. Off by default.
    pub fold: bool,
    /// Whether to write the stable format, as [`snapshot`](crate::snapshot()) does. Off by default.
    pub stable: bool,
    /// Whether the name section is read. On by default.
    pub names: bool,
    /// The layout. The stable format has its own.
    pub format: FormatOptions,
}

impl Default for DisassembleOptions {
    fn default() -> DisassembleOptions {
        DisassembleOptions {
            fold: false,
            stable: false,
            names: true,
            format: FormatOptions::default(),
        }
    }
}

/// Turns a binary into formatted text. It need not be valid.
///
/// ```
/// let binary = wgc::parse_str("(func $one (result i32) (i32.const 1))")?;
/// assert_eq!(wgc::disassemble(&binary, &wgc::DisassembleOptions::default())?, "\
/// (module
///   (type (;0;) (func (result i32)))
///
///   (func $one (;0;) (type 0) (result i32)
///     i32.const 1))
/// ");
/// # Ok::<(), wgc::Error>(())
/// ```
///
/// # Errors
/// If the binary is damaged; the message has the offset. Also if the stable format is asked of a
/// component.
pub fn disassemble(binary: &[u8], options: &DisassembleOptions) -> Result<String> {
    let mut sections = Sections::read(binary)?;
    if sections.is_component {
        return foreign(binary, options, "a component");
    }
    if !options.names {
        sections.names = NameSection::default();
    }
    let listing = sections.listing(binary)?;
    let unchecked = Options { features: Features::all(), validate: false, ..Options::default() };
    let analysis = Analysis::new(&listing, &unchecked, Mentions::Skip);
    if let Some(error) = analysis.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        return foreign(binary, options, &format!("this module ({})", error.message));
    }
    let mut module = analysis.parsed.module;
    sections.check_data_count(&module)?;
    if options.stable {
        return Ok(stable::text(&listing, &mut module, sections, options.fold));
    }
    let text = plain(&listing, &module, &sections, options.fold);
    drop((module, listing));
    format(&text, &options.format)
}

/// The binary of a module that is text or binary. No text starts with a NUL, so a binary that is
/// damaged in its first bytes still counts as one.
pub(crate) fn binary_of(module: &[u8]) -> Result<Cow<'_, [u8]>> {
    if module.starts_with(b"\0") { Ok(module.into()) } else { parse_bytes(module) }
}

/// Whether a binary's name section names anything.
pub(crate) fn has_names(binary: &[u8]) -> bool {
    Sections::read(binary).is_ok_and(|sections| !sections.names.is_empty())
}

pub(crate) fn is_component(binary: &[u8]) -> bool {
    wasmparser::Parser::is_component(binary)
}

/// For `what` our AST cannot hold: components, and the rare module that no text can spell.
fn foreign(binary: &[u8], options: &DisassembleOptions, what: &str) -> Result<String> {
    if options.stable {
        return Err(read::refusal(format!("the stable format cannot hold {what}")));
    }
    format(&read::foreign_text(binary, options.fold)?, &options.format)
}

fn plain(listing: &str, module: &Module, sections: &Sections, fold: bool) -> String {
    let names = &sections.names;
    let ids = PerItem::new(|space| {
        ids::unique(&names.of(Scope::Items(space), module.len(space)), |_| None)
    });
    let cx = PrintContext::new(Style::Plain, listing, module, names, ids);
    print_module(cx, &Field::all(module, &sections.customs), "", fold)
}

fn print_module(cx: PrintContext, fields: &[Field], remark: &str, fold: bool) -> String {
    let types = fold.then(|| Types::new(cx.module));
    let checker_cx =
        types.as_ref().map(|types| Context::new(cx.listing, cx.module, types, Features::all()));
    let mut cx = cx;
    cx.folding = checker_cx.as_ref();
    cx.module(fields, remark)
}
