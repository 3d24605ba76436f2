//! The GC draft of December 2022, seen as a module of today.
//!
//! The draft has no `final`, and its branches on casts name only their target. The validator
//! checks it with every type open; these steps come before and after.

use crate::ast::*;
use crate::base::Offset;
use crate::diagnostics::{Code, Diagnostic};
use crate::language::lex;
use crate::semantics::validate::Types;

/// Lets an inline signature pick any function type without a supertype, as it does there.
pub(crate) fn before_resolving(text: &str, module: &mut Module, diagnostics: &mut Vec<Diagnostic>) {
    for def in &mut module.types {
        if let Some(at) = def.sub_at.filter(|_| def.is_final) {
            let error = Diagnostic::new(
                Code::NotInDraft,
                lex::form_at(text, at),
                "the GC draft has no `final`",
            );
            diagnostics
                .push(error.note("this looks like today's text, which needs no `--dialect`"));
        }
        def.is_final = def.supertypes.is_empty();
    }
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
        is_extended
            .get_mut(types.canonical(parent).index())
            .into_iter()
            .for_each(|extended| *extended = true);
    }
    for group in module.groups.iter().filter(|group| group.len == 1) {
        let def = &mut module.types[group.first.index()];
        let is_plain = matches!(def.composite, Composite::Func(_)) && def.supertypes.is_empty();
        def.is_final = is_plain && !is_extended[types.canonical(group.first).index()];
    }
}
