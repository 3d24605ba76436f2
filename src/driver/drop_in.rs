//! The `wat` crate's three functions, with the same signatures and the same bytes.

use std::borrow::Cow;
use std::path::Path;

use super::Parser;
use crate::diagnostics::Result;

/// Turns text into a binary, as `wat::parse_str` does.
///
/// Like that function it does not validate, so tests can build invalid modules on purpose.
/// [`assemble`](super::assemble()) validates.
///
/// ```
/// assert_eq!(wgc::parse_str("(module)")?, b"\0asm\x01\0\0\0");
/// assert!(wgc::parse_str("(func (result i32))").is_ok());
/// # Ok::<(), wgc::Error>(())
/// ```
///
/// # Errors
/// If the text is malformed, or uses a name that it does not declare.
pub fn parse_str(wat: impl AsRef<str>) -> Result<Vec<u8>> {
    Parser::new().parse_str(None, wat)
}

/// Passes a binary through, and reads anything else as [`parse_str`] does.
///
/// ```
/// let binary = wgc::parse_bytes(b"(module)")?;
/// assert_eq!(wgc::parse_bytes(&binary)?, binary);
/// # Ok::<(), wgc::Error>(())
/// ```
///
/// # Errors
/// As [`parse_str`], and if the bytes are neither UTF-8 nor UTF-16 with a byte-order mark.
pub fn parse_bytes(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    Parser::new().parse_bytes(None, bytes)
}

/// Reads a file, and treats its content as [`parse_bytes`] does.
///
/// ```
/// let error = wgc::parse_file("no-such-file.wat").unwrap_err();
/// assert!(error.to_string().contains("no-such-file.wat"));
/// ```
///
/// # Errors
/// As [`parse_bytes`], and if the file cannot be read. The error names the file.
pub fn parse_file(file: impl AsRef<Path>) -> Result<Vec<u8>> {
    Parser::new().parse_file(file)
}
