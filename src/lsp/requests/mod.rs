//! The requests about a document. Each handler calls a feature and converts its result.

mod actions;
mod editing;
mod structure;
mod typing;

pub(super) use actions::APPLY_EDIT;
pub(super) use editing::{diagnostic_at, diagnostics};
use lsp_types::{CompletionItemKind as Item, SymbolKind, TextDocumentSyncKind};
use serde::Serialize;
use serde_json::{Value, json};
pub(super) use structure::symbols;

use self::structure::{calls, items, jump};
use super::client::{Actions, Client};
use super::document::OpenDocument;
use super::refusal::Reply;
use crate::base::Unit;
use crate::ide::{Category, MODIFIER_NAMES};

/// From a request's parameters to its result as JSON text.
pub(super) type Handler = fn(&OpenDocument, &Value) -> Reply<String>;

pub(super) fn handler(method: &str) -> Option<Handler> {
    Some(match method {
        "textDocument/formatting" | "textDocument/rangeFormatting" => editing::format,
        "textDocument/codeAction" => actions::offer,
        "codeAction/resolve" => actions::resolve,
        "textDocument/prepareRename" => editing::prepare_rename,
        "textDocument/rename" => editing::rename,
        "textDocument/codeLens" => actions::lenses,
        "textDocument/hover" => typing::hover,
        "textDocument/completion" => typing::complete,
        "textDocument/signatureHelp" => typing::signature_help,
        "textDocument/inlayHint" => typing::inlay_hints,
        "textDocument/semanticTokens/full" | "textDocument/semanticTokens/range" => typing::tokens,
        "textDocument/definition" => structure::definition,
        "textDocument/declaration" => |d, at| jump(d, d.ide.declaration_at(d.cursor(at)?)),
        "textDocument/typeDefinition" => |d, at| jump(d, d.ide.type_definition(d.cursor(at)?)),
        "textDocument/references" => structure::references,
        "textDocument/documentHighlight" => structure::highlights,
        "textDocument/documentSymbol" => structure::outline,
        "textDocument/foldingRange" => structure::folds,
        "textDocument/selectionRange" => structure::selections,
        "textDocument/implementation" => structure::implementations,
        "textDocument/prepareCallHierarchy" => structure::func_item,
        "callHierarchy/incomingCalls" => {
            |d, at| calls(d, "from", d.files.ide.callers(d.view, d.cursor(at)?))
        }
        "callHierarchy/outgoingCalls" => {
            |d, at| calls(d, "to", d.files.ide.callees(d.view, d.cursor(at)?))
        }
        "textDocument/prepareTypeHierarchy" => |d, at| items(d, d.ide.type_entry(d.cursor(at)?)),
        "typeHierarchy/supertypes" => |d, at| items(d, d.ide.parents(d.cursor(at)?)),
        "typeHierarchy/subtypes" => |d, at| items(d, d.ide.children(d.cursor(at)?)),
        _ => return None,
    })
}

pub(super) fn capabilities(client: &Client) -> Value {
    let legend = json!({"tokenTypes": TOKEN_TYPES, "tokenModifiers": MODIFIER_NAMES});
    let action_options = json!({"codeActionKinds": actions::KINDS, "resolveProvider": true});
    let rename_options = json!({"prepareProvider": true});
    let mut capabilities = json!({
        "positionEncoding": if client.unit == Unit::Utf8 { "utf-8" } else { "utf-16" },
        "textDocumentSync": {"openClose": true, "save": true, "change": TextDocumentSyncKind::INCREMENTAL},
        "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        "codeActionProvider": match client.actions {
            Actions::WithEdits => action_options,
            Actions::AsCommands => json!(true),
            Actions::None => json!(false),
        },
        "renameProvider": if client.prepares_rename { rename_options } else { json!(true) },
        "completionProvider": {"triggerCharacters": ["$", "(", ".", "\"", "@"]},
        "signatureHelpProvider": {"triggerCharacters": [" "], "retriggerCharacters": ["(", ")"]},
        "semanticTokensProvider": {"legend": legend, "full": true, "range": true},
        "documentFormattingProvider": true, "documentRangeFormattingProvider": true,
        "definitionProvider": true, "declarationProvider": true, "typeDefinitionProvider": true,
        "implementationProvider": true, "referencesProvider": true, "documentHighlightProvider": true,
        "hoverProvider": true, "inlayHintProvider": true, "documentSymbolProvider": true,
        "foldingRangeProvider": true, "selectionRangeProvider": true,
        "callHierarchyProvider": true, "typeHierarchyProvider": true,
        "workspaceSymbolProvider": true, "codeLensProvider": {},
    });
    if client.actions == Actions::AsCommands {
        capabilities["executeCommandProvider"] = json!({"commands": [APPLY_EDIT]});
    }
    capabilities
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

/// The kind of a symbol, or the nearest that is among the `known` ones.
fn symbol_kind(category: Category, known: &[SymbolKind]) -> SymbolKind {
    let kind = kinds(category).2;
    let older = if kind == SymbolKind::EVENT { SymbolKind::CONSTANT } else { SymbolKind::CLASS };
    let mut choices = [kind, older, SymbolKind::VARIABLE].into_iter().chain(known.first().copied());
    choices.find(|kind| known.contains(kind)).unwrap_or(kind)
}

/// As [`symbol_kind`], but a completion need not have a kind.
fn completion_kind(category: Category, known: &[Item]) -> Option<Item> {
    let kind = kinds(category).1;
    let older = match kind {
        Item::STRUCT => Item::CLASS,
        Item::OPERATOR => Item::KEYWORD,
        _ => Item::VARIABLE,
    };
    [kind, older].into_iter().find(|kind| known.contains(kind))
}

fn reply(result: impl Serialize) -> Reply<String> {
    Ok(serde_json::to_string(&result)?)
}

/// Writes each item as it comes. As one [`Value`], a long list takes ten times the memory.
fn reply_each(items: impl IntoIterator<Item: Serialize>) -> Reply<String> {
    let items: Vec<String> = items.into_iter().map(reply).collect::<Reply<_>>()?;
    Ok(format!("[{}]", items.join(",")))
}
