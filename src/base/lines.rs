//! Lines and columns, worked out only when something is reported.

use std::ops::Range;

use super::Offset;

/// Bytes between two counts of characters: no column costs more than a scan of twice this.
const STRIDE: usize = 128;

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Utf8,
    Utf16,
    Char,
}

/// A text, borrowed or owned, with the start of each line. LF, CRLF and a lone CR end a line.
/// Lines and columns count from 0 here.
pub(crate) struct LineIndex<T> {
    text: T,
    starts: Vec<Offset>,
    /// The counts before every `STRIDE`th byte. Empty for ASCII, where all units agree.
    counts: Vec<Count>,
}

#[derive(Clone, Copy, Default)]
struct Count {
    chars: u32,
    surrogate_pairs: u32,
}

impl Count {
    fn after(mut self, bytes: &[u8]) -> Count {
        for &byte in bytes {
            self.chars += u32::from(byte & 0xc0 != 0x80);
            self.surrogate_pairs += u32::from(byte >= 0xf0);
        }
        self
    }
}

impl<T: AsRef<str>> LineIndex<T> {
    pub fn new(text: T) -> LineIndex<T> {
        let bytes = text.as_ref().as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| !bytes[at..].starts_with(b"\r\n"))
            .map(|at| at as Offset + 1);
        let starts = [0].into_iter().chain(ends).collect();
        let mut counts = Vec::new();
        if !bytes.is_ascii() {
            let mut count = Count::default();
            counts.push(count);
            for chunk in bytes.chunks(STRIDE) {
                count = count.after(chunk);
                counts.push(count);
            }
        }
        LineIndex { text, starts, counts }
    }

    pub fn text(&self) -> &str {
        self.text.as_ref()
    }

    /// The line that holds `offset`, or the last one if it is past the end.
    pub fn line_of(&self, offset: Offset) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    /// The bytes of a line without its line end, if the text has that many lines.
    pub fn line_range(&self, line: usize) -> Option<Range<usize>> {
        let start = *self.starts.get(line)? as usize;
        let next = self.starts.get(line + 1).map_or(self.text().len(), |&next| next as usize);
        Some(start..start + self.text()[start..next].trim_end_matches(['\n', '\r']).len())
    }

    /// The line and column of `offset`.
    pub fn position(&self, offset: Offset, unit: Unit) -> (usize, usize) {
        let line = self.line_of(offset);
        let offset = self.text().floor_char_boundary(offset as usize);
        let start = self.starts[line] as usize;
        (line, self.units_before(offset, unit) - self.units_before(start, unit))
    }

    /// The offset of a position, if the line exists. A column past the line's end means its end,
    /// and one inside a character means the place after it.
    pub fn offset(&self, line: usize, column: usize, unit: Unit) -> Option<Offset> {
        let Range { start: mut low, end: mut high } = self.line_range(line)?;
        let wanted = self.units_before(low, unit).saturating_add(column);
        while low < high {
            let middle = low.midpoint(high);
            if self.units_before(middle, unit) < wanted {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        Some(self.text().ceil_char_boundary(low) as Offset)
    }

    fn units_before(&self, offset: usize, unit: Unit) -> usize {
        if unit == Unit::Utf8 || self.counts.is_empty() {
            return offset;
        }
        let rest = &self.text().as_bytes()[offset - offset % STRIDE..offset];
        let count = self.counts[offset / STRIDE].after(rest);
        (count.chars + if unit == Unit::Utf16 { count.surrogate_pairs } else { 0 }) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::{LineIndex, Offset, Unit};

    #[test]
    fn every_kind_of_line_end_counts_once() {
        let index = LineIndex::new("a\nbb\r\n\rc\r");
        let lines: Vec<_> = (0..).map_while(|line| index.line_range(line)).collect();
        assert_eq!(lines, [0..1, 2..4, 6..6, 7..8, 9..9]);
        assert_eq!(index.offset(1, 99, Unit::Char), Some(4));
        assert_eq!(index.offset(5, 0, Unit::Char), None);
    }

    #[test]
    fn columns_agree_with_counting_from_the_line_start() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut line = || -> String {
            (0..300).map(|_| ['a', 'é', '語', '🦀'][random.usize(..4)]).collect()
        };
        let text = [line(), line(), line()].join("\n");
        let index = LineIndex::new(&text);
        for offset in (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
            let line = text[..offset].matches('\n').count();
            let before = text[..offset].rsplit('\n').next().unwrap();
            for (unit, column) in [
                (Unit::Utf8, before.len()),
                (Unit::Utf16, before.encode_utf16().count()),
                (Unit::Char, before.chars().count()),
            ] {
                assert_eq!(index.position(offset as Offset, unit), (line, column));
                assert_eq!(index.offset(line, column, unit), Some(offset as Offset));
            }
        }
    }
}
