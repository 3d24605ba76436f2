//! What the threads of a session have in common.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use lsp_server::ErrorCode;
use lsp_types::Uri;

use super::changes::Text;
use super::outbox::Outbox;
use super::uri;
use super::workspace::Workspace;
use crate::ide;
use crate::lsp::client::Client;
use crate::lsp::document::OpenDocument;
use crate::lsp::refusal::{Refusal, Reply};
use crate::lsp::settings::{Overrides, Settings};

pub(super) struct Shared<'a> {
    pub client: Client,
    pub workspace: Workspace,
    pub overrides: Overrides<'a>,
    pub outbox: Arc<Outbox>,
}

impl Shared<'_> {
    /// Runs `work` on one version of a text, with the settings that hold for it now.
    pub fn with_document<T>(
        &self,
        uri: &Uri,
        text: &Text,
        work: impl FnOnce(&OpenDocument) -> T,
    ) -> T {
        let settings = Settings::load(self.workspace.settings_path(uri).as_deref(), self.overrides);
        let reading = ide::Settings {
            options: settings.options.clone(),
            is_script: uri.path().as_str().ends_with(".wast"),
            adjust: Some(&|diagnostics| settings.adjust(diagnostics)),
        };
        work(&OpenDocument {
            uri,
            path: uri::to_file(uri).as_deref(),
            version: text.version,
            is_in_step: text.is_in_step,
            client: &self.client,
            settings: &settings,
            ide: ide::Document::new(&text.content, reading),
        })
    }
}

/// A bug should cost one reply, and not the session.
pub(super) fn catch_panic<T>(work: impl FnOnce() -> Reply<T>) -> Reply<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let message = "this is a bug in wgc: its standard error has the details";
        Err(Refusal::new(ErrorCode::InternalError, message))
    })
}
