//! The annotations and arms of a malformed text that hold a bad token or lack a parenthesis.
//!
//! The parser reports most such faults when it reads a variant. It cannot see one in an arm that is
//! off, or a `)` that an annotation itself lacks.

use foldhash::HashSet;

use super::{Annotation, content_of, is_closed};
use crate::base::{CompactSort, Offset, Span};
use crate::syntax::{Evidence, Kind, Node, ParenError, SyntaxError, SyntaxErrorKind, Tree};

#[derive(Clone, Copy)]
pub(crate) enum Fault {
    /// An annotation or a condition lacks its `)`.
    Unclosed(Span),
    /// The content of an arm is malformed.
    InArm(Span),
}

impl Fault {
    pub fn span(self) -> Span {
        let (Fault::Unclosed(span) | Fault::InArm(span)) = self;
        span
    }

    /// The errors in `part`, which is the text of [`Fault::span`]. Their spans count from its start.
    pub fn errors(self, part: &str) -> Vec<SyntaxError> {
        match self {
            Fault::Unclosed(_) => {
                let (end, evidence) = (part.len() as Offset, Evidence::Indentation);
                let kind = SyntaxErrorKind::Paren(ParenError::Unclosed { end, evidence });
                vec![SyntaxError::new(Span::at(0), kind)]
            }
            Fault::InArm(_) => Tree::strict(part).err().map(|it| it.errors).unwrap_or_default(),
        }
    }
}

/// Each fault comes before those around it.
pub(super) fn find(tree: &Tree) -> Vec<Fault> {
    let (mut faults, mut seen) = (Vec::new(), HashSet::default());
    let mut arms: Vec<Node> = Vec::new();
    for node in tree.nodes() {
        while arms.pop_if(|arm| arm.span().end <= node.span().start).is_some() {}
        let annotation = Annotation::of(node);
        let is_unclosed = matches!(node.kind(), Kind::Form | Kind::Annotation) && !is_closed(node);
        let is_in_if = || node.parent().and_then(Annotation::of) == Some(Annotation::If);
        let has_bad_token = || node.children().any(|child| child.kind() == Kind::Invalid);
        if is_unclosed && (annotation.is_some() || is_in_if()) && !has_bad_token() {
            faults.push(Fault::Unclosed(node.span()));
        } else if let Some(&arm) = arms.last()
            && (is_unclosed || node.kind() == Kind::Invalid)
            && seen.insert(arm.span())
        {
            faults.push(Fault::InArm(content_of(arm)));
        }
        if annotation.is_some_and(Annotation::is_arm) {
            arms.push(node);
        }
    }
    faults.compact_sort_by_key(|fault| fault.span().range().len());
    faults
}
