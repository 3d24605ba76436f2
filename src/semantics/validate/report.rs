//! Checks that declarations and code have in common: features, indices and written types.

use super::{Anchor, Construct, Context, Findings, ModuleError, ModuleErrorKind as Error};
use crate::ast::{
    Abstract, Composite, HeapType, Idx, Ref, RefType, Signature, TypeIdx, TypeUse, ValType,
};
use crate::base::Offset;
use crate::language::{Feature, Space};

pub(super) struct Reporter<'a> {
    pub cx: &'a Context<'a>,
    pub findings: Findings<'a>,
}

impl<'a> Reporter<'a> {
    pub fn new(cx: &'a Context<'a>) -> Reporter<'a> {
        Reporter { cx, findings: Findings::default() }
    }

    /// Records an error about the token or form that starts at `at`.
    #[cold]
    pub fn add(&mut self, at: Offset, kind: Error) {
        self.add_at(Anchor::At(at), kind);
    }

    #[cold]
    pub fn add_at(&mut self, anchor: Anchor, kind: Error) {
        self.findings.module_errors.push(ModuleError { anchor, kind });
    }

    /// If `feature` is off, reports that `what` at `at` needs it.
    #[inline]
    pub fn require(&mut self, feature: Feature, at: Offset, what: &'static str) {
        if !self.cx.features.has(feature) {
            self.add(at, Error::FeatureOff(feature, Construct::Named(what)));
        }
    }

    #[cold]
    pub fn unknown_index(&mut self, space: Space, index: u32, len: usize, anchor: Anchor) {
        if !(self.cx.module.may_lack_items && Space::MODULE.contains(&space)) {
            self.add_at(anchor, Error::UnknownIndex { space, index, len });
        }
    }

    /// The item that `reference` refers to. Reports an index that is out of range.
    #[inline]
    pub fn item<I: Idx, T>(&mut self, items: &'a [T], reference: Ref<I>) -> Option<&'a T> {
        let index = reference.value?;
        let item = items.get(index.index());
        if item.is_none() {
            self.unknown_index(I::SPACE, index.raw(), items.len(), Anchor::At(reference.at));
        }
        item
    }

    /// Checks a type that is written at `at`.
    #[inline]
    pub fn val_type(&mut self, ty: ValType, at: Offset) {
        match ty {
            ValType::I32 | ValType::I64 | ValType::Unknown => {}
            ValType::F32 | ValType::F64 => {
                self.require(Feature::Floats, at, "a floating-point type")
            }
            ValType::V128 => self.require(Feature::Simd, at, "`v128`"),
            ValType::Ref(ty) => self.ref_type(ty, at),
        }
    }

    pub fn ref_type(&mut self, ty: RefType, at: Offset) {
        self.require(Feature::ReferenceTypes, at, "a reference type");
        let feature = match ty.heap {
            HeapType::Defined { index, exact } => {
                let count = self.cx.module.types.len();
                if index.index() >= count {
                    self.unknown_index(Space::Type, index.0, count, Anchor::At(at));
                }
                if exact && !self.cx.features.has(Feature::CustomDescriptors) {
                    self.add(
                        at,
                        Error::FeatureOff(Feature::CustomDescriptors, Construct::ExactType),
                    );
                }
                if self.cx.features.has(Feature::Gc) { return } else { Feature::FunctionReferences }
            }
            HeapType::Abstract { ty: heap, shared } => {
                if shared {
                    self.require(Feature::SharedEverythingThreads, at, "a shared reference");
                }
                if !matches!(heap, Abstract::Func | Abstract::Exn) {
                    self.require(Feature::GcTypes, at, "this reference type");
                }
                match heap {
                    Abstract::Func | Abstract::Extern if ty.nullable => return,
                    Abstract::Func | Abstract::Extern => Feature::FunctionReferences,
                    Abstract::Exn | Abstract::NoExn => Feature::Exceptions,
                    Abstract::Cont | Abstract::NoCont => Feature::StackSwitching,
                    _ => Feature::Gc,
                }
            }
            HeapType::Named { .. } | HeapType::Unknown => return,
        };
        self.require(feature, at, "this reference type");
    }

    /// The signature of a type use. Reports a `(type …)` that is out of range or not a function
    /// type.
    pub fn type_use(&mut self, ty: &'a TypeUse) -> Option<&'a Signature> {
        let module = self.cx.module;
        if let Some(written) = ty.written.filter(|_| ty.inline.is_empty()) {
            let def = self.item(&module.types, written)?;
            if !matches!(def.composite, Composite::Func(_)) {
                self.wrong_kind(written.value?, Abstract::Func, Anchor::At(written.at));
            }
        }
        module.signature(ty)
    }

    /// Reports that the type named at `anchor` is not of the `expected` kind, unless its definition
    /// did not parse.
    #[cold]
    pub fn wrong_kind(&mut self, index: TypeIdx, expected: Abstract, anchor: Anchor) {
        if self.cx.module.types[index.index()].composite.kind().is_some() {
            self.add_at(anchor, Error::WrongKind { index, expected });
        }
    }
}
