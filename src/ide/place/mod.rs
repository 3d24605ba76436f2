//! Where a cursor stands among the forms, and what may be written there.

mod wanted;

use std::iter;

pub(super) use wanted::Wanted;

use crate::ast::{Abstract, ValType};
use crate::base::{Offset, Span};
use crate::language::{Atom, Form, Op};
use crate::syntax::nodes::{self, InstrNode};
use crate::syntax::{Kind, Node, Tree};

/// The most immediates that are read around a cursor. Only a `br_table` can have more.
const MAX_IMMEDIATES: usize = 256;

/// The position of a cursor in the token tree, as the place of a new child of a form.
#[derive(Clone, Copy)]
pub(super) struct CursorPlace<'t> {
    /// The form that gets a new child here; `None` at the top level.
    pub form: Option<Node<'t>>,
    /// The child before the new one, comments aside.
    pub previous: Option<Node<'t>>,
    /// Whether the new child is a form whose `(` has been typed.
    pub is_head: bool,
    /// What has been typed of the token, which may be nothing.
    pub word: Span,
}

/// A known instruction with the immediates that are written so far.
pub(super) struct Started<'t> {
    pub op: Op,
    pub node: InstrNode<'t>,
    pub immediates: Vec<Node<'t>>,
}

impl<'t> CursorPlace<'t> {
    /// `None` inside a comment, a string or an annotation.
    pub fn at(tree: &'t Tree<'t>, cursor: Offset) -> Option<CursorPlace<'t>> {
        let (form, mut previous) = form_and_child_at(tree, cursor);
        let mut word = Span::at(cursor);
        if let Some(token) = previous.filter(|node| cursor <= node.span().end) {
            match token.kind() {
                Kind::Form | Kind::Annotation => {}
                Kind::BlockComment | Kind::String if cursor == token.span().end => {}
                Kind::LineComment | Kind::BlockComment | Kind::String => return None,
                Kind::Invalid if token.text().starts_with(['"', '(']) => return None,
                _ => (word.start, previous) = (token.span().start, token.previous_sibling()),
            }
        }
        let previous = code_from(previous).next();
        match form {
            Some(form) if form.kind() == Kind::Annotation => None,
            Some(form) if previous.is_none() => {
                Some(CursorPlace { word, ..CursorPlace::of_form(form) })
            }
            _ => Some(CursorPlace { form, previous, is_head: false, word }),
        }
    }

    /// The place of a form's head.
    pub fn of_form(form: Node<'t>) -> CursorPlace<'t> {
        CursorPlace {
            form: form.parent(),
            previous: nodes::preceding(form).next(),
            is_head: true,
            word: Span::at(form.span().start + 1),
        }
    }

    /// The children before this place, the nearest first.
    pub fn earlier(&self) -> impl Iterator<Item = Node<'t>> + use<'t> {
        code_from(self.previous)
    }

    /// Whether a `$name` here would be a declaration, as after `(func` or `block`.
    pub fn declares_name(&self, wanted: &[Wanted]) -> bool {
        let is_first = self.earlier().nth(1).is_none();
        let opener =
            self.instruction().filter(|it| it.op.opens_block() && it.immediates.is_empty());
        !self.is_head
            && (opener.is_some() || is_first && wanted.contains(&Wanted::Atom(Atom::Binding)))
    }

    /// The instruction whose immediates this place continues, with those before the place. In
    /// `struct.get $point |` that is `struct.get`, with `$point`.
    pub fn instruction(&self) -> Option<Started<'t>> {
        let mut immediates = Vec::new();
        for node in self.earlier().take(MAX_IMMEDIATES).take_while(|node| !is_operand(*node)) {
            if let Some(op) = node.flat_op() {
                immediates.reverse();
                return Some(Started { op, node: InstrNode::cast(node)?, immediates });
            }
            immediates.push(node);
        }
        None
    }
}

impl<'t> Started<'t> {
    /// The instruction that `keyword` names, with all its immediates.
    pub fn of(keyword: Node<'t>) -> Option<Started<'t>> {
        let (op, node) = (keyword.flat_op()?, InstrNode::cast(keyword)?);
        Some(Started { op, node, immediates: node.immediates().take(MAX_IMMEDIATES).collect() })
    }

    /// The folded instruction that `form` is.
    pub fn of_form(form: Node<'t>) -> Option<Started<'t>> {
        Started::of(nodes::items(form).next()?)
    }

    /// The immediates that are names or numbers.
    pub fn indices(&self) -> impl Iterator<Item = Span> {
        self.immediates.iter().filter(|&&node| nodes::is_index(node)).map(|node| node.span())
    }

    pub fn is_call(&self) -> bool {
        matches!(self.op, Op::Call | Op::CallRef | Op::CallIndirect)
    }

    pub fn is_folded(&self) -> bool {
        self.node.form.is_some()
    }
}

/// Whether a node is a folded instruction, or an arm of one.
pub(super) fn is_operand(node: Node) -> bool {
    node.kind() == Kind::Form && node.head().and_then(Form::among_code).is_none()
}

/// Whether a token is the first of its form.
pub(super) fn is_head(token: Node) -> bool {
    nodes::preceding(token).next().is_none()
}

/// Whether a word is a value type, a packed type or an abstract heap type.
pub(super) fn is_type(word: &str) -> bool {
    matches!(word, "i8" | "i16")
        || ValType::NUMERIC.iter().any(|(_, name)| *name == word)
        || Abstract::from_keyword(word).or(Abstract::from_shorthand(word)).is_some()
}

/// The token that a cursor is in or next to. Between two tokens, it is the later one.
pub(super) fn token_at<'t>(tree: &'t Tree<'t>, cursor: Offset) -> Option<Node<'t>> {
    let is_token = |node: &Node| !matches!(node.kind(), Kind::Form | Kind::Annotation);
    let at = |offset: Offset| tree.node_at(offset as usize).filter(is_token);
    at(cursor).or_else(|| at(cursor.checked_sub(1)?))
}

/// The innermost form that is open at `cursor`, and its last child that starts before there.
pub(super) fn form_and_child_at<'t>(
    tree: &'t Tree<'t>,
    cursor: Offset,
) -> (Option<Node<'t>>, Option<Node<'t>>) {
    let mut child: Option<Node> = None;
    for node in iter::successors(tree.last_node_before(cursor as usize), |node| node.parent()) {
        let end = node.span().end;
        let is_unclosed =
            || !node.text().ends_with(')') || child.is_some_and(|child| child.span().end == end);
        if matches!(node.kind(), Kind::Form | Kind::Annotation)
            && (cursor < end || cursor == end && is_unclosed())
        {
            return (Some(node), child);
        }
        child = Some(node);
    }
    (None, child)
}

/// `last` and the siblings before it, without comments and annotations.
fn code_from(last: Option<Node<'_>>) -> impl Iterator<Item = Node<'_>> {
    iter::successors(last, |node| node.previous_sibling())
        .filter(|node| !node.is_comment() && node.kind() != Kind::Annotation)
}
