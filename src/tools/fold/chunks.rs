//! Splits the text of an expression into a chunk for each instruction, with the comments that are
//! about it.

use std::{iter, mem};

use crate::ast::Instr;
use crate::base::{Offset, Span};
use crate::language::lex::{self, Lexer, Token, TokenKind};
use crate::language::{Form, Immediates};
use crate::tools::format::Breaks;

/// One instruction, without parentheses and operands.
#[derive(Clone, Default)]
pub(super) struct Chunk {
    /// From its name to its last immediate. Empty for the `end` of a folded block.
    pub head: Span,
    pub has_blank_line_above: bool,
    /// It opens or ends a block of a switch whose blocks are in one column.
    pub is_in_switch: bool,
    pub leading: Vec<Trivia>,
    pub trailing: Vec<Trivia>,
}

/// A comment or an annotation.
#[derive(Clone, Copy)]
pub(super) struct Trivia {
    pub span: Span,
    pub kind: TokenKind,
    /// The line ends between it and the next token.
    pub breaks_after: Breaks,
}

impl Trivia {
    /// Whether it is an ordinary comment. Annotations and `;;@` belong to the next instruction.
    pub fn is_prose(self, text: &str) -> bool {
        self.kind.is_comment() && !text[self.span.range()].starts_with(";;@")
    }
}

pub(super) struct Chunks {
    /// All the text that the chunks were taken from.
    pub span: Span,
    /// By position in the expression.
    pub chunks: Vec<Chunk>,
}

/// `instrs` are not empty, and `from` is the start of some token before them in their field.
pub(super) fn split(text: &str, from: Offset, instrs: &[Instr]) -> Chunks {
    let mut upcoming: Vec<usize> = (0..instrs.len()).collect();
    upcoming.sort_unstable_by_key(|&position| std::cmp::Reverse(instrs[position].at));
    let start = end_of_header(text, from, instrs[upcoming[instrs.len() - 1]].at);
    let mut splitter = Splitter {
        text,
        instrs,
        lexer: Lexer::starting_at(text, start),
        upcoming,
        chunks: vec![Chunk::default(); instrs.len()],
        waiting: Chunk::default(),
        trailing: Vec::new(),
        open: Vec::new(),
        reading: None,
        line_owner: None,
        last: None,
        end: start,
        chunks_end: start,
    };
    while splitter.step() {}
    Chunks { span: Span::new(start, splitter.chunks_end), chunks: splitter.chunks }
}

/// Where the field's header ends, with the comments that trail it. Only trivia that lead up to the
/// instruction at `first` lie between.
fn end_of_header(text: &str, from: Offset, first: Offset) -> Offset {
    let mut lexer = Lexer::starting_at(text, from);
    let (mut header_end, mut end) = (from, from);
    loop {
        let token = next_item(&mut lexer);
        if token.span.start >= first {
            return header_end;
        }
        let starts_line = breaks(text, end, token) != Breaks::None;
        let leads = match token.kind {
            TokenKind::Annotation => text[token.span.range()].contains("metadata.code."),
            kind => kind.is_comment() && (header_end < end || starts_line),
        };
        end = token.span.end;
        if !leads {
            header_end = end;
        }
    }
}

/// The next token. An annotation is returned as one token.
fn next_item(lexer: &mut Lexer) -> Token {
    let token = lexer.next_token();
    if token.kind == TokenKind::Annotation { whole_form(lexer, token) } else { token }
}

/// Reads to the `)` that matches `open`, and returns `open` with the span of the whole form.
fn whole_form(lexer: &mut Lexer, open: Token) -> Token {
    let (mut depth, mut span) = (1_usize, open.span);
    while depth > 0
        && let Some(token) = lexer.next()
    {
        depth += usize::from(token.kind.opens());
        depth -= usize::from(token.kind == TokenKind::RParen);
        span = span.to(token.span);
    }
    Token { span, ..open }
}

/// The line ends between `end` and `next`.
fn breaks(text: &str, end: Offset, next: Token) -> Breaks {
    Breaks::of(&text.as_bytes()[end as usize..next.span.start as usize])
}

fn is_trivia(token: Token) -> bool {
    token.kind.is_comment() || token.kind == TokenKind::Annotation
}

struct Splitter<'a> {
    text: &'a str,
    instrs: &'a [Instr],
    lexer: Lexer<'a>,
    /// The positions of the instructions that are still to come, the next last.
    upcoming: Vec<usize>,
    chunks: Vec<Chunk>,
    /// What has been read of the next instruction's chunk.
    waiting: Chunk,
    /// Comments with the instruction that they trail, unless more immediates follow them.
    trailing: Vec<(usize, Trivia)>,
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
    /// Like `end`, but before any trivia in `waiting`, which stay in place if no instruction comes.
    chunks_end: Offset,
}

