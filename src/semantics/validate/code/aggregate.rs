//! Structs and arrays.

use super::stack::{Expected, I32, declared, expected};
use super::{Checker, Typed};
use crate::ast::{Abstract, DataIdx, ElemIdx, Field, FieldIdx, HeapType, Idx, TypeDef, TypeIdx};
use crate::language::{Feature, Op, Space};
use crate::semantics::validate::Anchor;
use crate::semantics::validate::CodeErrorKind as Error;

fn nullable(index: TypeIdx) -> Expected {
    expected(HeapType::defined(index).nullable())
}

impl<'a> Checker<'a> {
    /// The type that the index in `slot` refers to, if it is of the `wanted` kind.
    #[inline]
    pub(super) fn type_of_kind(
        &mut self,
        slot: usize,
        wanted: Abstract,
    ) -> Option<(TypeIdx, &'a TypeDef)> {
        let def = self.item::<TypeIdx, _>(&self.cx.module.types, slot)?;
        let index = self.instr.index(slot)?;
        if def.composite.kind() != Some(wanted) {
            self.report.wrong_kind(index, wanted, Anchor::Index(self.instr, slot));
            return None;
        }
        self.check_sharing(def.shared, Space::Type);
        Some((index, def))
    }

    /// Pushes a non-null reference to the type, which is exact if custom descriptors are enabled.
    #[inline]
    pub(super) fn push_new(&mut self, index: TypeIdx) {
        self.push(
            HeapType::Defined { index, exact: self.cx.features.has(Feature::CustomDescriptors) }
                .non_null(),
        );
    }

    pub(super) fn struct_new(&mut self) -> Typed {
        let (index, def) = self.type_of_kind(0, Abstract::Struct)?;
        let op = self.instr.op;
        let takes_descriptor = matches!(op, Op::StructNewDesc | Op::StructNewDefaultDesc);
        if takes_descriptor != def.descriptor.is_some() {
            self.error(Error::WrongAllocation);
            return None;
        }
        let mut fields = def.composite.fields();
        if matches!(op, Op::StructNewDefault | Op::StructNewDefaultDesc) {
            self.check_defaults(index, std::mem::take(&mut fields));
        }
        let descriptor = def.descriptor.and_then(|descriptor| descriptor.value);
        let descriptor = expected(
            descriptor
                .map_or(HeapType::Unknown, |index| HeapType::Defined { index, exact: true })
                .nullable(),
        );
        self.pop_each(fields.len() + usize::from(takes_descriptor), |position| {
            fields.get(position).map_or(descriptor, |field| declared(field.ty, field.at))
        });
        self.push_new(index);
        Some(())
    }

    fn check_defaults(&mut self, index: TypeIdx, fields: &[Field]) {
        if let Some(field) = fields.get(self.cx.types.fields_with_defaults(index)) {
            self.error(Error::NoDefault(*field));
        }
    }

    pub(super) fn descriptor_of(&mut self, heap: HeapType) -> Option<TypeIdx> {
        self.cx.types.classify(heap)?;
        let descriptor =
            heap.type_index().and_then(|index| self.cx.module.types[index.index()].descriptor);
        if descriptor.is_none() {
            self.error(Error::NoDescriptor(heap));
        }
        descriptor?.value
    }

    pub(super) fn get_descriptor(&mut self) -> Typed {
        self.item::<TypeIdx, _>(&self.cx.module.types, 0)?;
        let index = self.instr.index(0)?;
        let descriptor = self.descriptor_of(HeapType::defined(index))?;
        let exact = self
            .cx
            .types
            .is_subtype(self.peek(0), HeapType::Defined { index, exact: true }.nullable());
        self.pop([nullable(index)]);
        self.push(HeapType::Defined { index: descriptor, exact }.non_null());
        Some(())
    }

    #[inline]
    pub(super) fn struct_access(&mut self) -> Typed {
        let (index, def) = self.type_of_kind(0, Abstract::Struct)?;
        let field = self.item::<FieldIdx, _>(def.composite.fields(), 1)?;
        self.access(field, [nullable(index)]);
        Some(())
    }

    #[inline]
    fn array(&mut self, slot: usize) -> Option<(TypeIdx, &'a Field)> {
        let (index, def) = self.type_of_kind(slot, Abstract::Array)?;
        Some((index, def.composite.fields().first()?))
    }

    pub(super) fn array_new(&mut self) -> Typed {
        let (index, element) = self.array(0)?;
        let value = declared(element.ty, element.at);
        match self.instr.op {
            Op::ArrayNew => self.pop([value, I32]),
            Op::ArrayNewFixed => self.pop_each(self.instr.args[1] as usize, |_| value),
            Op::ArrayNewDefault => {
                self.check_defaults(index, std::slice::from_ref(element));
                self.pop([I32]);
            }
            _ => {
                self.check_segment(element)?;
                self.pop([I32, I32]);
            }
        }
        self.push_new(index);
        Some(())
    }

    /// Checks that the segment in the second slot can fill an array of `element`.
    fn check_segment(&mut self, element: &Field) -> Typed {
        let module = self.cx.module;
        if matches!(self.instr.op, Op::ArrayNewElem | Op::ArrayInitElem) {
            let elem = self.item::<ElemIdx, _>(&module.elems, 1)?;
            self.check_elements(elem.ty().into(), declared(element.ty, element.at));
        } else if element.ty.as_ref().is_some() {
            self.error(Error::DataIntoReferences(*element));
        } else {
            self.item::<DataIdx, _>(&module.datas, 1)?;
        }
        Some(())
    }

    #[inline]
    pub(super) fn array_access(&mut self) -> Typed {
        let (index, element) = self.array(0)?;
        self.access(element, [nullable(index), I32]);
        Some(())
    }

    pub(super) fn array_bulk(&mut self) -> Typed {
        let (index, element) = self.array(0)?;
        self.check_mutable(element);
        match self.instr.op {
            Op::ArrayFill => {
                self.pop([nullable(index), I32, declared(element.ty, element.at), I32])
            }
            Op::ArrayCopy => {
                let (source, found) = self.array(1)?;
                if found.packed == element.packed {
                    self.check_elements(found.ty, declared(element.ty, element.at));
                } else {
                    self.error(Error::PackedCopy { from: *found, to: *element });
                }
                self.pop([nullable(index), I32, nullable(source), I32, I32]);
            }
            _ => {
                self.check_segment(element)?;
                self.pop([nullable(index), I32, I32, I32]);
            }
        }
        Some(())
    }
}
