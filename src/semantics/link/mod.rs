//! Whether one module's export can be given to another's import, as instantiation decides it.
//!
//! The types of both modules go into one table, so equivalence and subtyping are the validator's.

mod difference;

use std::borrow::Cow;

use difference::Memo;
pub(crate) use difference::{Cause, Difference, Role, Slot, Via};
use foldhash::HashMap;

use super::validate::Types;
use crate::ast::{
    Composite, Export, ExternKind, Func, GlobalType, HeapType, Idx, ImportItem, Limits, MemoryType,
    Module, RecGroup, TableType, TypeDef, TypeIdx, TypeUse, ValType,
};

/// Something of the importer's, then the same of the exporter's.
pub(crate) type Pair<T> = [T; 2];

/// Why an export does not match an import.
#[derive(Clone, Debug)]
pub(crate) enum LinkError {
    Kind,
    AddressType,
    Sharing,
    Mutability,
    PageSize,
    /// The export starts smaller than the import's minimum. It links if it has grown by then.
    Minimum(Pair<u64>),
    /// The export may grow past the import's maximum.
    Maximum(u64, Option<u64>),
    /// The types differ in a way that their spelling shows. If the export's is a subtype, it had to
    /// be the same.
    Type {
        types: Pair<ValType>,
        is_subtype: bool,
    },
    /// Two defined types had to be the same type.
    Definition(Box<Difference>),
}

/// The exports of a module by name. Of two with one name, the first counts.
pub(crate) fn exports(module: &Module) -> HashMap<Cow<'_, str>, &Export> {
    module.exports.iter().rev().map(|export| (export.name.as_str().into(), export)).collect()
}

/// An importer and an exporter. Both are resolved; what is in error in either matches anything.
pub(crate) struct Link<'a> {
    modules: Pair<&'a Module>,
    /// The importer's types, then the exporter's.
    types: Types,
    memo: Memo,
}

impl<'a> Link<'a> {
    pub fn new(importer: &'a Module, exporter: &'a Module) -> Link<'a> {
        let mut both = Module::default();
        for module in [importer, exporter] {
            let by = both.types.len() as u32;
            both.types.extend(module.types.iter().map(|def| moved_def(def, by, module)));
            let moved =
                |&group: &RecGroup| RecGroup { first: TypeIdx(group.first.0 + by), ..group };
            both.groups.extend(module.groups.iter().map(moved));
        }
        Link { modules: [importer, exporter], types: Types::new(&both), memo: Memo::default() }
    }

    /// Holds an import against the exporter's item of this kind and index.
    ///
    /// If the exporter itself imports the item, its type is only a bound on the real one. Then only
    /// what no item could satisfy is an error.
    pub fn check(
        &mut self,
        import: ImportItem,
        kind: ExternKind,
        index: u32,
    ) -> Result<(), LinkError> {
        if import.kind != kind {
            return Err(LinkError::Kind);
        }
        let [importer, exporter] = self.modules;
        let items = [(importer, import.index as usize), (exporter, index as usize)];
        let is_bound = exporter.head(kind.space(), index as usize).is_some_and(|it| it.imported);
        let variance = if is_bound { Variance::Overlapping } else { Variance::Covariant };
        let checked = match kind {
            ExternKind::Func => both(items, |module, index| func_type(module.funcs.get(index)?))
                .map(|types| self.compare(types, variance)),
            ExternKind::Tag => {
                both(items, |module, index| reference(module.tags.get(index)?.ty.as_ref()?, false))
                    .map(|types| self.compare(types, Variance::Invariant))
            }
            ExternKind::Global => both(items, |module, index| module.globals.get(index)?.ty)
                .map(|types| self.globals(types, variance)),
            ExternKind::Table => both(items, |module, index| module.tables.get(index)?.ty)
                .map(|types| self.tables(types, is_bound)),
            ExternKind::Memory => both(items, |module, index| module.memories.get(index)?.ty)
                .map(|types| memories(types, is_bound)),
        };
        checked.unwrap_or(Ok(()))
    }

    fn globals(&mut self, types: Pair<GlobalType>, variance: Variance) -> Result<(), LinkError> {
        same(types.map(|ty| ty.mutable), LinkError::Mutability)?;
        same(types.map(|ty| ty.shared), LinkError::Sharing)?;
        let variance = if types[0].mutable { Variance::Invariant } else { variance };
        self.compare(types.map(|ty| ty.ty), variance)
    }

    fn tables(&mut self, types: Pair<TableType>, is_bound: bool) -> Result<(), LinkError> {
        same(types.map(|ty| ty.shared), LinkError::Sharing)?;
        self.compare(types.map(|ty| ty.element.into()), Variance::Invariant)?;
        limits(types.map(|ty| ty.limits), is_bound)
    }

    fn compare(&mut self, types: Pair<ValType>, variance: Variance) -> Result<(), LinkError> {
        let [wanted, found] = self.in_table(types);
        let is_subtype = self.types.is_subtype(found, wanted);
        let references = wanted.as_ref().zip(found.as_ref());
        let are_related = references.is_some_and(|(a, b)| {
            self.types.compare_heaps(a.heap, b.heap).is_ok()
                || self.types.compare_heaps(b.heap, a.heap).is_ok()
        });
        let share_null = references.is_some_and(|(a, b)| {
            a.nullable && b.nullable && self.types.top(a.heap) == self.types.top(b.heap)
        });
        let fits = match variance {
            Variance::Invariant => is_subtype && self.types.is_subtype(wanted, found),
            Variance::Covariant => is_subtype,
            Variance::Overlapping => is_subtype || are_related || share_null,
        };
        match types.map(ValType::type_index) {
            _ if fits => Ok(()),
            // A subtype fails here only because an exact type was asked for.
            [Some(a), Some(b)] if !are_related && !self.extends([a, b]) => {
                self.difference([a, b]).map_or(Ok(()), |why| Err(LinkError::Definition(why.into())))
            }
            _ => Err(LinkError::Type { types, is_subtype }),
        }
    }

    fn extends(&self, types: Pair<TypeIdx>) -> bool {
        let [wanted, found] = self.table_indices(types).map(HeapType::defined);
        self.types.compare_heaps(found, wanted).is_ok()
    }

    /// The types with the indices that they have in the table.
    fn in_table(&self, [wanted, found]: Pair<ValType>) -> Pair<ValType> {
        let [importer, exporter] = self.modules;
        [moved(wanted, 0, importer), moved(found, importer.types.len() as u32, exporter)]
    }

    fn table_indices(&self, [a, b]: Pair<TypeIdx>) -> Pair<TypeIdx> {
        [a, TypeIdx(b.0 + self.modules[0].types.len() as u32)]
    }
}

