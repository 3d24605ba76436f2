//! Whether an exported item has the type that an import asks for, as instantiation decides it.
//!
//! In each [`Pair`] here, the importer's value comes first and the exporter's second.

use super::trace::{ModulePair, Trace, Tracer};
use crate::ast::{
    Export, ExternKind, Func, GlobalType, HeapType, ImportItem, Limits, MemoryType, Module,
    TableType, TypeIdx, TypeUse, ValType,
};
use crate::semantics::difference::Pair;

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
    /// The import's maximum, and the export's, which is larger or missing.
    Maximum(u64, Option<u64>),
    /// The value types do not match, for a reason that lies in no type definition. `is_subtype` is
    /// set if the export's type is a subtype of the import's where the two must be equivalent.
    Type {
        types: Pair<ValType>,
        is_subtype: bool,
    },
    /// Two defined types must be equivalent, and are not.
    Definition(Box<Trace>),
}

pub(super) struct Matcher<'a> {
    pub pair: ModulePair<'a>,
    pub tracer: &'a mut Tracer,
}

impl Matcher<'_> {
    /// If the exporter itself imports the item, the type that it declares is only a bound on the
    /// real item's type. Then an import is an error only if no item within the bound would match.
    pub fn check(&mut self, import: &ImportItem, export: &Export) -> Result<(), LinkError> {
        let Some(index) = export.item.value else { return Ok(()) };
        let kind = export.kind;
        if import.kind != kind {
            return Err(LinkError::Kind);
        }
        let [importer, exporter] = self.pair.modules;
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
        let ModulePair { indices, registry, .. } = self.pair;
        let [wanted, found] = [0, 1].map(|side| registry.val_type(indices[side], types[side]));
        let is_subtype = registry.types.is_subtype(found, wanted);
        let references = wanted.as_ref().zip(found.as_ref());
        let are_related = references.is_some_and(|(a, b)| {
            registry.types.compare_heaps(a.heap, b.heap).is_ok()
                || registry.types.compare_heaps(b.heap, a.heap).is_ok()
        });
        let share_null = references.is_some_and(|(a, b)| {
            a.nullable && b.nullable && registry.types.top(a.heap) == registry.types.top(b.heap)
        });
        let fits = match variance {
            Variance::Invariant => is_subtype && registry.types.is_subtype(wanted, found),
            Variance::Covariant => is_subtype,
            Variance::Overlapping => is_subtype || are_related || share_null,
        };
        match types.map(ValType::type_index) {
            _ if fits => Ok(()),
            // If the export's type extends the import's, the definitions are not at fault: the import
            // asked for an exact type.
            [Some(a), Some(b)] if !are_related && !self.extends([a, b]) => {
                let trace = self.tracer.trace(self.pair, [a, b]);
                trace.map_or(Ok(()), |trace| Err(LinkError::Definition(trace.into())))
            }
            _ => Err(LinkError::Type { types, is_subtype }),
        }
    }

    fn extends(&self, types: Pair<TypeIdx>) -> bool {
        let [wanted, found] = self.pair.in_registry(types).map(HeapType::defined);
        self.pair.registry.types.compare_heaps(found, wanted).is_ok()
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

/// The type of a reference to the function. It is exact if the module defines the function.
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
    // For a re-exported `(memory 1 5)`, the real memory may have 5 pages, or a maximum of 1.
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
