//! One JSON object a line. Scripts rely on these field names.

use serde::Serialize;

use super::escape::is_unsafe;
use super::report::{self, Entry, Region, Repair, Report};
use crate::diagnostics::origin::Origin;

#[derive(Serialize)]
struct Place<'a> {
    file: &'a str,
    #[serde(flatten)]
    region: Region,
}

#[derive(Serialize)]
struct Diagnostic<'a> {
    #[serde(flatten)]
    place: Place<'a>,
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
    place: Place<'a>,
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
    place: Place<'a>,
    text: &'a str,
}

impl Report {
    pub fn json(&self, name: &str) -> String {
        let mut lines = String::new();
        for entry in &self.entries {
            let object = serde_json::to_string(&diagnostic(name, entry))
                .expect("strings and numbers always serialise");
            // JSON allows some unsafe characters unescaped. They occur only inside its strings.
            for char in object.chars() {
                if is_unsafe(char) {
                    lines += &format!("\\u{:04x}", u32::from(char));
                } else {
                    lines.push(char);
                }
            }
            lines.push('\n');
        }
        lines
    }
}

fn place<'a>(name: &'a str, place: &'a report::Place) -> Place<'a> {
    Place { file: place.file(name), region: place.region }
}

fn diagnostic<'a>(name: &'a str, entry: &'a Entry) -> Diagnostic<'a> {
    let labels = entry.labels.iter().map(|(at, message)| Label { place: place(name, at), message });
    Diagnostic {
        place: place(name, &entry.labels[0].0),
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

/// A fix without all of its edits would do harm, so it is left out whole.
fn fix<'a>(name: &'a str, repair: &'a Repair) -> Option<Fix<'a>> {
    let edits =
        repair.edits.as_ref()?.iter().map(|(at, text)| Edit { place: place(name, at), text });
    Some(Fix { message: &repair.message, certain: repair.certain, edits: edits.collect() })
}
