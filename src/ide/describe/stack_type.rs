//! What an instruction pops and pushes, as text.

use std::ops::Range;

use crate::ide::document::Document;
use crate::ide::place::Started;
use crate::ide::typing::Instruction;
use crate::language::Op;

/// An entry for each operand and result, such as `i32`, `length: i32` or `$x: i32`.
pub(in crate::ide) struct StackType {
    pub inputs: Vec<String>,
    outputs: Vec<String>,
}

impl StackType {
    /// The table's own, for an instruction whose immediates are not written yet.
    pub fn of_op(op: Op) -> StackType {
        let info = op.info();
        let inputs = info.operands.iter().zip(info.inputs).map(|(name, ty)| labelled(name, ty));
        let outputs = info.outputs.iter().map(|&slot| slot.to_owned());
        StackType { inputs: inputs.collect(), outputs: outputs.collect() }
    }

    pub fn of(document: &Document, started: &Started) -> StackType {
        let (instruction, info) = (Instruction::of(document, started), started.op.info());
        let explainer = document.analysis().explainer();
        let entries = |(position, slot): (usize, &&str), noun: &str| {
            let Some(values) = instruction.values(slot, position) else {
                return vec![labelled(noun, slot)];
            };
            let mut entries = Vec::new();
            for &(binding, ty) in &values {
                // The noun of a run is a plural, which fits none of its values.
                let own = explainer.name(binding);
                let name = if Op::is_run(slot) { &own } else { noun };
                entries.push(labelled(name, &explainer.show(ty)));
            }
            entries
        };
        let inputs = info.inputs.iter().enumerate().zip(info.operands);
        StackType {
            inputs: inputs.flat_map(|(slot, noun)| entries(slot, noun)).collect(),
            outputs: info.outputs.iter().enumerate().flat_map(|slot| entries(slot, "")).collect(),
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

fn labelled(name: &str, ty: &str) -> String {
    if name.is_empty() { ty.to_owned() } else { format!("{name}: {ty}") }
}
