//! Where the bytes of a binary are, and why they are there.
//!
//! [`Measured`] holds the size of each section and [item](items). Three reports are made of it:
//! [`Largest`], the [`UsePath`] to one item, and the [`Growth`] from one binary to another. Each
//! prints as [`table`]s or as JSON, and scripts rely on the names of its fields.

mod dominators;
mod growth;
mod items;
mod largest;
mod prefix;
mod retention;
mod table;
mod why;

pub(crate) use growth::Growth;
pub(crate) use largest::Largest;
pub(crate) use prefix::Grouping;
use serde::Serialize;
pub(crate) use why::UsePath;

use crate::ast::{ItemId, Module, PerItem};
use crate::base::Offset;
use crate::binary::decode::{Extent, Hints, NameSource, SectionKind, Settings};
use crate::diagnostics::binary::section_name;
use crate::diagnostics::{Diagnostic, Result};
use crate::tools::dis::print::keyword;
use crate::tools::dis::{input, messages, warnings};
use crate::tools::items::{demangled, item_names};
use retention::Retention;

/// What is to be found out about a binary.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    /// No code is decoded.
    Sizes,
    /// Also which items keep which.
    Uses,
}

pub(crate) struct Measured {
    size: usize,
    /// In the order of the binary.
    sections: Vec<SectionSize>,
    pub module: Module,
    names: PerItem<Option<String>>,
    sizes: PerItem<usize>,
    retention: Option<Retention>,
}

#[derive(Serialize)]
struct SectionSize {
    name: String,
    custom: bool,
    offset: Offset,
    /// With its id and its size field.
    size: usize,
}

#[derive(Serialize)]
struct ItemSize<'a> {
    kind: &'static str,
    index: u32,
    name: Option<&'a str>,
    size: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    retained: Option<usize>,
}

impl Measured {
    pub fn new(binary: &[u8], detail: Detail) -> Result<Measured> {
        let (extent, names) = (Extent::KnownSections, NameSource::NameSectionAndSymbols);
        let settings = Settings { extent, names, hints: Hints::None, ..Settings::whole() };
        let decoder = input::whole_declarations(binary, settings, "measured")?;
        let sections = Vec::from_iter(decoder.sections.iter().map(|section| SectionSize {
            name: match section.kind {
                SectionKind::Known(known) => section_name(known).to_owned(),
                SectionKind::Custom(name) => name.to_owned(),
            },
            custom: section.custom_name().is_some(),
            offset: section.span.start,
            size: section.span.range().len(),
        }));
        let module = match detail {
            Detail::Sizes => decoder.module,
            Detail::Uses => {
                decoder.finish().map_err(|fault| messages::malformed(&fault, binary))?
            }
        };
        let sizes = items::sizes(&module);
        let names = item_names(&module).map(|_, name| name.as_deref().map(str::to_owned));
        let retention = (detail == Detail::Uses).then(|| Retention::new(&module, &sizes));
        Ok(Measured { size: binary.len(), sections, module, names, sizes, retention })
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        warnings::of_names(&self.module)
    }

    fn item(&self, item: ItemId) -> ItemSize<'_> {
        ItemSize {
            kind: keyword(item.space),
            index: item.index,
            name: self.names[item].as_deref(),
            size: self.sizes[item],
            retained: self.retention.as_ref().map(|retention| retention.of(item)),
        }
    }

    fn items(&self) -> impl Iterator<Item = ItemId> {
        self.sizes.iter().map(|(item, _)| item)
    }
}

impl ItemSize<'_> {
    /// `func main (;3;)`
    fn label(&self) -> String {
        let name = self.name.map(|name| table::shortened(&demangled(name)) + " ");
        format!("{} {}(;{};)", self.kind, name.unwrap_or_default(), self.index)
    }
}

fn section_label(name: &str, is_custom: bool) -> String {
    if is_custom { format!("custom \"{}\"", table::shortened(name)) } else { name.to_owned() }
}
