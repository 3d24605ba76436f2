//! Seeded slips in valid text: each should give one error, which shows its line and can undo it.
//!
//! `WGC_SHOW_SLIPS=missed` prints the messages that fall short, and `all` prints every one.

mod kinds;

use std::ops::{Range, RangeInclusive};
use std::path::Path;
use std::{env, fs};

use fastrand::Rng;
use kinds::{KINDS, LOST_LOCAL, Maker, Slip};
use libtest_mimic::Trial;
use wgc::syntax::Tree;
use wgc::{Diagnostic, Features, Fix, Options, Severity};

use crate::inputs::{HAND_WRITTEN, assert_none, files, with_corpus};
use crate::seeds::seeded;

/// The shares of slips, in per cent, that give one error, show their line, and are undone by a fix.
const TARGETS: [f64; 3] = [97.0, 97.0, 90.0];

pub fn trials() -> Vec<Trial> {
    let examples = || {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        pairs(&valid_texts([root.join("examples"), root.join("tests/format")]));
        Ok(())
    };
    vec![
        Trial::test("slips::two_slips_in_examples", examples),
        with_corpus("slips::two_slips_in_real_files", |corpus| pairs(&hand_written(corpus))),
        with_corpus("slips::one_error_that_a_fix_undoes", |corpus| singles(&hand_written(corpus))),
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

fn singles(texts: &[String]) {
    let (mut sums, mut total, mut worse) = ([0.0; 3], 0, Vec::new());
    let show = env::var("WGC_SHOW_SLIPS").unwrap_or_default();
    println!("| slip | made | one error | shows its line | a fix undoes it |");
    for ((kind, _), places) in KINDS.iter().zip(places(texts)) {
        let (mut made, mut counts) = (0, [0; 3]);
        for mut rng in seeded(60) {
            let (original, slips) = pick(&mut rng, &places);
            let slip = pick(&mut rng, slips);
            let text = replaced(original, slip.range.clone(), &slip.text);
            let found = errors(&text);
            if found.is_empty() {
                continue;
            }
            let lines = lines_of(&text, slip);
            let mut spans =
                found.iter().flat_map(Diagnostic::labels).map(|label| label.span.range());
            let mended: Vec<String> =
                found.iter().flat_map(Diagnostic::fixes).map(|fix| applied(&text, fix)).collect();
            let outcome = [
                found.len() == 1,
                spans.any(|span| {
                    lines.contains(&line_of(&text, span.start))
                        || lines.contains(&line_of(&text, span.end))
                }),
                mended.iter().any(|mended| is_undone(kind, original, mended)),
            ];
            made += 1;
            counts = [0, 1, 2].map(|column| counts[column] + usize::from(outcome[column]));
            let report = || {
                format!(
                    "{kind}, line {}: {outcome:?}\n{}\n",
                    lines.start() + 1,
                    wgc::assemble(&text, &options()).unwrap_err()
                )
            };
            if mended.iter().any(|mended| errors(mended).len() > found.len()) {
                worse.push(format!("a fix leaves more errors: {}", report()));
            }
            if show == "all" || show == "missed" && outcome.contains(&false) {
                let line =
                    original.lines().nth(line_of(original, slip.range.start)).unwrap_or_default();
                println!("=== was: {line}\n{}", report());
            }
        }
        let shares = counts.map(|count| 100.0 * count as f64 / made as f64);
        println!("| {kind} | {made} | {:.0}% | {:.0}% | {:.0}% |", shares[0], shares[1], shares[2]);
        sums = [0, 1, 2].map(|column| sums[column] + shares[column]);
        total += made;
    }
    let means = sums.map(|sum| sum / KINDS.len() as f64);
    println!(
        "| mean, in {} files | {total} | {:.1}% | {:.1}% | {:.1}% |",
        texts.len(),
        means[0],
        means[1],
        means[2]
    );
    assert_none(&worse);
    assert!(means.iter().zip(TARGETS).all(|(&mean, target)| mean >= target), "{means:?}");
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
