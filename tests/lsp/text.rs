//! An editor's copy of a text. It counts positions in the plainest way, apart from the server's.

use std::ops::Range;

use serde_json::{Value, json};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    Utf8,
    Utf16,
}

#[derive(Clone)]
pub struct Text {
    pub content: String,
    pub encoding: Encoding,
}

impl Text {
    pub fn position(&self, offset: usize) -> Value {
        let line_start = self.content[..offset].rfind('\n').map_or(0, |end| end + 1);
        json!({"line": self.line(offset) - 1, "character": self.columns(line_start..offset)})
    }

    pub fn range(&self, bytes: Range<usize>) -> Value {
        json!({"start": self.position(bytes.start), "end": self.position(bytes.end)})
    }

    pub fn whole(&self) -> Value {
        self.range(0..self.content.len())
    }

    /// Counted from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.content[..offset].matches('\n').count() + 1
    }

    /// Panics unless the position lies between two characters of a line that exists.
    pub fn offset(&self, position: &Value) -> usize {
        let [line, column] =
            ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
        let mut lines = self.content.split('\n');
        let start: usize = lines.by_ref().take(line).map(|line| line.len() + 1).sum();
        let end = start + lines.next().expect("the line exists").trim_end_matches('\r').len();
        (start..=end)
            .find(|&at| self.content.is_char_boundary(at) && self.columns(start..at) == column)
            .unwrap_or_else(|| panic!("there is no position {position}"))
    }

    pub fn bytes(&self, range: &Value) -> Range<usize> {
        self.offset(&range["start"])..self.offset(&range["end"])
    }

    /// A range as its line and its text, which neither line ends nor the encoding change.
    pub fn show(&self, range: &Value) -> String {
        let bytes = self.bytes(range);
        let lines: Vec<&str> = self.content[bytes.clone()].lines().collect();
        match lines[..] {
            [first, .., last] => {
                let (start, end) = (self.line(bytes.start), self.line(bytes.end));
                format!("{start}-{end} «{first} … {}»", last.trim())
            }
            _ => format!("{} «{}»", self.line(bytes.start), lines.concat()),
        }
    }

    /// The text after edits, which must not overlap.
    pub fn edited(&self, edits: &Value) -> String {
        let (mut result, mut copied) = (String::new(), 0);
        for edit in edits.as_array().unwrap() {
            let bytes = self.bytes(&edit["range"]);
            result += &self.content[copied..bytes.start];
            result += edit["newText"].as_str().unwrap();
            copied = bytes.end;
        }
        result + &self.content[copied..]
    }

    fn columns(&self, bytes: Range<usize>) -> usize {
        match self.encoding {
            Encoding::Utf8 => bytes.len(),
            Encoding::Utf16 => self.content[bytes].encode_utf16().count(),
        }
    }
}
