//! Code that follows a branch, a return or a trap in the same block.

use super::sparingly;
use crate::ast::{Func, Instr};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::Op;

pub(super) fn check(text: &str, funcs: &[&Func]) -> Vec<Diagnostic> {
    sparingly(funcs.iter().flat_map(|func| dead_ends(&func.body.instrs)), |(exit, dead)| {
        Diagnostic::new(Code::Unreachable, dead.span(text), "unreachable code")
            .here("nothing from here to the end of the block can run")
            .label(exit.keyword(text), format!("execution never gets past `{}`", exit.op.name()))
    })
}

/// Each instruction that leaves its block for good, with the first one that is written after it.
fn dead_ends(mut instrs: &[Instr]) -> impl Iterator<Item = (&Instr, &Instr)> {
    std::iter::from_fn(move || {
        loop {
            let position = instrs.iter().position(|instr| instr.op.never_goes_on())?;
            let (exit, rest) = instrs[position..].split_first()?;
            let dead;
            (dead, instrs) = rest.split_at(rest_of_arm(rest));
            // Not counted: a form that has the exit as its operand, and what only marks the place.
            let is_padding = |op| matches!(op, Op::Unreachable | Op::Drop | Op::Nop);
            let first = dead.iter().filter(|instr| instr.at > exit.at && !is_shape(instr.op));
            if first.clone().any(|instr| !is_padding(instr.op)) {
                return Some((exit, first.min_by_key(|instr| instr.at)?));
            }
        }
    })
}

fn is_shape(op: Op) -> bool {
    op.closes_block() || op.starts_arm()
}

/// How many of `instrs` come before the end of the arm that they start in.
fn rest_of_arm(instrs: &[Instr]) -> usize {
    let mut depth = 0_usize;
    let ends_arm = |instr: &Instr| {
        if depth == 0 && is_shape(instr.op) {
            return true;
        }
        depth = depth + usize::from(instr.op.opens_block()) - usize::from(instr.op.closes_block());
        false
    };
    instrs.iter().position(ends_arm).unwrap_or(instrs.len())
}
