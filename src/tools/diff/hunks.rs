//! A unified diff that pairs the items of two texts before it compares lines, so that no hunk
//! matches a line of one function with a line of another.

use std::collections::VecDeque;
use std::fmt::Write;
use std::iter;
use std::ops::Range;

use foldhash::{HashMap, HashSet};
use similar::{DiffOp, DiffTag, group_diff_ops};

use super::Diff;
use super::sequences::Aligner;
use super::stat::{Change, Kind};
use crate::base::Threads;
use crate::language::Keyword;
use crate::syntax::Locator;

/// The unchanged lines around a change, as far as its item goes.
const CONTEXT: usize = 3;

/// The first and last lines of a `rec`. Each is compared by itself, so that a new first or last type
/// changes no other type.
const START_OF_REC: &str = "  (rec";
const END_OF_REC: &str = "  )";

/// What the names of items say about two texts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Names {
    /// Items with different names are different items.
    Shared,
    /// An item may have another name in the other text, and then it mostly stays in its place.
    Own,
}

pub(super) fn between([old, new]: &[String; 2], names: Names, aligner: Aligner) -> Diff {
    let (old, new) = Threads::for_text(old).join(|| Document::new(old), || Document::new(new));
    let (mut diff, mut changes) = (Diff::default(), Vec::new());
    for (from, to) in aligner.whole(&old.titles, &new.titles).iter().flat_map(|op| pairs(op, names))
    {
        let (old_lines, new_lines) = (old.lines_of(from.clone()), new.lines_of(to.clone()));
        if old.lines[old_lines.clone()] == new.lines[new_lines.clone()] {
            continue;
        }
        let ops = aligner.parts((&old.lines, old_lines), (&new.lines, new_lines));
        let (kind, document, item) = match (from.is_empty(), to.is_empty()) {
            (true, _) => (Kind::Added, &new, to.start),
            (_, true) => (Kind::Removed, &old, from.start),
            _ => (Kind::Changed, &new, to.start),
        };
        if !document.is_line_of_rec(item) {
            changes.push((change(kind, document.title(item), &ops), item));
        }
        group_diff_ops(ops, CONTEXT).iter().for_each(|ops| hunk(ops, &old, &new, &mut diff.hunks));
    }
    // Only the program lists the changes, and other builds are smaller without this code.
    if cfg!(feature = "cli") {
        diff.changes = with_moves_joined(changes, [&old, &new], aligner);
        add_regrouped_types(&old, &new, &mut diff.changes);
    }
    diff
}

/// The items that are to be compared with each other, for a run of them.
fn pairs(op: &DiffOp, names: Names) -> Vec<(Range<usize>, Range<usize>)> {
    let (tag, from, to) = op.as_tag_tuple();
    let each = |items: &Range<usize>| items.clone().map(|item| item..item + 1);
    if tag == DiffTag::Equal || names == Names::Own && from.len() == to.len() {
        each(&from).zip(each(&to)).collect()
    } else if tag == DiffTag::Replace && names == Names::Own {
        vec![(from, to)]
    } else {
        let removed = each(&from).map(|item| (item, to.start..to.start));
        removed.chain(each(&to).map(|item| (from.end..from.end, item))).collect()
    }
}

fn change(kind: Kind, title: &str, ops: &[DiffOp]) -> Change {
    let edits = || ops.iter().filter(|op| op.tag() != DiffTag::Equal);
    Change {
        kind,
        title: title.to_owned(),
        added_lines: edits().map(|op| op.new_range().len()).sum(),
        removed_lines: edits().map(|op| op.old_range().len()).sum(),
    }
}

/// An item that is removed in one place and added in another has moved, or has changed if its lines
/// differ too. Each of `changes` comes with its item's position in its document.
fn with_moves_joined(
    changes: Vec<(Change, usize)>,
    [old, new]: [&Document; 2],
    aligner: Aligner,
) -> Vec<Change> {
    // For each kind and title, the changes that lack their other half: where each is in `joined`,
    // and its item. Imports may share a title.
    let mut waiting: HashMap<(Kind, String), VecDeque<(usize, usize)>> = HashMap::default();
    let mut joined: Vec<Change> = Vec::new();
    for (half, item) in changes {
        let opposite = if half.kind == Kind::Added { Kind::Removed } else { Kind::Added };
        let others = waiting.get_mut(&(opposite, half.title.clone()));
        let other = others.filter(|_| half.kind != Kind::Changed).and_then(VecDeque::pop_front);
        let Some((position, other)) = other else {
            waiting
                .entry((half.kind, half.title.clone()))
                .or_default()
                .push_back((joined.len(), item));
            joined.push(half);
            continue;
        };
        let (from, to) = if half.kind == Kind::Added { (other, item) } else { (item, other) };
        let (from, to) = (old.lines_of(from..from + 1), new.lines_of(to..to + 1));
        joined[position] = if old.lines[from.clone()] == new.lines[to.clone()] {
            change(Kind::Moved, &half.title, &[])
        } else {
            change(Kind::Changed, &half.title, &aligner.parts((&old.lines, from), (&new.lines, to)))
        };
    }
    joined
}

