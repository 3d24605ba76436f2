//! The GC design of 2020 and 2021: run-time types as values, `let`, `data`, structural types.

mod data;
mod definitions;
mod extend;
mod let_block;
mod rtt;

pub(super) use data::{DATA_NOTE, abstract_type, heap_type};
pub(super) use rtt::Rtts;

use super::early;
use super::era::Era;
use super::field::{Field, Written};
use super::findings::Findings;
use super::nodes;
use super::scene::Scene;

/// Returns what is known of the `rtt` operands, for the casts that take them.
pub(super) fn advise(scene: &Scene, fields: &[Field], findings: &mut Findings) -> Rtts {
    let rtts = Rtts::survey(scene, fields, findings);
    definitions::advise(scene, fields, findings);
    extend::advise(scene, fields, &rtts, findings);
    data::advise(scene, fields, rtts.are_used(), findings);
    for field in fields {
        field.code.iter().for_each(|&instr| instruction(scene, instr, findings));
        findings.withholding(early::has_bare_arms(field), |findings| {
            let_block::advise(scene, field, findings)
        });
    }
    rtts
}

fn instruction(scene: &Scene, instr: Written, findings: &mut Findings) {
    let error = match instr.name {
        "array.len" => {
            let Some(ty) = instr.first_immediate().filter(|&ty| nodes::is_index(ty)) else {
                return;
            };
            let former = format!("array.len {}", ty.text());
            let edits = vec![scene.editor.remove(ty.span())];
            Era::Overview.respelling(instr.head(), &former, instr.name, edits)
        }
        "func.bind" => Era::Overview.dead_end(
            instr.keyword.span(),
            "`func.bind`",
            "keep the function and the bound values in a struct, and pass that to the function",
        ),
        _ => return,
    };
    findings.add(error, instr.opening());
}
