//! Code that follows a branch, a return, a trap or an endless loop in the same block.

use super::{Lint, LintKind};
use crate::ast::{Func, Instr};
use crate::language::{Constant, Op};
use crate::semantics::Program;

pub(super) fn check(_: Program, func: &Func, lints: &mut Vec<Lint>) {
    let instrs = &func.body.instrs[..];
    let mut openers: Vec<&Instr> = Vec::new();
    // Whether the end of the current arm is unreachable.
    let mut is_dead = false;
    let mut rest = instrs;
    while let Some((instr, later)) = rest.split_first() {
        rest = later;
        let mut exit = Some(instr).filter(|instr| instr.op.never_goes_on());
        if instr.op.opens_block() {
            openers.push(instr);
        } else if instr.op.closes_block() {
            exit = openers.pop().filter(|opener| opener.op == Op::Loop && is_dead);
        }
        is_dead = exit.is_some();
        if let Some(&exit) = exit {
            let dead;
            (dead, rest) = rest.split_at(rest_of_arm(rest));
            // Ignore enclosing folded instructions, such as `i32.eqz` in `(i32.eqz (unreachable))`.
            // They run after the exit but are written before it.
            let written = dead.iter().filter(|it| it.at > instr.at && !it.op.ends_arm());
            if written.clone().any(|it| !is_padding(it.op, exit.op))
                && let Some(&dead) = written.min_by_key(|it| it.at)
            {
                lints.push(Lint { at: dead.at, kind: LintKind::Unreachable { exit, dead } });
            }
        }
    }
}

/// Whether an unreachable instruction is only filler and needs no warning: `unreachable`, `drop` or
/// `nop`. The validator treats the end of an endless loop as reachable, so a dummy value or exit is
/// allowed there too, as in `(loop (br 0)) (i32.const 0)`.
fn is_padding(op: Op, exit: Op) -> bool {
    let is_filler = op.info().constant == Constant::Yes || op == Op::LocalGet || op.never_goes_on();
    matches!(op, Op::Unreachable | Op::Drop | Op::Nop) || exit == Op::Loop && is_filler
}

/// How many of `instrs` come before the end of the arm that they start in.
fn rest_of_arm(instrs: &[Instr]) -> usize {
    let mut depth = 0_usize;
    let ends_arm = |instr: &Instr| {
        if depth == 0 && instr.op.ends_arm() {
            return true;
        }
        depth = depth + usize::from(instr.op.opens_block()) - usize::from(instr.op.closes_block());
        false
    };
    instrs.iter().position(ends_arm).unwrap_or(instrs.len())
}
