//! The options of `assemble`, `check` and `fix`.

use std::borrow::Cow;

use crate::language::{Dialect, Features, hosts};

/// How to read and assemble a text.
///
/// ```
/// let mut options = wgc::Options::default();
/// options.names = false;
/// let assembly = wgc::assemble("(module $quiet)", &options)?;
/// assert_eq!(assembly.binary, b"\0asm\x01\0\0\0");
/// # Ok::<(), wgc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The proposals that the module may use.
    pub features: Features,
    /// The dialect of the input text.
    pub dialect: Dialect,
    /// Which type codes and opcodes are written.
    pub encoding: Dialect,
    /// Whether `assemble` validates the module. On by default; `check` always does.
    pub validate: bool,
    /// Whether `assemble` writes the name section, or a component's name sections. On by default.
    pub names: bool,
    /// Whether small edits are tried near each error, to find its repair. On by default. Turn it off
    /// if only the verdict matters. Without validation there is no search.
    pub repairs: bool,
    /// Whether the text was joined from a module's parts, so that no other file can declare its
    /// names.
    pub(crate) is_joined: bool,
    /// The module that string constants are imported from.
    pub(crate) string_constants: Cow<'static, str>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            features: Features::default(),
            dialect: Dialect::Standard,
            encoding: Dialect::Standard,
            validate: true,
            names: true,
            repairs: true,
            is_joined: false,
            string_constants: hosts::STRING_CONSTANTS.into(),
        }
    }
}
