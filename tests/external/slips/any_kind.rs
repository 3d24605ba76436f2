//! Ten slips that know nothing of WebAssembly: a word or a form is lost, doubled, swapped or replaced.

use std::iter;

use fastrand::Rng;
use wgc::syntax::{Kind, Node};

use super::kinds::Slip;

/// The slip of one kind that can be made at a node, if any. Gets all the nodes of the text.
pub type Maker = fn(Node, &str, &[Node], &mut Rng) -> Option<Slip>;

pub const LOST_PARENS: &str = "a form's parentheses lost";

pub const KINDS: [(&str, Maker); 10] = [
    ("a word lost", |node, text, _, _| Some(lost(word(node)?, text))),
    ("a word doubled", |node, text, _, _| Some(doubled(word(node)?, text))),
    ("another of the file's names or keywords", |node, _, all, rng| replaced(node, all, rng)),
    ("two words swapped", |node, text, _, _| swapped(word(node)?, word(next(node)?)?, text)),
    ("a form lost", |node, text, _, _| Some(lost(form(node)?, text))),
    ("a form doubled", |node, text, _, _| Some(doubled(form(node)?, text))),
    (LOST_PARENS, |node, _, _, _| {
        let inside = form(node)?.text().strip_prefix('(')?.strip_suffix(')')?;
        Some(Slip { range: node.span().range(), text: inside.into() })
    }),
    ("a `(` lost", |node, _, _, _| {
        let start = form(node)?.span().range().start;
        Some(Slip { range: start..start + 1, text: String::new() })
    }),
    ("two forms swapped", |node, text, _, _| swapped(form(node)?, form(next(node)?)?, text)),
    ("a `)` one operand too early", |node, text, _, _| closed_early(form(node)?, text)),
];

fn word(node: Node<'_>) -> Option<Node<'_>> {
    matches!(node.kind(), Kind::Keyword | Kind::Id | Kind::Number | Kind::String).then_some(node)
}

fn form(node: Node<'_>) -> Option<Node<'_>> {
    (node.kind() == Kind::Form && node.head() != Some("module")).then_some(node)
}

fn next(node: Node<'_>) -> Option<Node<'_>> {
    iter::successors(node.next_sibling(), |it| it.next_sibling()).find(|it| !it.is_comment())
}

/// Removes a space with the node, so that no gap shows where it stood.
fn lost(node: Node, text: &str) -> Slip {
    let mut range = node.span().range();
    if text[range.end..].starts_with(' ') {
        range.end += 1;
    } else if text[..range.start].ends_with(' ') {
        range.start -= 1;
    }
    Slip { range, text: String::new() }
}

/// The copy of a form that starts its line gets a line of its own.
fn doubled(node: Node, text: &str) -> Slip {
    let range = node.span().range();
    let line = text[..range.start].rfind('\n').map_or(" ", |at| &text[at..range.start]);
    let gap = if node.kind() == Kind::Form && line.trim().is_empty() { line } else { " " };
    Slip { range, text: [node.text(), gap, node.text()].concat() }
}

fn replaced(node: Node, all: &[Node], rng: &mut Rng) -> Option<Slip> {
    let kind = Some(node.kind()).filter(|kind| matches!(kind, Kind::Keyword | Kind::Id))?;
    let others = all.iter().filter(|other| other.kind() == kind && other.text() != node.text());
    let other = rng.choice(others.collect::<Vec<_>>())?;
    Some(Slip { range: node.span().range(), text: other.text().into() })
}

fn swapped(first: Node, second: Node, text: &str) -> Option<Slip> {
    let (before, after) = (first.span().range(), second.span().range());
    let text = [second.text(), &text[before.end..after.start], first.text()].concat();
    Some(Slip { range: before.start..after.end, text })
}

fn closed_early(form: Node, text: &str) -> Option<Slip> {
    let children: Vec<Node> = form.children().filter(|child| !child.is_comment()).collect();
    let [.., before, last] = children[..] else { return None };
    let range = before.span().range().end..form.span().range().end;
    let moved = format!("){}", &text[range.start..range.end - 1]);
    (last.kind() == Kind::Form).then_some(Slip { range, text: moved })
}
