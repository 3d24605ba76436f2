//! What `wgc fix` writes, prints and returns. `tests/cli` covers what it shares with `wgc fmt`.

use std::fs::File;
use std::time::SystemTime;

use crate::sandbox::Sandbox;

const OLD: &str =
    "(func (param i32)\n  (set_local 0 (get_local 0)) ;; twice\n  (drop (get_local 0)))\n";
const NEW: &str =
    "(func (param i32)\n  (local.set 0 (local.get 0)) ;; twice\n  (drop (local.get 0)))\n";

/// The repair adds a line above the error that is left.
const PARTLY: &str = "\
(type $a (array (ref $b)))
(type $b (array (ref $a)))
(func (call $missing))
";

fn report(name: &str, heading: &str) -> String {
    format!(
        "{name}:2: {heading}: replace `set_local` with `local.set`\n\
         {name}:2: {heading}: replace `get_local` with `local.get` (and in 1 more place)\n"
    )
}

#[test]
fn a_file_is_fixed_in_place_and_each_change_is_named() {
    let dir = Sandbox::with(&[("a.wat", OLD)]);
    let run = dir.run("fix a.wat").exits(0);
    assert_eq!((run.stdout(), run.stderr()), ("", &*report("a.wat", "fixed")));
    assert_eq!((dir.text("a.wat"), dir.names()), (NEW.into(), vec!["a.wat".into()]));
    dir.run("fix a.wat").exits(0).is_silent();
}

#[test]
fn a_folder_is_searched_for_modules_and_not_for_scripts() {
    let dir = Sandbox::with(&[("src/a.wat", OLD), ("src/b.wast", OLD)]);
    dir.run("fix .").exits(0);
    assert_eq!([dir.text("src/a.wat"), dir.text("src/b.wast")], [NEW, OLD]);
}

#[test]
fn a_valid_file_is_not_written() {
    let dir = Sandbox::with(&[("a.wat", NEW)]);
    let file = File::options().write(true).open(dir.path("a.wat")).unwrap();
    file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
    for arguments in ["fix a.wat", "fix --check --diff a.wat"] {
        dir.run(arguments).exits(0).is_silent();
    }
    assert_eq!(dir.path("a.wat").metadata().unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
}

#[test]
fn standard_input_goes_to_standard_output() {
    let dir = Sandbox::new();
    let run = dir.run_with_stdin("fix - --stdin-filename x.wat", OLD).exits(0);
    assert_eq!((run.stdout(), run.stderr()), (NEW, &*report("x.wat", "fixed")));
    assert_eq!(dir.run_with_stdin("fix -", NEW).exits(0).stdout(), NEW);
    assert_eq!(dir.run_with_stdin("fix -", "(func (").exits(1).stdout(), "(func (");
    assert!(dir.names().is_empty());
}

#[test]
fn check_and_diff_write_nothing() {
    let dir = Sandbox::with(&[("a.wat", OLD)]);
    let check = dir.run("fix --check a.wat").exits(1);
    assert_eq!(check.stderr(), report("a.wat", "to fix") + "would fix a.wat\n");
    assert_eq!(check.stdout(), "");
    let diff = dir.run("fix --diff a.wat").exits(0);
    assert!(diff.stdout().starts_with("--- a.wat\n+++ a.wat\n@@ -1,3 +1,3 @@\n"));
    assert!(diff.stdout().ends_with("\n+  (drop (local.get 0)))\n"));
    assert_eq!(dir.run("fix --check --diff a.wat").exits(1).stdout(), diff.stdout());
    assert_eq!(dir.text("a.wat"), OLD);
}

#[test]
fn the_errors_that_are_left_point_into_the_file_on_disk() {
    let dir = Sandbox::with(&[("a.wat", PARTLY)]);
    dir.run("fix --diff a.wat").exits(1).says("a.wat:3:13");
    assert_eq!(dir.text("a.wat"), PARTLY);
    dir.run("fix a.wat").exits(1).says("a.wat:1: fixed: enclose").says("a.wat:4:13");
    assert!(dir.text("a.wat").starts_with("(rec\n"));
}

#[test]
fn json_holds_only_the_errors_that_are_left() {
    let dir = Sandbox::with(&[("a.wat", PARTLY)]);
    let errors = dir.run("fix a.wat --message-format json").exits(1).json();
    let [error] = &errors[..] else { panic!("{errors:?}") };
    assert_eq!((error["code"].as_str(), error["line"].as_u64()), (Some("E0201"), Some(4)));
}

#[test]
fn a_missing_file_does_not_stop_the_others() {
    let dir = Sandbox::with(&[("a.wat", OLD)]);
    dir.run("fix missing.wat a.wat").exits(2).says("missing.wat");
    assert_eq!(dir.text("a.wat"), NEW);
}

#[test]
fn a_long_list_of_changes_is_cut_short() {
    let case = |n| format!("(type $t{n} (struct)) (func (drop (ref.test $t{n} (ref.null any))))\n");
    let run = Sandbox::new().run_with_stdin("fix -", (0..60).map(case).collect::<String>());
    assert_eq!(run.exits(0).says("and 10 more changes").stderr().lines().count(), 51);
}

#[test]
fn the_summary_counts_every_repair() {
    let waiting = "(func $f (param i32) (drop (get_local 0)) (drop (ref.func $f)))";
    let hidden = "(type $a (struct (field (optref $b))))\n(type $b (struct))";
    let refused = "(type $a (struct)) (@if $x (@then (type (sub $a (struct))))) (func $f (param i32) (drop (get_local 0)))";
    for (text, flags, summary) in [
        (waiting, "", "2 errors. `wgc fix` repairs 2. For"),
        (waiting, "--expand", "2 errors. `wgc fix` repairs 2. For"),
        (hidden, "", "1 error. `wgc fix` repairs 1, and 1 more not shown yet. For"),
        (refused, "-D x", "2 errors. For"),
    ] {
        for command in ["check", "asm"] {
            let dir = Sandbox::with(&[("a.wat", text)]);
            dir.run(&format!("{command} a.wat {flags}")).exits(1).says(summary);
        }
    }
}
