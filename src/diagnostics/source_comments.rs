//! `;;@ file:line:column` comments, by which a compiler says where its output came from.

use super::Diagnostic;
use crate::base::clip;
use crate::language::lex;

/// Adds to each error under a `;;@ file:line:column` comment the place that the comment names.
pub(super) fn name_sources(text: &str, errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if memchr::memmem::find(text.as_bytes(), b";;@").is_none() {
        return errors;
    }
    // For each open form, the comment that holds in it.
    let mut holding: Vec<Option<&str>> = vec![None];
    let mut tokens = lex::Lexer::new(text).peekable();
    let mut named = Vec::with_capacity(errors.len());
    for error in errors {
        while let Some(token) = tokens.next_if(|token| token.span.start < error.span().start) {
            let place =
                text[token.span.range()].strip_prefix(";;@").filter(|_| token.kind.is_comment());
            let depth = holding.len() - 1;
            if let Some(place) = place {
                holding[depth] = Some(place.trim()).filter(|place| !place.is_empty());
            } else if token.kind.opens() {
                holding.push(holding[depth]);
            } else if token.kind == lex::TokenKind::RParen && depth > 0 {
                holding.pop();
            }
        }
        let place = holding.last().copied().flatten();
        named.push(error.notes_from(
            place.map(|place| format!("this code was compiled from `{}`", clip(place))),
        ));
    }
    named
}
