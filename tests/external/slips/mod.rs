//! Seeded slips in valid text: each should give one error, which shows its line and can undo it.
//!
//! `WGC_SHOW_SLIPS=missed` prints the messages that fall short, and `all` prints every one. The
//! messages for the held-out projects are never printed, so that nothing is tuned on them.

mod any_kind;
mod kinds;

use std::ops::{Range, RangeInclusive};
use std::path::Path;
use std::{env, fs};

use any_kind::LOST_PARENS;
use fastrand::Rng;
use kinds::{KINDS, LOST_LOCAL, Maker, Slip};
use libtest_mimic::Trial;
use wgc::syntax::{Node, Tree};
use wgc::{Diagnostic, Features, Fix, Options, Severity};

use crate::inputs::{HAND_WRITTEN, assert_none, files, with_corpus};
use crate::seeds::seeded;
use crate::wasmtime::{call_main, with_wasmtime};

/// The least shares of slips, in per cent, that give one error, show their line, and are undone by
/// a fix.
const NAMED_TARGETS: [f64; 3] = [99.0, 97.0, 97.0];
const ANY_KIND_TARGETS: [f64; 3] = [95.0, 95.0, 70.0];

/// The largest share of slips for which the fixes make only some other valid program.
const MAX_MISLED: f64 = 5.0;

/// The hand-written projects that the repair search is developed on. The others are held out.
const DEVELOPMENT: [&str; 5] = ["EXACT", "raw-wasm", "wasm_of_ocaml", "wat-lsp", "wax"];

#[derive(Clone, Copy, PartialEq)]
enum Half {
    Development,
    HeldOut,
}

pub fn trials() -> Vec<Trial> {
    let examples = || {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        pairs(&valid_texts([root.join("examples"), root.join("tests/format")]));
        Ok(())
    };
    vec![
        Trial::test("slips::two_slips_in_examples", examples),
        with_wasmtime("slips::offered_fixes_keep_the_result", offered_fixes_keep_the_result),
        with_corpus("slips::two_slips_in_real_files", |corpus| pairs(&hand_written(corpus))),
        with_corpus("slips::one_error_that_a_fix_undoes", |corpus| named(&hand_written(corpus))),
        with_corpus("slips::any_kind_in_development", |it| any_kind(it, Half::Development)),
        with_corpus("slips::any_kind_held_out", |it| any_kind(it, Half::HeldOut)),
    ]
}

fn options() -> Options {
    let mut options = Options::default();
    options.features = Features::all();
    options
}

fn binary(text: &str) -> Option<Vec<u8>> {
    wgc::assemble(text, &options()).ok().map(|assembly| assembly.binary)
}

fn errors(text: &str) -> Vec<Diagnostic> {
    let mut found = wgc::check(text, &options());
    found.retain(|diagnostic| diagnostic.severity() == Severity::Error);
    found
}

fn hand_written(corpus: &Path) -> Vec<String> {
    valid_texts(HAND_WRITTEN.map(|folder| corpus.join(folder)))
}

/// Text inside annotations is not read, so files for a preprocessor are left out.
fn valid_texts(folders: impl IntoIterator<Item = impl AsRef<Path>>) -> Vec<String> {
    let paths = folders.into_iter().flat_map(|folder| files(folder.as_ref(), &[".wat"]));
    let texts = paths.filter_map(|path| fs::read_to_string(path).ok());
    texts
        .filter(|text| {
            binary(text).is_some() && !text.contains("(@if") && !text.contains("(component")
        })
        .collect()
}

/// For each kind, the texts that have a place for it, each with all its places.
fn places(texts: &[String]) -> Vec<Vec<(&str, Vec<Slip>)>> {
    let trees: Vec<Tree> = texts.iter().map(|text| Tree::parse(text).unwrap()).collect();
    let of_kind = |&(_, make): &(&str, Maker)| {
        let in_each = texts.iter().zip(&trees).map(|(text, tree)| {
            (&**text, tree.nodes().filter_map(|node| make(node, text)).collect::<Vec<_>>())
        });
        in_each.filter(|(_, slips)| !slips.is_empty()).collect()
    };
    KINDS.iter().map(of_kind).collect()
}

fn pick<'a, T>(rng: &mut Rng, items: &'a [T]) -> &'a T {
    &items[rng.usize(..items.len())]
}

fn replaced(text: &str, range: Range<usize>, new: &str) -> String {
    [&text[..range.start], new, &text[range.end..]].concat()
}

fn applied(text: &str, fix: &Fix) -> String {
    fix.edits
        .iter()
        .rev()
        .fold(text.to_owned(), |text, edit| replaced(&text, edit.span.range(), &edit.text))
}

fn line_of(text: &str, at: usize) -> usize {
    text[..at].matches('\n').count()
}

