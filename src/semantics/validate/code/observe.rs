//! What is recorded beside errors: facts for lints, repairs and the GC draft. Nothing here changes
//! a verdict.

use super::Checker;
use super::recovery::Inputs;
use crate::ast::{Cast, HeapType, RefType, ValType};
use crate::language::Op;
use crate::semantics::validate::{CodeError, CodeErrorKind, ImpossibleCast, Mismatch, Operands};

impl Checker<'_> {
    /// Records the operands of the instructions whose repair may depend on them.
    #[cold]
    pub(super) fn observe_stack(&mut self) {
        let wanted = match self.instr.op {
            Op::Error => Operands::MAX_KEPT,
            Op::Select => 3,
            Op::GlobalGet | Op::BrOnCast | Op::BrOnCastFail => 1,
            Op::LocalSet | Op::LocalTee if self.instr.is_named(0) => 1,
            _ => return,
        };
        let stack = self.operands();
        let top = stack[stack.len().saturating_sub(wanted)..].to_vec();
        self.report.findings.observations.stacks.push((self.instr, top));
    }

    /// The operands from `first` on fit. Records a short form, and what unknown values should be.
    #[cold]
    pub(super) fn observe_operands(&mut self, first: usize, inputs: Inputs) {
        let (site, count) = (self.site(), self.stack.len() - first);
        if count > 1
            && self.is_short_form(first)
            && !self.frame.is_unreachable
            && !self.frame.is_count_poisoned()
            && !site.is_at_end()
        {
            let kind = CodeErrorKind::MissingOperands(self.snapshot(count, inputs));
            self.short_form = Some(CodeError { site, kind });
        }
        for (position, &operand) in self.stack[first..].iter().enumerate() {
            if operand.ty == ValType::Unknown {
                let expectation = (site.producer(operand).at, inputs(position).ty);
                self.report.findings.observations.expected_types.push(expectation);
            }
        }
    }

    /// A `return` that finds a value in a function without results may lack its `(result …)`.
    #[inline]
    pub(super) fn observe_return(&mut self, result_count: usize) {
        if let (0, Some(top)) = (result_count, self.operands().last()) {
            self.report.findings.observations.returned_values.push((self.instr.at, top.ty));
        }
    }

    /// Records a cast of the top operand that can never succeed.
    #[inline]
    pub(super) fn observe_cast(&mut self, target: RefType) {
        let (types, operand) = (self.cx.types, self.peek_ref(0));
        let is_not_below = |a, b| types.compare_heaps(a, b) == Err(Mismatch::NotBelow);
        if is_not_below(target.heap, operand.heap)
            && is_not_below(operand.heap, target.heap)
            && !(operand.nullable && target.nullable)
            && let Some(&top) = self.operands().last()
        {
            let (cast, producer) = (self.instr, self.site().producer(top));
            self.report.findings.impossible_casts.push(ImpossibleCast {
                cast,
                producer,
                operand,
                target,
            });
        }
    }

    /// The GC draft names only a cast's target, which may be any type of the operand's hierarchy.
    /// Testing for what the two have in common means the same, and is valid today.
    pub(super) fn observe_draft_cast(&mut self, target: RefType) {
        let (types, operand) = (self.cx.types, self.peek_ref(0));
        let from = match operand.heap {
            HeapType::Unknown => types.bottom(target.heap).non_null(),
            _ => operand,
        };
        let cast = Cast { from: Some(from), to: types.intersection(target, from) };
        self.report.findings.inferred_casts.push((self.instr.at, cast));
    }
}
