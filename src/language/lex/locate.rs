//! From an offset back to the text there. The AST stores only where things start.

use std::borrow::Cow;

use super::{Lexer, Token, TokenKind, runs, string};
use crate::base::{Offset, Span};

/// How far [`form_at`] looks for a closing parenthesis, so that nested errors cost linear time.
const FORM_LIMIT: u32 = 400;

/// The tokens from `at` on, without comments.
pub(crate) fn tokens_from(text: &str, at: Offset) -> impl Iterator<Item = Token> {
    Lexer::starting_at(text, at).filter(|token| !token.kind.is_comment())
}

/// The first token from `at` on that is neither a comment nor part of an annotation.
pub(crate) fn next_outside_annotations(text: &str, at: Offset) -> Option<Token> {
    let mut depth = 0_usize;
    tokens_from(text, at).find(|token| {
        let is_skipped = depth > 0 || token.kind == TokenKind::Annotation;
        if is_skipped {
            depth += usize::from(token.kind.opens());
            depth -= usize::from(token.kind == TokenKind::RParen);
        }
        !is_skipped
    })
}

/// The first token at or after `at`.
pub(crate) fn token_at(text: &str, at: Offset) -> Span {
    Lexer::starting_at(text, at).next_code().span
}

/// The token at `at`, or the whole form if one opens there. Of a form that is long or leaves its
/// line, only the head.
pub(crate) fn form_at(text: &str, at: Offset) -> Span {
    let Some(first) = tokens_from(text, at).next() else { return token_at(text, at) };
    if !first.kind.opens() {
        return first.span;
    }
    let near = up_to_limit(text, first.span.end);
    let line_end = memchr::memchr2(b'\n', b'\r', &near.as_bytes()[first.span.end as usize..]);
    let tokens = tokens_from(
        line_end.map_or(near, |end| &near[..first.span.end as usize + end]),
        first.span.end,
    );
    let mut head = first.span;
    let mut depth = 1;
    for (index, token) in tokens.enumerate() {
        let so_far = first.span.to(token.span);
        if index == 0 && first.kind == TokenKind::LParen && token.kind != TokenKind::Invalid {
            head = so_far;
        }
        depth += i32::from(token.kind.opens()) - i32::from(token.kind == TokenKind::RParen);
        if depth == 0 {
            return so_far;
        }
    }
    head
}

/// The token at `at`, or the start of one that is very long. Many errors may quote one name.
pub(crate) fn token_start_at(text: &str, at: Offset) -> Span {
    token_at(up_to_limit(text, at), at)
}

fn up_to_limit(text: &str, at: Offset) -> &str {
    &text[..text.floor_char_boundary(at.saturating_add(FORM_LIMIT) as usize)]
}

/// What the identifier (without its `$`) or the string at `at` spells.
#[inline]
pub(crate) fn name_at(text: &str, at: Offset) -> Cow<'_, str> {
    let bytes = text.as_bytes();
    let start = at as usize + usize::from(bytes.get(at as usize) == Some(&b'$'));
    if bytes.get(start) != Some(&b'"') {
        return text[start..runs::idchars_end(bytes, start)].into();
    }
    match runs::plain_end(bytes, start + 1) {
        end if bytes.get(end) == Some(&b'"') => text[start + 1..end].into(),
        _ => escaped_name(&text[start..]),
    }
}

/// A name that is not UTF-8 has been reported, and goes by its spelling.
#[cold]
fn escaped_name(rest: &str) -> Cow<'_, str> {
    let token = &rest[..string::scan(rest.as_bytes(), 1).0];
    string::decode_text(token).unwrap_or(token.into())
}
