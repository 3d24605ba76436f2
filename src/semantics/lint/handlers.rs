//! Handlers that can never run: an earlier one takes their exceptions, or a tail call leaves them.

use foldhash::HashMap;

use super::{Lint, LintKind};
use crate::ast::{Expr, Func, Instr, TagIdx};
use crate::base::Offset;
use crate::language::Op;
use crate::semantics::Program;

/// The handlers of one instruction so far.
#[derive(Default)]
struct Handled {
    /// Where the first handler of each tag is. `None` stands for every tag.
    first: HashMap<Option<TagIdx>, Offset>,
}

impl Handled {
    fn add(&mut self, tag: Option<TagIdx>, at: Offset, lints: &mut Vec<Lint>) {
        match self.first.get_key_value(&tag).or(self.first.get_key_value(&None)) {
            Some((&tag, &earlier)) => {
                lints.push(Lint { at, kind: LintKind::DeadHandler { earlier, tag } })
            }
            None => _ = self.first.insert(tag, at),
        }
    }
}

struct OpenBlock {
    /// The innermost block, this one included, whose handlers cover the code here.
    guard: Option<Instr>,
    /// The arms of a legacy `try`.
    arms: Handled,
}

pub(super) fn check(_: Program, func: &Func, lints: &mut Vec<Lint>) {
    let code = &func.body;
    let has_handlers = |it: &Instr| matches!(it.op, Op::Try | Op::TryTable) || is_resume(code, it);
    if !code.instrs.iter().any(has_handlers) {
        return;
    }
    let mut open: Vec<OpenBlock> = Vec::new();
    let guard_of = |blocks: &[OpenBlock]| blocks.last().and_then(|block| block.guard);
    for instr in &code.instrs {
        clauses(code, instr, lints);
        if instr.op.opens_block() {
            let guards = instr.op == Op::Try || !code.catches(instr).is_empty();
            let guard = if guards { Some(*instr) } else { guard_of(&open) };
            open.push(OpenBlock { guard, arms: Handled::default() });
        } else if instr.op.closes_block() {
            open.pop();
        } else if let (Op::Catch | Op::CatchAll, [outer @ .., own]) = (instr.op, &mut open[..]) {
            own.guard = guard_of(outer);
            own.arms.add(instr.index(0).filter(|_| instr.op == Op::Catch), instr.at, lints);
        } else if matches!(instr.op, Op::ReturnCall | Op::ReturnCallRef | Op::ReturnCallIndirect)
            && let Some(block) = guard_of(&open)
        {
            lints
                .push(Lint { at: instr.at, kind: LintKind::TailCallInTry { call: *instr, block } });
        }
    }
}

fn is_resume(code: &Expr, instr: &Instr) -> bool {
    code.resume(instr).is_some()
}

/// Checks the `(catch …)` clauses of a `try_table`, and the `(on …)` clauses of a `resume`.
fn clauses(code: &Expr, instr: &Instr, lints: &mut Vec<Lint>) {
    if let catches @ [_, _, ..] = code.catches(instr) {
        let mut handled = Handled::default();
        for catch in catches {
            handled.add(catch.tag.and_then(|tag| tag.value), catch.at, lints);
        }
    }
    if let Some(resume) = code.resume(instr) {
        // `suspend` looks only at the handlers with a label, and `switch` only at the others.
        let mut by_kind: [Handled; 2] = Default::default();
        for handler in resume.handlers.iter().filter(|it| it.tag.value.is_some()) {
            let handled = &mut by_kind[usize::from(handler.label.is_some())];
            handled.add(handler.tag.value, handler.tag.at, lints);
        }
    }
}
