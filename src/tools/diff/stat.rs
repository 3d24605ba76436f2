//! The items that are added, removed and changed, with a count of lines for each.

use std::fmt::Write;

use crate::base::{clip, counted};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Change {
    pub kind: Kind,
    /// The item's keyword and name.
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

const KINDS: [(Kind, &str); 3] =
    [(Kind::Added, "added"), (Kind::Removed, "removed"), (Kind::Changed, "changed")];

pub(super) fn render(changes: &[Change]) -> String {
    let (mut out, mut totals) = (String::new(), Vec::new());
    for (kind, word) in KINDS {
        let of_kind = changes.iter().filter(|change| change.kind == kind);
        totals.push(format!("{} {word}", of_kind.clone().count()));
        for change in of_kind {
            let [added, removed] =
                [('+', change.added_lines), ('-', change.removed_lines)].map(|(sign, count)| {
                    if count > 0 { format!("{sign}{count}") } else { String::new() }
                });
            _ = writeln!(out, "{word:7} {added:>6} {removed:>6}  {}", clip(&change.title));
        }
    }
    _ = writeln!(out, "{}: {}", counted(changes.len(), "item"), totals.join(", "));
    out
}
