//! The blocks of a function, which are the scopes of its labels.

use crate::ast::{Expr, Idx, Instr, LabelDepth, Ref};
use crate::base::{Offset, Span};
use crate::ide::document::Document;
use crate::language::{Immediates, Op, Space, lex};
use crate::semantics::instr_type::walk_blocks;

/// How many blocks outward the label of an instruction that did not parse is looked for.
const MAX_LABEL_SEARCH: usize = 64;

/// A block, flat or folded.
#[derive(Clone, Copy)]
pub(in crate::ide) struct Block {
    /// The position of the instruction that opens it.
    pub opener: u32,
    /// From its start to where its `end` or `)` starts.
    pub span: Span,
}

/// Every block, an inner one before the one around it.
pub(in crate::ide) fn blocks(body: &Expr) -> Vec<Block> {
    let mut blocks = Vec::new();
    walk_blocks(body, |_, instr, open| {
        if let Some(&opener) = open.last().filter(|_| instr.op.closes_block()) {
            let span = Span::new(body.instrs[opener as usize].at, instr.at);
            blocks.push(Block { opener, span });
        }
    });
    blocks
}

/// The openers of the blocks that an immediate at `offset` can name, the innermost first.
pub(in crate::ide) fn open_blocks_at(body: &Expr, offset: Offset) -> Vec<u32> {
    let started = body.instrs.iter().enumerate().filter(|(_, instr)| instr.at <= offset);
    let owner = started.max_by_key(|(_, instr)| instr.at).map(|(position, _)| position);
    let mut found = Vec::new();
    walk_blocks(body, |position, instr, open| {
        if owner == Some(position) {
            found.extend(open.iter().rev().skip(usize::from(instr.op.closes_block())));
        }
    });
    found
}

/// The offset of each label that an instruction names, with the opener of the block that it
/// means; `None` is the function's body. `open` is as [`walk_blocks`] gives it.
pub(super) fn label_targets(
    document: &Document,
    body: &Expr,
    instr: &Instr,
    open: &[u32],
) -> impl Iterator<Item = (Offset, Option<u32>)> {
    // The label of a `delegate` lies outside the block that it closes.
    let open = &open[..open.len().saturating_sub(usize::from(instr.op == Op::Delegate))];
    let first = match instr.op.info().spaces[0] {
        Some(Space::Label) => {
            document.index_token(instr, 0).map(|at| Ref { at, value: instr.index(0) })
        }
        _ => unresolved_label(document.text, body, instr, open),
    };
    first.into_iter().chain(body.listed_labels(instr)).filter_map(|label| {
        let around = open.len().checked_sub(label.value?.index())?;
        Some((label.at, open[..around].last().copied()))
    })
}

/// A label that the AST does not hold: the one that `end` or `else` repeats, or the first
/// immediate of an instruction that did not parse.
fn unresolved_label(
    text: &str,
    body: &Expr,
    instr: &Instr,
    open: &[u32],
) -> Option<Ref<LabelDepth>> {
    let reach = match instr.op {
        Op::Error => MAX_LABEL_SEARCH,
        op if op.info().immediates == Immediates::Closer => 1,
        _ => return None,
    };
    let mut tokens = lex::tokens_from(text, instr.at + u32::from(instr.is_folded(text)));
    tokens.next().filter(|token| token.kind == lex::TokenKind::Keyword)?;
    let at = tokens.next().filter(|token| token.kind == lex::TokenKind::Id)?.span.start;
    let name = lex::name_at(text, at);
    let depth = open.iter().rev().take(reach).position(|&opener| {
        body.instrs[opener as usize].label().is_some_and(|label| label.spelling(text) == name)
    })?;
    Some(Ref { at, value: Some(LabelDepth(depth as u32)) })
}
