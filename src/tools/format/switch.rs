//! A switch is a stack of nested blocks around a `br_table`. If the author put the blocks in one
//! column they stay there, since a level for each case would push the code off the screen.
//!
//! ```wat
//! block $done                         (block $done
//! block $one                          (block $one
//! block $zero                         (block $zero
//!   (br_table $zero $one $done …)       (br_table $zero $one $done …)
//! end $zero                           ) ;; zero
//!   (return (i32.const 10))             (return (i32.const 10))
//! end $one                            ) ;; one
//!   (return (i32.const 20))             (return (i32.const 20))
//! end $done                           ) ;; done
//! ```

use std::iter;

use super::item::{Item, Placement, follows_comment, siblings_from};
use super::lines::{self, Breaks, Formatting};
use super::page::Page;
use super::shape::{ItemRole, Nesting, Shape};
use crate::language::Op;

pub(crate) const MIN_SWITCH_BLOCKS: usize = 3;

/// Enough for the `br_table`, the first `end` and the start of the first case.
const STATEMENTS_EXAMINED: usize = 3;

/// Where the flat blocks in the column of `first` end, and whether they are a switch.
pub(super) fn flat_stack(
    text: &str,
    items: &[Item],
    first: usize,
    page: Page,
    level: u32,
) -> (usize, bool) {
    let Some(block_column) = column(text, &items[first]) else { return (first, false) };
    let is_stacked = |&index: &usize| {
        items[index].is(text, Op::Block) && column(text, &items[index]) == Some(block_column)
    };
    let mut statements = statements_from(items, first).peekable();
    let (mut count, mut end) = (0, first);
    while let Some(block) = statements.next_if(is_stacked) {
        (count, end) = (count + 1, block + 1);
    }
    if count < MIN_SWITCH_BLOCKS {
        return (end, false);
    }
    let is_indented_case = |index: usize| {
        matches!(
            items[index].role,
            ItemRole::Child | ItemRole::Flat(Nesting::Stays | Nesting::Opens)
        ) && column(text, &items[index]) > Some(block_column)
    };
    // In text without any indentation, a column says nothing about the author's intent.
    let is_indented = block_column > 0 && level > 0 && page.indents_below(level);
    (end, is_indented || statements.take(STATEMENTS_EXAMINED).any(is_indented_case))
}

/// Marks the switches among the folded blocks that nest directly in `first`, which is at `level`.
/// Returns an index after the start of the innermost.
pub(super) fn mark_folded(
    text: &str,
    items: &mut [Item],
    first: usize,
    page: Page,
    mut level: u32,
) -> usize {
    if nested_blocks(text, items, first).nth(MIN_SWITCH_BLOCKS - 1).is_none() {
        return first;
    }
    let blocks: Vec<usize> = nested_blocks(text, items, first).collect();
    let innermost = blocks[blocks.len() - 1];
    let branch = statements_from(items, innermost + 1)
        .find(|&index| items[index].shape == Shape::Labels || items[index].is(text, Op::BrTable));
    if branch.is_some() {
        blocks.iter().for_each(|&block| keep_case_comment(items, block));
    }
    // Text that is all on one line has no layout to keep.
    let branch_starts_line = branch.is_some_and(|index| items[index].breaks != Breaks::None);

    let mut rest = &blocks[..];
    // Where indentation does not grow, any nested blocks are in one column.
    while rest.len() >= MIN_SWITCH_BLOCKS && page.indents_below(level) {
        let mut count = count_in_column(text, items, rest, level).max(1);
        let shares_line =
            |&block: &usize| items[block].breaks == Breaks::None && !follows_comment(items, block);
        let is_in_rows =
            branch_starts_line && level > 0 && rest.get(count).is_some_and(shares_line);
        if is_in_rows {
            let can_move = |&&block: &&usize| {
                items[block].formatting == Formatting::On && !follows_comment(items, block)
            };
            count = rest.iter().take_while(can_move).count();
        }
        if count >= MIN_SWITCH_BLOCKS {
            stack(items, &rest[..count], is_in_rows);
        } else {
            count = 1;
        }
        (rest, level) = (&rest[count..], level + 1);
    }
    innermost + 1
}

/// `first`, the block that is its first statement, and so on. Empty blocks do not count.
fn nested_blocks(text: &str, items: &[Item], first: usize) -> impl Iterator<Item = usize> {
    let mut next = first;
    iter::from_fn(move || {
        let block = next;
        let is_block = (items[block].role, items[block].shape) == (ItemRole::Child, Shape::Block)
            && items[block + 1].is(text, Op::Block);
        next = is_block.then(|| statements_from(items, block + 1).next())??;
        Some(block)
    })
}

/// How many of the nested `blocks` the author chose to put in the column of the first.
fn count_in_column(text: &str, items: &[Item], blocks: &[usize], level: u32) -> usize {
    let column = |index: usize| column(text, &items[index]);
    let Some(first) = column(blocks[0]) else { return 0 };
    let count = blocks.iter().take_while(|&&block| column(block) == Some(first)).count();
    let first_case = statements_from(items, blocks[count - 1] + 1).next();
    let is_indented = first > 0 && level > 0 || first_case.and_then(column) > Some(first);
    if is_indented { count } else { 0 }
}

/// Puts `blocks` in one column. A `)` that starts a line stays there. If the blocks shared lines,
/// each `)` gets a line, or nothing would show where a case ends.
fn stack(items: &mut [Item], blocks: &[usize], shared_lines: bool) {
    for &block in &blocks[1..] {
        items[block].placement = Placement::Stacked;
    }
    for &block in blocks {
        let closer = block + items[block].extent as usize;
        if shared_lines && !has_trailing_comment(items, closer) {
            items[closer].breaks = items[closer].breaks.max(Breaks::Line);
        }
        keep_own_line(&mut items[closer]);
    }
}

/// In `) ;; zero` the comment names the next case. If the `)` joined the line above, the comment
/// would seem to be about the case before.
fn keep_case_comment(items: &mut [Item], block: usize) {
    let closer = block + items[block].extent as usize;
    if has_trailing_comment(items, closer) {
        keep_own_line(&mut items[closer]);
    }
}

fn keep_own_line(closer: &mut Item) {
    if closer.breaks != Breaks::None && closer.formatting == Formatting::On {
        closer.placement = Placement::AsWritten;
    }
}

fn has_trailing_comment(items: &[Item], index: usize) -> bool {
    items.get(index + 1).is_some_and(|next| next.role == ItemRole::Trailing)
}

fn statements_from(items: &[Item], index: usize) -> impl Iterator<Item = usize> {
    siblings_from(items, index).filter(|&index| items[index].role.is_statement())
}

/// Where the author put `item`, if it starts a line that is formatted.
fn column(text: &str, item: &Item) -> Option<usize> {
    let counts = item.breaks != Breaks::None && item.formatting == Formatting::On;
    counts.then(|| lines::column_after(&text[..item.span.start as usize]))
}
