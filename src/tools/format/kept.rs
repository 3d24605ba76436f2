//! Finds the layouts that the author chose and the formatter keeps: [`switch`]es and [`table`]s.
//!
//! Text that an earlier release formatted must stay as it is. So a layout is kept only if that
//! release never wrote it, or if keeping it means to copy the line breaks that are there.

use super::item::{Item, NEVER_FITS, Placement};
use super::lines::Breaks;
use super::page::Page;
use super::shape::{ItemRole, Nesting, Shape};
use super::{switch, table};
use crate::language::Op;

/// Walks over the batches of a text, and follows the level at which the layout will put each item.
pub(super) struct KeptLayouts<'a> {
    text: &'a str,
    page: Page,
    /// How many forms are open.
    depth: u32,
    /// The `)` of each open form that is an inner block of a switch, and so adds no level.
    stacked_forms: Vec<usize>,
    flat_blocks: Vec<FlatBlock>,
}

struct FlatBlock {
    /// How many forms are open around it.
    depth: u32,
    /// The levels that it and the flat blocks around it add.
    levels: u32,
    is_stacked: bool,
}

impl<'a> KeptLayouts<'a> {
    pub fn new(text: &'a str, page: Page) -> KeptLayouts<'a> {
        KeptLayouts { text, page, depth: 0, stacked_forms: Vec::new(), flat_blocks: Vec::new() }
    }

    /// Sets the placement of the items of each kept layout, and the widths that depend on it.
    pub fn mark(&mut self, items: &mut [Item]) {
        let (text, page) = (self.text, self.page);
        // The blocks before these indices have been examined, with an earlier one of their stack.
        let (mut folded_end, mut flat_end, mut is_flat_switch) = (0, 0, false);
        for index in 0..items.len() {
            let item = &items[index];
            match item.role {
                ItemRole::Close => self.close_form(index),
                _ if item.kind.opens() => {
                    if item.placement == Placement::Stacked {
                        self.stacked_forms.push(index + item.extent as usize);
                    }
                    match (item.role, item.shape) {
                        (ItemRole::Child, Shape::Block) if index >= folded_end => {
                            folded_end =
                                switch::mark_folded(text, items, index, page, self.level());
                        }
                        (ItemRole::Child, Shape::List | Shape::Labels) => {
                            table::mark(items, index, page, self.level());
                        }
                        _ => {}
                    }
                    self.depth += 1;
                }
                ItemRole::Flat(Nesting::Opens) => {
                    let is_stacked = is_flat_switch && index < flat_end;
                    if index >= flat_end {
                        (flat_end, is_flat_switch) =
                            switch::flat_stack(text, items, index, page, self.level());
                    }
                    self.open_flat_block(&mut items[index], is_stacked);
                }
                ItemRole::Flat(Nesting::Closes) => self.close_flat_block(&mut items[index]),
                ItemRole::Flat(Nesting::Stays) if item.is(text, Op::BrTable) => {
                    table::mark(items, index, page, self.level());
                }
                _ => {}
            }
        }
        finish_widths(items);
    }

    fn level(&self) -> u32 {
        self.depth - self.stacked_forms.len() as u32 + self.flat_levels()
    }

    fn flat_levels(&self) -> u32 {
        self.flat_blocks.last().map_or(0, |block| block.levels)
    }

    fn close_form(&mut self, index: usize) {
        while self.flat_blocks.pop_if(|block| block.depth == self.depth).is_some() {}
        self.stacked_forms.pop_if(|closer| *closer == index);
        self.depth = self.depth.saturating_sub(1);
    }

    /// An inner block of a flat switch, and its `end`, are indented as an `else` is.
    fn open_flat_block(&mut self, item: &mut Item, is_stacked: bool) {
        let levels = self.flat_levels() + u32::from(!is_stacked);
        self.flat_blocks.push(FlatBlock { depth: self.depth, levels, is_stacked });
        if is_stacked {
            item.role = ItemRole::Flat(Nesting::StartsArm);
        }
    }

    fn close_flat_block(&mut self, item: &mut Item) {
        let closed = self.flat_blocks.pop_if(|block| block.depth == self.depth);
        if closed.is_some_and(|block| block.is_stacked) {
            item.role = ItemRole::Flat(Nesting::StartsArm);
        }
    }
}

/// Counts the parentheses that gather after each `)`, and breaks each form around a kept line break.
fn finish_widths(items: &mut [Item]) {
    let (mut closers, mut next_break) = (0, usize::MAX);
    for (index, item) in items.iter_mut().enumerate().rev() {
        if item.role == ItemRole::Close {
            closers += 1;
            item.width = closers;
        } else {
            closers = 0;
            if index + item.extent as usize >= next_break {
                item.width = NEVER_FITS;
            }
        }
        if item.placement == Placement::AsWritten && item.breaks != Breaks::None {
            (closers, next_break) = (0, index);
        }
    }
}
