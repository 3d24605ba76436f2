//! Disassembles a binary to text.
//!
//! [`input`] decodes a binary, and [`print`] writes the module's fields, either as [`plain`] text
//! in the formatter's style or in the [`stable`] format. [`messages`] builds the errors, and
//! [`warnings`] reports what the text leaves out.

mod check;
pub(super) mod component;
pub(super) mod ids;
pub(crate) mod input;
pub(super) mod listing;
pub(crate) mod literal;
pub(crate) mod messages;
mod plain;
pub(super) mod print;
pub(crate) mod stable;
pub(crate) mod warnings;

pub use check::check_binary;
#[cfg(feature = "cli")]
pub(crate) use check::diagnose;
pub(crate) use input::{Source, dropped_annotations};
#[cfg(feature = "cli")]
pub(crate) use input::{binary_of, check_framing, looks_like_text};
pub(crate) use listing::Listing;
pub(crate) use plain::{Part, View};
#[cfg(feature = "cli")]
pub(crate) use plain::{Pointer, func_at};

use crate::diagnostics::{Diagnostic, Error, Result};
use crate::tools::format::FormatOptions;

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
/// If the binary is damaged; the message has the offset, the section or function, and the cause.
/// Also if the stable format is asked of a component.
pub fn disassemble(binary: &[u8], options: &DisassembleOptions) -> Result<String> {
    Ok(text_and_warnings(binary, options)?.0)
}

pub(super) fn text_and_warnings(
    binary: &[u8],
    options: &DisassembleOptions,
) -> Result<(String, Vec<Diagnostic>)> {
    let mut text = String::new();
    let mut write = |chunk: String| {
        text.push_str(&chunk);
        true
    };
    let warnings = write_text(binary, options, &View::default(), &mut write);
    Ok((text, warnings.map_err(Failure::into_error)?))
}

/// Why the text could not be written in full.
pub(crate) enum Failure {
    Refused(Error),
    /// The view asks for something that the binary does not have.
    NoSuchPart(String),
}

impl Failure {
    fn into_error(self) -> Error {
        match self {
            Failure::Refused(error) => error,
            Failure::NoSuchPart(message) => messages::refusal(message),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Refused(error)
    }
}

/// Takes a text a chunk at a time, and returns whether it wants more.
pub(crate) type Sink<'a, T> = dyn FnMut(T) -> bool + Send + 'a;

/// Passes the text to `write`, and returns the warnings. For a damaged binary, plain text is
/// written up to the damage.
pub(crate) fn write_text(
    binary: &[u8],
    options: &DisassembleOptions,
    view: &View,
    write: &mut Sink<String>,
) -> Result<Vec<Diagnostic>, Failure> {
    if options.stable {
        let module = stable::decode(binary, options.names)?;
        let (text, warnings) = stable::text_and_warnings(&module, options.fold, None);
        write(text);
        return Ok(warnings);
    }
    if component::is_component(binary) {
        if !matches!(view.part, Part::All) || view.offsets || view.stack.is_some() {
            return Err(Failure::NoSuchPart(
                "a component can only be printed whole, and without offsets or stack types".into(),
            ));
        }
        write(component::text(binary, options)?);
        return Ok(Vec::new());
    }
    plain::write(binary, options, view, &mut |chunk| write(chunk.text))
}
