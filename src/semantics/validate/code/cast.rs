//! References in general: null, functions, the abstract types, and casts.

use super::stack::{Expected, I32, TypeList, expected};
use super::{Checker, Typed};
use crate::ast::{Abstract, Cast, Extra, FuncIdx, HeapType, RefType, ValType};
use crate::language::{Feature, Op};
use crate::semantics::validate::CodeErrorKind as Error;

const ANY_REFERENCE: Expected =
    Expected { ty: ValType::Ref(HeapType::Unknown.nullable()), declared: None };

impl<'a> Checker<'a> {
    #[inline]
    fn written_type(&mut self) -> RefType {
        let ty = self.expr.ref_type(&self.instr);
        self.report.ref_type(ty, self.instr.at);
        ty
    }

    pub(super) fn ref_null(&mut self) {
        let ty = self.written_type();
        self.push(ty);
    }

    pub(super) fn ref_func(&mut self) -> Typed {
        let func = self.item::<FuncIdx, _>(&self.cx.module.funcs, 0)?;
        if !self.cx.is_declared[self.instr.args[0] as usize] {
            self.error(Error::UndeclaredFunc);
        }
        match func.ty.as_ref().and_then(|ty| ty.index) {
            Some(index) if func.exact || !func.head.imported => self.push_new(index),
            index => self.push(index.map_or(HeapType::Unknown, HeapType::defined).non_null()),
        }
        Some(())
    }

    pub(super) fn null_check(&mut self) -> Typed {
        let non_null = self.peek_ref(0).heap.non_null();
        match self.instr.op {
            Op::RefIsNull => {
                self.pop([ANY_REFERENCE]);
                self.push(ValType::I32);
            }
            Op::RefAsNonNull => {
                self.pop([ANY_REFERENCE]);
                self.push(non_null);
            }
            Op::BrOnNull => {
                let types = self.label()?.label_types();
                self.pop_all(types, [ANY_REFERENCE]);
                self.push_all(types);
                self.push(non_null);
            }
            _ => {
                let (types, sent, wanted) = self.label_with_reference()?;
                self.pop_all(types, [Expected { ty: sent.heap.nullable().into(), ..wanted }]);
                self.push_all(types);
            }
        }
        Some(())
    }

    /// Splits the label's types into all but the last, the last as a reference type, and the last
    /// with its declaration. Reports a label that does not end with a reference.
    fn label_with_reference(&mut self) -> Option<(TypeList<'a>, RefType, Expected)> {
        let label = self.label()?.label();
        match label.types.split_last() {
            Some((rest, last @ Expected { ty: ValType::Ref(ty), .. })) => {
                return Some((rest, ty, last));
            }
            Some((_, Expected { ty: ValType::Unknown, .. })) => {}
            _ => self.error(Error::LabelTakesNoReference(label)),
        }
        None
    }

    /// The instructions on abstract types, such as `ref.eq` and `array.len`. They accept both
    /// shared and unshared references.
    pub(super) fn abstract_reference(&mut self) {
        let sharing =
            |above| self.cx.types.classify(self.peek_ref(above).heap).map(|(_, shared)| shared);
        let op = self.instr.op;
        let operand = self.peek_ref(0);
        let shared =
            if op == Op::RefEq { sharing(1).or(sharing(0)) } else { sharing(0) }.unwrap_or(false);
        let heap = |ty| HeapType::Abstract { ty, shared };
        let (input, output) = match op {
            Op::RefI31 | Op::RefI31Shared => (
                I32,
                HeapType::Abstract { ty: Abstract::I31, shared: op == Op::RefI31Shared }
                    .non_null()
                    .into(),
            ),
            Op::RefEq => (expected(heap(Abstract::Eq).nullable()), ValType::I32),
            Op::ArrayLen => (expected(heap(Abstract::Array).nullable()), ValType::I32),
            Op::AnyConvertExtern => (
                expected(heap(Abstract::Extern).nullable()),
                RefType { heap: heap(Abstract::Any), ..operand }.into(),
            ),
            Op::ExternConvertAny => (
                expected(heap(Abstract::Any).nullable()),
                RefType { heap: heap(Abstract::Extern), ..operand }.into(),
            ),
            _ => (expected(heap(Abstract::I31).nullable()), ValType::I32),
        };
        self.pop_each(if op == Op::RefEq { 2 } else { 1 }, |_| input);
        self.push(output);
    }

