//! Reads from `;;@` comments where in a compiler's input the code of a diagnostic came from.

use super::Diagnostic;
use crate::base::clip;
use crate::semantics::Program;
use crate::syntax::source_comments::{Directive, Directives, SourceLocation, may_have_directive};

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
    let starts = diagnostics.iter().map(|diagnostic| diagnostic.span().start);
    let Some((first, last)) = starts.clone().min().zip(starts.max()) else { return };
    // No such comment reaches past the end of a function, so one warning needs no search of the whole text.
    let defined = program.module.funcs.iter().filter(|func| !func.head.imported);
    let from = defined.map(|func| func.head.span.end).filter(|&end| end < first).max().unwrap_or(0);
    let searched = program.text.as_bytes().get(from as usize..last as usize);
    if program.parsed.unbalanced.is_empty() && searched.is_some_and(|it| !may_have_directive(it)) {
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
