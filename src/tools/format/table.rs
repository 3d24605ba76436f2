//! The labels of a `br_table` and the elements of a segment fill their lines, unless the author laid
//! them out in rows. Then every line break stays, and none is added.

use super::item::{Item, NEVER_FITS, Placement, follows_comment, siblings_from, unbroken_width};
use super::lines::{Breaks, Formatting};
use super::page::Page;
use super::shape::ItemRole;
use crate::language::lex::TokenKind;

/// A line as the author wrote it.
#[derive(Default)]
struct Row {
    entries: usize,
    /// Up to the end of its last entry.
    width: u32,
    has_comment: bool,
    has_forms: bool,
}

/// Keeps the rows of the form or flat instruction at `index`, which is at `level`, if it is a table.
pub(super) fn mark(items: &mut [Item], index: usize, page: Page, level: u32) {
    let is_form = items[index].kind.opens();
    let keyword = index + usize::from(is_form);
    let is_in_run = |&at: &usize| {
        matches!(items[at].role, ItemRole::Word | ItemRole::Phrase) || items[at].kind.is_comment()
    };
    let run = || siblings_from(items, keyword + 1).take_while(is_in_run);
    if run().all(|at| items[at].breaks == Breaks::None)
        || run().any(|at| items[at].formatting == Formatting::Off)
        || follows_comment(items, index)
    {
        return;
    }
    let run: Vec<usize> = run().collect();
    let rows = rows(items, &run, items[keyword].width.saturating_add(u32::from(is_form)));
    if is_table(&rows[0], &rows[1..], page, level) {
        for at in run {
            if !items[at].kind.is_comment() {
                items[at].placement = Placement::AsWritten;
            }
        }
    }
}

/// The line of the keyword, which takes `keyword_width`, and each later line that has entries.
fn rows(items: &[Item], run: &[usize], keyword_width: u32) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut row = Row { width: keyword_width, ..Row::default() };
    let mut column = keyword_width;
    for &at in run {
        let item = &items[at];
        if item.breaks == Breaks::None {
            column = column.saturating_add(1);
        } else {
            if rows.is_empty() || row.width > 0 {
                rows.push(row);
            }
            (row, column) = (Row::default(), 0);
        }
        column = column.saturating_add(match item.role {
            ItemRole::Phrase if item.ends_in_comment => NEVER_FITS,
            ItemRole::Phrase => unbroken_width(items, at),
            _ => item.width,
        });
        if item.kind.is_comment() {
            row.has_comment = true;
            continue;
        }
        row.width = column;
        row.has_forms |= item.role == ItemRole::Phrase;
        // A segment's name, offset and type stand before its entries.
        let is_header = item.kind == TokenKind::Keyword || rows.is_empty() && item.kind.opens();
        row.entries = if is_header { 0 } else { row.entries + 1 };
    }
    if row.width > 0 {
        rows.push(row);
    }
    rows
}

/// Whether the rows are the author's choice, and not only a long line that was wrapped.
fn is_table(head: &Row, body: &[Row], page: Page, level: u32) -> bool {
    let starts_below = head.entries <= 1;
    let rows: Vec<&Row> = (!starts_below).then_some(head).into_iter().chain(body).collect();
    let [first, middle @ .., last] = &rows[..] else { return false };
    let has_comments = rows.iter().filter(|row| row.has_comment).count() >= 2;
    let is_regular = middle.iter().all(|row| row.entries == first.entries)
        && (last.entries == first.entries || last.entries < first.entries && !middle.is_empty());

    let joined =
        body.iter().fold(head.width, |sum, row| sum.saturating_add(row.width.saturating_add(1)));
    let is_short_list = rows.iter().all(|row| row.entries <= 1) && page.has_room_at(level, joined);
    if !page.has_room_at(level, head.width) || is_short_list && !has_comments {
        return false;
    }
    if body.iter().all(|row| page.has_room_at(level + 1, row.width)) {
        return starts_below || has_comments || is_regular;
    }
    // A grid of words may pass the width. A form would break there, and so end its row.
    let are_words = body.iter().all(|row| !row.has_forms && row.width != NEVER_FITS);
    (starts_below || has_comments) && is_regular && are_words
}
