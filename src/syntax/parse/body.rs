//! Instruction sequences, flat and folded, with an explicit stack in place of recursion.

use super::annotations::KnownAnnotation;
use super::cursor::Parser;
use crate::ast::{Decl, Expr, Extra, Field, Instr, Integrity, Name};
use crate::base::{MAX_NESTING, Offset};
use crate::language::lex::{Token, TokenKind};
use crate::language::{self, Dialect, Form, Op};
use crate::syntax::{Expectation, SyntaxError, SyntaxErrorKind as Error};

/// Buffers that are reused, so that each list is allocated once, at its final size.
#[derive(Default)]
pub(super) struct Scratch {
    pub instrs: Vec<Instr>,
    pub extras: Vec<Extra>,
    pub adds_types: bool,
    /// Whether the expression so far contains a name or a type use.
    pub has_names: bool,
    pub has_labels: bool,
    pub frames: Vec<Frame>,
    /// A branch hint for the next instruction.
    pub hint: Option<(Token, bool)>,
    pub integrity: Integrity,
    /// Whether an unknown word may have opened a block, as in `while … end`. If so, an unmatched
    /// `end` is not reported.
    pub may_lack_opener: bool,
    /// Whether a part of the function's header was skipped as if it were code.
    pub lost_header: bool,
    /// Reported only at the end of the expression, because one missing `end` may explain them all.
    pub label_mismatches: Vec<SyntaxError>,
    pub decls: Vec<Decl>,
    pub fields: Vec<Field>,
    /// Locals that were declared after an instruction.
    pub late_locals: Vec<Decl>,
}

/// An instruction, block or arm that is still open.
#[derive(Clone, Copy)]
pub(super) enum Frame {
    /// A folded instruction, which is emitted after its operands.
    Operands(Instr),
    /// A folded `block`, `loop` or `try_table`.
    Block,
    /// A folded `if`, before its `(then`.
    Condition(Instr),
    /// A folded `if` or `try`, between its arms. Holds the instruction that began the last arm.
    Arms(Op),
    /// `(then …)`, `(else …)`, `(do …)`, `(catch …)` or `(catch_all …)`.
    Arm,
    /// A flat block before its `end`. `arm` is the instruction that began its current arm.
    Flat { arm: Op, at: Offset, label: Option<Name> },
}

/// Whether `next` may end the arm that `arm` began.
pub(super) fn may_follow(arm: Op, next: Op) -> bool {
    match next {
        Op::Else => arm == Op::If,
        Op::Catch | Op::CatchAll => matches!(arm, Op::Try | Op::Catch),
        Op::Delegate => arm == Op::Try,
        _ => next == Op::End,
    }
}

