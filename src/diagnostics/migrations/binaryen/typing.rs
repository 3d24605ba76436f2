//! Instructions that Binaryen types by their operands, where the standard needs the type written.

use std::iter;

use foldhash::HashMap;

use crate::ast::{Cast, HeapType, Idx, RefType};
use crate::base::Offset;
use crate::diagnostics::causes::Group;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::migrations::Advice;
use crate::diagnostics::migrations::field::Field;
use crate::diagnostics::{Edit, Fix};
use crate::semantics::validate::CodeErrorKind as Kind;
use crate::syntax::nodes::InstrNode;

/// No engine takes a deeper hierarchy.
const MAX_DEPTH: usize = 64;

/// `groups` are the field's own.
pub(super) fn repair(cx: &FixContext, field: &Field, groups: &mut [Group]) {
    let mut errors: HashMap<Offset, (&Kind, &mut Advice)> = HashMap::default();
    for group in groups {
        if let Some(error) = group.first().code_error()
            && matches!(
                error.kind,
                Kind::Packing(_) | Kind::UntypedSelect(_) | Kind::CastLabel { .. }
            )
        {
            errors.insert(error.site.instr.at, (&error.kind, &mut group.advice));
        }
    }
    if errors.is_empty() {
        return;
    }
    // The type of each `select` that is repaired, for those that take its result.
    let mut chosen = HashMap::default();
    for &instr in &field.code {
        let error = errors.get_mut(&instr.at());
        let repair = match (instr.name, error.as_ref().map(|(kind, _)| kind)) {
            ("array.get" | "struct.get", Some(Kind::Packing(_))) => Some(packed_read(instr)),
            ("select", _) if instr.first_immediate().is_none() => {
                select(cx, field, instr, &mut chosen)
            }
            ("br_on_cast_fail", Some(Kind::CastLabel { .. })) => narrow_source(cx, field, instr),
            _ => None,
        };
        if let Some(((_, advice), (note, message, edit))) = error.zip(repair) {
            advice.notes.push(note);
            advice.fix = Some(Fix { message, edits: vec![edit], certain: true });
        }
    }
}

/// A note on what Binaryen does, and the repair that says the same.
type Repair = (&'static str, String, Edit);

fn packed_read(instr: InstrNode) -> Repair {
    let unsigned = format!("{}_u", instr.name);
    let message = format!("replace `{}` with `{unsigned}`", instr.name);
    (
        "Binaryen accepts this, and reads it as unsigned",
        message,
        Edit::replace(instr.keyword.span(), unsigned),
    )
}

fn select(
    cx: &FixContext,
    field: &Field,
    instr: InstrNode,
    chosen: &mut HashMap<Offset, RefType>,
) -> Option<Repair> {
    if instr.has_misspelt_part() {
        return None;
    }
    let [first, second, _] = field.operands(instr)[..] else { return None };
    let instrs = &field.func?.body.instrs;
    let [first, second] = [first, second].map(|operand| {
        let own = operand.ty.as_ref().filter(|_| cx.is_known(operand.ty));
        own.or_else(|| chosen.get(&instrs.get(operand.origin as usize)?.at).copied())
    });
    let ty = common_supertype(cx, first?, second?)?;
    chosen.insert(instr.at(), ty);
    let result = format!(" (result {})", cx.spell(ty));
    let message = format!("give the `select` its type, `{}`", result.trim_start());
    Some(("Binaryen infers the type", message, Edit::insert(instr.keyword.span().end, result)))
}

/// The lowest type that both references have.
fn common_supertype(cx: &FixContext, a: RefType, b: RefType) -> Option<RefType> {
    let types = cx.types;
    let declared = iter::successors(a.heap.type_index(), |&index| {
        cx.module.types.get(index.index())?.supertype()
    });
    let (kind, shared) = types.classify(a.heap)?;
    let kinds = iter::successors(Some(kind), |kind| kind.parent())
        .map(|ty| HeapType::Abstract { ty, shared });
    let candidates =
        iter::once(b.heap).chain(declared.take(MAX_DEPTH).map(HeapType::defined)).chain(kinds);
    let nullable = a.nullable || b.nullable;
    candidates
        .map(|heap| RefType { nullable, heap })
        .filter(|&ty| cx.is_known(ty.into()))
        // The number of a type without a definition may shift with the next repair.
        .filter(|ty| ty.heap.type_index().is_none_or(|index| !cx.def(index).is_implicit()))
        .find(|&ty| types.is_subtype(a, ty) && types.is_subtype(b, ty))
}

/// `br_on_cast_fail` gives its label a value of the source type, so narrows that to the operand's
/// type.
fn narrow_source(cx: &FixContext, field: &Field, instr: InstrNode) -> Option<Repair> {
    let operand = field.operands(instr).last()?.ty.as_ref().filter(|&ty| cx.is_known(ty.into()))?;
    let Cast { from, to } = field.cast(instr)?;
    let is_lower = cx.types.is_subtype(operand, from?) && !cx.types.is_subtype(from?, operand);
    let (written, today) = (instr.immediates().nth(1)?, cx.spell(operand));
    (is_lower && cx.types.is_subtype(to, operand)).then(|| {
        let message = format!("give the operand's own type, `{today}`, as the source");
        (
            "Binaryen narrows the source to the operand's type",
            message,
            cx.editor.replace(written.span(), today),
        )
    })
}
