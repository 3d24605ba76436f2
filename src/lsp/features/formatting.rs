//! Formatting. Each edit changes one run of white space, so cursors and marks stay where they are.

use lsp_types::{
    DocumentFormattingParams, DocumentRangeFormattingParams, FormattingOptions, TextEdit,
};

use crate::base::Span;
use crate::diagnostics::Code;
use crate::lsp::document::Document;
use crate::lsp::refusal::{Refusal, Reply};
use crate::tools::format::{FormatOptions, Indent, format_range};

type Edits = Reply<Option<Vec<TextEdit>>>;

pub(super) fn document(document: &Document, params: DocumentFormattingParams) -> Edits {
    edits(document, document.whole(), &params.options)
}

pub(super) fn range(document: &Document, params: DocumentRangeFormattingParams) -> Edits {
    edits(document, document.span(params.range)?, &params.options)
}

fn edits(document: &Document, span: Span, editor: &FormattingOptions) -> Edits {
    let settings = document.settings();
    // As on the command line, a bad `wgc.toml` leaves its files alone. A diagnostic says so.
    if settings.fault.is_some() || document.path.is_some_and(|path| settings.config.excludes(path))
    {
        return Ok(None);
    }
    let indent = match (editor.insert_spaces, editor.tab_size) {
        (false, _) => Indent::Tabs,
        (true, 0) => Indent::default(),
        (true, spaces) => Indent::Spaces(spaces as usize),
    };
    let options = settings.config.format_options(FormatOptions { indent, ..Default::default() });
    match format_range(document.text, span.range(), &options) {
        Ok(edits) => Ok(Some(document.text_edits(edits))),
        Err(bug) if bug.diagnostics().iter().any(|error| error.code == Code::Internal) => {
            Err(Refusal::failed(bug))
        }
        // A lost parenthesis has its diagnostic, and needs no pop-up on each save.
        Err(_) => Ok(None),
    }
}
