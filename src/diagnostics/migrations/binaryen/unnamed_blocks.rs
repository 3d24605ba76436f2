//! Blocks without a name. Binaryen leaves them out of the binary, so a local that is set inside one
//! is still set after it; in the standard, that holds only to the block's end.

use foldhash::{HashMap, HashSet};

use crate::ast::{Expr, Idx, Instr, LabelDepth, LocalIdx, Ref};
use crate::base::{Offset, Span};
use crate::diagnostics::causes::Group;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::migrations::field::Field;
use crate::diagnostics::{Edit, Fix};
use crate::language::{Op, Space};
use crate::semantics::validate::CodeErrorKind;
use crate::syntax::Kind;
use crate::syntax::nodes;

/// A block, by the position of the instruction that opens it.
type Block = usize;

/// `groups` are the field's own. All of a function's blocks are removed at once, since each
/// removal shifts label numbers.
pub(super) fn repair(cx: &FixContext, field: &Field, groups: &mut [Group]) {
    let unset_local = |group: &Group| {
        let error = group.first().code_error()?;
        error.site.instr.index(0).filter(|_| matches!(error.kind, CodeErrorKind::UnsetLocal(_)))
    };
    let unset: HashSet<LocalIdx> = groups.iter().filter_map(unset_local).collect();
    let Some(func) = field.func.filter(|_| !unset.is_empty()) else { return };
    let body = &func.body;
    // What did not parse may be a branch, and so may a preprocessor's macro.
    if body.instrs.iter().any(|it| it.op == Op::Error) || cx.has_annotated_code(func.head.span) {
        return;
    }
    let Some(optional) = optional_blocks(cx, body) else { return };
    let (needless, cured) = ending_too_soon(body, &optional, &unset);
    let is_cured = |group: &&mut Group| unset_local(group).is_some_and(|it| cured.contains(&it));
    let Some(Group { advice, .. }) = groups.iter_mut().find(is_cured) else { return };
    let note = "Binaryen leaves a block without a name out of the binary, so there it ends nothing";
    advice.notes.push(note);
    let message =
        "remove each unnamed `block` that ends before the read, and keep what it holds".into();
    let edits = removal(cx, field, body, &needless);
    advice.fix = Some(Fix { message, edits, certain: !cx.numbers_an_implicit_type() });
}

/// Calls `visit` with each instruction's position, its labels, and the blocks that they count in.
fn walk(cx: &FixContext, body: &Expr, mut visit: impl FnMut(usize, &[Ref<LabelDepth>], &[Block])) {
    let mut open = Vec::new();
    for (position, instr) in body.instrs.iter().enumerate() {
        if instr.op.closes_block() {
            open.pop();
        }
        let mut labels = body.listed_labels(instr);
        if instr.op.info().spaces[0] == Some(Space::Label) && instr.op != Op::BrTable {
            labels.push(Ref { at: cx.locator.index(instr, 0).start, value: instr.index(0) });
        }
        visit(position, &labels, &open);
        open.extend(instr.op.opens_block().then_some(position));
    }
}

/// The blocks that the code would mean the same without. `None` if some label is not known.
fn optional_blocks(cx: &FixContext, body: &Expr) -> Option<HashSet<Block>> {
    // The condition of a folded `if` can hold no flat code.
    let may_go = |instr: &Instr| {
        cx.node_at(instr.at).is_some_and(|node| {
            node.parent().is_none_or(|outer| outer.folded_op() != Some(Op::If))
                || nodes::arguments(node).all(|part| part.kind() == Kind::Form)
        })
    };
    let (mut optional, mut is_known) = (HashSet::default(), true);
    walk(cx, body, |position, labels, open| {
        for label in labels {
            is_known &= label.value.is_some();
            let target = label.value.and_then(|depth| open.iter().rev().nth(depth.index()));
            target.map(|target| optional.remove(target));
        }
        let instr = &body.instrs[position];
        if instr.op == Op::Block && instr.label().is_none() && may_go(instr) {
            optional.insert(position);
        }
    });
    is_known.then_some(optional)
}

