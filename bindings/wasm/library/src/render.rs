//! Renders diagnostics that come back from JavaScript, which may have filtered or changed them.

use serde::Deserialize;
use wasm_bindgen::prelude::wasm_bindgen;
use wgc::javascript::Renderer;
use wgc::{Message, Severity};

use crate::failure::Failure;
use crate::project::{File, split};
use crate::{decode, options};

#[derive(Deserialize)]
struct Diagnostic {
    severity: String,
    code: String,
    message: String,
    labels: Vec<Label>,
    notes: Vec<String>,
    fixes: Vec<Fix>,
}

#[derive(Deserialize)]
struct Label {
    file: String,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    message: String,
}

#[derive(Deserialize)]
struct Fix {
    message: String,
}

/// The diagnostics as the command line prints them. All `files` are texts.
#[wasm_bindgen]
pub fn render(
    diagnostics: &str,
    files: &str,
    contents: &[u8],
    has_colour: bool,
) -> Result<String, Failure> {
    let (diagnostics, files): (Vec<Diagnostic>, Vec<File>) =
        (options::parse(diagnostics)?, options::parse(files)?);

    let texts = split(&files, contents)
        .map(|(file, content)| (&*file.name, decode(content).unwrap_or_default()));
    let renderer = Renderer::new(texts);
    let mut messages = Vec::new();
    for Diagnostic { severity, code, message, labels, notes, fixes } in diagnostics {
        let severity = if severity == "warning" { Severity::Warning } else { Severity::Error };
        let help = fixes.iter().map(|fix| format!("help: {}", fix.message));
        let mut message = notes
            .into_iter()
            .chain(help)
            .fold(Message::new(severity, code, message), Message::note);
        for Label { file, line, column, end_line, end_column, message: remark } in labels {
            let labelled =
                renderer.label(message, &file, [[line, column], [end_line, end_column]], &remark);
            message = labelled.ok_or_else(|| {
                Failure::Options(format!("no text is given for {file}:{line}:{column}"))
            })?;
        }
        messages.push(message);
    }
    Ok(renderer.render(messages, has_colour))
}
