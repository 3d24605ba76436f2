//! The documents that the editor has open, with their unsaved texts.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Uri};
use serde_json::{Value, from_value};

use super::changes::Text;
use super::shared::Shared;
use super::uri;
use crate::lsp::files::OUT_OF_STEP;
use crate::lsp::refusal::{Refusal, Reply};

/// One version of an open document. Every worker that reads the document shares it.
pub(super) struct OpenText {
    pub uri: Uri,
    /// `None` if the URI names no file.
    pub path: Option<PathBuf>,
    pub text: Text,
    /// The number of the session's edit that made this version, or 0 if the text is as opened.
    pub last_edit: u64,
}

#[derive(Default)]
pub(super) struct Documents {
    by_uri: BTreeMap<String, Arc<OpenText>>,
    edits: u64,
}

impl Documents {
    pub fn iter(&self) -> impl Iterator<Item = &Arc<OpenText>> {
        self.by_uri.values()
    }

    pub fn open(&mut self, item: TextDocumentItem, shared: &Shared) {
        let TextDocumentItem { uri, version, text, .. } = item;
        self.by_uri.remove(uri.as_str());
        self.set(uri, Text::new(text, version, shared.client.unit), 0, shared);
    }

    /// Applies the parameters of `didChange`. If they are malformed, the text is marked as out of step.
    pub fn edit(&mut self, uri: &str, params: Value, shared: &Shared) -> Reply<()> {
        let old = self.by_uri.get(uri).ok_or_else(|| not_open(uri))?.clone();
        let edit: DidChangeTextDocumentParams =
            from_value(params).inspect_err(|_| self.mark_out_of_step(&old, shared))?;
        let (text, is_valid) = old.text.edited(edit, shared.client.unit);
        if !is_valid {
            let message = format!("a change to `{uri}` lies past its end or ends before it starts");
            shared.outbox.log_error(message);
        }
        self.edits += 1;
        self.set(old.uri.clone(), text, self.edits, shared);
        Ok(())
    }

    /// Marks every text as out of step, after an unreadable message that may have edited any of them.
    pub fn lose_edit(&mut self, shared: &Shared) {
        for old in Vec::from_iter(self.iter().cloned()) {
            self.mark_out_of_step(&old, shared);
        }
    }

    pub fn close(&mut self, uri: &str) -> Reply<()> {
        self.by_uri.remove(uri).map(drop).ok_or_else(|| not_open(uri))
    }

    fn mark_out_of_step(&mut self, old: &OpenText, shared: &Shared) {
        let text = Text { is_in_step: false, ..old.text.clone() };
        self.set(old.uri.clone(), text, old.last_edit, shared);
    }

    /// Stores a version, and logs it if this is the first that is out of step.
    fn set(&mut self, uri: Uri, text: Text, last_edit: u64, shared: &Shared) {
        let key = uri.as_str().to_owned();
        if !text.is_in_step && self.by_uri.get(&key).is_none_or(|old| old.text.is_in_step) {
            shared.outbox.log_error(format!("`{key}`: {OUT_OF_STEP}"));
        }
        let path = uri::to_file(&uri);
        self.by_uri.insert(key, Arc::new(OpenText { uri, path, text, last_edit }));
    }
}

pub(super) fn not_open(uri: &str) -> Refusal {
    Refusal::invalid(format!("`{uri}` is not open"))
}