/// How the export's type must relate to the import's.
#[derive(Clone, Copy)]
enum Variance {
    Invariant,
    Covariant,
    /// Some value has both types.
    Overlapping,
}

fn both<T>(
    [(importer, import), (exporter, export)]: Pair<(&Module, usize)>,
    type_of: impl Fn(&Module, usize) -> Option<T>,
) -> Option<Pair<T>> {
    Some([type_of(importer, import)?, type_of(exporter, export)?])
}

fn same<T: PartialEq>([a, b]: Pair<T>, error: LinkError) -> Result<(), LinkError> {
    if a == b { Ok(()) } else { Err(error) }
}

/// A function that a module defines has exactly its type.
fn func_type(func: &Func) -> Option<ValType> {
    reference(func.ty.as_ref()?, func.exact || !func.head.imported)
}

fn reference(ty: &TypeUse, exact: bool) -> Option<ValType> {
    Some(HeapType::Defined { index: ty.index?, exact }.non_null().into())
}

fn memories(types: Pair<MemoryType>, is_bound: bool) -> Result<(), LinkError> {
    let page_size =
        |ty: MemoryType| ty.page_size_log2.unwrap_or(MemoryType::DEFAULT_PAGE_SIZE_LOG2);
    same(types.map(|ty| ty.shared), LinkError::Sharing)?;
    same(types.map(page_size), LinkError::PageSize)?;
    limits(types.map(|ty| ty.limits), is_bound)
}

fn limits([wanted, found]: Pair<Limits>, is_bound: bool) -> Result<(), LinkError> {
    same([wanted.is_64, found.is_64], LinkError::AddressType)?;
    // Within a bound, the real item may start as large, and stop as soon, as the bound allows.
    let (min, max) = match is_bound {
        true => (found.max.unwrap_or(u64::MAX), Some(found.min)),
        false => (found.min, found.max),
    };
    match wanted.max {
        Some(most) if max.is_none_or(|max| max > most) => Err(LinkError::Maximum(most, found.max)),
        _ if min < wanted.min => Err(LinkError::Minimum([wanted.min, found.min])),
        _ => Ok(()),
    }
}

/// An index of `module` in a table where its types start at `by`. One out of range is unknown.
fn moved_index(index: TypeIdx, by: u32, module: &Module) -> Option<TypeIdx> {
    (index.index() < module.types.len()).then(|| TypeIdx(index.0 + by))
}

fn moved(mut ty: ValType, by: u32, module: &Module) -> ValType {
    if let ValType::Ref(reference) = &mut ty
        && let HeapType::Defined { index, exact } = reference.heap
    {
        let defined = |index| HeapType::Defined { index, exact };
        reference.heap = moved_index(index, by, module).map_or(HeapType::Unknown, defined);
    }
    ty
}

fn moved_def(def: &TypeDef, by: u32, module: &Module) -> TypeDef {
    let mut def = def.clone();
    let move_type = |ty: &mut ValType| *ty = moved(*ty, by, module);
    let mut cont = None;
    match &mut def.composite {
        Composite::Func(signature) => {
            let decls = signature.params.iter_mut().chain(&mut signature.results);
            decls.for_each(|decl| move_type(&mut decl.ty));
        }
        Composite::Struct(fields) => fields.iter_mut().for_each(|field| move_type(&mut field.ty)),
        Composite::Array(element) => move_type(&mut element.ty),
        Composite::Cont(func) => cont = Some(func),
        Composite::Unknown => {}
    }
    let clauses = def.describes.iter_mut().chain(&mut def.descriptor);
    for reference in def.supertypes.iter_mut().chain(clauses).chain(cont) {
        reference.value = reference.value.and_then(|index| moved_index(index, by, module));
    }
    def
}
