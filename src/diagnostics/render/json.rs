//! One JSON object a line. Scripts rely on these field names.

use serde::Serialize;

use super::escape::is_unsafe;
use super::report::{Entry, Region, Repair, Report};

#[derive(Serialize)]
struct Diagnostic<'a> {
    file: &'a str,
    #[serde(flatten)]
    region: Region,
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
    region: &'a Region,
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
    region: &'a Region,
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

fn diagnostic<'a>(file: &'a str, entry: &'a Entry) -> Diagnostic<'a> {
    Diagnostic {
        file,
        region: entry.region(),
        severity: entry.severity.to_string(),
        code: &entry.code,
        message: &entry.message,
        labels: entry.labels.iter().map(|(region, message)| Label { region, message }).collect(),
        notes: &entry.notes,
        fixes: entry.repairs.iter().filter_map(fix).collect(),
    }
}

/// A fix without all of its edits would do harm, so it is left out whole.
fn fix(repair: &Repair) -> Option<Fix<'_>> {
    let edits = repair.edits.as_ref()?.iter().map(|(region, text)| Edit { region, text });
    Some(Fix { message: &repair.message, certain: repair.certain, edits: edits.collect() })
}