impl Parser<'_> {
    /// The instructions up to the `)` of the enclosing form.
    pub fn expr(&mut self) -> Expr {
        self.begin_expr();
        loop {
            self.short_cut();
            if !self.step() {
                return self.finish_expr();
            }
        }
    }

    #[inline(always)]
    fn short_cut(&mut self) {
        match (self.kind(), self.scratch.frames.last()) {
            _ if self.scratch.hint.is_some() => {}
            (_, Some(Frame::Arms(_))) | (TokenKind::Keyword, Some(Frame::Condition(_))) => {}
            (TokenKind::Keyword, _) => self.flat_short_cut(),
            (TokenKind::LParen, _) | (TokenKind::RParen, Some(Frame::Operands(_))) => {
                self.folded_short_cut()
            }
            _ => {}
        }
    }

    /// One folded instruction.
    pub fn folded_expr(&mut self) -> Expr {
        let depth = self.depth;
        self.begin_expr();
        while self.step() && self.depth > depth {}
        self.finish_expr()
    }

    fn begin_expr(&mut self) {
        self.scratch.integrity = Integrity::Whole;
        (self.scratch.has_names, self.scratch.may_lack_opener, self.scratch.lost_header) =
            (false, false, false);
    }

    fn finish_expr(&mut self) -> Expr {
        self.refuse_waiting_hint();
        self.out.errors.append(&mut self.scratch.label_mismatches);
        let expr = Expr {
            instrs: self.scratch.instrs.as_slice().into(),
            extras: self.scratch.extras.drain(..).collect(),
            adds_types: std::mem::take(&mut self.scratch.adds_types),
            is_nameless: !self.scratch.has_names,
            is_unlabelled: !std::mem::take(&mut self.scratch.has_labels),
            integrity: self.scratch.integrity,
        };
        self.scratch.instrs.clear();
        expr
    }

    /// Reads one instruction or parenthesis. Returns false at the end of the sequence.
    #[inline(always)]
    fn step(&mut self) -> bool {
        match (self.kind(), self.scratch.frames.last()) {
            (TokenKind::RParen | TokenKind::End, None) => return false,
            (TokenKind::RParen | TokenKind::End, Some(_)) => self.close_frame(),
            (_, Some(&Frame::Arms(arm))) => self.next_arm(arm),
            (TokenKind::LParen, Some(&Frame::Condition(instr))) => self.in_condition(instr),
            (TokenKind::LParen, _) => self.folded(),
            (TokenKind::Keyword, Some(Frame::Condition(_))) => self.flat_in_condition(),
            (TokenKind::Keyword, _) => self.flat(),
            (TokenKind::Annotation, _)
                if self.annotation() == Some(KnownAnnotation::BranchHint) =>
            {
                self.take_hint()
            }
            _ => self.not_an_instruction(),
        }
        true
    }

    /// Parses a form in a folded `if` before its arms: a condition, or `(then`.
    #[inline]
    fn in_condition(&mut self, instr: Instr) {
        if !self.is_form(Form::Then) {
            return self.folded();
        }
        self.scratch.frames.pop();
        self.emit(instr);
        self.push_frame(Frame::Arms(Op::If));
        self.open_arm();
    }

    #[inline(always)]
    pub fn emit(&mut self, instr: Instr) {
        self.scratch.instrs.push(instr);
    }

    #[inline]
    pub fn push_frame(&mut self, frame: Frame) {
        self.scratch.frames.push(frame);
        if self.scratch.frames.len() > MAX_NESTING {
            self.abort(Error::TooDeep);
        }
    }

    /// Looks up an instruction. The GC draft dialect accepts both current and draft names.
    #[inline(always)]
    pub fn op_named(&self, name: impl AsRef<[u8]>) -> Option<Op> {
        let is_draft = || self.settings.dialect == Dialect::GcDraft;
        Op::from_name(name.as_ref())
            .or_else(|| is_draft().then(|| language::draft::op_named(name.as_ref()))?)
    }

    /// Reads the immediates of an instruction whose name has been consumed. If they are wrong,
    /// returns a placeholder: see `abandon_immediates`.
    #[inline(always)]
    fn instruction(&mut self, op: Op, at: Offset) -> Instr {
        let mut instr = Instr::new(op, at);
        if let Some((_, likely)) = self.scratch.hint.take() {
            instr.set_hint(likely);
        }
        let depth = self.depth;
        if self.immediates(&mut instr).is_err() {
            self.on_a_copy(&mut instr, |parser, instr| parser.abandon_immediates(instr, depth));
        }
        instr
    }

    #[inline]
    fn flat(&mut self) {
        let at = self.at();
        let Some(op) = self.op_named(self.token_bytes()).or_else(|| self.misspelt_block_keyword())
        else {
            return self.unknown_instruction();
        };
        if op.ends_arm() {
            return self.flat_closer(op);
        }
        self.advance();
        let instr = self.instruction(op, at);
        if op.opens_block() {
            self.push_frame(Frame::Flat { arm: op, at, label: instr.label() });
        }
        self.emit(instr);
    }

    /// `else`, `catch`, `catch_all`, `delegate` or `end`.
    fn flat_closer(&mut self, op: Op) {
        let at = self.at();
        let Some(&Frame::Flat { arm, at: block_at, label }) = self.scratch.frames.last() else {
            return self.stray_closer(op);
        };
        if !may_follow(arm, op) {
            return self.stray_closer(op);
        }
        self.advance();
        if op.info().immediates == language::Immediates::Closer && self.kind() == TokenKind::Id {
            self.check_repeated_label(label, block_at);
        }
        self.scratch.frames.pop();
        if op.starts_arm() {
            self.push_frame(Frame::Flat { arm: op, at: block_at, label });
        }
        let instr = self.instruction(op, at);
        self.emit(instr);
    }

    #[inline]
    fn folded(&mut self) {
        let at = self.at();
        let Some(op) = self.op_named(self.head).or_else(|| self.misspelt_block_keyword()) else {
            return self.unknown_form();
        };
        if op.ends_arm() {
            return self.stray_closer(op);
        }
        self.open();
        let instr = self.instruction(op, at);
        match op {
            Op::If => self.push_frame(Frame::Condition(instr)),
            Op::Try => self.folded_try(instr),
            Op::Block | Op::Loop | Op::TryTable => {
                self.emit(instr);
                self.push_frame(Frame::Block);
            }
            // Most folded instructions have no operands of their own.
            _ if self.kind() == TokenKind::RParen => {
                self.emit(instr);
                let _ = self.close();
            }
            _ => self.push_frame(Frame::Operands(instr)),
        }
    }

    fn folded_try(&mut self, instr: Instr) {
        if self.head != "do" {
            self.expected_other("`(do …)`, the body of the `try`");
            self.skip_to_depth(self.depth - 1);
            return self.emit(Instr::new(Op::Error, instr.at));
        }
        self.emit(instr);
        self.push_frame(Frame::Arms(Op::Try));
        self.open_arm();
    }

    fn open_arm(&mut self) {
        self.refuse_waiting_hint();
        self.open();
        self.push_frame(Frame::Arm);
    }

    /// Parses the form that follows an arm of a folded `if` or `try`.
    fn next_arm(&mut self, previous: Op) {
        let at = self.at();
        let Some(op) = self
            .op_named(self.head)
            .or_else(|| self.misspelt_block_keyword())
            .filter(|&op| op != Op::End && may_follow(previous, op))
        else {
            return self.not_an_arm(previous);
        };
        self.scratch.frames.pop();
        self.push_frame(Frame::Arms(op));
        self.open_arm();
        let instr = self.instruction(op, at);
        self.emit(instr);
        if op == Op::Delegate && !self.at_close() {
            self.expected(Expectation::Close);
        }
    }

    /// Closes the innermost frame, at a `)` or at the end of the text.
    #[inline]
    fn close_frame(&mut self) {
        self.refuse_waiting_hint();
        let end = Instr::new(Op::End, self.at());
        match self.scratch.frames.pop() {
            Some(Frame::Operands(instr)) => self.emit(instr),
            Some(Frame::Arm | Frame::Arms(Op::Delegate)) | None => {}
            Some(Frame::Block | Frame::Arms(_)) => self.emit(end),
            Some(Frame::Condition(instr)) => self.missing_then(instr),
            Some(Frame::Flat { at, .. }) => {
                self.missing_end(at);
                return self.emit(end);
            }
        }
        if self.close().is_err() {
            self.depth = self.depth.saturating_sub(1);
        }
    }

    fn take_hint(&mut self) {
        self.refuse_waiting_hint();
        let open = self.token;
        self.scratch.hint = self.recovering(Self::branch_hint).map(|likely| (open, likely));
    }

    #[inline]
    fn refuse_waiting_hint(&mut self) {
        if let Some((open, _)) = self.scratch.hint.take() {
            self.report(open.span, Error::MisplacedAnnotation);
        }
    }
}
