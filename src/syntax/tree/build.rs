//! Builds the tree from tokens.

use super::{Entry, Kind, NO_PARENT, Reader, Tree};
use crate::base::{MAX_TEXT_LEN, Offset, Span};
use crate::language::FIELD_KEYWORDS;
use crate::language::lex::{self, Lexer, Token, TokenKind};
use crate::syntax::{Malformed, comments};

pub(super) fn strict(text: &str) -> Result<Tree<'_>, Malformed<'_>> {
    let mut reader = Reader::new(text)?;
    let mut builder = Builder::new(text);
    loop {
        match reader.read()? {
            Token { kind: TokenKind::End, .. } => return Ok(builder.tree),
            token => builder.add(token),
        }
    }
}

pub(super) fn tolerant(text: &str) -> Tree<'_> {
    let mut builder = Builder::new(text);
    if text.len() > MAX_TEXT_LEN {
        return builder.tree;
    }
    comments::tokens(text).for_each(|token| builder.add(token));
    if builder.open == NO_PARENT {
        return builder.tree;
    }
    let missing = builder.close_all();
    by_indentation(text, missing)
}

pub(super) fn one_form(text: &str, at: Offset) -> Tree<'_> {
    let mut builder = Builder::with_capacity(text, 0);
    for token in Lexer::starting_at(text, at) {
        builder.add(token);
        if builder.open == NO_PARENT {
            break;
        }
    }
    builder.close_all();
    builder.tree
}

pub(super) fn with_known_forms<'a>(text: &'a str, forms: &[Span]) -> Tree<'a> {
    let (mut builder, mut forms) = (Builder::new(text), forms.iter().peekable());
    // The entry index and end offset of each known form that is still open.
    let mut known: Vec<(u32, Offset)> = Vec::new();
    for mut token in comments::tokens(text) {
        while let Some((form, end)) = known.pop_if(|(_, end)| *end <= token.span.start) {
            builder.close_through(form, end);
        }
        if let (TokenKind::RParen, Some(&(form, end))) = (token.kind, known.last()) {
            while end == token.span.end && builder.open != form {
                builder.close(token.span.start);
            }
            if end != token.span.end && builder.open == form {
                token.kind = TokenKind::Invalid;
            }
        }
        let form = forms.next_if(|form| form.start == token.span.start);
        known.extend(form.map(|form| (builder.tree.entries.len() as u32, form.end)));
        builder.add(token);
    }
    for (form, end) in known.into_iter().rev() {
        builder.close_through(form, end);
    }
    builder.close_all();
    builder.tree
}

/// Builds the tree, adding up to `missing` closing parentheses. A module field that starts a line
/// closes every open field that is indented at least as far. So an unfinished `(func $a (call` does
/// not contain the `(func $b)` on the next line.
fn by_indentation(text: &str, mut missing: usize) -> Tree<'_> {
    let mut builder = Builder::new(text);
    // The open fields that start a line, outermost first, each with its indentation.
    let mut fields: Vec<(u32, usize)> = Vec::new();
    let mut previous_end = 0;
    for token in comments::tokens(text) {
        if let Some(indentation) = field_indentation(text, previous_end, token) {
            while let Some((field, _)) = fields.pop_if(|(_, outer)| *outer >= indentation) {
                while missing > 0 && builder.is_open(field) {
                    builder.close(token.span.start);
                    missing -= 1;
                }
            }
            fields.push((builder.tree.entries.len() as u32, indentation));
        }
        builder.add(token);
        previous_end = token.span.end;
    }
    builder.close_all();
    builder.tree
}

/// How far `token` is indented, if it starts a line and opens a module field.
fn field_indentation(text: &str, previous_end: Offset, token: Token) -> Option<usize> {
    if token.kind != TokenKind::LParen {
        return None;
    }
    let gap = &text[previous_end as usize..token.span.start as usize];
    let line_start =
        gap.rfind(['\n', '\r']).map(|at| at + 1).or((previous_end == 0).then_some(0))?;
    let head = &text[lex::token_at(text, token.span.end).range()];
    FIELD_KEYWORDS.contains(&head).then_some(gap.len() - line_start)
}

