//! Blocks, branches, calls and exceptions.

use super::stack::{Expected, Frame, I32, TypeList, declared, expected};
use super::{Checker, Typed};
use crate::ast::{
    Abstract, BlockType, Catch, Composite, Decl, Extra, FuncIdx, HeapType, Idx, LabelDepth, Ref,
    RefType, Signature, TagIdx, TypeUse, ValType,
};
use crate::language::{Feature, Op, Space};
use crate::semantics::validate::Anchor;
use crate::semantics::validate::{CodeErrorKind as Error, Label};

impl<'a> Checker<'a> {
    pub(super) fn open_block(&mut self) {
        let (expr, instr) = (self.expr, self.instr);
        let types = match expr.block_type(&instr) {
            BlockType::Empty => Some((&[][..], TypeList::EMPTY)),
            BlockType::Result(ty) => {
                self.report.val_type(ty, instr.at);
                Some((&[][..], TypeList::One(declared(ty, instr.at))))
            }
            BlockType::Use(ty) => {
                self.report.require(Feature::MultiValue, ty.at, "a block with a function type");
                self.signature(ty)
                    .map(|signature| (&signature.params[..], TypeList::Decls(&signature.results)))
            }
        };
        let (params, results) = types.unwrap_or((&[], TypeList::EMPTY));
        if instr.op == Op::If {
            self.pop_all(TypeList::Decls(params), [I32]);
        } else if !params.is_empty() {
            self.pop_all(TypeList::Decls(params), []);
        }
        if instr.op == Op::TryTable {
            expr.catches(&instr).iter().for_each(|catch| _ = self.catch_clause(catch));
        }
        let is_untyped = types.is_none();
        let inner = Frame {
            arm: instr.op,
            opener: self.position,
            params,
            results,
            height: self.stack.len(),
            newly_set_height: self.newly_set.len(),
            is_unreachable: is_untyped,
            statement: self.position + 1,
            failed_at: None,
            sound_height: 0,
            is_untyped,
        };
        self.outer.push(std::mem::replace(&mut self.frame, inner));
        self.push_all(TypeList::Decls(params));
    }

    fn signature(&mut self, ty: &'a TypeUse) -> Option<&'a Signature> {
        let def = ty.index.and_then(|index| self.cx.module.types.get(index.index()));
        self.check_sharing(def.is_none_or(|def| def.shared), Space::Type);
        self.report.type_use(ty)
    }

    /// Checks that the arm leaves exactly its block's results.
    pub(super) fn end_arm(&mut self) {
        let Frame { results, height, newly_set_height, is_untyped, .. } = self.frame;
        if self.stack.len() - height <= results.len() {
            self.pop_all(results, []);
        } else if !is_untyped {
            self.extra_values();
        }
        self.stack.truncate(height);
        for local in self.newly_set.drain(newly_set_height..) {
            self.is_set[local as usize] = false;
        }
    }

    pub(super) fn next_arm(&mut self) -> Typed {
        self.end_arm();
        self.frame = Frame {
            arm: self.instr.op,
            is_unreachable: self.frame.is_untyped,
            statement: self.position + 1,
            failed_at: None,
            ..self.frame
        };
        let inputs = match self.instr.op {
            Op::Else => self.frame.params,
            Op::Catch => self.tag_in_slot(0).and_then(|tag| self.payload(tag))?,
            _ => &[],
        };
        self.push_all(TypeList::Decls(inputs));
        Some(())
    }

    pub(super) fn close_block(&mut self) {
        self.end_arm();
        let Some(outer) = self.outer.pop() else { return };
        let inner = std::mem::replace(&mut self.frame, outer);
        if inner.arm == Op::If && inner.params.len() + inner.results.len() > 0 {
            self.check_missing_else(&inner);
        }
        if self.instr.op == Op::Delegate {
            self.label();
        }
        if inner.is_untyped {
            self.make_unreachable();
        }
        self.position = inner.opener;
        self.push_all(inner.results);
    }

    /// Checks an `if` without `else`, whose parameters become its results when the condition is
    /// false.
    fn check_missing_else(&mut self, frame: &Frame<'a>) {
        if !self.all_fit(frame.params.iter().map(|param| param.ty), frame.results) {
            let (opener, Frame { params, results, .. }) =
                (self.expr.instrs[frame.opener as usize], *frame);
            self.error(Error::MissingElse { opener, params, results });
        }
    }

    pub(super) fn all_fit(&self, found: impl Iterator<Item = ValType>, expected: TypeList) -> bool {
        let mut expected = expected.types();
        let mut found = found;
        found.all(|found| {
            expected.next().is_some_and(|expected| self.cx.types.is_subtype(found, expected))
        }) && expected.len() == 0
    }

    #[inline]
    fn frame_at(&self, depth: LabelDepth) -> Option<&Frame<'a>> {
        match depth.index() {
            0 => Some(&self.frame),
            depth => self.outer.get(self.outer.len().checked_sub(depth)?),
        }
    }

