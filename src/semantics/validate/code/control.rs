//! Blocks, branches, calls and exceptions.

use super::errors::MAX_OTHERS;
use super::stack::{Expected, Frame, I32, TypeList, declared, want};
use super::{Checker, Typed};
use crate::ast::*;
use crate::diagnostics::{Code, Diagnostic};
use crate::language::{Feature, Op, Space};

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
            is_in_doubt: false,
            is_untyped,
        };
        self.outer.push(std::mem::replace(&mut self.frame, inner));
        self.push_all(TypeList::Decls(params));
    }

    fn signature(&mut self, ty: &'a TypeUse) -> Option<&'a Signature> {
        let def = ty.index.and_then(|index| self.cx.module.types.get(index.index()));
        self.check_sharing(def.is_none_or(|def| def.shared), "a function type");
        self.report.type_use(ty)
    }

    /// Checks that the arm leaves exactly its block's results.
    pub(super) fn end_arm(&mut self) {
        let Frame { results, height, newly_set_height, is_in_doubt, is_untyped, .. } = self.frame;
        if self.stack.len() - height > results.len() && !is_in_doubt && !is_untyped {
            self.extra_values();
        } else if self.stack.len() - height <= results.len() {
            self.pop_all(results, []);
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
            is_in_doubt: false,
            ..self.frame
        };
        let inputs = match self.instr.op {
            Op::Else => self.frame.params,
            Op::Catch => self.exception(self.tag_in_slot(0))?,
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

    /// An `if` without `else` hands its parameters on as its results.
    fn check_missing_else(&mut self, frame: &Frame) {
        if !self.all_fit(frame.params.iter().map(|param| param.ty), frame.results) {
            self.missing_else(frame);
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

    /// The block that the instruction's label means.
    #[inline]
    pub(super) fn label(&mut self) -> Option<Frame<'a>> {
        let depth = self.instr.index(0)?;
        let frame = self.frame_at(depth).copied();
        if frame.is_none() {
            self.unknown_index(depth, 0, self.outer.len() + 1);
        }
        frame.filter(|frame| !frame.is_untyped)
    }

    pub(super) fn label_types(&mut self, label: Ref<LabelDepth>) -> Option<TypeList<'a>> {
        let depth = label.value?;
        let frame = self.frame_at(depth).copied();
        if frame.is_none() {
            self.report.unknown_index(
                Space::Label,
                depth.0,
                self.outer.len() + 1,
                self.report.span(label.at),
            );
        }
        Some(frame.filter(|frame| !frame.is_untyped)?.label_types())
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
        let default_types = self.label_types(default)?;
        let errors_before = self.report.findings.diagnostics.len();
        for &label in others {
            let types = self.label_types(label)?;
            if types.len() != default_types.len() {
                let explain = self.cx.explainer();
                let error = Diagnostic::new(Code::LabelTypes, self.report.span(label.at), "type mismatch: the labels of a `br_table` must all take the same number of values")
                    .here(format!("this takes {}", explain.list(types.types())))
                    .label(self.report.span(default.at), format!("the default takes {}", explain.list(default_types.types())));
                self.report.add(error);
            } else if types.len() > 0 {
                self.check_top(types.len() + 1, |position| {
                    if position < types.len() { types.get(position) } else { I32 }
                });
            }
            if self.report.findings.diagnostics.len() > errors_before {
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
        self.pop_all(self.func_results(), []);
        self.make_unreachable();
    }

    pub(super) fn call(&mut self) -> Typed {
        let module = self.cx.module;
        let signature = match self.instr.op {
            Op::Call | Op::ReturnCall => {
                let ty = self.item::<FuncIdx, _>(&module.funcs, 0)?.ty.as_ref()?;
                if self.is_shared {
                    self.check_sharing(module.types.get(ty.index?.index())?.shared, "a function");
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
                    [want(HeapType::defined(index).nullable())],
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

    /// Checks the table of an indirect call, and gives the type of an index into it.
    fn function_table(&mut self) -> Option<Expected> {
        let table = self.table_type(0)?;
        if !self.cx.types.is_subtype(table.element, RefType::FUNCREF) {
            let message = format!(
                "type mismatch: `{}` needs a table of functions, but this one holds `{}`",
                self.instr.op.name(),
                self.cx.explainer().show(table.element)
            );
            self.report.add(
                self.about_instr(Code::ElementType, message)
                    .label(self.report.span(table.element_at), "declared here"),
            );
        }
        Some(want(table.limits.address_type()))
    }

    fn check_tail_call(&mut self, results: &[Decl]) {
        let (own, explain) = (self.func_results(), self.cx.explainer());
        let found = || results.iter().map(|result| result.ty);
        if self.all_fit(found(), own) {
            return;
        }
        let message = format!(
            "type mismatch: the callee returns {}, but this function must return {}",
            explain.list(found()),
            explain.list(own.types())
        );
        let mut error = self
            .about_instr(Code::TypeMismatch, message)
            .note("a tail call's results become this function's results");
        if let Some(at) = own.split_last().and_then(|(_, last)| last.declared) {
            error = error.label(self.declaration_span(at), "declared here");
        }
        self.add_with_misfits(error, found(), own);
    }

    /// Reports an error about two lists of types, with why the first pair that differs does.
    fn add_with_misfits(
        &mut self,
        mut error: Diagnostic,
        found: impl Iterator<Item = ValType>,
        expected: TypeList,
    ) {
        let (types, at) = (self.cx.types, error.span().start);
        let pairs = found.zip(expected.types());
        let misfits = pairs.filter(|&(found, expected)| !types.is_subtype(found, expected));
        for (count, (found, expected)) in misfits.take(1 + MAX_OTHERS).enumerate() {
            if count == 0 {
                error = self.cx.explainer().reason(error, found, expected);
            }
            self.report.findings.misfits.push((at, found, expected));
        }
        self.report.add(error);
    }

    pub(super) fn tag_in_slot(&self, slot: usize) -> Ref<TagIdx> {
        let value = self.instr.index(slot);
        let is_known = value.is_some_and(|tag: TagIdx| tag.index() < self.cx.module.tags.len());
        Ref {
            at: if is_known {
                self.instr.at
            } else {
                self.instr.index_span(self.cx.text, slot).start
            },
            value,
        }
    }

    pub(super) fn tag(&mut self, tag: Ref<TagIdx>) -> Option<&'a Signature> {
        let module = self.cx.module;
        module.signature(self.report.item(&module.tags, tag)?.ty.as_ref()?)
    }

    /// The payload of an exception.
    pub(super) fn exception(&mut self, tag: Ref<TagIdx>) -> Option<&'a [Decl]> {
        let signature = self.tag(tag)?;
        if !signature.results.is_empty() && self.cx.features.has(Feature::StackSwitching) {
            self.error(
                Code::TagResults,
                "a tag with results is for continuations, and cannot be thrown or caught",
            );
        }
        Some(&signature.params)
    }

    fn catch_clause(&mut self, catch: &Catch) -> Typed {
        let payload = match catch.tag {
            Some(tag) => self.exception(tag)?,
            None => &[],
        };
        let label = self.label_types(catch.label)?;
        let exception = catch.with_ref.then_some(ValType::Ref(Abstract::Exn.heap().non_null()));
        let sent = || payload.iter().map(|decl| decl.ty).chain(exception);
        if !self.all_fit(sent(), label) {
            let explain = self.cx.explainer();
            let message = format!(
                "type mismatch: this clause sends {}, but its label takes {}",
                explain.list(sent()),
                explain.list(label.types())
            );
            let error = Diagnostic::new(Code::LabelTypes, self.report.span(catch.at), message)
                .note("the label is counted from outside the `try_table`");
            self.add_with_misfits(error, sent(), label);
        }
        Some(())
    }

    pub(super) fn throw(&mut self) -> Typed {
        match self.instr.op {
            Op::Throw => {
                let payload = self.exception(self.tag_in_slot(0))?;
                self.pop_all(TypeList::Decls(payload), []);
            }
            Op::ThrowRef => self.pop([want(Abstract::Exn.heap().nullable())]),
            _ => {
                if !matches!(self.label()?.arm, Op::Catch | Op::CatchAll) {
                    let message =
                        "`rethrow` must name a `try` whose `catch` or `catch_all` it stands in";
                    self.error(Code::Rethrow, message);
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
                    self.error(
                        Code::Select,
                        format!("`select` has exactly one result type, not {}", types.len()),
                    );
                    return None;
                };
                self.report.val_type(ty, at);
                declared(ty, at)
            }
            _ => match (self.peek(2), self.peek(1)) {
                (ValType::Ref(ty), _) | (_, ValType::Ref(ty))
                    if self.has_operands(3) || self.frame.is_unreachable =>
                {
                    let note = format!(
                        "write `select (result {})`, or a type that both references have",
                        self.cx.explainer().show(ty)
                    );
                    self.report.add(
                        self.about_instr(
                            Code::Select,
                            "type mismatch: `select` on references must name their type",
                        )
                        .note(note),
                    );
                    self.pop([want(ValType::Unknown), want(ValType::Unknown), I32]);
                    self.push(ValType::Unknown);
                    return Some(());
                }
                (ValType::Unknown, ty) | (ty, _) => want(ty),
            },
        };
        self.pop([choice, choice, I32]);
        // Of two operands that differ, either may be the wrong one.
        let is_guess = self.frame.is_in_doubt && choice.declared.is_none();
        self.push(if is_guess { ValType::Unknown } else { choice.ty });
        Some(())
    }
}
