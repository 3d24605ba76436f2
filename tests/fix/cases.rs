//! The texts that `fix` is tried on. A file's first line says what becomes of it:
//!
//! | first line | outcome |
//! |---|---|
//! | `;; expect: ok` | it is valid, and stays as it is |
//! | `;; expect: fix` | it assembles after `fix` |
//! | `;; expect: stuck says a; b` | errors are left, which say `a` and `b` in any letter case |
//!
//! `main=42` or `main=trap` after `ok` or `fix` is what its export `main` then does in Wasmtime.

#![allow(dead_code, reason = "each test target uses a part of this")]

use std::fs;
use std::path::Path;

const FOLDERS: [&str; 7] = [
    "cases",
    "fix/early",
    "fix/draft",
    "fix/overview",
    "fix/binaryen",
    "fix/declarations",
    "fix/examples",
];

pub struct Case {
    /// The folder's last name and the file's stem.
    pub name: String,
    pub text: String,
    pub outcome: Outcome,
    pub main: Option<String>,
}

#[derive(PartialEq)]
pub enum Outcome {
    Valid,
    Fixed,
    Stuck { phrases: Vec<String> },
}

pub fn all() -> Vec<Case> {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    let mut cases = Vec::new();
    for folder in FOLDERS {
        for path in fs::read_dir(tests.join(folder)).unwrap().map(|entry| entry.unwrap().path()) {
            let stem = path.file_stem().unwrap().to_string_lossy();
            let name = format!("{}-{stem}", folder.trim_start_matches("fix/"));
            match read(name, fs::read_to_string(&path).unwrap()) {
                Some(case) => cases.push(case),
                // That folder also serves other commands.
                None => assert_eq!(folder, "cases", "{path:?} expects nothing"),
            }
        }
    }
    cases.sort_by(|a, b| a.name.cmp(&b.name));
    cases
}

fn read(name: String, text: String) -> Option<Case> {
    let (_, expectation) = text.lines().next()?.split_once(";; expect: ")?;
    let (verb, rest) = expectation.split_once(' ').unwrap_or((expectation, ""));
    let outcome = match verb {
        "ok" => Outcome::Valid,
        "fix" => Outcome::Fixed,
        "stuck" => {
            let phrases = rest.strip_prefix("says ")?.split("; ").map(str::to_lowercase);
            Outcome::Stuck { phrases: phrases.collect() }
        }
        _ => return None,
    };
    let main = rest.strip_prefix("main=").map(String::from);
    Some(Case { name, text, outcome, main })
}
