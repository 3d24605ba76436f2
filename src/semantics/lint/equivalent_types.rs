//! Warns of a test or cast that cannot distinguish two named types because they are equivalent:
//! `ref.test (ref $a)` also accepts a `struct.new $b` if both types are `(struct)`.

use foldhash::{HashMap, HashSet};

use super::{Lint, LintKind};
use crate::ast::{Extra, Idx, Instr, TypeIdx};
use crate::language::Op;
use crate::semantics::Program;

pub(super) fn check(program: Program, lints: &mut Vec<Lint>) {
    let Program { module, types, .. } = program;
    if (0..module.types.len() as u32).map(TypeIdx).all(|index| types.canonical(index) == index) {
        return;
    }
    let is_named = |index: &TypeIdx| {
        module.types.get(index.index()).is_some_and(|def| def.binding.id.is_some())
    };
    let exprs = || module.funcs.iter().map(|func| &func.body).chain(module.constant_exprs());
    // For each canonical type, the first two named equivalents that the code allocates.
    let mut allocated: HashMap<TypeIdx, Vec<(TypeIdx, Instr)>> = HashMap::default();
    for &instr in exprs().flat_map(|expr| &expr.instrs).filter(|instr| allocates(instr.op)) {
        if let Some(ty) = instr.index(0).filter(is_named) {
            let names = allocated.entry(types.canonical(ty)).or_default();
            if names.len() < 2 && names.iter().all(|&(known, _)| known != ty) {
                names.push((ty, instr));
            }
        }
    }
    let mut reported = HashSet::default();
    for expr in exprs() {
        for &cast in &expr.instrs {
            let target = match (cast.op, expr.extra(&cast)) {
                (Op::RefTest | Op::RefCast, Some(Extra::Type(ty))) => ty.type_index(),
                (_, Some(Extra::Cast(cast))) => cast.to.heap.type_index(),
                _ => None,
            };
            if let Some(target) = target.filter(is_named)
                && let Some(names) = allocated.get(&types.canonical(target))
                && let Some(&(other, allocation)) =
                    names.iter().find(|&&(other, _)| other != target)
                && reported.insert(types.canonical(target))
            {
                lints.push(Lint {
                    at: cast.at,
                    kind: LintKind::EquivalentTypes { cast, target, other, allocation },
                });
            }
        }
    }
}

fn allocates(op: Op) -> bool {
    matches!(
        op,
        Op::StructNew
            | Op::StructNewDefault
            | Op::ArrayNew
            | Op::ArrayNewDefault
            | Op::ArrayNewFixed
            | Op::ArrayNewData
            | Op::ArrayNewElem
    )
}
