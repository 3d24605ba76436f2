//! What an instruction pops and pushes, as text.

use std::ops::Range;

use crate::ide::document::Document;
use crate::ide::place::Started;
use crate::ide::typing::Instruction;
use crate::language::{Op, RunSlot, Slot, StackEntry};
use crate::semantics::instr_type::{Value, Values};

/// The elements of a longer `array.new_fixed` are not listed.
const MAX_ELEMENTS: usize = 64;

/// An entry for each operand and result, such as `i32`, `length: i32` or `$x: i32`.
pub(in crate::ide) struct StackType {
    pub inputs: Vec<String>,
    outputs: Vec<String>,
}

impl StackType {
    /// In the table's notation, for an instruction whose immediates are not written yet.
    pub fn of_op(op: Op) -> StackType {
        let info = op.info();
        let side = |entries: &[StackEntry]| entries.iter().map(unresolved).collect();
        StackType { inputs: side(info.inputs), outputs: side(info.outputs) }
    }

    /// With the types that the instruction's immediates give.
    pub fn of(document: &Document, started: &Started) -> StackType {
        let instruction = Instruction::of(document, started);
        let (ty, explainer) = (instruction.ty(), document.analysis().explainer());
        let shown = |entry: &'static StackEntry| {
            let is_short = |values: &Values| {
                entry.slot != Slot::Run(RunSlot::Elements) || values.len() <= MAX_ELEMENTS
            };
            let Some(values) = ty.values(entry).filter(is_short) else {
                return vec![unresolved(entry)];
            };
            let show = |value: Value| {
                // The noun of a run is a plural, so its values go by their declared names.
                let declared = explainer.name(value.binding);
                let name = if entry.is_run() { &declared } else { entry.noun };
                labelled(name, &explainer.show(value.ty))
            };
            values.iter().map(show).collect()
        };
        StackType {
            inputs: ty.inputs().flat_map(shown).collect(),
            outputs: ty.outputs().flat_map(shown).collect(),
        }
    }

    /// Appends `[a, b] → [c]` to `text`, and gives the bytes of each input in it.
    pub fn show(&self, mut text: String) -> (String, Vec<Range<usize>>) {
        let mut inputs = Vec::new();
        text += "[";
        for input in &self.inputs {
            text += if inputs.is_empty() { "" } else { ", " };
            inputs.push(text.len()..text.len() + input.len());
            text += input;
        }
        (format!("{text}] → [{}]", self.outputs.join(", ")), inputs)
    }
}

/// An entry in the table's notation, such as `struct: (ref null $t)`.
fn unresolved(entry: &StackEntry) -> String {
    labelled(entry.noun, entry.notation)
}

fn labelled(name: &str, ty: &str) -> String {
    if name.is_empty() { ty.to_owned() } else { format!("{name}: {ty}") }
}
