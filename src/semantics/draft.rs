//! The GC draft of December 2022, seen as a module of today.
//!
//! The draft has no `final`, and its branches on casts name only their target. The validator
//! checks it with every type open; these steps come before and after.

use crate::ast::{Cast, Composite, Expr, Extra, Idx, Module, TypeDef};
use crate::base::Offset;
use crate::semantics::validate::{Anchor, ModuleError, ModuleErrorKind, Types};

/// Lets an inline signature pick any function type without a supertype, as it does there.
/// Returns an error for each `(sub final`, which the draft does not have.
pub(crate) fn before_resolving(module: &mut Module) -> Vec<ModuleError> {
    let mut errors = Vec::new();
    for def in &mut module.types {
        if let Some(at) = def.sub_at.filter(|_| def.is_final) {
            errors
                .push(ModuleError { anchor: Anchor::At(at), kind: ModuleErrorKind::FinalInDraft });
        }
        def.is_final = def.supertypes.is_empty();
    }
    errors
}

pub(crate) fn open_all_types(module: &mut Module) {
    module.types.iter_mut().for_each(|def| def.is_final = false);
}

/// Fills in what a standard binary needs.
pub(crate) fn standardise(module: &mut Module, types: &Types, mut casts: Vec<(Offset, Cast)>) {
    close_plain_function_types(module, types);
    casts.sort_by_key(|(at, _)| *at);
    for Expr { instrs, extras, .. } in module.funcs.iter_mut().map(|func| &mut func.body) {
        for instr in instrs.iter() {
            if let Some(Extra::Cast(cast)) =
                instr.extra_index().map(|position| &mut extras[position])
                && let Ok(found) = casts.binary_search_by_key(&instr.at, |(at, _)| *at)
            {
                **cast = casts[found].1;
            }
        }
    }
}

/// Types stay open, so that those of two modules agree whichever of them extends what. But a
/// host's functions have final types, so a lone function type that nothing extends is final.
fn close_plain_function_types(module: &mut Module, types: &Types) {
    let mut is_extended = vec![false; module.types.len()];
    for parent in module.types.iter().filter_map(TypeDef::supertype) {
        if let Some(extended) = is_extended.get_mut(types.canonical(parent).index()) {
            *extended = true;
        }
    }
    for group in module.groups.iter().filter(|group| group.len == 1) {
        let def = &mut module.types[group.first.index()];
        let is_plain = matches!(def.composite, Composite::Func(_)) && def.supertypes.is_empty();
        def.is_final = is_plain && !is_extended[types.canonical(group.first).index()];
    }
}
