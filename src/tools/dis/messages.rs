//! Errors about a binary, which have no source text to point at.

use super::input::looks_like_text;
use super::literal;
use crate::ast::DebugNames;
use crate::base::{Span, WASM_MAGIC};
use crate::binary::decode::{Malformed, Region, debug_names, split_sections};
use crate::diagnostics::frontend::advice;
use crate::diagnostics::{Code, Diagnostic, Error, binary};
use crate::language::Space;

/// Other file formats: the magic bytes, a description, and advice.
const OTHER_FORMATS: [(&[u8], &str, &str); 8] = [
    (b"<!doctype", "an HTML page", "a server may have sent an error page in place of the module"),
    (b"<html", "an HTML page", "a server may have sent an error page in place of the module"),
    (b"\x1f\x8b", "compressed with gzip", "decompress it with `gunzip`"),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard", "decompress it with `unzstd`"),
    (
        b"version https://git-lfs",
        "a Git LFS pointer",
        "`git lfs pull` fetches the file that it stands for",
    ),
    (b"PK\x03\x04", "a ZIP archive", "unpack it with `unzip`"),
    (b"!<arch>\n", "an archive of object files", "unpack it with `ar x`"),
    (b"\x7fELF", "an ELF file", "it was compiled for another target"),
];

fn error(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::MalformedBinary, Span::at(0), message).at_offset(0)
}

pub(crate) fn refusal(message: impl Into<String>) -> Error {
    Error::new("", vec![error(message)])
}

/// The description and advice for the format that `bytes` starts with, if it is a known one.
pub(super) fn other_format(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start();
    let starts_with = |magic: &[u8]| {
        bytes.get(..magic.len()).is_some_and(|start| start.eq_ignore_ascii_case(magic))
    };
    OTHER_FORMATS.iter().find(|row| starts_with(row.0)).map(|row| (row.1, row.2))
}

pub(super) fn not_a_binary(bytes: &[u8]) -> Error {
    let (what, advice) = match other_format(bytes) {
        Some((what, advice)) => (format!("it is {what}"), Some(advice.to_owned())),
        None if bytes.is_empty() => ("it is empty".to_owned(), None),
        None => {
            let mut start = String::new();
            literal::bytes(&bytes[..bytes.len().min(2 * WASM_MAGIC.len())], &mut start);
            let tool = advice("`wgc::parse_bytes` or `wgc asm`", "`assemble`");
            let advice = format!("it looks like text: {tool} assembles that");
            (format!("it starts with {start}"), looks_like_text(bytes).then_some(advice))
        }
    };
    let error = error(format!("not a WebAssembly binary: {what}"));
    let error = error.note(r#"a binary has "\00asm" at offset 0x0"#).notes_from(advice);
    Error::new("", vec![error])
}

pub(super) fn draft_encoding() -> Error {
    let error = error("this binary is in the encoding of the GC draft of December 2022")
        .note("the standard gave the draft's type codes and opcodes other meanings")
        .note(advice("build it again with a newer compiler, or from its text with `wgc asm --dialect gc-draft`", "build it again with a newer compiler, or from its text with `dialect: \"gc-draft\"`"));
    Error::new("", vec![error])
}

pub(super) fn function_id(index: u32, names: &DebugNames) -> Option<String> {
    names.get(Space::Func, index).map(literal::identifier)
}

pub(crate) fn malformed(fault: &Malformed, bytes: &[u8]) -> Error {
    let sections = &split_sections(bytes).0;
    let id = match fault.region {
        Region::Func(index) => function_id(index.0, &debug_names(sections)),
        _ => None,
    };
    Error::new("", vec![binary::malformed(fault, sections, id.as_deref(), Span::at(0))])
}
