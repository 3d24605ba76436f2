//! Applies the editor's changes to our copy of the text.
//!
//! Each change's positions count in the text that the one before it left, and formatting a file
//! comes back as thousands of them. So the text gets a gap, which moves from change to change:
//! a run of them, upward or downward, costs one pass.

use std::mem;
use std::ops::Range;

use lsp_types::{Position, TextDocumentContentChangeEvent};

use crate::base::Unit;

/// Returns whether every range made sense. One that does not is read as the protocol's own
/// library reads it, which is the best guess at what the editor holds: ends in order, and cut off
/// at the end of the text.
pub(super) fn apply(
    text: &mut String,
    mut changes: Vec<TextDocumentContentChangeEvent>,
    unit: Unit,
) -> bool {
    if let Some(last_whole) = changes.iter().rposition(|change| change.range.is_none()) {
        *text = mem::take(&mut changes[last_whole].text);
        changes.drain(..=last_whole);
    }
    let room = changes.iter().map(|change| change.text.len()).sum();
    let mut buffer = GapBuffer::new(text, room, unit);
    let mut made_sense = true;
    for (range, new) in changes.iter().filter_map(|change| Some((change.range?, &change.text))) {
        made_sense &= range.start <= range.end;
        made_sense &= buffer.replace(range.start.min(range.end), range.start.max(range.end), new);
    }
    *text = buffer.into_text();
    made_sense
}

struct GapBuffer {
    bytes: Vec<u8>,
    gap: Range<usize>,
    /// Where the gap is in the text.
    at: Position,
    unit: Unit,
}

impl GapBuffer {
    /// `room` is the most bytes that will be inserted.
    fn new(text: &str, room: usize, unit: Unit) -> GapBuffer {
        let bytes = [&vec![0; room], text.as_bytes()].concat();
        GapBuffer { bytes, gap: 0..room, at: Position::new(0, 0), unit }
    }

    fn into_text(mut self) -> String {
        self.bytes.drain(self.gap);
        String::from_utf8(self.bytes).expect("the gap stays between characters")
    }

    /// Returns whether the text has the lines that are named.
    fn replace(&mut self, start: Position, end: Position, new: &str) -> bool {
        self.back_to(start);
        let (distance, reached) = self.ahead(start);
        self.move_to(self.gap.start + distance);
        self.at = reached;
        let (removed, reached) = self.ahead(end);
        // The new text goes after the gap, which so keeps its position.
        self.gap.end = self.gap.end + removed - new.len();
        self.bytes[self.gap.end..][..new.len()].copy_from_slice(new.as_bytes());
        if self.before().ends_with(b"\r") && self.after().starts_with(b"\n") {
            self.move_to(self.gap.start + 1);
        }
        end.line == reached.line || end == Position::new(reached.line + 1, 0)
    }

    /// Moves the gap back until it is not past `target`.
    fn back_to(&mut self, target: Position) {
        let before = self.before();
        let (mut offset, mut at) = (before.len(), self.at);
        if target.line < at.line {
            let mut starts =
                line_ends(before).rev().map(|end| end + 1).skip((at.line - target.line) as usize);
            (offset, at) = (starts.next().unwrap_or(0), Position::new(target.line, 0));
        }
        while at > target {
            offset -= 1;
            at.character -= self.columns(before[offset]);
        }
        // A column inside a character means the place after it, which `ahead` finds from its start.
        while before.get(offset).is_some_and(|&byte| is_continuation(byte)) {
            offset -= 1;
            at.character -= self.columns(before[offset]);
        }
        self.move_to(offset);
        self.at = at;
    }

    /// How many bytes after the gap `target` lies, and the position that is really there.
    fn ahead(&self, target: Position) -> (usize, Position) {
        let after = self.after();
        let (mut offset, mut at) = (0, self.at);
        for end in line_ends(after).take((target.line - at.line) as usize) {
            (offset, at) = (end + 1, Position::new(at.line + 1, 0));
        }
        while let Some(&byte) = after.get(offset)
            && !matches!(byte, b'\n' | b'\r')
            && (at < target || is_continuation(byte))
        {
            offset += 1;
            at.character += self.columns(byte);
        }
        (offset, at)
    }

    /// A byte's share of the columns. In UTF-16, a character's first byte stands for all of it.
    fn columns(&self, byte: u8) -> u32 {
        match self.unit {
            Unit::Utf8 => 1,
            _ if is_continuation(byte) => 0,
            unit => 1 + u32::from(unit == Unit::Utf16 && byte >= 0xf0),
        }
    }

    fn move_to(&mut self, start: usize) {
        let moved = start..start + self.gap.len();
        if start < self.gap.start {
            self.bytes.copy_within(start..self.gap.start, moved.end);
        } else {
            self.bytes.copy_within(self.gap.end..moved.end, self.gap.start);
        }
        self.gap = moved;
    }

    fn before(&self) -> &[u8] {
        &self.bytes[..self.gap.start]
    }

    fn after(&self) -> &[u8] {
        &self.bytes[self.gap.end..]
    }
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// The last byte of each LF, CRLF and lone CR.
fn line_ends(bytes: &[u8]) -> impl DoubleEndedIterator<Item = usize> {
    memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"))
}

#[cfg(test)]
mod tests {
    use lsp_types::{Position, TextDocumentContentChangeEvent};

    use super::{Unit, apply};
    use crate::base::LineIndex;

    #[test]
    fn a_run_of_changes_does_what_they_do_one_by_one() {
        let mut random = fastrand::Rng::with_seed(1);
        let some_text = |random: &mut fastrand::Rng, most: usize| -> String {
            let characters = ['a', 'b', 'é', '語', '🦀', '\n', '\r'];
            (0..random.usize(..most)).filter_map(|_| random.choice(characters)).collect()
        };
        for unit in [Unit::Utf8, Unit::Utf16].repeat(2000) {
            let mut text = some_text(&mut random, 30);
            let mut expected = text.clone();
            let mut changes = Vec::new();
            for _ in 0..6 {
                let mut ends = [(); 2].map(|()| Position::new(random.u32(..6), random.u32(..9)));
                ends.sort();
                let lines = LineIndex::new(&expected);
                let [start, end] = ends.map(|at| {
                    let offset = lines.offset(at.line as usize, at.character as usize, unit);
                    offset.map_or(expected.len(), |offset| offset as usize)
                });
                let text = some_text(&mut random, 5);
                expected.replace_range(start..end, &text);
                let range = Some(lsp_types::Range::new(ends[0], ends[1]));
                changes.push(TextDocumentContentChangeEvent { range, range_length: None, text });
            }
            apply(&mut text, changes, unit);
            assert_eq!(text, expected);
        }
    }
}
