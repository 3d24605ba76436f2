//! Structs and arrays.

use super::stack::{Expected, I32, declared, want};
use super::{Checker, Typed};
use crate::ast::*;
use crate::diagnostics::Code;
use crate::language::{Feature, Op};

fn nullable(index: TypeIdx) -> Expected {
    want(HeapType::defined(index).nullable())
}

impl<'a> Checker<'a> {
    /// The type that the index in `slot` means, if it is of the `wanted` kind.
    #[inline]
    pub(super) fn type_of_kind(
        &mut self,
        slot: usize,
        wanted: Abstract,
    ) -> Option<(TypeIdx, &'a TypeDef)> {
        let def = self.item::<TypeIdx, _>(&self.cx.module.types, slot)?;
        let index = self.instr.index(slot)?;
        if def.composite.kind() != Some(wanted) {
            self.report.wrong_kind(index, wanted, self.instr.index_span(self.cx.text, slot));
            return None;
        }
        self.check_sharing(def.shared, "a type");
        Some((index, def))
    }

    /// Leaves a reference to something that was made with exactly this type.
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
            let (has, other) = match op.name().strip_suffix("_desc") {
                Some(plain) => ("no", plain.to_owned()),
                None => ("a", format!("{}_desc", op.name())),
            };
            self.error(
                Code::Descriptor,
                format!(
                    "{} has {has} descriptor, so it is allocated with `{other}`",
                    self.index_name(0)
                ),
            );
            return None;
        }
        let mut fields = def.composite.fields();
        if matches!(op, Op::StructNewDefault | Op::StructNewDefaultDesc) {
            self.check_defaults(index, std::mem::take(&mut fields));
        }
        let descriptor = def.descriptor.and_then(|descriptor| descriptor.value);
        let descriptor = want(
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
            let message = format!(
                "`{}` cannot make {}: `{}` has no default value",
                self.instr.op.name(),
                self.index_name(0),
                self.cx.explainer().show(field.ty)
            );
            let error = self
                .about_instr(Code::NoDefault, message)
                .label(self.report.span(field.at), "this cannot be null");
            self.report.add(error.note(format!(
                "give the values with `{}`, or make the type nullable",
                self.instr.op.name().replace("_default", "")
            )));
        }
    }

    pub(super) fn descriptor_of(&mut self, heap: HeapType) -> Option<TypeIdx> {
        self.cx.types.classify(heap)?;
        let descriptor =
            heap.type_index().and_then(|index| self.cx.module.types[index.index()].descriptor);
        if descriptor.is_none() {
            self.error(
                Code::Descriptor,
                format!("`{}` has no descriptor", self.cx.explainer().heap(heap)),
            );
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
            let message = format!(
                "a data segment holds bytes, so it cannot fill {}, an array of references",
                self.index_name(0)
            );
            self.report.add(
                self.about_instr(Code::ElementType, message)
                    .label(self.report.span(element.at), "declared here")
                    .note("references come from an element segment"),
            );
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
                    let explain = self.cx.explainer();
                    self.error(
                        Code::ElementType,
                        format!(
                            "type mismatch: elements of `{}` cannot be stored as `{}`",
                            explain.storage(found),
                            explain.storage(element)
                        ),
                    );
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
