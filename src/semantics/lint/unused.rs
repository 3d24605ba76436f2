//! Warns of unused locals and items.
//!
//! Only named items are reported, because a name suggests that the author meant to use the item. A
//! name that starts with `_` turns the warning off.

use super::{Lint, LintKind};
use crate::ast::{Binding, ElemMode, Func, Head, ItemId, Module, Name, PerItem};
use crate::language::{Op, Space};
use crate::semantics::Program;
use crate::semantics::graph::{ItemGraph, entry_points};
use crate::semantics::test_marks::test_marks;
use crate::syntax::Locator;

/// How many items of each kind are looked at to tell whether a program wrote the text.
const MAX_SAMPLED: usize = 200;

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

/// Reports the items that nothing reaches from an export, the start function, a test or an active
/// segment. An item that is not reported for its name counts as reached.
pub(super) fn items(program: Program, lints: &mut Vec<Lint>) {
    let (module, graph) = (program.module, ItemGraph::new(program.module));
    let mut has_user = PerItem::filled(module, false);
    graph
        .edges
        .iter()
        .flat_map(|(user, _)| graph.uses(module, user))
        .for_each(|item| has_user[item] = true);

    let is_generated = has_generated_names(program);
    let id_of = |item: ItemId| {
        let id = reportable(program.text, module.head(item.space, item.index as usize)?.binding)?;
        // A segment with the name of a table or a memory has a warning of its own.
        let is_named_like = |space| program.names.get(space, &id.spelling(program.text)).is_some();
        let is_checked = match item.space {
            // A compiler leaves whatever its optimiser can remove later.
            Space::Func | Space::Type => !is_generated || !has_user[item],
            _ if is_generated || module.is_active_segment(item) => false,
            Space::Elem => {
                !matches!(module.elems[item.index as usize].mode, ElemMode::Declared)
                    && !is_named_like(Space::Table)
            }
            Space::Data => !is_named_like(Space::Memory),
            _ => true,
        };
        is_checked.then_some(id)
    };
    let tests = test_marks(program).into_iter().filter_map(|mark| mark.func);
    let tests = tests.map(|func| ItemId { space: Space::Func, index: func.0 });
    let spared = has_user.iter().map(|(item, _)| item).filter(|&item| id_of(item).is_none());
    let is_reached = graph.reachable(module, entry_points(module).chain(tests).chain(spared));
    for (item, _) in is_reached.iter().filter(|(_, is_reached)| !**is_reached) {
        let kind = match has_user[item] {
            true => LintKind::Unreached(item.space),
            false => LintKind::Unused { space: item.space, is_set: false },
        };
        lints.extend(id_of(item).map(|id| Lint { at: id.offset(), kind }));
    }
}

/// Whether a program seems to have written the text. Printers name an item by its index, as in
/// `(type $3 …)` or `(global $global$0 …)`, or put the index in a comment, as in `(type (;3;) …)`.
fn has_generated_names(program: Program) -> bool {
    let (module, text) = (program.module, program.text);
    let is_numbered = |head: Head| {
        let id = head.binding.id.map(|id| id.span(text));
        let end = id.unwrap_or_else(|| Locator::new(text).keyword(head.span.start)).end;
        let comment = text.get(end as usize..).and_then(|rest| rest.strip_prefix(" (;"));
        let number = id.and_then(|id| text[id.range()].rsplit('$').next());
        comment.is_some_and(|it| it.starts_with(|first: char| first.is_ascii_digit()))
            || number.is_some_and(|it| it.parse::<u32>().is_ok())
    };
    // A decoded module has no text at all.
    text.is_empty()
        || Space::MODULE
            .into_iter()
            .any(|space| module.heads(space).take(MAX_SAMPLED).any(is_numbered))
}
