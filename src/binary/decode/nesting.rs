//! The sections of a module or a component, and of all that is nested in it, without their content.

use super::Settings;
use super::error::{Malformed, Problem, Region, Result};
use super::reader::Reader;
use crate::base::{Span, WASM_MAGIC};

const CUSTOM_SECTION: u8 = 0;
/// The sections of a component that hold a core module, and another component.
const NESTING_SECTIONS: [u8; 2] = [1, 4];

/// One step of a walk through a binary.
pub(crate) enum Framing<'a> {
    /// A module or component starts. `id` is that of the section that holds it.
    Enter { id: Option<u8>, span: Span, is_component: bool },
    /// A section that holds no module or component. `content` includes a custom section's name.
    Section { id: u8, custom_name: Option<&'a str>, content: Span },
    /// The innermost module or component ends.
    Leave,
}

/// Walks through a binary. Checks only the headers, the sizes and the names of custom sections.
pub(crate) fn framing(binary: &[u8]) -> Result<Vec<Framing<'_>>> {
    let (mut steps, mut open) = (Vec::new(), Vec::new());
    let mut entered = Some((None, Span::of(0..binary.len())));
    loop {
        if let Some((id, span)) = entered.take() {
            let mut reader = Reader::new(binary, span, Settings::whole());
            let is_component = wasmparser::Parser::is_component(&binary[span.range()]);
            match reader.header() {
                Err(error) if !is_component => return Err(error),
                _ => open.push((reader, is_component)),
            }
            steps.push(Framing::Enter { id, span, is_component });
        }
        let Some((reader, is_component)) = open.last_mut() else { return Ok(steps) };
        if reader.bytes.eof() {
            open.pop();
            steps.push(Framing::Leave);
            continue;
        }
        let (id, (content, fits)) = (reader.byte()?, reader.sized()?);
        fits?;
        if *is_component && NESTING_SECTIONS.contains(&id) {
            entered = Some((Some(id), content));
            continue;
        }
        let name = || Reader::new(binary, content, Settings::whole()).bytes.read_unlimited_string();
        let custom_name = (id == CUSTOM_SECTION).then(name).transpose();
        let custom_name = custom_name
            .map_err(|error| Box::<Malformed>::from(error).within(Region::CustomSection))?;
        steps.push(Framing::Section { id, custom_name, content });
    }
}

impl Reader<'_> {
    /// Reads the magic bytes and the version, which must be those of a core module.
    pub(super) fn header(&mut self) -> Result<()> {
        let start = self.at();
        if self.bytes.read_bytes(WASM_MAGIC.len()).ok() != Some(WASM_MAGIC) {
            return Err(Malformed::new(start, Problem::NoMagic));
        }
        match (self.at(), self.bytes.read_u32()?) {
            (_, 1) => Ok(()),
            (at, version) => Err(Malformed::new(at, Problem::Version(version))),
        }
    }
}
