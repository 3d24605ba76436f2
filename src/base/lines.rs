//! Lines and columns, worked out only when something is reported.

use std::ops::Range;
use std::sync::OnceLock;

use super::Offset;

/// Bytes between two counts of characters: no column costs more than a scan of twice this.
const STRIDE: usize = 128;

/// The bytes in a [`TextBlock`].
const BLOCK_LEN: usize = 16 * 1024;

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
    /// Never empty.
    blocks: Vec<TextBlock>,
    /// The counts before every `STRIDE`th byte. Only a column far into a long line needs them.
    counts: OnceLock<Vec<CharCount>>,
}

/// A stretch of the text. Counting its line ends is much quicker than listing them, so one warning in
/// a large text lists those of one block.
struct TextBlock {
    line_ends_before: usize,
    /// Where the line after each of the block's line ends starts.
    starts: OnceLock<Vec<Offset>>,
}

/// The start of the line after each line end in the block at `position`.
fn starts_in(text: &[u8], position: usize) -> impl Iterator<Item = Offset> {
    let ends = memchr::memchr2_iter(b'\n', b'\r', block_of(text, position));
    ends.map(move |at| position * BLOCK_LEN + at)
        .filter(|&at| !text[at..].starts_with(b"\r\n"))
        .map(|at| at as Offset + 1)
}

fn block_of(text: &[u8], position: usize) -> &[u8] {
    &text[position * BLOCK_LEN..text.len().min((position + 1) * BLOCK_LEN)]
}

#[derive(Clone, Copy, Default)]
struct CharCount {
    chars: u32,
    surrogate_pairs: u32,
}

impl CharCount {
    fn after(mut self, bytes: &[u8]) -> CharCount {
        if bytes.is_ascii() {
            return CharCount { chars: self.chars + bytes.len() as u32, ..self };
        }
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
        let (mut blocks, mut line_ends_before) = (Vec::new(), 0);
        for position in 0..=bytes.len() / BLOCK_LEN {
            blocks.push(TextBlock { line_ends_before, starts: OnceLock::new() });
            let block = block_of(bytes, position);
            line_ends_before += match memchr::memchr(b'\r', block) {
                None => memchr::memchr_iter(b'\n', block).count(),
                Some(_) => starts_in(bytes, position).count(),
            };
        }
        LineIndex { text, blocks, counts: OnceLock::new() }
    }

    fn starts_in_block(&self, position: usize) -> &[Offset] {
        self.blocks[position]
            .starts
            .get_or_init(|| starts_in(self.text().as_bytes(), position).collect())
    }

    fn start_of(&self, line: usize) -> Option<usize> {
        let Some(line_end) = line.checked_sub(1) else { return Some(0) };
        let position = self.blocks.partition_point(|block| block.line_ends_before <= line_end) - 1;
        let in_block = line_end - self.blocks[position].line_ends_before;
        self.starts_in_block(position).get(in_block).map(|&start| start as usize)
    }

    pub fn text(&self) -> &str {
        self.text.as_ref()
    }

    /// The line that holds `offset`, or the last one if it is past the end.
    pub fn line_of(&self, offset: Offset) -> usize {
        let position = (offset as usize / BLOCK_LEN).min(self.blocks.len() - 1);
        let in_block = self.starts_in_block(position).partition_point(|&start| start <= offset);
        self.blocks[position].line_ends_before + in_block
    }

    /// The bytes of a line without its line end, if the text has that many lines.
    pub fn line_range(&self, line: usize) -> Option<Range<usize>> {
        let start = self.start_of(line)?;
        let next = self.start_of(line + 1).unwrap_or(self.text().len());
        Some(start..start + self.text()[start..next].trim_end_matches(['\n', '\r']).len())
    }

    /// The line and column of `offset`.
    pub fn position(&self, offset: Offset, unit: Unit) -> (usize, usize) {
        let line = self.line_of(offset);
        let offset = self.text().floor_char_boundary(offset as usize);
        let start = self.start_of(line).unwrap_or(0);
        (line, self.width(start..offset, unit))
    }

    /// The offset of a position, if the line exists. A column past the line's end means its end,
    /// and one inside a character means the place after it.
    pub fn offset(&self, line: usize, column: usize, unit: Unit) -> Option<Offset> {
        let Range { start: mut low, end: mut high } = self.line_range(line)?;
        let start = low;
        while low < high {
            let middle = low.midpoint(high);
            if self.width(start..middle, unit) < column {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        Some(self.text().ceil_char_boundary(low) as Offset)
    }

    /// How many columns some bytes of the text take.
    fn width(&self, range: Range<usize>, unit: Unit) -> usize {
        let units = |count: CharCount| {
            (count.chars + if unit == Unit::Utf16 { count.surrogate_pairs } else { 0 }) as usize
        };
        match range.len() {
            len if unit == Unit::Utf8 => len,
            len if len <= 2 * STRIDE => {
                units(CharCount::default().after(&self.text().as_bytes()[range]))
            }
            _ => units(self.count_before(range.end)) - units(self.count_before(range.start)),
        }
    }

    fn count_before(&self, offset: usize) -> CharCount {
        let bytes = self.text().as_bytes();
        let counts = self.counts.get_or_init(|| {
            let later = bytes.chunks(STRIDE).scan(CharCount::default(), |count, chunk| {
                *count = count.after(chunk);
                Some(*count)
            });
            [CharCount::default()].into_iter().chain(later).collect()
        });
        counts[offset / STRIDE].after(&bytes[offset - offset % STRIDE..offset])
    }
}

#[cfg(test)]
mod tests {
    use super::{BLOCK_LEN, LineIndex, Offset, Unit};

    #[test]
    fn every_kind_of_line_end_counts_once() {
        let index = LineIndex::new("a\nbb\r\n\rc\r");
        let lines: Vec<_> = (0..).map_while(|line| index.line_range(line)).collect();
        assert_eq!(lines, [0..1, 2..4, 6..6, 7..8, 9..9]);
        assert_eq!(index.offset(1, 99, Unit::Char), Some(4));
        assert_eq!(index.offset(5, 0, Unit::Char), None);
    }

    #[test]
    fn lines_are_found_across_blocks() {
        let mut random = fastrand::Rng::with_seed(1);
        for ends in [&["\n"][..], &["\n", "\r\n", "\r"]] {
            // The first line end lies across two blocks, and the second line fills a block.
            let mut text = "a".repeat(BLOCK_LEN - 1) + "\r\n" + &"b".repeat(2 * BLOCK_LEN);
            let mut lines = vec![0..BLOCK_LEN - 1, BLOCK_LEN + 1..text.len()];
            while text.len() < 6 * BLOCK_LEN {
                text += ends[random.usize(..ends.len())];
                let start = text.len();
                text += &"c".repeat(random.usize(1..4));
                lines.push(start..text.len());
            }
            let index = LineIndex::new(&text);
            assert_eq!(Vec::from_iter((0..).map_while(|line| index.line_range(line))), lines);
            for (number, line) in lines.iter().enumerate() {
                assert_eq!(
                    [line.start, line.end].map(|at| index.line_of(at as Offset)),
                    [number; 2]
                );
            }
        }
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
