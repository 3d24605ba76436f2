//! The columns that indentation takes, and those that it leaves.

use super::item::NEVER_FITS;
use super::{FormatOptions, lines};

/// Deeper lines are indented no further, which keeps the output proportional to the input.
pub(super) const MAX_LEVEL: u32 = 32;

#[derive(Clone, Copy)]
pub(super) struct Page {
    width: usize,
    margin: usize,
    level_width: usize,
}

impl Page {
    /// `margin` is the indentation of level 0.
    pub fn new(options: &FormatOptions, margin: &str) -> Page {
        Page {
            width: options.width.min(NEVER_FITS as usize - 1),
            margin: lines::column_after(margin),
            level_width: lines::column_after(&options.indent.text()),
        }
    }

    #[inline]
    pub fn column_of(self, level: u32) -> usize {
        self.margin + level.min(MAX_LEVEL) as usize * self.level_width
    }

    /// Whether the next level is indented further than this one.
    pub fn indents_below(self, level: u32) -> bool {
        self.column_of(level + 1) > self.column_of(level)
    }

    #[inline]
    pub fn has_room_after(self, column: usize, width: u32) -> bool {
        column.saturating_add(width as usize) <= self.width
    }

    /// Whether this many columns would fit on a new line.
    pub fn has_room_at(self, level: u32, width: u32) -> bool {
        self.has_room_after(self.column_of(level), width)
    }
}
