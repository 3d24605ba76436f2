//! The GC design of 2020 and 2021: run-time types as values, `let`, `data`, structural types.

mod data;
mod definitions;
mod extend;
mod let_block;
mod rtt;

pub(super) use data::{DATA_NOTE, abstract_type, heap_type};
pub(super) use rtt::Rtts;

use super::field::Field;
use super::old_syntax::OldSyntax;
use super::pre_mvp;
use super::version::SyntaxVersion;
use crate::diagnostics::context::FixContext;
use crate::syntax::nodes::InstrNode;

/// Returns what is known of the `rtt` operands, for the casts that take them.
pub(super) fn advise(cx: &FixContext, fields: &[Field], found: &mut OldSyntax) -> Rtts {
    let rtts = Rtts::survey(cx, fields, found);
    definitions::advise(cx, fields, found);
    extend::advise(cx, fields, &rtts, found);
    data::advise(cx, fields, rtts.are_used(), found);
    for field in fields {
        field.code.iter().for_each(|&instr| instruction(cx, instr, found));
        found.withholding(pre_mvp::has_bare_arms(field), |found| {
            let_block::advise(cx, field, found)
        });
    }
    rtts
}

fn instruction(cx: &FixContext, instr: InstrNode, found: &mut OldSyntax) {
    let error = match instr.name {
        "array.len" => {
            let Some(ty) = instr.first_immediate().filter(|&ty| cx.type_index(ty).is_some()) else {
                return;
            };
            let former = format!("array.len {}", ty.text());
            let edits = vec![cx.editor.remove(ty.span())];
            SyntaxVersion::Gc2020.respelling(instr.head(), &former, instr.name, edits)
        }
        "func.bind" => SyntaxVersion::Gc2020.no_equivalent(
            instr.keyword.span(),
            "`func.bind`",
            "keep the function and the bound values in a struct, and pass that to the function",
        ),
        _ => return,
    };
    found.add(error, instr.opening());
}
