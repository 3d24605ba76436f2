//! What is legal but rarely meant: indentation that disagrees with the nesting, operands outside
//! their instruction's parentheses, and declarations that nothing uses.

use super::bits::Bits;
use super::passage::lexemes;
use crate::ast::Func;
use crate::base::{Offset, Span};
use crate::diagnostics::folding::{Folding, Misfold, folding};
use crate::language::{Op, Space};
use crate::semantics::validate::Context;
use crate::syntax::Locator;

pub(super) const MISALIGNED_LINE: Bits = 4.0;
/// `(i32.add (local.get 0))`, or `(drop (nop) (local.get 0))`.
pub(super) const MISFOLDED: Bits = 5.0;
/// `(i32.add)`, which some authors write.
const EMPTY_FOLD: Bits = 2.0;
/// A value that a branch leaves behind.
const DISCARDED: Bits = 5.0;
const UNREACHABLE_CODE: Bits = 4.0;
/// A local that is never read or never set, or a parameter or a label that is never used.
const UNUSED: Bits = 4.0;

/// For each line whose indentation disagrees with the nesting, the end of the code before it.
pub(super) fn misaligned_lines(text: &str, span: Span) -> Vec<Offset> {
    #[derive(Default)]
    struct Open {
        /// The indentation of the line that has the `(`.
        indent: Option<usize>,
        /// The indentation of the last child that started a line, and whether the child was a form.
        last_line: Option<(usize, bool)>,
    }
    let (mut top, mut outer, mut found) = (Open::default(), Vec::new(), Vec::new());
    let (mut previous_end, mut indent) = (span.start, 0);
    for lexeme in lexemes(text, span) {
        let gap = &text.as_bytes()[previous_end as usize..lexeme.span.start as usize];
        let line_start = gap.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
        if let Some(start) = line_start.or((previous_end == span.start).then_some(0)) {
            let width = |byte: &u8| usize::from(*byte == b' ') + 8 * usize::from(*byte == b'\t');
            indent = gap[start..].iter().map(width).sum();
            let is_aligned = match top.last_line.replace((indent, lexeme.opens())) {
                _ if lexeme.closes() => top.indent.is_none_or(|own| own == indent),
                _ if top.indent >= Some(indent) => false,
                // Flat blocks indent their code without any parenthesis.
                Some((sibling, is_form)) => sibling == indent || !is_form && !lexeme.opens(),
                None => true,
            };
            found.extend((!is_aligned).then_some(previous_end));
        }
        if lexeme.opens() {
            outer.push(std::mem::replace(&mut top, Open { indent: Some(indent), last_line: None }));
        } else if lexeme.closes() {
            top = outer.pop().unwrap_or_default();
        }
        previous_end = lexeme.span.end;
    }
    found
}

/// The cost of all that is unusual in the code of `func`, which was parsed from `text`.
pub(super) fn cost_of_code<'a>(context: &'a Context<'a>, text: &str, func: &'a Func) -> Bits {
    let param_count = func.ty.as_ref().and_then(|ty| context.module.signature(ty));
    let param_count = param_count.map_or(0, |signature| signature.params.len());
    cost_of_folding(folding(context, Locator::new(text), func))
        + UNREACHABLE_CODE * unreachable_stretches(func) as Bits
        + UNUSED * unused(func, param_count) as Bits
}

fn cost_of_folding(Folding { misfolds, discards }: Folding) -> Bits {
    let cost = |it: &Misfold| match it.is_empty {
        true => EMPTY_FOLD,
        false => MISFOLDED * (usize::from(it.given != it.pops) + it.strays.min(2)) as Bits,
    };
    misfolds.iter().map(cost).sum::<Bits>() + DISCARDED * discards as Bits
}

fn unreachable_stretches(func: &Func) -> usize {
    let pairs = func.body.instrs.array_windows();
    pairs.filter(|[exit, next]| exit.op.never_goes_on() && !next.op.ends_arm()).count()
}

fn unused(func: &Func, param_count: usize) -> usize {
    let mut is_read = vec![false; param_count + func.locals.len()];
    let mut is_set = is_read.clone();
    is_set[..param_count].fill(true);
    // For each open block, whether it has a label that nothing has used so far.
    let (mut open, mut count) = (Vec::new(), 0);
    for instr in &func.body.instrs {
        func.body.for_each_index_of(instr, |space, index| {
            let index = index as usize;
            match space {
                Space::Local if index < is_read.len() => {
                    is_read[index] |= instr.op == Op::LocalGet;
                    is_set[index] |= instr.op != Op::LocalGet;
                }
                Space::Label => {
                    open.iter_mut().rev().nth(index).into_iter().for_each(|it| *it = false)
                }
                _ => {}
            }
        });
        if instr.op.opens_block() {
            open.push(instr.label().is_some());
        } else if instr.op.closes_block() {
            count += usize::from(open.pop() == Some(true));
        }
    }
    let lacking = |all: &[bool]| all.iter().filter(|&&is_used| !is_used).count();
    // A local that is never set is always zero, which is odder still.
    count + lacking(&is_read) + 2 * lacking(&is_set)
}
