//! Cuts the text of an expression into a piece for each instruction, with the comments that are
//! about it.

use std::{iter, mem};

use crate::ast::Instr;
use crate::base::{Offset, Span};
use crate::language::Immediates;
use crate::language::lex::{self, Lexer, Token, TokenKind};

/// One instruction, without parentheses and operands.
#[derive(Clone, Default)]
pub(super) struct Piece {
    /// From its name to its last immediate. Empty for the `end` of a folded block.
    pub head: Span,
    pub has_blank_line_above: bool,
    pub leading: Vec<Remark>,
    pub trailing: Vec<Remark>,
}

/// A comment or an annotation.
#[derive(Clone, Copy)]
pub(super) struct Remark {
    pub span: Span,
    pub kind: TokenKind,
    /// The line ends between it and the next token: none, one, or two for a blank line.
    pub breaks_after: usize,
}

impl Remark {
    /// Whether it is for people. The others are about exactly the instruction that follows.
    pub fn is_prose(self, text: &str) -> bool {
        self.kind.is_comment() && !text[self.span.range()].starts_with(";;@")
    }
}

pub(super) struct Pieces {
    /// All the text that the pieces were cut from.
    pub span: Span,
    /// By position in the expression.
    pub pieces: Vec<Piece>,
}

/// `instrs` are not empty, and `from` is the start of some token before them in their field.
pub(super) fn cut(text: &str, from: Offset, instrs: &[Instr]) -> Pieces {
    let mut upcoming: Vec<usize> = (0..instrs.len()).collect();
    upcoming.sort_unstable_by_key(|&position| std::cmp::Reverse(instrs[position].at));
    let start = end_of_header(text, from, instrs[upcoming[instrs.len() - 1]].at);
    let mut cutter = Cutter {
        text,
        instrs,
        lexer: Lexer::starting_at(text, start),
        upcoming,
        pieces: vec![Piece::default(); instrs.len()],
        waiting: Piece::default(),
        trailing: Vec::new(),
        open: Vec::new(),
        reading: None,
        line_owner: None,
        last: None,
        end: start,
        cut_end: start,
    };
    while cutter.step() {}
    Pieces { span: Span::new(start, cutter.cut_end), pieces: cutter.pieces }
}

/// Where the field's header ends, with the comments that trail it. Only remarks that lead up to the
/// instruction at `first` lie between.
fn end_of_header(text: &str, from: Offset, first: Offset) -> Offset {
    let mut lexer = Lexer::starting_at(text, from);
    let (mut header_end, mut end) = (from, from);
    loop {
        let token = next_item(&mut lexer);
        if token.span.start >= first {
            return header_end;
        }
        let leads = match token.kind {
            TokenKind::Annotation => text[token.span.range()].contains("metadata.code."),
            kind => kind.is_comment() && (header_end < end || breaks(text, end, token) > 0),
        };
        end = token.span.end;
        if !leads {
            header_end = end;
        }
    }
}

/// The next token. An annotation comes whole.
fn next_item(lexer: &mut Lexer) -> Token {
    let token = lexer.next_token();
    if token.kind == TokenKind::Annotation {
        return Token { span: read_form(lexer, token.span), ..token };
    }
    token
}

/// Reads up to the `)` of the form that starts with `open`, and gives the whole form.
fn read_form(lexer: &mut Lexer, open: Span) -> Span {
    let mut depth = 1_usize;
    let close = lexer.find(|token| {
        depth =
            depth + usize::from(token.kind.opens()) - usize::from(token.kind == TokenKind::RParen);
        depth == 0
    });
    close.map_or(open, |close| open.to(close.span))
}

/// The line ends between `end` and `next`, up to two.
fn breaks(text: &str, end: Offset, next: Token) -> usize {
    let gap = &text.as_bytes()[end as usize..next.span.start as usize];
    let line_end = if gap.contains(&b'\n') { b'\n' } else { b'\r' };
    gap.iter().filter(|&&byte| byte == line_end).take(2).count()
}

fn is_remark(token: Token) -> bool {
    token.kind.is_comment() || token.kind == TokenKind::Annotation
}

struct Cutter<'a> {
    text: &'a str,
    instrs: &'a [Instr],
    lexer: Lexer<'a>,
    /// The positions of the instructions that are still to come, the next last.
    upcoming: Vec<usize>,
    pieces: Vec<Piece>,
    /// What has been read of the next instruction's piece.
    waiting: Piece,
    /// Comments with the instruction that they trail, unless more immediates follow them.
    trailing: Vec<(usize, Remark)>,
    /// The open parentheses, each with its instruction. `(then` and `(do` have none.
    open: Vec<Option<usize>>,
    /// The instruction whose name or immediates may still follow.
    reading: Option<usize>,
    /// The last of the outermost instructions that start on this line, with its depth.
    line_owner: Option<(usize, usize)>,
    /// The instruction that the last token belongs to.
    last: Option<usize>,
    /// Where the last token ended.
    end: Offset,
    /// The same, but for remarks that wait for an instruction. If none comes, they stay in place.
    cut_end: Offset,
}

