//! The subtyping relation. A failed comparison returns the rule that failed, for use in messages.

use super::canonical::canonical_indices;
use crate::ast::{
    Abstract, Composite, Decl, Field, HeapType, Idx, Module, Ref, RefType, Signature, TypeDef,
    TypeIdx, ValType,
};

/// The module's types, numbered so that a subtype test takes constant time.
#[derive(Debug, Default)]
pub(crate) struct Types {
    nodes: Vec<NumberedType>,
}

#[derive(Clone, Copy, Debug)]
struct NumberedType {
    canonical: TypeIdx,
    /// `None` if the definition did not parse.
    kind: Option<Abstract>,
    shared: bool,
    /// Whether the type or an ancestor has an error in its supertype. The type then counts as a
    /// subtype of every defined type in its hierarchy, to avoid further errors.
    has_invalid_supertype: bool,
    /// How many leading fields have a default value.
    defaults: u32,
    depth: u32,
    /// The position in a pre-order walk of the hierarchy. The type's subtypes have the next
    /// `size - 1` positions.
    order: u32,
    size: u32,
}

/// Why one type is not a subtype of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mismatch {
    /// The types differ, and at least one is not a reference.
    Value,
    Hierarchy,
    Sharing,
    /// The found heap type is not a subtype of the expected one.
    NotBelow,
    /// The heap type is a subtype, but an exact type is expected.
    Inexact,
    /// The heap types match, but the found type is nullable and the expected one is not.
    Nullable,
}

/// Why one definition cannot extend another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SubtypeError {
    Kind,
    Sharing,
    /// The first of the supertype's fields that the subtype lacks.
    MissingField(usize),
    Field(usize, FieldError),
    ParamCount,
    ResultCount,
    Param(usize),
    Result(usize),
    /// One continuation's function type is not a subtype of the other's.
    Cont,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FieldError {
    Mutability,
    Packing,
    /// A mutable field's type changed.
    Invariant,
    /// An immutable field's type is not a subtype of its type in the supertype.
    Covariant,
}

impl SubtypeError {
    /// The two references whose comparison failed, if any: the first is no subtype of the second,
    /// or for a mutable field is not equivalent to it.
    pub fn compared_refs(self, sub: &TypeDef, sup: &TypeDef) -> Option<(RefType, RefType)> {
        let (lower, upper) = match (self, &sub.composite, &sup.composite) {
            (SubtypeError::Field(at, FieldError::Covariant | FieldError::Invariant), sub, sup) => {
                (sub.fields()[at].ty, sup.fields()[at].ty)
            }
            (SubtypeError::Param(at), Composite::Func(sub), Composite::Func(sup)) => {
                (sup.params[at].ty, sub.params[at].ty)
            }
            (SubtypeError::Result(at), Composite::Func(sub), Composite::Func(sup)) => {
                (sub.results[at].ty, sup.results[at].ty)
            }
            _ => return None,
        };
        lower.as_ref().zip(upper.as_ref())
    }
}

impl Types {
    pub fn new(module: &Module) -> Types {
        let canonical = canonical_indices(module);
        // Only canonical types are nodes of the subtype forest. Parents come before children.
        let parent_of = |index: usize| {
            let parent = module.types[index].supertype().filter(|parent| parent.index() < index)?;
            Some(canonical[parent.index()].index())
        };
        let mut nodes: Vec<NumberedType> = (module.types.iter().zip(&canonical))
            .map(|(def, &canonical)| NumberedType {
                canonical,
                kind: def.composite.kind(),
                shared: def.shared,
                has_invalid_supertype: false,
                defaults: def.composite.fields().iter().take_while(|it| it.ty.has_default()).count()
                    as u32,
                depth: 0,
                order: 0,
                size: 1,
            })
            .collect();
        for index in (0..nodes.len()).rev().filter(|&index| canonical[index].index() == index) {
            if let Some(parent) = parent_of(index) {
                nodes[parent].size += nodes[index].size;
            }
        }
        let mut next_root = 0;
        let mut next_child = vec![0; nodes.len()];
        for index in 0..nodes.len() {
            if canonical[index].index() != index {
                nodes[index] = nodes[canonical[index].index()];
                continue;
            }
            let parent = parent_of(index);
            let next = parent.map_or(&mut next_root, |parent| &mut next_child[parent]);
            nodes[index].order = *next;
            *next += nodes[index].size;
            next_child[index] = nodes[index].order + 1;
            nodes[index].depth = parent.map_or(0, |parent| nodes[parent].depth + 1);
            nodes[index].has_invalid_supertype = module.types[index].supertypes.len()
                != usize::from(parent.is_some())
                || parent.is_some_and(|parent| {
                    nodes[parent].has_invalid_supertype || nodes[parent].kind.is_none()
                });
        }
        Types { nodes }
    }

    /// The first type that is equivalent to this one.
    pub fn canonical(&self, index: TypeIdx) -> TypeIdx {
        self.nodes.get(index.index()).map_or(index, |node| node.canonical)
    }

