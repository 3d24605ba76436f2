//! Which tests `wgc test` finds, and how it reports them.

use super::{PETS, with_main};
use crate::sandbox::Sandbox;

#[track_caller]
fn passes(sandbox: &Sandbox, arguments: &str, count: usize) {
    assert_eq!(sandbox.run(arguments).exits(0).stdout(), format!("{count} passed, 0 failed\n"));
}

#[test]
fn paths_and_filters_choose_among_a_projects_tests() {
    let sandbox = Sandbox::copy_of(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/runtime"));
    passes(&sandbox, "test", 5);
    passes(&sandbox, "test -D count_cells", 6);
    passes(&sandbox, "test lists", 3);
    passes(&sandbox, "test lists/fold.wat", 0);
    passes(&sandbox, "test --filter empty", 1);
    passes(&sandbox, "test --filter .wast", 1);
    assert_eq!(sandbox.shell("cd app && $WGC test").exits(0).stdout(), "5 passed, 0 failed\n");

    // A file that the project does not list imports from it. One without tests is not even read.
    sandbox.write("more/fragment.wat", "(func (unknown");
    let import = r#"(import "app" "main" (func $main (result i32)))"#;
    sandbox
        .write("more/app_test.wat", format!("{import} (func (@test) (result i32) (call $main))"));
    passes(&sandbox, "test more", 1);
    passes(&sandbox, "test", 6);
}

#[test]
fn linking_drops_the_tests() {
    let sandbox = Sandbox::with(&[("pets.wat", PETS)]);
    sandbox.run("link pets.wat -o out.wasm").exits(0).says("and 2 functions");
}

#[test]
fn finding_no_test_is_said_plainly() {
    let sandbox = with_main("(func)");
    for arguments in ["test", "test a.wat"] {
        sandbox.run(arguments).exits(0).says("no tests found");
    }
    sandbox.write("pets.wat", PETS);
    sandbox.run("test --filter dogs").exits(0).says("no tests found").says("`dogs`");
    sandbox.run("test missing.wat").exits(2).says("missing.wat");
}

#[test]
fn each_test_has_a_fresh_instance() {
    let test = "(func (@test) (result i32) (global.set $n (i32.add (global.get $n) (i32.const 1)))
                  (i32.eq (global.get $n) (i32.const 1)))";
    passes(
        &with_main(&format!("(global $n (mut i32) (i32.const 0)) {}", test.repeat(1000))),
        "test",
        1000,
    );
}

#[test]
fn one_bad_module_or_endless_test_stops_no_other() {
    let sandbox = Sandbox::with(&[
        ("a.wat", "(func (@test) (result i32))"),
        ("b.wat", "(func $spins (@test) (loop (br 0))) (func $fine (@test))"),
    ]);
    let run = sandbox
        .run("test --timeout 0.2")
        .exits(1)
        .says("E0402")
        .says("FAILED $spins")
        .says("E1004");
    assert_eq!(run.stdout(), "1 passed, 2 failed\n");
}

#[test]
fn json_has_a_line_for_each_error_and_test_and_the_totals() {
    let run = Sandbox::with(&[("pets.wat", PETS)]).run("test --message-format json").exits(1);
    let mut lines = run.json();
    for test in [0, 2] {
        assert!(lines[test].as_object_mut().unwrap().remove("seconds").unwrap().is_f64());
    }
    let record = |test, line, passed| serde_json::json!({"test": test, "file": "pets.wat", "line": line, "passed": passed, "output": ""});
    assert_eq!(lines[0], record("$cats_have_four_legs", 17, true));
    assert_eq!(lines[1]["code"], "E1001");
    assert_eq!(
        lines[2..],
        [record("$cats_know_tricks", 19, false), serde_json::json!({"passed": 1, "failed": 1})]
    );
    assert_eq!(run.stderr(), "1 passed, 1 failed\n");
}
