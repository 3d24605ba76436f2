//! Typed views of the token tree, for messages, repairs and editor features.
//!
//! A view wraps a [`Node`] and gives its children by role: a function's locals, a type's `final`,
//! an instruction's immediates. Views skip comments and annotations. The text may have errors or
//! be in an older syntax, so any child can be missing.
//!
//! This file has the operations that apply to any form.

mod fields;
mod fresh_names;
mod instr;
mod types;

use std::borrow::Cow;
use std::iter;

pub(crate) use fields::{FuncNode, GlobalNode, ModuleNode, SegmentNode};
pub(crate) use fresh_names::FreshNames;
pub(crate) use instr::{InstrNode, in_stack_order, is_instruction};
pub(crate) use types::{DeclNode, TypeNode};

use super::typos::is_type_word;
use crate::language::lex::{self, integer};
use crate::language::{Keyword, Op};
use crate::syntax::{Kind, Node};

impl<'t> Node<'t> {
    /// The keyword that a form starts with, unless the form is an instruction or is unknown.
    pub(crate) fn keyword(self) -> Option<Keyword> {
        Some(head(self)).filter(|head| !head.is_empty()).and_then(Keyword::from_word)
    }

    /// Whether the node is a form that starts with `keyword`.
    pub(crate) fn is(self, keyword: Keyword) -> bool {
        head(self) == keyword.word()
    }

    /// Whether the node is an action or an assertion of a `.wast` script.
    pub(crate) fn is_script_command(self) -> bool {
        Keyword::is_script_command(head(self))
    }

    /// The instruction that a form starts with.
    pub(crate) fn folded_op(self) -> Option<Op> {
        Op::from_name(head(self).as_bytes())
    }

    /// The instruction that a keyword names.
    pub(crate) fn flat_op(self) -> Option<Op> {
        Op::from_name(word(self).as_bytes())
    }

    /// The first child that is a form and starts with `keyword`.
    pub(crate) fn child(self, keyword: Keyword) -> Option<Node<'t>> {
        items(self).find(|item| item.is(keyword))
    }

    /// The name of an annotation, without `(@`.
    pub(crate) fn annotation_name(self) -> Option<Cow<'t, str>> {
        (self.kind() == Kind::Annotation).then(|| lex::name_at(self.text(), "(@".len() as u32))
    }

    /// The value of an identifier or a string, without its `$`, quotes and escapes.
    pub(crate) fn spelling(self) -> Cow<'t, str> {
        lex::name_at(self.text(), 0)
    }
}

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

/// What precedes a node in its form, the nearest first.
pub(crate) fn preceding(node: Node<'_>) -> impl Iterator<Item = Node<'_>> + Clone {
    iter::successors(node.previous_sibling(), |node| node.previous_sibling()).filter(is_code)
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

/// The keyword that a form starts with, or an empty string.
fn head(node: Node<'_>) -> &str {
    if node.kind() == Kind::Form { items(node).next().map_or("", word) } else { "" }
}

/// The node's text if it is a keyword, or an empty string.
pub(crate) fn word(node: Node<'_>) -> &str {
    if node.kind() == Kind::Keyword { node.text() } else { "" }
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
    matches!(field.keyword(), Some(Keyword::Type | Keyword::Rec))
}

pub(crate) fn is_index(node: Node) -> bool {
    matches!(node.kind(), Kind::Id | Kind::Number)
}

pub(crate) fn number(node: Node) -> Option<usize> {
    integer::unsigned(node.text().as_bytes(), 32).ok().map(|value| value as usize)
}

/// The parts of Binaryen's `(tuple i32 i64)`, or of its older `(i32 i64)`. Empty for other nodes.
pub(crate) fn tuple_parts(ty: Node<'_>) -> Vec<Node<'_>> {
    let parts = items(ty).skip(usize::from(ty.is(Keyword::Tuple)));
    if is_tuple(ty) { parts.collect() } else { Vec::new() }
}

pub(crate) fn is_tuple(ty: Node) -> bool {
    (ty.is(Keyword::Tuple) || is_type_word(head(ty))) && items(ty).nth(1).is_some()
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
