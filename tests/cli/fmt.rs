//! `wgc fmt`, and with it the driver of every command that rewrites files.

use std::fs::File;
use std::time::SystemTime;

use crate::sandbox::Sandbox;
use crate::{MALFORMED, MESSY, TIDY};

#[test]
fn folders_are_searched_as_git_would_see_them() {
    let formatted = ["a.wat", "deep/er/b.wast"];
    let untouched = ["notes.txt", "build/c.wat", "deep/generated.wat", ".cache/d.wat"];
    let dir = Sandbox::with(&[(".gitignore", "/build\ngenerated.*\n")]);
    formatted.iter().chain(&untouched).for_each(|name| dir.write(name, MESSY));
    dir.run("fmt .").exits(0).is_silent();
    assert_eq!(formatted.map(|name| dir.text(name)), [TIDY; 2]);
    assert_eq!(untouched.map(|name| dir.text(name)), [MESSY; 4]);

    dir.run(&format!("fmt {}", untouched.join(" "))).exits(0);
    assert_eq!(untouched.map(|name| dir.text(name)), [TIDY; 4]);
}

#[test]
fn a_gitignore_above_the_repository_does_not_count() {
    let dir = Sandbox::with(&[(".gitignore", "*"), ("repo/.git/HEAD", ""), ("repo/a.wat", MESSY)]);
    dir.run("fmt repo").exits(0);
    assert_eq!(dir.text("repo/a.wat"), TIDY);
}

#[test]
fn a_folder_without_text_files_is_mentioned() {
    Sandbox::new().run("fmt .").exits(0).says("no .wat or .wast files in `.`");
}

#[test]
fn a_bad_file_stays_and_does_not_stop_the_others() {
    let dir = Sandbox::with(&[("a.wat", MALFORMED), ("b.wat", MESSY), ("c.wat", MESSY)]);
    dir.run("fmt a.wat b.wat").exits(1).says("a.wat:2:3");
    dir.run("fmt missing.wat c.wat").exits(2);
    assert_eq!(["a.wat", "b.wat", "c.wat"].map(|name| dir.text(name)), [MALFORMED, TIDY, TIDY]);
}

#[test]
fn an_unchanged_file_is_not_rewritten() {
    let dir = Sandbox::with(&[("a.wat", TIDY)]);
    let file = File::options().write(true).open(dir.path("a.wat")).unwrap();
    file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
    dir.run("fmt a.wat").exits(0);
    assert_eq!(dir.path("a.wat").metadata().unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
}

#[test]
fn check_and_diff_write_nothing() {
    let messy = TIDY.replace("    (i32", "(i32");
    let dir = Sandbox::with(&[("a.wat", &messy), ("b.wat", TIDY)]);
    dir.run("fmt --check --diff b.wat").exits(0).is_silent();
    assert_eq!(dir.run("fmt --check a.wat b.wat").exits(1).stderr(), "would reformat a.wat\n");
    let diff = dir.run("fmt --diff a.wat").exits(0);
    assert!(diff.stdout().starts_with("--- a.wat\n+++ a.wat\n@@ -1,3 +1,3 @@\n (module\n"));
    assert!(diff.stdout().ends_with("\n-(i32.const 1)))\n+    (i32.const 1)))\n"));
    assert_eq!(dir.run("fmt --check --diff a.wat").exits(1).stdout(), diff.stdout());
    let coloured = dir.run("fmt --diff --color always a.wat");
    assert!(coloured.stdout().contains("\x1b[31m-(i32.const 1)))\x1b[0m\n"));
    assert_eq!(dir.text("a.wat"), messy);
}

#[test]
fn standard_input_goes_to_standard_output() {
    let dir = Sandbox::new();
    assert_eq!(dir.run_with_stdin("fmt -", MESSY).exits(0).stdout(), TIDY);
    assert_eq!(dir.run_with_stdin("fmt -", TIDY).exits(0).stdout(), TIDY);
    assert_eq!(dir.run_with_stdin("fmt - --check", MESSY).exits(1).stdout(), "");
    let refused = dir.run_with_stdin("fmt - --stdin-filename new/x.wat", MALFORMED);
    assert_eq!(refused.exits(1).says("new/x.wat:2:3").stdout(), "");
    assert!(dir.names().is_empty());
}

#[test]
fn width_and_indent_shape_the_output() {
    let dir = Sandbox::new();
    let format = |flags| dir.run_with_stdin(&format!("fmt - {flags}"), MESSY);
    assert_eq!(format("--indent 4").stdout(), TIDY.replace("  ", "    "));
    assert_eq!(format("--indent tabs").stdout(), TIDY.replace("  ", "\t"));
    assert!(format("--width 30").stdout().lines().count() > TIDY.lines().count());
    format("--width 0").exits(2).says("from 1 to");
    format("--indent wide").exits(2).says("tabs");
}
