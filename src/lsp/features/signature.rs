//! Signature help: the operands of the instruction around the cursor, and which one comes next.

use std::iter;

use lsp_types::{
    ParameterInformation, ParameterLabel, SignatureHelp, SignatureHelpParams, SignatureInformation,
};

use crate::base::Offset;
use crate::lsp::describe::{StackType, as_written};
use crate::lsp::document::Document;
use crate::lsp::place::{Place, Started, is_operand};
use crate::lsp::refusal::Reply;
use crate::syntax::Node;

pub(super) fn help(
    document: &Document,
    params: SignatureHelpParams,
) -> Reply<Option<SignatureHelp>> {
    let cursor = document.offset(params.text_document_position_params.position)?;
    let Some(place) = Place::at(document.tree(), cursor) else { return Ok(None) };
    let line = |offset: Offset| document.lines().line_of(offset);
    let flat = place.instruction().filter(|started| {
        !started.is_folded() && !place.is_head && line(started.keyword.span().start) == line(cursor)
    });
    let flat = flat.and_then(|started| Started::of(started.keyword)).map(|started| (started, None));
    let folded = iter::successors(place.form, |form| form.parent())
        .filter_map(|form| Some((Started::of(form.code_children().next()?)?, Some(form))));
    // Inside an operand that needs none of its own, the instruction around it is of more use.
    let found = (flat.into_iter().chain(folded))
        .take_while(|(started, _)| !started.op.opens_block() && !started.op.starts_arm())
        .map(|(started, form)| (StackType::of(document, &started), started, form))
        .find(|(stack, started, _)| !stack.inputs.is_empty() || started.is_call());
    Ok(found.map(|(stack, started, form)| {
        let active_parameter = form.map(|form| operands_before(document, form, cursor));
        let signature = signature(document, &started, &stack);
        SignatureHelp { signatures: vec![signature], active_signature: Some(0), active_parameter }
    }))
}

/// How many values the finished operands of a folded instruction give.
fn operands_before(document: &Document, form: Node, cursor: Offset) -> u32 {
    let values = |operand: Node| {
        let call = operand.code_children().next().and_then(Started::of).filter(Started::is_call);
        call.and_then(|call| StackType::result_count(document, &call)).unwrap_or(1) as u32
    };
    let is_finished = |node: &Node| node.span().end <= cursor && node.text().ends_with(')');
    form.children()
        .take_while(|node| node.span().start < cursor)
        .filter(|&node| is_operand(node))
        .filter(is_finished)
        .map(values)
        .sum()
}

fn signature(document: &Document, started: &Started, stack: &StackType) -> SignatureInformation {
    let mut label = format!("{}: [", as_written(started));
    // Offsets into a label count UTF-16 code units, whatever positions count.
    let columns = |text: &str| text.encode_utf16().count() as u32;
    let mut end = columns(&label);
    let mut parameters = Vec::new();
    for (position, input) in stack.inputs.iter().enumerate() {
        let separator = if position == 0 { "" } else { StackType::SEPARATOR };
        let start = end + columns(separator);
        end = start + columns(input);
        label.extend([separator, input]);
        let label = match document.client.takes_label_offsets {
            true => ParameterLabel::LabelOffsets([start, end]),
            false => ParameterLabel::Simple(input.clone()),
        };
        parameters.push(ParameterInformation { label, documentation: None });
    }
    label += &format!("] → [{}]", stack.outputs.join(StackType::SEPARATOR));
    SignatureInformation {
        label,
        documentation: None,
        parameters: Some(parameters),
        active_parameter: None,
    }
}
