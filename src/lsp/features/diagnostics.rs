//! Errors and warnings, as `wgc check` gives them.

use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString,
    PublishDiagnosticsParams,
};

use crate::base::Span;
use crate::diagnostics::{Code, Diagnostic, Label};
use crate::lsp::document::Document;

/// An editor takes longer to draw more than this than we take to find them.
const MAX_SHOWN: usize = 1000;

/// Editors dim the code that these point at.
const UNNECESSARY: [Code; 4] =
    [Code::UnusedLocal, Code::UnusedFunc, Code::UnusedType, Code::Unreachable];

pub(in crate::lsp) fn diagnostics(document: &Document) -> PublishDiagnosticsParams {
    let bad_settings = document.settings().fault.as_ref().map(|fault| {
        Diagnostic::new(Code::Config, Span::at(0), "`wgc.toml` cannot be used, so it is ignored")
            .note(fault.to_string())
    });
    let all = bad_settings.iter().chain(&document.analysis().diagnostics);
    let shown = most_important(all).into_iter().map(|found| convert(document, found)).collect();
    PublishDiagnosticsParams::new(document.uri.clone(), shown, Some(document.version))
}

/// As many as are shown, in text order. No warning takes the place of an error.
pub(super) fn most_important<'d>(
    all: impl Iterator<Item = &'d Diagnostic> + Clone,
) -> Vec<&'d Diagnostic> {
    let errors = all.clone().filter(|found| found.is_error());
    let warnings = all.filter(|found| !found.is_error());
    let mut chosen: Vec<_> = errors.chain(warnings).take(MAX_SHOWN).collect();
    chosen.sort_by_key(|found| found.span().start);
    chosen
}

pub(super) fn convert(document: &Document, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let related = |label: &Label| DiagnosticRelatedInformation {
        location: document.location(label.span),
        message: label.message.clone(),
    };
    let others = &diagnostic.labels[1..];
    lsp_types::Diagnostic {
        range: document.range(diagnostic.span()),
        severity: Some(match diagnostic.is_error() {
            true => DiagnosticSeverity::ERROR,
            false => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(diagnostic.code().to_owned())),
        source: Some("wgc".to_owned()),
        message: message(document, diagnostic),
        related_information: (!others.is_empty()).then(|| others.iter().map(related).collect()),
        tags: UNNECESSARY.contains(&diagnostic.code).then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..lsp_types::Diagnostic::default()
    }
}

/// The message, and a line for all else that the editor has no place of its own for.
fn message(document: &Document, diagnostic: &Diagnostic) -> String {
    let mut lines = vec![diagnostic.message.clone(), diagnostic.labels[0].message.clone()];
    if !document.client.shows_related_locations {
        lines.extend(diagnostic.labels[1..].iter().map(|label| {
            format!("line {}: {}", document.lines().line_of(label.span.start) + 1, label.message)
        }));
    }
    lines.extend(diagnostic.notes.iter().map(|note| format!("note: {note}")));
    lines.extend(diagnostic.fixes.iter().map(|fix| format!("help: {}", fix.message)));
    lines.retain(|line| !line.is_empty());
    lines.join("\n")
}
