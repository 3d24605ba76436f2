//! Writes JSON objects with their keys in a given order, on which test runners rely.

use std::fmt::{Display, Write};

use super::Format;

/// A JSON object that starts with its `type`, and is not closed yet.
pub(super) struct Object {
    json: String,
    format: Format,
}

impl Format {
    pub(super) fn object(self, ty: impl Display) -> Object {
        Object { json: format!("{{\"type\": {}", self.string(ty)), format: self }
    }

    pub(super) fn string(self, text: impl Display) -> String {
        let text = text.to_string();
        if self == Format::WasmTools {
            return serde_json::Value::String(text).to_string();
        }
        // wabt reads no escape but `\uXXXX`.
        let mut json = String::from('"');
        for char in text.chars() {
            match char {
                ..' ' | '"' | '\\' => _ = write!(json, "\\u{:04x}", u32::from(char)),
                _ => json.push(char),
            }
        }
        json + "\""
    }
}

impl Object {
    /// Adds a key whose value is JSON already.
    pub fn raw(mut self, key: &str, json: impl Display) -> Object {
        _ = write!(self.json, ", \"{key}\": {json}");
        self
    }

    pub fn text(self, key: &str, text: impl Display) -> Object {
        let json = self.format.string(text);
        self.raw(key, json)
    }

    pub fn optional(self, key: &str, text: Option<impl Display>) -> Object {
        text.into_iter().fold(self, |object, text| object.text(key, text))
    }

    pub fn finish(self) -> String {
        self.json + "}"
    }
}

pub(super) fn array(elements: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(elements).join(", "))
}
