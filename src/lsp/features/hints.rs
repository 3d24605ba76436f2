//! Inlay hints: after a numeric index, the name of what it refers to.

use lsp_types::{InlayHint, InlayHintParams};

use crate::base::clip;
use crate::lsp::document::Document;
use crate::lsp::refusal::Reply;
use crate::lsp::symbols::{Occurrence, Role};

pub(super) fn names_of_indices(
    document: &Document,
    params: InlayHintParams,
) -> Reply<Vec<InlayHint>> {
    let hint = |found: &Occurrence| {
        Some(InlayHint {
            position: document.position(found.span.end),
            label: clip(document.name(found.symbol)?).into_owned().into(),
            kind: None,
            text_edits: None,
            tooltip: None,
            padding_left: Some(true),
            padding_right: None,
            data: None,
        })
    };
    let is_number =
        |found: &&Occurrence| found.role != Role::Declares && !document.is_name(found.span);
    let occurrences = document.occurrences().within(document.span(params.range)?);
    Ok(occurrences.iter().filter(is_number).filter_map(hint).collect())
}
