//! Lines and inlined functions from DWARF.

use std::convert::Infallible;
use std::path::Path;

use addr2line::{Context, Location};
use gimli::{EndianSlice, LittleEndian};

use super::{BadDebugInfo, SourceFrame, SourceLine, url};
use crate::ast::Section;
use crate::base::Offset;
use crate::binary::decode::{RawSection, SectionKind, split_sections};
use crate::tools::items::demangled;

/// The section that names another binary, which holds this one's DWARF.
const EXTERNAL_SECTION: &str = "external_debug_info";

type SectionBytes<'a> = EndianSlice<'a, LittleEndian>;

pub(super) struct Dwarf<'a> {
    context: Context<SectionBytes<'a>>,
    /// Where the code section's content starts. Addresses count from there.
    code_start: Offset,
}

impl<'a> Dwarf<'a> {
    /// `None` if a module with these sections has no DWARF or no code.
    pub fn read(sections: &[RawSection<'a>], folder: &Path) -> Result<Option<Self>, BadDebugInfo> {
        let code = sections.iter().find(|it| it.kind == SectionKind::Known(Section::Code));
        let Some(code_start) = code.map(|code| code.content_span().start) else { return Ok(None) };
        let context = if content(sections, ".debug_info").is_some() {
            context(sections)
        } else if let Some(url) = url::in_section(sections, EXTERNAL_SECTION) {
            let unreadable =
                |why| BadDebugInfo { what: "the file that holds the DWARF".into(), why };
            let (_, binary) = url.and_then(|url| url::read(url, folder)).map_err(unreadable)?;
            // The context borrows the bytes. A command reads one such file, and then ends.
            match split_sections(binary.leak()) {
                (sections, None) => context(&sections),
                (_, Some(_)) => return Err(unreadable("it is no well-formed module".into())),
            }
        } else {
            return Ok(None);
        };
        Ok(Some(Dwarf { context: context.map_err(damaged)?, code_start }))
    }

    /// The frames at an offset of the module, innermost first, and any damage that the search met.
    /// If only the descriptions of the functions are damaged, the line is still found.
    pub fn frames(&self, offset: Offset) -> (Vec<SourceFrame>, Result<(), BadDebugInfo>) {
        let address = offset.saturating_sub(self.code_start).into();
        match self.described_frames(address) {
            Ok(frames) => (frames, Ok(())),
            Err(error) => {
                let source = self.context.find_location(address).ok().flatten().and_then(source);
                (vec![SourceFrame { name: None, source }], Err(damaged(error)))
            }
        }
    }

    fn described_frames(&self, address: u64) -> gimli::Result<Vec<SourceFrame>> {
        let mut found = self.context.find_frames(address).skip_all_loads()?;
        let mut frames = Vec::new();
        while let Some(frame) = found.next()? {
            let name = frame.function.as_ref().map(|function| function.raw_name()).transpose()?;
            let name = name.map(|name| demangled(&name).into());
            frames.push(SourceFrame { name, source: frame.location.and_then(source) });
        }
        Ok(frames)
    }
}

fn content<'a>(sections: &[RawSection<'a>], name: &str) -> Option<&'a [u8]> {
    Some(sections.iter().find(|section| section.custom_name() == Some(name))?.content)
}

fn context<'a>(sections: &[RawSection<'a>]) -> gimli::Result<Context<SectionBytes<'a>>> {
    let Ok(dwarf) = gimli::Dwarf::load(|id| {
        let bytes = content(sections, id.name()).unwrap_or_default();
        Ok::<_, Infallible>(EndianSlice::new(bytes, LittleEndian))
    });
    Context::from_dwarf(dwarf)
}

/// DWARF has line 0 for code without a source, and column 0 for a whole line.
fn source(Location { file, line, column }: Location) -> Option<SourceLine> {
    Some(SourceLine {
        file: file?.trim_start_matches("./").to_owned(),
        line: line.filter(|&line| line > 0)?,
        column: column.filter(|&column| column > 0),
    })
}

fn damaged(error: gimli::Error) -> BadDebugInfo {
    BadDebugInfo { what: "the DWARF".into(), why: format!("it is damaged: {error}") }
}
