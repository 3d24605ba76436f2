//! Binaryen's `;;@ file:line:column` comments, by which a compiler says where its code came from.
//!
//! A comment holds for what follows it in its form, and for all that this contains, up to the next
//! such comment. It does not reach from one module field to the next.

use super::{File, Location};
use crate::base::Offset;
use crate::language::lex::{self, Lexer, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Directive<'a> {
    From(Location<'a>),
    /// `;;@` alone: the code has no source.
    Nowhere,
}

pub(super) struct Directives<'a> {
    pub text: &'a str,
    /// In text order, each offset from which another directive holds, or none.
    changes: Vec<(Offset, Option<Directive<'a>>)>,
}

impl<'a> Directives<'a> {
    pub fn read(text: &'a str) -> Directives<'a> {
        let has_any = memchr::memmem::find(text.as_bytes(), b";;@").is_some();
        Directives { text, changes: if has_any { changes(text) } else { Vec::new() } }
    }

    pub fn at(&self, offset: Offset) -> Option<Directive<'a>> {
        let after = self.changes.partition_point(|change| change.0 <= offset);
        self.changes.get(after.checked_sub(1)?)?.1
    }
}

fn changes(text: &str) -> Vec<(Offset, Option<Directive<'_>>)> {
    let mut changes = Vec::new();
    // For each open form, what held at its `(`.
    let mut open = Vec::new();
    let (mut current, mut field_depth) = (None, 0);
    for token in Lexer::new(text) {
        let before = current;
        match token.kind {
            TokenKind::LineComment => current = parse(&text[token.span.range()]).or(current),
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
        if current != before {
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
    // A file's name may have colons of its own.
    content.match_indices(':').find_map(|(colon, _)| {
        let mut parts = content[colon + 1..].splitn(3, ':');
        let (line, column) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
        let file = Some(&content[..colon]).filter(|file| !file.is_empty())?;
        let symbol = parts.next().filter(|symbol| !symbol.is_empty());
        let location = Location { file: File::Named(file), line, column, symbol };
        Some(if line == 0 { Directive::Nowhere } else { Directive::From(location) })
    })
}

#[cfg(test)]
mod tests {
    use super::{Directive, File, Location, parse};

    fn from<'a>(file: &'a str, symbol: Option<&'a str>) -> Option<Directive<'a>> {
        Some(Directive::From(Location { file: File::Named(file), line: 3, column: 4, symbol }))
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
