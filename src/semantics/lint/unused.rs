//! Warns of unused locals, functions and types.
//!
//! Only named items are reported, because a name suggests that the author meant to use the item. A
//! name that starts with `_` turns the warning off.

use super::{Lint, LintKind};
use crate::ast::{Binding, Func, ItemId, Module, Name, PerItem};
use crate::language::{Op, Space};
use crate::semantics::Program;
use crate::semantics::graph::{ItemGraph, entry_points};
use crate::semantics::test_marks::test_marks;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    None,
    Written,
    Read,
}

fn reportable(text: &str, binding: Binding) -> Option<Name> {
    binding.id.filter(|id| !id.spelling(text).starts_with('_'))
}

/// Reports locals that are never read. Skips parameters, because a caller or a table often dictates
/// the signature.
pub(super) fn locals(program: Program, func: &Func, lints: &mut Vec<Lint>) {
    if func.locals.iter().all(|local| local.binding.id.is_none()) {
        return;
    }
    for (local, used) in func.locals.iter().zip(uses_of_locals(program.module, func)) {
        if used != Use::Read
            && let Some(id) = reportable(program.text, local.binding)
        {
            lints.push(Lint {
                at: id.offset(),
                kind: LintKind::Unused { space: Space::Local, is_set: used == Use::Written },
            });
        }
    }
}

fn uses_of_locals(module: &Module, func: &Func) -> Vec<Use> {
    let Some(signature) = func.ty.as_ref().and_then(|ty| module.signature(ty)) else {
        return Vec::new();
    };
    let mut uses = vec![Use::None; func.locals.len()];
    for instr in &func.body.instrs {
        let used = match instr.op {
            Op::LocalGet => Use::Read,
            Op::LocalSet | Op::LocalTee => Use::Written,
            _ => continue,
        };
        let position = (instr.args[0] as usize).checked_sub(signature.params.len());
        if let Some(most) = position.and_then(|position| uses.get_mut(position)) {
            *most = used.max(*most);
        }
    }
    uses
}

/// Reports functions and types that no other item refers to. Also reports a cycle of functions that
/// nothing outside it refers to, such as `$even` and `$odd` if they only call each other.
///
/// A function marked `(@test)` counts as used. An item that only an unused item refers to is not
/// reported, because the cause is the same.
pub(super) fn items(program: Program, lints: &mut Vec<Lint>) {
    let (module, graph) = (program.module, ItemGraph::new(program.module));
    let mut is_used = PerItem::filled(module, false);
    let uses = graph.edges.iter().flat_map(|(user, _)| graph.uses(module, user));
    let tests = test_marks(program).into_iter().filter_map(|mark| mark.func);
    let tests = tests.map(|func| ItemId { space: Space::Func, index: func.0 });
    let entries = Vec::from_iter(entry_points(module).chain(tests));
    uses.chain(entries.iter().copied()).for_each(|item| is_used[item] = true);

    let id_of = |item: ItemId| {
        reportable(program.text, module.head(item.space, item.index as usize)?.binding)
    };
    let is_root =
        |&item: &ItemId| item.space != Space::Func || !is_used[item] || id_of(item).is_none();
    let roots = is_used.iter().map(|(item, _)| item).filter(is_root).chain(entries);
    let is_reached = graph.reachable(module, roots);
    for space in [Space::Func, Space::Type] {
        for item in (0..module.len(space)).map(|index| ItemId::new(space, index)) {
            let kind = match (is_used[item], is_reached[item]) {
                (false, _) => LintKind::Unused { space, is_set: false },
                (true, false) => LintKind::UnusedCycle,
                (true, true) => continue,
            };
            lints.extend(id_of(item).map(|id| Lint { at: id.offset(), kind }));
        }
    }
}
