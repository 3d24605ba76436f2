//! The types on the operand stack after each instruction, as the validator sees them.

use crate::ast::{FuncIdx, WriteTypes};
use crate::base::{Offset, Span, clip};
use crate::binary::decode::Decoder;
use crate::semantics::validate::{Checker, Context};
use crate::tools::dis::print::PrintContext;

/// The most operands that are listed, counted from the top. A body may push millions.
const MAX_LISTED: usize = 16;

pub(super) struct Stacks<'a> {
    decoder: &'a Decoder<'a>,
    validation: &'a Context<'a>,
    printing: &'a PrintContext<'a>,
    /// The body that was checked last, and the stack after each of its instructions, by offset.
    body: Span,
    stacks: Vec<(Offset, String)>,
}

impl<'a> Stacks<'a> {
    pub fn new(
        decoder: &'a Decoder,
        validation: &'a Context,
        printing: &'a PrintContext,
    ) -> Stacks<'a> {
        Stacks { decoder, validation, printing, body: Span::at(0), stacks: Vec::new() }
    }

    /// The operands of the innermost block after the instruction at `offset`, the top last, as in
    /// `[i32 (ref $list)]`. `None` outside functions.
    pub fn after(&mut self, offset: Offset) -> Option<&str> {
        if !self.body.range().contains(&(offset as usize)) {
            self.check(super::func_at(self.decoder, offset).ok()?);
        }
        let found = self.stacks.binary_search_by_key(&offset, |stack| stack.0).ok()?;
        Some(&self.stacks[found].1)
    }

    fn check(&mut self, index: usize) {
        let func = self.decoder.body(FuncIdx(index as u32)).func;
        (self.body, self.stacks) = (func.head.span, Vec::new());
        let (mut checker, mut printer) = (Checker::new(self.validation), self.printing.printer());
        if !checker.begin(&func) {
            return;
        }
        for (position, instr) in func.body.instrs.iter().enumerate() {
            checker.step(position);
            let operands = checker.operands();
            let (below, top) = operands.split_at(operands.len().saturating_sub(MAX_LISTED));
            let mut words = Vec::from_iter(checker.is_unreachable().then(|| "…".to_owned()));
            words.extend((!below.is_empty()).then(|| format!("({} more)", below.len())));
            for operand in top {
                printer.val_type(operand.ty);
                words.push(clip(&printer.take()).into());
            }
            self.stacks.push((instr.at, format!("[{}]", words.join(" "))));
        }
    }
}
