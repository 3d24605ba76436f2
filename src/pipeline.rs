//! Runs the phases in order.

use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::lex::{self, Lexer, TokenKind};
use crate::options::Options;

/// A binary, and the warnings that came with it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assembly {
    /// The module's bytes.
    pub binary: Vec<u8>,
    /// The warnings, in text order.
    pub warnings: Vec<Diagnostic>,
}

/// Text to binary.
pub fn assemble(text: &str, options: &Options) -> Result<Assembly, Error> {
    Err(Error::new(text, check(text, options)))
}

/// Every error and warning, in text order.
pub fn check(text: &str, _options: &Options) -> Vec<Diagnostic> {
    let invalid = Lexer::new(text).filter(|token| token.kind == TokenKind::Invalid);
    invalid.map(|token| lex::diagnose(text, token)).collect()
}