/// The `after` of a form that is still open.
const STILL_OPEN: u32 = 0;

struct Builder<'a> {
    tree: Tree<'a>,
    /// The innermost open form. Its ancestors are the other open forms.
    open: u32,
}

impl<'a> Builder<'a> {
    fn new(text: &'a str) -> Builder<'a> {
        // A typical text has a node for every eight bytes.
        Builder::with_capacity(text, text.len() / 8)
    }

    fn with_capacity(text: &'a str, nodes: usize) -> Builder<'a> {
        let mut tree = Tree { text, entries: Vec::new(), kinds: Vec::new() };
        _ = tree.entries.try_reserve(nodes);
        Builder { tree, open: NO_PARENT }
    }

    fn add(&mut self, token: Token) {
        let kind = match token.kind {
            TokenKind::RParen if self.open != NO_PARENT => return self.close(token.span.end),
            TokenKind::LParen => Kind::Form,
            TokenKind::Annotation => Kind::Annotation,
            TokenKind::Keyword => Kind::Keyword,
            TokenKind::Id => Kind::Id,
            TokenKind::Number => Kind::Number,
            TokenKind::String => Kind::String,
            TokenKind::Reserved => Kind::Reserved,
            TokenKind::LineComment => Kind::LineComment,
            TokenKind::BlockComment => Kind::BlockComment,
            TokenKind::RParen | TokenKind::Invalid | TokenKind::End => Kind::Invalid,
        };
        let index = self.tree.entries.len() as u32;
        let after = if token.kind.opens() { STILL_OPEN } else { index + 1 };
        self.tree.entries.push(Entry { span: token.span, parent: self.open, after });
        self.tree.kinds.push(kind);
        if token.kind.opens() {
            self.open = index;
        }
    }

    fn is_open(&self, form: u32) -> bool {
        self.tree.entries[form as usize].after == STILL_OPEN
    }

    fn close(&mut self, end: Offset) {
        let after = self.tree.entries.len() as u32;
        let form = &mut self.tree.entries[self.open as usize];
        (form.span.end, form.after) = (end, after);
        self.open = form.parent;
    }

    /// Ends `form`, and the forms that are open inside it.
    fn close_through(&mut self, form: u32, end: Offset) {
        while self.is_open(form) {
            self.close(end);
        }
    }

    /// Closes the open forms at the end of the text, and returns how many there were.
    fn close_all(&mut self) -> usize {
        let mut count = 0;
        while self.open != NO_PARENT {
            self.close(self.tree.text.len() as Offset);
            count += 1;
        }
        count
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn children_of_first_root(text: &str) -> Vec<String> {
        let tree = tolerant(text);
        let root = tree.roots().next().unwrap();
        root.children().map(|child| child.text().trim_end().to_owned()).collect()
    }

    #[test]
    fn an_unclosed_field_ends_at_the_next_one() {
        let text = "(module\n  (func $a\n    (type 0)\n    (call\n  (func $b))";
        let expected = ["module", "(func $a\n    (type 0)\n    (call", "(func $b)"];
        assert_eq!(children_of_first_root(text), expected);
    }

    #[test]
    fn indentation_does_not_matter_to_balanced_text() {
        assert_eq!(children_of_first_root("(func\n(type 0))"), ["func", "(type 0)"]);
    }

    #[test]
    fn bad_text_becomes_invalid_nodes() {
        let kinds: Vec<Kind> = tolerant(") (a \"b\n").nodes().map(|node| node.kind()).collect();
        assert_eq!(kinds, [Kind::Invalid, Kind::Form, Kind::Keyword, Kind::Invalid]);
    }
}
