//! What an editor shows in and beside the text as it is typed.

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, Documentation, InlayHintKind,
    InsertTextFormat, Position, Range, SemanticToken, SemanticTokens,
};
use serde_json::{Value, json};

use super::{TOKEN_TYPES, completion_kind, kinds, reply, reply_each};
use crate::ide::{Completion, HintKind};
use crate::lsp::document::OpenDocument;
use crate::lsp::refusal::Reply;

pub(super) fn hover(document: &OpenDocument, params: &Value) -> Reply<String> {
    let (alone, ide) = (document.alone(), document.files.ide);
    let (document, hover) = match ide.annotation_hover(alone.file, alone.cursor(params)?) {
        Some(hover) => (&alone, Some(hover)),
        None => (document, ide.hover(document.view, document.cursor(params)?)),
    };
    reply(hover.map(|hover| {
        let (kind, code) = match document.client.shows_markdown {
            true => ("markdown", format!("```wat\n{}\n```", hover.code)),
            false => ("plaintext", hover.code),
        };
        let value = [vec![code], hover.paragraphs].concat().join("\n\n");
        json!({"contents": {"kind": kind, "value": value}, "range": document.range(hover.span)})
    }))
}

pub(super) fn complete(document: &OpenDocument, params: &Value) -> Reply<String> {
    let alone = document.alone();
    let (document, list) =
        match document.files.ide.completions_as_written(alone.file, alone.cursor(params)?) {
            Some(list) => (&alone, list),
            None => (document, document.ide.completions(document.cursor(params)?)),
        };
    // Editors disagree on whether `$` and `.` belong to a word, so we say what to replace.
    let replacing_word =
        |text: String| Some(document.text_edits(vec![(list.word, text)]).ok()?.pop()?.into());
    let item = |(rank, completion): (usize, Completion)| CompletionItem {
        kind: completion_kind(completion.category, &document.client.completion_kinds),
        detail: completion.detail,
        documentation: completion.summary.map(|summary| Documentation::String(plain(summary))),
        sort_text: Some(format!("{rank:04}")),
        filter_text: completion.filter,
        text_edit: replacing_word(completion.text.unwrap_or_else(|| completion.label.clone())),
        additional_text_edits: document
            .text_edits(completion.edits)
            .ok()
            .filter(|it| !it.is_empty()),
        label: completion.label,
        ..CompletionItem::default()
    };
    let mut items: Vec<_> = list.items.into_iter().enumerate().map(item).collect();
    for snippet in list.snippets.into_iter().filter(|_| document.client.takes_snippets) {
        let Some(edit) = replacing_word(snippet.template) else { continue };
        items.push(CompletionItem {
            label: snippet.label.to_owned(),
            kind: Some(CompletionItemKind::SNIPPET)
                .filter(|it| document.client.completion_kinds.contains(it)),
            sort_text: Some(format!("{:04}", items.len())),
            insert_text_format: Some(InsertTextFormat::SNIPPET),
            text_edit: Some(edit),
            ..CompletionItem::default()
        });
    }
    reply(CompletionList { is_incomplete: list.is_incomplete, items })
}

/// A sentence of the instruction table as plain text, which every editor shows.
fn plain(summary: &str) -> String {
    summary.replace('`', "")
}

pub(super) fn signature_help(document: &OpenDocument, params: &Value) -> Reply<String> {
    reply(document.ide.signature_help(document.cursor(params)?).map(|help| {
        let (mut parameters, mut copied, mut end) = (Vec::new(), 0, 0);
        for operand in help.operands {
            // Offsets into a label count UTF-16 code units, whatever positions count.
            let start = end + help.label[copied..operand.start].encode_utf16().count();
            let text = &help.label[operand.clone()];
            (copied, end) = (operand.end, start + text.encode_utf16().count());
            let label =
                if document.client.takes_label_offsets { json!([start, end]) } else { json!(text) };
            parameters.push(json!({"label": label}));
        }
        let signature = json!({"label": help.label, "documentation": plain(help.summary), "parameters": parameters});
        let mut result = json!({"signatures": [signature], "activeSignature": 0});
        if let Some(active) = help.active {
            result["activeParameter"] = active.into();
        }
        result
    }))
}

pub(super) fn inlay_hints(document: &OpenDocument, params: &Value) -> Reply<String> {
    let hints = document.ide.inlay_hints(document.span(&params["range"])?).into_iter();
    reply_each(hints.filter(|hint| document.has_token(hint.span)).map(|hint| {
        let (Range { start, end }, label) = (document.range(hint.span), hint.label);
        match hint.kind {
            HintKind::Index => json!({"position": end, "label": label, "paddingLeft": true}),
            HintKind::Operand => json!({
                "position": start, "label": label, "paddingRight": true, "kind": InlayHintKind::PARAMETER,
            }),
            HintKind::Stack => json!({
                "position": end, "label": label, "paddingLeft": true, "kind": InlayHintKind::TYPE,
            }),
        }
    }))
}

pub(super) fn tokens(document: &OpenDocument, params: &Value) -> Reply<String> {
    let span = params.get("range").map_or(Ok(document.whole()), |it| document.span(it))?;
    let (mut data, mut previous) = (Vec::new(), Position::default());
    let tokens = document.ide.tokens(span).filter(|it| document.has_token(it.0));
    let mut tokens = Vec::from_iter(tokens.map(|it| (document.range(it.0), it.1, it.2)));
    // A later part's imports come earlier in the module's text than the rest of that part.
    tokens.sort_by_key(|(range, ..)| range.start);
    for (Range { start, end }, category, modifiers) in tokens {
        let column_before = if start.line == previous.line { previous.character } else { 0 };
        let token_type = TOKEN_TYPES.iter().position(|&name| name == kinds(category).0);
        data.push(SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.character - column_before,
            length: end.character - start.character,
            token_type: token_type.expect("the legend has every category") as u32,
            token_modifiers_bitset: modifiers,
        });
        previous = start;
    }
    reply(SemanticTokens { result_id: None, data })
}