/// The lines of a slip that has been made in `text`; if it has emptied its line, those beside it too.
fn lines_of(text: &str, slip: &Slip) -> RangeInclusive<usize> {
    let (start, end) = (slip.range.start, slip.range.start + slip.text.len());
    let (first, last) = (line_of(text, start), line_of(text, end));
    match text.lines().nth(first).is_none_or(|line| line.trim().is_empty()) {
        true => {
            line_of(text, text[..start].trim_end().len())
                ..=line_of(text, text.len() - text[end..].trim_start().len())
        }
        false => first..=last,
    }
}

/// A local that is declared again may stand at another place among the locals.
fn is_undone(kind: &str, original: &str, mended: &str) -> bool {
    let words = |text: &str| {
        let mut words: Vec<String> = text
            .split([' ', '\t', '\r', '\n', '(', ')'])
            .filter(|it| !it.is_empty())
            .map(String::from)
            .collect();
        words.sort();
        words
    };
    binary(mended).is_some_and(|binary_now| {
        Some(binary_now) == binary(original)
            || kind == LOST_LOCAL && words(mended) == words(original)
    })
}

/// Counts how the slips of each kind fare, and prints a row for the kind.
struct Table {
    /// The value of `WGC_SHOW_SLIPS`.
    show: String,
    /// For the current kind: the slips made, and how many have each of the four outcomes.
    made: usize,
    counts: [usize; 4],
    /// The shares of the finished kinds.
    rows: Vec<[f64; 4]>,
    total: usize,
    worse: Vec<String>,
}

impl Table {
    fn new(may_show: bool) -> Table {
        println!("| slip | made | one error | shows its line | a fix undoes it | misled |");
        let show = env::var("WGC_SHOW_SLIPS").ok().filter(|_| may_show).unwrap_or_default();
        Table { show, made: 0, counts: [0; 4], rows: Vec::new(), total: 0, worse: Vec::new() }
    }

    /// Makes the slip and counts it, unless it leaves the text valid. Returns whether it counted.
    fn add(&mut self, kind: &str, original: &str, slip: &Slip) -> bool {
        let text = replaced(original, slip.range.clone(), &slip.text);
        let found = errors(&text);
        if found.is_empty() {
            return false;
        }
        let lines = lines_of(&text, slip);
        let is_slip_line = |at: usize| match kind {
            LOST_PARENS => [lines.start(), lines.end()].contains(&&line_of(&text, at)),
            _ => lines.contains(&line_of(&text, at)),
        };
        let mut spans = found.iter().flat_map(Diagnostic::labels).map(|label| label.span.range());
        let mended: Vec<String> =
            found.iter().flat_map(Diagnostic::fixes).map(|fix| applied(&text, fix)).collect();
        let (valid, invalid): (Vec<&String>, Vec<&String>) =
            mended.iter().partition(|mended| binary(mended).is_some());
        let is_undone = valid.iter().any(|mended| is_undone(kind, original, mended));
        let outcome = [
            found.len() == 1,
            spans.any(|span| is_slip_line(span.start) || is_slip_line(span.end)),
            is_undone,
            !is_undone && !valid.is_empty(),
        ];
        self.made += 1;
        self.counts.iter_mut().zip(outcome).for_each(|(count, it)| *count += usize::from(it));
        let report = || {
            let error = wgc::assemble(&text, &options()).unwrap_err();
            format!("{kind}, line {}: {outcome:?}\n{error}\n", lines.start() + 1)
        };
        if invalid.iter().any(|mended| errors(mended).len() > found.len()) {
            self.worse.push(format!("a fix leaves more errors: {}", report()));
        }
        if self.show == "all" || self.show == "missed" && outcome != [true, true, true, false] {
            let line = original.lines().nth(line_of(original, slip.range.start));
            println!("=== was: {}\n{}", line.unwrap_or_default(), report());
        }
        true
    }

    fn end_kind(&mut self, kind: &str) {
        let made = std::mem::take(&mut self.made);
        let shares = std::mem::take(&mut self.counts).map(|it| 100.0 * it as f64 / made as f64);
        println!("| {kind} | {made} | {} |", shares.map(|it| format!("{it:.0}%")).join(" | "));
        self.rows.push(shares);
        self.total += made;
    }

    /// Prints the means of the kinds, and holds them to `targets`.
    fn finish(&self, file_count: usize, targets: [f64; 3]) {
        let mean = |column: usize| {
            self.rows.iter().map(|row| row[column]).sum::<f64>() / self.rows.len() as f64
        };
        let means = [0, 1, 2, 3].map(mean);
        let cells = means.map(|it| format!("{it:.1}%")).join(" | ");
        println!("| mean, in {file_count} files | {} | {cells} |", self.total);
        assert!(means.iter().zip(targets).all(|(&mean, target)| mean >= target), "{means:?}");
        assert!(means[3] <= MAX_MISLED, "{means:?}");
    }
}

fn named(texts: &[String]) {
    let mut table = Table::new(true);
    for ((kind, _), places) in KINDS.iter().zip(places(texts)) {
        for mut rng in seeded(60) {
            let (original, slips) = pick(&mut rng, &places);
            table.add(kind, original, pick(&mut rng, slips));
        }
        table.end_kind(kind);
    }
    table.finish(texts.len(), NAMED_TARGETS);
    assert_none(&table.worse);
}

