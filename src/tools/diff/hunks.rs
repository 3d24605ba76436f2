//! A unified diff that pairs the items of two texts before it compares lines, so that no hunk
//! matches a line of one function with a line of another.

use std::fmt::Write;
use std::ops::Range;
use std::time::Duration;

use similar::{Algorithm, DiffOp, DiffTag, capture_diff_deadline, group_diff_ops};

use crate::base::timing::deadline;
use crate::language::lex::{self, TokenKind};

/// The unchanged lines around a change, as far as its item goes.
const CONTEXT: usize = 3;

/// After this, a diff settles for being right rather than shortest.
const PATIENCE: Duration = Duration::from_secs(5);

pub(super) fn between(old: &str, new: &str) -> String {
    let (old, new) = (Document::new(old), Document::new(new));
    let deadline = deadline(PATIENCE);
    let compare = |old: &[&str], from: Range<usize>, new: &[&str], to: Range<usize>| {
        capture_diff_deadline(Algorithm::Patience, old, from, new, to, deadline)
    };
    let mut out = String::new();
    let items = compare(&old.titles, 0..old.titles.len(), &new.titles, 0..new.titles.len());
    for (from, to) in items.iter().flat_map(|op| pairs(op, &old, &new)) {
        if old.lines[from.clone()] != new.lines[to.clone()] {
            let ops = compare(&old.lines, from, &new.lines, to);
            group_diff_ops(ops, CONTEXT).iter().for_each(|ops| hunk(ops, &old, &new, &mut out));
        }
    }
    out
}

/// The lines that are to be compared with each other, for a run of items.
fn pairs(op: &DiffOp, old: &Document, new: &Document) -> Vec<(Range<usize>, Range<usize>)> {
    let (tag, from, to) = op.as_tag_tuple();
    let (old_lines, new_lines) = (old.lines_of(from.clone()), new.lines_of(to.clone()));
    let is_one_for_one = from.len() == to.len();
    let old_items = from.map(|item| old.lines_of(item..item + 1));
    let new_items = to.map(|item| new.lines_of(item..item + 1));
    match tag {
        DiffTag::Delete => old_items.map(|item| (item, new_lines.clone())).collect(),
        DiffTag::Insert => new_items.map(|item| (old_lines.clone(), item)).collect(),
        // An item that is named by its content gets a new name with each edit, and mostly stays put.
        _ if is_one_for_one => old_items.zip(new_items).collect(),
        _ => vec![(old_lines, new_lines)],
    }
}

fn hunk(ops: &[DiffOp], old: &Document, new: &Document, out: &mut String) {
    let (Some(first), Some(last)) = (ops.first(), ops.last()) else { return };
    let title = match ops.iter().find(|op| op.tag() != DiffTag::Equal) {
        Some(change) if change.tag() == DiffTag::Delete => old.title_at(change.old_range().start),
        change => new.title_at(change.unwrap_or(first).new_range().start),
    };
    let from = position(first.old_range().start..last.old_range().end);
    let to = position(first.new_range().start..last.new_range().end);
    _ = writeln!(out, "@@ -{from} +{to} @@ {title}");
    let mut write =
        |sign, lines: &[&str]| lines.iter().for_each(|&line| out.extend([sign, line, "\n"]));
    for op in ops {
        if op.tag() == DiffTag::Equal {
            write(" ", &old.lines[op.old_range()]);
        } else {
            write("-", &old.lines[op.old_range()]);
            write("+", &new.lines[op.new_range()]);
        }
    }
}

/// An empty range goes by the line before it.
fn position(lines: Range<usize>) -> String {
    format!("{},{}", lines.start + usize::from(!lines.is_empty()), lines.len())
}

/// A text, cut into items: module fields, the types of a `rec`, and the lines around those.
struct Document<'a> {
    lines: Vec<&'a str>,
    /// For each item, its keyword and name.
    titles: Vec<&'a str>,
    /// The first line of each item, and then the number of lines.
    starts: Vec<usize>,
}

impl<'a> Document<'a> {
    fn new(text: &'a str) -> Document<'a> {
        let lines: Vec<&str> = text.lines().collect();
        let items =
            lines.iter().enumerate().filter_map(|(number, line)| Some((title(line)?, number)));
        let (titles, mut starts): (Vec<_>, Vec<_>) = items.unzip();
        starts.push(lines.len());
        Document { lines, titles, starts }
    }

    fn lines_of(&self, items: Range<usize>) -> Range<usize> {
        self.starts[items.start]..self.starts[items.end]
    }

    fn title_at(&self, line: usize) -> &'a str {
        let item = self.starts.partition_point(|&start| start <= line).saturating_sub(1);
        self.titles.get(item).copied().unwrap_or_default()
    }
}

/// The keyword and name of the item that `line` starts, if it starts one.
fn title(line: &str) -> Option<&str> {
    let code = line.trim_ascii_start();
    let starts_item = match line.len() - code.len() {
        0 => !code.is_empty(),
        2 => code.starts_with('('),
        4 => code.starts_with("(type "),
        _ => false,
    };
    if !starts_item {
        return None;
    }
    let is_in_title = |kind| matches!(kind, TokenKind::Id | TokenKind::String);
    let mut tokens = lex::tokens_from(code, 0).skip_while(|token| token.kind == TokenKind::LParen);
    let keyword = tokens.next()?.span;
    let most = if &code[keyword.range()] == "import" { 2 } else { 1 };
    let last = tokens.take(most).take_while(|token| is_in_title(token.kind)).last();
    Some(code[keyword.to(last.map_or(keyword, |last| last.span)).range()].trim_start_matches('('))
}
