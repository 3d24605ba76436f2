//! Sequences of instructions, flat or folded.

use super::Printer;
use super::labels::Labels;
use crate::ast::{Expr, Instr, NameScope, WriteTypes};
use crate::tools::fold::plan::{Code, Step, plan};

/// The printed name and immediates of each instruction that is to be folded. They are printed in
/// stack order, so that label scopes are right, and then rearranged.
struct Heads {
    text: String,
    /// Where each instruction starts in `text`, and where the last one ends.
    bounds: Vec<usize>,
}

impl Heads {
    fn get(&self, position: usize) -> &str {
        self.text[self.bounds[position]..self.bounds[position + 1]].trim_ascii_start()
    }
}

impl Printer<'_> {
    /// Prints a constant expression. Unless it is a single instruction, it goes inside
    /// `(wrapper …)`, if that is given.
    pub(super) fn constant(&mut self, expr: &Expr, wrapper: Option<&str>) {
        if let [instr] = &expr.instrs[..] {
            self.mark(instr.at, true);
            self.open(instr.op.name());
            self.immediates(expr, instr, &Labels::default());
            return self.close();
        }
        self.form_if(wrapper.is_some(), wrapper.unwrap_or_default(), |printer| {
            printer.indented(|printer| printer.code(Code::Constant(expr), None));
        });
    }

    /// Prints a body or constant expression. `label_names` is the scope of its labels' debug names.
    pub(super) fn code(&mut self, code: Code, label_names: Option<NameScope>) {
        let (expr, names) = (code.expr(), self.cx.names);
        if expr.instrs.is_empty() {
            return;
        }
        self.needs_formatter |= self.layout.is_none() || self.cx.folding.is_some();
        let mut labels = Labels::default();
        if self.cx.style.has_names() {
            let scope = label_names.filter(|&scope| names.has(scope));
            labels = Labels::new(expr, |count| {
                scope.map(|scope| names.list(scope, count)).unwrap_or_default()
            });
        }
        // Print damaged code flat: it may leave blocks open, which folded code cannot show.
        match self.cx.folding.filter(|_| self.error.is_none()) {
            Some(cx) => {
                let heads = self.heads(expr, labels);
                self.folded(expr, &heads, &plan(cx, code));
            }
            None => self.flat(expr, labels),
        }
    }

    /// An instruction's name and immediates.
    #[inline(always)]
    fn head(&mut self, expr: &Expr, instr: &Instr, labels: &mut Labels) {
        self.word(instr.op.name());
        // The labels in a block's header and in `delegate` are resolved outside the block.
        if instr.op.opens_block() {
            let label = labels.next(self.cx.style);
            self.declare_label(labels, &label);
            self.block_header(expr, instr, labels);
            labels.enter(label);
        } else {
            if instr.op.closes_block() {
                labels.leave();
            }
            self.immediates(expr, instr, labels);
        }
    }

    fn heads(&mut self, expr: &Expr, mut labels: Labels) -> Heads {
        let out = std::mem::take(&mut self.out);
        let mut bounds = Vec::with_capacity(expr.instrs.len() + 1);
        bounds.push(0);
        for instr in &expr.instrs {
            self.head(expr, instr, &mut labels);
            bounds.push(self.out.len());
        }
        Heads { text: std::mem::replace(&mut self.out, out), bounds }
    }

    fn flat(&mut self, expr: &Expr, mut labels: Labels) {
        for instr in &expr.instrs {
            let op = instr.op;
            self.level -= usize::from(op.starts_arm() || op.closes_block());
            self.start_instruction(instr);
            self.head(expr, instr, &mut labels);
            self.level += usize::from(op.starts_arm() || op.opens_block());
        }
    }

    fn folded(&mut self, expr: &Expr, heads: &Heads, steps: &[Step]) {
        for &step in steps {
            match step {
                Step::Open(position, _) => {
                    self.start_instruction(&expr.instrs[position]);
                    self.open(heads.get(position));
                    self.level += 1;
                }
                Step::FirstArm(keyword) => {
                    self.line();
                    self.open(keyword);
                    self.level += 1;
                }
                Step::Close => {
                    self.close();
                    self.level -= 1;
                }
                Step::End(_, parentheses) => {
                    self.out.push_str(parentheses);
                    self.level -= parentheses.len();
                }
            }
        }
    }

    /// Starts the instruction's line. A branch hint goes on its own line before it.
    #[inline]
    fn start_instruction(&mut self, instr: &Instr) {
        self.line();
        let has_place = !(instr.op.starts_arm() || instr.op.closes_block());
        if let Some(is_likely) = instr.hint().filter(|_| has_place) {
            self.show(format_args!(r#"(@metadata.code.branch_hint "\0{}")"#, u8::from(is_likely)));
            self.line();
        }
        self.mark(instr.at, true);
    }
}
