//! Upgraded text runs, and returns what it did.

#[path = "../fix/cases.rs"]
mod cases;

use std::fs;
use std::path::Path;

use libtest_mimic::Trial;
use wgc::{Features, Options};

use crate::corpus::is_valid;
use crate::inputs::{assert_none, files, with_corpus, with_suites};
use crate::script::{self, Verdict};
use crate::wasmtime::{call_main, with_wasmtime};

/// How many of the corpus files that `wat` or `wasmparser` refuses assemble, at least.
const RESCUED: usize = 20;

pub fn trials() -> Vec<Trial> {
    vec![
        with_wasmtime("fix::cases_run_in_wasmtime", cases_run),
        with_wasmtime("fix::both_readings_of_nominal_types_run", both_readings_run),
        with_corpus("fix::corpus", corpus),
        with_suites("fix::valid_modules_stay", valid_modules_stay),
    ]
}

fn cases_run() {
    let cases: Vec<_> = cases::all().into_iter().filter(|case| case.main.is_some()).collect();
    let binary = |case: &cases::Case| {
        let assembly =
            wgc::assemble(&wgc::fix(&case.text, &Options::default()).text, &Options::default());
        assembly.unwrap_or_else(|error| panic!("{}: {error}", case.name)).binary
    };
    let answers = call_main(&cases.iter().map(binary).collect::<Vec<_>>());
    assert_eq!(answers.len(), cases.len());
    let wrong = cases
        .iter()
        .zip(&answers)
        .filter(|(case, answer)| answer.split(':').next() != case.main.as_deref());
    assert_none(
        &wrong.map(|(case, answer)| format!("{}: {answer}", case.name)).collect::<Vec<_>>(),
    );
    println!("{} cases ran", cases.len());
}

/// Each of the two offers leads to a module that does what its reading says.
fn both_readings_run() {
    let options = Options::default();
    let (mut binaries, mut expected) = (Vec::new(), Vec::new());
    for (name, results) in
        [("siblings", ["0", "1"]), ("cousins", ["0", "1"]), ("function-types", ["10", "11"])]
    {
        let case =
            cases::all().into_iter().find(|it| it.name == format!("binaryen-nominal-{name}"));
        let fixed = wgc::fix(&case.unwrap().text, &options);
        let offers = fixed.errors.iter().map(|error| error.fixes()).find(|fixes| fixes.len() == 2);
        for offer in offers.unwrap() {
            let mut text = fixed.text.clone();
            offer
                .edits
                .iter()
                .rev()
                .for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
            let assembly = wgc::assemble(&wgc::fix(&text, &options).text, &options);
            binaries.push(assembly.unwrap_or_else(|error| panic!("{name}: {error}")).binary);
        }
        expected.extend(results);
    }
    assert_eq!(call_main(&binaries), expected);
}

fn corpus(corpus: &Path) {
    let mut options = Options::default();
    options.features = Features::all();
    let (mut refused, mut rescued, mut failures) = (0, 0, Vec::new());
    for path in files(corpus, &[".wat", ".wast"]) {
        let text = String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned();
        let fixed = wgc::fix(&text, &options);
        let mut fail = |problem| failures.push(format!("{}: {problem}", path.display()));
        if wat::parse_str(&text).is_ok_and(|binary| is_valid(&binary)) {
            if fixed.text != text {
                fail("a valid file was changed");
            }
            continue;
        }
        refused += 1;
        if wgc::fix(&fixed.text, &options).text != fixed.text {
            fail("a second `fix` changes it");
        }
        if comments(&text).is_some_and(|before| comments(&fixed.text) != Some(before)) {
            fail("its comments changed");
        }
        match wgc::assemble(&fixed.text, &options) {
            Ok(assembly) if is_valid(&assembly.binary) => rescued += 1,
            Ok(_) => fail("`wasmparser` refuses the binary"),
            Err(_) => {}
        }
    }
    assert_none(&failures);
    println!("{rescued} of the {refused} files that the peers refuse assemble after `fix`");
    assert!(rescued >= RESCUED);
}

/// In sorted order, since a comment moves with its field. `None` if the text does not lex.
fn comments(text: &str) -> Option<Vec<&str>> {
    let tree = wgc::syntax::Tree::parse(text).ok()?;
    let (mut nodes, mut comments): (Vec<_>, Vec<_>) = (tree.roots().collect(), Vec::new());
    while let Some(node) = nodes.pop() {
        nodes.extend(node.children());
        comments.extend(node.is_comment().then(|| &text[node.span().range()]));
    }
    comments.sort_unstable();
    Some(comments)
}

fn valid_modules_stay(suites: &Path) {
    let mut failures = Vec::new();
    for (folder, features) in script::SPEC_FOLDERS {
        let mut options = Options::default();
        options.features = features.parse().unwrap();
        for case in script::cases_in(&suites.join("spec").join(folder)) {
            let Ok(text) = str::from_utf8(&case.source) else { continue };
            let fixed = wgc::fix(text, &options).text;
            if case.verdict == Verdict::Valid && fixed != text {
                failures.push(format!("{}: a valid module was changed", case.place));
            } else if fixed != text && wgc::fix(&fixed, &options).text != fixed {
                failures.push(format!("{}: a second `fix` changes it", case.place));
            }
        }
    }
    assert_none(&failures);
}
