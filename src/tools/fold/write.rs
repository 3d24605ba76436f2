//! Puts the pieces of an expression together again, folded or flat. The formatter lays them out;
//! the line breaks here only tell it where comments and blank lines belong.

use std::mem;

use super::Form;
use super::pieces::{Piece, Pieces, Remark};
use super::plan::{Role, Step};
use crate::ast::Instr;
use crate::diagnostics::Edit;
use crate::language::lex::TokenKind;

pub(super) struct Writer<'a> {
    text: &'a str,
    line_end: &'a str,
    out: String,
    /// The line ends that go before the next token.
    breaks: usize,
}

impl<'a> Writer<'a> {
    pub fn new(text: &'a str, line_end: &'a str) -> Writer<'a> {
        Writer { text, line_end, out: String::new(), breaks: 0 }
    }

    pub fn rewrite(mut self, instrs: &[Instr], cut: Pieces, steps: &[Step], form: Form) -> Edit {
        let Pieces { span, mut pieces } = cut;
        keep_headings_on_top(self.text, instrs, &mut pieces, steps, form);
        match form {
            Form::Folded => self.folded(&pieces, steps),
            Form::Flat => self.flat(instrs, &pieces),
        }
        let rest = self.text[span.end as usize..].trim_start_matches([' ', '\t']);
        if self.breaks > 0 && !rest.starts_with(['\n', '\r']) {
            self.out.push_str(self.line_end);
        }
        Edit::replace(span, self.out)
    }

    fn flat(&mut self, instrs: &[Instr], pieces: &[Piece]) {
        for (instr, piece) in instrs.iter().zip(pieces) {
            self.start_line(piece);
            self.leading(piece);
            let head = &self.text[piece.head.range()];
            self.put(" ", if head.is_empty() { instr.op.name() } else { head });
            self.trailing(piece);
        }
    }

    fn folded(&mut self, pieces: &[Piece], steps: &[Step]) {
        let mut steps = steps.iter().peekable();
        while let Some(&step) = steps.next() {
            match step {
                Step::Open(position, role) => {
                    let piece = &pieces[position];
                    if role != Role::Operand {
                        self.start_line(piece);
                    } else if !piece.trailing.is_empty() {
                        self.breaks = 1;
                    }
                    self.leading(piece);
                    self.put(" ", "(");
                    self.put("", &self.text[piece.head.range()]);
                    if steps.next_if_eq(&&Step::Close).is_some() {
                        self.put("", ")");
                    }
                    self.trailing(piece);
                }
                Step::FirstArm(keyword) => {
                    self.put(" ", "(");
                    self.put("", keyword);
                }
                Step::Close => self.put("", ")"),
                Step::End(position, parentheses) => {
                    let piece = &pieces[position];
                    if !piece.leading.is_empty() {
                        self.start_line(piece);
                    }
                    self.leading(piece);
                    self.put("", parentheses);
                    self.trailing(piece);
                }
            }
        }
    }

    fn start_line(&mut self, piece: &Piece) {
        self.breaks = 1 + usize::from(piece.has_blank_line_above);
    }

    fn leading(&mut self, piece: &Piece) {
        for remark in &piece.leading {
            if remark.breaks_after > 0 {
                self.breaks = self.breaks.max(1);
            }
            self.put(" ", &self.text[remark.span.range()]);
            self.breaks = remark.breaks_after;
        }
    }

    fn trailing(&mut self, piece: &Piece) {
        for remark in &piece.trailing {
            self.put(" ", &self.text[remark.span.range()]);
            self.breaks = usize::from(remark.kind == TokenKind::LineComment);
        }
    }

    /// Writes `token` after the line ends that are due, or else after `gap`.
    fn put(&mut self, gap: &str, token: &str) {
        match mem::take(&mut self.breaks) {
            0 => self.out.push_str(gap),
            breaks => (0..breaks).for_each(|_| self.out.push_str(self.line_end)),
        }
        self.out.push_str(token);
    }
}

/// A statement starts with its first operand when flat, and with its root when folded. A blank line
/// above it is about all of it, and so is a comment there if the statement has no other.
fn keep_headings_on_top(
    text: &str,
    instrs: &[Instr],
    pieces: &mut [Piece],
    steps: &[Step],
    form: Form,
) {
    let mut remarks_before = vec![0];
    for (position, piece) in pieces.iter().enumerate() {
        remarks_before.push(remarks_before[position] + piece.leading.len() + piece.trailing.len());
    }
    for (number, &step) in steps.iter().enumerate() {
        let Step::Open(root, Role::Statement) = step else { continue };
        let first_operands = steps[number + 1..].iter().map_while(|&step| match step {
            Step::Open(position, Role::Operand) => Some(position),
            _ => None,
        });
        let Some(first) = first_operands.clone().last() else { continue };
        let old_top = first_operands.chain([root]).min_by_key(|&position| instrs[position].at);
        let (old_top, new_top) =
            (old_top.unwrap_or(root), if form == Form::Flat { first } else { root });
        pieces[new_top].has_blank_line_above = mem::take(&mut pieces[old_top].has_blank_line_above);
        let heading = &pieces[old_top].leading;
        let is_heading = |remark: &Remark| remark.is_prose(text) && remark.breaks_after > 0;
        if heading.len() == remarks_before[root + 1] - remarks_before[first]
            && heading.iter().all(is_heading)
        {
            pieces[new_top].leading = mem::take(&mut pieces[old_top].leading);
        }
    }
}