    /// The descriptor that a `desc_eq` cast to `target` compares with.
    fn descriptor_operand(&mut self, target: RefType) -> Option<Expected> {
        let index = self.descriptor_of(target.heap)?;
        Some(expected(
            HeapType::Defined {
                index,
                exact: matches!(target.heap, HeapType::Defined { exact: true, .. }),
            }
            .nullable(),
        ))
    }

    /// The top type of `target`'s hierarchy. Reports a cast to a continuation type.
    #[inline]
    fn cast_top(&mut self, target: RefType) -> HeapType {
        let top = self.cx.types.top(target.heap);
        if matches!(top, HeapType::Abstract { ty: Abstract::Cont, .. }) {
            self.error(Error::ContinuationCast);
        }
        top
    }

    pub(super) fn cast(&mut self) -> Typed {
        let target = self.written_type();
        let source = expected(self.cast_top(target).nullable());
        if self.instr.op == Op::RefCastDescEq {
            let descriptor = self.descriptor_operand(target)?;
            self.pop([source, descriptor]);
        } else {
            self.observe_cast(target);
            self.pop([source]);
        }
        self.push(if self.instr.op == Op::RefTest { ValType::I32 } else { target.into() });
        Some(())
    }

    /// `br_on_cast` and its variants: `[t* from descriptor?] -> [t* kept]`.
    pub(super) fn branch_on_cast(&mut self) -> Typed {
        let op = self.instr.op;
        let (from, to, failed) = self.cast_types()?;
        let has_descriptor = matches!(op, Op::BrOnCastDescEq | Op::BrOnCastDescEqFail);
        let descriptor = if has_descriptor { Some(self.descriptor_operand(to)?) } else { None };
        let on_success = matches!(op, Op::BrOnCast | Op::BrOnCastDescEq);
        let (sent, kept) = if on_success { (to, failed) } else { (failed, to) };
        let (types, _, last) = self.label_with_reference()?;
        if !self.cx.types.is_subtype(sent, last.ty) {
            self.error(Error::CastLabel { sent, expected: last });
        }
        match descriptor {
            Some(descriptor) => self.pop_all(types, [expected(from), descriptor]),
            None => {
                self.observe_cast(to);
                self.pop_all(types, [expected(from)]);
            }
        }
        self.push_all(types);
        self.push(kept);
        Some(())
    }

    /// The source and target types of a `br_on_cast`, and the operand's type when the cast fails.
    fn cast_types(&mut self) -> Option<(RefType, RefType, RefType)> {
        let Some(Extra::Cast(cast)) = self.expr.extra(&self.instr) else { return None };
        let Cast { from, to } = **cast;
        from.into_iter().chain([to]).for_each(|ty| self.report.ref_type(ty, self.instr.at));
        let top = self.cast_top(to);
        let Some(from) = from else {
            self.observe_draft_cast(to);
            return Some((top.nullable(), to, self.peek_ref(0)));
        };
        // With custom descriptors, the target need only be in the source's hierarchy.
        let is_loose = self.cx.features.has(Feature::CustomDescriptors);
        let bound = if is_loose { self.cx.types.top(from.heap).nullable() } else { from };
        if !self.cx.types.is_subtype(to, bound) {
            self.error(Error::CastTarget { from, to, bound });
            return None;
        }
        Some((from, to, RefType { nullable: from.nullable && !to.nullable, ..from }))
    }
}
