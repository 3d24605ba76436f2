//! Lines that start with `;*`, the comments of text that Bigloo's Scheme reader will preprocess.
//!
//! No assembler takes them, but they are prose and must not be laid out as tokens. So `;*` is
//! replaced with `;;` before formatting, and put back afterwards.

use std::borrow::Cow;

use memchr::memmem;

use super::lines::last_line_start;
use crate::base::{MAX_TEXT_LEN, Offset};
use crate::language::lex::{Lexer, TokenKind};

const START: &str = ";*";

/// `text` with `;;` at the start of each Scheme comment. All offsets stay the same.
pub(super) fn mask(text: &str) -> Cow<'_, str> {
    let mut masked = Cow::Borrowed(text);
    if text.len() > MAX_TEXT_LEN || memmem::find(text.as_bytes(), START.as_bytes()).is_none() {
        return masked;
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
        } else if text[start..].starts_with(START) && starts_line() {
            masked.to_mut().replace_range(start..start + START.len(), ";;");
            end = text[start..].find(['\n', '\r']).map_or(text.len(), |len| start + len);
            lexer = Lexer::starting_at(text, end as Offset);
        }
        previous_end = Some(end);
    }
    masked
}

/// Puts `;*` back in `formatted`, given the text before and after [`mask`].
pub(super) fn unmask(text: &str, masked: &str, formatted: &str) -> String {
    let mut unmasked = formatted.to_owned();
    for (token, copy) in Lexer::new(masked).zip(Lexer::new(formatted)) {
        if token.kind == TokenKind::LineComment && text[token.span.range()].starts_with(START) {
            unmasked.replace_range(copy.span.range(), &text[token.span.range()]);
        }
    }
    unmasked
}
