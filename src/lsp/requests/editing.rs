//! Diagnostics, formatting and renaming.

use lsp_types::{DiagnosticSeverity as Severity, DiagnosticTag, FormattingOptions};
use serde::Deserialize;
use serde_json::{Value, json};

use super::reply;
use crate::ide::Problem;
use crate::lsp::document::OpenDocument;
use crate::lsp::refusal::{Refusal, Reply};
use crate::tools::format::{FormatOptions, Indent};

pub(in crate::lsp) fn diagnostics(document: &OpenDocument) -> Value {
    let problems = document.ide.problems(document.ide.whole());
    let shown: Value = problems.iter().map(|problem| diagnostic(document, problem)).collect();
    json!({"uri": document.uri, "version": document.version, "diagnostics": shown})
}

pub(super) fn diagnostic(document: &OpenDocument, problem: &Problem) -> Value {
    let (mut message, mut related) = (problem.message.clone(), Vec::new());
    for (span, remark) in &problem.related {
        let location = document.location(*span);
        if !document.client.shows_related_locations {
            message += &format!("\nline {}: {remark}", location.range.start.line + 1);
        }
        related.push(json!({"location": location, "message": remark}));
    }
    json!({
        "range": document.range(problem.span), "code": problem.code, "source": "wgc",
        "severity": if problem.is_error { Severity::ERROR } else { Severity::WARNING },
        "message": message, "relatedInformation": related,
        "tags": problem.is_unused.then_some(DiagnosticTag::UNNECESSARY).as_slice(),
    })
}

pub(super) fn format(document: &OpenDocument, params: &Value) -> Reply<String> {
    let span = params.get("range").map_or(Ok(document.ide.whole()), |it| document.span(it))?;
    let editor = FormattingOptions::deserialize(&params["options"])?;
    let config = &document.settings.config;
    // As on the command line, a bad `wgc.toml` leaves its files alone. A diagnostic says so.
    if document.settings.error.is_some() || document.path.is_some_and(|it| config.excludes(it)) {
        return reply(Value::Null);
    }
    let indent = match (editor.insert_spaces, editor.tab_size) {
        (false, _) => Indent::Tabs,
        (true, 0) => Indent::default(),
        (true, spaces) => Indent::Spaces(spaces as usize),
    };
    let options = config.format_options(FormatOptions { indent, ..FormatOptions::default() });
    let edits = document.ide.format(span, &options).map_err(Refusal::failed)?;
    // The log says why there are no edits, which spares a pop-up on each save.
    reply(edits.and_then(|edits| document.text_edits(edits).ok()))
}

pub(super) fn prepare_rename(document: &OpenDocument, params: &Value) -> Reply<String> {
    let cursor = document.cursor(params)?;
    let found = document.ide.prepare_rename(cursor).map_err(Refusal::failed)?;
    reply(found.map(|(span, name)| json!({"range": document.range(span), "placeholder": name})))
}

pub(super) fn rename(document: &OpenDocument, params: &Value) -> Reply<String> {
    let (cursor, name) = (document.cursor(params)?, <&str>::deserialize(&params["newName"])?);
    let edits = document.ide.rename(cursor, name).map_err(Refusal::failed)?;
    reply(edits.map(|edits| document.workspace_edit(edits)).transpose()?)
}
