//! Checks what a text needs in order to have a tree: valid tokens and balanced parentheses.

use crate::base::{MAX_NESTING, MAX_TEXT_LEN, Span};
use crate::language::lex::{Lexer, Token, TokenKind};
use crate::syntax::{
    CommentStyle, Malformed, SyntaxError, SyntaxErrorKind as Error, balance, comments,
};

/// Limits the errors for a file in another language, where every line has one.
const MAX_BAD_TOKENS: usize = 100;

/// Yields tokens and comments for as long as the text is well formed.
pub(crate) struct Reader<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    nesting: Nesting,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Result<Reader<'a>, Malformed<'a>> {
        if text.len() > MAX_TEXT_LEN {
            return Err(Malformed {
                text: "",
                errors: vec![SyntaxError::new(Span::at(0), Error::TooLong)],
            });
        }
        Ok(Reader { text, lexer: Lexer::new(text), nesting: Nesting::default() })
    }

    /// The next token, or [`TokenKind::End`]. On failure, returns the errors of the whole text.
    #[inline(always)]
    pub fn read(&mut self) -> Result<Token, Malformed<'a>> {
        let token = self.lexer.next_token();
        match self.nesting.admit(token.kind) {
            Ok(()) => Ok(token),
            Err(_) => Err(Malformed { text: self.text, errors: faults(self.text) }),
        }
    }
}

enum Fault {
    BadToken,
    Unbalanced,
    TooDeep,
}

#[derive(Default)]
struct Nesting {
    depth: usize,
    /// The depth outside the outermost open annotation.
    annotation: Option<usize>,
}

impl Nesting {
    #[inline(always)]
    fn admit(&mut self, kind: TokenKind) -> Result<(), Fault> {
        match kind {
            TokenKind::LParen | TokenKind::Annotation => {
                if self.depth == MAX_NESTING {
                    return Err(Fault::TooDeep);
                }
                if kind == TokenKind::Annotation {
                    self.annotation.get_or_insert(self.depth);
                }
                self.depth += 1;
            }
            TokenKind::RParen => {
                self.depth = self.depth.checked_sub(1).ok_or(Fault::Unbalanced)?;
                self.annotation.take_if(|outside| *outside == self.depth);
            }
            TokenKind::End if self.depth > 0 => return Err(Fault::Unbalanced),
            TokenKind::Reserved if self.annotation.is_none() => return Err(Fault::BadToken),
            TokenKind::Invalid => return Err(Fault::BadToken),
            _ => {}
        }
        Ok(())
    }
}

/// The errors of a malformed text. Unbalanced parentheses are reported only if there is no bad
/// token, because an unterminated string or comment can hide parentheses.
#[cold]
fn faults(text: &str) -> Vec<SyntaxError> {
    let mut nesting = Nesting::default();
    let mut errors = Vec::new();
    let mut reported_line_end = 0;
    for token in Lexer::new(text) {
        let range = token.span.range();
        match nesting.admit(token.kind) {
            Err(Fault::TooDeep) => return vec![SyntaxError::new(token.span, Error::TooDeep)],
            Err(Fault::BadToken) if range.start >= reported_line_end => {
                errors.push(SyntaxError::new(token.span, Error::BadToken(token.kind)));
                let line_rest = memchr::memchr2(b'\n', b'\r', &text.as_bytes()[range.end..]);
                reported_line_end = line_rest.map_or(text.len(), |len| range.end + len);
            }
            _ => {}
        }
        if errors.len() == MAX_BAD_TOKENS {
            break;
        }
    }
    if errors.is_empty() {
        errors = balance::unbalanced(text);
    }
    // `balance` skips lines of prose. If it found nothing, the unmatched parenthesis is in such a
    // line, as in `Adds two numbers (see below`.
    if errors.is_empty() {
        let error = |span| SyntaxError::new(span, Error::ForeignComment(CommentStyle::Prose));
        errors.extend(suspect_prose(text).into_iter().take(MAX_BAD_TOKENS).map(error));
    }
    errors
}

/// The lines of prose with unequal numbers of `(` and `)`, or all lines of prose if none has.
fn suspect_prose(text: &str) -> Vec<Span> {
    let comments = comments::tokens(text).filter(|token| token.kind == TokenKind::LineComment);
    let prose =
        comments.map(|token| token.span).filter(|line| !text[line.range()].starts_with(";;"));
    let count = |line: &Span, paren| text[line.range()].matches(paren).count();
    let (odd, others): (Vec<_>, _) = prose.partition(|line| count(line, '(') != count(line, ')'));
    if odd.is_empty() { others } else { odd }
}
