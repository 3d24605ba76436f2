//! The ranges that an editor can fold away, and those that a selection grows through.

use std::cmp::Reverse;
use std::iter;

use lsp_types::{
    FoldingRange, FoldingRangeKind, FoldingRangeParams, SelectionRange, SelectionRangeParams,
};

use crate::ast::Func;
use crate::base::{Offset, Span};
use crate::language::lex;
use crate::lsp::document::Document;
use crate::lsp::place::{Place, Started, form_and_child_at, token_at};
use crate::lsp::refusal::Reply;
use crate::lsp::symbols::blocks;
use crate::syntax::{Kind, Node};

/// Each step nests the reply's JSON once more, and readers of JSON set limits to that.
const MAX_SELECTION_STEPS: usize = 100;

pub(super) fn folding(document: &Document, _: FoldingRangeParams) -> Reply<Vec<FoldingRange>> {
    let fold = |span: Span, kind| FoldingRange {
        start_line: document.lines().line_of(span.start) as u32,
        end_line: document.lines().line_of(span.end) as u32,
        kind,
        ..FoldingRange::default()
    };
    // A closing `)` or `end` on a line of its own stays in view.
    let fold_code = |span: Span| {
        let code = document.source(span);
        let inside = code.strip_suffix(')').unwrap_or(code).trim_end();
        fold(Span::new(span.start, span.start + inside.len() as Offset), None)
    };
    let mut folds = Vec::new();
    for node in document.tree().nodes() {
        let range = match node.kind() {
            Kind::Form | Kind::Annotation => fold_code(node.span()),
            Kind::BlockComment => fold(node.span(), Some(FoldingRangeKind::Comment)),
            _ => continue,
        };
        folds.extend((range.start_line < range.end_line).then_some(range));
    }
    let flat = document.module().funcs.iter().flat_map(|func| flat_blocks(document, func));
    folds.extend(flat.map(fold_code));
    folds.extend(comment_runs(document).map(|run| fold(run, Some(FoldingRangeKind::Comment))));
    folds.retain(|range| range.start_line < range.end_line);
    // An editor has room for one fold on a line.
    folds.sort_by_key(|range| (range.start_line, Reverse(range.end_line)));
    folds.dedup_by_key(|range| range.start_line);
    Ok(folds)
}

/// Each from its keyword to where its `end` starts.
fn flat_blocks(document: &Document, func: &Func) -> impl Iterator<Item = Span> {
    let spans = blocks(&func.body).into_iter().map(|block| block.span);
    spans.filter(|&span| !document.source(span).starts_with('('))
}

/// The runs of lines that hold a line comment and nothing else.
fn comment_runs(document: &Document) -> impl Iterator<Item = Span> {
    let line = |span: Span| document.lines().line_of(span.start);
    let mut runs: Vec<(Span, usize)> = Vec::new();
    for comment in document.tree().nodes().filter(|&node| document.is_comment_line(node)) {
        let span = comment.span();
        match runs.last_mut() {
            Some((run, last)) if *last + 1 == line(span) => {
                (*run, *last) = (run.to(span), *last + 1)
            }
            _ => runs.push((span, line(span))),
        }
    }
    runs.into_iter().map(|(run, _)| run)
}

impl Document<'_> {
    /// Whether a node is a line comment with nothing before it on its line.
    pub(super) fn is_comment_line(&self, node: Node) -> bool {
        let before = || self.text[..node.span().start as usize].trim_end_matches([' ', '\t']);
        node.kind() == Kind::LineComment
            && (before().is_empty() || before().ends_with(['\n', '\r']))
    }
}

pub(super) fn selection(
    document: &Document,
    params: SelectionRangeParams,
) -> Reply<Vec<SelectionRange>> {
    let nest = |position| {
        let mut range = SelectionRange { range: document.range(document.whole()), parent: None };
        for span in selection_steps(document, document.offset(position)?).into_iter().rev() {
            range = SelectionRange { range: document.range(span), parent: Some(Box::new(range)) };
        }
        Ok(range)
    };
    params.positions.into_iter().map(nest).collect()
}

/// The token, flat instruction, flat blocks and forms at a cursor, each inside the next.
fn selection_steps(document: &Document, cursor: Offset) -> Vec<Span> {
    let tree = document.tree();
    let token = token_at(tree, cursor);
    let innermost = token
        .or_else(|| tree.node_at(cursor as usize))
        .or_else(|| form_and_child_at(tree, cursor).0);
    let mut spans: Vec<Span> =
        iter::successors(innermost, |node| node.parent()).map(Node::span).collect();
    spans.extend(token.and_then(|token| flat_instruction(document, token)));
    if let Some((_, func)) = document.func_at(cursor) {
        let with_end = |block: Span| block.to(lex::token_at(document.text, block.end));
        spans.extend(flat_blocks(document, func).map(with_end));
    }
    spans.retain(|&span| span.touches(Span::at(cursor)) && span != document.whole());
    spans.sort_by_key(|span| span.end - span.start);
    spans.dedup_by(|outer, inner| {
        outer == inner || inner.start < outer.start || outer.end < inner.end
    });
    spans.truncate(MAX_SELECTION_STEPS);
    spans
}

/// The flat instruction that a token is the name or an immediate of.
fn flat_instruction(document: &Document, token: Node) -> Option<Span> {
    let before = || Place::at(document.tree(), token.span().end)?.instruction();
    let instruction = Started::of(token).or_else(|| Started::of(before()?.keyword))?;
    let last = instruction.immediates.last().filter(|_| !instruction.is_folded())?;
    Some(instruction.keyword.span().to(last.span()))
}
