//! Warnings. They never change the output.

use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;

/// The warnings of every command.
pub(crate) fn hazards(_analysis: &Analysis) -> Vec<Diagnostic> {
    Vec::new()
}

/// The further warnings of `check` and the editor. The analysis has its mentions.
pub(crate) fn leftovers(_analysis: &Analysis) -> Vec<Diagnostic> {
    Vec::new()
}
