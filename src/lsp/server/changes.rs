//! Applies the editor's changes to our copy of the text.
//!
//! A change's positions refer to the text after the change before it, and formatting a file comes
//! back as thousands of changes. A gap buffer applies a run of them, upward or downward, in one pass.

use std::mem;
use std::ops::Range;

use lsp_types::{DidChangeTextDocumentParams, Position};

use crate::base::Unit;
use crate::lsp::placeholders;

/// The most placeholder bytes that one change adds when its range ends inside characters.
const CUT_ROOM: usize = 6;

/// Our copy of the editor's text.
#[derive(Clone)]
pub(super) struct Text {
    pub content: String,
    pub version: i32,
    /// Whether positions in it are known to match the editor's. Once false, it stays so until the
    /// editor sends the whole text.
    pub is_in_step: bool,
}

impl Text {
    pub fn new(content: String, version: i32, unit: Unit) -> Text {
        Text { is_in_step: has_sure_columns(&content, unit), content, version }
    }

    /// The text after `edit`, and whether every range was valid. An invalid range is read as the
    /// protocol's reference library reads it: its ends are put in order and clamped to the text.
    pub fn edited(&self, edit: DidChangeTextDocumentParams, unit: Unit) -> (Text, bool) {
        let (mut changes, version) = (edit.content_changes, edit.text_document.version);
        let last_whole = changes.iter().rposition(|change| change.range.is_none());
        let whole = last_whole.map(|at| Text::new(mem::take(&mut changes[at].text), version, unit));
        let (old, changes) =
            (whole.as_ref().unwrap_or(self), &changes[last_whole.map_or(0, |at| at + 1)..]);
        let room = changes.iter().map(|change| change.text.len() + CUT_ROOM).sum();
        let mut buffer = GapBuffer::new(&old.content, room, unit);
        let (mut is_valid, mut is_in_step) = (true, old.is_in_step);
        for change in changes {
            let Some(lsp_types::Range { start, end }) = change.range else { continue };
            is_valid &=
                buffer.replace(start.min(end), start.max(end), &change.text) && start <= end;
            is_in_step &= is_valid && has_sure_columns(&change.text, unit);
        }
        (Text { content: buffer.into_text(), version, is_in_step }, is_valid)
    }
}

/// False for bytes that are not UTF-8 when columns count UTF-16: the protocol gives them no width.
fn has_sure_columns(text: &str, unit: Unit) -> bool {
    unit == Unit::Utf8 || !text.contains(placeholders::BYTE)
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

    /// Returns whether the text has the line of `start`.
    fn replace(&mut self, start: Position, end: Position, new: &str) -> bool {
        self.back_to(start);
        let (distance, reached) = self.ahead(start);
        self.move_to(self.gap.start + distance);
        self.at = reached;
        let is_in_text = start.line == reached.line || start == Position::new(reached.line + 1, 0);
        // A range may start or end inside a character. Placeholders then stand for the character's
        // remaining columns, so that later positions still match the editor's.
        let mut kept_before = 0;
        if reached > start {
            self.back_to(start);
            kept_before = start.character - self.at.character;
        }
        let (removed, reached) = self.ahead(end);
        let kept_after = if reached > end { reached.character - end.character } else { 0 };
        let new = self.placeholders(kept_before) + new + &self.placeholders(kept_after);
        // The new text goes after the gap, so the gap keeps its position.
        self.gap.end = self.gap.end + removed - new.len();
        self.bytes[self.gap.end..][..new.len()].copy_from_slice(new.as_bytes());
        if self.before().ends_with(b"\r") && self.after().starts_with(b"\n") {
            self.move_to(self.gap.start + 1);
        }
        is_in_text
    }

    fn placeholders(&self, columns: u32) -> String {
        let one =
            if self.unit == Unit::Utf8 { placeholders::BYTE } else { placeholders::HALF_PAIR };
        one.to_string().repeat(columns as usize)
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
        // The gap stays between characters.
        while before.get(offset).is_some_and(|&byte| is_continuation(byte)) {
            offset -= 1;
            at.character -= self.columns(before[offset]);
        }
        self.move_to(offset);
        self.at = at;
    }

    /// How many bytes after the gap `target` lies, and the position reached. That differs from
    /// `target` if `target` is past the end of its line or inside a character.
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

    /// The columns that a byte counts for. In UTF-16, a character's first byte counts for all of them.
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
    use serde_json::{from_value, json};

    use super::{Text, Unit, placeholders};

    /// A text as the editor holds it, an element for each column.
    fn columns(text: &str, unit: Unit) -> Vec<u16> {
        match unit {
            Unit::Utf8 => text.bytes().map(u16::from).collect(),
            _ => text.encode_utf16().collect(),
        }
    }

    fn index(text: &[u16], [line, column]: [usize; 2]) -> usize {
        let is = |at: usize, byte: u8| text.get(at) == Some(&byte.into());
        let ends =
            (0..text.len()).filter(|&at| is(at, b'\n') || is(at, b'\r') && !is(at + 1, b'\n'));
        let start = [0].into_iter().chain(ends.map(|at| at + 1)).nth(line).unwrap_or(text.len());
        start
            + (start..text.len())
                .take(column)
                .take_while(|&at| !is(at, b'\n') && !is(at, b'\r'))
                .count()
    }

    #[test]
    fn a_run_of_changes_does_what_they_do_one_by_one() {
        let mut random = fastrand::Rng::with_seed(1);
        let some_text = |random: &mut fastrand::Rng, most: usize| -> String {
            let characters = ['a', 'b', 'é', '語', '🦀', '\n', '\r'];
            (0..random.usize(..most)).filter_map(|_| random.choice(characters)).collect()
        };
        for unit in [Unit::Utf8, Unit::Utf16].repeat(2000) {
            let text = Text::new(some_text(&mut random, 30), 0, unit);
            let mut expected = columns(&text.content, unit);
            let mut changes = Vec::new();
            for _ in 0..6 {
                let mut ends = [(); 2].map(|()| [random.usize(..6), random.usize(..9)]);
                ends.sort();
                let new = some_text(&mut random, 5);
                let [start, end] = ends.map(|at| index(&expected, at));
                expected.splice(start..end, columns(&new, unit));
                let [start, end] = ends.map(|at| json!({"line": at[0], "character": at[1]}));
                changes.push(json!({"range": {"start": start, "end": end}, "text": new}));
            }
            let document = json!({"uri": "untitled:a", "version": 1});
            let (text, _) = text.edited(
                from_value(json!({"textDocument": document, "contentChanges": changes})).unwrap(),
                unit,
            );
            let found = columns(&text.content, unit);
            assert_eq!(found.len(), expected.len());
            for (found, expected) in found.into_iter().zip(expected) {
                let is_placeholder =
                    [placeholders::BYTE as u16, placeholders::HALF_PAIR as u16].contains(&found);
                assert!(found == expected || is_placeholder && expected > 0x7f);
            }
        }
    }
}
