//! The GC design of 2020 and 2021: run-time types as values, `let`, `data`, structural types.

mod data;
mod definitions;
mod extend;
mod let_block;
mod rtt;

pub(super) use data::{DATA_NOTE, abstract_type, heap_type};
pub(super) use rtt::Rtts;

use super::context::FixContext;
use super::field::{Field, Written};
use super::findings::Findings;
use super::version::SyntaxVersion;
use super::{nodes, pre_mvp};

/// Returns what is known of the `rtt` operands, for the casts that take them.
pub(super) fn advise(cx: &FixContext, fields: &[Field], findings: &mut Findings) -> Rtts {
    let rtts = Rtts::survey(cx, fields, findings);
    definitions::advise(cx, fields, findings);
    extend::advise(cx, fields, &rtts, findings);
    data::advise(cx, fields, rtts.are_used(), findings);
    for field in fields {
        field.code.iter().for_each(|&instr| instruction(cx, instr, findings));
        findings.withholding(pre_mvp::has_bare_arms(field), |findings| {
            let_block::advise(cx, field, findings)
        });
    }
    rtts
}

fn instruction(cx: &FixContext, instr: Written, findings: &mut Findings) {
    let error = match instr.name {
        "array.len" => {
            let Some(ty) = instr.first_immediate().filter(|&ty| nodes::is_index(ty)) else {
                return;
            };
            let former = format!("array.len {}", ty.text());
            let edits = vec![cx.editor.remove(ty.span())];
            SyntaxVersion::Gc2020.respelling(instr.head(), &former, instr.name, edits)
        }
        "func.bind" => SyntaxVersion::Gc2020.dead_end(
            instr.keyword.span(),
            "`func.bind`",
            "keep the function and the bound values in a struct, and pass that to the function",
        ),
        _ => return,
    };
    findings.add(error, instr.opening());
}