impl Splitter<'_> {
    /// Reads a token. Returns false at the end of the expression.
    fn step(&mut self) -> bool {
        let mut token = next_item(&mut self.lexer);
        let breaks = breaks(self.text, self.end, token);
        if breaks != Breaks::None {
            self.line_owner = None;
        }
        match self.waiting.leading.last_mut() {
            Some(trivia) if trivia.span.end == self.end => trivia.breaks_after = breaks,
            Some(_) => {}
            None => self.waiting.has_blank_line_above |= breaks == Breaks::Blank,
        }
        let instrs = self.instrs;
        let starting = self.upcoming.pop_if(|next| instrs[*next].at == token.span.start);
        match (token.kind, starting) {
            (_, Some(position)) => self.start(position, token),
            (TokenKind::RParen | TokenKind::End, _) => {
                self.end_head();
                let Some(closed) = self.open.pop() else { return false };
                self.last = closed.or(self.last);
                self.attach_last_trivia();
            }
            (TokenKind::LParen, _) if self.starts_first_arm() => {
                self.end_head();
                self.open.push(None);
                self.last = None;
            }
            (TokenKind::LParen, _) => {
                token = whole_form(&mut self.lexer, token);
                self.extend_head(token.span);
            }
            _ if is_trivia(token) => self.trivia(token, breaks),
            _ => self.extend_head(token.span),
        }
        self.end = token.span.end;
        if self.waiting.leading.is_empty() {
            self.chunks_end = self.end;
        }
        true
    }

    /// Trivia inside the expression's last parentheses trail its last instruction.
    fn attach_last_trivia(&mut self) {
        if let Some(last) = self.last.filter(|_| self.upcoming.is_empty()) {
            self.chunks[last].trailing.append(&mut self.waiting.leading);
        }
    }

    fn starts_first_arm(&self) -> bool {
        let mut lexer = self.lexer.clone();
        let head = iter::repeat_with(|| next_item(&mut lexer)).find(|&token| !is_trivia(token));
        let head = head.map_or("", |head| &self.text[head.span.range()]);
        head == Form::Then.keyword() || head == Form::Do.keyword()
    }

    fn start(&mut self, position: usize, token: Token) {
        self.end_head();
        self.chunks[position] = mem::take(&mut self.waiting);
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

    /// Trivia between the immediates become part of the head.
    fn extend_head(&mut self, span: Span) {
        let Some(position) = self.reading else { return };
        let chunk = &mut self.chunks[position];
        if chunk.head == Span::default() {
            chunk.head = span;
            chunk.leading.extend(self.trailing.drain(..).map(|(_, trivia)| trivia));
            chunk.leading.append(&mut self.waiting.leading);
        } else {
            chunk.head = chunk.head.to(span);
            self.trailing.clear();
            self.waiting = Chunk::default();
        }
        // Folded text has no place for the label that `else` and `end` may repeat.
        if self.instrs[position].op.info().immediates == Immediates::Closer {
            self.reading = None;
        }
    }

    fn end_head(&mut self) {
        self.reading = None;
        for (position, trivia) in self.trailing.drain(..) {
            self.chunks[position].trailing.push(trivia);
        }
    }

    fn trivia(&mut self, token: Token, breaks_before: Breaks) {
        let trivia = Trivia { span: token.span, kind: token.kind, breaks_after: Breaks::Line };
        let trails = breaks_before == Breaks::None
            && self.waiting.leading.is_empty()
            && trivia.is_prose(self.text);
        let is_inline = trails && token.kind == TokenKind::BlockComment;
        let leads = is_inline && self.is_before_form(token);
        let follows_head = self.reading.is_some_and(|at| self.chunks[at].head.end == self.end);
        let is_name = token.kind == TokenKind::Annotation
            && &self.text[lex::token_at(self.text, token.span.start).range()] == "(@name";
        if is_inline && follows_head && !leads || is_name {
            return self.extend_head(token.span);
        }
        match self.line_owner.map(|(position, _)| position).or(self.last) {
            Some(owner) if trails && !leads => self.trailing.push((owner, trivia)),
            _ => self.waiting.leading.push(trivia),
        }
    }

    fn is_before_form(&self, comment: Token) -> bool {
        let next = self.lexer.clone().next_token();
        next.kind == TokenKind::LParen && breaks(self.text, comment.span.end, next) == Breaks::None
    }
}
