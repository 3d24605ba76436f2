//! Components, which our AST cannot hold. `wasmprinter` prints them.

use std::borrow::Cow;
use std::cell::Cell;
use std::io;

use super::{DisassembleOptions, messages};
use crate::base::MAX_TEXT_LEN;
use crate::diagnostics::Result;
use crate::tools::format::format;
use crate::tools::strip::strip;

pub(crate) fn is_component(binary: &[u8]) -> bool {
    wasmparser::Parser::is_component(binary)
}

pub(super) fn text(binary: &[u8], options: &DisassembleOptions) -> Result<String> {
    // Checking this first lets the compiler drop `wasmprinter` from a build without the feature.
    if cfg!(not(feature = "components")) {
        return Err(messages::refusal("this build of `wgc` does not print components"));
    }
    let is_dropped = |name: &str| !options.names && matches!(name, "name" | "component-name");
    let binary = &without_sections(binary, is_dropped);
    let mut output = Output { text: String::new(), offset: 0 };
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

/// Removes the custom sections that `is_dropped` accepts from a component, at any depth. Returns a
/// damaged component unchanged.
pub(crate) fn without_sections(binary: &[u8], is_dropped: impl Fn(&str) -> bool) -> Cow<'_, [u8]> {
    // Stripping shortens padded sizes, which would change the offsets in errors for no gain.
    let has_dropped = Cell::new(false);
    let is_dropped = |name: &str| is_dropped(name).then(|| has_dropped.set(true)).is_some();
    match strip(binary, &is_dropped) {
        Ok(stripped) if has_dropped.get() => stripped.into(),
        _ => binary.into(),
    }
}

struct Output {
    text: String,
    /// The offset in the binary of the last line that was started.
    offset: u64,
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
}