    /// How many supertypes are above this type.
    pub fn depth(&self, index: TypeIdx) -> u32 {
        self.nodes.get(index.index()).map_or(0, |node| node.depth)
    }

    /// How many of a struct's or array's fields come before the first without a default value.
    pub fn fields_with_defaults(&self, index: TypeIdx) -> usize {
        self.nodes[index.index()].defaults as usize
    }

    /// The nearest abstract type at or above a heap type, and whether it is shared. `None` if
    /// the heap type is in error.
    #[inline]
    pub fn classify(&self, heap: HeapType) -> Option<(Abstract, bool)> {
        match heap {
            HeapType::Abstract { ty, shared } => Some((ty, shared)),
            HeapType::Defined { index, .. } => {
                self.nodes.get(index.index()).and_then(|node| Some((node.kind?, node.shared)))
            }
            HeapType::Named { .. } | HeapType::Unknown => None,
        }
    }

    /// The top of a heap type's hierarchy.
    pub fn top(&self, heap: HeapType) -> HeapType {
        self.classify(heap).map_or(HeapType::Unknown, |(ty, shared)| HeapType::Abstract {
            ty: ty.bounds().0,
            shared,
        })
    }

    pub fn bottom(&self, heap: HeapType) -> HeapType {
        self.classify(heap).map_or(HeapType::Unknown, |(ty, shared)| HeapType::Abstract {
            ty: ty.bounds().1,
            shared,
        })
    }

    /// Whether a shared type, table or global may hold a value of this type.
    pub fn is_shared(&self, ty: ValType) -> bool {
        ty.as_ref().and_then(|ty| self.classify(ty.heap)).is_none_or(|(_, shared)| shared)
    }

    #[inline(always)]
    pub fn is_subtype(&self, found: impl Into<ValType>, expected: impl Into<ValType>) -> bool {
        self.compare(found.into(), expected.into()).is_ok()
    }

    #[inline(always)]
    pub fn compare(&self, found: ValType, expected: ValType) -> Result<(), Mismatch> {
        let is_same_kind = std::mem::discriminant(&found) == std::mem::discriminant(&expected);
        match (found, expected) {
            (ValType::Ref(found), ValType::Ref(expected)) => self.compare_refs(found, expected),
            _ if is_same_kind => Ok(()),
            (ValType::Unknown, _) | (_, ValType::Unknown) => Ok(()),
            _ => Err(Mismatch::Value),
        }
    }

    #[inline]
    fn compare_refs(&self, found: RefType, expected: RefType) -> Result<(), Mismatch> {
        self.compare_heaps(found.heap, expected.heap)?;
        let is_known = found.heap != HeapType::Unknown && expected.heap != HeapType::Unknown;
        if found.nullable && !expected.nullable && is_known {
            Err(Mismatch::Nullable)
        } else {
            Ok(())
        }
    }

    #[inline]
    pub fn compare_heaps(&self, found: HeapType, expected: HeapType) -> Result<(), Mismatch> {
        if found == expected { Ok(()) } else { self.compare_unequal_heaps(found, expected) }
    }

    fn compare_unequal_heaps(&self, found: HeapType, expected: HeapType) -> Result<(), Mismatch> {
        let (Some((found_kind, found_shared)), Some((expected_kind, expected_shared))) =
            (self.classify(found), self.classify(expected))
        else {
            return Ok(());
        };
        if found_kind.bounds() != expected_kind.bounds() {
            return Err(Mismatch::Hierarchy);
        } else if found_shared != expected_shared {
            return Err(Mismatch::Sharing);
        }
        let is_below = match (found, expected) {
            _ if found_kind.is_bottom() => true,
            (
                HeapType::Defined { index: sub, exact: is_exact },
                HeapType::Defined { index: sup, exact: wants_exact },
            ) => {
                let (sub, sup) = (&self.nodes[sub.index()], &self.nodes[sup.index()]);
                let is_below = sub.order.wrapping_sub(sup.order) < sup.size;
                if is_below && wants_exact && !(is_exact && sub.order == sup.order) {
                    return Err(Mismatch::Inexact);
                }
                is_below || sub.has_invalid_supertype
            }
            (_, HeapType::Defined { .. }) => false,
            _ => std::iter::successors(Some(found_kind), |kind| kind.parent())
                .any(|kind| kind == expected_kind),
        };
        if is_below { Ok(()) } else { Err(Mismatch::NotBelow) }
    }

    /// Whether `found` is as long as `expected`, and each type in `found` is a subtype of the
    /// corresponding type in `expected`.
    pub fn are_subtypes(&self, found: &[Decl], expected: &[Decl]) -> bool {
        found.len() == expected.len() && self.first_mismatch(found, expected).is_none()
    }

    fn first_mismatch(&self, found: &[Decl], expected: &[Decl]) -> Option<usize> {
        found
            .iter()
            .zip(expected)
            .position(|(found, expected)| !self.is_subtype(found.ty, expected.ty))
    }

