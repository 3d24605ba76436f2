//! Rows of sizes, with bars.

use std::fmt::Write;

use crate::base::grouped;
use crate::diagnostics::render::escape;

/// The columns of the longest bar.
const BAR_WIDTH: usize = 20;
/// The most characters shown of a name.
const NAME_WIDTH: usize = 60;
/// A table of sections has no more rows than this, so that a report fits one screen.
pub(super) const MAX_SECTION_ROWS: usize = 12;

pub(super) struct SizeRow {
    /// What the bar shows.
    pub size: usize,
    /// The columns before the bar.
    pub figures: String,
    pub label: String,
}

impl SizeRow {
    /// A size with its share of a file of `file_size` bytes. If there is a retained size, the share
    /// and the bar are of that, and the own size follows.
    pub fn share(size: usize, retained: Option<usize>, file_size: usize, label: String) -> SizeRow {
        let (shown, width) = (retained.unwrap_or(size), grouped(file_size).len());
        let share = 100.0 * shown as f64 / file_size as f64;
        let own = retained.map(|_| format!(" {:>width$}", grouped(size))).unwrap_or_default();
        SizeRow {
            size: shown,
            figures: format!("{:>width$} {share:5.1}%{own}", grouped(shown)),
            label,
        }
    }
}

/// Bars are relative to the largest row.
pub(super) fn write(rows: impl IntoIterator<Item = SizeRow>, out: &mut String) {
    let rows = Vec::from_iter(rows);
    let largest = rows.iter().map(|row| row.size).max().unwrap_or(0);
    for SizeRow { size, figures, label } in rows {
        let bar = bar(size as f64 / largest as f64);
        _ = writeln!(out, "  {figures}  {bar:BAR_WIDTH$}  {label}");
    }
}

/// In eighths of a column.
fn bar(fraction: f64) -> String {
    let eighths = (fraction * (8 * BAR_WIDTH) as f64).round() as usize;
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}

/// `name` with control characters escaped, and without its middle if it is long. Both ends of a
/// qualified name say most.
pub(super) fn shortened(name: &str) -> String {
    let chars: Vec<char> = escape(name).chars().collect();
    if chars.len() <= NAME_WIDTH {
        return chars.into_iter().collect();
    }
    let (start, end) = (&chars[..NAME_WIDTH / 3], &chars[chars.len() + 1 - 2 * NAME_WIDTH / 3..]);
    start.iter().chain(&['…']).chain(end).collect()
}
