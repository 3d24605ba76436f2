//! Values that are left on the stack where a block ends.

use super::MAX_OTHERS;
use super::counts::{offer_count, operand_names};
use super::site::ErrorSite;
use crate::ast::{BlockType, Instr};
use crate::base::counted;
use crate::diagnostics::edits::enclose;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::Op;
use crate::semantics::validate::{ExtraValues, Operand};

pub(super) fn word(at: ErrorSite, values: &ExtraValues) -> Diagnostic {
    let (explain, first) = (at.explain, values.extra[0]);
    if let Some(parent) = at.enclosing_form(first.origin as usize) {
        return too_many_operands(at, values, parent);
    }
    let found = explain.list(values.found.iter().map(|operand| operand.ty));
    let message = match values.results.len() {
        0 => format!("type mismatch: {} has no result, but leaves {found}", at.block_noun()),
        _ => format!(
            "type mismatch: {} must leave {}, but leaves {found}",
            at.block_noun(),
            explain.list(values.results.types())
        ),
    };
    let remark =
        |operand: Operand| format!("nothing takes this `{}`", explain.describe(operand.ty));
    let mut error =
        Diagnostic::new(Code::ExtraValues, at.producer_span(first), message).here(remark(first));
    for &operand in
        values.extra[1..].iter().take(MAX_OTHERS).filter(|operand| operand.origin != first.origin)
    {
        error = error.label(at.producer_span(operand), remark(operand));
    }
    if at.func.is_none() {
        return error;
    }
    let producer = at.producer(first);
    if producer.op == Op::LocalTee && values.extra.len() == 1 {
        let edit = Edit::replace(at.locator.keyword(producer.at), "local.set");
        error = error.suggest("`local.tee` leaves its value; `local.set` does not", vec![edit]);
    } else if matches!(producer.op, Op::BrIf | Op::BrOnNull | Op::BrOnCast | Op::BrOnCastFail) {
        error = error.note(format!(
            "where `{}` does not branch, its values stay on the stack",
            producer.op.name()
        ));
    }
    // Offer a result before a `drop` if the last instruction pushed the value:
    // `(func (i32.const 1))`.
    let is_last = at.earlier().next().is_some_and(|(position, _)| {
        values.found.last().is_some_and(|top| top.origin as usize == position)
    });
    if is_last && !matches!(producer.op, Op::Call | Op::LocalTee) {
        offer_drop(at, offer_result(at, error, values), values)
    } else {
        offer_result(at, offer_drop(at, error, values), values)
    }
}

/// The error for a folded instruction with more operands than it pops:
/// `(drop (i32.const 1) (i32.const 2))`.
fn too_many_operands(at: ErrorSite, values: &ExtraValues, parent: Instr) -> Diagnostic {
    let name = parent.op.name();
    let surplus = values
        .extra
        .iter()
        .filter(|operand| {
            at.enclosing_form(operand.origin as usize).is_some_and(|form| form.at == parent.at)
        })
        .count();
    let message = format!("type mismatch: `{name}` has {} too many", counted(surplus, "operand"));
    let error = Diagnostic::new(Code::ExtraValues, at.locator.keyword(parent.at), message)
        .here("this takes only the last operands that it needs")
        .label(
            at.producer_span(values.extra[0]),
            format!("so this is still on the stack where {} ends", at.block_noun()),
        )
        .notes_from(operand_names(parent.op));
    match parent.op {
        Op::ArrayNewFixed => offer_count(at, error, parent, parent.args[1] as usize + surplus),
        _ if surplus == values.extra.len()
            && matches!(at.producer(values.extra[0]).op, Op::Call) =>
        {
            offer_drop(at, error, values)
        }
        _ => error,
    }
}