    /// The block that the instruction's label refers to. `None` if the label or the block's type
    /// has an error.
    #[inline]
    pub(super) fn label(&mut self) -> Option<Frame<'a>> {
        let depth = self.instr.index(0)?;
        let frame = self.frame_at(depth).copied();
        if frame.is_none() {
            self.unknown_index(depth, 0, self.outer.len() + 1);
        }
        frame.filter(|frame| !frame.is_untyped)
    }

    pub(super) fn label_of(&mut self, label: Ref<LabelDepth>) -> Option<Label<'a>> {
        let depth = label.value?;
        let frame = self.frame_at(depth).copied();
        if frame.is_none() {
            self.report.unknown_index(
                Space::Label,
                depth.0,
                self.outer.len() + 1,
                Anchor::At(label.at),
            );
        }
        Some(frame.filter(|frame| !frame.is_untyped)?.label())
    }

    pub(super) fn branch(&mut self) -> Typed {
        let types = self.label()?.label_types();
        if self.instr.op == Op::Br {
            self.pop_all(types, []);
            self.make_unreachable();
        } else {
            self.pop_all(types, [I32]);
            self.push_all(types);
        }
        Some(())
    }

    pub(super) fn branch_table(&mut self) -> Typed {
        let Some(Extra::Labels(labels)) = self.expr.extra(&self.instr) else { return None };
        let (&default, others) = labels.split_last()?;
        let default_types = self.label_of(default)?.types;
        let errors_before = self.report.findings.code_errors.len();
        for &label in others {
            let types = self.label_of(label)?.types;
            if types.len() != default_types.len() {
                self.error(Error::BranchTableArity {
                    labels: [(label, types), (default, default_types)],
                });
            } else if types.len() > 0 {
                self.check_top(types.len() + 1, |position| {
                    if position < types.len() { types.get(position) } else { I32 }
                });
            }
            if self.report.findings.code_errors.len() > errors_before {
                return None;
            }
        }
        self.pop_all(default_types, [I32]);
        self.make_unreachable();
        Some(())
    }

    fn func_results(&self) -> TypeList<'a> {
        self.outer.first().unwrap_or(&self.frame).results
    }

    pub(super) fn return_(&mut self) {
        let results = self.func_results();
        self.observe_return(results.len());
        self.pop_all(results, []);
        self.make_unreachable();
    }

    pub(super) fn call(&mut self) -> Typed {
        let module = self.cx.module;
        let signature = match self.instr.op {
            Op::Call | Op::ReturnCall => {
                let ty = self.item::<FuncIdx, _>(&module.funcs, 0)?.ty.as_ref()?;
                if self.is_shared {
                    self.check_sharing(module.types.get(ty.index?.index())?.shared, Space::Func);
                }
                let signature = module.signature(ty)?;
                self.pop_all(TypeList::Decls(&signature.params), []);
                signature
            }
            Op::CallRef | Op::ReturnCallRef => {
                let (index, def) = self.type_of_kind(0, Abstract::Func)?;
                let Composite::Func(signature) = &def.composite else { return None };
                self.pop_all(
                    TypeList::Decls(&signature.params),
                    [expected(HeapType::defined(index).nullable())],
                );
                signature
            }
            _ => {
                let Some(Extra::Signature(ty)) = self.expr.extra(&self.instr) else { return None };
                let address = self.function_table();
                let signature = self.signature(ty)?;
                self.pop_all(TypeList::Decls(&signature.params), [address?]);
                signature
            }
        };
        if matches!(self.instr.op, Op::Call | Op::CallRef | Op::CallIndirect) {
            self.push_all(TypeList::Decls(&signature.results));
        } else {
            self.check_tail_call(&signature.results);
            self.make_unreachable();
        }
        Some(())
    }

    /// Checks the table of an indirect call, and returns the table's address type.
    fn function_table(&mut self) -> Option<Expected> {
        let table = self.table_type(0)?;
        if !self.cx.types.is_subtype(table.element, RefType::FUNCREF) {
            self.error(Error::NotAFunctionTable(table));
        }
        Some(expected(table.limits.address_type()))
    }

    fn check_tail_call(&mut self, returned: &'a [Decl]) {
        let expected = self.func_results();
        if !self.all_fit(returned.iter().map(|result| result.ty), expected) {
            self.error(Error::TailCall { returned, expected });
        }
    }

    pub(super) fn tag_in_slot(&mut self, slot: usize) -> Option<&'a Signature> {
        let module = self.cx.module;
        module.signature(self.item::<TagIdx, _>(&module.tags, slot)?.ty.as_ref()?)
    }

    pub(super) fn tag(&mut self, tag: Ref<TagIdx>) -> Option<&'a Signature> {
        let module = self.cx.module;
        module.signature(self.report.item(&module.tags, tag)?.ty.as_ref()?)
    }

    /// The payload of an exception.
    pub(super) fn exception(&mut self, tag: Ref<TagIdx>) -> Option<&'a [Decl]> {
        self.tag(tag).and_then(|signature| self.payload(signature))
    }

    /// The parameters of a tag that is thrown or caught. Such a tag may have no results.
    fn payload(&mut self, signature: &'a Signature) -> Option<&'a [Decl]> {
        if !signature.results.is_empty() && self.cx.features.has(Feature::StackSwitching) {
            self.error(Error::ThrownTagResults);
        }
        Some(&signature.params)
    }

    fn catch_clause(&mut self, catch: &Catch) -> Typed {
        let payload = match catch.tag {
            Some(tag) => self.exception(tag)?,
            None => &[],
        };
        let label = self.label_of(catch.label)?;
        let exception = catch.with_ref.then_some(ValType::Ref(Abstract::Exn.heap().non_null()));
        let sent = payload.iter().map(|decl| decl.ty).chain(exception);
        if !self.all_fit(sent, label.types) {
            self.error(Error::CatchLabel { catch: *catch, payload, label });
        }
        Some(())
    }

    pub(super) fn throw(&mut self) -> Typed {
        match self.instr.op {
            Op::Throw => {
                let payload = self.tag_in_slot(0).and_then(|tag| self.payload(tag))?;
                self.pop_all(TypeList::Decls(payload), []);
            }
            Op::ThrowRef => self.pop([expected(Abstract::Exn.heap().nullable())]),
            _ => {
                if !matches!(self.label()?.arm, Op::Catch | Op::CatchAll) {
                    self.error(Error::Rethrow);
                }
            }
        }
        self.make_unreachable();
        Some(())
    }

    pub(super) fn select(&mut self) -> Typed {
        let at = self.instr.at;
        let choice = match self.expr.extra(&self.instr) {
            Some(Extra::Results(types)) => {
                self.report.require(Feature::ReferenceTypes, at, "a typed `select`");
                let [ty] = types[..] else {
                    self.error(Error::SelectArity(types.len()));
                    return None;
                };
                self.report.val_type(ty, at);
                declared(ty, at)
            }
            _ => match (self.peek(2), self.peek(1)) {
                (ValType::Ref(ty), _) | (_, ValType::Ref(ty))
                    if self.frame.is_unreachable
                        || self.operands().len() >= 3
                            && !self.is_short_form(self.stack.len() - 3) =>
                {
                    self.error(Error::UntypedSelect(ty));
                    self.pop([expected(ValType::Unknown), expected(ValType::Unknown), I32]);
                    self.push(ValType::Unknown);
                    return Some(());
                }
                (ValType::Unknown, ty) | (ty, _) => expected(ty),
            },
        };
        self.pop([choice, choice, I32]);
        // After an error, push an unknown type: in `(select (i32.const 1) (f32.const 2) …)` either
        // operand may be the wrong one.
        let is_guess = self.frame.is_count_poisoned() && choice.declared.is_none();
        self.push(if is_guess { ValType::Unknown } else { choice.ty });
        Some(())
    }
}
