//! The types of the `wat` crate, with the same signatures.

use std::borrow::Cow;
use std::path::Path;

use super::{Options, assemble};
use crate::base::{self, WASM_MAGIC};
use crate::diagnostics::{Error, Result};
use crate::language::Features;
use crate::syntax::Locator;

/// Turns text into a binary, as `wat::Parser` does: with every proposal, and without validating.
///
/// ```
/// let error = wgc::Parser::new().parse_str(Some("sum.wat".as_ref()), "(func").unwrap_err();
/// assert!(error.to_string().contains("sum.wat:1:1"));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Parser {
    dwarf: Option<GenerateDwarf>,
}

/// The DWARF that a [`Parser`] adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GenerateDwarf {
    /// Line tables, and the names of functions.
    Lines,
    /// The same as `Lines`. The `wat` crate also describes locals.
    Full,
}

impl Parser {
    /// A parser that adds no DWARF.
    pub fn new() -> Parser {
        Parser::default()
    }

    /// Adds DWARF to each core module that is assembled from now on. A component gets none.
    #[cfg(feature = "debug-info")]
    pub fn generate_dwarf(&mut self, generate: GenerateDwarf) -> &mut Parser {
        self.dwarf = Some(generate);
        self
    }

    /// Like [`parse_str`](super::parse_str). Errors and DWARF call the text `path`.
    ///
    /// # Errors
    /// If the text is malformed, or uses a name that it does not declare.
    pub fn parse_str(&self, path: Option<&Path>, wat: impl AsRef<str>) -> Result<Vec<u8>> {
        self.assemble(path, wat.as_ref()).map_err(|error| named(error, path))
    }

    /// Like [`parse_bytes`](super::parse_bytes). Errors and DWARF call the text `path`.
    ///
    /// # Errors
    /// As [`Parser::parse_str`], and if the bytes are neither a binary nor text.
    pub fn parse_bytes<'a>(&self, path: Option<&Path>, bytes: &'a [u8]) -> Result<Cow<'a, [u8]>> {
        if bytes.starts_with(WASM_MAGIC) {
            return Ok(bytes.into());
        }
        let source = base::decode(bytes).map_err(|error| named(error.into(), path))?;
        self.parse_str(path, source.text).map(Cow::Owned)
    }

    /// Like [`parse_file`](super::parse_file).
    ///
    /// # Errors
    /// As [`Parser::parse_bytes`], and if the file cannot be read.
    pub fn parse_file(&self, path: impl AsRef<Path>) -> Result<Vec<u8>> {
        let path = path.as_ref();
        let bytes = base::read_file(path).map_err(|error| Error::io(error, path))?;
        self.parse_bytes(Some(path), &bytes).map(Cow::into_owned)
    }

    #[cfg_attr(not(feature = "debug-info"), expect(unused_variables))]
    fn assemble(&self, path: Option<&Path>, text: &str) -> Result<Vec<u8>> {
        let options = Options { features: Features::all(), validate: false, ..Options::default() };
        #[cfg(feature = "debug-info")]
        if self.dwarf.is_some() {
            let path = path.map_or("<input>.wat".into(), Path::to_string_lossy);
            let debug = super::DebugOptions::default().dwarf(path);
            return Ok(super::assemble_with_debug_info(text, &options, &debug)?.0.binary);
        }
        Ok(assemble(text, &options)?.binary)
    }
}

fn named(error: Error, path: Option<&Path>) -> Error {
    match path {
        Some(path) => error.in_file(path),
        None => error,
    }
}

/// What some bytes look like, judged by their start.
///
/// ```
/// assert_eq!(wgc::Detect::from_bytes(";; sums\n(module)"), wgc::Detect::WasmText);
/// assert!(!wgc::Detect::from_bytes("#!/bin/sh").is_wasm());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detect {
    /// Text whose first token is `(`.
    WasmText,
    /// A binary module or component.
    WasmBinary,
    /// Anything else.
    Unknown,
}

impl Detect {
    /// Tells text from a binary. Neither is checked any further.
    pub fn from_bytes(bytes: impl AsRef<[u8]>) -> Detect {
        let bytes = bytes.as_ref();
        if bytes.starts_with(WASM_MAGIC) {
            return Detect::WasmBinary;
        }
        match base::decode(bytes) {
            Ok(source) if starts_with_form(&source.text) => Detect::WasmText,
            _ => Detect::Unknown,
        }
    }

    /// Whether it is WebAssembly in either form.
    pub fn is_wasm(&self) -> bool {
        *self != Detect::Unknown
    }
}

/// Whether the first token that is not a comment opens a form or an annotation.
fn starts_with_form(text: &str) -> bool {
    let first = Locator::new(text).word(0);
    first == "(" || first.starts_with("(@")
}