/// Offers to drop each extra value right after the instruction that pushed it.
fn offer_drop(at: ErrorSite, error: Diagnostic, values: &ExtraValues) -> Diagnostic {
    const ADVICE: &str = "`drop` a value that is not needed";
    let mut edits = Vec::new();
    for run in values.extra.chunk_by(|a, b| a.origin == b.origin) {
        let pushed = values.found.iter().filter(|operand| operand.origin == run[0].origin).count();
        let is_own = at.block.is_none_or(|block| block.opener < run[0].origin as usize);
        let Some(span) = at
            .cx
            .whole_span(at.expr, run[0].origin as usize)
            .filter(|_| pushed == run.len() && is_own)
        else {
            return error.note(ADVICE);
        };
        let producer = at.producer(run[0]);
        let is_folded = at.locator.is_form(producer.at);
        if is_folded && producer.op == Op::Catch {
            edits.push(Edit::insert(
                at.locator.index(&producer, 0).end,
                " (drop)".repeat(run.len()),
            ));
        } else if is_folded && run.len() == 1 {
            edits.extend(enclose(span, "drop"));
        } else {
            let drop = at.cx.editor.gap(span.start) + if is_folded { "(drop)" } else { "drop" };
            edits.push(Edit::insert(span.end, drop.repeat(run.len())));
        }
    }
    // Label where the `drop` would go, if that is on a later line than the error.
    let end = edits.last().map(|last| last.span).filter(|end| {
        edits.len() <= 2
            && end.start > error.span().end
            && at.text[error.span().end as usize..end.start as usize].contains(['\n', '\r'])
    });
    error.label_some(end, "it is on the stack from here on").suggest(ADVICE, edits)
}

/// Offers to add a `(result …)` for the values that a block or function without one leaves.
fn offer_result(at: ErrorSite, error: Diagnostic, values: &ExtraValues) -> Diagnostic {
    let types: Vec<_> = values.found.iter().map(|operand| operand.ty).collect();
    if values.results.len() > 0 || !types.iter().all(|&ty| at.cx.is_known(ty)) {
        return error;
    }
    let result = format!("(result {})", at.explain.joined(types.iter().copied()));
    let Some(block) = at.block else {
        let Some(func) = at.func else { return error };
        let error = error.label(
            at.cx.place_of_results(func).unwrap_or(at.cx.name_span(func.head)),
            "this function has no `(result …)`",
        );
        let advice = format!("to return it, declare the function with `{result}`");
        // If the function has callers, a new result would give each of them an extra value.
        return match at
            .cx
            .add_results(func, &types)
            .filter(|_| at.cx.usage().calls_of(at.cx.module, func) == 0)
        {
            Some(edit) => error.suggest(advice, vec![edit]),
            None => error.note(advice),
        };
    };
    let opener = at.expr.instrs[block.opener];
    let (keyword, name) = (at.locator.keyword(opener.at), opener.op.name());
    let error = error.label(keyword, format!("this `{name}` has no `(result …)`"));
    let advice = format!("to yield it, declare the `{name}` with `{result}`");
    if !matches!(at.expr.block_type(&opener), BlockType::Empty)
        || types.len() > 1
        || !at.is_block_value_used()
    {
        return error.note(advice);
    }
    let end = opener.label().map_or(keyword, |label| label.span(at.text)).end;
    error.suggest(advice, vec![Edit::insert(end, format!(" (result {})", at.cx.spell(types[0])))])
}

impl ErrorSite<'_, '_> {
    /// Whether the code after the innermost block seems to take a value from it, as in
    /// `(drop (block (i32.const 1)))`.
    fn is_block_value_used(&self) -> bool {
        let Some(block) = self.block else { return false };
        let Some(end) = self.cx.block_end(self.expr, block.opener) else { return false };
        let opener = self.expr.instrs[block.opener];
        let lacks_else = opener.op == Op::If && block.arm == Op::If && end == self.position;
        let is_used = match self.expr.instrs.get(end + 1) {
            Some(next) if self.locator.is_form(opener.at) && !next.op.ends_arm() => {
                self.expr.instrs[end..]
                    .iter()
                    .take(super::site::SEARCH_LIMIT)
                    .take_while(|it| !it.op.ends_arm() || it.at == self.expr.instrs[end].at)
                    .any(|it| it.at < opener.at)
            }
            Some(next) => next.op.ends_arm() || next.op.info().arity != Some(0),
            None => self
                .func
                .and_then(|func| self.cx.signature_of(func))
                .is_some_and(|it| !it.results.is_empty()),
        };
        is_used && !lacks_else
    }
}
