//! A node of the tree, and navigation to its parent, children and siblings.

use std::borrow::Cow;
use std::{fmt, iter, ptr};

use super::{Entry, Tree};
use crate::base::Span;
use crate::language::lex::{Lexer, TokenKind, string};

/// What a [`Node`] is. See there for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Parentheses and what they hold. The parentheses are not nodes of their own.
    Form,
    /// A form that starts with `(@name`. The name is its head and not a child.
    Annotation,
    /// A token that starts with a lower-case letter, such as `func`, `nan` or `offset=4`.
    Keyword,
    /// `$name` or `$"name"`.
    Id,
    /// A token that starts like a number. Its digits are not checked.
    Number,
    /// A string, with its quotes.
    String,
    /// Any other token, which only an annotation may hold.
    Reserved,
    /// From `;;` up to the line end.
    LineComment,
    /// From `(;` to `;)`.
    BlockComment,
    /// Malformed text. [`Tree::parse`] yields none.
    #[doc(hidden)]
    Invalid,
}

impl Kind {
    /// The decoded name or string, such as `a b` for `$"a b"`. `None` unless `text` is exactly one
    /// identifier or string of this kind, and decodes to UTF-8.
    pub(crate) fn spelling_of(self, text: &str) -> Option<Cow<'_, str>> {
        let token = Lexer::new(text).next_token();
        match (self, token.kind) {
            _ if token.span.range() != (0..text.len()) => None,
            (Kind::String, TokenKind::String) => string::decode_text(text),
            (Kind::Id, TokenKind::Id) if text.starts_with("$\"") => string::decode_text(&text[1..]),
            (Kind::Id, TokenKind::Id) => Some(text[1..].into()),
            _ => None,
        }
    }
}

/// A form, a token or a comment in a [`Tree`].
///
/// ```
/// use wgc::syntax::{Kind, Tree};
///
/// let tree = Tree::parse("(memory $heap (; pages ;) 1)")?;
/// let memory = tree.roots().next().unwrap();
/// assert_eq!((memory.kind(), memory.head()), (Kind::Form, Some("memory")));
///
/// let comment = memory.children().find(|child| child.is_comment()).unwrap();
/// assert_eq!((comment.text(), comment.span().range()), ("(; pages ;)", 14..25));
/// assert_eq!(comment.parent(), Some(memory));
/// assert_eq!(comment.previous_sibling().unwrap().kind(), Kind::Id);
/// assert_eq!(comment.next_sibling().unwrap().text(), "1");
/// # Ok::<(), wgc::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree<'t>,
    index: u32,
}

/// The example on [`Node`] uses each of these.
impl<'t> Node<'t> {
    /// What the node is.
    pub fn kind(self) -> Kind {
        self.tree.kinds[self.index as usize]
    }

    /// Whether the node is a line comment or a block comment.
    pub fn is_comment(self) -> bool {
        matches!(self.kind(), Kind::LineComment | Kind::BlockComment)
    }

    /// The node's position in the text. A form's span includes its parentheses.
    pub fn span(self) -> Span {
        self.entry().span
    }

    /// The text of its span.
    pub fn text(self) -> &'t str {
        &self.tree.text[self.span().range()]
    }

    /// The keyword that a form starts with, or an annotation's name with its `@`.
    pub fn head(self) -> Option<&'t str> {
        if self.kind() == Kind::Annotation {
            return Some(&self.text()[1..Lexer::new(self.text()).next_token().span.range().end]);
        }
        self.code_children().next().filter(|first| first.kind() == Kind::Keyword).map(Node::text)
    }

    /// The form that contains the node.
    pub fn parent(self) -> Option<Node<'t>> {
        self.tree.node(self.entry().parent)
    }

    /// A form's children, including its head keyword and comments. Other nodes have none.
    pub fn children(self) -> impl Iterator<Item = Node<'t>> + Clone {
        let first = self.tree.node(self.index + 1).filter(|next| next.index < self.entry().after);
        iter::successors(first, |child| child.next_sibling())
    }

    /// The next node with the same parent.
    pub fn next_sibling(self) -> Option<Node<'t>> {
        self.tree.node(self.entry().after).filter(|next| self.is_sibling_of(*next))
    }

    /// The previous node with the same parent.
    pub fn previous_sibling(self) -> Option<Node<'t>> {
        let before = self.index.checked_sub(1).filter(|&before| before != self.entry().parent)?;
        iter::successors(self.tree.node(before), |node| node.parent())
            .find(|node| self.is_sibling_of(*node))
    }
}

impl<'t> Node<'t> {
    pub(super) fn new(tree: &'t Tree<'t>, index: u32) -> Node<'t> {
        Node { tree, index }
    }

    /// The children that are not comments.
    pub(crate) fn code_children(self) -> impl Iterator<Item = Node<'t>> + Clone {
        self.children().filter(|child| !child.is_comment())
    }

    /// Appends the bytes that a string stands for.
    pub(crate) fn append_bytes(self, bytes: &mut Vec<u8>) {
        string::decode_into(self.text(), bytes);
    }

    fn is_sibling_of(self, other: Node<'_>) -> bool {
        self.entry().parent == other.entry().parent
    }

    fn entry(self) -> Entry {
        self.tree.entries[self.index as usize]
    }
}

/// Nodes are equal if they are the same node of the same tree.
impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl Eq for Node<'_> {}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{:?}", self.kind(), self.span().range())
    }
}
