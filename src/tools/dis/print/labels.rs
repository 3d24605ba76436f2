//! Names the blocks of an expression, and tracks which labels are in scope.

use foldhash::HashMap;

use super::{Printer, Style};
use crate::ast::{Expr, LabelDepth};
use crate::language::Space;
use crate::tools::dis::ids::Id;

#[derive(Default)]
pub(super) struct Labels<'a> {
    /// For each block still to come, its name.
    names: std::vec::IntoIter<Option<&'a str>>,
    /// For each block still to come, whether anything branches to it.
    targets: std::vec::IntoIter<bool>,
    open: Vec<Label>,
    /// For each identifier in scope, the position in `open` of the innermost block that has it.
    innermost: HashMap<String, usize>,
}

pub(super) struct Label {
    id: Option<Id>,
    is_target: bool,
    /// The position of the outer block whose identifier this one shadows.
    hides: Option<usize>,
}

impl<'a> Labels<'a> {
    /// `names` takes the number of blocks, and returns each block's name.
    pub fn new(expr: &Expr, names: impl FnOnce(usize) -> Vec<Option<&'a str>>) -> Labels<'a> {
        let targets = targets(expr);
        Labels {
            names: names(targets.len()).into_iter(),
            targets: targets.into_iter(),
            ..Labels::default()
        }
    }

    /// The label of the next block.
    pub fn next(&mut self, style: Style) -> Label {
        let (name, is_target) = (self.names.next().flatten(), self.targets.next() == Some(true));
        let default = || style.default_name('b', self.open.len()).filter(|_| is_target);
        let id = name.map(Id::new).or_else(|| Some(Id::new(&default()?)));
        Label { id, is_target, hides: None }
    }

    pub fn enter(&mut self, label: Label) {
        let position = self.open.len();
        let hides =
            label.id.as_ref().and_then(|id| self.innermost.insert(id.token.clone(), position));
        self.open.push(Label { hides, ..label });
    }

    pub fn leave(&mut self) {
        let Some(Label { id: Some(id), hides, .. }) = self.open.pop() else { return };
        match hides {
            Some(outer) => self.innermost.insert(id.token, outer),
            None => self.innermost.remove(&id.token),
        };
    }
}

/// For each block, in order, whether anything branches to it.
fn targets(expr: &Expr) -> Vec<bool> {
    let (mut targets, mut open) = (Vec::new(), Vec::new());
    for instr in &expr.instrs {
        if open.is_empty() && !instr.op.opens_block() {
            continue;
        }
        if instr.op.closes_block() {
            open.pop();
        }
        expr.for_each_index_of(instr, |space, depth| {
            if space == Space::Label
                && let Some(&block) = open.iter().rev().nth(depth as usize)
            {
                targets[block] = true;
            }
        });
        if instr.op.opens_block() {
            open.push(targets.len());
            targets.push(false);
        }
    }
    targets
}

impl Printer<'_> {
    /// Prints the label of a block that is about to be entered.
    pub(super) fn declare_label(&mut self, labels: &Labels, label: &Label) {
        self.declare(label.id.as_ref());
        if label.id.is_none() && label.is_target {
            self.depth_comment(labels.open.len());
        }
    }

    pub(super) fn label(&mut self, labels: &Labels, depth: Option<LabelDepth>) {
        let Some(LabelDepth(depth)) = depth else { return };
        let Some(position) = labels.open.len().checked_sub(depth as usize + 1) else {
            return self.number(depth);
        };
        let id = labels.open[position].id.as_ref();
        self.refer(id.filter(|id| labels.innermost.get(&id.token) == Some(&position)), depth);
        if id.is_none() {
            self.depth_comment(position);
        }
    }

    /// Prints `(;@1;)`, which links a branch to its unlabelled block: both get the same comment.
    fn depth_comment(&mut self, position: usize) {
        self.comment("(;@", position as u32 + 1);
    }
}
