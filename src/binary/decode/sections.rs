//! Cuts a binary into its sections.

use wasmparser::BinaryReader;

use super::Settings;
use super::error::{Malformed, Problem, Region, Result};
use super::reader::{Reader, unknown};
use crate::ast::Section;
use crate::base::Span;

/// The known sections in the order of their ids, which start at 1.
const BY_ID: [Section; 13] = [
    Section::Type,
    Section::Import,
    Section::Func,
    Section::Table,
    Section::Memory,
    Section::Global,
    Section::Export,
    Section::Start,
    Section::Elem,
    Section::Code,
    Section::Data,
    Section::DataCount,
    Section::Tag,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SectionKind<'a> {
    Known(Section),
    Custom(&'a str),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct RawSection<'a> {
    pub kind: SectionKind<'a>,
    /// From the section's id to its end.
    pub span: Span,
    /// The bytes after the size and, in a custom section, after the name.
    pub content: &'a [u8],
    /// Whether the section's size reaches past the end of the binary.
    pub is_truncated: bool,
}

impl<'a> RawSection<'a> {
    pub fn custom_name(&self) -> Option<&'a str> {
        match self.kind {
            SectionKind::Custom(name) => Some(name),
            SectionKind::Known(_) => None,
        }
    }

    pub fn content_span(&self) -> Span {
        Span::new(self.span.end - self.content.len() as u32, self.span.end)
    }

    pub fn reader(&self) -> BinaryReader<'a> {
        BinaryReader::new(self.content, self.content_span().start.into())
    }
}

/// The sections up to the first error in the header or in a section's id, size or order.
pub(crate) fn split_sections(binary: &[u8]) -> (Vec<RawSection<'_>>, Option<Box<Malformed>>) {
    let mut sections = Vec::new();
    let error = read_sections(binary, &mut sections).err();
    (sections, error)
}

fn read_sections<'a>(binary: &'a [u8], sections: &mut Vec<RawSection<'a>>) -> Result<()> {
    let mut reader = Reader::new(binary, Span::of(0..binary.len()), Settings::whole());
    reader.header()?;
    let mut previous: Option<Section> = None;
    while !reader.bytes.eof() {
        let (start, id) = (reader.at(), reader.byte()?);
        let known = match id.checked_sub(1).map(|position| BY_ID.get(usize::from(position))) {
            Some(None) => return Err(unknown(start, "section id", id)),
            known => known.flatten().copied(),
        };
        if let Some((section, after)) = known.zip(previous)
            && section as u8 <= after as u8
        {
            return Err(Malformed::new(start, Problem::SectionOrder { section, after }));
        }
        previous = known.or(previous);
        let region = known.map_or(Region::CustomSection, Region::Section);
        let (mut content, fits) = reader.sized().map_err(|error| error.within(region))?;
        let fits = fits.map_err(|error| error.within(region));
        let kind = match known {
            Some(section) => SectionKind::Known(section),
            None => {
                let mut inside = Reader::new(binary, content, reader.settings);
                let name = inside.bytes.read_unlimited_string();
                content.start = inside.at();
                match name {
                    Ok(name) => SectionKind::Custom(name),
                    Err(error) => {
                        return fits.and(Err(Box::<Malformed>::from(error).within(region)));
                    }
                }
            }
        };
        let (span, content) = (reader.span_from(start), &binary[content.range()]);
        sections.push(RawSection { kind, span, content, is_truncated: fits.is_err() });
        fits?;
    }
    Ok(())
}
