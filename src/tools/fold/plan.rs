//! Decides which instructions become the operands of which.
//!
//! A folded instruction means its operands and then itself, so any nesting that keeps the order
//! gives the same binary. Stack effects choose the nesting that shows the data flow: an operand is
//! a tree whose values all go to the instruction around it.

use crate::ast::{Expr, Func};
use crate::language::Op;
use crate::semantics::validate::{Checker, Context, Effect};

/// A longer chain of operands is cut, so that the result stays within the limit on nesting.
const MAX_HEIGHT: u32 = 10_000;

/// One step in writing folded text. Instructions go by their position in the expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// `(`, then an instruction's name and immediates.
    Open(usize, FoldRole),
    /// `(then` or `(do`.
    FirstArm(&'static str),
    Close,
    /// The parentheses that stand for an `end`: two if they close an arm too.
    End(usize, &'static str),
}

/// What a form is to the one around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FoldRole {
    Statement,
    Operand,
    /// `else`, `catch`, `catch_all` or `delegate`.
    Arm,
}

/// An expression, with the function whose body it is, if any.
#[derive(Clone, Copy)]
pub(crate) enum Code<'a> {
    Body(&'a Func),
    Constant(&'a Expr),
}

impl<'a> Code<'a> {
    pub fn expr(self) -> &'a Expr {
        match self {
            Code::Body(func) => &func.body,
            Code::Constant(expr) => expr,
        }
    }
}

/// The steps that write `code` folded. It may have type errors.
pub(crate) fn plan<'a>(cx: &'a Context<'a>, code: Code<'a>) -> Vec<Step> {
    let expr = code.expr();
    let mut checker = Checker::new(cx);
    let is_typed = match code {
        Code::Body(func) => checker.begin(func),
        Code::Constant(expr) => {
            checker.begin_expr(expr);
            true
        }
    };
    let nodes = vec![Node::default(); expr.instrs.len()];
    let mut forest = Forest { nodes, ..Forest::default() };
    for (position, instr) in expr.instrs.iter().enumerate() {
        let effect = if is_typed { checker.step(position) } else { Effect::default() };
        forest.add(position, instr.op, effect);
    }
    forest.steps(expr)
}

/// An instruction with its operands. They lie together: from `start`, through `root`, to the
/// root's `end` if it is a block.
#[derive(Clone, Copy)]
struct Tree {
    start: usize,
    root: usize,
    height: u32,
    /// Whether it takes nothing from the stack beneath it.
    is_complete: bool,
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// The root of the largest tree that starts here.
    outermost: Option<u32>,
    first_operand: Option<u32>,
    is_operand: bool,
}

#[derive(Default)]
struct Forest {
    nodes: Vec<Node>,
    /// The trees that may still become operands, each with the number of values that it pushes.
    candidates: Vec<(Tree, usize)>,
    /// The candidates below this belong to outer blocks.
    floor: usize,
    /// The open blocks, each with the floor outside it.
    blocks: Vec<(Tree, usize)>,
}

impl Forest {
    fn add(&mut self, position: usize, op: Op, effect: Effect) {
        if op.starts_arm() || op.closes_block() {
            self.candidates.truncate(self.floor);
            if let Some((block, floor)) = self.blocks.pop_if(|_| op.closes_block()) {
                self.floor = floor;
                self.push(block, effect.pushes);
            }
            return;
        }
        // Of the blocks, only `if` has a place for operands.
        let wanted = if op.opens_block() && op != Op::If { 0 } else { effect.pops };
        let (tree, taken) = self.take_operands(position, wanted);
        let tree = Tree { is_complete: tree.is_complete && taken == effect.pops, ..tree };
        if op.opens_block() {
            self.blocks.push((tree, std::mem::replace(&mut self.floor, self.candidates.len())));
        } else {
            self.push(tree, effect.pushes);
        }
    }

    /// Makes operands of the last candidates, up to `wanted` values. Returns how many values they are.
    fn take_operands(&mut self, root: usize, wanted: usize) -> (Tree, usize) {
        let mut tree = Tree { start: root, root, height: 1, is_complete: true };
        let mut taken = 0;
        while self.candidates.len() > self.floor
            && let Some((operand, values)) = self.candidates.pop_if(|top| taken + top.1 <= wanted)
        {
            taken += values;
            tree.start = operand.start;
            tree.height = tree.height.max(operand.height + 1);
            tree.is_complete &= operand.is_complete;
            self.nodes[operand.root].is_operand = true;
            self.nodes[root].first_operand = Some(operand.root as u32);
        }
        self.nodes[tree.start].outermost = Some(root as u32);
        (tree, taken)
    }

    fn push(&mut self, tree: Tree, values: usize) {
        let can_be_operand = values > 0 && tree.height < MAX_HEIGHT;
        if !(can_be_operand && tree.is_complete) {
            // No later instruction can reach the earlier candidates past this tree.
            self.candidates.truncate(self.floor);
        }
        if can_be_operand {
            self.candidates.push((tree, values));
        }
    }

    fn steps(&self, expr: &Expr) -> Vec<Step> {
        let mut steps = Vec::with_capacity(2 * self.nodes.len());
        let mut closers = Vec::new();
        for (position, instr) in expr.instrs.iter().enumerate() {
            let mut opening = self.nodes[position].outermost;
            while let Some(root) = opening {
                let node = self.nodes[root as usize];
                let role = if node.is_operand { FoldRole::Operand } else { FoldRole::Statement };
                steps.push(Step::Open(root as usize, role));
                opening = node.first_operand;
            }
            let next_arm = [Step::Close, Step::Open(position, FoldRole::Arm)];
            match instr.op {
                op if op.opens_block() => {
                    steps.extend(op.first_arm().map(|arm| Step::FirstArm(arm.keyword())));
                    closers.push(if op.first_arm().is_some() { "))" } else { ")" });
                }
                op if op.starts_arm() => steps.extend(next_arm),
                Op::Delegate => {
                    steps.extend(next_arm.into_iter().chain([Step::Close, Step::Close]));
                    closers.pop();
                }
                Op::End => steps.push(Step::End(position, closers.pop().unwrap_or_default())),
                _ => steps.push(Step::Close),
            }
        }
        steps
    }
}
