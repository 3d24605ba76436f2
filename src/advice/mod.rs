//! Names old and dialect syntax in errors, and attaches the repairs that `fix` applies.

use crate::analysis::Analysis;

/// Runs only on text with errors.
pub(crate) fn advise(_analysis: &mut Analysis) {}
