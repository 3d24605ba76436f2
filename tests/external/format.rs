//! The formatter on the suites and the corpus.

#[path = "../support/formatting.rs"]
mod formatting;

use std::fs;
use std::path::Path;

use formatting::{format_faithfully, tokens};
use libtest_mimic::Trial;
use unicode_width::UnicodeWidthStr;
use wast::lexer::TokenKind;
use wgc::FormatOptions;

use crate::inputs::{HAND_WRITTEN, assert_none, files, with_corpus, with_suites};

pub fn trials() -> Vec<Trial> {
    vec![
        with_suites("format::suites_keep_their_meaning", keeps_the_meaning),
        with_corpus("format::corpus_keeps_its_meaning", keeps_the_meaning),
        with_corpus("format::hand_written_files_stay_compact", hand_written_files_stay_compact),
        with_corpus("format::parts_and_switches_keep_their_depth", parts_keep_their_depth),
    ]
}

fn keeps_the_meaning(folder: &Path) {
    let mut failures = Vec::new();
    let (mut formatted, mut refused) = (0, 0);
    for path in files(folder, &[".wat", ".wast"]) {
        let text = fs::read_to_string(&path).unwrap();
        let outcome = if is_well_formed(&without_scheme_comments(&text)) {
            formatted += 1;
            format_as_with_comments(&text).err()
        } else {
            refused += 1;
            wgc::format(&text, &FormatOptions::default()).ok().map(|_| "not refused".to_owned())
        };
        failures.extend(outcome.map(|why| format!("{}: {why}", path.display())));
    }
    println!("{formatted} files formatted, {refused} refused");
    assert_none(&failures);
    assert!(formatted > refused);
}

/// Formats `text` faithfully, and its Scheme comments as if they were ordinary ones.
fn format_as_with_comments(text: &str) -> Result<(), String> {
    let (options, commented) = (FormatOptions::default(), without_scheme_comments(text));
    let expected = format_faithfully(&commented, &options)?;
    if commented == text {
        return Ok(());
    }
    let formatted = wgc::format(text, &options).map_err(|error| error.to_string())?;
    let is_alike = without_scheme_comments(&formatted) == expected
        && formatted.matches(";*").count() == text.matches(";*").count();
    if is_alike { Ok(()) } else { Err("the Scheme comments make a difference".to_owned()) }
}

/// Whether the text lexes, balances, and has reserved tokens only in annotations.
fn is_well_formed(text: &str) -> bool {
    let Some(tokens) = tokens(text) else { return false };
    // For each open form, whether it is or lies in an annotation.
    let mut open: Vec<bool> = Vec::new();
    for (kind, spelling) in tokens {
        let in_annotation = open.last() == Some(&true);
        match (kind, open.last_mut()) {
            (TokenKind::Annotation, Some(innermost)) => *innermost = true,
            (TokenKind::Reserved, Some(innermost)) if spelling.starts_with('@') => {
                *innermost = true
            }
            (TokenKind::LParen, _) => open.push(in_annotation),
            (TokenKind::RParen, Some(_)) => drop(open.pop()),
            (TokenKind::RParen, None) => return false,
            (TokenKind::Reserved, _) if !in_annotation => return false,
            _ => {}
        }
    }
    open.is_empty()
}

fn hand_written_files_stay_compact(corpus: &Path) {
    let options = FormatOptions::default();
    for project in HAND_WRITTEN {
        let (mut written, mut printed, mut code, mut too_wide) = (0, 0, 0, 0);
        for path in files(&corpus.join(project), &[".wat"]) {
            let text = without_scheme_comments(&fs::read_to_string(path).unwrap());
            if !is_well_formed(&text) {
                continue;
            }
            let formatted = format_faithfully(&text, &options).unwrap();
            written += non_blank_lines(&text).count();
            printed += non_blank_lines(&formatted).count();
            for line in non_blank_lines(&formatted).map(code_of).filter(|line| !line.is_empty()) {
                code += 1;
                too_wide += usize::from(line.width() > options.width);
            }
        }
        println!("{project}: {written} lines became {printed}; {too_wide} of {code} are too wide");
        assert!(written > 0 && printed * 100 <= written * 105, "{project} grew");
        // EXACT has tables in wide rows, which the formatter keeps.
        assert!(project == "EXACT" || too_wide * 1000 < code * 5, "{project} passes the width");
    }
}

/// The parts of `wine-assembly` are indented by two, and its switches have 256 cases.
fn parts_keep_their_depth(corpus: &Path) {
    let mut parts = 0;
    for path in files(&corpus.join("wine-assembly"), &[".wat"]) {
        let text = fs::read_to_string(&path).unwrap();
        if is_well_formed(&text) {
            let formatted = wgc::format(&text, &FormatOptions::default()).unwrap();
            assert!(formatted.starts_with("  ;;"), "{} lost its indentation", path.display());
            assert!(formatted.len() * 4 <= text.len() * 5, "{} grew", path.display());
            parts += 1;
        }
    }
    assert!(parts > 40);
}

/// Bigloo's files go through its Scheme reader, and each starts with lines of `;* … */`.
fn without_scheme_comments(text: &str) -> String {
    let lines = text.split_inclusive('\n');
    let is_comment = |line: &str| line.trim_start().starts_with(";*");
    lines.map(|line| line.replacen(";*", ";;", is_comment(line).into())).collect()
}

fn non_blank_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.trim().is_empty())
}

/// A line without its line comment, whose length is the author's business.
fn code_of(line: &str) -> &str {
    let comment = tokens(line).and_then(|mut tokens| tokens.pop());
    let comment = comment.filter(|(kind, _)| *kind == TokenKind::LineComment);
    line[..line.len() - comment.map_or(0, |(_, text)| text.len())].trim_end()
}
