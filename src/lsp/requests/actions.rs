//! Code actions: the fixes of diagnostics, `wgc fix`, and folding or unfolding. Code lenses.

use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};
use similar::{Algorithm, DiffTag};

use super::editing::diagnostic;
use super::{reply, reply_each};
use crate::base::Span;
use crate::base::timing::deadline;
use crate::diagnostics::{Edit, Fix};
use crate::ide::Rewrite;
use crate::lsp::client::Actions;
use crate::lsp::document::OpenDocument;
use crate::lsp::files::File;
use crate::lsp::refusal::{Refusal, Reply};
use crate::tools::format::FormatOptions;

/// The command that stands for an action where the editor takes only commands. Its one argument
/// is the edit.
pub(in crate::lsp) const APPLY_EDIT: &str = "wgc.applyEdit";

/// The command of a test's lens. The editor carries it out: it runs `wgc` with the arguments.
const RUN_TEST: &str = "wgc.runTest";

const QUICK_FIX: &str = "quickfix";
const FIX_ALL: &str = "source.fixAll";
const REFACTOR: &str = "refactor.rewrite";
pub(super) const KINDS: [&str; 3] = [QUICK_FIX, FIX_ALL, REFACTOR];

/// How long the diff may look for the smallest edits. After that it gives larger ones.
const DIFF_TIME: Duration = Duration::from_millis(500);

pub(super) fn offer(document: &OpenDocument, params: &Value) -> Reply<String> {
    let (span, own_span) =
        (document.span(&params["range"])?, document.alone().span(&params["range"])?);
    let only = Option::<Vec<String>>::deserialize(&params["context"]["only"])?;
    // Asking for a kind includes its subkinds: `source` includes `source.fixAll`.
    let is_wanted = |kind: &str| {
        let is_within = |wanted: &String| format!("{kind}.").starts_with(&format!("{wanted}."));
        only.as_ref().is_none_or(|only| only.iter().any(is_within))
    };
    if document.client.actions == Actions::None || !document.files[document.file].is_in_step {
        return reply(json!([]));
    }
    let mut actions = Vec::new();
    if is_wanted(QUICK_FIX) {
        actions.extend(project_fixes(document, span));
        actions.extend(quick_fixes(document, own_span));
    }
    for rewrite in Rewrite::ALL {
        if is_wanted(kind_of(rewrite))
            && document.files.ide.may_rewrite(rewrite, document.file, document.view, span)
        {
            actions.extend(rewrite_action(document, rewrite, &params["range"]));
        }
    }
    if document.client.actions == Actions::AsCommands {
        for action in &mut actions {
            *action = json!({"title": action["title"], "command": APPLY_EDIT, "arguments": [action["edit"]]});
        }
    }
    reply(actions)
}

/// These come first, since each does whole what a diagnostic's fix would only begin.
fn project_fixes(document: &OpenDocument, span: Span) -> Vec<Value> {
    let fixes = document.files.ide.project_fixes(document.view, document.file, span).into_iter();
    let action = |fix: Fix| {
        let edit = document.files.workspace_edit(fix.edits).ok()?;
        Some(json!({"title": fix.message, "kind": QUICK_FIX, "edit": edit}))
    };
    fixes.filter_map(action).collect()
}

fn quick_fixes(document: &OpenDocument, span: Span) -> Vec<Value> {
    let mut actions = Vec::new();
    for problem in document.files.ide.problems(document.file, span) {
        let fixed = [diagnostic(document.files, document.file, &problem)];
        for fix in problem.fixes {
            let Ok(edit) = document.files.workspace_edit(fix.edits) else { continue };
            actions.push(json!({
                "title": fix.message, "kind": QUICK_FIX, "isPreferred": fix.certain,
                "diagnostics": fixed, "edit": edit,
            }));
        }
    }
    actions
}

fn kind_of(rewrite: Rewrite) -> &'static str {
    if rewrite == Rewrite::FixAll { FIX_ALL } else { REFACTOR }
}

fn rewrite_action(document: &OpenDocument, rewrite: Rewrite, range: &Value) -> Option<Value> {
    let mut action = json!({"title": rewrite.title(), "kind": kind_of(rewrite)});
    // Compute the edit only once the action is chosen: editors ask whenever the cursor moves.
    if document.client.resolves_edits {
        let File { uri, version, .. } = &document.files[document.file];
        action["data"] =
            json!({"uri": uri, "version": version, "range": range, "rewrite": rewrite});
    } else {
        let edits =
            rewrite_edits(document, rewrite, range).ok().filter(|edits| !edits.is_empty())?;
        action["edit"] = document.files.workspace_edit(edits).ok()?;
    }
    Some(action)
}

pub(super) fn resolve(document: &OpenDocument, action: &Value) -> Reply<String> {
    let (data, mut resolved) = (&action["data"], action.clone());
    let rewrite = Rewrite::deserialize(&data["rewrite"])?;
    if data["version"] != json!(document.files[document.file].version) {
        return Err(Refusal::failed("the text has changed since this action was offered"));
    }
    let edits = rewrite_edits(document, rewrite, &data["range"])?;
    resolved["edit"] = document.files.workspace_edit(edits)?;
    reply(resolved)
}

/// Replaces only the lines that differ, so that the editor's cursors and marks stay.
fn rewrite_edits(document: &OpenDocument, rewrite: Rewrite, range: &Value) -> Reply<Vec<Edit>> {
    let span = document.span(range)?;
    let options =
        document.files[document.file].settings.config.format_options(FormatOptions::default());
    let edit = document
        .files
        .ide
        .rewrite(rewrite, document.file, document.view, span, &options)
        .map_err(Refusal::failed)?;
    let Some((view, Edit { span: replaced, text: new, .. })) = edit else { return Ok(Vec::new()) };
    let old = &view.document.text[replaced.range()];
    let [old, new] = [old, &new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let deadline = deadline(DIFF_TIME);
    let (mut edits, mut start) = (Vec::new(), replaced.start as usize);
    for run in similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline) {
        let end = start + old[run.old_range()].iter().map(|line| line.len()).sum::<usize>();
        if run.tag() != DiffTag::Equal {
            edits.push((Span::of(start..end), new[run.new_range()].concat()));
        }
        start = end;
    }
    document.files.ide.edits(view, edits).map_err(Refusal::failed)
}

pub(super) fn lenses(document: &OpenDocument, _: &Value) -> Reply<String> {
    let (files, file) = (document.files, document.file);
    let Some(path) = files[file].path.as_ref().and_then(|path| path.to_str()) else {
        return reply(json!([]));
    };
    reply_each(files.ide.tests(file).into_iter().map(|(mark, name)| {
        let arguments = ["test", path, "--filter", &name];
        let command = json!({"title": "Run test", "command": RUN_TEST, "arguments": arguments});
        json!({"range": files.range((file, mark)), "command": command})
    }))
}
