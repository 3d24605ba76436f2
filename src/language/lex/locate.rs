//! From an offset back to the text there. The AST stores only where things start.
//! The layers above `syntax` use `syntax::Locator` instead.

use std::borrow::Cow;

use super::{Lexer, Token, TokenKind, runs, string};
use crate::base::{Offset, Span};

/// How many bytes are read to quote a token or a form, so that many errors cost linear time.
const QUOTE_LIMIT: u32 = 400;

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

/// The token at `at`, or the start of one that is very long. Many errors may quote one name.
pub(crate) fn token_start_at(text: &str, at: Offset) -> Span {
    token_at(up_to_limit(text, at), at)
}

/// `text`, cut off at the limit for a quote that starts at `at`.
pub(crate) fn up_to_limit(text: &str, at: Offset) -> &str {
    &text[..text.floor_char_boundary(at.saturating_add(QUOTE_LIMIT) as usize)]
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