/// Where a `rec` is split or two are joined, no line of a type changes. The first type after that
/// place counts as changed: `$b`, if `(rec $a $b $c)` becomes `(rec $a) (rec $b $c)`.
fn add_regrouped_types(old: &Document, new: &Document, changes: &mut Vec<Change>) {
    let old_recs: HashMap<&str, usize> = old.types_in_recs().collect();
    let listed: HashSet<&str> = changes.iter().map(|change| change.title.as_str()).collect();
    let unchanged = new.types_in_recs().filter(|(title, _)| !listed.contains(title));
    let types: Vec<_> =
        unchanged.filter_map(|(title, rec)| Some((title, *old_recs.get(title)?, rec))).collect();
    for &[(_, old_before, new_before), (title, old_rec, new_rec)] in types.array_windows() {
        if (old_before == old_rec) != (new_before == new_rec) {
            let title = title.to_owned();
            changes.push(Change { kind: Kind::Changed, title, added_lines: 0, removed_lines: 0 });
        }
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
    /// `text` ends with a line feed.
    fn new(text: &'a str) -> Document<'a> {
        let mut start = 0;
        let line_to = |end: usize| &text[std::mem::replace(&mut start, end + 1)..end];
        let lines: Vec<&str> = memchr::memchr_iter(b'\n', text.as_bytes()).map(line_to).collect();
        let (mut titles, mut starts, mut is_in_rec) = (Vec::new(), Vec::new(), false);
        for (number, &line) in lines.iter().enumerate() {
            let ends_rec = is_in_rec && line == END_OF_REC;
            is_in_rec = line == START_OF_REC || is_in_rec && !ends_rec;
            if let Some(title) = if ends_rec { Some(END_OF_REC) } else { title(line) } {
                titles.push(title);
                starts.push(number);
            }
        }
        starts.push(lines.len());
        Document { lines, titles, starts }
    }

    fn lines_of(&self, items: Range<usize>) -> Range<usize> {
        self.starts[items.start]..self.starts[items.end]
    }

    fn first_line(&self, item: usize) -> &'a str {
        self.lines[self.starts[item]]
    }

    /// Whether an item is only the start or the end of a `rec`.
    fn is_line_of_rec(&self, item: usize) -> bool {
        matches!(self.first_line(item), START_OF_REC | END_OF_REC)
    }

    /// The title of each type in a `rec`, with the item that starts the `rec`.
    fn types_in_recs(&self) -> impl Iterator<Item = (&'a str, usize)> {
        let mut rec = None;
        (0..self.titles.len()).filter_map(move |item| {
            match self.first_line(item) {
                START_OF_REC => rec = Some(item),
                END_OF_REC => rec = None,
                _ => return Some((self.titles[item], rec?)),
            }
            None
        })
    }

    fn title_at(&self, line: usize) -> &'a str {
        let item = self.starts.partition_point(|&start| start <= line).saturating_sub(1);
        self.title(item)
    }

    fn title(&self, item: usize) -> &'a str {
        match self.titles.get(item).copied() {
            Some(END_OF_REC) => "end of rec",
            title => title.unwrap_or_default(),
        }
    }
}

/// The keyword and name of the item that `line` starts, if it starts one.
fn title(line: &str) -> Option<&str> {
    // Most lines are instructions or fields.
    if line.as_bytes().get(..5).is_some_and(|start| start.starts_with(b"    ") && start[4] != b'(')
    {
        return None;
    }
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
    let locator = Locator::new(code);
    let keyword = locator.keyword(0);
    let is_import = Keyword::from_word(&code[keyword.range()]) == Some(Keyword::Import);
    let arguments = iter::successors(Some(keyword), |last| Some(locator.token(last.end))).skip(1);
    let names = arguments.take(if is_import { 2 } else { 1 });
    let last = names.take_while(|token| code[token.range()].starts_with(['$', '"'])).last();
    Some(&code[keyword.to(last.unwrap_or(keyword)).range()])
}
