//! What to say when the operands are not those wanted.

use super::Checker;
use super::stack::{Operand, Want};
use crate::ast::*;
use crate::diagnostic::{Code, Diagnostic, Edit, counted};
use crate::grammar::{Immediates, Op, Space};
use crate::lex::{self, TokenKind};
use crate::source::{Offset, Span};

/// How many further operands one error points at.
const MAX_OTHERS: usize = 3;

impl Checker<'_> {
    /// The slow half of `check_top`: the operands are too few, or one of them does not fit.
    /// One instruction gets one error, since its operands are often wrong for one reason.
    pub(super) fn check_doubtful_top(
        &mut self,
        count: usize,
        wants: &dyn Fn(usize) -> Want,
    ) -> usize {
        let present = count.min(self.stack.len() - self.frame.height);
        let first = self.stack.len() - present;
        let error = if present < count && !self.frame.is_unreachable {
            (!self.frame.is_in_doubt).then(|| self.missing_operands(count, wants))
        } else {
            let mut misfits =
                (count - present..).zip(&self.stack[first..]).filter(|(position, operand)| {
                    !self.cx.types.is_subtype(operand.ty, wants(*position).ty)
                });
            let all = misfits.clone().map(|(position, operand)| (operand.ty, wants(position).ty));
            let Some((position, &operand)) = misfits.next() else { return first };
            let error = self.mismatch(operand, wants(position), position, count);
            let at = error.span().start;
            self.report.findings.misfits.extend(all.map(|(found, wanted)| (at, found, wanted)));
            Some(misfits.take(MAX_OTHERS).fold(error, |error, (position, operand)| {
                let explain = self.cx.explainer();
                let message = format!(
                    "and this is `{}`, not {}",
                    explain.show(operand.ty),
                    explain.expectation(wants(position).ty)
                );
                error.label(self.origin_span(operand), message)
            }))
        };
        error.into_iter().for_each(|error| self.report.add(error));
        self.frame.is_in_doubt = true;
        first
    }

    fn origin(&self, operand: &Operand) -> Instr {
        self.expr.instrs.get(operand.origin as usize).copied().unwrap_or(self.instr)
    }

    pub(super) fn origin_span(&self, operand: &Operand) -> Span {
        self.origin(operand).span(self.cx.text)
    }

    /// Whether the operands wanted are the results of a block or of the whole expression.
    fn is_at_end(&self) -> bool {
        self.instr.op.closes_block() || self.instr.op.starts_arm()
    }

    /// What the innermost block is called.
    fn block_noun(&self) -> String {
        match (self.outer.is_empty(), self.visible_globals) {
            (true, None) => "the function".to_owned(),
            (true, Some(_)) => "the constant expression".to_owned(),
            (false, _) if self.frame.arm == Op::If => "the `then` arm".to_owned(),
            (false, _) if self.frame.arm.starts_arm() => {
                format!("the `{}` arm", self.frame.arm.name())
            }
            (false, _) => format!("the `{}`", self.frame.arm.name()),
        }
    }

    /// The type that is written at `at`. A block's only result is known by the block's offset.
    pub(super) fn declaration_span(&self, at: Offset) -> Span {
        let text = self.cx.text;
        let mut tokens =
            lex::tokens_from(text, at).filter(|token| token.kind == TokenKind::Keyword).take(2);
        let mut word = || tokens.next().map(|token| (&text[token.span.range()], token.span.end));
        let is_instr = word().and_then(|(name, _)| Op::from_name(name.as_bytes())).is_some();
        match word() {
            Some(("result", end)) if is_instr => lex::form_at(text, end),
            _ => lex::form_at(text, at),
        }
    }

    fn mismatch(&self, operand: Operand, want: Want, position: usize, count: usize) -> Diagnostic {
        let explain = self.cx.explainer();
        let (found, expected) = (explain.show(operand.ty), explain.expectation(want.ty));
        let mut error = Diagnostic::new(
            Code::TypeMismatch,
            self.origin_span(&operand),
            format!("type mismatch: expected {expected}, found `{found}`"),
        )
        .here(format!("this is `{found}`"));
        if let Some(at) = want.declared {
            let label = if self.is_at_end() {
                format!("{} must leave {expected}", self.block_noun())
            } else {
                format!("{expected} is declared here")
            };
            error = error.label(self.declaration_span(at), label);
        }
        if !self.is_at_end() {
            let which = if count > 1 {
                format!(" as operand {} of {count}", position + 1)
            } else {
                String::new()
            };
            error =
                error.label(self.instr.keyword(self.cx.text), format!("needs {expected}{which}"));
        }
        match self.missed_type(operand, want.ty) {
            Some((func, ty)) => explain.missed_type(error, func, ty),
            None => self.offer_null_check(
                explain.mismatch(error, operand.ty, want.ty),
                operand,
                want.ty,
            ),
        }
    }

    /// A function whose inline signature is spelt like the expected type, yet did not pick it.
    fn missed_type(&self, operand: Operand, expected: ValType) -> Option<(FuncIdx, TypeIdx)> {
        let module = self.cx.module;
        let func = Some(self.origin(&operand))
            .filter(|origin| origin.op == Op::RefFunc)?
            .index::<FuncIdx>(0)?;
        let ty = module.funcs.get(func.index())?.ty.as_ref().filter(|ty| ty.written.is_none())?;
        let wanted = expected.type_index()?;
        (module.func_type(wanted)?.is_spelt_like(&ty.inline) && ty.index != Some(wanted))
            .then_some((func, wanted))
    }

    fn offer_null_check(
        &self,
        error: Diagnostic,
        operand: Operand,
        expected: ValType,
    ) -> Diagnostic {
        let (origin, span) = (self.origin(&operand), self.origin_span(&operand));
        let is_whole_form = self.cx.text[span.range()].ends_with(')');
        if self.cx.types.compare(operand.ty, expected) != Err(crate::validate::Mismatch::Nullable)
            || origin.op == Op::RefNull
            || !is_whole_form
            || self.visible_globals.is_some()
        {
            return error;
        }
        error.suggest(
            "if it is never null here, wrap it in `ref.as_non_null`",
            vec![Edit::insert(span.start, "(ref.as_non_null "), Edit::insert(span.end, ")")],
        )
    }

    fn missing_operands(&self, count: usize, wants: &dyn Fn(usize) -> Want) -> Diagnostic {
        let (explain, operands) = (self.cx.explainer(), self.operands());
        let expected = explain.list((0..count).map(|position| wants(position).ty));
        let found = explain.list(operands.iter().map(|operand| operand.ty));
        let mut error = if self.is_at_end() {
            let message = format!(
                "type mismatch: {} must leave {expected}, but leaves {found}",
                self.block_noun()
            );
            Diagnostic::new(
                Code::MissingOperand,
                lex::token_at(self.cx.text, self.instr.at),
                message,
            )
            .here(format!("{} missing here", counted(count - operands.len(), "value")))
        } else {
            let message = format!(
                "type mismatch: `{}` needs {}, {expected}, but finds {found}",
                self.instr.op.name(),
                counted(count, "operand")
            );
            self.about_instr(Code::MissingOperand, message)
        };
        if let Some(at) = wants(operands.len()).declared {
            error = error.label(self.declaration_span(at), "declared here");
        }
        if self.frame.height > 0 && !self.is_at_end() {
            error = error.note("values from outside a block are out of reach inside it, unless the block takes them as `(param …)`");
        }
        error
    }

    /// Reports operands that lie under the results at the end of an arm.
    #[cold]
    pub(super) fn extra_values(&mut self) {
        let (explain, wanted) = (self.cx.explainer(), self.frame.results);
        let operands = self.operands();
        // Blame the values at the bottom if the rest are right, and if not, those on top.
        let surplus = operands.len() - wanted.len();
        let top_fits = operands[surplus..]
            .iter()
            .zip(wanted.types())
            .all(|(operand, ty)| self.cx.types.is_subtype(operand.ty, ty));
        let extra = if top_fits { &operands[..surplus] } else { &operands[wanted.len()..] };
        let message = format!(
            "type mismatch: {} must leave {}, but leaves {}",
            self.block_noun(),
            explain.list(wanted.types()),
            explain.list(operands.iter().map(|operand| operand.ty))
        );
        let remark =
            |operand: &Operand| format!("nothing takes this `{}`", explain.show(operand.ty));
        let mut error = Diagnostic::new(Code::ExtraValues, self.origin_span(&extra[0]), message)
            .here(remark(&extra[0]));
        for operand in
            extra[1..].iter().take(MAX_OTHERS).filter(|operand| operand.origin != extra[0].origin)
        {
            error = error.label(self.origin_span(operand), remark(operand));
        }
        if self.visible_globals.is_none() {
            error =
                error.note("`drop` a value that is not needed, or declare it with `(result …)`");
        }
        self.report.add(error);
    }

    #[cold]
    pub(super) fn too_many_operands(&mut self, limit: usize) {
        if !std::mem::replace(&mut self.lost_track, true) {
            self.error(
                Code::TooLarge,
                format!("the stack holds more operands than the limit of {limit}"),
            );
        }
        self.make_unreachable();
    }

    /// The author's name for what the index in `slot` means, quoted.
    pub(super) fn index_name(&self, slot: usize) -> String {
        let span = self.instr.index_span(self.cx.text, slot);
        let noun = self.instr.op.info().spaces[slot].map_or("item", Space::noun);
        if span == self.instr.keyword(self.cx.text) {
            return format!("{noun} {}", self.instr.args[slot]);
        }
        format!("{noun} `{}`", crate::diagnostic::clip(&self.cx.text[span.range()]))
    }

    /// What the access is to, in words.
    pub(super) fn place_name(&self) -> String {
        match self.instr.op.info().immediates {
            Immediates::TypeField | Immediates::OrderedTypeField => {
                format!("{} of {}", self.index_name(1), self.index_name(0))
            }
            Immediates::Global | Immediates::OrderedGlobal => self.index_name(0),
            _ => format!("the element of {}", self.index_name(0)),
        }
    }
}
