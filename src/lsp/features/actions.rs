//! Code actions: the fixes of diagnostics, `wgc fix`, and folding or unfolding.

use std::time::{Duration, Instant};

use lsp_types::{CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Range, Uri};
use serde::{Deserialize, Serialize};
use similar::{Algorithm, DiffTag};

use super::diagnostics;
use crate::base::Span;
use crate::diagnostics::{Diagnostic, Edit};
use crate::lsp::document::Document;
use crate::lsp::refusal::{Refusal, Reply};
use crate::tools::fix::fix;
use crate::tools::fold::{Form, refold_range};
use crate::tools::format::FormatOptions;

pub(super) const KINDS: [CodeActionKind; 3] =
    [CodeActionKind::QUICKFIX, CodeActionKind::SOURCE_FIX_ALL, CodeActionKind::REFACTOR_REWRITE];

/// After this, the search for the smallest edits settles for larger ones.
const DIFF_TIME: Duration = Duration::from_millis(500);

/// An action that takes a pass over the whole text. Editors ask for actions whenever the cursor
/// moves, so its edit is worked out only once it is chosen, where the editor allows that.
#[derive(Clone, Copy, Serialize, Deserialize)]
enum Rewrite {
    FixAll,
    Fold,
    Unfold,
}

/// What the editor hands back with the action that was chosen.
#[derive(Serialize, Deserialize)]
struct Ticket {
    uri: Uri,
    version: i32,
    range: Range,
    rewrite: Rewrite,
}

pub(super) fn offer(
    document: &Document,
    CodeActionParams { range, context, .. }: CodeActionParams,
) -> Reply<Vec<CodeActionOrCommand>> {
    let span = document.span(range)?;
    let is_wanted = |kind: CodeActionKind| {
        context.only.as_ref().is_none_or(|only| only.iter().any(|wanted| is_within(&kind, wanted)))
    };
    let mut actions = Vec::new();
    if is_wanted(CodeActionKind::QUICKFIX) {
        let all = document.analysis().diagnostics.iter();
        let here = diagnostics::most_important(all.filter(|found| found.span().touches(span)));
        actions.extend(here.into_iter().flat_map(|found| quick_fixes(document, found)));
    }
    for rewrite in [Rewrite::FixAll, Rewrite::Fold, Rewrite::Unfold] {
        if is_wanted(rewrite.kind()) && rewrite.may_apply(document, span) {
            let (uri, version) = (document.uri.clone(), document.version);
            actions.extend(rewrite_action(document, Ticket { uri, version, range, rewrite }));
        }
    }
    Ok(actions.into_iter().map(CodeActionOrCommand::CodeAction).collect())
}

pub(super) fn resolve(document: &Document, action: CodeAction) -> Reply<CodeAction> {
    let ticket: Ticket = serde_json::from_value(action.data.clone().unwrap_or_default())?;
    if ticket.version != document.version {
        return Err(Refusal::failed("the text has changed since this action was offered"));
    }
    Ok(CodeAction { edit: Some(document.workspace_edit(ticket.edits(document)?)), ..action })
}

/// Kinds form a tree: `source` takes in `source.fixAll`.
fn is_within(kind: &CodeActionKind, wanted: &CodeActionKind) -> bool {
    let rest = kind.as_str().strip_prefix(wanted.as_str());
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

fn quick_fixes(document: &Document, diagnostic: &Diagnostic) -> impl Iterator<Item = CodeAction> {
    diagnostic.fixes.iter().map(|fix| CodeAction {
        title: fix.message.clone(),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![diagnostics::convert(document, diagnostic)]),
        edit: Some(document.workspace_edit(fix.edits.clone())),
        is_preferred: Some(fix.certain),
        ..CodeAction::default()
    })
}

fn rewrite_action(document: &Document, ticket: Ticket) -> Option<CodeAction> {
    let action = CodeAction {
        title: ticket.rewrite.title().to_owned(),
        kind: Some(ticket.rewrite.kind()),
        ..CodeAction::default()
    };
    if document.client.resolves_edits {
        return Some(CodeAction { data: serde_json::to_value(ticket).ok(), ..action });
    }
    let edits = ticket.edits(document).ok().filter(|edits| !edits.is_empty())?;
    Some(CodeAction { edit: Some(document.workspace_edit(edits)), ..action })
}

impl Rewrite {
    fn title(self) -> &'static str {
        match self {
            Rewrite::FixAll => "apply every fix that keeps the meaning",
            Rewrite::Fold => "fold instructions",
            Rewrite::Unfold => "unfold instructions",
        }
    }

    fn kind(self) -> CodeActionKind {
        match self {
            Rewrite::FixAll => CodeActionKind::SOURCE_FIX_ALL,
            Rewrite::Fold | Rewrite::Unfold => CodeActionKind::REFACTOR_REWRITE,
        }
    }

    /// A quick guess at whether there is anything to do.
    fn may_apply(self, document: &Document, span: Span) -> bool {
        let mut diagnostics = document.analysis().diagnostics.iter();
        let has_code = |is_folded: bool| {
            let funcs = document.module().funcs.iter().filter(|func| func.head.span.touches(span));
            let mut code = funcs.flat_map(|func| &func.body.instrs);
            code.any(|instr| {
                !instr.op.closes_block() && instr.is_folded(document.text) == is_folded
            })
        };
        // Type errors, whose codes come later, are not in the way of folding.
        let is_unreadable = |found: &Diagnostic| found.code.precedes_validation();
        match self {
            Rewrite::FixAll => diagnostics.flat_map(|found| &found.fixes).any(|fix| fix.certain),
            Rewrite::Fold => has_code(false) && !diagnostics.any(is_unreadable),
            Rewrite::Unfold => has_code(true) && !diagnostics.any(is_unreadable),
        }
    }
}

impl Ticket {
    fn edits(&self, document: &Document) -> Reply<Vec<Edit>> {
        let settings = document.settings();
        let form = match self.rewrite {
            Rewrite::FixAll => {
                return Ok(line_edits(document.text, &fix(document.text, &settings.options).text));
            }
            Rewrite::Fold => Form::Folded,
            Rewrite::Unfold => Form::Flat,
        };
        let options = settings.config.format_options(FormatOptions::default());
        let edit = refold_range(document.text, document.span(self.range)?.range(), form, &options);
        edit.map(Vec::from_iter).map_err(|error| {
            let reason = error.diagnostics().first().map_or("", Diagnostic::message);
            Refusal::failed(format!("cannot {}: {reason}", self.rewrite.title()))
        })
    }
}

/// Replaces the lines that differ.
fn line_edits(old: &str, new: &str) -> Vec<Edit> {
    let [old, new] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let deadline = Some(Instant::now() + DIFF_TIME);
    let mut edits = Vec::new();
    let mut start = 0;
    for run in similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline) {
        let end = start + old[run.old_range()].iter().map(|line| line.len()).sum::<usize>();
        if run.tag() != DiffTag::Equal {
            edits.push(Edit::replace(Span::of(start..end), new[run.new_range()].concat()));
        }
        start = end;
    }
    edits
}
