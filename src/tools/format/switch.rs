//! Flat blocks that the author stacked in one column stay there. It is how people write a
//! `switch`, and a level for each case would push the code off the screen.
//!
//! ```wat
//! block $done
//! block $one
//! block $zero
//!   (br_table $zero $one $done (local.get $n))
//! end $zero
//!   (return (i32.const 10))
//! end $one
//!   (return (i32.const 20))
//! end $done
//! ```

use std::iter;

use super::item::{Item, siblings_from};
use super::lines::{self, Breaks, Formatting};
use super::shape::{Nesting, Role};
use crate::language::Op;

const MIN_BLOCKS: usize = 3;

/// Enough for the `br_table`, the first `end` and the start of the first case.
const STATEMENTS_EXAMINED: usize = 3;

#[derive(Default)]
pub(super) struct Switches {
    /// How many forms are open.
    depth: u32,
    blocks: Vec<OpenBlock>,
}

struct OpenBlock {
    depth: u32,
    is_inner: bool,
}

impl Switches {
    /// Gives each inner block of a switch, and its `end`, the indentation of an `else`.
    pub fn mark(&mut self, text: &str, items: &mut [Item]) {
        // The blocks before `examined` belong to a stack that has been looked at.
        let (mut examined, mut is_switch) = (0, false);
        for index in 0..items.len() {
            let is_inner = match items[index].role {
                Role::Flat(Nesting::Opens) => {
                    let is_inner = is_switch && index < examined;
                    if index >= examined {
                        (examined, is_switch) = stack_from(text, items, index);
                    }
                    self.blocks.push(OpenBlock { depth: self.depth, is_inner });
                    is_inner
                }
                Role::Flat(Nesting::Closes) => {
                    let closed = self.blocks.pop_if(|block| block.depth == self.depth);
                    closed.is_some_and(|block| block.is_inner)
                }
                Role::Close => {
                    while self.blocks.pop_if(|block| block.depth == self.depth).is_some() {}
                    self.depth -= 1;
                    false
                }
                _ => {
                    self.depth += u32::from(items[index].kind.opens());
                    false
                }
            };
            if is_inner {
                items[index].role = Role::Flat(Nesting::StartsArm);
            }
        }
    }
}

/// Where the blocks stacked at `first` end, and whether they are a switch.
fn stack_from(text: &str, items: &[Item], first: usize) -> (usize, bool) {
    let spelling = |index: usize| &text[items[index].span.range()];
    let column = |index: usize| {
        let Item { breaks, formatting, span, .. } = items[index];
        let counts = breaks != Breaks::None && formatting == Formatting::On;
        counts.then(|| lines::column_after(&text[..span.start as usize]))
    };
    let Some(block_column) = column(first) else { return (first, false) };
    let mut statements =
        siblings_from(items, first).filter(|&index| items[index].role.is_statement()).peekable();
    let is_stacked =
        |&index: &usize| spelling(index) == Op::Block.name() && column(index) == Some(block_column);
    let (count, end) = iter::from_fn(|| statements.next_if(is_stacked))
        .fold((0, first), |(count, _), index| (count + 1, index + 1));
    // In text without any indentation a column means nothing, so some case must be indented.
    let is_case = |&index: &usize| {
        matches!(items[index].role, Role::Child | Role::Flat(Nesting::Stays | Nesting::Opens))
    };
    let mut first_cases = statements.take(STATEMENTS_EXAMINED).filter(is_case);
    (end, count >= MIN_BLOCKS && first_cases.any(|index| column(index) > Some(block_column)))
}
