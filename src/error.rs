//! The error of the library's entry points.

use crate::diagnostic::Diagnostic;

/// Why a text was refused.
#[derive(Debug)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// `diagnostics` are about `text`, and at least one is an error.
    pub(crate) fn new(_text: &str, diagnostics: Vec<Diagnostic>) -> Error {
        Error { diagnostics }
    }

    /// Every error and warning, in text order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}
