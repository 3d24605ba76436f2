//! The items that are added, removed, changed and moved, with a count of lines for each.

use std::cmp::Reverse;
use std::fmt::Write;

use crate::base::{CompactSort, clip, counted};

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "json", derive(serde::Serialize))]
pub(super) struct Change {
    #[cfg_attr(feature = "json", serde(skip))]
    pub kind: Kind,
    /// The item's keyword and name.
    #[cfg_attr(feature = "json", serde(rename = "item"))]
    pub title: String,
    pub added_lines: usize,
    pub removed_lines: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Added,
    Removed,
    Changed,
    /// The item has the same lines, in another place where order matters.
    Moved,
}

/// What `wgc diff --stat` prints.
#[cfg_attr(feature = "json", derive(serde::Serialize))]
pub(crate) struct Stat<'a> {
    added: Vec<&'a Change>,
    removed: Vec<&'a Change>,
    changed: Vec<&'a Change>,
    #[cfg_attr(feature = "json", serde(skip_serializing_if = "Vec::is_empty"))]
    moved: Vec<&'a Change>,
}

impl<'a> Stat<'a> {
    pub(super) fn new(changes: &'a [Change]) -> Stat<'a> {
        let [added, removed, changed, moved] =
            [Kind::Added, Kind::Removed, Kind::Changed, Kind::Moved]
                .map(|kind| changes.iter().filter(|change| change.kind == kind).collect());
        Stat { added, removed, changed, moved }
    }

    /// A line for each of the `top` largest changes, and the totals.
    pub fn render(&self, top: usize) -> String {
        let mut lists =
            vec![("added", &self.added), ("removed", &self.removed), ("changed", &self.changed)];
        lists.extend((!self.moved.is_empty()).then_some(("moved", &self.moved)));
        let mut rows = Vec::from_iter(
            lists.iter().flat_map(|&(word, list)| list.iter().map(move |it| (word, it))),
        );
        rows.compact_sort_by_key(|(_, change)| Reverse(change.added_lines + change.removed_lines));
        let mut out = String::new();
        for (word, change) in rows.iter().take(top) {
            let lines =
                |sign, count| if count > 0 { format!("{sign}{count}") } else { String::new() };
            let (added, removed) =
                (lines('+', change.added_lines), lines('-', change.removed_lines));
            _ = writeln!(out, "{word:7} {added:>6} {removed:>6}  {}", clip(&change.title));
        }
        if rows.len() > top {
            _ = writeln!(out, "… {} more; `--top all` shows them", rows.len() - top);
        }
        let totals =
            Vec::from_iter(lists.iter().map(|(word, list)| format!("{} {word}", list.len())));
        _ = writeln!(out, "{}: {}", counted(rows.len(), "item"), totals.join(", "));
        out
    }
}
