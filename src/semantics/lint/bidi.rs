//! Characters that make an editor show text in another order than it is read in.

use super::sparingly;
use crate::base::Span;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::lex::{Lexer, TokenKind};

/// The first byte of every such character in UTF-8.
const LEAD_BYTE: u8 = 0xe2;

fn reorders(char: char) -> bool {
    matches!(char, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The embeddings, overrides and isolates in a part of the text.
fn controls(text: &str, part: Span) -> impl Iterator<Item = (Span, char)> {
    memchr::memchr_iter(LEAD_BYTE, text[part.range()].as_bytes()).filter_map(move |found| {
        let at = part.start as usize + found;
        let char = text[at..].chars().next().filter(|&char| reorders(char))?;
        Some((Span::of(at..at + char.len_utf8()), char))
    })
}

/// One warning for each string, name or comment. Anywhere else they are illegal characters.
pub(super) fn check(text: &str) -> Vec<Diagnostic> {
    if controls(text, Span::of(0..text.len())).next().is_none() {
        return Vec::new();
    }
    let tokens = Lexer::new(text).filter(|token| token.kind != TokenKind::Invalid);
    let found = tokens.filter_map(|token| Some((token, controls(text, token.span).next()?)));
    sparingly(found, |(token, (span, char))| {
        let is_comment = token.kind.is_comment();
        let message = format!(
            "this {} holds a bidirectional control character, U+{:04X}",
            if is_comment { "comment" } else { "string" },
            u32::from(char)
        );
        let written =
            |char: char| if is_comment { String::new() } else { char.escape_unicode().to_string() };
        let edits =
            controls(text, token.span).map(|(span, char)| Edit::replace(span, written(char)));
        let advice = match is_comment {
            true => "remove it".to_owned(),
            false => format!("if it is meant, write it as `{}`", written(char)),
        };
        Diagnostic::new(Code::BidiControl, span, message)
            .note("it changes the order in which an editor shows the line, so the code may not be what it seems")
            .suggest(advice, edits.collect())
    })
}
