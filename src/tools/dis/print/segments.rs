//! Element segments, data segments and custom sections.

use wasmparser::{BinaryReader, ProducersSectionReader};

use super::{Printer, Style};
use crate::ast::{
    Custom, CustomPosition, Data, Elem, ElemItems, ElemMode, Idx, ItemId, Placement, Section,
    WriteTypes,
};
use crate::base::{CompactSort, counted};
use crate::language::Space;
use crate::tools::dis::literal;

/// In the stable format, the number of bytes in each row of a long string, except the last.
const ROW_LEN: std::ops::RangeInclusive<usize> = 16..=64;

impl Printer<'_> {
    pub(super) fn elem(&mut self, elem: &Elem) {
        match &elem.mode {
            ElemMode::Passive => {}
            ElemMode::Declared => self.word("declare"),
            ElemMode::Active(placement) => self.placement("table", placement),
        }
        match &elem.items {
            ElemItems::Funcs(_) => self.word("func"),
            ElemItems::Exprs { ty, .. } => self.val_type(*ty),
        }
        // An outline omits the elements of an active or declared segment, so that adding one does
        // not rename the segment.
        match (self.cx.style, &elem.mode, &elem.items) {
            (Style::Outline, ElemMode::Declared | ElemMode::Active(_), _) => {}
            (Style::Stable, ElemMode::Declared, ElemItems::Funcs(funcs)) => {
                let mut sorted = funcs.clone();
                sorted.compact_sort_by_key(|func| {
                    Some(&self.id_of(ItemId { space: Space::Func, index: func.value?.0 })?.token)
                });
                self.indented(|printer| printer.elem_items(&ElemItems::Funcs(sorted)));
            }
            _ => self.indented(|printer| printer.elem_items(&elem.items)),
        }
    }

    fn elem_items(&mut self, items: &ElemItems) {
        match items {
            ElemItems::Funcs(funcs) => funcs.iter().for_each(|&func| {
                self.line();
                self.reference(func);
            }),
            ElemItems::Exprs { exprs, .. } => exprs.iter().for_each(|expr| {
                self.line();
                self.constant(expr, Some("item"));
            }),
        }
    }

    pub(super) fn data(&mut self, data: &Data) {
        data.placement.iter().for_each(|placement| self.placement("memory", placement));
        self.bytes(&data.bytes);
    }

    fn placement<I: Idx>(&mut self, keyword: &str, placement: &Placement<I>) {
        if placement.target.is_some() || self.cx.style != Style::Plain {
            self.form(keyword, |printer| printer.reference(placement.target_or(0)));
        }
        self.constant(&placement.offset, Some("offset"));
    }

    fn bytes(&mut self, mut bytes: &[u8]) {
        if self.cx.bodies.are_omitted() {
            return self.show(format_args!("(; {} ;)", counted(bytes.len(), "byte")));
        }
        if self.cx.style != Style::Stable || row_len(bytes) == bytes.len() {
            self.space();
            return literal::bytes(bytes, &mut self.out);
        }
        self.indented(|printer| {
            while let Some(row) = bytes.split_off(..row_len(bytes)).filter(|row| !row.is_empty()) {
                printer.line();
                literal::bytes(row, &mut printer.out);
            }
        });
    }

    pub(super) fn custom(&mut self, section: &Custom) {
        self.mark(section.at, false);
        if let Some(producers) = producers(section) {
            return self.form("@producers", |printer| {
                for [field, name, version] in producers {
                    printer.form(field, |printer| {
                        printer.string(name);
                        printer.string(version);
                    });
                }
            });
        }
        self.open("@custom");
        self.string(&section.name);
        let keyword = |known: Section| Section::ALL[known as usize].1;
        match section.position {
            CustomPosition::First => self.word("(before first)"),
            CustomPosition::Before(known) => self.form("before", |out| out.word(keyword(known))),
            CustomPosition::After(known) => self.form("after", |out| out.word(keyword(known))),
            CustomPosition::Last => {}
        }
        self.bytes(&section.bytes);
        self.close();
    }
}

/// The length of the next row. A row ends after a newline or a C string's NUL if possible, so that
/// an insertion changes few rows.
fn row_len(bytes: &[u8]) -> usize {
    let ends_text =
        |&len: &usize| bytes[len - 1] == b'\n' || bytes[len - 1] == 0 && bytes[len] != 0;
    let most = bytes.len().min(*ROW_LEN.end());
    (*ROW_LEN.start()..most).find(ends_text).unwrap_or(most)
}

/// The section's entries, if `(@producers …)` can stand for the section.
fn producers(section: &Custom) -> Option<Vec<[&str; 3]>> {
    if section.name != "producers" || section.position != CustomPosition::Last {
        return None;
    }
    producer_entries(&section.bytes)
}

/// The field, name and version of each entry of a `producers` section. `None` if it is damaged.
pub(crate) fn producer_entries(content: &[u8]) -> Option<Vec<[&str; 3]>> {
    let fields = ProducersSectionReader::new(BinaryReader::new(content, 0)).ok()?;
    let mut entries = Vec::new();
    for field in fields {
        let field = field.ok()?;
        for value in field.values {
            let value = value.ok()?;
            entries.push([field.name, value.name, value.version]);
        }
    }
    Some(entries)
}
