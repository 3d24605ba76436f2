//! Text to tokens. The parser and the syntax tree read the same ones.

pub(crate) mod float;
pub(crate) mod integer;
mod locate;
mod runs;
mod scan;
pub(crate) mod string;

pub(crate) use locate::{
    name_at, next_outside_annotations, token_at, token_start_at, tokens_from, up_to_limit,
};
use logos::Logos;
pub(crate) use runs::{are_idchars, is_idchar, word_len};
pub(crate) use scan::unusual_blank;

use crate::base::{Offset, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    LParen,
    RParen,
    /// `(@` with the name that is joined to it, if any. A `)` closes it.
    Annotation,
    /// Starts with a lower-case letter; this includes `inf`, `nan` and `offset=4`.
    Keyword,
    /// `$name` or `$"name"`.
    Id,
    /// Starts with a digit, or with a sign and then a digit, `inf` or `nan`. Its reader checks the rest.
    Number,
    /// Closed, with good escapes.
    String,
    /// Legal characters that make no token of the language. Only annotations may hold these.
    Reserved,
    /// Without its line end.
    LineComment,
    BlockComment,
    /// Never legal.
    Invalid,
    /// The end of the text, as often as it is asked for.
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

impl TokenKind {
    #[inline]
    pub fn is_comment(self) -> bool {
        matches!(self, TokenKind::LineComment | TokenKind::BlockComment)
    }

    #[inline]
    pub fn opens(self) -> bool {
        matches!(self, TokenKind::LParen | TokenKind::Annotation)
    }
}

/// How a token starts. Comments and strings can be long, so `scan` finds their ends in bulk.
#[derive(Logos, Clone, Copy)]
#[logos(utf8 = false)]
#[logos(subpattern idchar = r"[0-9A-Za-z!#$%&'*+\-./:<=>?@\\^_`|~]")]
enum Start {
    #[token("(")]
    LParen,
    #[token(")")]
    RParen,
    #[regex(r"\(@(?&idchar)*")]
    Annotation,
    #[regex(r"[a-z](?&idchar)*")]
    Keyword,
    #[regex(r"\$(?&idchar)+")]
    Id,
    #[token("$\"")]
    QuotedId,
    #[regex(r"([+-]?[0-9]|[+-](inf|nan))(?&idchar)*")]
    Number,
    #[token("\"")]
    String,
    #[token(";;")]
    LineComment,
    #[token("(;")]
    BlockComment,
}

/// The kind and the end of the token at `start`.
#[inline(never)]
fn any_token(bytes: &[u8], start: usize) -> (TokenKind, usize) {
    // Long names are common in compilers' output, and the state machine takes a byte at a time.
    if bytes.get(start) == Some(&b'$')
        && let Some(end) = plain_id_end(bytes, start)
    {
        return scan::atom(bytes, TokenKind::Id, end);
    }
    let mut logos = Start::lexer(&bytes[start..]);
    let first = logos.next();
    let end = start + logos.span().end;
    match first {
        Some(Ok(Start::LParen)) => (TokenKind::LParen, end),
        Some(Ok(Start::RParen)) => (TokenKind::RParen, end),
        Some(Ok(Start::Keyword)) => scan::atom(bytes, TokenKind::Keyword, end),
        Some(Ok(Start::Id)) => scan::atom(bytes, TokenKind::Id, end),
        Some(Ok(Start::Number)) => scan::atom(bytes, TokenKind::Number, end),
        Some(Ok(Start::QuotedId)) => scan::quoted(bytes, TokenKind::Id, end),
        Some(Ok(Start::String)) => scan::quoted(bytes, TokenKind::String, end),
        Some(Ok(Start::Annotation)) => scan::annotation(bytes, start, end),
        Some(Ok(Start::LineComment)) => (TokenKind::LineComment, scan::line_end(bytes, end)),
        Some(Ok(Start::BlockComment)) => scan::block_comment(bytes, end),
        Some(Err(())) => scan::stray(bytes, start),
        None => (TokenKind::End, start),
    }
}

/// A short cut past the state machine for the tokens that make up nearly all of a text. A `(`
/// comes with the keyword that is joined to it.
#[inline(always)]
fn common_token(bytes: &[u8], start: usize) -> Option<(TokenKind, usize)> {
    let window @ [first, rest @ .., _] = bytes.get(start..)?.first_chunk::<34>()?;
    let kind = match first {
        b')' => return Some((TokenKind::RParen, start + 1)),
        b'a'..=b'z' => TokenKind::Keyword,
        b'(' if rest[0].is_ascii_lowercase() => TokenKind::LParen,
        b'0'..=b'9' => TokenKind::Number,
        b'$' if rest[0] > b')' || rest[0] == b'$' => TokenKind::Id,
        _ => return None,
    };
    let len = 1 + runs::short_name_len(rest);
    matches!(window[len], b' ' | b'\n' | b'\r' | b')').then_some((kind, start + len))
}

/// Where the next token starts that is no comment, unless that is a comment that is never closed.
#[inline(always)]
pub(crate) fn skip_trivia(bytes: &[u8], mut at: usize) -> usize {
    loop {
        at = runs::white_space_end(bytes, at);
        at = match bytes.get(at..).and_then(<[u8]>::first_chunk) {
            Some(b";;") => scan::line_end(bytes, at + 2),
            Some(b"(;") => match scan::block_comment(bytes, at + 2) {
                (TokenKind::BlockComment, end) => end,
                _ => return at,
            },
            _ => return at,
        };
    }
}

/// The end of the `$name` or `$"name"` at `at`, if it is not empty and has no escape.
#[inline(always)]
pub(crate) fn plain_id_end(bytes: &[u8], at: usize) -> Option<usize> {
    if bytes.get(at + 1) == Some(&b'"') {
        let end = runs::plain_end(bytes, at + 2);
        return (end > at + 2 && bytes.get(end) == Some(&b'"')).then_some(end + 1);
    }
    Some(runs::idchars_end(bytes, at + 1)).filter(|&end| end > at + 1)
}

pub(crate) const BYTE_ORDER_MARK: &str = "\u{feff}";

/// A cursor over tokens. It skips white space, and a byte-order mark at the start.
#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Lexer<'a> {
    /// The text must be no longer than [`MAX_TEXT_LEN`](crate::base::MAX_TEXT_LEN).
    pub fn new(text: &'a str) -> Lexer<'a> {
        Lexer::starting_at(text, 0)
    }

    #[inline]
    pub fn starting_at(text: &'a str, offset: Offset) -> Lexer<'a> {
        let marked = offset == 0 && text.starts_with(BYTE_ORDER_MARK);
        let at = if marked { BYTE_ORDER_MARK.len() } else { text.len().min(offset as usize) };
        Lexer { bytes: text.as_bytes(), at }
    }

    #[inline(always)]
    pub fn next_token(&mut self) -> Token {
        let bytes = self.bytes;
        let start = runs::white_space_end(bytes, self.at);
        let (kind, end) = match common_token(bytes, start) {
            Some((TokenKind::LParen, _)) => (TokenKind::LParen, start + 1),
            Some(token) => token,
            None => any_token(bytes, start),
        };
        self.at = end;
        Token { kind, span: Span::of(start..end) }
    }

    /// The next token if it is a plain keyword, name or number, a `)`, or a `(` with a keyword
    /// joined to it, which then is part of the token. Otherwise only white space is consumed.
    #[inline(always)]
    pub fn next_common(&mut self) -> Option<Token> {
        let start = runs::white_space_end(self.bytes, self.at);
        self.at = start;
        let (kind, end) = common_token(self.bytes, start)?;
        self.at = end;
        Some(Token { kind, span: Span::of(start..end) })
    }

    /// As [`Self::next_common`], past any comments.
    #[inline(always)]
    pub fn next_common_code(&mut self) -> Option<Token> {
        self.at = skip_trivia(self.bytes, self.at);
        self.next_common()
    }

    /// The next token that is not a comment.
    #[inline(always)]
    pub fn next_code(&mut self) -> Token {
        loop {
            let token = self.next_token();
            if !token.kind.is_comment() {
                return token;
            }
        }
    }
}

/// Yields comments too, and stops before [`TokenKind::End`].
impl Iterator for Lexer<'_> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        Some(self.next_token()).filter(|token| token.kind != TokenKind::End)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cut_agrees_with_the_state_machine() {
        let mut taken = 0;
        for [first, second] in (0..=u16::MAX).map(u16::to_le_bytes) {
            for rest in [&b" "[..], b"x)", b"-is-longer-than-one-block\n", &[b'x'; 31], &[b'x'; 32]]
            {
                for bytes in
                    [[&[first, second], rest].concat(), [&[first], rest, &[second]].concat()]
                {
                    let bytes = [&bytes[..], &[b' '; 40]].concat();
                    match common_token(&bytes, 0) {
                        None => continue,
                        Some((TokenKind::LParen, end)) => {
                            assert_eq!(any_token(&bytes, 0), (TokenKind::LParen, 1), "{bytes:?}");
                            assert_eq!(
                                any_token(&bytes, 1),
                                (TokenKind::Keyword, end),
                                "{bytes:?}"
                            );
                        }
                        Some(token) => assert_eq!(any_token(&bytes, 0), token, "{bytes:?}"),
                    }
                    taken += 1;
                }
            }
        }
        assert!(taken > 10_000);
    }
}
