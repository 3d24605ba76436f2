//! Finding one's way in the text: definitions, references, outlines, ranges and hierarchies.

use lsp_types::{DocumentHighlightKind, FoldingRange, FoldingRangeKind, Range};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{reply, reply_each, symbol_kind};
use crate::base::Span;
use crate::ide::{Calls, Entry, OccurrenceRole};
use crate::lsp::document::OpenDocument;
use crate::lsp::files::Files;
use crate::lsp::refusal::Reply;

pub(super) fn jump(document: &OpenDocument, target: Option<Span>) -> Reply<String> {
    reply(target.map(|span| document.location(span)))
}

pub(super) fn definition(document: &OpenDocument, params: &Value) -> Reply<String> {
    let target = document.files.ide.definition(document.view, document.cursor(params)?);
    reply(target.map(|target| document.files.location(target)))
}

pub(super) fn references(document: &OpenDocument, params: &Value) -> Reply<String> {
    let with_declaration = params["context"]["includeDeclaration"] == true;
    let all = document.files.ide.references(document.view, document.cursor(params)?).into_iter();
    let wanted = all.filter(|&(_, role)| with_declaration || role != OccurrenceRole::Declares);
    reply_each(wanted.map(|(place, _)| document.files.location(place)))
}

/// These files' part of the reply to `workspace/symbol`.
pub(in crate::lsp) fn symbols(files: &Files, query: &str) -> Vec<Value> {
    let symbol = |(place, entry, module): (_, Entry, &str)| {
        let kind = symbol_kind(entry.category, &files.client.workspace_symbol_kinds);
        let location = files.location(place);
        json!({"name": entry.name, "kind": kind, "location": location, "containerName": module})
    };
    files.ide.symbols(query).into_iter().map(symbol).collect()
}

pub(super) fn highlights(document: &OpenDocument, params: &Value) -> Reply<String> {
    let all = document.ide.highlights(document.cursor(params)?).into_iter();
    reply_each(all.filter(|&(span, _)| document.has_token(span)).map(|(span, role)| {
        let kind = match role {
            OccurrenceRole::Declares => DocumentHighlightKind::TEXT,
            OccurrenceRole::Writes => DocumentHighlightKind::WRITE,
            OccurrenceRole::Calls | OccurrenceRole::Refers => DocumentHighlightKind::READ,
        };
        json!({"range": document.range(span), "kind": kind})
    }))
}

pub(super) fn outline(document: &OpenDocument, _: &Value) -> Reply<String> {
    let mut items = document.ide.outline();
    items.retain(|item| document.view.locate(item.whole).0 == document.file);
    if document.client.nests_symbols {
        return reply_each(items.iter().map(|item| symbol(document, item)));
    }
    reply_each(items.iter().flat_map(|item| flat_symbols(document, item)))
}

/// An item and its members, each as a `SymbolInformation`.
fn flat_symbols(document: &OpenDocument, item: &Entry) -> impl Iterator<Item = Value> {
    let members = item.members.iter().map(|member| (member, item.name.as_str()));
    [(item, "")].into_iter().chain(members).map(|(entry, container)| {
        let kind = symbol_kind(entry.category, &document.client.symbol_kinds);
        let location = document.location(entry.whole);
        json!({"name": entry.name, "kind": kind, "location": location, "containerName": container})
    })
}

fn symbol(document: &OpenDocument, entry: &Entry) -> Value {
    let mut symbol = json!({
        "name": entry.name, "kind": symbol_kind(entry.category, &document.client.symbol_kinds),
        "range": document.range(entry.whole), "selectionRange": document.range(entry.anchor),
    });
    if let Some(detail) = &entry.detail {
        symbol["detail"] = detail.as_str().into();
    }
    if !entry.members.is_empty() {
        symbol["children"] = entry.members.iter().map(|it| self::symbol(document, it)).collect();
    }
    symbol
}

pub(super) fn folds(document: &OpenDocument, _: &Value) -> Reply<String> {
    let document = document.alone();
    reply_each(document.ide.folds().into_iter().map(|fold| {
        let Range { start, end } = document.range(fold.span);
        let kind = fold.is_comment.then_some(FoldingRangeKind::Comment);
        FoldingRange { start_line: start.line, end_line: end.line, kind, ..Default::default() }
    }))
}

pub(super) fn selections(document: &OpenDocument, params: &Value) -> Reply<String> {
    let (document, mut selections) = (document.alone(), Vec::new());
    for position in Vec::<Value>::deserialize(&params["positions"])? {
        let mut selection = json!({"range": document.range(document.ide.whole())});
        for span in document.ide.selection_steps(document.offset(&position)?).into_iter().rev() {
            selection = json!({"range": document.range(span), "parent": selection});
        }
        selections.push(selection);
    }
    reply(selections)
}

pub(super) fn implementations(document: &OpenDocument, params: &Value) -> Reply<String> {
    let all = document.files.ide.implementations(document.view, document.cursor(params)?);
    reply_each(all.into_iter().map(|place| document.files.location(place)))
}

pub(super) fn func_item(document: &OpenDocument, params: &Value) -> Reply<String> {
    let found = document.files.ide.func_entry(document.view, document.cursor(params)?);
    reply_each(found.map(|(view, func)| hierarchy_item(&document.with_view(view), &func)))
}

pub(super) fn calls<'a>(
    document: &OpenDocument<'a>,
    key: &str,
    groups: Vec<Calls<'a>>,
) -> Reply<String> {
    reply_each(groups.into_iter().map(|Calls { view, func, places }| {
        let ranges = Vec::from_iter(places.into_iter().map(|call| document.files.range(call)));
        json!({key: hierarchy_item(&document.with_view(view), &func), "fromRanges": ranges})
    }))
}

pub(super) fn items(doc: &OpenDocument, all: impl IntoIterator<Item = Entry>) -> Reply<String> {
    reply_each(all.into_iter().map(|entry| hierarchy_item(doc, &entry)))
}

fn hierarchy_item(document: &OpenDocument, entry: &Entry) -> Value {
    let mut item = symbol(document, entry);
    item["uri"] = document.location(entry.whole).uri.as_str().into();
    item
}
