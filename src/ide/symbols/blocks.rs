//! The blocks of a function, which are the scopes of its labels.

use crate::ast::{Expr, Instr, Ref, Visit};
use crate::base::{Offset, Span};
use crate::ide::document::Document;
use crate::language::{Immediates, Op, Space};
use crate::semantics::instr_type::walk_blocks;
use crate::syntax::Kind;

/// For an instruction that did not parse, how many enclosing blocks are searched for its label.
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
    let mut labels = Labels(Vec::new());
    labels.instr(instr, &body.extras);
    labels.0.extend(unresolved_label(document, body, instr, open));
    labels.0.into_iter().filter_map(move |label| {
        // A label that the instruction holds itself has no offset of its own.
        let at = if label.at == instr.at { document.index_token(instr, 0)? } else { label.at };
        let around = open.len().checked_sub(label.value? as usize)?;
        Some((at, open[..around].last().copied()))
    })
}

/// Collects the labels among an instruction's indices.
struct Labels(Vec<Ref<u32>>);

impl Visit for Labels {
    fn index(&mut self, space: Space, index: &Ref<u32>) {
        self.0.extend((space == Space::Label).then_some(*index));
    }
}

/// A label that the AST does not hold: the one that `end` or `else` repeats, or the first
/// immediate of an instruction that did not parse.
fn unresolved_label(
    document: &Document,
    body: &Expr,
    instr: &Instr,
    open: &[u32],
) -> Option<Ref<u32>> {
    let reach = match instr.op {
        Op::Error => MAX_LABEL_SEARCH,
        op if op.info().immediates == Immediates::Closer => 1,
        _ => return None,
    };
    let locator = document.locator();
    let keyword = locator.keyword(instr.at);
    let token = locator.token(keyword.end);
    if !document.source(keyword).starts_with(|it: char| it.is_ascii_lowercase()) {
        return None;
    }
    let name = Kind::Id.spelling_of(document.source(token))?;
    let depth = open.iter().rev().take(reach).position(|&opener| {
        body.instrs[opener as usize]
            .label()
            .is_some_and(|label| locator.name(label.offset()) == name)
    })?;
    Some(Ref { at: token.start, value: Some(depth as u32) })
}
