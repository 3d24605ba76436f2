//! Finds the folded instructions whose parentheses disagree with what they pop.
//!
//! `(i32.eq (i32.const 32) (i32.eqz (local.get 0) (i32.const 1)))` leaves the `32` on the stack, so
//! the validator objects to that. But `i32.eq` has two operands as written, and `i32.eqz` has one
//! too many.

use crate::ast::Func;
use crate::base::Offset;
use crate::language::Op;
use crate::semantics::validate::{Checker, Context};
use crate::syntax::Locator;

/// A folded instruction whose children do not give exactly its operands, one or more each.
#[derive(Clone, Copy)]
pub(super) struct Misfold {
    pub position: usize,
    pub pops: usize,
    /// How many values its children give.
    pub given: usize,
    /// Whether it has no children, as in `(i32.add)`.
    pub is_empty: bool,
    /// How many of its children are flat, or give no value.
    pub strays: usize,
    /// Where its last child starts.
    pub last_child: Option<Offset>,
}

/// An instruction that may turn out to be the child of a later one.
struct Finished {
    at: Offset,
    pushes: usize,
    /// Whether code after it may pop any values.
    is_polymorphic: bool,
}

#[derive(Default)]
pub(super) struct Folding {
    /// In the order of the positions.
    pub misfolds: Vec<Misfold>,
    /// How many branches and returns leave a value behind, as in `(i32.const 1) (br $again)`.
    pub discards: usize,
}

/// `func` was parsed from the text of `locator`.
pub(super) fn folding<'a>(context: &'a Context<'a>, locator: Locator, func: &'a Func) -> Folding {
    let (mut checker, mut found) = (Checker::new(context), Folding::default());
    if !checker.begin(func) {
        return found;
    }
    // `outer` holds, for each open block, its start and the finished instructions before it.
    let (mut finished, mut outer) = (Vec::<Finished>::new(), Vec::new());
    for (position, instr) in func.body.instrs.iter().enumerate() {
        let (was_reachable, height) = (!checker.is_unreachable(), checker.operands().len());
        let effect = checker.step(position);
        found.discards += usize::from(instr.op.never_goes_on() && height > effect.pops);
        let is_polymorphic = checker.is_unreachable()
            && (was_reachable || instr.op.never_goes_on() || instr.op == Op::Error);
        let first_child = finished.iter().rposition(|it| it.at < instr.at).map_or(0, |it| it + 1);
        let children = finished.split_off(first_child);
        let given = children.iter().map(|child| child.pushes).sum();
        let is_stray = |it: &&Finished| it.pushes == 0 || !locator.is_form(it.at);
        let strays = children.iter().filter(is_stray).count();
        if locator.is_form(instr.at)
            && !instr.op.ends_arm()
            && (given != effect.pops || strays > 0)
            && (was_reachable || !children.is_empty())
            && (instr.op.never_goes_on() || !is_polymorphic)
            && !children.iter().any(|child| child.is_polymorphic)
        {
            let (pops, is_empty) = (effect.pops, children.is_empty());
            let last_child = children.last().map(|child| child.at);
            found.misfolds.push(Misfold { position, pops, given, is_empty, strays, last_child });
        }
        let mut at = instr.at;
        if instr.op.opens_block() {
            outer.push((at, std::mem::take(&mut finished)));
            continue;
        } else if let Some(block) = outer.pop_if(|_| instr.op.closes_block()) {
            (at, finished) = block;
        } else if instr.op.ends_arm() {
            finished.clear();
            continue;
        }
        finished.push(Finished { at, pushes: effect.pushes, is_polymorphic });
    }
    found
}
