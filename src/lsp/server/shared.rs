//! What the threads of a session have in common.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use lsp_server::ErrorCode;

use super::outbox::Outbox;
use super::workspace::Workspace;
use crate::lsp::client::Client;
use crate::lsp::refusal::{Refusal, Reply};
use crate::lsp::settings::Overrides;

pub(super) struct Shared<'a> {
    pub client: Client,
    pub workspace: Workspace,
    pub overrides: Overrides<'a>,
    pub outbox: Arc<Outbox>,
}

/// A bug should cost one reply, and not the session.
pub(super) fn catch_panic<T>(work: impl FnOnce() -> Reply<T>) -> Reply<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let message = "this is a bug in wgc: its standard error has the details";
        Err(Refusal::new(ErrorCode::InternalError, message))
    })
}
