//! Puts the chunks of an expression together again, folded or flat. The formatter lays them out;
//! the line breaks here only tell it where comments and blank lines belong. Only the blocks of a
//! switch are indented, which tells it that their column is meant.

use std::mem;

use super::Form;
use super::chunks::{Chunk, Chunks, Trivia};
use super::plan::{FoldRole, Step};
use crate::ast::Instr;
use crate::diagnostics::Edit;
use crate::syntax::Kind;
use crate::tools::format::Breaks;

pub(super) struct Writer<'a> {
    text: &'a str,
    line_end: &'a str,
    out: String,
    /// The line ends that go before the next token.
    breaks: Breaks,
}

impl<'a> Writer<'a> {
    pub fn new(text: &'a str, line_end: &'a str) -> Writer<'a> {
        Writer { text, line_end, out: String::new(), breaks: Breaks::None }
    }

    pub fn rewrite(mut self, instrs: &[Instr], split: Chunks, steps: &[Step], form: Form) -> Edit {
        let Chunks { span, mut chunks } = split;
        keep_headings_on_top(self.text, instrs, &mut chunks, steps, form);
        match form {
            Form::Folded => self.folded(&chunks, steps),
            Form::Flat => self.flat(instrs, &chunks),
        }
        let rest = self.text[span.end as usize..].trim_start_matches([' ', '\t']);
        if self.breaks != Breaks::None && !rest.starts_with(['\n', '\r']) {
            self.out.push_str(self.line_end);
        }
        Edit::replace(span, self.out)
    }

    fn flat(&mut self, instrs: &[Instr], chunks: &[Chunk]) {
        for (instr, chunk) in instrs.iter().zip(chunks) {
            self.start_line(chunk);
            self.leading(chunk);
            self.indent_switch(chunk);
            let head = &self.text[chunk.head.range()];
            self.put(" ", if head.is_empty() { instr.op.name() } else { head });
            self.trailing(chunk);
        }
    }

    fn folded(&mut self, chunks: &[Chunk], steps: &[Step]) {
        let mut steps = steps.iter().peekable();
        while let Some(&step) = steps.next() {
            match step {
                Step::Open(position, role) => {
                    let chunk = &chunks[position];
                    if role != FoldRole::Operand || chunk.is_in_switch {
                        self.start_line(chunk);
                    } else if !chunk.trailing.is_empty() {
                        self.breaks = Breaks::Line;
                    }
                    self.leading(chunk);
                    self.indent_switch(chunk);
                    self.put(" ", "(");
                    self.put("", &self.text[chunk.head.range()]);
                    if steps.next_if_eq(&&Step::Close).is_some() {
                        self.put("", ")");
                    }
                    self.trailing(chunk);
                }
                Step::FirstArm(keyword) => {
                    self.put(" ", "(");
                    self.put("", keyword);
                }
                Step::Close => self.put("", ")"),
                Step::End(position, parentheses) => {
                    let chunk = &chunks[position];
                    if chunk.is_in_switch || !chunk.leading.is_empty() || !chunk.trailing.is_empty()
                    {
                        self.start_line(chunk);
                    }
                    self.leading(chunk);
                    self.put("", parentheses);
                    self.trailing(chunk);
                }
            }
        }
    }

    fn start_line(&mut self, chunk: &Chunk) {
        self.breaks = if chunk.has_blank_line_above { Breaks::Blank } else { Breaks::Line };
    }

    fn indent_switch(&mut self, chunk: &Chunk) {
        if chunk.is_in_switch {
            self.put("", " ");
        }
    }

    fn leading(&mut self, chunk: &Chunk) {
        for trivia in &chunk.leading {
            self.breaks = self.breaks.max(trivia.breaks_after.min(Breaks::Line));
            self.put(" ", &self.text[trivia.span.range()]);
            self.breaks = trivia.breaks_after;
        }
    }

    fn trailing(&mut self, chunk: &Chunk) {
        for trivia in &chunk.trailing {
            self.put(" ", &self.text[trivia.span.range()]);
            if trivia.kind == Kind::LineComment {
                self.breaks = Breaks::Line;
            }
        }
    }

    /// Writes `token` after the line ends that are due, or else after `gap`.
    fn put(&mut self, gap: &str, token: &str) {
        match mem::replace(&mut self.breaks, Breaks::None) {
            Breaks::None => self.out.push_str(gap),
            Breaks::Line => self.out.push_str(self.line_end),
            Breaks::Blank => self.out.extend([self.line_end; 2]),
        }
        self.out.push_str(token);
    }
}

/// A statement starts with its first operand when flat, and with its root when folded. A blank line
/// or a comment above it is about all of it, and so stays on top.
fn keep_headings_on_top(
    text: &str,
    instrs: &[Instr],
    chunks: &mut [Chunk],
    steps: &[Step],
    form: Form,
) {
    for (number, &step) in steps.iter().enumerate() {
        let Step::Open(root, FoldRole::Statement) = step else { continue };
        let first_operands = steps[number + 1..].iter().map_while(|&step| match step {
            Step::Open(position, FoldRole::Operand) => Some(position),
            _ => None,
        });
        let Some(first) = first_operands.clone().last() else { continue };
        let old_top = first_operands.chain([root]).min_by_key(|&position| instrs[position].at);
        let (old_top, new_top) =
            (old_top.unwrap_or(root), if form == Form::Flat { first } else { root });
        chunks[new_top].has_blank_line_above = mem::take(&mut chunks[old_top].has_blank_line_above);
        let is_heading =
            |trivia: &Trivia| trivia.is_prose(text) && trivia.breaks_after != Breaks::None;
        let leading = &mut chunks[old_top].leading;
        if old_top != new_top
            && let Some(last) = leading.iter().rposition(is_heading)
        {
            let heading: Vec<Trivia> =
                leading.extract_if(..=last, |trivia| trivia.is_prose(text)).collect();
            chunks[new_top].leading.splice(..0, heading);
        }
    }
}