/// Returns the `optional` blocks that end between a write and a read of an `unset` local, and those
/// locals. An example is the block in `(block (local.set $r …)) (local.get $r)`.
fn ending_too_soon(
    body: &Expr,
    optional: &HashSet<Block>,
    unset: &HashSet<LocalIdx>,
) -> (HashSet<Block>, HashSet<LocalIdx>) {
    let (mut needless, mut cured) = (HashSet::default(), HashSet::default());
    // The open blocks, each with the length that `undo` had at its start.
    let mut open: Vec<(Block, usize)> = Vec::new();
    // For each optional block that has ended, one further out. `None` is the function.
    let mut ended: HashMap<Block, Option<Block>> = HashMap::default();
    // For each local that is set, the block in which that was done.
    let mut set_in: HashMap<LocalIdx, Option<Block>> = HashMap::default();
    let mut undo: Vec<(LocalIdx, Option<Option<Block>>)> = Vec::new();
    for (position, instr) in body.instrs.iter().enumerate() {
        let local = instr.index::<LocalIdx>(0).filter(|local| unset.contains(local));
        let innermost = |open: &[(Block, usize)]| open.last().map(|&(block, _)| block);
        match (instr.op, local) {
            (Op::LocalSet | Op::LocalTee, Some(local)) => {
                let holds = |block: &Option<Block>| block.is_none_or(|it| !ended.contains_key(&it));
                if !set_in.get(&local).is_some_and(holds) {
                    undo.push((local, set_in.insert(local, innermost(&open))));
                }
            }
            (Op::LocalGet, Some(local)) => {
                let (mut block, mut passed) = (set_in.get(&local).copied().flatten(), Vec::new());
                while let Some((inner, &outer)) = block.and_then(|it| Some((it, ended.get(&it)?))) {
                    passed.push(inner);
                    block = outer;
                }
                cured.extend((!passed.is_empty()).then_some(local));
                ended.extend(passed.iter().map(|&inner| (inner, block)));
                needless.extend(passed);
            }
            (op, _) if op.opens_block() => open.push((position, undo.len())),
            (op, _) if op.ends_arm() => {
                let Some((block, start)) = open.pop() else { break };
                if optional.contains(&block) {
                    ended.insert(block, innermost(&open));
                    continue;
                }
                for (local, before) in undo.drain(start..).rev() {
                    match before {
                        Some(block) => set_in.insert(local, block),
                        None => set_in.remove(&local),
                    };
                }
                open.extend(op.starts_arm().then_some((block, start)));
            }
            _ => {}
        }
    }
    (needless, cured)
}

/// Removes the start and the end of each block, and renews the numbers of the labels that pass it.
fn removal(cx: &FixContext, field: &Field, body: &Expr, blocks: &HashSet<Block>) -> Vec<Edit> {
    let starts: HashSet<Offset> = blocks.iter().map(|&block| body.instrs[block].at).collect();
    let openers = field.code.iter().filter(|it| it.name == "block" && starts.contains(&it.at()));
    let mut edits: Vec<Edit> = openers.map(|block| cx.editor.remove(block.opening())).collect();
    // The depths of the open blocks that are removed, counted from the function.
    let mut going: Vec<usize> = Vec::new();
    walk(cx, body, |position, labels, open| {
        let instr = &body.instrs[position];
        if going.pop_if(|depth| *depth == open.len()).is_some() {
            let len = if cx.text[instr.at as usize..].starts_with(')') { 1 } else { "end".len() };
            edits.push(cx.editor.remove(Span::new(instr.at, instr.at + len as Offset)));
        }
        for token in labels.iter().filter_map(|label| cx.node_at(label.at)) {
            let Some(depth) = nodes::number(token) else { continue };
            let passed = going.len() - going.partition_point(|&it| it + depth < open.len());
            edits.extend(
                (passed > 0).then(|| Edit::replace(token.span(), (depth - passed).to_string())),
            );
        }
        going.extend(blocks.contains(&position).then_some(open.len()));
    });
    edits
}
