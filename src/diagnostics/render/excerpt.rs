//! The few lines of source that one diagnostic shows, clipped and made safe to print.

use std::collections::BTreeSet;
use std::ops::Range;

use super::escape;
use crate::base::{CompactSort, LineIndex, Offset, Span};
use crate::language::lex::BYTE_ORDER_MARK;

/// A line of up to this many bytes is shown whole.
const MAX_LINE_LEN: usize = 200;
/// The bytes kept on either side of a span's start and end in a longer line.
const MARGIN: usize = 50;
/// The lines shown after the first and before the last line of a span.
pub(super) const CONTEXT_LINES: usize = 1;

/// A copy of the source lines that some spans touch.
#[derive(Default)]
pub(super) struct Excerpt {
    pub text: String,
    pub lines: Vec<Line>,
    /// Where each span lies in `text`.
    pub spans: Vec<Range<usize>>,
}

pub(super) struct Line {
    /// The line's number in the source, from 1.
    pub number: usize,
    /// The line's bytes in the excerpt, with the line end.
    pub range: Range<usize>,
}

/// One end of a span: its line, and its offset in the source.
#[derive(Clone, Copy)]
struct Point {
    line: usize,
    offset: usize,
}

impl Excerpt {
    pub fn new(source: &LineIndex<&str>, spans: impl Iterator<Item = Span>) -> Excerpt {
        let mut excerpt = Excerpt::default();
        if source.text().is_empty() {
            return excerpt;
        }
        let ends: Vec<[Point; 2]> = spans.map(|span| ends_of(source, span)).collect();
        let points = ends.as_flattened();
        let mut moved = vec![0; points.len()];
        for line in lines_to_show(&ends) {
            excerpt.fill_gap_before(source, line);
            let here = || points.iter().enumerate().filter(|(_, point)| point.line == line);
            let offsets: Vec<usize> = here().map(|(_, point)| point.offset).collect();
            for ((index, _), offset) in here().zip(excerpt.push_line(source, line, &offsets)) {
                moved[index] = offset;
            }
        }
        excerpt.spans = moved.as_chunks().0.iter().map(|&[start, end]| start..end).collect();
        excerpt
    }

    /// Adds up to two of the lines skipped before `line`. The renderer prints a gap of one line
    /// whole, and draws a break for two or more without reading them.
    fn fill_gap_before(&mut self, source: &LineIndex<&str>, line: usize) {
        let next = self.lines.last().map_or(line, |last| last.number);
        for skipped in (next..line).take(2) {
            self.push_line(source, skipped, &[]);
        }
    }

    /// Appends a line of the source. For each of `offsets`, which are source offsets on that line,
    /// returns the offset in the excerpt.
    fn push_line(
        &mut self,
        source: &LineIndex<&str>,
        line: usize,
        offsets: &[usize],
    ) -> Vec<usize> {
        let (text, whole) = (source.text(), visible_range(source, line));
        let line_start = self.text.len();
        let mut moved = vec![line_start; offsets.len()];
        let mut copied_to = whole.start;
        for window in windows(text, &whole, offsets) {
            if window.start > copied_to {
                self.text.push('…');
            }
            for (moved, &offset) in moved.iter_mut().zip(offsets) {
                if (window.start..=window.end).contains(&offset) {
                    *moved = self.text.len() + escape(&text[window.start..offset]).len();
                }
            }
            copied_to = window.end;
            self.text.push_str(&escape(&text[window]));
        }
        self.text.push_str(if copied_to < whole.end { "…\n" } else { "\n" });
        self.lines.push(Line { number: line + 1, range: line_start..self.text.len() });
        moved
    }
}

fn ends_of(source: &LineIndex<&str>, span: Span) -> [Point; 2] {
    let point = |line: usize, offset: Offset| {
        let Range { start, end } = visible_range(source, line);
        Point { line, offset: source.text().floor_char_boundary(offset as usize).clamp(start, end) }
    };
    // A span that ends with a line end does not reach into the next line.
    let last_byte = span.end.saturating_sub(1).max(span.start);
    let first = point(source.line_of(span.start), span.start);
    [first, point(source.line_of(last_byte), span.end.max(span.start))]
}

fn lines_to_show(ends: &[[Point; 2]]) -> BTreeSet<usize> {
    let shown = ends.iter().flat_map(|[first, last]| {
        let all = first.line..=last.line;
        all.clone().take(1 + CONTEXT_LINES).chain(all.rev().take(1 + CONTEXT_LINES))
    });
    shown.collect()
}

/// The bytes of a line, without its line end and without the byte-order mark.
fn visible_range(source: &LineIndex<&str>, line: usize) -> Range<usize> {
    let mut range = source.line_range(line).unwrap_or_default();
    if line == 0 && source.text().starts_with(BYTE_ORDER_MARK) {
        range.start += BYTE_ORDER_MARK.len();
    }
    range
}

/// The ranges of `line` to show, sorted and without overlaps. A short line is shown whole. Of a
/// long one, only the text near `offsets` is shown, or the start of its code if there are no
/// offsets.
fn windows(text: &str, line: &Range<usize>, offsets: &[usize]) -> Vec<Range<usize>> {
    if line.len() <= MAX_LINE_LEN {
        return vec![line.clone()];
    }
    let mut centres = offsets.to_vec();
    if centres.is_empty() {
        let code = line.end - text[line.clone()].trim_ascii_start().len();
        centres.extend([code, line.end.min(code + MARGIN)]);
    }
    centres.compact_sort();
    let mut windows: Vec<Range<usize>> = Vec::new();
    for centre in centres {
        let start = text.floor_char_boundary(centre.saturating_sub(MARGIN)).max(line.start);
        let end = text.ceil_char_boundary(centre + MARGIN).min(line.end);
        match windows.last_mut() {
            Some(last) if start <= last.end => last.end = end,
            _ => windows.push(start..end),
        }
    }
    windows
}
