//! What to say when there are too few operands, or too many.
//!
//! Parentheses mean nothing to the stack: a form that lacks an operand takes its neighbour's, and
//! the shortage shows further out. These errors put the blame back on the form.

use super::Checker;
use super::errors::{Demand, MAX_OTHERS};
use super::stack::{Frame, Operand};
use crate::ast::*;
use crate::base::{Offset, clip, counted};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::Op;
use crate::language::lex::{self, TokenKind};

/// How many tokens or instructions a search for a cause reads, so that errors cost linear time.
const SEARCH_LIMIT: usize = 500;

/// About as much text as holds so many tokens, when it is deeply indented.
const SEARCH_BYTES: usize = 16 * SEARCH_LIMIT;

impl Checker<'_> {
    /// The operands on the stack that are written inside the current instruction's parentheses.
    pub(super) fn own_operands(&self) -> &[Operand] {
        let operands = self.operands();
        let is_outside = |operand: &Operand| self.origin(operand).at <= self.instr.at;
        let is_folded = self.instr.is_folded(self.cx.text) && !self.is_at_end();
        if is_folded { &operands[operands.partition_point(is_outside)..] } else { &[] }
    }

    /// Whether `count` operands are there, and none was meant for a form further out.
    pub(super) fn has_operands(&self, count: usize) -> bool {
        self.operands().len() >= count && !(1..count).contains(&self.own_operands().len())
    }

    /// The error for a folded instruction that has some operands of its own, and for want of more
    /// took `borrowed`, which does not fit.
    pub(super) fn own_shortage(&self, demand: Demand, borrowed: Operand) -> Option<Diagnostic> {
        let own = self.own_operands();
        let is_short = !own.is_empty() && own.len() < demand.count && !self.frame.is_unreachable;
        (is_short && borrowed.origin < own[0].origin).then(|| self.too_few(demand, own))
    }

    /// The error for a form inside the current one that took an operand from outside itself.
    /// Only going through the code again tells, so this is done for its first error alone.
    pub(super) fn short_form(&self) -> Option<Diagnostic> {
        let (text, instrs) = (self.cx.text, &self.expr.instrs[..self.position as usize]);
        if self.has_failed || !self.instr.is_folded(text) || self.is_at_end() {
            return None;
        }
        let mut again = self.rewound();
        for (position, instr) in instrs.iter().enumerate() {
            again.instr = *instr;
            let (own, is_reachable) = (again.own_operands().len(), !again.frame.is_unreachable);
            let pops = again.step(position).pops;
            if instr.at > self.instr.at && is_reachable && (1..pops).contains(&own) {
                let message = format!(
                    "type mismatch: `{}` needs {}, but has {own}",
                    instr.op.name(),
                    counted(pops, "operand")
                );
                let error = Diagnostic::new(Code::MissingOperand, instr.span(text), message)
                    .here(format!("{} missing here", counted(pops - own, "operand")))
                    .label(self.instr.keyword(text), "so it takes what was meant for this");
                return Some(self.blame_annotation(error, instr.at, || self.form_end(instr.at)));
            }
        }
        None
    }

    /// A checker at the start of the same code.
    fn rewound(&self) -> Self {
        let mut again = Checker::new(self.cx);
        again.reset(self.expr, self.outer.first().unwrap_or(&self.frame).results);
        (again.params, again.locals) = (self.params, self.locals);
        again.is_set.resize(self.locals.len(), false);
        (again.visible_globals, again.is_shared) = (self.visible_globals, self.is_shared);
        again.has_failed = true;
        again
    }

    pub(super) fn missing_operands(&self, demand: Demand) -> Diagnostic {
        if self.is_at_end() {
            return self.missing_results(demand);
        }
        let own = self.own_operands();
        let error = self.too_few(demand, if own.is_empty() { self.operands() } else { own });
        match self.stack[..self.frame.height].last().filter(|_| own.is_empty()) {
            Some(outside) => error
                .label(self.origin_span(outside), "this value is outside the block")
                .note("a block reaches only the values that it takes as `(param …)`"),
            None => error,
        }
    }

    /// If a value is missing in a block and lies just outside, it is no further mistake that it
    /// is left over there.
    pub(super) fn doubt_values_outside(&mut self) {
        let below = self.outer.partition_point(|frame| frame.height < self.frame.height);
        if let Some(owner) = self.outer[..below].last_mut() {
            owner.is_in_doubt = true;
        }
    }

    fn too_few(&self, demand: Demand, operands: &[Operand]) -> Diagnostic {
        let (explain, Demand { count, wants }) = (self.cx.explainer(), demand);
        let message = format!(
            "type mismatch: `{}` needs {}, but {}",
            self.instr.op.name(),
            counted(count, "operand"),
            if operands.is_empty() {
                "has none".to_owned()
            } else {
                format!("has {}", operands.len())
            }
        );
        let mut error = self
            .about_instr(Code::MissingOperand, message)
            .here(format!("needs {}", explain.list((0..count).map(|position| wants(position).ty))));
        if !operands.is_empty() {
            error = error
                .note(format!("it has only {}", explain.list(operands.iter().map(|it| it.ty))));
        }
        let gap = self.gap(demand, operands);
        if let Some(at) = wants(gap.unwrap_or(0)).declared {
            let label = match gap.and_then(|gap| self.role(gap)) {
                Some(role) => format!("nothing is given for {role}"),
                None => "declared here".to_owned(),
            };
            error = error.label(self.declaration_span(at), label);
        }
        if let Some(void) = self.void_operand() {
            let label = format!("this `{}` leaves no value", void.op.name());
            error =
                error.label(void.keyword(self.cx.text), label).notes_from(how_to_yield(void.op));
        }
        self.blame_annotation(error, self.instr.at, || self.form_end(self.instr.at))
    }

    /// The position of the first operand that is missing, if the types of the others tell.
    fn gap(&self, Demand { count, wants }: Demand, operands: &[Operand]) -> Option<usize> {
        let fits = |(operand, position): &(&Operand, usize)| {
            self.cx.types.is_subtype(operand.ty, wants(*position).ty)
        };
        let before = operands.iter().zip(0..).take_while(fits).count();
        let after = operands.iter().rev().zip((0..count).rev()).take_while(fits).count();
        (before + after >= operands.len()).then_some(before)
    }

    /// The instruction that ran last, or the block that it closed, if it left nothing behind.
    fn last_void(&self) -> Option<&Instr> {
        let mut depth = 0_usize;
        let earlier = self.expr.instrs[..self.position as usize].iter().enumerate().rev();
        let (position, last) = earlier.take(SEARCH_LIMIT).find(|(_, instr)| {
            depth += usize::from(instr.op.closes_block());
            depth = depth.saturating_sub(instr.op.opens_block().into());
            depth == 0
        })?;
        let is_own_start = !self.outer.is_empty() && position == self.frame.opener as usize;
        let left_one = self.operands().last().is_some_and(|top| top.origin as usize == position);
        (!is_own_start && !last.op.starts_arm() && !left_one).then_some(last)
    }

    fn void_operand(&self) -> Option<&Instr> {
        self.last_void().filter(|last| last.at > self.instr.at)
    }

    fn missing_results(&self, Demand { count, wants }: Demand) -> Diagnostic {
        let (text, explain, operands) = (self.cx.text, self.cx.explainer(), self.operands());
        let message = format!(
            "type mismatch: {} must leave {}, but leaves {}",
            self.block_noun(),
            explain.list((0..count).map(|position| wants(position).ty)),
            explain.list(operands.iter().map(|operand| operand.ty))
        );
        let mut error =
            Diagnostic::new(Code::MissingOperand, lex::token_at(text, self.instr.at), message)
                .here(format!("{} missing here", counted(count - operands.len(), "value")));
        if let Some(at) = wants(operands.len()).declared {
            error = error.label(self.declaration_span(at), "declared here");
        }
        let last = self.last_void();
        if let Some(last) = last {
            let label = format!("this `{}` leaves no value", last.op.name());
            error = error.label(last.keyword(text), label).notes_from(how_to_yield(last.op));
            if last.op.opens_block() {
                error = error.note("its end counts as reachable even if every path leaves it sooner; in that case, put `unreachable` after it");
            }
        }
        let start = last.map(|last| last.at).or(wants(0).declared).filter(|&at| at < self.instr.at);
        self.blame_annotation(error, start.unwrap_or(self.instr.at), || self.instr.at)
    }

    #[cold]
    pub(super) fn missing_else(&mut self, frame: &Frame) {
        let explain = self.cx.explainer();
        let results = explain.list(frame.results.types());
        let keyword = self.expr.instrs[frame.opener as usize].keyword(self.cx.text);
        let params = explain.list(frame.params.iter().map(|param| param.ty));
        let message = match frame.results.len() {
            0 => format!("type mismatch: this `if` takes {params}, but has no `else` to use it up"),
            _ => format!("type mismatch: this `if` must leave {results}, but has no `else`"),
        };
        let note = match frame.params {
            [] => "when the condition is false, only an `else` arm could leave a value".to_owned(),
            _ => format!("when the condition is false, it leaves its parameters, {params}"),
        };
        self.report.add(Diagnostic::new(Code::MissingOperand, keyword, message).note(note));
    }

    /// Where the form at `at` ends, or the search gives up. A flat instruction ends at once.
    fn form_end(&self, at: Offset) -> Offset {
        let mut depth = 0_usize;
        let tokens = lex::tokens_from(self.cx.text, at).take(SEARCH_LIMIT);
        let inside = tokens.take_while(|token| {
            depth += usize::from(token.kind.opens());
            depth = depth.saturating_sub((token.kind == TokenKind::RParen).into());
            depth > 0
        });
        inside.last().map_or(at, |token| token.span.end)
    }

    /// Points at an annotation between `start` and `end`, which a preprocessor may make a value of.
    fn blame_annotation(
        &self,
        error: Diagnostic,
        start: Offset,
        end: impl FnOnce() -> Offset,
    ) -> Diagnostic {
        let text = self.cx.text;
        let ahead = &text.as_bytes()[start as usize..];
        if memchr::memchr(b'@', &ahead[..ahead.len().min(SEARCH_BYTES)]).is_none() {
            return error;
        }
        let end = end();
        let tokens = lex::tokens_from(text, start).take(SEARCH_LIMIT);
        let found = tokens.take_while(|token| token.span.start < end).find(|token| {
            let is_known =
                matches!(&text[token.span.range()], "(@name" | "(@metadata.code.branch_hint");
            token.kind == TokenKind::Annotation && !is_known
        });
        let Some(annotation) = found else { return error };
        let head = clip(&text[annotation.span.range()]);
        let message = format!("{}: `{head} …)` is no instruction", error.message);
        let mut error = Diagnostic { message, notes: Vec::new(), ..error };
        error.labels.truncate(1);
        error
            .label(
                lex::form_at(text, annotation.span.start),
                "an unknown annotation is ignored, and leaves no value",
            )
            .note("the file may need its preprocessor first")
    }

    /// Reports operands that lie under the results at the end of an arm.
    #[cold]
    pub(super) fn extra_values(&mut self) {
        let (explain, wanted, operands) =
            (self.cx.explainer(), self.frame.results, self.operands());
        // Blame the values at the bottom if the rest are right, and if not, those on top.
        let surplus = operands.len() - wanted.len();
        let top_fits = self.all_fit(operands[surplus..].iter().map(|operand| operand.ty), wanted);
        let extra = if top_fits { &operands[..surplus] } else { &operands[wanted.len()..] };
        let found = explain.list(operands.iter().map(|operand| operand.ty));
        let message = match wanted.len() {
            0 => format!("type mismatch: {} has no result, but leaves {found}", self.block_noun()),
            _ => format!(
                "type mismatch: {} must leave {}, but leaves {found}",
                self.block_noun(),
                explain.list(wanted.types())
            ),
        };
        let remark =
            |operand: &Operand| format!("nothing takes this `{}`", explain.describe(operand.ty));
        let mut error = Diagnostic::new(Code::ExtraValues, self.origin_span(&extra[0]), message)
            .here(remark(&extra[0]));
        let others = extra[1..].iter().take(MAX_OTHERS);
        for operand in others.filter(|operand| operand.origin != extra[0].origin) {
            error = error.label(self.origin_span(operand), remark(operand));
        }
        let error = self.why_left_over(error, extra[0]);
        // If the block lacks its `(result …)`, its other arms and what follows it are not to blame.
        self.frame.is_untyped |= wanted.len() == 0;
        self.report.add(error);
    }

    fn why_left_over(&self, error: Diagnostic, extra: Operand) -> Diagnostic {
        let (text, origin) = (self.cx.text, self.origin(&extra));
        if let Some(parent) = self.enclosing_form(extra.origin as usize) {
            let message =
                format!("type mismatch: `{}` has more operands than it takes", parent.op.name());
            return Diagnostic { message, ..error }
                .label(parent.keyword(text), "this takes only the last that it needs")
                .note(format!("the rest is still on the stack where {} ends", self.block_noun()));
        }
        match origin.op {
            _ if self.visible_globals.is_some() => error,
            Op::LocalTee => {
                let edit = Edit::replace(origin.keyword(text), "local.set");
                error.suggest("`local.tee` leaves its value; `local.set` does not", vec![edit])
            }
            Op::BrIf | Op::BrOnNull | Op::BrOnCast | Op::BrOnCastFail => error.note(format!(
                "where `{}` does not branch, its values stay on the stack: use or `drop` them",
                origin.op.name()
            )),
            _ => self.offer_result(error.note("`drop` a value that is not needed")),
        }
    }

    /// Offers to declare what a block or function without results leaves.
    fn offer_result(&self, error: Diagnostic) -> Diagnostic {
        let (text, explain) = (self.cx.text, self.cx.explainer());
        let ([only], 0) = (self.operands(), self.frame.results.len()) else { return error };
        let result = format!("(result {})", explain.show(only.ty));
        if self.outer.is_empty() {
            return error.note(format!("to return it, declare the function with `{result}`"));
        }
        let opener = self.expr.instrs[self.frame.opener as usize];
        let (keyword, name) = (opener.keyword(text), opener.op.name());
        let error = error.label(keyword, format!("this `{name}` has no `(result …)`"));
        let advice = format!("to yield it, declare the `{name}` with `{result}`");
        if !matches!(self.expr.block_type(&opener), BlockType::Empty) {
            return error.note(advice);
        }
        let at = opener.label().map_or(keyword, |label| label.span(text)).end;
        error.suggest(advice, vec![Edit::insert(at, format!(" {result}"))])
    }

    /// The folded instruction that has the one at `position` among its operands.
    fn enclosing_form(&self, position: usize) -> Option<&Instr> {
        let (own, later) = self.expr.instrs.get(position..self.position as usize)?.split_first()?;
        later.iter().take(SEARCH_LIMIT).find(|instr| instr.at < own.at)
    }
}

/// How an instruction that leaves nothing could leave a value.
fn how_to_yield(op: Op) -> Option<String> {
    match op {
        Op::LocalSet => Some("`local.tee` sets a local and leaves the value".to_owned()),
        _ if op.opens_block() => {
            Some(format!("to yield a value, the `{}` must declare a `(result …)`", op.name()))
        }
        _ => None,
    }
}
