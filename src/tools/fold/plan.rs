//! Decides which instructions become the operands of which.
//!
//! A folded instruction means its operands and then itself, so any nesting that keeps the order
//! gives the same binary. Stack effects only choose the nesting that tells the truth: an operand is
//! a tree whose values all go to the instruction around it.

use crate::ast::{Expr, Func};
use crate::language::Op;
use crate::semantics::validate::{Checker, Context, Effect};

/// A longer chain of operands is cut, so that the result stays within the limit on nesting.
const MAX_HEIGHT: u32 = 10_000;

/// One piece of folded text. Instructions go by their position in the expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// `(`, then an instruction's name and immediates.
    Open(usize, Role),
    /// `(then` or `(do`.
    FirstArm(&'static str),
    Close,
    /// The parentheses that stand for an `end`: two if they close an arm too.
    End(usize, &'static str),
}

/// What a form is to the one around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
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
    let mut forest = Forest::new(expr.instrs.len());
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
    is_whole: bool,
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// The root of the largest tree that starts here.
    outermost: Option<u32>,
    first_operand: Option<u32>,
    is_operand: bool,
}

struct Forest {
    nodes: Vec<Node>,
    /// The trees that may still become operands, each with the number of values that it leaves.
    offers: Vec<(Tree, usize)>,
    /// The offers below this belong to outer blocks.
    floor: usize,
    /// The open blocks, each with the floor outside it.
    blocks: Vec<(Tree, usize)>,
}

impl Forest {
    fn new(len: usize) -> Forest {
        Forest {
            nodes: vec![Node::default(); len],
            offers: Vec::new(),
            floor: 0,
            blocks: Vec::new(),
        }
    }

    fn add(&mut self, position: usize, op: Op, effect: Effect) {
        if op.starts_arm() || op.closes_block() {
            self.offers.truncate(self.floor);
            if let Some((block, floor)) = self.blocks.pop_if(|_| op.closes_block()) {
                self.floor = floor;
                self.offer(block, effect.pushes);
            }
            return;
        }
        // Of the blocks, only `if` has a place for operands.
        let room = if op.opens_block() && op != Op::If { 0 } else { effect.pops };
        let (tree, taken) = self.gather(position, room);
        let tree = Tree { is_whole: tree.is_whole && taken == effect.pops, ..tree };
        if op.opens_block() {
            self.blocks.push((tree, std::mem::replace(&mut self.floor, self.offers.len())));
        } else {
            self.offer(tree, effect.pushes);
        }
    }

    /// Makes operands of the last offers, up to `room` values. Returns how many values they are.
    fn gather(&mut self, root: usize, room: usize) -> (Tree, usize) {
        let mut tree = Tree { start: root, root, height: 1, is_whole: true };
        let mut taken = 0;
        while self.offers.len() > self.floor
            && let Some((operand, values)) = self.offers.pop_if(|offer| taken + offer.1 <= room)
        {
            taken += values;
            tree.start = operand.start;
            tree.height = tree.height.max(operand.height + 1);
            tree.is_whole &= operand.is_whole;
            self.nodes[operand.root].is_operand = true;
            self.nodes[root].first_operand = Some(operand.root as u32);
        }
        self.nodes[tree.start].outermost = Some(root as u32);
        (tree, taken)
    }

    fn offer(&mut self, tree: Tree, values: usize) {
        let can_be_operand = values > 0 && tree.height < MAX_HEIGHT;
        if !(can_be_operand && tree.is_whole) {
            // No later instruction can reach the earlier offers past this tree.
            self.offers.truncate(self.floor);
        }
        if can_be_operand {
            self.offers.push((tree, values));
        }
    }

    fn steps(&self, expr: &Expr) -> Vec<Step> {
        let mut steps = Vec::with_capacity(2 * self.nodes.len());
        let mut closers = Vec::new();
        for (position, instr) in expr.instrs.iter().enumerate() {
            let mut opening = self.nodes[position].outermost;
            while let Some(root) = opening {
                let node = self.nodes[root as usize];
                let role = if node.is_operand { Role::Operand } else { Role::Statement };
                steps.push(Step::Open(root as usize, role));
                opening = node.first_operand;
            }
            let next_arm = [Step::Close, Step::Open(position, Role::Arm)];
            match instr.op {
                Op::If | Op::Try => {
                    steps.push(Step::FirstArm(if instr.op == Op::If { "then" } else { "do" }));
                    closers.push("))");
                }
                op if op.opens_block() => closers.push(")"),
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
