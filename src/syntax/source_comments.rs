//! Binaryen's `;;@ file:line:column` comments, which give the source location of generated code.
//!
//! A comment applies to the rest of its form, including nested forms, up to the next such comment.
//! It never carries over from one module field to the next.

use crate::base::{Offset, Span};
use crate::language::lex::{self, Lexer, TokenKind};

/// A location in the source file that the text was compiled from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SourceLocation<'a> {
    pub file: &'a str,
    /// 1-based.
    pub line: u32,
    /// 0-based.
    pub column: u32,
    pub symbol: Option<&'a str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Directive<'a> {
    From(SourceLocation<'a>),
    /// `;;@` alone: the code has no source.
    Nowhere,
}

/// The `;;@` comments of a text.
pub(crate) struct Directives<'a> {
    /// Each offset at which the current directive changes, with the new directive, in text order.
    changes: Vec<(Offset, Option<Directive<'a>>)>,
}

impl<'a> Directives<'a> {
    /// `unbalanced` lists the fields with unbalanced parentheses, in text order. A directive ends
    /// at the end of such a field, as it does for any other field.
    pub fn read(text: &'a str, unbalanced: &[Span]) -> Directives<'a> {
        let has_any = may_have_directive(text.as_bytes());
        Directives { changes: if has_any { changes(text, unbalanced) } else { Vec::new() } }
    }

    pub fn at(&self, offset: Offset) -> Option<Directive<'a>> {
        let after = self.changes.partition_point(|change| change.0 <= offset);
        self.changes.get(after.checked_sub(1)?)?.1
    }
}

pub(crate) fn may_have_directive(text: &[u8]) -> bool {
    memchr::memmem::find(text, b";;@").is_some()
}

fn changes<'a>(text: &'a str, mut unbalanced: &[Span]) -> Vec<(Offset, Option<Directive<'a>>)> {
    let mut changes = Vec::new();
    // For each open form, the directive in effect at its `(`.
    let mut open = Vec::new();
    let (mut current, mut field_depth) = (None, 0);
    // The last directive, if no code has followed it yet.
    let mut pending = None;
    for token in Lexer::new(text) {
        if unbalanced.first().is_some_and(|field| field.end <= token.span.start) {
            unbalanced = &unbalanced[1..];
            open.resize(field_depth, None);
            current = pending;
            changes.push((token.span.start, current));
        }
        let before = current;
        match token.kind {
            TokenKind::LineComment => {
                pending = parse(&text[token.span.range()]).or(pending);
                current = pending.or(current);
            }
            TokenKind::RParen => {
                current = open.pop().flatten().filter(|_| open.len() > field_depth)
            }
            kind if kind.opens() => {
                if open.is_empty() && &text[lex::token_at(text, token.span.end).range()] == "module"
                {
                    (current, field_depth) = (None, 1);
                }
                open.push(current);
            }
            _ => {}
        }
        pending = pending.filter(|_| token.kind.is_comment());
        // Comparing the two directives instead would read a long file name for every token.
        let may_differ = matches!(token.kind, TokenKind::LineComment | TokenKind::RParen);
        if before.is_some() != current.is_some() || may_differ && current.is_some() {
            changes.push((token.span.end, current));
        }
    }
    changes
}

/// `;;@`, `;;@ file:line:column` or `;;@ file:line:column:symbol`. Anything else is a comment.
fn parse(comment: &str) -> Option<Directive<'_>> {
    let content = comment.strip_prefix(";;@")?.trim();
    if content.is_empty() {
        return Some(Directive::Nowhere);
    }
    // Try each colon in turn, because a file name may contain colons.
    content.match_indices(':').find_map(|(colon, _)| {
        let mut parts = content[colon + 1..].splitn(3, ':');
        let (line, column) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
        let file = Some(&content[..colon]).filter(|file| !file.is_empty())?;
        let symbol = parts.next().filter(|symbol| !symbol.is_empty());
        let location = SourceLocation { file, line, column, symbol };
        Some(if line == 0 { Directive::Nowhere } else { Directive::From(location) })
    })
}

#[cfg(test)]
mod tests {
    use super::{Directive, SourceLocation, parse};

    fn from<'a>(file: &'a str, symbol: Option<&'a str>) -> Option<Directive<'a>> {
        Some(Directive::From(SourceLocation { file, line: 3, column: 4, symbol }))
    }

    #[test]
    fn each_spelling_is_read() {
        assert_eq!(parse(";;@ a.c:3:4"), from("a.c", None));
        assert_eq!(parse(r";;@ C:\my code\a.c:3:4 "), from(r"C:\my code\a.c", None));
        assert_eq!(
            parse(";;@ http://host:80/a.c:3:4:A::f"),
            from("http://host:80/a.c", Some("A::f"))
        );
        assert_eq!(parse(";;@ "), Some(Directive::Nowhere));
        assert_eq!(parse(";;@ a.c:0:0"), Some(Directive::Nowhere));
        for comment in
            [";; a.c:3:4", ";;@param x", ";;@ a.c:3", ";;@ :3:4", ";;@ a.c:3:99999999999"]
        {
            assert_eq!(parse(comment), None, "{comment}");
        }
    }
}
