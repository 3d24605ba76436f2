//! Errors in a binary, which has no text to quote.

use crate::ast::Section;
use crate::base::{Span, clip, counted};
use crate::binary::decode::{Malformed, Problem, RawSection, Region};
use crate::diagnostics::{Code, Diagnostic};

/// The error for a malformed binary. `function_id` names the function that holds the fault. A
/// binary has no text, so the caller gives the span `at`.
pub(crate) fn malformed(
    fault: &Malformed,
    sections: &[RawSection],
    function_id: Option<&str>,
    at: Span,
) -> Diagnostic {
    let cut = sections.last().filter(|last| last.is_truncated && last.span.start <= fault.offset);
    let region = match (fault.region, cut.and_then(RawSection::custom_name)) {
        (Region::Module, _) => String::new(),
        (Region::Section(section), _) => format!(", in the {} section", section_name(section)),
        (Region::CustomSection, Some(name)) => format!(", in the custom section `{}`", clip(name)),
        (Region::CustomSection, None) => ", in a custom section".to_owned(),
        (Region::Func(index), _) => format!(", in {}", function(index.0, function_id)),
    };
    let message = format!(
        "malformed binary at offset {:#x}{region}: {}",
        fault.offset,
        cause(&fault.problem)
    );
    let note =
        cut.map(|_| "the file ends inside this section: it may have been cut short".to_owned());
    Diagnostic::new(Code::MalformedBinary, at, message).notes_from(note).at_offset(fault.offset)
}

/// What the handlers get in place of a text when they word an error in a binary of `len` bytes.
///
/// A handler looks at the token at an offset to choose a span or a fix. Here every offset has a token
/// of one byte, and [`headline`] drops all that depends on it.
pub(crate) fn placeholder_text(len: usize) -> String {
    ")".repeat(len + 1)
}

/// An error's code and message, and the offset in the binary where it starts.
pub(crate) fn headline(error: Diagnostic) -> Diagnostic {
    let offset = error.span().start;
    Diagnostic::new(error.code, Span::at(0), error.message)
        .here(format!("at offset {offset:#x} of this binary"))
        .at_offset(offset)
}

/// `function 3`, and its identifier if it has one.
pub(crate) fn function(index: u32, id: Option<&str>) -> String {
    match id {
        Some(id) => format!("function {index} (`{}`)", clip(id)),
        None => format!("function {index}"),
    }
}

pub(crate) fn section_name(section: Section) -> &'static str {
    match section {
        Section::Func => "function",
        Section::Elem => "element",
        Section::DataCount => "data count",
        _ => Section::ALL[section as usize].1,
    }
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
    }
}
