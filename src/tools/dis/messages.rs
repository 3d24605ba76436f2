//! Errors about a binary. It has no text for them to point at.

use super::input::looks_like_text;
use super::literal;
use super::name_section::NameSection;
use crate::ast::Section;
use crate::base::{Span, WASM_MAGIC, clip, counted};
use crate::binary::decode::{Malformed, Problem, RawSection, Region};
use crate::diagnostics::{Code, Diagnostic, Error};
use crate::language::Space;

/// How other kinds of file start, what they are, and what to do about it.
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
    Diagnostic::new(Code::MalformedBinary, Span::at(0), message)
}

pub(crate) fn refusal(message: impl Into<String>) -> Error {
    Error::new("", vec![error(message)])
}

/// What the bytes are, if they start as a well-known kind of file does, and what to do about it.
pub(super) fn other_format(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start();
    let starts_with = |magic: &[u8]| {
        bytes.get(..magic.len()).is_some_and(|start| start.eq_ignore_ascii_case(magic))
    };
    OTHER_FORMATS.iter().find(|row| starts_with(row.0)).map(|row| (row.1, row.2))
}

pub(super) fn not_a_binary(bytes: &[u8]) -> Error {
    let (what, advice) = match other_format(bytes) {
        Some((what, advice)) => (format!("it is {what}"), Some(advice)),
        None if bytes.is_empty() => ("it is empty".to_owned(), None),
        None => {
            let mut start = String::new();
            literal::bytes(&bytes[..bytes.len().min(2 * WASM_MAGIC.len())], &mut start);
            let advice = "it looks like text: `wgc::parse_bytes` or `wgc asm` assembles that";
            (format!("it starts with {start}"), looks_like_text(bytes).then_some(advice))
        }
    };
    let error = error(format!("not a WebAssembly binary: {what}"));
    let error =
        error.note(r#"a binary has "\00asm" at offset 0x0"#).notes_from(advice.map(str::to_owned));
    Error::new("", vec![error])
}

pub(super) fn draft_encoding() -> Error {
    let error = error("this binary is in the encoding of the GC draft of December 2022")
        .note("the standard gave the draft's type codes and opcodes other meanings")
        .note("build it again with a newer compiler, or from its text with `wgc asm --dialect gc-draft`");
    Error::new("", vec![error])
}

pub(crate) fn section_name(section: Section) -> &'static str {
    match section {
        Section::Func => "function",
        Section::Elem => "element",
        Section::DataCount => "data count",
        _ => Section::ALL[section as usize].1,
    }
}

/// `function 3`, and its name if it has one.
pub(super) fn function(index: u32, names: &NameSection) -> String {
    match names.of_item(Space::Func, index) {
        Some(name) => format!("function {index} (`{}`)", clip(&literal::identifier(name))),
        None => format!("function {index}"),
    }
}

pub(crate) fn malformed(fault: &Malformed, sections: &[RawSection]) -> Error {
    let region = match fault.region {
        Region::Module => String::new(),
        Region::Section(section) => format!(", in the {} section", section_name(section)),
        Region::CustomSection => {
            match sections.last().filter(|last| last.is_truncated).and_then(RawSection::custom_name)
            {
                Some(name) => format!(", in the custom section `{}`", clip(name)),
                None => ", in a custom section".to_owned(),
            }
        }
        Region::Func(index) => format!(", in {}", function(index.0, &NameSection::read(sections))),
    };
    let error = error(format!(
        "malformed binary at offset {:#x}{region}: {}",
        fault.offset,
        cause(&fault.problem)
    ));
    let is_cut =
        sections.last().is_some_and(|last| last.is_truncated && last.span.start <= fault.offset);
    let note =
        is_cut.then(|| "the file ends inside this section: it may have been cut short".to_owned());
    Error::new("", vec![error.notes_from(note)])
}

fn cause(problem: &Problem) -> String {
    let bytes_left = |left| format!("only {} left", counted(left, "byte"));
    match *problem {
        Problem::Unreadable(ref message) => message.clone(),
        Problem::NoMagic => r#"it does not start with "\00asm""#.to_owned(),
        Problem::Version(version) => format!("the version is {version}, and not 1"),
        Problem::UnknownCode { what, code } => format!("{code:#04x} is no {what}"),
        Problem::UnknownOpcode { prefix: None, code } => {
            format!("no instruction has the opcode {code:#04x}")
        }
        Problem::UnknownOpcode { prefix: Some(prefix), code } => {
            format!("no instruction has the opcode {prefix:#04x} {code:#04x}")
        }
        Problem::SectionOrder { section, after } if section == after => {
            format!("there is a second {} section", section_name(section))
        }
        Problem::SectionOrder { section, after } => {
            format!(
                "the {} section must come before the {} section",
                section_name(section),
                section_name(after)
            )
        }
        Problem::SizeTooLarge { size, left } => {
            format!("a size of {size} is given, with {}", bytes_left(left))
        }
        Problem::CountTooLarge { count, left } => {
            format!("a count of {count} is given, with {}", bytes_left(left))
        }
        Problem::TrailingBytes(count) => {
            format!("its size leaves {} after its end", counted(count, "byte"))
        }
        Problem::BodyCount { declared, found } => {
            format!(
                "the function section declares {}, and the code section has {found}",
                counted(declared, "function")
            )
        }
        Problem::DataCount { declared, found } => {
            format!(
                "the data count section says {declared}, and the data section has {}",
                counted(found, "segment")
            )
        }
        Problem::NoDataCount(op) => {
            format!("`{}` names a data segment, and there is no data count section", op.name())
        }
        Problem::Misplaced(op) => {
            format!("this `{}` has no open block that it can belong to", op.name())
        }
        Problem::TooManyLocals { limit } => {
            format!("too many locals: a binary of this size may declare {limit} in all")
        }
        Problem::NamesTooLong => "the names of imports and exports take 4 GiB as text".to_owned(),
    }
}
