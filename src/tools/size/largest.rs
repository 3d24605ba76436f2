//! The sections of a binary, and its largest items or groups of items.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::Write;

use serde::Serialize;

use super::table::{self, MAX_SECTION_ROWS, SizeRow};
use super::{Grouping, ItemSize, Measured, SectionSize, section_label};
use crate::ast::{ElemMode, ItemId};
use crate::base::{Offset, counted, grouped};
use crate::language::Space;
use crate::tools::items::demangled;

/// Each list has the largest first.
#[derive(Serialize)]
pub(crate) struct Largest<'a> {
    size: usize,
    sections: &'a [SectionSize],
    /// How many functions have a body.
    function_count: usize,
    functions: Vec<BodySize<'a>>,
    item_count: usize,
    items: Vec<ItemSize<'a>>,
    #[serde(flatten)]
    groups: Option<Groups>,
    /// The items that nothing reaches.
    #[serde(skip_serializing_if = "Option::is_none")]
    unused: Option<Unused>,
}

#[derive(Serialize)]
struct BodySize<'a> {
    index: usize,
    name: Option<&'a str>,
    offset: Offset,
    /// Of its locals and code.
    size: usize,
}

#[derive(Serialize)]
struct Groups {
    group_count: usize,
    groups: Vec<GroupSize>,
}

#[derive(Serialize)]
struct GroupSize {
    /// `None` for the items without a name.
    prefix: Option<String>,
    item_count: usize,
    size: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    retained: Option<usize>,
}

#[derive(Serialize)]
struct Unused {
    item_count: usize,
    size: usize,
}

impl<'a> Largest<'a> {
    /// Each list has at most `top` entries. They go by retained size, if that is measured.
    pub fn new(measured: &'a Measured, top: usize, grouping: Option<Grouping>) -> Largest<'a> {
        let funcs = measured.module.funcs.iter().enumerate();
        let bodies = funcs.filter(|(_, func)| !func.head.imported).map(|(index, func)| BodySize {
            index,
            name: measured.names[ItemId::new(Space::Func, index)].as_deref(),
            offset: func.head.span.start,
            size: func.head.span.range().len(),
        });
        let (function_count, functions) = largest(bodies, top, |body| body.size);
        let items = measured.items().map(|item| measured.item(item));
        let (item_count, items) = largest(items, top, |item| item.retained.unwrap_or(item.size));
        Largest {
            size: measured.size,
            sections: &measured.sections,
            function_count,
            functions,
            item_count,
            items,
            groups: grouping.map(|grouping| groups(measured, top, grouping)),
            unused: unused(measured),
        }
    }

    pub fn render(&self) -> String {
        let sections = counted(self.sections.len(), "section");
        let mut out = format!("{} bytes in {sections}\n", grouped(self.size));
        table::write(self.section_rows(), &mut out);
        let (all, rows): (_, Vec<SizeRow>) = match &self.groups {
            Some(Groups { group_count, groups }) => {
                let row =
                    |it: &GroupSize| SizeRow::share(it.size, it.retained, self.size, it.label());
                (counted(*group_count, "group"), groups.iter().map(row).collect())
            }
            None => {
                let row =
                    |it: &ItemSize| SizeRow::share(it.size, it.retained, self.size, it.label());
                (counted(self.item_count, "item"), self.items.iter().map(row).collect())
            }
        };
        if !rows.is_empty() {
            let columns = if self.unused.is_some() { ": retained size, and own size" } else { "" };
            _ = writeln!(out, "\nthe largest {} of {all}{columns}", rows.len());
            table::write(rows, &mut out);
        }
        if let Some(Unused { item_count: count @ 1.., size }) = self.unused {
            let (items, size) = (counted(count, "item"), grouped(size));
            _ = writeln!(out, "\nnothing reaches {items} of {size} bytes, which `wgc link` drops");
        }
        out
    }

    /// The smallest sections share one row.
    fn section_rows(&self) -> impl Iterator<Item = SizeRow> {
        let sections = self.sections.iter();
        let mut rows =
            Vec::from_iter(sections.map(|it| (it.size, section_label(&it.name, it.custom))));
        rows.sort_by_key(|row| Reverse(row.0));
        if rows.len() > MAX_SECTION_ROWS {
            let rest = rows.split_off(MAX_SECTION_ROWS - 1);
            rows.push((rest.iter().map(|row| row.0).sum(), counted(rest.len(), "other section")));
        }
        rows.into_iter().map(|(size, label)| SizeRow::share(size, None, self.size, label))
    }
}

impl GroupSize {
    fn label(&self) -> String {
        let prefix = self.prefix.as_deref().map_or("without a name".into(), table::shortened);
        format!("{prefix} ({})", counted(self.item_count, "item"))
    }
}

/// How many entries there are, and the `top` largest. Of equal ones, the earlier comes first.
fn largest<T>(
    entries: impl Iterator<Item = T>,
    top: usize,
    size: impl Fn(&T) -> usize,
) -> (usize, Vec<T>) {
    let mut entries = Vec::from_iter(entries);
    let count = entries.len();
    entries.sort_by_key(|entry| Reverse(size(entry)));
    entries.truncate(top);
    (count, entries)
}

fn groups(measured: &Measured, top: usize, grouping: Grouping) -> Groups {
    let mut members: BTreeMap<Option<String>, Vec<ItemId>> = BTreeMap::new();
    for (item, name) in measured.names.iter() {
        let prefix = name.as_deref().map(|name| grouping.prefix(&demangled(name)).to_owned());
        members.entry(prefix).or_default().push(item);
    }
    let groups = members.into_iter().map(|(prefix, items)| GroupSize {
        prefix,
        item_count: items.len(),
        size: items.iter().map(|&item| measured.sizes[item]).sum(),
        retained: measured.retention.as_ref().map(|retention| retention.of_any(&items)),
    });
    let (group_count, groups) = largest(groups, top, |it| it.retained.unwrap_or(it.size));
    Groups { group_count, groups }
}

fn unused(measured: &Measured) -> Option<Unused> {
    let retention = measured.retention.as_ref()?;
    // No item uses a declared segment, but `ref.func` needs it.
    let only_declares = |item: ItemId| {
        item.space == Space::Elem
            && matches!(measured.module.elems[item.index as usize].mode, ElemMode::Declared)
    };
    let items = measured.items().filter(|&it| !retention.is_reached(it) && !only_declares(it));
    let sizes = Vec::from_iter(items.map(|item| measured.sizes[item]));
    Some(Unused { item_count: sizes.len(), size: sizes.iter().sum() })
}
