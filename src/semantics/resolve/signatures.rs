//! Resolves inline signatures to types, and checks that they agree with any `(type …)`.

use std::sync::OnceLock;

use foldhash::{HashMap, HashMapExt};

use super::{NameError, NameErrorKind, NameResolver};
use crate::ast::{
    Binding, Composite, Decl, Elem, Expr, Extra, Func, HeapType, Idx, Instr, Module, RecGroup,
    RefType, Signature, TypeDef, TypeIdx, TypeUse, ValType, VisitMut,
};
use crate::base::{Offset, Span};
use crate::language::Dialect;

/// A signature as written, with `None` between parameters and results.
type SignatureKey = Vec<Option<ValType>>;

pub(super) type ReusableTypes = HashMap<SignatureKey, TypeIdx>;

fn write_key(signature: &Signature, key: &mut SignatureKey) {
    key.clear();
    key.extend(signature.params.iter().map(|decl| Some(decl.ty)));
    key.push(None);
    key.extend(signature.results.iter().map(|decl| Some(decl.ty)));
}

enum User<'m> {
    Item(&'m mut TypeUse),
    Code(&'m mut Expr),
}

/// Resolves each type use without a `(type …)` to the first type that has the same signature, is
/// final, has no supertype and is alone in its group. If there is none, appends one, in order of
/// use.
///
/// In the GC draft the type need not be alone in its group, and a block's use counts at its `end`.
pub(super) fn add_implicit_types(
    module: &mut Module,
    dialect: Dialect,
    mut resolver: NameResolver,
) -> Vec<NameError> {
    let Module { types, groups, funcs, tags, globals, tables, elems, datas, .. } = module;
    let mut users: Vec<(Offset, User)> = Vec::new();
    let item = |ty: &'_ TypeUse| ty.written.is_none();
    for Func { head, ty, body, .. } in funcs {
        users.extend(ty.as_mut().filter(|ty| item(ty)).map(|ty| (head.span.start, User::Item(ty))));
        users.extend(body.adds_types.then_some((head.span.start, User::Code(body))));
    }
    users.extend(tags.iter_mut().filter_map(|tag| {
        Some((tag.head.span.start, User::Item(tag.ty.as_mut().filter(|ty| item(ty))?)))
    }));
    let constants = (globals.iter_mut().map(|global| &mut global.init))
        .chain(tables.iter_mut().filter_map(|table| table.init.as_mut()))
        .chain(elems.iter_mut().flat_map(Elem::exprs_mut))
        .chain(datas.iter_mut().filter_map(|data| Some(&mut data.placement.as_mut()?.offset)));
    users.extend(
        constants
            .filter(|expr| expr.adds_types)
            .filter_map(|expr| Some((expr.instrs.first()?.at, User::Code(expr)))),
    );
    if users.is_empty() {
        return resolver.errors;
    }
    users.sort_by_key(|(at, _)| *at);

    let mut known = reusable_types(types, groups, dialect);
    let mut key = SignatureKey::new();
    let mut intern = |ty: &mut TypeUse| {
        resolver.signature(&mut ty.inline);
        write_key(&ty.inline, &mut key);
        if ty.is_poisoned || has_unknown(&ty.inline) {
            return;
        }
        ty.index = known.get(&key).copied().or_else(|| {
            let index = TypeIdx(types.len() as u32);
            let span = Span::at(ty.at);
            types.push(TypeDef::new(span, Composite::Func(without_names(&ty.inline))));
            groups.push(RecGroup { span, explicit: false, first: index, len: 1 });
            known.insert(key.clone(), index);
            Some(index)
        });
    };
    for (_, user) in users {
        match user {
            User::Item(ty) => intern(ty),
            User::Code(Expr { instrs, extras, .. }) => {
                for position in extras_in_order_of_use(instrs, dialect) {
                    implicit_use(&mut extras[position]).map(&mut intern);
                }
            }
        }
    }
    resolver.errors
}

/// As [`add_implicit_types`], for standard code that is parsed after the module's types are
/// numbered. `None` if the code would add a type, or would be the first user of an implicit type
/// and so could change the numbering.
pub(super) fn reuse_types(
    code: &mut Expr,
    module: &Module,
    reusable: &OnceLock<ReusableTypes>,
    resolver: &mut NameResolver,
) -> Option<()> {
    let known =
        reusable.get_or_init(|| reusable_types(&module.types, &module.groups, Dialect::Standard));
    let mut key = SignatureKey::new();
    for ty in code.extras.iter_mut().filter_map(implicit_use) {
        resolver.signature(&mut ty.inline);
        write_key(&ty.inline, &mut key);
        let index = *known.get(&key)?;
        // An implicit type has an empty span, at its first use.
        let span = module.types[index.index()].span;
        if span.range().is_empty() && span.start > ty.at {
            return None;
        }
        ty.index = Some(index);
    }
    Some(())
}

/// The type use among an instruction's immediates, if it has no `(type …)`.
fn implicit_use(extra: &mut Extra) -> Option<&mut TypeUse> {
    let ty = match extra {
        Extra::Signature(ty) => &mut **ty,
        Extra::Block(block) => block.ty.as_mut()?,
        _ => return None,
    };
    ty.written.is_none().then_some(ty)
}

fn extras_in_order_of_use(instrs: &[Instr], dialect: Dialect) -> impl Iterator<Item = usize> {
    let mut open_blocks = Vec::new();
    instrs.iter().filter_map(move |instr| match dialect {
        Dialect::GcDraft if instr.op.opens_block() => {
            open_blocks.push(instr.extra_index());
            None
        }
        Dialect::GcDraft if instr.op.closes_block() => open_blocks.pop()?,
        _ => instr.extra_index(),
    })
}

/// Why an inline signature does not stand for a function type that has the same signature.
#[derive(Clone, Copy)]
pub(crate) enum NotReusable {
    /// The type's `rec` group has other members.
    InGroup,
    HasSupertype,
    Shared,
    NotFinal,
}

impl NotReusable {
    pub fn of(def: &TypeDef, group: RecGroup, dialect: Dialect) -> Option<NotReusable> {
        if group.len > 1 && dialect != Dialect::GcDraft {
            Some(NotReusable::InGroup)
        } else if !def.supertypes.is_empty() {
            Some(NotReusable::HasSupertype)
        } else if def.shared {
            Some(NotReusable::Shared)
        } else {
            (!def.is_final).then_some(NotReusable::NotFinal)
        }
    }
}

fn reusable_types(types: &[TypeDef], groups: &[RecGroup], dialect: Dialect) -> ReusableTypes {
    let mut known = HashMap::new();
    for (index, &group) in groups.iter().flat_map(|it| it.range().map(move |index| (index, it))) {
        let def = &types[index];
        if let Composite::Func(signature) = &def.composite
            && NotReusable::of(def, group, dialect).is_none()
        {
            let mut key = SignatureKey::new();
            write_key(signature, &mut key);
            known.entry(key).or_insert(TypeIdx(index as u32));
        }
    }
    known
}

fn without_names(signature: &Signature) -> Signature {
    let params = signature
        .params
        .iter()
        .map(|param| Decl { binding: Binding::default(), ..*param })
        .collect();
    Signature { params, results: signature.results.clone() }
}

impl NameResolver<'_, '_> {
    /// Resolves a type use that has a `(type …)`. [`add_implicit_types`] has resolved the others.
    pub(super) fn explicit_type_use(&mut self, ty: &mut TypeUse) {
        let Some(written) = &mut ty.written else { return };
        self.reference(written);
        self.signature(&mut ty.inline);
        ty.index = written.value;
        if let (Some(index), false) = (ty.index, ty.inline.is_empty()) {
            let def = self.types.get(index.index());
            let agrees = match def.map(|def| &def.composite) {
                Some(Composite::Func(declared)) => {
                    declared.is_spelt_like(&ty.inline)
                        || has_unknown(declared)
                        || has_unknown(&ty.inline)
                }
                composite => matches!(composite, Some(Composite::Unknown)),
            };
            if !agrees && !ty.is_poisoned {
                let kind =
                    NameErrorKind::SignatureMismatch { ty: index, inline: ty.inline.clone() };
                self.errors.push(NameError { at: written.at, kind });
                ty.is_poisoned = true;
                ty.index = None;
            }
        }
    }
}

fn has_unknown(signature: &Signature) -> bool {
    let is_unknown =
        |ty| matches!(ty, ValType::Unknown | ValType::Ref(RefType { heap: HeapType::Unknown, .. }));
    signature.params.iter().chain(&signature.results).any(|decl| is_unknown(decl.ty))
}
