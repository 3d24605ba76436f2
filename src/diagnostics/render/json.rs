//! Writes each diagnostic as one JSON object on a line. Scripts rely on these field names.

use serde::Serialize;

use super::escape::is_unsafe;
use super::report::{Entry, FileRegion, Region, Repair, Report};
use crate::diagnostics::origin::Origin;

/// The fields that a diagnostic, a label and an edit all have.
#[derive(Serialize)]
struct LocationFields<'a> {
    file: &'a str,
    #[serde(flatten)]
    region: Region,
}

#[derive(Serialize)]
struct Diagnostic<'a> {
    #[serde(flatten)]
    location: LocationFields<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    offset: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    origin: Option<&'a Origin>,
    severity: String,
    code: &'a str,
    message: &'a str,
    labels: Vec<Label<'a>>,
    notes: &'a [String],
    fixes: Vec<Fix<'a>>,
}

#[derive(Serialize)]
struct Label<'a> {
    #[serde(flatten)]
    location: LocationFields<'a>,
    message: &'a str,
}

#[derive(Serialize)]
struct Fix<'a> {
    message: &'a str,
    certain: bool,
    edits: Vec<Edit<'a>>,
}

#[derive(Serialize)]
struct Edit<'a> {
    #[serde(flatten)]
    location: LocationFields<'a>,
    text: &'a str,
}

impl Report {
    /// `name` is the file name for a text that has none.
    pub fn json(&self, name: &str) -> String {
        self.entries.iter().map(|entry| json_line(&diagnostic(name, entry))).collect()
    }
}

/// An object of strings and numbers as one line, which is safe to print to a terminal.
pub(crate) fn json_line(object: &impl Serialize) -> String {
    let mut line = String::new();
    // JSON leaves some characters unescaped that a terminal obeys. They can only be inside a string,
    // so an escape can replace them.
    for char in serde_json::to_string(object).expect("strings and numbers always serialise").chars()
    {
        if is_unsafe(char) {
            line += &format!("\\u{:04x}", u32::from(char));
        } else {
            line.push(char);
        }
    }
    line + "\n"
}

fn location<'a>(name: &'a str, at: &'a FileRegion) -> LocationFields<'a> {
    LocationFields { file: at.file(name), region: at.region }
}

fn diagnostic<'a>(name: &'a str, entry: &'a Entry) -> Diagnostic<'a> {
    let labels =
        entry.labels.iter().map(|(at, message)| Label { location: location(name, at), message });
    Diagnostic {
        location: location(name, &entry.labels[0].0),
        offset: entry.offset,
        origin: entry.origin.as_deref(),
        severity: entry.severity.to_string(),
        code: &entry.code,
        message: &entry.message,
        labels: labels.collect(),
        notes: &entry.notes,
        fixes: entry.repairs.iter().filter_map(|repair| fix(name, repair)).collect(),
    }
}

/// `None` if the report holds no edits for the fix, because they are too many or too long.
fn fix<'a>(name: &'a str, repair: &'a Repair) -> Option<Fix<'a>> {
    let edits =
        repair.edits.as_ref()?.iter().map(|(at, text)| Edit { location: location(name, at), text });
    Some(Fix { message: &repair.message, certain: repair.certain, edits: edits.collect() })
}
