//! Diagnostics, formatting and renaming.

use lsp_types::{
    DiagnosticSeverity as Severity, DiagnosticTag, FormattingOptions, Location, Range,
};
use serde::Deserialize;
use serde_json::{Value, json};

use super::reply;
use crate::base::{FileId, Offset, Span};
use crate::diagnostics::Label;
use crate::ide::Problem;
use crate::lsp::client::Client;
use crate::lsp::document::OpenDocument;
use crate::lsp::files::Files;
use crate::lsp::refusal::{Refusal, Reply};
use crate::tools::format::{FormatOptions, Indent, Part};

/// The parameters of `publishDiagnostics` for each file that has any, or is open.
pub(in crate::lsp) fn diagnostics(files: &Files) -> Vec<Value> {
    let mut all = Vec::new();
    for (id, file) in files.iter() {
        let problems = files.ide.problems(id, Span::new(0, Offset::MAX));
        let mut shown: Vec<Value> = problems.iter().map(|it| diagnostic(files, id, it)).collect();
        if file.version.is_some() {
            shown.extend(
                files.ide.inactive(id).into_iter().map(|arm| inactive(files.range((id, arm)))),
            );
        }
        let mut params = json!({"uri": file.uri, "diagnostics": shown});
        if let Some(version) = file.version {
            params["version"] = version.into();
        }
        all.extend((file.version.is_some() || !problems.is_empty()).then_some(params));
    }
    all
}

pub(super) fn diagnostic(files: &Files, file: FileId, problem: &Problem) -> Value {
    let name = |file| files.ide.project.name(file);
    diagnostic_at(files.client, file, problem, |place| files.location(place), name)
}

/// `locate` converts the problem's spans, and `name_of` names the other files that it points into.
pub(in crate::lsp) fn diagnostic_at<'a>(
    client: &Client,
    file: FileId,
    problem: &Problem,
    locate: impl Fn((FileId, Span)) -> Location,
    name_of: impl Fn(FileId) -> &'a str,
) -> Value {
    let (mut message, mut related) = (problem.message.clone(), Vec::new());
    for Label { file: other, span, message: remark } in &problem.related {
        let location = locate((*other, *span));
        if !client.shows_related_locations {
            let name = if *other == file { "" } else { &format!("{}, ", name_of(*other)) };
            message += &format!("\n{name}line {}: {remark}", location.range.start.line + 1);
        }
        related.push(json!({"location": location, "message": remark}));
    }
    json!({
        "range": locate((file, problem.span)).range, "code": problem.code, "source": "wgc",
        "severity": if problem.is_error { Severity::ERROR } else { Severity::WARNING },
        "message": message, "relatedInformation": related,
        "tags": problem.is_unused.then_some(DiagnosticTag::UNNECESSARY).as_slice(),
    })
}

/// A hint that dims an arm that is off. The protocol has no other way to dim text.
fn inactive(arm: Range) -> Value {
    json!({
        "range": arm, "source": "wgc", "severity": Severity::HINT, "tags": [DiagnosticTag::UNNECESSARY],
        "message": "this arm is off for the first value of each variable",
    })
}

pub(super) fn format(document: &OpenDocument, params: &Value) -> Reply<String> {
    let (document, settings) = (document.alone(), &document.files[document.file].settings);
    let span = params.get("range").map_or(Ok(document.ide.whole()), |it| document.span(it))?;
    let editor = FormattingOptions::deserialize(&params["options"])?;
    let (config, path) = (&settings.config, document.files[document.file].path.as_deref());
    if !settings.is_usable || path.is_some_and(|it| config.excludes(it)) {
        return reply(Value::Null);
    }
    let indent = match (editor.insert_spaces, editor.tab_size) {
        (false, _) => Indent::Tabs,
        (true, 0) => Indent::default(),
        (true, spaces) => Indent::Spaces(spaces as usize),
    };
    let options = config.format_options(FormatOptions { indent, ..FormatOptions::default() });
    let part = path.map_or(Part::Whole, |path| document.files.settings.layout.part(path));
    let edits = document.ide.format(span, &options, part).map_err(Refusal::failed)?;
    // A refusal would show a pop-up on each save. The log already says why there are no edits.
    reply(edits.and_then(|edits| document.text_edits(edits).ok()))
}

pub(super) fn prepare_rename(document: &OpenDocument, params: &Value) -> Reply<String> {
    let cursor = document.cursor(params)?;
    let found =
        document.files.ide.prepare_rename(document.view, cursor).map_err(Refusal::failed)?;
    reply(found.map(|(span, name)| json!({"range": document.range(span), "placeholder": name})))
}

pub(super) fn rename(document: &OpenDocument, params: &Value) -> Reply<String> {
    let (cursor, name) = (document.cursor(params)?, <&str>::deserialize(&params["newName"])?);
    let edits = document.files.ide.rename(document.view, cursor, name).map_err(Refusal::failed)?;
    reply(edits.map(|edits| document.files.workspace_edit(edits)).transpose()?)
}
