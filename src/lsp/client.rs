//! What the editor can do.

use lsp_types::{CompletionItemKind, SymbolKind};
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::base::Unit;

/// The form in which an editor takes code actions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Actions {
    WithEdits,
    /// The editor runs a command of the server, which answers with `workspace/applyEdit`.
    AsCommands,
    /// The editor has no way to apply an action's edit.
    None,
}

/// The capabilities that change a reply.
pub(super) struct Client {
    /// What a position's column counts.
    pub unit: Unit,
    pub shows_markdown: bool,
    pub takes_snippets: bool,
    pub shows_related_locations: bool,
    pub nests_symbols: bool,
    /// Whether a signature's parameter may be given by its offsets in the label.
    pub takes_label_offsets: bool,
    pub takes_versioned_edits: bool,
    pub actions: Actions,
    /// Whether a code action's edit can wait until the action is chosen.
    pub resolves_edits: bool,
    pub prepares_rename: bool,
    pub watches_files: bool,
    /// Whether it can also watch a folder outside the workspace.
    pub watches_any_folder: bool,
    pub symbol_kinds: Vec<SymbolKind>,
    pub workspace_symbol_kinds: Vec<SymbolKind>,
    pub completion_kinds: Vec<CompletionItemKind>,
    /// The requests that it sends again when told that the text has changed meanwhile.
    pub retried_methods: Vec<String>,
}

impl Client {
    /// Reads untyped JSON, so that an unknown value from a later protocol version is only ignored.
    pub fn new(capabilities: &Value) -> Client {
        let has = |path: &str| capabilities.pointer(path) == Some(&Value::Bool(true));
        let list =
            |path: &str| capabilities.pointer(path).and_then(Value::as_array).into_iter().flatten();
        let lists = |path: &str, wanted: &str| list(path).any(|item| item == wanted);
        let takes_utf8 = lists("/general/positionEncodings", "utf-8");
        // `dataSupport` implies code action literals, since only a literal has a `data` field.
        let takes_literals = capabilities["textDocument"]["codeAction"]["codeActionLiteralSupport"]
            .is_object()
            || has("/textDocument/codeAction/dataSupport");
        Client {
            unit: if takes_utf8 { Unit::Utf8 } else { Unit::Utf16 },
            shows_markdown: lists("/textDocument/hover/contentFormat", "markdown"),
            takes_snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            shows_related_locations: has("/textDocument/publishDiagnostics/relatedInformation"),
            nests_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            takes_label_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            takes_versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            actions: match (takes_literals, has("/workspace/applyEdit")) {
                (true, _) => Actions::WithEdits,
                (false, true) => Actions::AsCommands,
                (false, false) => Actions::None,
            },
            resolves_edits: has("/textDocument/codeAction/dataSupport")
                && lists("/textDocument/codeAction/resolveSupport/properties", "edit"),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            symbol_kinds: kinds(list("/textDocument/documentSymbol/symbolKind/valueSet")),
            workspace_symbol_kinds: kinds(list("/workspace/symbol/symbolKind/valueSet")),
            completion_kinds: kinds(list("/textDocument/completion/completionItemKind/valueSet")),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            watches_any_folder: has("/workspace/didChangeWatchedFiles/relativePatternSupport"),
            retried_methods: list("/general/staleRequestSupport/retryOnContentModified")
                .filter_map(|method| method.as_str().map(str::to_owned))
                .collect(),
        }
    }
}

/// The kinds that an editor lists, or else the 18 of the protocol's first version.
fn kinds<'a, Kind: DeserializeOwned>(listed: impl Iterator<Item = &'a Value>) -> Vec<Kind> {
    let mut numbers: Vec<Value> = listed.cloned().collect();
    if numbers.is_empty() {
        numbers.extend((1..=18).map(Value::from));
    }
    numbers.into_iter().filter_map(|number| serde_json::from_value(number).ok()).collect()
}
