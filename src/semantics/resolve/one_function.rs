//! Resolves a function that was parsed by itself, against the names of a resolved module.

use super::{NameError, NameResolver, Names};
use crate::ast::{Expr, Extra, Func, Module, TypeUse, VisitMut};

/// Resolves `func`, which was parsed from `text`, as if it were one of `module`'s functions. An
/// inline signature gets no type index, which only `ref.func` and the encoder would need.
pub(crate) fn resolve_func(
    text: &str,
    func: &mut Func,
    module: &Module,
    names: &Names,
) -> Vec<NameError> {
    let mut resolver = NameResolver::new(text, names, &module.types);
    for ty in func.ty.iter_mut().chain(type_uses(&mut func.body)) {
        if ty.written.is_none() {
            resolver.signature(&mut ty.inline);
        }
    }
    func.ty.iter_mut().for_each(|ty| resolver.type_use(ty));
    resolver.code(func);
    resolver.errors
}

fn type_uses(code: &mut Expr) -> impl Iterator<Item = &mut TypeUse> {
    code.extras.iter_mut().filter_map(|extra| match extra {
        Extra::Signature(ty) => Some(&mut **ty),
        Extra::Block(block) => block.ty.as_mut(),
        _ => None,
    })
}
