//! Bytes that are not text, and what cannot be written in the binary encoding that was asked for.

use crate::base::{DecodeError, Undecodable};
use crate::binary::encode::{Construct, Unencodable};
use crate::diagnostics::frontend::advice;
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::Locator;

pub(crate) fn not_in_draft(text: &str, &Unencodable { at, what }: &Unencodable) -> Diagnostic {
    let what = match what {
        Construct::Type => "this type".to_owned(),
        Construct::Instruction(op) => format!("`{}`", op.name()),
        Construct::Final => "`final`".to_owned(),
        Construct::NonNullBranch => "a branch on a cast that rules out null".to_owned(),
    };
    let message = format!("the GC draft has no encoding for {what}");
    Diagnostic::new(Code::NotInDraft, Locator::new(text).excerpt(at), message).note(advice(
        "`--encoding standard` writes a binary that today's engines run",
        "`encoding: \"standard\"` writes a binary that today's engines run",
    ))
}

pub(in crate::diagnostics) fn not_text(
    &Undecodable { span, kind, .. }: &Undecodable,
) -> Diagnostic {
    let error = |code, message: &str| Diagnostic::new(code, span, message);
    let unread = |message: &str| {
        error(Code::Encoding, message)
            .note("save the file as UTF-8; UTF-16 is read too if it has a byte-order mark")
    };
    match kind {
        DecodeError::TooLarge => {
            error(Code::TooLarge, "this file is too large").note("the limit is just under 4 GiB")
        }
        DecodeError::WasmBinary => error(
            Code::BinaryInput,
            "this is a WebAssembly binary, not text",
        )
        .note(advice("`wgc dis` prints a binary as text", "`disassemble` prints a binary as text")),
        DecodeError::OtherBinary => error(Code::BinaryInput, "this is a binary file, not text")
            .note("it holds NUL bytes, and is not UTF-8"),
        DecodeError::Utf32 => unread("this file is UTF-32"),
        DecodeError::UnmarkedUtf16 => unread("this file is UTF-16 without a byte-order mark"),
        DecodeError::NotUtf8 { byte, is_cut_short } => unread(&format!(
            "this file is not UTF-8: byte 0x{byte:02X} is no character"
        ))
        .here(match is_cut_short {
            true => "the file is cut short here, or is in a legacy code page such as Latin-1",
            false => "probably Latin-1, Windows-1252 or another legacy code page",
        }),
        DecodeError::Utf16CutShort => {
            unread("this file is damaged UTF-16").here("the file ends in the middle of a character")
        }
        DecodeError::LoneSurrogate => {
            unread("this file is damaged UTF-16").here("half of a surrogate pair")
        }
    }
}
