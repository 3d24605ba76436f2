//! Lines that start with `;*`, the comments of text that Bigloo's Scheme reader will preprocess.
//!
//! No assembler takes them, but they are prose and must not be laid out as tokens. So they pass
//! through the formatter in the guise of `;;` comments.

use std::borrow::Cow;

use super::lines::last_line_start;
use crate::base::{MAX_TEXT_LEN, Offset};
use crate::language::lex::{Lexer, TokenKind};

const BANNER: &str = ";*";
const COMMENT: &str = ";;";

/// `text` with `;;` at the start of each banner line. Nothing moves.
pub(super) fn disguise(text: &str) -> Cow<'_, str> {
    let mut disguised = Cow::Borrowed(text);
    if text.len() > MAX_TEXT_LEN
        || memchr::memmem::find(text.as_bytes(), BANNER.as_bytes()).is_none()
    {
        return disguised;
    }
    let mut lexer = Lexer::new(text);
    // In an annotation `;*` is a legal token.
    let (mut annotation_depth, mut previous_end) = (0_usize, None);
    while let Some(token) = lexer.next() {
        let (start, mut end) = (token.span.start as usize, token.span.end as usize);
        let starts_line = || previous_end.is_none_or(|end| last_line_start(&text[end..start]) > 0);
        if annotation_depth > 0 || token.kind == TokenKind::Annotation {
            annotation_depth += usize::from(token.kind.opens());
            annotation_depth -= usize::from(token.kind == TokenKind::RParen);
        } else if text[start..].starts_with(BANNER) && starts_line() {
            disguised.to_mut().replace_range(start..start + BANNER.len(), COMMENT);
            end = text[start..].find(['\n', '\r']).map_or(text.len(), |len| start + len);
            lexer = Lexer::starting_at(text, end as Offset);
        }
        previous_end = Some(end);
    }
    disguised
}

/// Takes the disguise off in `formatted`, given the text before and after [`disguise`].
pub(super) fn reveal(text: &str, disguised: &str, formatted: &str) -> String {
    let mut revealed = formatted.to_owned();
    for (token, copy) in Lexer::new(disguised).zip(Lexer::new(formatted)) {
        if token.kind == TokenKind::LineComment && text[token.span.range()].starts_with(BANNER) {
            revealed.replace_range(copy.span.range(), &text[token.span.range()]);
        }
    }
    revealed
}
