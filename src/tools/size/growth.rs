//! What grew and what shrank from one binary to another.
//!
//! Items are paired by kind and name, since indices shift. Items that share both are added up, and
//! so are the unnamed items of each kind.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::fmt::Write;

use foldhash::HashMap;
use serde::Serialize;

use super::table::{self, MAX_SECTION_ROWS, SizeRow};
use super::{Grouping, Measured, section_label};
use crate::base::{counted, grouped};
use crate::tools::dis::print::keyword;
use crate::tools::items::demangled;

/// The lists hold only what differs in size, the largest change first.
#[derive(Serialize)]
pub(crate) struct Growth<'a> {
    #[serde(flatten)]
    total: SizeChange,
    sections: Vec<Changed<SectionKey<'a>>>,
    /// How many items or groups differ, of which `items` has the top.
    changed_count: usize,
    items: Vec<Changed<ItemKey<'a>>>,
}

#[derive(Serialize)]
struct Changed<K> {
    #[serde(flatten)]
    key: K,
    #[serde(flatten)]
    change: SizeChange,
}

/// A size is 0 on the side that does not have the section or item.
#[derive(Clone, Copy, Serialize)]
struct SizeChange {
    old_size: usize,
    new_size: usize,
    change: i64,
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
struct SectionKey<'a> {
    name: &'a str,
    custom: bool,
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
struct ItemKey<'a> {
    /// An item's keyword, or `group`.
    kind: &'static str,
    /// Demangled, which drops the hash that a Rust symbol ends in.
    name: Option<Cow<'a, str>>,
}

impl<'a> Growth<'a> {
    pub fn new(sides: [&'a Measured; 2], top: usize, grouping: Option<Grouping>) -> Growth<'a> {
        let sections = changes(sides.map(|side| {
            side.sections
                .iter()
                .map(|it| (SectionKey { name: &it.name, custom: it.custom }, it.size))
        }));
        let mut items = changes(sides.map(|side| {
            side.names.iter().map(move |(item, name)| {
                let name = name.as_deref().map(demangled);
                let key = match grouping {
                    None => ItemKey { kind: keyword(item.space), name },
                    Some(grouping) => {
                        let name = name.map(|name| grouping.prefix(&name).to_owned().into());
                        ItemKey { kind: "group", name }
                    }
                };
                (key, side.sizes[item])
            })
        }));
        let changed_count = items.len();
        items.truncate(top);
        Growth {
            total: SizeChange::new(sides.map(|side| side.size)),
            sections,
            changed_count,
            items,
        }
    }

    pub fn render(&self) -> String {
        let SizeChange { old_size, new_size, change } = self.total;
        let percent = 100.0 * change as f64 / old_size as f64;
        let (old, new, signed) = (grouped(old_size), grouped(new_size), self.total.signed());
        let mut out = format!("from {old} to {new} bytes: {signed} ({percent:+.1}%)\n");
        let width = old.len().max(new.len());
        let sections = self.sections.iter().take(MAX_SECTION_ROWS);
        table::write(
            sections.map(|it| it.change.row(width, section_label(it.key.name, it.key.custom))),
            &mut out,
        );
        if !self.items.is_empty() {
            let all = counted(self.changed_count, "change");
            _ = writeln!(out, "\nthe largest {} of {all}", self.items.len());
            let rows = self.items.iter().map(|Changed { key: ItemKey { kind, name }, change }| {
                let name = name.as_deref().map_or("(all without a name)".into(), table::shortened);
                change.row(width, format!("{kind} {name}"))
            });
            table::write(rows, &mut out);
        }
        out
    }
}

impl SizeChange {
    fn new([old_size, new_size]: [usize; 2]) -> SizeChange {
        SizeChange { old_size, new_size, change: new_size as i64 - old_size as i64 }
    }

    fn magnitude(self) -> usize {
        self.old_size.abs_diff(self.new_size)
    }

    fn signed(self) -> String {
        format!("{}{}", if self.change < 0 { '-' } else { '+' }, grouped(self.magnitude()))
    }

    /// `width` is that of the largest size.
    fn row(self, width: usize, label: String) -> SizeRow {
        let (signed, old, new) = (self.signed(), grouped(self.old_size), grouped(self.new_size));
        let figures = format!("{signed:>0$}  {old:>width$} → {new:>width$}", width + 1);
        SizeRow { size: self.magnitude(), figures, label }
    }
}

/// The keys whose sizes add up differently on the two sides.
fn changes<K: Ord + std::hash::Hash>(
    sides: [impl Iterator<Item = (K, usize)>; 2],
) -> Vec<Changed<K>> {
    let mut sizes: HashMap<K, [usize; 2]> = HashMap::default();
    for (side, entries) in sides.into_iter().enumerate() {
        entries.for_each(|(key, size)| sizes.entry(key).or_default()[side] += size);
    }
    let differing = sizes.into_iter().filter(|(_, [old, new])| old != new);
    let mut changes = Vec::from_iter(
        differing.map(|(key, sizes)| Changed { key, change: SizeChange::new(sizes) }),
    );
    let order = |it: &Changed<K>| Reverse(it.change.magnitude());
    changes.sort_unstable_by(|a, b| (order(a), &a.key).cmp(&(order(b), &b.key)));
    changes
}
