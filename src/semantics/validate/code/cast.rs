//! References in general: null, functions, the abstract types, and casts.

use super::stack::{Expected, I32, TypeList, want};
use super::{Checker, Typed};
use crate::ast::*;
use crate::base::clip;
use crate::diagnostics::{Code, Diagnostic};
use crate::language::{Feature, Op};
use crate::semantics::validate::Mismatch;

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
            let name = clip(&self.cx.text[self.instr.index_span(self.cx.text, 0).range()]);
            let error = self.about_instr(Code::UndeclaredFunc, format!("undeclared function reference: `{name}` is not declared for use with `ref.func`"))
                .note("code may refer only to a function that is also named outside of code: in an element segment, a global or an export")
                .note(format!("add `(elem declare func {name})` to the module"));
            self.report.add(error);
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

    /// The types of a label whose last is a reference: those before it, and that one.
    fn label_with_reference(&mut self) -> Option<(TypeList<'a>, RefType, Expected)> {
        let frame = self.label()?;
        let all = frame.label_types();
        match all.split_last() {
            Some((rest, last @ Expected { ty: ValType::Ref(ty), .. })) => {
                return Some((rest, ty, last));
            }
            Some((_, Expected { ty: ValType::Unknown, .. })) => return None,
            _ => {}
        }
        let message = format!(
            "type mismatch: `{}` sends a reference to its label, which takes {}",
            self.instr.op.name(),
            self.cx.explainer().list(all.types())
        );
        let note = if frame.arm == Op::Loop {
            "a branch to a `loop` goes to its start, and carries its parameters"
        } else {
            "give the block a `(result (ref …))`"
        };
        self.report.add(self.about_instr(Code::LabelTypes, message).note(note));
        None
    }

    /// The instructions on abstract types, which take them shared or not.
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
            Op::RefEq => (want(heap(Abstract::Eq).nullable()), ValType::I32),
            Op::ArrayLen => (want(heap(Abstract::Array).nullable()), ValType::I32),
            Op::AnyConvertExtern => (
                want(heap(Abstract::Extern).nullable()),
                RefType { heap: heap(Abstract::Any), ..operand }.into(),
            ),
            Op::ExternConvertAny => (
                want(heap(Abstract::Any).nullable()),
                RefType { heap: heap(Abstract::Extern), ..operand }.into(),
            ),
            _ => (want(heap(Abstract::I31).nullable()), ValType::I32),
        };
        self.pop_each(if op == Op::RefEq { 2 } else { 1 }, |_| input);
        self.push(output);
    }

    /// The descriptor that a `desc_eq` cast to `target` compares with.
    fn descriptor_operand(&mut self, target: RefType) -> Option<Expected> {
        let index = self.descriptor_of(target.heap)?;
        Some(want(
            HeapType::Defined {
                index,
                exact: matches!(target.heap, HeapType::Defined { exact: true, .. }),
            }
            .nullable(),
        ))
    }

    /// The top of the hierarchy that a cast to `target` stays in.
    #[inline]
    fn cast_top(&mut self, target: RefType) -> HeapType {
        let top = self.cx.types.top(target.heap);
        if matches!(top, HeapType::Abstract { ty: Abstract::Cont, .. }) {
            self.error(Code::BadCast, "a continuation cannot be cast");
        }
        top
    }

    pub(super) fn cast(&mut self) -> Typed {
        let target = self.written_type();
        let source = want(self.cast_top(target).nullable());
        if self.instr.op == Op::RefCastDescEq {
            let descriptor = self.descriptor_operand(target)?;
            self.pop([source, descriptor]);
        } else {
            self.warn_if_impossible(target);
            self.pop([source]);
        }
        self.push(if self.instr.op == Op::RefTest { ValType::I32 } else { target.into() });
        Some(())
    }

    #[inline]
    fn warn_if_impossible(&mut self, target: RefType) {
        let (types, operand) = (self.cx.types, self.peek_ref(0));
        let is_not_below = |a, b| types.compare_heaps(a, b) == Err(Mismatch::NotBelow);
        if is_not_below(target.heap, operand.heap)
            && is_not_below(operand.heap, target.heap)
            && !(operand.nullable && target.nullable)
        {
            self.impossible_cast(operand, target);
        }
    }

    #[cold]
    fn impossible_cast(&mut self, operand: RefType, target: RefType) {
        let explain = self.cx.explainer();
        let (found, wanted) = (explain.describe(operand), explain.describe(target));
        let message =
            format!("this cast can never succeed: no value is both `{found}` and `{wanted}`");
        let mut warning =
            Diagnostic::new(Code::ImpossibleCast, self.instr.keyword(self.cx.text), message);
        if let Some(last) = self.operands().last() {
            warning = warning.label(self.origin_span(last), format!("this is `{found}`"));
        }
        self.report.add(explain.reason(warning, target.into(), operand.into()));
    }

    pub(super) fn branch_on_cast(&mut self) -> Typed {
        let Some(Extra::Cast(cast)) = self.expr.extra(&self.instr) else { return None };
        let op = self.instr.op;
        cast.from.iter().chain([&cast.to]).for_each(|&ty| self.report.ref_type(ty, self.instr.at));
        let top = self.cast_top(cast.to);
        // What each path knows: `rest` has failed the cast.
        let (source, rest) = match cast.from {
            Some(from) => {
                self.check_cast_types(from, cast.to)?;
                (from, RefType { nullable: from.nullable && !cast.to.nullable, ..from })
            }
            None => (top.nullable(), self.infer_source(cast.to)),
        };
        let has_descriptor = matches!(op, Op::BrOnCastDescEq | Op::BrOnCastDescEqFail);
        let descriptor =
            if has_descriptor { Some(self.descriptor_operand(cast.to)?) } else { None };
        let (sent, kept) = if matches!(op, Op::BrOnCast | Op::BrOnCastDescEq) {
            (cast.to, rest)
        } else {
            (rest, cast.to)
        };
        let (types, expected, wanted) = self.label_with_reference()?;
        if !self.cx.types.is_subtype(sent, expected) {
            self.label_refuses(sent, wanted);
        }
        match descriptor {
            Some(descriptor) => self.pop_all(types, [want(source), descriptor]),
            None => {
                self.warn_if_impossible(cast.to);
                self.pop_all(types, [want(source)]);
            }
        }
        self.push_all(types);
        self.push(kept);
        Some(())
    }

    #[cold]
    fn label_refuses(&mut self, sent: RefType, wanted: Expected) {
        let (explain, op) = (self.cx.explainer(), self.instr.op);
        let message = format!(
            "type mismatch: `{}` sends `{}` to a label that takes `{}`",
            op.name(),
            explain.show(sent),
            explain.show(wanted.ty)
        );
        let mut error = self.about_instr(Code::LabelTypes, message).note(match op {
            Op::BrOnCast | Op::BrOnCastDescEq => "it branches if the cast succeeds, with the second type that it names",
            _ => "it branches if the cast fails, with the first type that it names, whatever the operand's own",
        });
        if let Some(at) = wanted.declared {
            error = error.label(self.declaration_span(at), "the label's type");
        }
        self.report.findings.misfits.push((error.span().start, sent.into(), wanted.ty));
        self.report.add(explain.reason(error, sent.into(), wanted.ty));
    }

    fn check_cast_types(&mut self, from: RefType, to: RefType) -> Typed {
        let (types, explain) = (self.cx.types, self.cx.explainer());
        // Custom descriptors loosen the rule: the two need only share a hierarchy.
        let bound = if self.cx.features.has(Feature::CustomDescriptors) {
            types.top(from.heap).nullable()
        } else {
            from
        };
        if types.is_subtype(to, bound) {
            return Some(());
        }
        let message = format!(
            "type mismatch: the cast's target, `{}`, is not a subtype of its source, `{}`",
            explain.show(to),
            explain.show(from)
        );
        let error = self.about_instr(Code::BadCast, message).note(format!(
            "`{}` names the label, the type that the operand has, and then the type to test for",
            self.instr.op.name()
        ));
        self.report.add(explain.reason(error, to.into(), bound.into()));
        None
    }

    /// The GC draft names only a cast's target, which may be any type of the operand's hierarchy.
    /// Testing for what the two have in common means the same, and is valid today.
    fn infer_source(&mut self, target: RefType) -> RefType {
        let (types, operand) = (self.cx.types, self.peek_ref(0));
        let from = if operand.heap == HeapType::Unknown {
            types.bottom(target.heap).non_null()
        } else {
            operand
        };
        self.report
            .findings
            .inferred_casts
            .push((self.instr.at, Cast { from: Some(from), to: types.intersection(target, from) }));
        operand
    }
}
