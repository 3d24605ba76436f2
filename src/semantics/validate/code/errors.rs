//! What to say when an operand has the wrong type. `miscount` has the errors about their number.

use super::Checker;
use super::stack::{Expected, Operand};
use crate::ast::*;
use crate::base::{Offset, Span, clip, counted};
use crate::diagnostics::explain::is_whole;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::lex::{self, TokenKind};
use crate::language::{Immediates, Op, Space};
use crate::semantics::validate::Mismatch;

/// How many further operands one error points at.
pub(super) const MAX_OTHERS: usize = 3;

/// The operands that an instruction, or the end of a block, asks for.
#[derive(Clone, Copy)]
pub(super) struct Demand<'w> {
    pub count: usize,
    pub wants: &'w dyn Fn(usize) -> Expected,
}

/// An operand that is not of the type wanted at its position.
#[derive(Clone, Copy)]
struct Misfit {
    position: usize,
    operand: Operand,
    want: Expected,
}

impl Checker<'_> {
    /// The slow half of `check_top`: the operands are too few, or one of them does not fit.
    /// One instruction gets one error, since its operands are often wrong for one reason.
    pub(super) fn check_doubtful_top(
        &mut self,
        count: usize,
        wants: &dyn Fn(usize) -> Expected,
    ) -> usize {
        let demand = Demand { count, wants };
        let present = count.min(self.operands().len());
        let first = self.stack.len() - present;
        let error = if present < count && !self.frame.is_unreachable {
            self.doubt_values_outside();
            let error = || self.short_form().unwrap_or_else(|| self.missing_operands(demand));
            (!self.frame.is_in_doubt).then(error)
        } else {
            let misfits: Vec<Misfit> = (count - present..)
                .zip(&self.stack[first..])
                .map(|(position, &operand)| Misfit { position, operand, want: wants(position) })
                .filter(|it| !self.cx.types.is_subtype(it.operand.ty, it.want.ty))
                .filter(|it| !self.is_misnamed(it.operand, it.want.ty))
                .collect();
            let Some(&misfit) = misfits.first() else { return first };
            let shortage = self.short_form().or_else(|| self.own_shortage(demand, misfit.operand));
            Some(shortage.unwrap_or_else(|| self.mismatches(&misfits, demand)))
        };
        error.into_iter().for_each(|error| self.report.add(error));
        (self.frame.is_in_doubt, self.has_failed) = (true, true);
        first
    }

    pub(super) fn origin(&self, operand: &Operand) -> Instr {
        self.expr.instrs.get(operand.origin as usize).copied().unwrap_or(self.instr)
    }

    pub(super) fn origin_span(&self, operand: &Operand) -> Span {
        self.origin(operand).span(self.cx.text)
    }

    /// Whether the operands wanted are the results of a block or of the whole expression.
    pub(super) fn is_at_end(&self) -> bool {
        self.instr.op.closes_block() || self.instr.op.starts_arm()
    }

    /// What the innermost block is called.
    pub(super) fn block_noun(&self) -> String {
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

    /// What the declared operand at `position` is for, in the author's words.
    pub(super) fn role(&self, position: usize) -> Option<String> {
        let (module, explain) = (self.cx.module, self.cx.explainer());
        let param = |signature: &Signature| {
            Some(match signature.params.get(position)?.binding.id {
                Some(id) => format!("parameter `{}` of {}", explain.id(id), self.index_name(0)),
                None => format!("parameter {position} of {}", self.index_name(0)),
            })
        };
        Some(match self.instr.op {
            Op::Call | Op::ReturnCall => {
                let func = module.funcs.get(self.instr.args[0] as usize)?;
                param(module.signature(func.ty.as_ref()?)?)?
            }
            Op::CallRef | Op::ReturnCallRef => param(module.func_type(self.instr.index(0)?)?)?,
            Op::StructNew | Op::StructNewDesc => {
                let field = explain.field_name(self.instr.index(0)?, position);
                format!("{field} of {}", self.index_name(0))
            }
            Op::LocalSet | Op::LocalTee => self.index_name(0),
            Op::GlobalSet | Op::StructSet | Op::ArraySet | Op::TableSet => self.place_name(),
            Op::ArrayNew | Op::ArrayNewFixed | Op::ArrayFill => self.place_name(),
            Op::Return => "the function's result".to_owned(),
            Op::Br | Op::BrIf | Op::BrTable => "the value of the branch".to_owned(),
            Op::Throw => format!("the payload of {}", self.index_name(0)),
            _ => return None,
        })
    }

    fn mismatches(&mut self, misfits: &[Misfit], demand: Demand) -> Diagnostic {
        let explain = self.cx.explainer();
        let mut error = self.point_at(misfits[0], demand.count);
        let at = error.span().start;
        let pairs = misfits.iter().map(|misfit| (at, misfit.operand.ty, misfit.want.ty));
        self.report.findings.misfits.extend(pairs);
        for Misfit { operand, want, .. } in misfits[1..].iter().take(MAX_OTHERS) {
            let (found, expected) = (explain.describe(operand.ty), explain.expectation(want.ty));
            let label = format!("and this is `{found}`, not {expected}");
            error = error.label(self.origin_span(operand), label);
        }
        match self.wrong_arrangement(misfits, demand) {
            Some(note) => error.note(note),
            None => self.offer_other_type(self.explain_misfit(error, misfits[0]), demand.count),
        }
    }

    /// Labels the operand, the declaration that wants something else, and the instruction.
    fn point_at(&self, Misfit { position, operand, want }: Misfit, count: usize) -> Diagnostic {
        let (text, explain) = (self.cx.text, self.cx.explainer());
        let (found, expected) = (explain.describe(operand.ty), explain.expectation(want.ty));
        let span = self.origin_span(&operand);
        let message = format!("type mismatch: expected {expected}, found `{found}`");
        let mut error =
            Diagnostic::new(Code::TypeMismatch, span, message).here(format!("this is `{found}`"));
        if let Some(at) = want.declared {
            let label = match self.role(position) {
                _ if self.is_at_end() && self.visible_globals.is_none() => {
                    format!("{} must leave {expected}", self.block_noun())
                }
                Some(role) => format!("{role} is {expected}"),
                None => format!("{expected} is declared here"),
            };
            error = error.label(self.declaration_span(at), label);
        }
        // An operand that stands in its instruction's line needs no pointer to it.
        let is_plain = want.declared.is_some() && {
            let form = self.instr.span(text);
            form.start < span.start && span.end < form.end
        };
        if self.is_at_end() || is_plain {
            return error;
        }
        let which = match count {
            1 => String::new(),
            _ if self.instr.op == Op::If => String::new(),
            _ => format!(" as operand {} of {count}", position + 1),
        };
        error.label(self.instr.keyword(text), format!("needs {expected}{which}"))
    }

    /// Says so if the operands have the right types, and are too many or in another order.
    fn wrong_arrangement(&self, misfits: &[Misfit], demand: Demand) -> Option<String> {
        let (types, name) = (self.cx.types, self.instr.op.name());
        let written = self.own_operands();
        let all_fit = |operands: &mut dyn Iterator<Item = &Operand>| {
            let mut pairs = operands.zip(0..demand.count);
            pairs.all(|(operand, at)| types.is_subtype(operand.ty, (demand.wants)(at).ty))
        };
        let list = self.cx.explainer().list((0..demand.count).map(|at| (demand.wants)(at).ty));
        if written.len() > demand.count && all_fit(&mut written.iter()) {
            return Some(format!(
                "`{name}` takes {}, {list}, but {} are written here; it takes the last",
                counted(demand.count, "operand"),
                written.len()
            ));
        }
        let top = self.operands().get(self.operands().len().checked_sub(demand.count)?..)?;
        let is_swapped = matches!(misfits, [a, b]
            if types.is_subtype(a.operand.ty, b.want.ty) && types.is_subtype(b.operand.ty, a.want.ty));
        let is_rotated = misfits.len() > 1 && all_fit(&mut top[1..].iter().chain(&top[..1]));
        (is_swapped || is_rotated).then(|| match self.instr.op {
            _ if self.is_at_end() => format!("the values are in the wrong order: it is {list}"),
            Op::CallRef | Op::ReturnCallRef if is_rotated => {
                format!("`{name}` takes the function last, after its arguments")
            }
            _ => format!("the operands are in the wrong order: `{name}` takes {list}"),
        })
    }

    fn explain_misfit(&self, error: Diagnostic, misfit: Misfit) -> Diagnostic {
        let (text, explain) = (self.cx.text, self.cx.explainer());
        let (origin, found, expected) =
            (self.origin(&misfit.operand), misfit.operand.ty, misfit.want.ty);
        if let Some((func, ty)) = self.missed_type(origin, expected) {
            return explain.missed_type(error, func, ty);
        }
        let is_number =
            |ty| matches!(ty, ValType::I32 | ValType::I64 | ValType::F32 | ValType::F64);
        match (origin.op, expected) {
            (Op::I32Const | Op::I64Const | Op::F32Const | Op::F64Const, _)
                if is_number(expected) =>
            {
                let name = format!("{}.const", explain.show(expected));
                let edit = Edit::replace(origin.keyword(text), &name);
                let error = error.note("numbers are never converted implicitly");
                error.suggest(format!("write the constant with `{name}`"), vec![edit])
            }
            (Op::RefNull, ValType::Ref(wanted)) if wanted.nullable => {
                let error = explain.reason(error, found, expected);
                error.note(format!("this null is written `ref.null {}`", explain.heap(wanted.heap)))
            }
            (Op::RefNull, ValType::Ref(wanted)) => error.note(format!(
                "`{}` does not allow null: give a value, or declare it as `{}`",
                explain.show(wanted),
                explain.show(wanted.heap.nullable())
            )),
            // A constant expression can neither check nor convert.
            _ if self.visible_globals.is_some() => explain.reason(error, found, expected),
            _ => {
                let error = explain.mismatch(error, found, expected);
                let cause = self.cause_of_type(origin.op, found, expected);
                self.offer_check(error.notes_from(cause), found, expected)
            }
        }
    }

    /// Where a type comes from, if the author may think that it is another.
    fn cause_of_type(&self, origin: Op, found: ValType, expected: ValType) -> Option<String> {
        let is_wider = found.as_ref().is_some() && self.cx.types.is_subtype(expected, found);
        let is_nullable = self.cx.types.compare(found, expected) == Err(Mismatch::Nullable);
        let name = origin.name();
        Some(match origin {
            Op::RefCast if is_nullable => "a cast to a type without `null` traps on null".into(),
            _ if !is_wider => return None,
            Op::LocalTee => "`local.tee` leaves the local's type, whatever it is given".into(),
            Op::BrIf => "`br_if` leaves its label's types, whatever it is given".into(),
            _ if origin.opens_block() => {
                format!("the `{name}` leaves the type that it declares, whatever its code leaves")
            }
            _ => return None,
        })
    }

    /// A function whose inline signature is spelt like the expected type, yet did not pick it.
    fn missed_type(&self, origin: Instr, expected: ValType) -> Option<(FuncIdx, TypeIdx)> {
        let module = self.cx.module;
        let func = origin.index::<FuncIdx>(0).filter(|_| origin.op == Op::RefFunc)?;
        let ty = module.funcs.get(func.index())?.ty.as_ref().filter(|ty| ty.written.is_none())?;
        let wanted = expected.type_index()?;
        (module.func_type(wanted)?.is_spelt_like(&ty.inline) && ty.index != Some(wanted))
            .then_some((func, wanted))
    }

    /// Offers the check at run time that narrows the operand to the type wanted.
    fn offer_check(&self, error: Diagnostic, found: ValType, expected: ValType) -> Diagnostic {
        let (text, types, span) = (self.cx.text, self.cx.types, error.span());
        let (ValType::Ref(from), ValType::Ref(to)) = (found, expected) else { return error };
        let (condition, check) = match types.compare(found, expected) {
            Err(Mismatch::Nullable) => ("is never null here", "ref.as_non_null".to_owned()),
            Err(Mismatch::NotBelow) if types.compare_heaps(to.heap, from.heap).is_ok() => {
                ("always has that type here", format!("ref.cast {}", self.cx.explainer().show(to)))
            }
            _ => return error,
        };
        if !text[span.range()].starts_with('(') || !is_whole(text, span) {
            return error;
        }
        let edits =
            vec![Edit::insert(span.start, format!("({check} ")), Edit::insert(span.end, ")")];
        error.suggest(format!("if it {condition}, wrap it in `({check} …)`"), edits)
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
        let space = self.instr.op.info().spaces[slot];
        let noun = space.map_or("item", Space::noun);
        match &self.cx.text[span.range()] {
            name if !name.starts_with('$') => format!("{noun} {}", self.instr.args[slot]),
            name if matches!(space, Some(Space::Type | Space::Func)) => format!("`{}`", clip(name)),
            name => format!("{noun} `{}`", clip(name)),
        }
    }

    /// What the access is to, in words.
    pub(super) fn place_name(&self) -> String {
        match self.instr.op.info().immediates {
            Immediates::TypeField | Immediates::OrderedTypeField => {
                format!("{} of {}", self.index_name(1), self.index_name(0))
            }
            Immediates::Global | Immediates::OrderedGlobal => self.index_name(0),
            _ => format!("an element of {}", self.index_name(0)),
        }
    }
}
