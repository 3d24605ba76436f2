//! What the threads of a session have in common.

use std::collections::HashMap;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lsp_server::ErrorCode;

use super::outbox::Outbox;
use super::published::Published;
use super::workspace::Workspace;
use crate::lsp::client::Client;
use crate::lsp::refusal::{Refusal, Reply};
use crate::lsp::settings::{Overrides, Settings};

pub(super) struct Shared<'a> {
    pub client: Client,
    pub workspace: Workspace,
    pub overrides: Overrides<'a>,
    pub outbox: Arc<Outbox>,
    pub published: Published,
    /// For each `wgc.toml`, its settings when it last had no error.
    pub good_settings: Mutex<HashMap<Option<PathBuf>, Arc<Settings>>>,
}

/// Locks a mutex even if a thread has panicked with it: no holder leaves its data half changed.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Turns a panic into an error reply, so that a bug does not end the session.
pub(super) fn catch_panic<T>(work: impl FnOnce() -> Reply<T>) -> Reply<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let message = "this is a bug in wgc: its standard error has the details";
        Err(Refusal::new(ErrorCode::InternalError, message))
    })
}
