//! What the server offers: a file for each feature, and the table that leads to them.

mod actions;
mod completion;
mod diagnostics;
mod formatting;
mod hierarchy;
mod hints;
mod hover;
mod navigation;
mod outline;
mod ranges;
mod rename;
mod signature;
mod tokens;

pub(super) use diagnostics::diagnostics;
use lsp_types::request::*;
use serde_json::{Value, json};

use super::client::Client;
use super::document::Document;
use super::refusal::Reply;
use crate::base::Unit;

/// From a request's parameters to its result as JSON text.
pub(super) type Handler = fn(&Document, Value) -> Reply<String>;

pub(super) fn handler(method: &str) -> Option<Handler> {
    macro_rules! table {
        ($($request:ident => $answer:path,)*) => {
            match method {
                $($request::METHOD => {
                    Some(|document, params| call::<$request, _>($answer, document, params))
                })*
                _ => None,
            }
        };
    }
    table! {
        Formatting => formatting::document,
        RangeFormatting => formatting::range,
        CodeActionRequest => actions::offer,
        CodeActionResolveRequest => actions::resolve,
        HoverRequest => hover::hover,
        GotoDefinition => navigation::definition,
        GotoDeclaration => navigation::definition,
        GotoTypeDefinition => navigation::type_definition,
        References => navigation::references,
        DocumentHighlightRequest => navigation::highlights,
        PrepareRenameRequest => rename::prepare,
        Rename => rename::rename,
        Completion => completion::complete,
        SignatureHelpRequest => signature::help,
        DocumentSymbolRequest => outline::symbols,
        FoldingRangeRequest => ranges::folding,
        SelectionRangeRequest => ranges::selection,
        SemanticTokensFullRequest => tokens::full,
        SemanticTokensRangeRequest => tokens::range,
        InlayHintRequest => hints::names_of_indices,
        CallHierarchyPrepare => hierarchy::prepare_calls,
        CallHierarchyIncomingCalls => hierarchy::callers,
        CallHierarchyOutgoingCalls => hierarchy::callees,
        TypeHierarchyPrepare => hierarchy::prepare_types,
        TypeHierarchySupertypes => hierarchy::supertypes,
        TypeHierarchySubtypes => hierarchy::subtypes,
    }
}

/// The bounds hold each handler to the protocol's types for its request.
fn call<R: Request, T: Into<R::Result>>(
    answer: fn(&Document, R::Params) -> Reply<T>,
    document: &Document,
    params: Value,
) -> Reply<String> {
    let result: R::Result = answer(document, serde_json::from_value(params)?)?.into();
    Ok(serde_json::to_string(&result)?)
}

/// As plain JSON, since `lsp-types` has no field for the type hierarchy.
pub(super) fn capabilities(client: &Client) -> Value {
    json!({
        "positionEncoding": if client.unit == Unit::Utf8 { "utf-8" } else { "utf-16" },
        "textDocumentSync": {
            "openClose": true,
            "change": lsp_types::TextDocumentSyncKind::INCREMENTAL,
        },
        "documentFormattingProvider": true,
        "documentRangeFormattingProvider": true,
        "codeActionProvider": {"codeActionKinds": actions::KINDS, "resolveProvider": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "declarationProvider": true,
        "typeDefinitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "renameProvider": {"prepareProvider": true},
        "completionProvider": {"triggerCharacters": ["$", "(", "."]},
        "signatureHelpProvider": {"triggerCharacters": [" "], "retriggerCharacters": ["(", ")"]},
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
        "selectionRangeProvider": true,
        "semanticTokensProvider": {"legend": tokens::legend(), "full": true, "range": true},
        "inlayHintProvider": true,
        "callHierarchyProvider": true,
        "typeHierarchyProvider": true,
    })
}
