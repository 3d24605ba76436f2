//! The ranges that an editor can fold away, and those that a selection grows through.

use std::cmp::Reverse;
use std::iter;

use crate::ast::Func;
use crate::base::{Offset, Span};
use crate::ide::document::{Document, touches};
use crate::ide::place::{CursorPlace, Started, form_and_child_at, token_at};
use crate::ide::symbols::blocks;
use crate::syntax::{Kind, Node};

/// Each step nests the reply's JSON once more, and readers of JSON set limits to that.
const MAX_SELECTION_STEPS: usize = 100;

/// Lines that can be hidden: those after the span's first, up to its last.
pub(crate) struct Fold {
    pub span: Span,
    pub is_comment: bool,
}

impl Document<'_> {
    /// In text order, and at most one that starts on each line.
    pub(crate) fn folds(&self) -> Vec<Fold> {
        let comment = |span: Span| Fold { span, is_comment: true };
        // A closing `)` or `end` on a line of its own stays in view.
        let code = |span: Span| {
            let code = self.source(span);
            let inside = code.strip_suffix(')').unwrap_or(code).trim_end();
            Fold {
                span: Span::new(span.start, span.start + inside.len() as Offset),
                is_comment: false,
            }
        };
        let nodes = self.tree().nodes().filter_map(|node| match node.kind() {
            Kind::Form | Kind::Annotation => Some(code(node.span())),
            Kind::BlockComment => Some(comment(node.span())),
            _ => None,
        });
        let blocks = self.module().funcs.iter().flat_map(|func| flat_blocks(self, func));
        let all = nodes.chain(blocks.map(code)).chain(comment_runs(self).map(comment));
        let lines = |fold: &Fold| (self.line_of(fold.span.start), self.line_of(fold.span.end));
        let mut folds: Vec<Fold> = all.filter(|fold| lines(fold).0 < lines(fold).1).collect();
        folds.sort_by_cached_key(|fold| (lines(fold).0, Reverse(lines(fold).1)));
        folds.dedup_by_key(|fold| lines(fold).0);
        folds
    }

    /// The token, flat instruction, flat blocks and forms at a cursor, each inside the next.
    pub(crate) fn selection_steps(&self, cursor: Offset) -> Vec<Span> {
        let tree = self.tree();
        let token = token_at(tree, cursor);
        let innermost = token
            .or_else(|| tree.node_at(cursor as usize))
            .or_else(|| form_and_child_at(tree, cursor).0);
        let mut spans: Vec<Span> =
            iter::successors(innermost, |node| node.parent()).map(Node::span).collect();
        spans.extend(token.and_then(|token| flat_instruction(self, token)));
        if let Some((_, func)) = self.func_at(cursor) {
            let with_end = |block: Span| block.to(self.locator().token(block.end));
            spans.extend(flat_blocks(self, func).map(with_end));
        }
        spans.retain(|&span| touches(span, Span::at(cursor)) && span != self.whole());
        spans.sort_by_key(|span| span.end - span.start);
        spans.dedup_by(|outer, inner| {
            outer == inner || inner.start < outer.start || outer.end < inner.end
        });
        spans.truncate(MAX_SELECTION_STEPS);
        spans
    }

    /// Whether a node is a line comment with nothing before it on its line.
    pub(super) fn is_comment_line(&self, node: Node) -> bool {
        let before = || self.text[..node.span().start as usize].trim_end_matches([' ', '\t']);
        node.kind() == Kind::LineComment
            && (before().is_empty() || before().ends_with(['\n', '\r']))
    }
}

/// The span of each flat block, from its keyword to the start of its `end`.
fn flat_blocks(document: &Document, func: &Func) -> impl Iterator<Item = Span> {
    let spans = blocks(&func.body).into_iter().map(|block| block.span);
    spans.filter(|&span| !document.locator().is_form(span.start))
}

/// The runs of lines that hold a line comment and nothing else.
fn comment_runs(document: &Document) -> impl Iterator<Item = Span> {
    let line = |span: Span| document.line_of(span.end);
    let mut runs: Vec<Span> = Vec::new();
    for comment in document.tree().nodes().filter(|&node| document.is_comment_line(node)) {
        let span = comment.span();
        match runs.last_mut() {
            Some(run) if line(*run) + 1 == line(span) => *run = run.to(span),
            _ => runs.push(span),
        }
    }
    runs.into_iter()
}

/// The flat instruction that a token is the name or an immediate of.
fn flat_instruction(document: &Document, token: Node) -> Option<Span> {
    let before = || CursorPlace::at(document.tree(), token.span().end)?.instruction();
    let instruction = Started::of(token).or_else(|| Started::of(before()?.node.keyword))?;
    (!instruction.is_folded() && !instruction.immediates.is_empty())
        .then(|| instruction.node.head())
}
