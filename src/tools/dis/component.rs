//! Components, which our AST cannot hold. `wasmprinter` prints them.

use std::io;

use super::{DisassembleOptions, messages};
use crate::base::MAX_TEXT_LEN;
use crate::diagnostics::Result;
use crate::tools::format::format;

pub(crate) fn is_component(binary: &[u8]) -> bool {
    wasmparser::Parser::is_component(binary)
}

/// The formatted text, with the custom sections whose names `keeps` accepts.
pub(crate) fn text(
    binary: &[u8],
    options: &DisassembleOptions,
    keeps: fn(&str) -> bool,
) -> Result<String> {
    let mut output = Output { text: String::new(), offset: 0, keeps };
    let printed =
        wasmprinter::Config::new().fold_instructions(options.fold).print(binary, &mut output);
    printed.map_err(|error| {
        messages::refusal(match error.downcast_ref::<wasmparser::Error>() {
            Some(error) => {
                format!("malformed binary at offset {:#x}: {}", error.offset(), error.message())
            }
            None => format!("cannot print this binary at offset {:#x}: {error}", output.offset),
        })
    })?;
    format(&output.text, &options.format)
}

struct Output {
    text: String,
    /// Of the last line that was started.
    offset: u64,
    keeps: fn(&str) -> bool,
}

impl wasmprinter::Print for Output {
    fn write_str(&mut self, text: &str) -> io::Result<()> {
        if self.text.len() + text.len() > MAX_TEXT_LEN {
            return Err(io::Error::other("its text would be 4 GiB or more"));
        }
        self.text.push_str(text);
        Ok(())
    }

    fn start_line(&mut self, offset: Option<u64>) {
        self.offset = offset.unwrap_or(self.offset);
    }

    /// Returning true tells `wasmprinter` that the section needs no printing.
    fn print_custom_section(&mut self, name: &str, _: u64, _: &[u8]) -> io::Result<bool> {
        Ok(!(self.keeps)(name))
    }
}
