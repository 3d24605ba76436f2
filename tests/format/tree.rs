//! The public syntax tree.

use wgc::syntax::{Kind, Node, Tree};

const TEXT: &str =
    "\u{feff};; top\n( (; first ;) func $f (@hint \"x\" [y]) () (i32.const -1))\nnop";

#[test]
fn nodes_come_in_text_order_with_their_heads() {
    let tree = Tree::parse(TEXT).unwrap();
    let describe =
        |node: Node<'_>| format!("{:?} {}", node.kind(), node.head().unwrap_or(node.text()));
    let expected = [
        "LineComment ;; top",
        "Form func",
        "BlockComment (; first ;)",
        "Keyword func",
        "Id $f",
        "Annotation @hint",
        "String \"x\"",
        "Reserved [y]",
        "Form ()",
        "Form i32.const",
        "Keyword i32.const",
        "Number -1",
        "Keyword nop",
    ];
    assert_eq!(tree.nodes().map(describe).collect::<Vec<_>>(), expected);
}

#[test]
fn parents_children_and_siblings_agree() {
    let tree = Tree::parse(TEXT).unwrap();
    for parent in tree.nodes().map(Some).chain([None]) {
        let family: Vec<_> = tree.nodes().filter(|node| node.parent() == parent).collect();
        match parent {
            Some(parent) => assert_eq!(parent.children().collect::<Vec<_>>(), family),
            None => assert_eq!(tree.roots().collect::<Vec<_>>(), family),
        }
        for (at, node) in family.iter().enumerate() {
            assert_eq!(node.next_sibling(), family.get(at + 1).copied());
            assert_eq!(node.previous_sibling(), family[..at].last().copied());
        }
    }
}

#[test]
fn an_offset_finds_the_innermost_node() {
    let tree = Tree::parse(TEXT).unwrap();
    for offset in (0..=TEXT.len()).chain([usize::MAX]) {
        let innermost = tree.nodes().filter(|node| node.span().range().contains(&offset)).last();
        assert_eq!(tree.node_at(offset), innermost);
    }
}

#[test]
fn deep_nesting_needs_no_stack() {
    let text = "(".repeat(200_000) + &")".repeat(200_000);
    let tree = Tree::parse(&text).unwrap();
    assert_eq!(tree.nodes().filter(|node| node.kind() == Kind::Form).count(), 200_000);
    assert_eq!(tree.node_at(text.len() - 1), tree.roots().next());
}

#[test]
fn only_the_prose_with_the_odd_parenthesis_is_blamed() {
    let text = "(module)\nsome harmless words\nother words (that open a parenthesis\n";
    let error = Tree::parse(text).err().unwrap();
    let blamed = Vec::from_iter(error.diagnostics().iter().map(|it| &text[it.span().range()]));
    assert_eq!(blamed, ["other words (that open a parenthesis"]);
}
