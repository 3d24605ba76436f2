//! The items that are added, removed and changed, with a count of lines for each.

use std::fmt::Write;

use crate::base::{clip, counted};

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Added,
    Removed,
    Changed,
}

/// What `wgc diff --stat` prints.
#[cfg_attr(feature = "json", derive(serde::Serialize))]
pub(crate) struct Stat<'a> {
    added: Vec<&'a Change>,
    removed: Vec<&'a Change>,
    changed: Vec<&'a Change>,
}

impl<'a> Stat<'a> {
    pub(super) fn new(changes: &'a [Change]) -> Stat<'a> {
        let [added, removed, changed] = [Kind::Added, Kind::Removed, Kind::Changed]
            .map(|kind| changes.iter().filter(|change| change.kind == kind).collect());
        Stat { added, removed, changed }
    }

    /// A line for each item, and the totals.
    pub fn render(&self) -> String {
        let lists =
            [("added", &self.added), ("removed", &self.removed), ("changed", &self.changed)];
        let mut out = String::new();
        for (word, changes) in lists {
            for change in changes {
                let [added, removed] = [('+', change.added_lines), ('-', change.removed_lines)]
                    .map(
                        |(sign, count)| {
                            if count > 0 { format!("{sign}{count}") } else { String::new() }
                        },
                    );
                _ = writeln!(out, "{word:7} {added:>6} {removed:>6}  {}", clip(&change.title));
            }
        }
        let count = lists.iter().map(|(_, changes)| changes.len()).sum();
        let totals = lists.map(|(word, changes)| format!("{} {word}", changes.len()));
        _ = writeln!(out, "{}: {}", counted(count, "item"), totals.join(", "));
        out
    }
}
