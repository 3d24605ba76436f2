//! What the editor can do.

use serde_json::Value;

use crate::base::Unit;

/// The capabilities that change a reply.
pub(super) struct Client {
    /// What a position's column counts.
    pub unit: Unit,
    pub shows_markdown: bool,
    pub shows_related_locations: bool,
    pub nests_symbols: bool,
    /// Whether a signature's parameter may be given by its offsets in the label.
    pub takes_label_offsets: bool,
    pub takes_versioned_edits: bool,
    /// Whether a code action's edit can wait until the action is chosen.
    pub resolves_edits: bool,
    pub watches_files: bool,
    /// The requests that it sends again when told that the text has changed meanwhile.
    pub retried_methods: Vec<String>,
}

impl Client {
    /// Reads plain JSON, so that a capability of a later protocol cannot spoil the rest.
    pub fn new(capabilities: &Value) -> Client {
        let has = |path: &str| capabilities.pointer(path) == Some(&Value::Bool(true));
        let list =
            |path: &str| capabilities.pointer(path).and_then(Value::as_array).into_iter().flatten();
        let lists = |path: &str, wanted: &str| list(path).any(|item| item == wanted);
        let takes_utf8 = lists("/general/positionEncodings", "utf-8");
        Client {
            unit: if takes_utf8 { Unit::Utf8 } else { Unit::Utf16 },
            shows_markdown: lists("/textDocument/hover/contentFormat", "markdown"),
            shows_related_locations: has("/textDocument/publishDiagnostics/relatedInformation"),
            nests_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            takes_label_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            takes_versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            resolves_edits: has("/textDocument/codeAction/dataSupport")
                && lists("/textDocument/codeAction/resolveSupport/properties", "edit"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            retried_methods: list("/general/staleRequestSupport/retryOnContentModified")
                .filter_map(|method| method.as_str().map(str::to_owned))
                .collect(),
        }
    }
}
