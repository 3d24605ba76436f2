//! The token tree: forms, tokens and comments, stored in flat arrays.

mod build;
mod node;
mod reader;

use std::{fmt, iter};

pub use node::{Kind, Node};
pub(crate) use reader::Reader;

use crate::base::{Offset, Span};
use crate::syntax::Malformed;

/// The nodes of one text, which it borrows.
///
/// ```
/// let tree = wgc::syntax::Tree::parse(";; one page\n(memory 1)")?;
/// let roots: Vec<&str> = tree.roots().map(|node| node.text()).collect();
/// assert_eq!(roots, [";; one page", "(memory 1)"]);
/// assert_eq!(tree.nodes().count(), 4);
/// assert_eq!(tree.node_at(14).unwrap().text(), "memory");
/// assert!(wgc::syntax::Tree::parse("(memory 1").is_err());
/// # Ok::<(), wgc::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree<'a> {
    text: &'a str,
    /// In text order, so a form's descendants follow it.
    entries: Vec<Entry>,
    kinds: Vec<Kind>,
}

#[derive(Clone, Copy)]
struct Entry {
    span: Span,
    /// [`NO_PARENT`] for a root.
    parent: u32,
    /// The first entry that is not a descendant.
    after: u32,
}

const NO_PARENT: u32 = u32::MAX;

/// The example on [`Tree`] uses each of these.
impl<'a> Tree<'a> {
    /// The top-level nodes.
    pub fn roots(&self) -> impl Iterator<Item = Node<'_>> + Clone {
        iter::successors(self.node(0), |node| node.next_sibling())
    }

    /// Every node in text order, a form before its children.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> + Clone {
        (0..self.entries.len() as u32).map(|index| Node::new(self, index))
    }

    /// The innermost node that covers the byte at `offset`. For a parenthesis or white space, that
    /// is the form around it.
    pub fn node_at(&self, offset: usize) -> Option<Node<'_>> {
        let last_started = self.last_node_before(offset.saturating_add(1));
        iter::successors(last_started, |node| node.parent())
            .find(|node| offset < node.span().range().end)
    }
}

impl<'a> Tree<'a> {
    pub(crate) fn strict(text: &'a str) -> Result<Tree<'a>, Malformed<'a>> {
        build::strict(text)
    }

    /// Builds a tree for any text. A malformed token or an unmatched `)` is [`Kind::Invalid`]. A
    /// form without its `)` ends where the indentation suggests, or else at the end of the text. A
    /// text that is too long for spans has no nodes.
    pub(crate) fn tolerant(text: &'a str) -> Tree<'a> {
        build::tolerant(text)
    }

    /// A tree of only the form or annotation that starts at `at`. Spans count from the start of
    /// `text`.
    pub(crate) fn of_form(text: &'a str, at: Offset) -> Tree<'a> {
        build::one_form(text, at)
    }

    /// The nodes, at any depth, that start at or after `at`, in text order.
    pub(crate) fn nodes_from(&self, at: Offset) -> impl Iterator<Item = Node<'_>> {
        let first = self.entries.partition_point(|entry| entry.span.start < at);
        (first..self.entries.len()).map(|index| Node::new(self, index as u32))
    }

    /// The token or form that starts exactly at `at`.
    pub(crate) fn node_starting_at(&self, at: Offset) -> Option<Node<'_>> {
        self.nodes_from(at).next().filter(|node| node.span().start == at)
    }

    /// Builds a tree for unbalanced text, given the spans of some of its forms. `forms` must be
    /// sorted by start and properly nested. An unclosed form ends with the known form around it,
    /// and an extra `)` is [`Kind::Invalid`].
    pub(crate) fn with_known_forms(text: &'a str, forms: &[Span]) -> Tree<'a> {
        build::with_known_forms(text, forms)
    }

    /// The last node, at any depth, that starts before `offset`.
    pub(crate) fn last_node_before(&self, offset: usize) -> Option<Node<'_>> {
        let count = self.entries.partition_point(|entry| (entry.span.start as usize) < offset);
        self.node(count.checked_sub(1)? as u32)
    }

    fn node(&self, index: u32) -> Option<Node<'_>> {
        ((index as usize) < self.entries.len()).then(|| Node::new(self, index))
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.nodes()).finish()
    }
}
