//! Names to indices, and inline signatures to types.
//!
//! A name that is not declared is reported and stays unresolved; the validator lets it match
//! anything.

mod code;
mod deferred;
mod finding;
mod names;
mod signatures;

use std::borrow::Cow;

pub(crate) use deferred::CodeResolver;
pub(crate) use finding::{NameError, NameErrorKind, Scope};
use foldhash::HashSet;
pub(crate) use names::Names;

use crate::ast::{
    Composite, Decl, Elem, ElemItems, ElemMode, Global, HeapType, Idx, Module, Placement, Ref,
    RefType, Signature, Table, TypeDef, TypeIdx, ValType,
};
use crate::base::{Offset, Threads};
use crate::language::{Dialect, Space, lex};
use crate::syntax::parse;

/// Fills in the indices of the parsed module, and appends its implicit types.
pub(crate) fn resolve<'a>(
    text: &'a str,
    parsed: &mut parse::Output,
    dialect: Dialect,
) -> (Names<'a>, Vec<NameError>) {
    let threads = Threads::for_text(text);
    let poisoned = parsed.skipped_names.iter().map(|&at| lex::name_at(text, at)).collect();
    let has_code = parsed.skipped_code.is_empty();
    let module = &mut parsed.module;
    let (names, mut errors) = Names::declare(text, module, dialect, threads);
    let no_types: &[TypeDef] = &[];
    let resolver =
        |types| Resolver { text, names: &names, poisoned: &poisoned, types, errors: Vec::new() };

    let mut findings = threads
        .batches_mut(&mut module.types, |defs| resolver(no_types).each(defs, Resolver::type_def));
    findings.push(signatures::add_implicit_types(module, dialect, resolver(no_types)));

    let Module { types, funcs, globals, elems, .. } = module;
    let types = &types[..];
    let funcs = || {
        threads.batches_mut(funcs, |funcs| {
            let mut scopes = code::Scopes::default();
            resolver(types).each(funcs, |resolver, func| {
                func.ty.iter_mut().for_each(|ty| resolver.type_use(ty));
                if has_code {
                    resolver.code(func, &mut scopes);
                }
            })
        })
    };
    let globals =
        || threads.batches_mut(globals, |all| resolver(types).each(all, Resolver::global));
    let elems = || threads.batches_mut(elems, |all| resolver(types).each(all, Resolver::elem));
    let (funcs, (elems, globals)) = threads.join(funcs, || threads.join(elems, globals));
    findings.extend([funcs, globals, elems].into_iter().flatten());
    findings.push(resolver(types).each(&mut module.tables, Resolver::table));
    findings.push(resolver(types).each(&mut module.tags, |resolver, tag| {
        tag.ty.iter_mut().for_each(|ty| resolver.type_use(ty))
    }));
    findings.push(resolver(types).each(&mut module.datas, |resolver, data| {
        data.placement.iter_mut().for_each(|at| resolver.placement(at))
    }));
    findings.push(resolver(types).each(&mut module.starts, Resolver::index));
    findings.push(resolver(types).each(&mut module.exports, |resolver, export| {
        export.item.value =
            export.item.value.or_else(|| resolver.look_up(export.kind.space(), export.item.at));
    }));

    errors.extend(findings.into_iter().flatten());
    (names, errors)
}

struct Resolver<'r, 'a> {
    text: &'a str,
    names: &'r Names<'a>,
    /// Empty until the types themselves are resolved.
    types: &'r [TypeDef],
    /// The names in text that the parser skipped, which may have declared them.
    poisoned: &'r HashSet<Cow<'a, str>>,
    errors: Vec<NameError>,
}

impl Resolver<'_, '_> {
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
        if !self.poisoned.contains(&lex::name_at(self.text, at)) {
            self.errors.push(NameError { at, kind: NameErrorKind::Unknown(scope) });
        }
    }

    /// The item of a module's space that the identifier at `at` names.
    #[inline]
    fn look_up(&mut self, space: Space, at: Offset) -> Option<u32> {
        let index = self.names.get(space, &lex::name_at(self.text, at));
        if index.is_none() {
            self.unknown(at, Scope::Module(space));
        }
        index
    }

    fn index<I: Idx>(&mut self, reference: &mut Ref<I>) {
        reference.value =
            reference.value.or_else(|| self.look_up(I::SPACE, reference.at).map(I::new));
    }

    #[inline]
    fn ref_type(&mut self, ty: &mut RefType) {
        if let HeapType::Named { at, exact } = ty.heap {
            let index = self.look_up(Space::Type, at);
            ty.heap = index.map_or(HeapType::Unknown, |index| HeapType::Defined {
                index: TypeIdx(index),
                exact,
            });
        }
    }

    #[inline]
    fn val_type(&mut self, ty: &mut ValType) {
        if let ValType::Ref(ty) = ty {
            self.ref_type(ty);
        }
    }

    fn decls(&mut self, decls: &mut [Decl]) {
        decls.iter_mut().for_each(|decl| self.val_type(&mut decl.ty));
    }

    fn signature(&mut self, signature: &mut Signature) {
        self.decls(&mut signature.params);
        self.decls(&mut signature.results);
    }

    fn type_def(&mut self, def: &mut TypeDef) {
        def.supertypes
            .iter_mut()
            .chain(&mut def.describes)
            .chain(&mut def.descriptor)
            .for_each(|ty| self.index(ty));
        match &mut def.composite {
            Composite::Func(signature) => self.signature(signature),
            Composite::Struct(fields) => {
                fields.iter_mut().for_each(|field| self.val_type(&mut field.ty))
            }
            Composite::Array(element) => self.val_type(&mut element.ty),
            Composite::Cont(func) => self.index(func),
            Composite::Unknown => {}
        }
    }

    fn global(&mut self, global: &mut Global) {
        if let Some(global) = &mut global.ty {
            self.val_type(&mut global.ty);
        }
        self.constant_expr(&mut global.init);
    }

    fn table(&mut self, table: &mut Table) {
        if let Some(ty) = &mut table.ty {
            self.ref_type(&mut ty.element);
        }
        table.init.iter_mut().for_each(|init| self.constant_expr(init));
    }

    fn placement<I: Idx>(&mut self, placement: &mut Placement<I>) {
        placement.target.iter_mut().for_each(|target| self.index(target));
        self.constant_expr(&mut placement.offset);
    }

    fn elem(&mut self, elem: &mut Elem) {
        if let ElemMode::Active(placement) = &mut elem.mode {
            self.placement(placement);
        }
        match &mut elem.items {
            ElemItems::Funcs(funcs) => funcs.iter_mut().for_each(|func| self.index(func)),
            ElemItems::Exprs { ty, exprs, .. } => {
                self.ref_type(ty);
                exprs.iter_mut().for_each(|expr| self.constant_expr(expr));
            }
        }
    }
}
