//! `wgc explain`, and each example of the error index.

use std::env;
use std::path::Path;

use crate::assert_snapshot;
use crate::sandbox::{Run, Sandbox, WGC};

const INDEX: &str = include_str!("../../book/src/error-index.md");

/// Only a bug in wgc could give this one.
const WITHOUT_EXAMPLE: &str = "E0901";

/// Runs the example that follows `title`, and gives the codes that it draws.
fn codes_of_example(entry: &str, title: &str) -> Vec<String> {
    let (_, rest) = entry.split_once(&format!("\n{title}")).expect("an example is missing");
    let (caption, rest) = rest.split_once("```").unwrap();
    let (language, example) = rest.split_once("\n```").unwrap().0.split_once('\n').unwrap();
    let sandbox = Sandbox::new();
    let run = if language == "sh" {
        let folder = Path::new(WGC).parent().unwrap().display();
        let path = format!("{folder}:{}", env::var("PATH").unwrap());
        Run::of(sandbox.program("sh").args(["-c", example]).env("PATH", path))
    } else if language == "wast" {
        sandbox.write("example.wast", example);
        sandbox.run("check example.wast")
    } else {
        // The caption may give flags, or a whole command.
        let given = caption.split('`').nth(1).unwrap_or_default();
        let command = given.strip_prefix("wgc ").map_or(format!("check {given}"), String::from);
        sandbox.run_with_stdin(&format!("{command} -"), example)
    };
    let headings = run.stderr().lines().filter_map(|line| {
        let (_, rest) = line.split_once("error[").or(line.split_once("warning["))?;
        Some(rest[..5].to_owned())
    });
    let mut codes: Vec<String> = headings.collect();
    if codes.is_empty() && !run.0.status.success() {
        codes.push(run.stderr().to_owned());
    }
    codes
}

#[test]
fn each_wrong_example_draws_its_code_alone_and_each_right_one_nothing() {
    let index = INDEX.replace('\r', "");
    let mut failures = Vec::new();
    for entry in index.split("\n### ").skip(1) {
        let code = &entry[..5];
        let lacks_engine = code.starts_with("E10") && cfg!(not(feature = "run"));
        if code == WITHOUT_EXAMPLE || lacks_engine || cfg!(not(unix)) && entry.contains("```sh") {
            continue;
        }
        let (wrong, right) = (codes_of_example(entry, "Wrong"), codes_of_example(entry, "Right"));
        // A short example may well define what it does not go on to use.
        let is_beside_the_point = |found: &str| found != code && matches!(found, "W0007" | "W0019");
        let mut drawn = wrong.iter().filter(|found| !is_beside_the_point(found)).peekable();
        if drawn.peek().is_none() || drawn.any(|found| found != code) {
            failures.push(format!("{code}: the wrong example draws {wrong:?}"));
        }
        if !right.iter().all(|found| is_beside_the_point(found)) {
            failures.push(format!("{code}: the right example draws {right:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_rule_is_laid_out_for_the_terminal() {
    let sandbox = Sandbox::new();
    let page = sandbox.run("explain E0312").exits(0);
    assert_snapshot("explain", page.stdout());
    for spelling in ["e0312", "0312", "312"] {
        assert_eq!(sandbox.run(&format!("explain {spelling}")).stdout(), page.stdout());
    }
}

#[test]
fn without_a_code_it_lists_them_all() {
    let list = Sandbox::new().run("explain").exits(0);
    let headings: Vec<&str> = INDEX.lines().filter_map(|line| line.strip_prefix("### ")).collect();
    assert_eq!(list.stdout().lines().collect::<Vec<_>>(), headings);
}

#[test]
fn an_unknown_code_is_wrong_usage() {
    Sandbox::new().run("explain E9999").exits(2).says("`wgc explain` lists them all");
}
