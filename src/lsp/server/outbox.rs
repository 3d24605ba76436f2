//! Writes messages, and sees that each request gets exactly one reply.

use std::collections::HashSet;
use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossbeam_channel::{Receiver, Sender, unbounded};
use lsp_server::RequestId;
use lsp_types::MessageType;
use serde_json::{Value, json};

use crate::lsp::refusal::{Refusal, Reply};

/// Sending never blocks, so an editor that is busy writing to us cannot cause a deadlock.
pub(super) struct Outbox {
    messages: Sender<String>,
    unanswered: Mutex<HashSet<RequestId>>,
    requests_sent: AtomicUsize,
}

impl Outbox {
    /// The outbox, and what to [`deliver`].
    pub fn new() -> (Outbox, Receiver<String>) {
        let (messages, receiver) = unbounded();
        (
            Outbox { messages, unanswered: Mutex::default(), requests_sent: AtomicUsize::new(0) },
            receiver,
        )
    }

    pub fn expect_reply(&self, id: RequestId) {
        self.unanswered().insert(id);
    }

    /// Whether a request still waits. One that was cancelled does not.
    pub fn is_unanswered(&self, id: &RequestId) -> bool {
        self.unanswered().contains(id)
    }

    /// Replies, unless that has been done. A result comes as JSON text, because as a [`Value`]
    /// the tokens of a large file would take ten times the memory.
    pub fn reply(&self, id: &RequestId, reply: Reply<String>) {
        if !self.unanswered().remove(id) {
            return;
        }
        let id = json!(id);
        match reply {
            Ok(result) => self.post(format!(r#"{{"jsonrpc":"2.0","id":{id},"result":{result}}}"#)),
            Err(refusal) => self.refuse(&id, refusal),
        }
    }

    pub fn refuse(&self, id: &Value, Refusal(error): Refusal) {
        self.send(json!({"id": id, "error": error}));
    }

    pub fn publish(&self, diagnostics: Value) {
        self.send(json!({"method": "textDocument/publishDiagnostics", "params": diagnostics}));
    }

    pub fn log_error(&self, message: String) {
        let params = json!({"type": MessageType::ERROR, "message": message});
        self.send(json!({"method": "window/logMessage", "params": params}));
    }

    /// Sends a request whose reply will be ignored.
    pub fn request(&self, method: &str, params: Value) {
        let id = format!("wgc-{}", self.requests_sent.fetch_add(1, Ordering::Relaxed));
        self.send(json!({"id": id, "method": method, "params": params}));
    }

    fn send(&self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.post(message.to_string());
    }

    fn post(&self, body: String) {
        // This fails only once the editor has stopped listening.
        _ = self.messages.send(body);
    }

    fn unanswered(&self) -> MutexGuard<'_, HashSet<RequestId>> {
        self.unanswered.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Writes the messages out, until the outbox is gone or `output` is closed.
pub(super) fn deliver(messages: Receiver<String>, mut output: impl Write) {
    _ = messages.iter().try_for_each(|body| {
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        output.flush()
    });
}
