//! Trailing comments that the author put in one column stay in one column.

use std::iter;

/// Comments that are more lines apart than this are not seen as a column.
const MAX_LINES_APART: usize = 3;

/// A comment that formatting pushes further right than this is not aligned with the others.
const MAX_GROWTH: usize = 12;

/// A line comment as first written: one space after its code, or indented on a line of its own.
#[derive(Clone, Copy)]
pub(super) struct Comment {
    pub offset: usize,
    pub line: usize,
    pub column: usize,
    /// Where the author had it.
    pub source_column: usize,
}

/// The latest comments of the output, as long as they share their column in the source.
#[derive(Default)]
pub(super) struct Column {
    comments: Vec<Comment>,
}

impl Column {
    pub fn last_line(&self) -> Option<usize> {
        self.comments.last().map(|last| last.line)
    }

    /// `comment` is about to be written at the end of `out`.
    pub fn add_trailing(&mut self, mut comment: Comment, out: &mut String) {
        if !self.is_continued_by(&comment) {
            self.align(out);
            comment.offset = out.len();
        }
        self.comments.push(comment);
    }

    /// A comment that stands alone, directly under a trailing one, is its next line.
    pub fn add_continuation(&mut self, comment: Comment) {
        if self.is_continued_by(&comment) {
            self.comments.push(comment);
        }
    }

    fn is_continued_by(&self, comment: &Comment) -> bool {
        self.comments.last().is_some_and(|last| {
            last.source_column == comment.source_column
                && comment.line - last.line <= MAX_LINES_APART
                && last.column.max(comment.column) <= comment.source_column + MAX_GROWTH
        })
    }

    /// Pads the comments so far to the column of the rightmost, and forgets them.
    pub fn align(&mut self, out: &mut String) {
        if let [first, _, ..] = self.comments[..] {
            let column = self.comments.iter().map(|comment| comment.column).max().unwrap_or(0);
            let tail = out.split_off(first.offset);
            let mut copied = 0;
            for comment in &self.comments {
                let at = comment.offset - first.offset;
                out.push_str(&tail[copied..at]);
                out.extend(iter::repeat_n(' ', column - comment.column));
                copied = at;
            }
            out.push_str(&tail[copied..]);
        }
        self.comments.clear();
    }
}
