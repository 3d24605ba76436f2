//! Recognises comments in the syntax of other languages. Each is reported once and then skipped, so
//! that its contents cause no further errors.

use std::iter;

use super::typos;
use crate::base::Span;
use crate::language::FIELD_KEYWORDS;
use crate::language::lex::{Lexer, Token, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CommentStyle {
    /// `// …`
    Slashes,
    /// `/* … */`
    SlashStar,
    /// `# …`
    Hash,
    /// `; …`, as in Lisp.
    Semicolon,
    /// Markdown's three backticks.
    Fence,
    /// `#include` and the like.
    Directive,
    /// `# 12 "file"`, which the C preprocessor writes.
    LineMarker,
    /// A line of ordinary words without `;;`.
    Prose,
}

/// How many bytes of a line are read to classify it. The limit keeps the time linear when one line
/// has many errors.
const LOOKAHEAD: usize = 400;

/// The foreign comment that starts at `token`, if any. `token` must be outside any annotation.
pub(super) fn foreign_comment(text: &str, token: Token) -> Option<(CommentStyle, Span)> {
    const DIRECTIVES: [&str; 9] =
        ["#include", "#define", "#undef", "#if", "#elif", "#else", "#endif", "#pragma", "#error"];
    let start = token.span.range().start;
    let (rest, before) = (&text[start..], text[..start].trim_end_matches([' ', '\t', '\u{feff}']));
    let starts_line = before.is_empty() || before.ends_with(['\n', '\r']);
    let line = || first_line(&rest[..rest.floor_char_boundary(LOOKAHEAD)]);
    let style = match rest.as_bytes() {
        [b'/', b'/', ..] => CommentStyle::Slashes,
        [b'/', b'*', ..] => {
            let end = rest[2..].find("*/").map_or(rest.len(), |len| len + 4);
            return Some((CommentStyle::SlashStar, Span::of(start..start + end)));
        }
        [b'`', b'`', b'`', ..] if starts_line => CommentStyle::Fence,
        [b'#', b' ', b'0'..=b'9', ..] if starts_line && line().contains('"') => {
            CommentStyle::LineMarker
        }
        [b'#', ..] if starts_line && DIRECTIVES.iter().any(|it| rest.starts_with(it)) => {
            CommentStyle::Directive
        }
        [b'#', b' ' | b'#', ..] => CommentStyle::Hash,
        // `;)` is the end of a block comment whose `(;` is missing.
        [b';', b')', ..] => return None,
        // After code, `;` starts a comment only if text follows, as in `nop ; wait`. In
        // `(nop); (nop)` it was meant to end a statement.
        [b';', ..]
            if starts_line
                || line()[1..].trim_start().starts_with(|it| !matches!(it, '(' | ')' | ';')) =>
        {
            CommentStyle::Semicolon
        }
        _ if (starts_line || before.ends_with(')'))
            && starts_prose(&text[token.span.range()])
            && is_prose(line()) =>
        {
            CommentStyle::Prose
        }
        _ => return None,
    };
    Some((style, Span::of(start..start + first_line(rest).len())))
}

fn first_line(text: &str) -> &str {
    &text[..memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len())]
}

/// Whether `token` can start a line of prose: a word that is not WAT, such as `Note:`, or a list
/// number such as `12:`.
fn starts_prose(token: &str) -> bool {
    let word = token.trim_end_matches([':', ',']);
    let is_number = word.trim_start_matches('-').starts_with(|it: char| it.is_ascii_digit());
    (!is_number || token.ends_with(':'))
        && word.chars().all(|it| it.is_alphanumeric() || matches!(it, '-' | ','))
        && !typos::is_known(word)
}

/// Whether a line is prose, such as `Adds two numbers.`: it has at least two alphabetic words that
/// are not WAT, opens no instruction or field, and has no unmatched `)` or `"`.
fn is_prose(line: &str) -> bool {
    let comment = [";;", "(;"].iter().filter_map(|start| line.find(start)).min();
    let line = &line[..comment.unwrap_or(line.len())];
    let mut heads =
        line.split('(').skip(1).filter_map(|form| form.trim_start().split([' ', ')']).next());
    let has_code = heads.any(|head| typos::is_instruction(head) || FIELD_KEYWORDS.contains(&head));
    let words = line.split([' ', '\t', '(', ')', ',']);
    let words = words.map(|word| word.trim_end_matches(['.', ':', '!', '?']));
    let mut plain = words.filter(|word| {
        !word.is_empty() && word.chars().all(char::is_alphabetic) && !typos::is_known(word)
    });
    let closes_form = line.matches(')').count() > line.matches('(').count()
        || line.find(')') < line.find('(') && line.contains(')');
    !has_code
        && !closes_form
        && line.matches('"').count().is_multiple_of(2)
        && plain.nth(1).is_some()
}

/// The tokens of a text, with each foreign comment as one comment.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = Token> {
    let mut lexer = Lexer::new(text);
    let mut annotation_depth = 0_usize;
    iter::from_fn(move || {
        let token = lexer.next()?;
        let is_suspect = match token.kind {
            TokenKind::Reserved | TokenKind::Invalid => true,
            TokenKind::Keyword => {
                !text[..token.span.start as usize].ends_with('(')
                    && !typos::looks_like_instruction(&text[token.span.range()])
            }
            TokenKind::Number => text[token.span.range()].ends_with(':'),
            _ => false,
        };
        if annotation_depth > 0 || token.kind == TokenKind::Annotation {
            annotation_depth += usize::from(token.kind.opens());
            annotation_depth -= usize::from(token.kind == TokenKind::RParen);
        } else if is_suspect && let Some((_, span)) = foreign_comment(text, token) {
            lexer = Lexer::starting_at(text, span.end);
            return Some(Token { kind: TokenKind::LineComment, span });
        }
        Some(token)
    })
}
