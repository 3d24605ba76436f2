//! What is done only for speed changes no result: the parser's short cut for common instructions,
//! and skipping a function's code by its indentation.

use fastrand::Rng;
use wgc::syntax::{Kind, Tree};

use crate::mutants::mutate;
use crate::peers::{Comparison, Proposals};
use crate::seeds::seeded;
use crate::smith;

fn outcome(text: &str) -> (Option<Vec<u8>>, Vec<String>) {
    let options = Proposals::all().options();
    let binary = wgc::assemble(text, &options).ok().map(|assembly| assembly.binary);
    let diagnostics = wgc::check(text, &options);
    (binary, diagnostics.iter().map(|one| format!("{} {}", one.code(), one.message())).collect())
}

/// The short cut takes no instruction whose name a tab follows.
fn with_after_keywords(text: &str, blank: char) -> String {
    let mut text_with_blanks = text.to_owned();
    let tree = Tree::parse(text).unwrap();
    let keywords: Vec<_> = tree.nodes().filter(|node| node.kind() == Kind::Keyword).collect();
    for keyword in keywords.iter().rev() {
        let end = keyword.span().range().end;
        if text[end..].starts_with(' ') {
            text_with_blanks.remove(end);
        }
        text_with_blanks.insert(end, blank);
    }
    text_with_blanks
}

#[test]
fn the_short_cut_agrees_with_the_parser() {
    for mut random in seeded(40) {
        let binary = smith::module(&mut random, 3);
        let Some(valid) = smith::print(&binary, random.bool(), random.bool()) else { continue };
        let mutants = [(); 4].map(|()| mutate(&valid, &mut random));
        for text in mutants.iter().chain([&valid]) {
            let [quick, slow] = [' ', '\t'].map(|blank| outcome(&with_after_keywords(text, blank)));
            let unquoted = |messages: Vec<String>| {
                Vec::from_iter(messages.iter().map(|it| it.replace('\t', " ")))
            };
            assert_eq!((quick.0, quick.1), (slow.0, unquoted(slow.1)), "{text}");
        }
    }
}

/// Indents some lines as fields are, and puts lines that look like fields into comments.
fn misleading(text: &str, random: &mut Rng) -> String {
    let mislead = |line: &str| match random.u8(..60) {
        0..3 => format!("  {}\n", line.trim_start()),
        3 => format!(" {line}\n"),
        4 => format!("(;\n  (func $not_here)\n;){line}\n"),
        5 => format!("(@unknown\n  (func $nor_here)\n){line}\n"),
        _ => format!("{line}\n"),
    };
    text.lines().map(mislead).collect()
}

#[test]
fn indentation_that_misleads_changes_no_byte() {
    let mut comparison = Comparison::default();
    for mut random in seeded(100) {
        let binary = smith::module(&mut random, 3);
        let Some(text) = smith::print(&binary, false, false) else { continue };
        comparison.check(&misleading(&text, &mut random), Proposals::all());
    }
    assert!(comparison.valid > 50);
    comparison.finish("misleading");
}

/// Some of `pieces`, in a random order. The last is rare, as it makes most texts wrong.
fn jumble(pieces: &[&str], random: &mut Rng) -> String {
    let mut text = String::new();
    for _ in 0..random.usize(..40) {
        let count = pieces.len() - usize::from(random.u8(..8) > 0);
        text += pieces[random.usize(..count)];
    }
    text
}

#[test]
fn strings_and_comments_are_read_alike_at_every_alignment() {
    let mut comparison = Comparison::default();
    let data = ["a", "0", "é", "plain text", r"\00", r"\fF", r"\n", r"\\", r#"\""#, r"\u{e9}"];
    let comment = ["x", "some words ", "; ", " (", ") ", "\0", "(; ;)", "(;;)"];
    for mut random in seeded(1000) {
        let fault = random.choice([r"\0g", r"\g0", r"\@0", "\\", "\t", "\x7f", "\""]).unwrap();
        let data = jumble(&[&data[..], &[fault]].concat(), &mut random);
        comparison.check(&format!("(data \"{data}\")"), Proposals::all());
        let fault = random.choice(["(;", ";)"]).unwrap();
        let comment = jumble(&[&comment[..], &[fault]].concat(), &mut random);
        comparison.check(&format!("(func (;{comment};) nop)"), Proposals::all());
    }
    assert!((1200..1900).contains(&comparison.valid), "{}", comparison.valid);
}
