//! Resolves names to indices, and inline signatures to types.
//!
//! An undeclared name is reported and stays unresolved. The validator lets it match anything.

mod code;
mod debug_names;
mod deferred;
mod finding;
mod names;
mod one_function;
mod signatures;

pub(crate) use debug_names::TextNames;
pub(crate) use deferred::CodeResolver;
pub(crate) use finding::{NameError, NameErrorKind, Scope};
use foldhash::HashSet;
pub(crate) use names::Names;
pub(crate) use one_function::resolve_func;
pub(crate) use signatures::NotReusable;

use crate::ast::{Expr, Instr, Module, Ref, TypeDef, TypeUse, VisitMut};
use crate::base::{CompactSort, Offset};
use crate::language::{Dialect, Space};
use crate::syntax::{Locator, parse};

/// Fills in the indices of the parsed module, and appends its implicit types.
pub(crate) fn resolve<'a>(
    text: &'a str,
    parsed: &mut parse::Output,
    dialect: Dialect,
) -> (Names<'a>, Vec<NameError>) {
    let threads = parsed.module.threads;
    let has_code = parsed.skipped_code.is_empty();
    let module = &mut parsed.module;
    let (names, mut errors) = Names::declare(text, module, dialect, threads);
    let no_types: &[TypeDef] = &[];
    let resolver = |types| NameResolver::new(text, &names, types);

    let mut findings = threads.batches_mut(&mut module.types, |defs| {
        resolver(no_types).each(defs, NameResolver::type_def)
    });
    findings.push(signatures::add_implicit_types(module, dialect, resolver(no_types)));

    let Module { types, funcs, globals, elems, .. } = module;
    let types = &types[..];
    let funcs = || {
        threads.batches_mut(funcs, |funcs| {
            resolver(types).each(funcs, |resolver, func| {
                func.ty.iter_mut().for_each(|ty| resolver.type_use(ty));
                if has_code {
                    resolver.code(func);
                }
            })
        })
    };
    let globals =
        || threads.batches_mut(globals, |all| resolver(types).each(all, NameResolver::global));
    let elems = || threads.batches_mut(elems, |all| resolver(types).each(all, NameResolver::elem));
    let (funcs, (elems, globals)) = threads.join(funcs, || threads.join(elems, globals));
    findings.extend([funcs, globals, elems].into_iter().flatten());
    findings.push(resolver(types).each(&mut module.tables, NameResolver::table));
    findings.push(resolver(types).each(&mut module.tags, NameResolver::tag));
    findings.push(resolver(types).each(&mut module.datas, NameResolver::data));
    findings.push(resolver(types).each(&mut module.starts, NameResolver::reference));
    findings.push(resolver(types).each(&mut module.exports, NameResolver::export));

    errors.extend(findings.into_iter().flatten());
    parsed.uses_of_skipped_names = take_skipped(text, &parsed.skipped_names, &mut errors);
    (names, errors)
}

/// Removes the error for each unknown name that also occurs in skipped text, because the skipped
/// text may have declared the name. Returns the sorted offsets of the removed errors.
fn take_skipped(text: &str, skipped: &[Offset], errors: &mut Vec<NameError>) -> Vec<Offset> {
    let locator = Locator::new(text);
    let skipped: HashSet<_> = skipped.iter().map(|&at| locator.name(at)).collect();
    let is_skipped = |error: &mut NameError| {
        matches!(error.kind, NameErrorKind::Unknown(_)) && skipped.contains(&locator.name(error.at))
    };
    let mut offsets = Vec::from_iter(errors.extract_if(.., is_skipped).map(|error| error.at));
    offsets.compact_sort();
    offsets
}

struct NameResolver<'r, 'a> {
    text: &'a str,
    names: &'r Names<'a>,
    /// Empty until the types themselves are resolved.
    types: &'r [TypeDef],
    /// The locals and labels of the current function. Constant expressions have no locals.
    scopes: code::Scopes<'a>,
    errors: Vec<NameError>,
}

impl<'r, 'a> NameResolver<'r, 'a> {
    fn new(text: &'a str, names: &'r Names<'a>, types: &'r [TypeDef]) -> NameResolver<'r, 'a> {
        NameResolver { text, names, types, scopes: Default::default(), errors: Vec::new() }
    }

    fn each<T>(
        mut self,
        items: &mut [T],
        mut resolve: impl FnMut(&mut Self, &mut T),
    ) -> Vec<NameError> {
        items.iter_mut().for_each(|item| resolve(&mut self, item));
        self.errors
    }

    #[cold]
    fn unknown(&mut self, at: Offset, scope: Scope) {
        self.errors.push(NameError { at, kind: NameErrorKind::Unknown(scope) });
    }

    /// The index of the module item in `space` that the identifier at `at` names.
    #[inline]
    fn look_up(&mut self, space: Space, at: Offset) -> Option<u32> {
        let index = self.names.get(space, &Locator::new(self.text).name(at));
        if index.is_none() {
            self.unknown(at, Scope::Module(space));
        }
        index
    }
}

impl VisitMut for NameResolver<'_, '_> {
    #[inline(always)]
    fn index(&mut self, space: Space, index: &mut Ref<u32>) {
        if index.value.is_none() {
            index.value = match space {
                Space::Local => self.local(index.at),
                Space::Label => self.label(index.at),
                space => self.look_up(space, index.at),
            };
        }
    }

    #[inline(always)]
    fn slot(&mut self, instr: &mut Instr, slot: usize, space: Space) {
        let mut index = instr.slot(slot);
        match (index.value, space) {
            (Some(_), _) => return,
            (None, Space::Field) => {
                index.value = instr.index(0).and_then(|ty| self.field_of(ty, index.at));
            }
            (None, _) => self.index(space, &mut index),
        }
        index.value.inspect(|&index| instr.set_index(slot, index));
    }

    fn type_use(&mut self, ty: &mut TypeUse) {
        self.explicit_type_use(ty);
    }

    fn expr(&mut self, expr: &mut Expr) {
        self.instrs_with_names(expr);
    }
}
