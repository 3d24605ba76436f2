//! Records facts other than errors, for lints, fixes and the GC draft. Nothing here affects whether
//! a module is valid.

use super::Checker;
use super::recovery::Inputs;
use crate::ast::{Cast, HeapType, RefType, ValType};
use crate::language::Op;
use crate::semantics::validate::{CodeError, CodeErrorKind, ImpossibleCast, Mismatch, Operands};

impl Checker<'_> {
    /// Records the top of the stack before instructions whose suggested fix may depend on it, such
    /// as the type for a new local in `local.set $undeclared`.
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

    /// Called when the operands from `first` on have the right types. Records the instruction if it
    /// is a short form, and the expected type of each operand whose type is unknown.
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

    /// Records the top value at a `return` in a function without results. The function may lack its
    /// `(result …)`, as in `(func (return (i32.const 1)))`.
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

    /// Infers both types of a GC draft cast, which names only its target. The source is the
    /// operand's type. The target becomes the intersection of the two, which tests the same values
    /// and is a subtype of the source, as the standard requires.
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
