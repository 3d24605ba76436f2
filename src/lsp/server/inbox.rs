//! Reads messages. `lsp-server`'s own reader ends the session at the first malformed one.

use std::io::{BufRead, Read};

use lsp_server::{ErrorCode, Notification, Request};
use serde::Deserialize;
use serde_json::Value;

use crate::lsp::placeholders;
use crate::lsp::refusal::Refusal;

pub(super) enum Incoming {
    Request(Request),
    Notification(Notification),
    /// To a request of ours. None needs an answer.
    Response,
    /// With the message's id, which is null if none can be read.
    Malformed(Value, Refusal),
    /// It is not JSON.
    Unreadable {
        why: String,
        may_be_edit: bool,
    },
}

/// The next message, or `None` once the input has ended.
pub(super) fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let Some(length) = content_length(input)? else {
        let why = "the header gives no `Content-Length`".to_owned();
        return Some(Incoming::Unreadable { why, may_be_edit: false });
    };
    // The buffer grows with what arrives, whatever length is claimed.
    let mut body = Vec::new();
    if input.take(length).read_to_end(&mut body).ok()? as u64 != length {
        return None;
    }
    Some(parse(&body))
}

/// A message without its header.
pub(super) fn parse(body: &[u8]) -> Incoming {
    // An editor's text may hold half of a surrogate pair, or bytes that are not UTF-8.
    let message = serde_json::from_slice(body)
        .or_else(|_| serde_json::from_slice(&placeholders::put_into(body)));
    match message {
        Ok(message) => classify(message),
        Err(error) => Incoming::Unreadable {
            why: error.to_string(),
            may_be_edit: memchr::memmem::find(body, b"didChange\"").is_some(),
        },
    }
}

/// Reads a header up to its blank line, and gives the length if it holds one.
fn content_length(input: &mut impl BufRead) -> Option<Option<u64>> {
    let (mut length, mut has_begun) = (None, false);
    for line in input.split(b'\n') {
        let line = String::from_utf8_lossy(&line.ok()?).trim().to_ascii_lowercase();
        if line.is_empty() && has_begun {
            return Some(length);
        }
        has_begun |= !line.is_empty();
        // What is left of a message whose length was wrong stands before the next header.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        }
    }
    None
}

fn classify(mut message: Value) -> Incoming {
    let mut take = |key: &str| message.as_object_mut()?.remove(key);
    let is_response = take("result").or(take("error")).is_some();
    let (id, method, params) = (take("id"), take("method"), take("params").unwrap_or_default());
    let malformed = |id: Option<Value>, why: &str| {
        let id = id.filter(|id| id.is_number() || id.is_string()).unwrap_or_default();
        Incoming::Malformed(id, Refusal::new(ErrorCode::InvalidRequest, why))
    };
    match (id, method) {
        (None, Some(Value::String(method))) => {
            Incoming::Notification(Notification { method, params })
        }
        (Some(id), Some(Value::String(method))) => match Deserialize::deserialize(&id) {
            Ok(id) => Incoming::Request(Request { id, method, params }),
            Err(_) => malformed(Some(id), "an `id` is a string or a 32-bit integer"),
        },
        (_, None) if is_response => Incoming::Response,
        (id, _) => malformed(id, "a message is an object whose `method` is a string"),
    }
}
