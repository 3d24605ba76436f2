//! Views of the token tree that leave out comments and annotations: a form's head, name and contents.

use std::iter;

use super::typos::is_type_word;
use crate::language::lex::{self, integer};
use crate::syntax::{Kind, Node};

fn is_code(node: &Node) -> bool {
    !node.is_comment() && node.kind() != Kind::Annotation
}

/// What a form holds, without comments and annotations.
pub(crate) fn items(form: Node<'_>) -> impl Iterator<Item = Node<'_>> + Clone {
    form.children().filter(is_code)
}

/// What follows a form's head.
pub(crate) fn arguments(form: Node<'_>) -> impl Iterator<Item = Node<'_>> + Clone {
    items(form).skip(1)
}

/// What follows a node in its form.
pub(crate) fn following(node: Node<'_>) -> impl Iterator<Item = Node<'_>> + Clone {
    iter::successors(node.next_sibling(), |node| node.next_sibling()).filter(is_code)
}

/// A node and all the code inside it, in text order.
pub(crate) fn descendants(root: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    iter::successors(Some(root), move |&node| {
        let outward = iter::successors(Some(node), |node| node.parent());
        items(node).next().or_else(|| {
            outward.take_while(|&node| node != root).find_map(|node| following(node).next())
        })
    })
}

/// The keyword that a form starts with, or nothing.
pub(crate) fn head(node: Node<'_>) -> &str {
    if node.kind() == Kind::Form { items(node).next().map_or("", word) } else { "" }
}

/// The node's text if it is a keyword, or nothing.
pub(crate) fn word(node: Node<'_>) -> &str {
    if node.kind() == Kind::Keyword { node.text() } else { "" }
}

/// The first form in `form` that starts with `keyword`.
pub(crate) fn child<'t>(form: Node<'t>, keyword: &str) -> Option<Node<'t>> {
    items(form).find(|&item| head(item) == keyword)
}

/// The `$name` that follows a form's head.
pub(crate) fn name(form: Node<'_>) -> Option<Node<'_>> {
    arguments(form).next().filter(|first| first.kind() == Kind::Id)
}

/// What follows a form's head and its name.
pub(crate) fn contents(form: Node<'_>) -> impl Iterator<Item = Node<'_>> + Clone {
    arguments(form).skip(usize::from(name(form).is_some()))
}

pub(crate) fn defines_types(field: Node) -> bool {
    matches!(head(field), "type" | "rec")
}

pub(crate) fn is_index(node: Node) -> bool {
    matches!(node.kind(), Kind::Id | Kind::Number)
}

pub(crate) fn number(node: Node) -> Option<usize> {
    integer::unsigned(node.text().as_bytes(), 32).ok().map(|value| value as usize)
}

/// The parts of Binaryen's `(tuple i32 i64)`, or of its older `(i32 i64)`. None for other nodes.
pub(crate) fn tuple_parts(ty: Node<'_>) -> Vec<Node<'_>> {
    let parts = items(ty).skip(usize::from(head(ty) == "tuple"));
    if is_tuple(ty) { parts.collect() } else { Vec::new() }
}

pub(crate) fn is_tuple(ty: Node) -> bool {
    (head(ty) == "tuple" || is_type_word(head(ty))) && items(ty).nth(1).is_some()
}

/// `$name` with a number added.
fn numbered(name: &str, number: usize) -> String {
    match name.strip_suffix('"') {
        Some(open) => format!("{open}.{number}\""),
        None => format!("{name}.{number}"),
    }
}

/// Hands out names that a stretch of text does not have yet.
pub(crate) struct FreshNames {
    taken: foldhash::HashSet<String>,
    next_numbers: foldhash::HashMap<String, usize>,
}

impl FreshNames {
    pub fn avoiding<'t>(forms: impl IntoIterator<Item = Node<'t>>) -> FreshNames {
        let ids = forms.into_iter().flat_map(descendants).filter(|node| node.kind() == Kind::Id);
        FreshNames {
            taken: ids.map(|id| id.text().to_owned()).collect(),
            next_numbers: Default::default(),
        }
    }

    /// `$name.0`, then `$name.1`, and so on.
    pub fn like(&mut self, name: &str) -> String {
        let next = self.next_numbers.entry(name.to_owned()).or_default();
        loop {
            let candidate = numbered(name, *next);
            *next += 1;
            if self.taken.insert(candidate.clone()) {
                return candidate;
            }
        }
    }
}

/// A node's code without its comments and line breaks.
pub(crate) fn on_one_line(node: Node) -> String {
    let mut line = String::new();
    for token in lex::tokens_from(node.text(), 0) {
        let spelling = &node.text()[token.span.range()];
        if !(line.is_empty() || line.ends_with('(') || spelling == ")") {
            line.push(' ');
        }
        line += spelling;
    }
    line
}
