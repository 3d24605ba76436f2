//! Signature help: the operands of the instruction around the cursor, and which one comes next.

use std::iter;
use std::ops::Range;

use crate::base::Offset;
use crate::ide::describe::{StackType, as_written};
use crate::ide::document::Document;
use crate::ide::place::{CursorPlace, Started};
use crate::ide::typing::values_before;

pub(crate) struct SignatureHelp {
    pub label: String,
    /// What the instruction does, in Markdown.
    pub summary: &'static str,
    /// The bytes of the label that stand for each operand.
    pub operands: Vec<Range<usize>>,
    /// The operand at the cursor, if the instruction is folded.
    pub active: Option<usize>,
}

impl Document<'_> {
    pub(crate) fn signature_help(&self, cursor: Offset) -> Option<SignatureHelp> {
        let place = CursorPlace::at(self.tree(), cursor)?;
        let line = self.line_of(cursor);
        let flat = place.instruction().filter(|it| !it.is_folded() && !place.is_head);
        let flat = flat.filter(|it| self.line_of(it.node.keyword.span().start) == line);
        let flat = flat.and_then(|it| Some((Started::of(it.node.keyword)?, None)));
        let folded = iter::successors(place.form, |form| form.parent())
            .filter_map(|form| Some((Started::of_form(form)?, Some(form))));
        // Inside an operand that needs none of its own, the instruction around it is of more use.
        let (stack, started, form) = (flat.into_iter().chain(folded))
            .take_while(|(started, _)| !started.op.opens_block() && !started.op.starts_arm())
            .map(|(started, form)| (StackType::of(self, &started), started, form))
            .find(|(stack, started, _)| !stack.inputs.is_empty() || started.is_call())?;
        let (label, operands) = stack.show(format!("{}: ", as_written(&started)));
        let active = form.map(|form| values_before(self, form, cursor));
        Some(SignatureHelp { label, summary: started.op.info().summary, operands, active })
    }
}
