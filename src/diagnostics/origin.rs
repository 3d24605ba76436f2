//! Reads from `;;@` comments where in a compiler's input the code of a diagnostic came from.

use super::Diagnostic;
use crate::base::clip;
use crate::semantics::Program;
use crate::syntax::source_comments::{Directive, Directives, SourceLocation};

/// The most bytes kept of a file name or a symbol, since each diagnostic has a copy.
const MAX_NAME_LEN: usize = 1024;

/// The parts of `;;@ file:line:column:symbol`, as they are written. Also the JSON field `origin`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "json", derive(serde::Serialize))]
pub(crate) struct Origin {
    file: String,
    line: u32,
    column: u32,
    #[cfg_attr(feature = "json", serde(skip_serializing_if = "Option::is_none"))]
    symbol: Option<String>,
}

impl Origin {
    /// `column` counts from 0.
    pub fn new(file: &str, line: u32, column: u32, symbol: Option<&str>) -> Origin {
        let kept = |name: &str| name[..name.floor_char_boundary(MAX_NAME_LEN)].to_owned();
        Origin { file: kept(file), line, column, symbol: symbol.map(kept) }
    }
}

/// Gives each diagnostic that a `;;@` comment covers its origin, and a note that names it.
pub(super) fn add_origins(program: Program, diagnostics: &mut [Diagnostic]) {
    if diagnostics.is_empty() {
        return;
    }
    let directives = Directives::read(program.text, &program.parsed.unbalanced);
    for diagnostic in diagnostics {
        if let Some(Directive::From(location)) = directives.at(diagnostic.span().start) {
            let SourceLocation { file, line, column, symbol } = location;
            let origin = Origin::new(file, line, column, symbol);
            let note = format!("this code was compiled from `{}:{line}:{column}`", clip(file));
            diagnostic.notes.push(note);
            diagnostic.origin = Some(origin.into());
        }
    }
}
