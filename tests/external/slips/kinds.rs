//! The 17 kinds of slip, each as the edits that would make it somewhere in a valid text.

use std::ops::Range;

use wgc::syntax::{Kind, Node};

/// Replaces a range of the text.
pub struct Slip {
    pub range: Range<usize>,
    pub text: String,
}

/// The slip of one kind that can be made at a node, if any.
pub type Maker = fn(Node, &str) -> Option<Slip>;

pub const LOST_LOCAL: &str = "a lost `(local …)`";

pub const KINDS: [(&str, Maker); 17] = [
    ("a local of another type", retyped_local),
    ("a lost `(result …)`", |node, _| {
        replace(Some(node).filter(|&it| is_in(it, "result", "func") && has_code(it))?, "")
    }),
    ("a lost `mut`", |node, _| {
        replace(Some(node).filter(|&it| is_in(it, "mut", "global"))?, argument(node, 0)?.text())
    }),
    ("`//` for `;;`", |node, _| replace(node, format!("//{}", node.text().strip_prefix(";;")?))),
    ("`local.set` for `local.tee`", |node, _| {
        replace(Some(node).filter(|it| it.text() == "local.tee")?, "local.set")
    }),
    (LOST_LOCAL, |node, _| replace(Some(node).filter(|&it| is_named_local(it))?, "")),
    ("a lost `drop`", lost_drop),
    ("`local.get` of a global", local_for_global),
    ("`result` before `param`", result_first),
    ("a bare number", |node, _| bare_operand(node, "i32.const", Kind::Number)),
    ("a bare name", |node, _| bare_operand(node, "local.get", Kind::Id)),
    ("a lost `)`", |node, _| {
        node.head().map(|_| Slip { range: end(node) - 1..end(node), text: String::new() })
    }),
    ("an added `)`", |node, _| {
        node.head().map(|_| Slip { range: end(node)..end(node), text: ")".into() })
    }),
    ("a misspelt instruction", |node, _| misspelt(Some(node).filter(|&it| is_instruction(it))?)),
    ("a misspelt name", |node, _| misspelt(Some(node).filter(|&it| is_use_of_name(it))?)),
    ("a lost `$`", |node, _| {
        replace(Some(node).filter(|&it| is_use_of_name(it))?, &node.text()[1..])
    }),
    ("a lost `_s`", |node, _| {
        replace(node, node.text().strip_suffix("_s").filter(|_| is_instruction(node))?)
    }),
];

fn replace(node: Node, text: impl Into<String>) -> Option<Slip> {
    Some(Slip { range: node.span().range(), text: text.into() })
}

fn end(node: Node) -> usize {
    node.span().range().end
}

fn argument(form: Node<'_>, position: usize) -> Option<Node<'_>> {
    form.children().filter(|child| !child.is_comment()).nth(position + 1)
}

fn is_in(node: Node, head: &str, parent: &str) -> bool {
    node.head() == Some(head) && node.parent().and_then(Node::head) == Some(parent)
}

/// Whether the function that `part` belongs to is defined here, and is no type or import.
fn has_code(part: Node) -> bool {
    let is_field = |func: Node| func.parent().is_none_or(|outer| outer.head() == Some("module"));
    part.parent()
        .is_some_and(|func| is_field(func) && func.children().all(|it| it.head() != Some("import")))
}

fn is_named_local(node: Node) -> bool {
    is_in(node, "local", "func") && argument(node, 0).is_some_and(|name| name.kind() == Kind::Id)
}

fn is_instruction(node: Node) -> bool {
    node.kind() == Kind::Keyword && node.text().contains('.') && !node.text().contains('=')
}

fn is_use_of_name(node: Node) -> bool {
    let refers = |keyword: Node| {
        is_instruction(keyword) || matches!(keyword.text(), "call" | "br" | "br_if")
    };
    node.kind() == Kind::Id && node.previous_sibling().is_some_and(refers)
}

fn retyped_local(node: Node, _: &str) -> Option<Slip> {
    let ty = argument(node, 1).filter(|_| is_named_local(node))?;
    replace(ty, if ty.text() == "i32" { "i64" } else { "i32" })
}

fn lost_drop(node: Node, _: &str) -> Option<Slip> {
    match node.head() {
        Some("drop") => replace(node, argument(node, 0).map_or("", Node::text)),
        _ => replace(
            Some(node).filter(|it| it.text() == "drop" && it.previous_sibling().is_some())?,
            "",
        ),
    }
}

fn local_for_global(node: Node, _: &str) -> Option<Slip> {
    let is_named = node.next_sibling().is_some_and(|name| name.kind() == Kind::Id);
    let is_in_func =
        std::iter::successors(node.parent(), |it| it.parent()).any(|it| it.head() == Some("func"));
    replace(
        Some(node).filter(|it| it.text() == "global.get" && is_named && is_in_func)?,
        "local.get",
    )
}

fn result_first(node: Node, text: &str) -> Option<Slip> {
    let param = node
        .previous_sibling()
        .filter(|&it| is_in(it, "param", "func") && node.head() == Some("result"))?;
    let gap = &text[end(param)..node.span().range().start];
    Some(Slip {
        range: param.span().range().start..end(node),
        text: [node.text(), gap, param.text()].concat(),
    })
}

fn bare_operand(node: Node, head: &str, kind: Kind) -> Option<Slip> {
    let is_operand =
        node.parent()?.head().is_some_and(|outer| outer.contains('.') || outer == "call");
    let value = argument(node, 0)
        .filter(|value| node.head() == Some(head) && is_operand && value.kind() == kind)?;
    replace(node, value.text())
}

/// Drops a letter, doubles one, or swaps two, as the word's place in the text has it.
fn misspelt(node: Node) -> Option<Slip> {
    let mut letters: Vec<char> = node.text().chars().collect();
    let seed = node.span().range().start;
    let at = 1 + seed / 3 % letters.len().checked_sub(2).filter(|&choices| choices > 2)?;
    match seed % 3 {
        0 => _ = letters.remove(at),
        1 => letters.insert(at, letters[at]),
        _ => letters.swap(at, at + 1),
    }
    replace(node, String::from_iter(letters))
}
