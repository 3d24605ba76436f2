//! What goes wrong in an instruction sequence, and where to pick up again.
//!
//! Text that is not understood leaves an `Op::Error` behind, which takes and gives any operands.

use super::body::Frame;
use super::cursor::Parser;
use super::types::ParamNames;
use crate::ast::{Instr, Mention, Name, ValType};
use crate::base::{Offset, Span, clip};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::lex::{self, TokenKind};
use crate::language::{FIELD_KEYWORDS, Op, Space};

/// Forms that belong to the header of a function or block, or to an instruction's immediates.
const HEADER_FORMS: [&str; 8] =
    ["type", "param", "result", "local", "export", "import", "ref", "exact"];

fn is_number_type(word: &str) -> bool {
    ValType::NUMERIC.iter().any(|(_, name)| *name == word)
}

/// How far the token at `at` is indented, if it starts its line.
fn indentation(text: &str, at: Offset) -> Option<usize> {
    let before = text[..at as usize].trim_end_matches([' ', '\t']);
    before.ends_with(['\n', '\r']).then(|| at as usize - before.len())
}

impl Parser<'_> {
    /// Skips to what looks like the next instruction.
    fn skip_immediates(&mut self) {
        loop {
            let word = self.word();
            let is_instruction = match self.kind() {
                TokenKind::RParen | TokenKind::End => true,
                TokenKind::LParen => !HEADER_FORMS.contains(&self.head) && !self.head.is_empty(),
                TokenKind::Keyword => {
                    self.op_named(word).is_some()
                        || word.contains(['.', '_']) && !word.contains('=')
                }
                _ => false,
            };
            if is_instruction {
                return;
            }
            // Only a block has these, and its `end` and labels will now be out of step.
            self.scratch.is_tangled |= matches!(self.head, "local" | "param" | "result");
            self.skip_item();
        }
    }

    #[cold]
    pub(super) fn abandon_immediates(&mut self, instr: &mut Instr, depth: u32) {
        self.skip_to_depth(depth);
        if self.kind() == TokenKind::Keyword && self.op_named(self.word()).is_none() {
            self.skip_item();
        }
        self.skip_immediates();
        let shapes_blocks =
            instr.op.opens_block() || instr.op.starts_arm() || instr.op.closes_block();
        self.scratch.is_tangled |= shapes_blocks;
        let mut bare = Instr::new(if shapes_blocks { instr.op } else { Op::Error }, instr.at);
        if instr.op.opens_block() {
            bare.args[0] = instr.args[0];
        }
        *instr = bare;
    }

    fn report_unknown(&mut self, name: &str) {
        let span = Span::new(self.token.span.end - name.len() as Offset, self.token.span.end);
        self.scratch.hint = None;
        self.report(Diagnostic::new(
            Code::UnknownInstruction,
            span,
            format!("unknown instruction `{}`", clip(name)),
        ));
    }

    #[cold]
    pub(super) fn unknown_instruction(&mut self) {
        let word = self.word();
        if word.contains('=') || is_number_type(word) || matches!(word, "then" | "offset" | "align")
        {
            return self.not_an_instruction();
        }
        self.emit(Instr::new(Op::Error, self.at()));
        self.report_unknown(word);
        self.advance();
        self.skip_immediates();
    }

    #[cold]
    pub(super) fn unknown_form(&mut self) {
        let (at, head) = (self.at(), self.head);
        if head == "local" {
            return self.late_local();
        }
        if head.is_empty() {
            self.open();
            self.expected("an instruction after `(`");
            self.skip_to_depth(self.depth - 1);
            return self.emit(Instr::new(Op::Error, at));
        }
        if HEADER_FORMS.contains(&head)
            || FIELD_KEYWORDS.contains(&head)
            || matches!(head, "then" | "do")
        {
            return self.misplaced_form();
        }
        self.report_unknown(head);
        self.open();
        self.skip_immediates();
        if self.head == "then" || self.head == "do" {
            self.skip_to_depth(self.depth - 1);
            return self.emit(Instr::new(Op::Error, at));
        }
        self.push_frame(Frame::Operands(Instr::new(Op::Error, at)));
    }

    fn misplaced_form(&mut self) {
        let (head, span) = (self.head, self.token.span);
        let in_unknown = matches!(self.scratch.frames.last(), Some(Frame::Operands(instr)) if instr.op == Op::Error);
        let note = match head {
            "then" | "do" if in_unknown => None,
            "then" => Some("`(then …)` belongs in a folded `(if …)`, after the condition"),
            "do" => Some("`(do …)` belongs in a folded `(try …)`"),
            "ref" | "exact" => Some(
                "a type is not an instruction, and the instruction before it takes no more types",
            ),
            _ if HEADER_FORMS.contains(&head) => Some(
                "a function's header runs: name, `export`, `import`, `type`, `param`, `result`, `local`; a block's runs: label, `type`, `param`, `result`",
            ),
            _ => Some("this is a module field, so a `)` may be missing above it"),
        };
        if let Some(note) = note {
            self.expected_with("an instruction", |error| error.note(note));
        }
        self.out.may_be_unbalanced |= FIELD_KEYWORDS.contains(&head);
        self.scratch.is_tangled |= matches!(head, "type" | "param" | "result");
        self.emit(Instr::new(Op::Error, span.start));
        self.skip_item();
    }

    /// The local is declared all the same, so that its uses are not reported too.
    fn late_local(&mut self) {
        let error = Diagnostic::new(
            Code::UnexpectedToken,
            self.token.span,
            "locals must be declared before the function's first instruction",
        );
        let error = match self.scratch.instrs.first() {
            Some(first) => error.label(first.keyword(self.text), "the body has begun here"),
            None => error,
        };
        self.report(error.note("a local belongs to the whole function, not to a block"));
        if let Some(locals) =
            self.recovering(|parser| parser.decl_list("local", ParamNames::Allowed))
        {
            self.scratch.late_locals.extend(locals);
        }
    }

    #[cold]
    pub(super) fn not_an_instruction(&mut self) {
        let owner = match self.scratch.frames.last() {
            Some(Frame::Operands(instr)) => Some(instr.op),
            _ => self.scratch.instrs.last().map(|instr| instr.op),
        };
        if owner != Some(Op::Error) {
            let note = self.how_to_write(owner);
            self.expected_with("an instruction", |error| error.notes_from(note));
        }
        // A block whose type is misread would seem to leave too much.
        self.scratch.is_tangled |=
            is_number_type(self.word()) && owner.is_some_and(Op::opens_block);
        self.emit(Instr::new(Op::Error, self.at()));
        if let Some(Frame::Operands(instr)) = self.scratch.frames.last_mut() {
            *instr = Instr::new(Op::Error, instr.at);
        }
        self.skip_item();
        self.skip_immediates();
    }

    /// Advice on a token that is no instruction, and stands after `owner`.
    fn how_to_write(&self, owner: Option<Op>) -> Option<String> {
        let word = clip(self.spelling());
        Some(match (self.kind(), owner) {
            (TokenKind::Id | TokenKind::Number, Some(op)) => {
                let written = format!("{} {}", op.name(), op.info().immediates.syntax());
                format!("`{}` is all that this instruction takes; an operand is an instruction, such as `(local.get $x)` or `(i32.const 1)`", written.trim_end())
            }
            (TokenKind::Number, None) => {
                let ty = if word.contains('.') { "f64" } else { "i32" };
                format!("a constant is an instruction, such as `({ty}.const {word})`")
            }
            (TokenKind::Id, None) => format!(
                "an item's own name comes right after its keyword, before any `(export …)`; a function's type is given as `(type {word})`"
            ),
            (TokenKind::String, _) => {
                "a string is no value: put it in a `(data …)` segment, and pass its address or use `array.new_data`".into()
            }
            _ if word.starts_with("offset") || word.starts_with("align") => {
                "`offset=4` and `align=4` have no spaces, and come right after a load's or store's name".into()
            }
            _ if word == "then" => "a flat `if` has no `then`: its first arm starts at once".into(),
            _ if is_number_type(&word) && owner.is_none_or(Op::opens_block) => {
                format!("a type stands in a clause, such as `(result {word})`")
            }
            _ => return None,
        })
    }

    #[cold]
    pub(super) fn flat_in_condition(&mut self) {
        self.expected_with("a folded instruction or `(then …)`", |error| {
            error.note("a folded `if` reads `(if (condition) (then …) (else …))`")
        });
        self.skip_to_depth(self.depth - 1);
        if let Some(Frame::Condition(instr)) = self.scratch.frames.pop() {
            self.emit(Instr::new(Op::Error, instr.at));
        }
    }

    #[cold]
    pub(super) fn stray_closer(&mut self, op: Op) {
        let (name, span) = (op.name(), self.token.span);
        let in_folded_if = matches!(self.scratch.frames.last(), Some(Frame::Condition(_)));
        let in_unknown = matches!(self.scratch.frames.last(), Some(Frame::Operands(instr)) if instr.op == Op::Error);
        // After a misspelt `block` or a missing `then`, this is no error of its own.
        if !(self.scratch.is_tangled || in_folded_if || in_unknown) {
            let opener = match op {
                Op::Else => "an `if` that has no `else` yet",
                Op::End => "a flat `block`, `loop`, `if` or `try`; a folded one ends with its `)`",
                Op::Delegate => "a `try` that has no `catch`",
                _ => "a `try`, before its `catch_all`",
            };
            let error = Diagnostic::new(
                Code::BlockStructure,
                span,
                format!("`{name}` does not belong to any open block"),
            );
            self.report(error.note(format!("`{name}` needs {opener}")));
        }
        self.scratch.is_tangled |= !in_folded_if;
        self.emit(Instr::new(Op::Error, span.start));
        self.skip_item();
        self.skip_immediates();
    }

    #[cold]
    pub(super) fn not_an_arm(&mut self, previous: Op) {
        let (what, note) = match previous {
            Op::If => (
                "`(else …)` or `)`",
                "in a folded `if`, all code stands inside `(then …)` or `(else …)`",
            ),
            Op::Try => (
                "`(catch …)`, `(catch_all …)`, `(delegate …)` or `)`",
                "in a folded `try`, all code stands inside an arm",
            ),
            Op::Catch => (
                "`(catch …)`, `(catch_all …)` or `)`",
                "in a folded `try`, all code stands inside an arm",
            ),
            _ => ("`)`", "nothing can follow the last arm"),
        };
        self.expected_with(what, |error| error.note(note));
        self.scratch.is_tangled = true;
        while !self.at_close() {
            self.skip_item();
        }
    }

    #[cold]
    pub(super) fn missing_then(&mut self, instr: Instr) {
        let error = Diagnostic::new(
            Code::MissingThen,
            instr.keyword(self.text),
            "this folded `if` has no `(then …)`",
        );
        self.report(
            error
                .note("each arm stands in a form of its own: `(if (condition) (then …) (else …))`"),
        );
        // Its arms were read as operands, outside its label.
        self.out.damaged.push(Span::new(instr.at, self.token.span.end));
        self.emit(Instr::new(Op::Error, instr.at));
    }

    #[cold]
    pub(super) fn missing_end(&mut self, block_at: Offset) {
        if !std::mem::replace(&mut self.scratch.is_tangled, true) && self.kind() != TokenKind::End {
            let mislabelled = self.take_label_mismatches(block_at);
            let by_indentation = (self.block_past_its_indentation(block_at))
                .map(|found| (found, "going by the indentation, it should end before this"));
            let outlived = by_indentation.or(mislabelled
                .map(|found| (found, "this names another block, so it should end before")));
            let keyword =
                lex::token_at(self.text, outlived.map_or(block_at, |((block, _), _)| block));
            let message = format!("this `{}` has no `end`", &self.text[keyword.range()]);
            let error = Diagnostic::new(Code::BlockStructure, keyword, message);
            self.report(match outlived {
                Some(((_, after), label)) => error.label(lex::token_at(self.text, after), label),
                None => error.label(self.token.span, "it is still open here"),
            });
        }
    }

    /// With one `end` lost, each later one names the wrong block. Takes back those errors, from
    /// `start` on, and gives the block and the label of the first.
    fn take_label_mismatches(&mut self, start: Offset) -> Option<(Offset, Offset)> {
        let errors = &mut self.out.diagnostics;
        let recent = errors.iter().rev().take_while(|error| error.span().start >= start).count();
        let is_mismatch = |error: &mut Diagnostic| error.code == Code::LabelMismatch;
        let taken: Vec<_> = errors.extract_if(errors.len() - recent.., is_mismatch).collect();
        let [label, block] = &taken.first()?.labels[..] else { return None };
        let mut instrs = self.scratch.instrs.iter().rev();
        let opener = instrs.find(|it| it.op.opens_block() && it.at <= block.span.start)?;
        Some((opener.keyword(self.text).start, label.span.start))
    }

    /// The first flat block, from `start` on, that holds a line which is indented less than itself;
    /// and that line.
    fn block_past_its_indentation(&self, start: Offset) -> Option<(Offset, Offset)> {
        let is_flat = |instr: &&Instr| {
            self.text.as_bytes().get(instr.at as usize).is_some_and(u8::is_ascii_lowercase)
        };
        let mut open: Vec<(Offset, Option<usize>)> = Vec::new();
        for instr in self.scratch.instrs.iter().filter(|it| it.at >= start).filter(is_flat) {
            let indent = indentation(self.text, instr.at);
            if let Some(&(block, own)) = open.last().filter(|_| indent.is_some())
                && indent < own
            {
                return Some((block, instr.at));
            }
            if instr.op.opens_block() {
                open.push((instr.at, indent));
            } else if instr.op.closes_block() {
                open.pop();
            }
        }
        None
    }

    /// The label that `end` or `else` may repeat.
    pub(super) fn check_repeated_label(&mut self, label: Option<Name>, block_at: Offset) {
        let (text, span) = (self.text, self.token.span);
        self.mention(Mention { span, space: Space::Label });
        if self.id().map(|name| name.spelling(text)) == label.map(|name| name.spelling(text)) {
            return;
        }
        let message =
            format!("`{}` is not the label of the block that it closes", clip(&text[span.range()]));
        let error = Diagnostic::new(Code::LabelMismatch, span, message);
        self.report(match label.map(|name| name.span(text)) {
            Some(label) => error
                .label(label, "the block has this label")
                .suggest("use the block's label", vec![Edit::replace(span, &text[label.range()])]),
            None => error.label(lex::token_at(text, block_at), "this block has no label"),
        });
    }
}
