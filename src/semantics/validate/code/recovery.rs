//! Records errors in code, and suppresses the further errors that would only follow from them.

use super::Checker;
use super::stack::{Expected, Frame, Operand, expected};
use crate::ast::{Composite, Idx, TypeIdx, ValType};
use crate::language::{Op, OpInfo};
use crate::semantics::validate::{
    BlockSite, CodeError, CodeErrorKind as Error, ExtraValues, Label, OperandMismatch, Operands,
    Site,
};

/// The type expected at each position among an instruction's operands.
pub(super) type Inputs<'i> = &'i dyn Fn(usize) -> Expected;

impl<'a> Checker<'a> {
    #[cold]
    pub(super) fn error(&mut self, kind: Error<'a>) {
        if !std::mem::replace(&mut self.has_error, true) {
            self.observe_stack();
        }
        self.report.findings.code_errors.push(CodeError { site: self.site(), kind });
    }

    pub(super) fn site(&self) -> Site<'a> {
        let Checker { func, expr, instr, .. } = *self;
        Site { func, expr, position: self.position as usize, instr, block: block_site(&self.frame) }
    }

    /// Reports missing or mistyped operands, and returns the stack index of the first operand. An
    /// instruction gets one error, because its operands are often wrong for one reason.
    #[cold]
    pub(super) fn operand_error(&mut self, count: usize, inputs: Inputs) -> usize {
        let present = count.min(self.operands().len());
        let (first, mut sound_height) = (self.stack.len() - present, 0);
        if present < count && !self.frame.is_unreachable {
            self.poison_values_outside();
            if !self.frame.is_count_poisoned() && !self.blame_short_form() {
                self.error(Error::MissingOperands(self.snapshot(count, inputs)));
            }
        } else {
            let mismatches: Vec<OperandMismatch> = (count - present..)
                .zip(&self.stack[first..])
                .map(|(position, &found)| OperandMismatch {
                    position,
                    found,
                    expected: inputs(position),
                })
                .filter(|it| !self.cx.types.is_subtype(it.found.ty, it.expected.ty))
                .collect();
            let Some(mismatch) = mismatches.first() else { return first };
            let own = self.own_operands();
            // In `(f32.const 0) (i32.add (i32.const 2))`, the mistyped operand comes from outside
            // the parentheses. Report it as a missing operand.
            let is_borrowed = (1..count).contains(&own.len())
                && !self.frame.is_unreachable
                && mismatch.found.origin < own[0].origin;
            self.suspect = (mismatches.len() == count).then_some(self.position);
            if !self.blame_short_form() {
                if present == count && self.is_only_mistyped(first, inputs) {
                    sound_height = self.height_before_form(first);
                }
                let operands = self.snapshot(count, inputs);
                self.error(if is_borrowed {
                    Error::MissingOperands(operands)
                } else {
                    Error::OperandMismatch(operands, mismatches)
                });
            }
        }
        self.frame.fail(self.position, sound_height);
        first
    }

    /// Whether the operands from `first` on are surely the ones that were meant. In flat code, a
    /// value too many is the likelier mistake if the operands below it would fit.
    fn is_only_mistyped(&self, first: usize, inputs: Inputs) -> bool {
        let (own, count) = (self.own_operands().len(), self.stack.len() - first);
        let fits = |(position, operand): (usize, &Operand)| {
            self.cx.types.is_subtype(operand.ty, inputs(position).ty)
        };
        let shifted = || self.stack[first - 1..].iter().take(count).enumerate();
        own == count || own == 0 && first > self.frame.height && !shifted().all(fits)
    }

    /// How many of the block's operands below `first` are written outside every folded instruction
    /// that encloses the current one.
    fn height_before_form(&self, first: usize) -> usize {
        /// How many later instructions are searched for the enclosing ones.
        const MAX_SEARCHED: usize = 200;
        let later = self.expr.instrs.iter().skip(self.position as usize).take(MAX_SEARCHED);
        let start = later.map(|instr| instr.at).min().unwrap_or(self.instr.at);
        let site = self.site();
        self.stack[self.frame.height..first].partition_point(|&it| site.producer(it).at < start)
    }

    pub(super) fn snapshot(&self, count: usize, inputs: Inputs) -> Box<Operands> {
        let (operands, own) = (self.operands(), self.own_operands().len());
        let kept = count.max(own).min(operands.len()).min(Operands::MAX_KEPT);
        Box::new(Operands {
            count,
            expected: (0..count.min(Operands::MAX_KEPT)).map(inputs).collect(),
            found: operands[operands.len() - kept..].to_vec(),
            own,
            statement: self.frame.statement as usize,
            outside: self.stack[..self.frame.height].last().copied(),
            deprived: None,
        })
    }

    /// The operands on the stack that are written inside the current instruction's parentheses.
    pub(super) fn own_operands(&self) -> &[Operand] {
        let (operands, site) = (self.operands(), self.site());
        let is_outside = |operand: &Operand| site.producer(*operand).at <= self.instr.at;
        if site.is_at_end() { &[] } else { &operands[operands.partition_point(is_outside)..] }
    }

    /// Whether the instruction has some of its operands inside its parentheses but not all, like
    /// `(i32.add (i32.const 2))`. It then pops the rest from the code before it. `first` is the
    /// stack index of its first operand.
    #[inline]
    pub(super) fn is_short_form(&self, first: usize) -> bool {
        let is_inside = |operand: &Operand| {
            self.expr.instrs.get(operand.origin as usize).is_some_and(|it| it.at > self.instr.at)
        };
        self.stack.last().is_some_and(is_inside) && !is_inside(&self.stack[first])
    }

    /// Reports the pending `short_form` instead of the current instruction, if the short form is
    /// nested in it. Returns whether it did.
    fn blame_short_form(&mut self) -> bool {
        let is_inner = |inner: &mut CodeError| {
            inner.site.instr.at > self.instr.at && !self.instr.op.ends_arm()
        };
        let Some(mut error) = self.short_form.take_if(is_inner) else { return false };
        if let Error::MissingOperands(operands) = &mut error.kind {
            operands.deprived = Some(self.instr);
        }
        self.report.findings.code_errors.push(error);
        self.has_error = true;
        true
    }

    /// Suppresses the error for a leftover value just outside a block that lacks an operand.
    /// `i32.const 1 block drop end` gets one error, at `drop`.
    fn poison_values_outside(&mut self) {
        let below = self.outer.partition_point(|frame| frame.height < self.frame.height);
        if let Some(owner) = self.outer[..below].last_mut() {
            owner.fail(self.position, 0);
        }
    }

    /// Reports that an arm ends with more values than its block has results, unless an earlier
    /// error may have left them.
    #[cold]
    pub(super) fn extra_values(&mut self) {
        let (results, operands) = (self.frame.results, self.operands());
        // If the top values match the results, blame the bottom ones, and otherwise the top ones.
        // For `(result i32)`, that is the `f32` in both `f32 i32` and `i32 f32`.
        let surplus = operands.len() - results.len();
        let top_fits = self.all_fit(operands[surplus..].iter().map(|operand| operand.ty), results);
        let extra = if top_fits { &operands[..surplus] } else { &operands[results.len()..] };
        let is_own_mistake = top_fits && surplus <= self.frame.sound_height.into();
        if self.frame.is_count_poisoned() && !is_own_mistake {
            return;
        }
        let [found, extra] =
            [operands, extra].map(|all| all[..all.len().min(Operands::MAX_KEPT)].to_vec());
        self.error(Error::ExtraValues(Box::new(ExtraValues { results, found, extra })));
        // The block may lack its `(result …)`, as in `(block (i32.const 1)) i32.eqz`. Make its type
        // unknown, so that its other arms and the code after it get no error for that.
        self.frame.is_untyped |= results.len() == 0;
    }

    #[cold]
    pub(super) fn stack_too_deep(&mut self, limit: usize) {
        if !std::mem::replace(&mut self.lost_track, true) {
            self.error(Error::StackTooDeep { limit });
        }
        self.make_unreachable();
    }

    /// Continues after an instruction whose immediates have an error. If its operand and result
    /// counts are fixed, as for `local.get $typo`, pushes unknown values so that later count errors
    /// are still found. Otherwise the rest of the block is treated as unreachable.
    #[cold]
    pub(super) fn skip_instruction(&mut self) {
        if !std::mem::replace(&mut self.has_error, true) {
            self.observe_stack();
        }
        self.lost_track = true;
        if self.instr.is_unknown_value() {
            self.frame.fail(self.position, 0);
            return self.push(ValType::Unknown);
        }
        let def =
            self.instr.index::<TypeIdx>(0).and_then(|ty| self.cx.module.types.get(ty.index()));
        let of_struct = def.is_some_and(|def| matches!(def.composite, Composite::Struct(_)));
        self.may_have_set_any |= matches!(self.instr.op, Op::Error | Op::LocalSet | Op::LocalTee);
        let has_fixed_counts = match self.instr.op {
            Op::LocalGet | Op::LocalSet | Op::LocalTee => true,
            Op::GlobalGet | Op::GlobalSet | Op::RefFunc => true,
            Op::StructGet | Op::StructGetS | Op::StructGetU | Op::StructSet => of_struct,
            _ => false,
        };
        let OpInfo { inputs, outputs, .. } = self.instr.op.info();
        if !has_fixed_counts
            || self.visible_globals.is_some()
            || self.operands().len() < inputs.len()
        {
            return self.make_unreachable();
        }
        self.pop_each(inputs.len(), |_| expected(ValType::Unknown));
        outputs.iter().for_each(|_| self.push(ValType::Unknown));
    }
}

impl<'a> Frame<'a> {
    pub(super) fn label(&self) -> Label<'a> {
        Label { block: block_site(self), types: self.label_types() }
    }
}

fn block_site(frame: &Frame) -> Option<BlockSite> {
    (frame.arm != Op::End).then_some(BlockSite { opener: frame.opener as usize, arm: frame.arm })
}
