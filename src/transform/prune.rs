//! Finds what a module can do without, and keeps `ref.func` valid once that is gone.

use crate::ast::{Elem, ElemItems, ElemMode, FuncIdx, Head, Idx, ItemId, Module, PerItem, Ref};
use crate::language::Space;
use crate::semantics::graph::{Edge, EdgeKind, ItemGraph, roots};
use crate::semantics::validate::declared_funcs;

/// For each item, whether an export, the start function or an active segment reaches it.
///
/// Empties the declared segments first. No code can read their elements, and
/// [`declare_referenced_funcs`] declares again what still needs it.
pub(super) fn needed_items(module: &mut Module) -> PerItem<bool> {
    for elem in module.elems.iter_mut().filter(|elem| matches!(elem.mode, ElemMode::Declared)) {
        elem.items.clear();
    }
    let mut graph = ItemGraph::new(module);
    // A type's identity depends on its whole group, so each member needs the next, in a ring.
    for group in module.groups.iter().filter(|group| group.len > 1) {
        for (member, next) in group.range().zip(group.range().cycle().skip(1)) {
            let target = ItemId::new(Space::Type, next);
            let edge = Edge { target, kind: EdgeKind::Other, is_element: false };
            graph.edges[ItemId::new(Space::Type, member)].push(edge);
        }
    }
    graph.reachable(module, roots(module))
}

/// Adds a segment that declares each function that code takes a reference to, unless something else
/// declares it. An export or a segment that used to do so may be gone.
pub(super) fn declare_referenced_funcs(module: &mut Module) {
    declare_funcs(module, |_| true);
}

/// As [`declare_referenced_funcs`], for only the functions that `may_declare` accepts.
pub(super) fn declare_funcs(module: &mut Module, may_declare: impl Fn(FuncIdx) -> bool) {
    let mut is_declared = declared_funcs(module);
    let undeclared: Box<[Ref<FuncIdx>]> = (module.referenced_funcs())
        .filter(|&func| func.index() < module.funcs.len() && may_declare(func))
        .filter(|func| !std::mem::replace(&mut is_declared[func.index()], true))
        .map(|func| Ref { at: 0, value: Some(func) })
        .collect();
    if !undeclared.is_empty() {
        let items = ElemItems::Funcs(undeclared);
        module.elems.push(Elem { head: Head::default(), mode: ElemMode::Declared, items });
    }
}
