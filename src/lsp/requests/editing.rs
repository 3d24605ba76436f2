//! Diagnostics, and the requests whose results change the text.

use std::time::{Duration, Instant};

use lsp_types::{DiagnosticSeverity as Severity, DiagnosticTag, FormattingOptions};
use serde::Deserialize;
use serde_json::{Value, json};
use similar::{Algorithm, DiffTag};

use super::reply;
use crate::base::Span;
use crate::ide::{Problem, Rewrite};
use crate::lsp::document::OpenDocument;
use crate::lsp::refusal::{Refusal, Reply};
use crate::tools::format::{FormatOptions, Indent};

const QUICK_FIX: &str = "quickfix";
const FIX_ALL: &str = "source.fixAll";
const REFACTOR: &str = "refactor.rewrite";
pub(super) const ACTION_KINDS: [&str; 3] = [QUICK_FIX, FIX_ALL, REFACTOR];

/// After this, the search for the smallest edits settles for larger ones.
const DIFF_TIME: Duration = Duration::from_millis(500);

pub(in crate::lsp) fn diagnostics(document: &OpenDocument) -> Value {
    let problems = document.ide.problems(document.ide.whole());
    let shown: Value = problems.iter().map(|problem| diagnostic(document, problem)).collect();
    json!({"uri": document.uri, "version": document.version, "diagnostics": shown})
}

fn diagnostic(document: &OpenDocument, problem: &Problem) -> Value {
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
    reply(edits.map(|edits| document.text_edits(edits)))
}

pub(super) fn actions(document: &OpenDocument, params: &Value) -> Reply<String> {
    let span = document.span(&params["range"])?;
    let only = Option::<Vec<String>>::deserialize(&params["context"]["only"])?;
    // Kinds form a tree: `source` takes in `source.fixAll`.
    let is_wanted = |kind: &str| {
        let is_within = |wanted: &String| format!("{kind}.").starts_with(&format!("{wanted}."));
        only.as_ref().is_none_or(|only| only.iter().any(is_within))
    };
    let mut actions = Vec::new();
    for problem in document.ide.problems(span).into_iter().filter(|_| is_wanted(QUICK_FIX)) {
        let fixed = [diagnostic(document, &problem)];
        actions.extend(problem.fixes.into_iter().map(|fix| {
            json!({
                "title": fix.title, "kind": QUICK_FIX, "isPreferred": fix.is_certain,
                "diagnostics": fixed, "edit": document.workspace_edit(fix.edits),
            })
        }));
    }
    for rewrite in Rewrite::ALL {
        let (title, kind) =
            (rewrite.title(), if rewrite == Rewrite::FixAll { FIX_ALL } else { REFACTOR });
        if !is_wanted(kind) || !document.ide.may_rewrite(rewrite, span) {
            continue;
        }
        // Editors ask whenever the cursor moves, so the work waits until the action is chosen.
        if document.client.resolves_edits {
            let (uri, version, range) = (document.uri, document.version, &params["range"]);
            let data = json!({"uri": uri, "version": version, "range": range, "rewrite": rewrite});
            actions.push(json!({"title": title, "kind": kind, "data": data}));
        } else if let Ok(edits) = rewrite_edits(document, rewrite, span)
            && !edits.is_empty()
        {
            actions.push(
                json!({"title": title, "kind": kind, "edit": document.workspace_edit(edits)}),
            );
        }
    }
    reply(actions)
}

pub(super) fn resolve_action(document: &OpenDocument, action: &Value) -> Reply<String> {
    let (data, mut resolved) = (&action["data"], action.clone());
    let rewrite = Rewrite::deserialize(&data["rewrite"])?;
    if data["version"] != document.version {
        return Err(Refusal::failed("the text has changed since this action was offered"));
    }
    let edits = rewrite_edits(document, rewrite, document.span(&data["range"])?)?;
    resolved["edit"] = document.workspace_edit(edits);
    reply(resolved)
}

/// Replaces only the lines that differ, so that the editor's cursors and marks stay.
fn rewrite_edits(
    document: &OpenDocument,
    rewrite: Rewrite,
    span: Span,
) -> Reply<Vec<(Span, String)>> {
    let options = document.settings.config.format_options(FormatOptions::default());
    let edit = document.ide.rewrite(rewrite, span, &options).map_err(Refusal::failed)?;
    let Some((replaced, new)) = edit else { return Ok(Vec::new()) };
    let old = &document.ide.text[replaced.range()];
    let [old, new] = [old, &new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let deadline = Some(Instant::now() + DIFF_TIME);
    let (mut edits, mut start) = (Vec::new(), replaced.start as usize);
    for run in similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline) {
        let end = start + old[run.old_range()].iter().map(|line| line.len()).sum::<usize>();
        if run.tag() != DiffTag::Equal {
            edits.push((Span::of(start..end), new[run.new_range()].concat()));
        }
        start = end;
    }
    Ok(edits)
}

pub(super) fn prepare_rename(document: &OpenDocument, params: &Value) -> Reply<String> {
    let cursor = document.cursor(params)?;
    let found = document.ide.prepare_rename(cursor).map_err(Refusal::failed)?;
    reply(found.map(|(span, name)| json!({"range": document.range(span), "placeholder": name})))
}

pub(super) fn rename(document: &OpenDocument, params: &Value) -> Reply<String> {
    let (cursor, name) = (document.cursor(params)?, <&str>::deserialize(&params["newName"])?);
    let edits = document.ide.rename(cursor, name).map_err(Refusal::failed)?;
    reply(edits.map(|edits| document.workspace_edit(edits)))
}