impl Cutter<'_> {
    /// Reads a token. Returns false at the end of the expression.
    fn step(&mut self) -> bool {
        let mut token = next_item(&mut self.lexer);
        let breaks = breaks(self.text, self.end, token);
        if breaks > 0 {
            self.line_owner = None;
        }
        match self.waiting.leading.last_mut() {
            Some(remark) if remark.span.end == self.end => remark.breaks_after = breaks,
            Some(_) => {}
            None => self.waiting.has_blank_line_above |= breaks == 2,
        }
        let instrs = self.instrs;
        let starting = self.upcoming.pop_if(|next| instrs[*next].at == token.span.start);
        match (token.kind, starting) {
            (_, Some(position)) => self.start(position, token),
            (TokenKind::RParen | TokenKind::End, _) => {
                self.end_head();
                let Some(closed) = self.open.pop() else { return false };
                self.last = closed.or(self.last);
                self.claim_last_remarks();
            }
            (TokenKind::LParen, _) if self.starts_first_arm() => {
                self.end_head();
                self.open.push(None);
                self.last = None;
            }
            (TokenKind::LParen, _) => {
                token.span = read_form(&mut self.lexer, token.span);
                self.extend_head(token.span);
            }
            _ if is_remark(token) => self.remark(token, breaks),
            _ => self.extend_head(token.span),
        }
        self.end = token.span.end;
        if self.waiting.leading.is_empty() {
            self.cut_end = self.end;
        }
        true
    }

    /// Remarks inside the expression's last parentheses have no instruction left to lead.
    fn claim_last_remarks(&mut self) {
        if let Some(last) = self.last.filter(|_| self.upcoming.is_empty()) {
            self.pieces[last].trailing.append(&mut self.waiting.leading);
        }
    }

    fn starts_first_arm(&self) -> bool {
        let mut lexer = self.lexer.clone();
        let head = iter::repeat_with(|| next_item(&mut lexer)).find(|&token| !is_remark(token));
        head.is_some_and(|head| matches!(&self.text[head.span.range()], "then" | "do"))
    }

    fn start(&mut self, position: usize, token: Token) {
        self.end_head();
        self.pieces[position] = mem::take(&mut self.waiting);
        self.last = Some(position);
        if token.kind == TokenKind::RParen {
            self.open.pop();
            return;
        }
        if self.line_owner.is_none_or(|(_, depth)| self.open.len() <= depth) {
            self.line_owner = Some((position, self.open.len()));
        }
        self.reading = Some(position);
        if token.kind == TokenKind::LParen {
            self.open.push(Some(position));
        } else {
            self.extend_head(token.span);
        }
    }

    /// Remarks between the immediates become part of the head.
    fn extend_head(&mut self, span: Span) {
        let Some(position) = self.reading else { return };
        let piece = &mut self.pieces[position];
        if piece.head == Span::default() {
            piece.head = span;
            piece.leading.extend(self.trailing.drain(..).map(|(_, remark)| remark));
            piece.leading.append(&mut self.waiting.leading);
        } else {
            piece.head = piece.head.to(span);
            self.trailing.clear();
            self.waiting = Piece::default();
        }
        // Folded text has no place for the label that `else` and `end` may repeat.
        if self.instrs[position].op.info().immediates == Immediates::Closer {
            self.reading = None;
        }
    }

    fn end_head(&mut self) {
        self.reading = None;
        for (position, remark) in self.trailing.drain(..) {
            self.pieces[position].trailing.push(remark);
        }
    }

    fn remark(&mut self, token: Token, breaks_before: usize) {
        let remark = Remark { span: token.span, kind: token.kind, breaks_after: 1 };
        let trails =
            breaks_before == 0 && self.waiting.leading.is_empty() && remark.is_prose(self.text);
        let is_inline = trails && token.kind == TokenKind::BlockComment;
        let leads = is_inline && self.is_before_form(token);
        let follows_head = self.reading.is_some_and(|at| self.pieces[at].head.end == self.end);
        let is_name = token.kind == TokenKind::Annotation
            && &self.text[lex::token_at(self.text, token.span.start).range()] == "(@name";
        if is_inline && follows_head && !leads || is_name {
            return self.extend_head(token.span);
        }
        match self.line_owner.map(|(position, _)| position).or(self.last) {
            Some(owner) if trails && !leads => self.trailing.push((owner, remark)),
            _ => self.waiting.leading.push(remark),
        }
    }

    fn is_before_form(&self, comment: Token) -> bool {
        let next = self.lexer.clone().next_token();
        next.kind == TokenKind::LParen && breaks(self.text, comment.span.end, next) == 0
    }
}
