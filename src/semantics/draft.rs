//! Converts a module in the GC draft of December 2022 to a standard module.
//!
//! The draft has no `final`, and its `br_on_cast` names only the target type. The module is
//! validated with all types non-final. The functions here run before and after that.

use crate::ast::{Cast, Composite, Expr, Extra, Idx, Module, TypeDef};
use crate::base::{CompactSort, Offset};
use crate::semantics::validate::{Anchor, ModuleError, ModuleErrorKind, Types};

/// Marks each type without a supertype as final, so that an inline signature can reuse it, as the
/// draft allows. Returns an error for each `(sub final`, which the draft does not have.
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

/// Adds what a standard binary needs: final function types, and both types of each cast.
pub(crate) fn standardise(module: &mut Module, types: &Types, mut casts: Vec<(Offset, Cast)>) {
    close_plain_function_types(module, types);
    casts.compact_sort_by_key(|(at, _)| *at);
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

/// Makes a function type final if it is alone in its group and has no supertype or subtype, because
/// host functions have final types. Other types stay non-final, so that two modules agree on a type
/// even if only one of them extends it.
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
