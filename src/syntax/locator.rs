//! Turns an offset from the AST or from a finding into the span that a report underlines.
//!
//! A [`Locator`] reads a few tokens at the offset and builds no tree, so a warning in a large text
//! costs no pass over that text. To look at the structure of a form, use [`nodes`](super::nodes).

use std::borrow::Cow;

use crate::ast::{Instr, Ordering};
use crate::base::{Offset, Span};
use crate::language::lex::{self, Lexer, Token, TokenKind};

#[derive(Clone, Copy)]
pub(crate) struct Locator<'a> {
    text: &'a str,
}

impl<'a> Locator<'a> {
    #[inline]
    pub fn new(text: &'a str) -> Locator<'a> {
        Locator { text }
    }

    /// The first token at or after `at`. For an annotation, that is `(@name`.
    pub fn token(self, at: Offset) -> Span {
        lex::token_at(self.text, at)
    }

    /// As [`Self::token`], but only the start of a very long token. Many errors may quote one name.
    pub fn token_start(self, at: Offset) -> Span {
        lex::token_start_at(self.text, at)
    }

    /// The text of [`Self::token`].
    pub fn word(self, at: Offset) -> &'a str {
        &self.text[self.token(at).range()]
    }

    /// The value of the identifier or string at `at`, without its `$`, quotes and escapes.
    #[inline]
    pub fn name(self, at: Offset) -> Cow<'a, str> {
        lex::name_at(self.text, at)
    }

    /// The value of a token that is an unsigned 32-bit number.
    pub fn number(self, token: Span) -> Option<u32> {
        let value = lex::integer::unsigned(self.text[token.range()].as_bytes(), 32);
        value.ok().map(|value| value as u32)
    }

    /// The token or form at `at`. A form that is long or leaves its line is cut to `(keyword`.
    pub fn excerpt(self, at: Offset) -> Span {
        let first = Lexer::starting_at(self.text, at).next_code();
        if !first.kind.opens() {
            return first.span;
        }
        let (near, inside) = (lex::up_to_limit(self.text, first.span.end), first.span.end as usize);
        let line_end = memchr::memchr2(b'\n', b'\r', &near.as_bytes()[inside..]);
        let line = line_end.map_or(near, |end| &near[..inside + end]);
        let (mut head, mut depth) = (first.span, 1);
        for (index, token) in lex::tokens_from(line, first.span.end).enumerate() {
            if index == 0 && first.kind == TokenKind::LParen && token.kind != TokenKind::Invalid {
                head = first.span.to(token.span);
            }
            depth += i32::from(token.kind.opens()) - i32::from(token.kind == TokenKind::RParen);
            if depth == 0 {
                return first.span.to(token.span);
            }
        }
        head
    }

    /// Whether a form starts at `at`. For an instruction, that means that it is folded.
    pub fn is_form(self, at: Offset) -> bool {
        self.text.as_bytes().get(at as usize) == Some(&b'(')
    }

    /// The keyword of the form at `at`, or else the token there.
    pub fn keyword(self, at: Offset) -> Span {
        self.token(at + Offset::from(self.is_form(at)))
    }

    /// The `(` at `at` with the keyword after it. If no keyword follows, only the first token.
    pub fn opening(self, at: Offset) -> Span {
        let paren = self.token(at);
        let keyword = self.token(paren.end);
        let has_keyword = paren.range().len() == 1
            && self.text[keyword.range()].starts_with(|it: char| it.is_ascii_lowercase());
        if has_keyword { paren.to(keyword) } else { paren }
    }

    /// The excerpt of a folded instruction, or a flat instruction's name with up to two names or
    /// numbers: `struct.get $point $x`.
    pub fn instr(self, instr: &Instr) -> Span {
        let start = self.excerpt(instr.at);
        if !self.text.as_bytes().get(instr.at as usize).is_some_and(u8::is_ascii_lowercase) {
            return start;
        }
        let last = lex::tokens_from(self.text, start.end).take(2).take_while(is_index).last();
        last.map_or(start, |token| start.to(token.span))
    }

    /// The token of the index in `slot`, or the instruction's name if that index is left out.
    pub fn index(self, instr: &Instr, slot: usize) -> Span {
        let keyword = self.keyword(instr.at);
        let count = instr.op.info().spaces.iter().flatten().count();
        let written: Vec<Token> = lex::tokens_from(self.text, keyword.end)
            .skip_while(|token| Ordering::from_keyword(&self.text[token.span.range()]).is_some())
            .take_while(is_index)
            .take(count)
            .collect();
        // If one of two indices is left out, it is the first, as the table in `table.init $elem`.
        let position = slot.checked_sub(count - written.len());
        position.and_then(|position| written.get(position)).map_or(keyword, |token| token.span)
    }

    /// The comments inside `span`.
    pub fn comments(self, span: Span) -> impl Iterator<Item = &'a str> {
        let tokens = Lexer::starting_at(&self.text[..span.end as usize], span.start);
        tokens.filter(|token| token.kind.is_comment()).map(|token| &self.text[token.span.range()])
    }
}

fn is_index(token: &Token) -> bool {
    matches!(token.kind, TokenKind::Id | TokenKind::Number)
}
