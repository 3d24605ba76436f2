//! Error recovery in instruction sequences.
//!
//! Text that cannot be parsed becomes an `Op::Error`, which the validator lets pop and push
//! anything.

use super::body::{Frame, may_follow};
use super::cursor::Parser;
use super::header::ParamNames;
use crate::ast::{Instr, Integrity, Mention, Name};
use crate::base::Offset;
use crate::language::lex::{self, TokenKind};
use crate::language::{FIELD_KEYWORDS, Form, Op, Space};
use crate::syntax::Locator;
use crate::syntax::{EndEvidence, Expectation, SyntaxError, SyntaxErrorKind as Error, typos};

/// This many unknown words at the start of a body are no longer taken for a broken header.
const MAX_UNKNOWN_IN_HEADER: usize = 8;

/// How far the token at `at` is indented, if it starts its line.
fn indentation(text: &str, at: Offset) -> Option<usize> {
    let before = text[..at as usize].trim_end_matches([' ', '\t']);
    before.ends_with(['\n', '\r']).then(|| at as usize - before.len())
}

impl Parser<'_> {
    /// Records that the expression's blocks or locals may differ from what the author meant.
    fn poison(&mut self) {
        self.scratch.integrity = Integrity::Poisoned;
    }

    fn is_poisoned(&self) -> bool {
        self.scratch.integrity == Integrity::Poisoned
    }

    fn emit_error(&mut self, at: Offset) {
        self.scratch.integrity = self.scratch.integrity.max(Integrity::Partial);
        self.emit(Instr::new(Op::Error, at));
    }

    fn is_in_unknown_form(&self) -> bool {
        matches!(self.scratch.frames.last(), Some(Frame::Operands(instr)) if instr.op == Op::Error)
    }

    /// Whether the body so far holds only a few unknown words, which may be a broken header:
    /// `x i32` in `(func $f x i32 (result i32) …)`.
    fn is_before_code(&self) -> bool {
        let instrs = &self.scratch.instrs;
        let outer_forms = self.scratch.frames.len();
        outer_forms == 0
            && instrs.len() < MAX_UNKNOWN_IN_HEADER
            && instrs.iter().all(|instr| instr.op == Op::Error)
    }

    /// If the next word misspells a block keyword that is allowed here, as `blokc` or `esle` does,
    /// reports it and returns the intended instruction.
    #[cold]
    pub(super) fn misspelt_block_keyword(&mut self) -> Option<Op> {
        let arm = match self.scratch.frames.last() {
            Some(&Frame::Flat { arm, .. }) if self.head.is_empty() => Some(arm),
            Some(&Frame::Arms(arm)) => Some(arm),
            _ => None,
        };
        let closers = [Op::Else, Op::End, Op::Catch]
            .into_iter()
            .filter(|&op| arm.is_some_and(|arm| may_follow(arm, op)));
        let keywords = [Op::Block, Op::Loop, Op::If].into_iter().chain(closers).map(Op::name);
        if self.head.is_empty()
            && crate::syntax::comments::foreign_comment(self.text, self.token).is_some()
        {
            return None;
        }
        Op::from_name(self.correct(keywords)?.as_bytes())
    }

    /// Skips to what looks like the next instruction. Returns whether it skipped a type.
    fn skip_immediates(&mut self) -> bool {
        let mut passed_type = false;
        loop {
            let (word, form) = (
                self.word(),
                Form::among_code(self.head).filter(|_| !typos::is_instruction(self.head)),
            );
            let is_instruction = match self.kind() {
                TokenKind::RParen | TokenKind::End => true,
                TokenKind::LParen => form.is_none() && !self.head.is_empty(),
                TokenKind::Keyword => {
                    self.op_named(word).is_some()
                        || typos::looks_like_instruction(word) && !word.contains('=')
                }
                _ => false,
            };
            if is_instruction {
                return passed_type;
            }
            // Only a block or a function has these forms. After skipping one, as in
            // `whlie (result i32)`, the block structure or the locals are unreliable.
            if let Some(Form::Local | Form::Param | Form::Result) = form {
                self.scratch.lost_header |= self.is_before_code();
                self.poison();
            }
            passed_type |= typos::is_type_word(word) || form == Some(Form::Ref);
            self.skip_item();
        }
    }

    /// Skips bad immediates, and replaces `instr` with a placeholder. `i32.const x` becomes one
    /// value of unknown type, a block keeps only its opcode and label, and most other instructions
    /// become `Op::Error`.
    #[cold]
    pub(super) fn abandon_immediates(&mut self, instr: &mut Instr, depth: u32) {
        self.skip_to_depth(depth);
        // Skip the bad token, such as `x` in `i32.const x`, unless it starts an instruction.
        let word = if self.head.is_empty() { self.word() } else { self.head };
        if !word.is_empty()
            && self.op_named(word).is_none()
            && (self.head.is_empty() || !typos::looks_like_instruction(word))
        {
            self.skip_item();
        }
        self.skip_immediates();
        self.scratch.integrity = self.scratch.integrity.max(Integrity::Partial);
        let (op, label) = (instr.op, instr.args[0]);
        *instr = match op.info().arity {
            Some(0) if op.info().outputs.len() == 1 => Instr::unknown_value(instr.at),
            _ => Instr::new(Op::Error, instr.at),
        };
        if !op.is_plain() {
            self.poison();
            (instr.op, instr.args[0]) = (op, if op.opens_block() { label } else { 0 });
        }
    }

    fn report_unknown(&mut self, word: &str) {
        self.scratch.hint = None;
        self.scratch.may_lack_opener |= !word.contains('.');
        self.report(self.word_span(word), Error::UnknownInstruction);
    }

    #[cold]
    pub(super) fn unknown_instruction(&mut self) {
        let word = self.word();
        if self.skip_prose() {
            return;
        }
        if word.contains('=')
            || typos::is_number_type(word)
            || matches!(word, "then" | "offset" | "align")
        {
            return self.not_an_instruction();
        }
        self.emit_error(self.at());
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
            self.expected(Expectation::InstructionName);
            self.skip_to_depth(self.depth - 1);
            return self.emit_error(at);
        }
        if Form::among_code(head).is_some()
            || FIELD_KEYWORDS.contains(&head)
            || matches!(head, "then" | "do")
        {
            return self.misplaced_form();
        }
        self.report_unknown(head);
        self.open();
        // `(res i32)` may be a part of the header of this function, or of the block just opened.
        if self.skip_immediates() && !typos::looks_like_instruction(head) && head != "pop" {
            self.scratch.lost_header |= self.is_before_code();
            self.poison();
        }
        if self.head == "then" || self.head == "do" {
            self.skip_to_depth(self.depth - 1);
            return self.emit_error(at);
        }
        self.push_frame(Frame::Operands(Instr::new(Op::Error, at)));
    }

    fn misplaced_form(&mut self) {
        let (head, at) = (self.head, self.at());
        if let ("then", Some(&Frame::Flat { arm: Op::If, at, .. })) =
            (head, self.scratch.frames.last())
        {
            return self.flat_if_with_arms(at);
        }
        let is_header = Form::Func.child(head).is_some();
        // Do not report a form that only looks misplaced because of an unknown word before it:
        // `(then` in `(when (local.get 0) (then))`.
        let is_explained = match head {
            "then" | "do" => self.is_in_unknown_form(),
            _ => is_header && self.is_before_code() && !self.scratch.instrs.is_empty(),
        };
        if !is_explained {
            self.expected(Expectation::Instruction(None));
        }
        self.out.may_be_unbalanced = true;
        if is_header {
            self.scratch.lost_header |= self.is_before_code();
            self.poison();
        }
        self.emit_error(at);
        self.skip_item();
    }

    /// Reports a flat `if` with folded arms, as in `else if (…) (then …)`, and skips the arms.
    fn flat_if_with_arms(&mut self, at: Offset) {
        self.report(lex::token_at(self.text, at), Error::FlatIfWithArms);
        self.out.may_be_unbalanced = true;
        self.poison();
        self.scratch.frames.pop();
        self.emit(Instr::new(Op::End, self.at()));
        while matches!(self.head, "then" | "else") {
            self.skip_item();
        }
    }

    /// Reports a `(local …)` after code, as in `(func nop (local $x i32))`. The local is still
    /// declared, so that its uses are not reported too.
    fn late_local(&mut self) {
        let span = self.token.span;
        if !self.is_before_code() {
            self.report(span, Error::LateLocal { first: self.scratch.instrs.first().copied() });
        }
        let (locals, _) = self.decl_list(Form::Local, ParamNames::Allowed);
        self.scratch.late_locals.extend(locals);
    }

    #[cold]
    pub(super) fn not_an_instruction(&mut self) {
        if self.skip_prose() {
            return;
        }
        let (parent, previous) = match self.scratch.frames.last() {
            Some(Frame::Operands(instr) | Frame::Condition(instr)) => (Some(instr.op), None),
            _ => (
                None,
                self.scratch
                    .instrs
                    .last()
                    .filter(|it| !it.is_unknown_value())
                    .map(|instr| instr.op),
            ),
        };
        let owner = parent.or(previous);
        let takes_operands = parent.is_none_or(|op| op.info().arity != Some(0));
        if self.at_index() && owner != Some(Op::Error) && takes_operands {
            self.report(self.token.span, Error::BareOperand(owner));
            self.emit(Instr::unknown_value(self.at()));
            self.scratch.lost_header |= self.kind() == TokenKind::Id && self.is_before_code();
            let name = (self.kind() == TokenKind::Id && owner.is_none()).then_some(self.at());
            self.out.skipped_names.extend(name);
            return self.advance();
        }
        if owner != Some(Op::Error) {
            self.expected(Expectation::Instruction(owner));
        }
        // A bare type, as in `block i32`, was probably meant as a result. Poison the body, or the
        // validator would report the result as a leftover value.
        if typos::is_number_type(self.word()) && owner.is_none_or(Op::opens_block) {
            self.scratch.lost_header |= self.is_before_code();
            self.poison();
        }
        self.emit_error(self.at());
        if let Some(Frame::Operands(instr)) = self.scratch.frames.last_mut() {
            *instr = Instr::new(Op::Error, instr.at);
        }
        self.skip_item();
        self.skip_immediates();
    }

    #[cold]
    pub(super) fn flat_in_condition(&mut self) {
        if self.skip_prose() {
            return;
        }
        self.expected(Expectation::Condition);
        self.skip_to_depth(self.depth - 1);
        if let Some(Frame::Condition(instr)) = self.scratch.frames.pop() {
            self.emit_error(instr.at);
        }
    }

    #[cold]
    pub(super) fn stray_closer(&mut self, op: Op) {
        // In `(if (local.get 0) (else))`, report only the missing `then`.
        let in_folded_if = matches!(self.scratch.frames.last(), Some(Frame::Condition(_)));
        let is_explained =
            self.is_poisoned() || self.scratch.may_lack_opener || self.is_in_unknown_form();
        if !in_folded_if {
            if !is_explained {
                self.report(self.token.span, Error::StrayCloser(op));
            }
            self.out.may_be_unbalanced |= !self.head.is_empty();
            self.poison();
        }
        let span = self.token.span;
        self.emit_error(self.at());
        self.skip_item();
        self.skip_immediates();
        // A `(then …)` may still follow, and there would be no error at all.
        if in_folded_if && self.kind() != TokenKind::RParen {
            self.report(span, Error::StrayCloser(op));
        }
    }

    #[cold]
    pub(super) fn not_an_arm(&mut self, previous: Op) {
        if self.skip_prose() {
            return;
        }
        self.expected(Expectation::Arm(previous));
        self.out.may_be_unbalanced = true;
        self.poison();
        self.skip_to_close();
    }

    #[cold]
    pub(super) fn missing_then(&mut self, instr: Instr) {
        // An unknown word inside the `if` may stand for `then`, as in `(if (local.get 0) (yes))`.
        // That word already has an error.
        let has_unknown_word = self.out.errors.last().is_some_and(|last| {
            let is_word = !typos::looks_like_instruction(&self.text[last.span.range()]);
            matches!(last.kind, Error::UnknownInstruction) && is_word && last.span.start > instr.at
        });
        if !has_unknown_word {
            self.report(Locator::new(self.text).keyword(instr.at), Error::MissingThen);
        }
        self.out.may_be_unbalanced = true;
        // The arms were parsed as operands, so branches in them do not see the `if`'s label.
        self.poison();
        self.emit_error(instr.at);
    }

    /// Reports a flat block without `end`. Blames the block that the indentation points to, or else
    /// one whose `end` has another label (`$b` in `block $a block $b end $a`), or else the block at
    /// `block_at`.
    #[cold]
    pub(super) fn missing_end(&mut self, block_at: Offset) {
        // Drop the label mismatches: after one missing `end`, each later `end` closes the wrong
        // block.
        let mismatches = std::mem::take(&mut self.scratch.label_mismatches);
        if !self.is_poisoned() && !self.scratch.may_lack_opener && self.kind() != TokenKind::End {
            let by_label = mismatches.iter().find_map(|mismatch| match mismatch.kind {
                Error::LabelMismatch { block, .. } if mismatch.span.start >= block_at => {
                    Some((block, EndEvidence::OtherLabel, mismatch.span))
                }
                _ => None,
            });
            let (block, evidence, before) = match self.block_past_its_indentation(block_at) {
                Some((block, line)) => {
                    (block, EndEvidence::Indentation, lex::token_at(self.text, line))
                }
                None => by_label.unwrap_or((block_at, EndEvidence::OuterForm, self.token.span)),
            };
            self.report(lex::token_at(self.text, block), Error::MissingEnd(evidence, before));
        }
        self.poison();
    }

    /// The first flat block from `start` on that contains a line indented less than the block
    /// itself, and that line's first instruction. Here they are `loop` and `end`:
    ///
    /// ```wat
    /// block
    ///   loop
    ///     nop
    /// end
    /// ```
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

    /// Checks that the label after `end` or `else` is the block's own label.
    pub(super) fn check_repeated_label(&mut self, label: Option<Name>, block: Offset) {
        let (text, span) = (self.text, self.token.span);
        self.mention(Mention { span, space: Space::Label });
        let is_same =
            self.id().map(|name| name.spelling(text)) == label.map(|name| name.spelling(text));
        if !is_same && !self.is_poisoned() && !self.scratch.may_lack_opener {
            self.scratch
                .label_mismatches
                .push(SyntaxError::new(span, Error::LabelMismatch { label, block }));
        }
    }
}
