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

use super::item::{Item, siblings_from};
use super::lines::{self, Breaks, Switch};
use super::shape::{Nesting, Role};
use crate::grammar::Op;
use crate::lex::TokenKind;

const MIN_RUNGS: usize = 3;

#[derive(Default)]
pub(super) struct Ladders {
    /// How many forms are open.
    depth: u32,
    blocks: Vec<OpenBlock>,
}

struct OpenBlock {
    depth: u32,
    is_inner_rung: bool,
}

impl Ladders {
    /// Makes both ends of each rung but a ladder's first read as `else` does.
    pub fn mark(&mut self, text: &str, items: &mut [Item]) {
        // The blocks before `examined` belong to a stack that has been looked at.
        let (mut examined, mut is_ladder) = (0, false);
        for index in 0..items.len() {
            let is_inner_rung = match items[index].role {
                Role::Flat(Nesting::Opens) => {
                    let is_inner_rung = is_ladder && index < examined;
                    if index >= examined {
                        (examined, is_ladder) = stack_from(text, items, index);
                    }
                    self.blocks.push(OpenBlock { depth: self.depth, is_inner_rung });
                    is_inner_rung
                }
                Role::Flat(Nesting::Closes) => {
                    let closed = self.blocks.pop_if(|block| block.depth == self.depth);
                    closed.is_some_and(|block| block.is_inner_rung)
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
            if is_inner_rung {
                items[index].role = Role::Flat(Nesting::StartsArm);
            }
        }
    }
}

/// Where the blocks stacked at `first` end, and whether they are a ladder. They are if what
/// follows is indented further: in text without any indentation, a column means nothing.
fn stack_from(text: &str, items: &[Item], first: usize) -> (usize, bool) {
    let spelling = |item: &Item| &text[item.span.range()];
    let column = |item: &Item| {
        (item.breaks != Breaks::None)
            .then(|| lines::column_after(&text[..item.span.start as usize]))
    };
    let Some(rung_column) = column(&items[first]) else { return (first, false) };
    let (mut rungs, mut end) = (0, first);
    for index in siblings_from(items, first) {
        let item = &items[index];
        if item.kind == TokenKind::LineComment && Switch::of(spelling(item)).is_some() {
            break;
        }
        if item.role.is_statement() {
            if spelling(item) != Op::Block.name() || column(item) != Some(rung_column) {
                let is_body =
                    !matches!(item.role, Role::Flat(Nesting::StartsArm | Nesting::Closes));
                return (end, rungs >= MIN_RUNGS && is_body && column(item) > Some(rung_column));
            }
            (rungs, end) = (rungs + 1, index + 1);
        }
    }
    (end, false)
}
