//! Components, which our AST cannot hold. `wasmprinter` prints them.

use std::borrow::Cow;
use std::io;

use wasmparser::BinaryReader;

use super::{DisassembleOptions, messages};
use crate::base::MAX_TEXT_LEN;
use crate::diagnostics::Result;
use crate::tools::format::format;

const HEADER_LEN: usize = 8;
const CORE_MODULE_SECTION: u8 = 1;
const COMPONENT_SECTION: u8 = 4;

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
    match strip(binary, is_dropped) {
        Some((stripped, true)) => stripped.into(),
        _ => binary.into(),
    }
}

/// The new binary, and whether anything was dropped.
fn strip(binary: &[u8], is_dropped: impl Fn(&str) -> bool) -> Option<(Vec<u8>, bool)> {
    let mut reader = BinaryReader::new(binary, 0);
    let (mut out, mut has_dropped) = (reader.read_bytes(HEADER_LEN).ok()?.to_vec(), false);
    // For each open module or component: where it ends, and where it starts in `out`.
    let mut open: Vec<(usize, usize)> = Vec::new();
    while !reader.eof() {
        let is_in_component = is_component(&out[open.last().map_or(0, |&(_, start)| start)..]);
        let section_start = reader.current_position();
        let (id, size) = (reader.read_u8().ok()?, reader.read_var_u32().ok()? as usize);
        if is_in_component && matches!(id, CORE_MODULE_SECTION | COMPONENT_SECTION) {
            out.extend([id].iter().chain(&padded(0)));
            open.push((reader.current_position().checked_add(size)?, out.len()));
            out.extend(reader.read_bytes(HEADER_LEN).ok()?);
        } else {
            let mut content = BinaryReader::new(reader.read_bytes(size).ok()?, 0);
            if id == 0 && content.read_unlimited_string().is_ok_and(&is_dropped) {
                has_dropped = true;
            } else {
                out.extend(&binary[section_start..reader.current_position()]);
            }
        }
        while let Some((_, start)) = open.pop_if(|(end, _)| *end == reader.current_position()) {
            let size = padded(out.len() - start);
            out[start - size.len()..start].copy_from_slice(&size);
        }
    }
    open.is_empty().then_some((out, has_dropped))
}

/// `size` as a five-byte LEB128 number, so that it can be overwritten in place later.
fn padded(size: usize) -> [u8; 5] {
    std::array::from_fn(|byte| (size >> (7 * byte)) as u8 & 0x7f | if byte < 4 { 0x80 } else { 0 })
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
