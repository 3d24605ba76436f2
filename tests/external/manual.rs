//! Follows the manual as a reader would.
//!
//! A code block marked `file=NAME` is saved. In a `console` block, each line that starts with `$ `
//! is run, and the lines after it are what it prints. `WGC_BLESS=1` writes those lines.

use std::path::Path;
use std::{env, fs};

use libtest_mimic::Trial;

use crate::sandbox::Sandbox;
use crate::wasmtime::with_wasmtime;

const PAGES: &[&str] = &[
    "README.md",
    "book/src/binaries.md",
    "book/src/comparison.md",
    "book/src/debugging.md",
    "book/src/diagnostics.md",
    "book/src/dis.md",
    "book/src/fix.md",
    "book/src/investigating.md",
    "book/src/linking.md",
    "book/src/projects.md",
    "book/src/running.md",
    "book/src/scripts.md",
    "book/src/snapshots.md",
    "book/src/tutorial.md",
    "book/src/types.md",
];

pub fn trials() -> Vec<Trial> {
    let trial = |&page: &&'static str| {
        let needs_engine = ["running.md", "tutorial.md"].iter().any(|name| page.ends_with(name));
        let trial = with_wasmtime(&format!("manual::{page}"), move || follow(page));
        (cfg!(feature = "run") || !needs_engine).then_some(trial)
    };
    PAGES.iter().filter_map(trial).collect()
}

fn follow(page: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(page);
    let (written, sandbox) = (fs::read_to_string(&path).unwrap(), Sandbox::new());
    let mut parts: Vec<String> = written.split("```").map(String::from).collect();
    for block in parts.iter_mut().skip(1).step_by(2) {
        let (info, content) = block.split_once('\n').unwrap();
        if let Some((_, name)) = info.split_once("file=") {
            sandbox.write(name, content);
        } else if info == "console" {
            let commands = content.lines().filter_map(|line| line.strip_prefix("$ "));
            let session: String = commands.map(|command| run(&sandbox, command)).collect();
            *block = format!("console\n{session}");
        }
    }
    let seen = parts.join("```");
    assert!(seen.contains("\n$ wgc "), "{page} runs nothing");
    if env::var_os("WGC_BLESS").is_some() {
        return fs::write(path, seen).unwrap();
    }
    assert!(seen == written, "{page} is out of date. Its commands now give:\n{seen}");
}

fn run(sandbox: &Sandbox, command: &str) -> String {
    let run = sandbox.shell(&format!("wgc() {{ \"$WGC\" \"$@\"; }}; exec 2>&1; {command}"));
    let lines = run.stdout().trim_end().lines().map(|line| format!("{}\n", line.trim_end()));
    format!("$ {command}\n{}", lines.collect::<String>())
}
