//! Names old and dialect syntax in errors, and attaches the repairs that `fix` applies.

mod era;

use crate::analysis::Analysis;
use crate::diagnostic::{Code, Edit};

/// Runs only on text with errors.
pub(crate) fn advise(analysis: &mut Analysis) {
    for error in &mut analysis.diagnostics {
        let (span, word) = (error.span(), &analysis.text[error.span().range()]);
        if let (Code::UnknownInstruction | Code::UnexpectedToken, Some((era, today))) =
            (error.code, era::renamed(word))
        {
            let edits = vec![Edit::replace(span, today)];
            *error = era
                .error(span, format!("`{word}` is now written `{today}`"))
                .fix(format!("replace `{word}` with `{today}`"), edits);
        }
    }
}
