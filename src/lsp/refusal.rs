//! Error replies.

use std::fmt::Display;

use lsp_server::{ErrorCode, ResponseError};

/// Why a message gets an error in place of a result.
pub(super) struct Refusal(pub ResponseError);

pub(super) type Reply<T> = Result<T, Refusal>;

impl Refusal {
    pub fn new(code: ErrorCode, message: impl Display) -> Refusal {
        Refusal(ResponseError { code: code as i32, message: message.to_string(), data: None })
    }

    /// The editor sent something that makes no sense.
    pub fn invalid(message: impl Display) -> Refusal {
        Refusal::new(ErrorCode::InvalidParams, message)
    }

    pub fn no_thread(error: std::io::Error) -> Refusal {
        Refusal::failed(format_args!("cannot start a thread: {error}"))
    }

    /// The request is well formed and cannot be met. Editors show this message.
    pub fn failed(message: impl Display) -> Refusal {
        Refusal::new(ErrorCode::RequestFailed, message)
    }
}

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Refusal {
        Refusal::invalid(format_args!("malformed parameters: {error}"))
    }
}