    /// Checks that the structure of `sub` allows it to declare `sup` as its supertype.
    pub fn extends(&self, sub: &TypeDef, sup: &TypeDef) -> Result<(), SubtypeError> {
        match (&sub.composite, &sup.composite) {
            (Composite::Unknown, _) | (_, Composite::Unknown) => Ok(()),
            _ if sub.composite.kind() != sup.composite.kind() => Err(SubtypeError::Kind),
            _ if sub.shared != sup.shared => Err(SubtypeError::Sharing),
            (Composite::Func(sub), Composite::Func(sup)) => self.signature_fits(sub, sup),
            (Composite::Cont(sub), Composite::Cont(sup)) => {
                let heap =
                    |func: &Ref<TypeIdx>| func.value.map_or(HeapType::Unknown, HeapType::defined);
                self.compare_heaps(heap(sub), heap(sup)).map_err(|_| SubtypeError::Cont)
            }
            (sub, sup) => sup.fields().iter().enumerate().try_for_each(|(position, expected)| {
                let found =
                    sub.fields().get(position).ok_or(SubtypeError::MissingField(position))?;
                self.field_fits(found, expected).map_err(|why| SubtypeError::Field(position, why))
            }),
        }
    }

    /// As [`Types::extends`], but assuming that `sub` already declares `sup` as its supertype. So
    /// `(type $b (struct (field (ref null $b))))` could extend `$a` with `(field (ref null $a))`.
    pub fn could_extend(
        &self,
        module: &Module,
        sub: TypeIdx,
        sup: TypeIdx,
    ) -> Result<(), SubtypeError> {
        let would_be_below = |lower: RefType, upper: RefType| {
            self.compare_heaps(lower.heap, HeapType::defined(sub)).is_ok()
                && self.compare_heaps(HeapType::defined(sup), upper.heap).is_ok()
        };
        // Where the declaration would make two heap types fit, a copy of `sub` gets `sup`'s.
        let assume = |own: &mut ValType, other: ValType, is_param: bool| {
            if let (ValType::Ref(own), ValType::Ref(other)) = (own, other)
                && if is_param { would_be_below(other, *own) } else { would_be_below(*own, other) }
            {
                own.heap = other.heap;
            }
        };
        let (mut def, sup_def) = (module.types[sub.index()].clone(), &module.types[sup.index()]);
        let fields = match (&mut def.composite, &sup_def.composite) {
            (Composite::Struct(fields), _) => &mut fields[..],
            (Composite::Array(element), _) => std::slice::from_mut(element),
            (Composite::Func(own), Composite::Func(other)) => {
                let params = own.params.iter_mut().zip(&other.params);
                params.for_each(|(own, other)| assume(&mut own.ty, other.ty, true));
                let results = own.results.iter_mut().zip(&other.results);
                results.for_each(|(own, other)| assume(&mut own.ty, other.ty, false));
                &mut []
            }
            _ => &mut [],
        };
        for (own, other) in fields.iter_mut().zip(sup_def.composite.fields()) {
            if !other.mutable {
                assume(&mut own.ty, other.ty, false);
            }
        }
        self.extends(&def, sup_def)
    }

    fn signature_fits(&self, sub: &Signature, sup: &Signature) -> Result<(), SubtypeError> {
        if sub.params.len() != sup.params.len() {
            return Err(SubtypeError::ParamCount);
        } else if sub.results.len() != sup.results.len() {
            return Err(SubtypeError::ResultCount);
        }
        let param = self.first_mismatch(&sup.params, &sub.params).map(SubtypeError::Param);
        param
            .or_else(|| self.first_mismatch(&sub.results, &sup.results).map(SubtypeError::Result))
            .map_or(Ok(()), Err)
    }

    fn field_fits(&self, sub: &Field, sup: &Field) -> Result<(), FieldError> {
        if sub.mutable != sup.mutable {
            Err(FieldError::Mutability)
        } else if sub.ty == ValType::Unknown || sup.ty == ValType::Unknown {
            Ok(())
        } else if sub.packed != sup.packed {
            Err(FieldError::Packing)
        } else if sup.mutable
            && !(self.is_subtype(sub.ty, sup.ty) && self.is_subtype(sup.ty, sub.ty))
        {
            Err(FieldError::Invariant)
        } else if self.is_subtype(sub.ty, sup.ty) {
            Ok(())
        } else {
            Err(FieldError::Covariant)
        }
    }

    /// The greatest common subtype of `a` and `b`. Hierarchies are trees, so its heap type is one
    /// of the two, or the bottom type.
    pub fn intersection(&self, a: RefType, b: RefType) -> RefType {
        let heap = match (self.compare_heaps(a.heap, b.heap), self.compare_heaps(b.heap, a.heap)) {
            (Ok(()), _) => a.heap,
            (_, Ok(())) => b.heap,
            _ => self.bottom(a.heap),
        };
        RefType { nullable: a.nullable && b.nullable, heap }
    }
}