fn any_kind(corpus: &Path, half: Half) {
    /// How many nodes of one file are tried for a slip that makes it invalid.
    const TRIES: usize = 30;
    let is_in_half = |folder: &&str| DEVELOPMENT.contains(folder) == (half == Half::Development);
    let texts = valid_texts(HAND_WRITTEN.into_iter().filter(is_in_half).map(|it| corpus.join(it)));
    let trees: Vec<Tree> = texts.iter().map(|text| Tree::parse(text).unwrap()).collect();
    let nodes: Vec<Vec<Node>> = trees.iter().map(|tree| tree.nodes().collect()).collect();
    let mut table = Table::new(half == Half::Development);
    for (kind, make) in any_kind::KINDS {
        for mut rng in seeded(if half == Half::HeldOut { 30 } else { 15 }) {
            let file = rng.usize(..texts.len());
            let (text, nodes) = (&texts[file], &nodes[file]);
            (0..TRIES).any(|_| {
                let node = rng.choice(nodes).copied();
                let slip = node.and_then(|node| make(node, text, nodes, &mut rng));
                slip.is_some_and(|slip| table.add(kind, text, &slip))
            });
        }
        table.end_kind(kind);
    }
    println!("{} slips have a fix that leaves more errors", table.worse.len());
    table.finish(texts.len(), ANY_KIND_TARGETS);
}

/// After each fix that makes it valid, a case that starts `;; expect: fix-offered main=31` gives 31.
fn offered_fixes_keep_the_result() {
    let (mut binaries, mut expected) = (Vec::new(), Vec::new());
    for path in files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases"), &[".wat"]) {
        let text = fs::read_to_string(&path).unwrap();
        let first_line = text.lines().next().unwrap_or_default();
        let Some(result) = first_line.strip_prefix(";; expect: fix-offered main=") else {
            continue;
        };
        let errors = errors(&text);
        let fixes = errors.iter().flat_map(Diagnostic::fixes);
        binaries.extend(fixes.filter_map(|fix| binary(&applied(&text, fix))));
        assert!(binaries.len() > expected.len(), "no fix makes {path:?} valid");
        expected.resize(binaries.len(), result.to_owned());
    }
    assert!(!binaries.is_empty());
    assert_eq!(call_main(&binaries), expected);
}

/// The function that holds all of `range`.
fn func_around(tree: &Tree, range: &Range<usize>) -> Option<Range<usize>> {
    let outward = std::iter::successors(tree.node_at(range.start), |node| node.parent());
    let field = outward.take_while(|node| node.head() != Some("module")).last()?;
    let func = Some(field).filter(|field| field.head() == Some("func"))?.span().range();
    (range.end < func.end).then_some(func)
}

/// Two slips in different functions are each reported as they are alone.
fn pairs(texts: &[String]) {
    let places = places(texts);
    let (mut tried, mut failures) = (0, Vec::new());
    for mut rng in seeded(1000) {
        let Some((original, slips)) =
            Some(pick(&mut rng, &places)).filter(|it| !it.is_empty()).map(|it| pick(&mut rng, it))
        else {
            continue;
        };
        let Some((_, others)) = pick(&mut rng, &places).iter().find(|(text, _)| text == original)
        else {
            continue;
        };
        let mut both = [pick(&mut rng, slips), pick(&mut rng, others)];
        both.sort_by_key(|slip| slip.range.start);
        let tree = Tree::parse(original).unwrap();
        let [Some(first), Some(second)] = both.map(|slip| func_around(&tree, &slip.range)) else {
            continue;
        };
        let make = |slips: &[&Slip]| {
            slips.iter().rev().fold(original.to_string(), |text, slip| {
                replaced(&text, slip.range.clone(), &slip.text)
            })
        };
        let summary = |text: &str| {
            errors(text)
                .iter()
                .map(|error| format!("{} {}", error.code(), error.message()))
                .collect::<Vec<_>>()
        };
        let [mut alone, second_alone] = both.map(|slip| summary(&make(&[slip])));
        // The same slip twice is one error with a count, and a lost result shows in other functions.
        let changes_type = both.iter().any(|slip| {
            original[slip.range.clone()].starts_with("(result") && slip.text.is_empty()
        });
        if first == second || alone == second_alone || changes_type {
            continue;
        }
        tried += 1;
        alone.extend(second_alone);
        let mut together = summary(&make(&both));
        alone.sort();
        together.sort();
        if together != alone {
            let lines = both.map(|slip| {
                original.lines().nth(line_of(original, slip.range.start)).unwrap_or_default().trim()
            });
            failures.push(format!("{lines:?}\n  alone: {alone:?}\n  together: {together:?}"));
        }
    }
    println!("{tried} pairs");
    assert!(tried > 50, "only {tried} pairs");
    assert_none(&failures);
}
