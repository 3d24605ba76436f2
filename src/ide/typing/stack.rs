//! Which code computes each value on the operand stack.
//!
//! The validator gives up on the stack after an instruction with too few operands. This walk goes on,
//! and lets its caller say how many operands such an instruction has.

use crate::ast::{Expr, Func, Instr, ValType};
use crate::base::{Offset, Span};
use crate::ide::document::{Document, touches};
use crate::language::Op;
use crate::semantics::instr_type::{InstrType, Scope, instr_type, walk_blocks};

#[derive(Clone, Copy)]
pub(in crate::ide) struct StackValue {
    pub ty: ValType,
    /// Where the code for the value starts, which includes that of its producer's operands.
    pub start: Offset,
    /// Where its producer starts. For a flat block, that is the block's `end`.
    pub producer: Offset,
    /// Whether it is the first result of its producer, and whether it is the last.
    pub is_first: bool,
    pub is_last: bool,
}

/// A function's body or a constant expression.
#[derive(Clone, Copy)]
pub(in crate::ide) struct Body<'d> {
    pub func: Option<&'d Func>,
    pub expr: &'d Expr,
}

impl Document<'_> {
    /// The bodies that may have an instruction in `span`.
    pub(in crate::ide) fn bodies(&self, span: Span) -> impl Iterator<Item = Body<'_>> {
        let funcs = self.module().funcs.iter().filter(move |func| touches(func.head.span, span));
        let is_near = move |expr: &&Expr| {
            let mut starts = expr.instrs.iter().map(|instr| instr.at);
            starts.clone().any(|at| at <= span.end) && starts.any(|at| span.start <= at)
        };
        let constants = self.module().constant_exprs().filter(is_near);
        let funcs = funcs.map(|func| Body { func: Some(func), expr: &func.body });
        funcs.chain(constants.map(|expr| Body { func: None, expr }))
    }

    /// Calls `visit` with each instruction but those that end or divide a block, and with the values
    /// of the innermost block before it. `visit` may return how many values the instruction pops.
    pub(in crate::ide) fn walk_stack(
        &self,
        Body { func, expr }: Body,
        mut visit: impl FnMut(&Instr, InstrType, &[StackValue]) -> Option<usize>,
    ) {
        let scope = self.analysis().program().scope(func, expr);
        let mut stack: Vec<StackValue> = Vec::new();
        // For each open block, the height of the stack below it, and where its code starts.
        let mut frames: Vec<(usize, Offset)> = Vec::new();
        walk_blocks(expr, |_, instr, open| {
            let scope = Scope { blocks: Some(open), ..scope };
            let (height, block_start) = frames.last().copied().unwrap_or_default();
            if instr.op.starts_arm() || instr.op.closes_block() {
                stack.truncate(height);
                if let Some(&opener) = open.last().filter(|_| instr.op.closes_block()) {
                    frames.pop();
                    let opener = &expr.instrs[opener as usize];
                    let at = if self.locator().is_form(opener.at) { opener.at } else { instr.at };
                    push_results(&mut stack, instr_type(scope, opener), block_start, at);
                }
                return;
            }
            let (ty, values) = (instr_type(scope, instr), &stack[height..]);
            let count = visit(instr, ty, values).unwrap_or_else(|| match instr.op {
                Op::Error => folded_into(instr, values).len(),
                _ => ty.operands().take(values.len()).count(),
            });
            let popped = stack.drain(stack.len() - count.min(stack.len() - height)..);
            let start = popped.map(|value| value.start).fold(instr.at, Offset::min);
            if instr.op.opens_block() {
                frames.push((stack.len(), start));
            } else {
                push_results(&mut stack, ty, start, instr.at);
            }
        });
    }
}

/// The values on top of `stack` that are computed inside the parentheses of `instr`.
pub(in crate::ide) fn folded_into<'s>(instr: &Instr, stack: &'s [StackValue]) -> &'s [StackValue] {
    let count = stack.iter().rev().take_while(|value| value.producer > instr.at).count();
    &stack[stack.len() - count..]
}

/// An instruction whose results are not known counts as one value, as `(unreachable)` does among the
/// operands of a folded instruction.
fn push_results(stack: &mut Vec<StackValue>, ty: InstrType, start: Offset, producer: Offset) {
    let value = |ty, is_first, is_last| StackValue { ty, start, producer, is_first, is_last };
    match ty.result_count().filter(|_| ty.op != Op::Error) {
        Some(count) => stack.extend(
            ty.results().enumerate().map(|(at, it)| value(it.ty, at == 0, at + 1 == count)),
        ),
        None => stack.push(value(ValType::Unknown, true, true)),
    }
}
