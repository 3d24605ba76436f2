//! The requests about a document. Each handler calls a feature and converts its result.

mod editing;
mod structure;
mod typing;

pub(super) use editing::diagnostics;
use lsp_types::{CompletionItemKind as Item, SymbolKind, TextDocumentSyncKind};
use serde::Serialize;
use serde_json::{Value, json};

use self::structure::{calls, items, jump};
use super::client::Client;
use super::document::OpenDocument;
use super::refusal::Reply;
use crate::base::Unit;
use crate::ide::{Category, MODIFIER_NAMES};

/// From a request's parameters to its result as JSON text.
pub(super) type Handler = fn(&OpenDocument, &Value) -> Reply<String>;

pub(super) fn handler(method: &str) -> Option<Handler> {
    Some(match method {
        "textDocument/formatting" | "textDocument/rangeFormatting" => editing::format,
        "textDocument/codeAction" => editing::actions,
        "codeAction/resolve" => editing::resolve_action,
        "textDocument/prepareRename" => editing::prepare_rename,
        "textDocument/rename" => editing::rename,
        "textDocument/hover" => typing::hover,
        "textDocument/completion" => typing::complete,
        "textDocument/signatureHelp" => typing::signature_help,
        "textDocument/inlayHint" => typing::inlay_hints,
        "textDocument/semanticTokens/full" | "textDocument/semanticTokens/range" => typing::tokens,
        "textDocument/definition" => |d, at| jump(d, d.ide.definition(d.cursor(at)?)),
        "textDocument/declaration" => |d, at| jump(d, d.ide.definition(d.cursor(at)?)),
        "textDocument/typeDefinition" => |d, at| jump(d, d.ide.type_definition(d.cursor(at)?)),
        "textDocument/references" => structure::references,
        "textDocument/documentHighlight" => structure::highlights,
        "textDocument/documentSymbol" => structure::outline,
        "textDocument/foldingRange" => structure::folds,
        "textDocument/selectionRange" => structure::selections,
        "textDocument/prepareCallHierarchy" => |d, at| items(d, d.ide.func_entry(d.cursor(at)?)),
        "callHierarchy/incomingCalls" => |d, at| calls(d, "from", d.ide.callers(d.cursor(at)?)),
        "callHierarchy/outgoingCalls" => |d, at| calls(d, "to", d.ide.callees(d.cursor(at)?)),
        "textDocument/prepareTypeHierarchy" => |d, at| items(d, d.ide.type_entry(d.cursor(at)?)),
        "typeHierarchy/supertypes" => |d, at| items(d, d.ide.parents(d.cursor(at)?)),
        "typeHierarchy/subtypes" => |d, at| items(d, d.ide.children(d.cursor(at)?)),
        _ => return None,
    })
}

pub(super) fn capabilities(client: &Client) -> Value {
    let legend = json!({"tokenTypes": TOKEN_TYPES, "tokenModifiers": MODIFIER_NAMES});
    json!({
        "positionEncoding": if client.unit == Unit::Utf8 { "utf-8" } else { "utf-16" },
        "textDocumentSync": {"openClose": true, "change": TextDocumentSyncKind::INCREMENTAL},
        "codeActionProvider": {"codeActionKinds": editing::ACTION_KINDS, "resolveProvider": true},
        "renameProvider": {"prepareProvider": true},
        "completionProvider": {"triggerCharacters": ["$", "(", "."]},
        "signatureHelpProvider": {"triggerCharacters": [" "], "retriggerCharacters": ["(", ")"]},
        "semanticTokensProvider": {"legend": legend, "full": true, "range": true},
        "documentFormattingProvider": true, "documentRangeFormattingProvider": true,
        "definitionProvider": true, "declarationProvider": true, "typeDefinitionProvider": true,
        "referencesProvider": true, "documentHighlightProvider": true,
        "hoverProvider": true, "inlayHintProvider": true, "documentSymbolProvider": true,
        "foldingRangeProvider": true, "selectionRangeProvider": true,
        "callHierarchyProvider": true, "typeHierarchyProvider": true,
    })
}

#[rustfmt::skip]
const TOKEN_TYPES: [&str; 12] = [
    "keyword", "operator", "type", "function", "variable", "parameter", "property", "label",
    "event", "number", "string", "comment",
];

/// The protocol's three names for a category: as a token, as a completion and as a symbol.
fn kinds(category: Category) -> (&'static str, Item, SymbolKind) {
    match category {
        Category::Keyword => ("keyword", Item::KEYWORD, SymbolKind::KEY),
        Category::Instruction => ("operator", Item::OPERATOR, SymbolKind::OPERATOR),
        Category::StructType => ("type", Item::STRUCT, SymbolKind::STRUCT),
        Category::ArrayType => ("type", Item::STRUCT, SymbolKind::ARRAY),
        Category::OtherType => ("type", Item::CLASS, SymbolKind::INTERFACE),
        Category::Function => ("function", Item::FUNCTION, SymbolKind::FUNCTION),
        Category::Tag => ("event", Item::EVENT, SymbolKind::EVENT),
        Category::Segment => ("variable", Item::VARIABLE, SymbolKind::CONSTANT),
        Category::Variable => ("variable", Item::VARIABLE, SymbolKind::VARIABLE),
        Category::Parameter => ("parameter", Item::VARIABLE, SymbolKind::VARIABLE),
        Category::Field => ("property", Item::FIELD, SymbolKind::FIELD),
        Category::Label => ("label", Item::REFERENCE, SymbolKind::VARIABLE),
        Category::Number => ("number", Item::VALUE, SymbolKind::NUMBER),
        Category::String => ("string", Item::TEXT, SymbolKind::STRING),
        Category::Comment => ("comment", Item::TEXT, SymbolKind::STRING),
    }
}

fn reply(result: impl Serialize) -> Reply<String> {
    Ok(serde_json::to_string(&result)?)
}

/// Writes each item as it comes. As one [`Value`], a long list takes ten times the memory.
fn reply_each(items: impl IntoIterator<Item: Serialize>) -> Reply<String> {
    let items: Vec<String> = items.into_iter().map(reply).collect::<Reply<_>>()?;
    Ok(format!("[{}]", items.join(",")))
}
