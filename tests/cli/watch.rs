//! `--watch`. Each test waits for the line that ends a run, and never for a fixed time.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crate::sandbox::Sandbox;
use crate::{INVALID, binary_of};

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

struct Watcher {
    child: Child,
    lines: Receiver<String>,
}

impl Watcher {
    fn start(sandbox: &Sandbox, arguments: &str) -> Watcher {
        let mut child = sandbox.command(arguments).stderr(Stdio::piped()).spawn().unwrap();
        let (stderr, (sender, lines)) = (BufReader::new(child.stderr.take().unwrap()), channel());
        std::thread::spawn(move || {
            stderr.lines().map_while(Result::ok).try_for_each(|it| sender.send(it))
        });
        Watcher { child, lines }
    }

    /// Asserts that the very next run prints all of `words`.
    #[track_caller]
    fn runs(&self, words: &[&str]) {
        let mut printed = String::new();
        while !printed.ends_with("watching for changes\n") {
            let line = self.lines.recv_timeout(PATIENCE);
            printed +=
                &(line.unwrap_or_else(|_| panic!("no end of a run after:\n{printed}")) + "\n");
        }
        words.iter().for_each(|it| assert!(printed.contains(it), "no `{it}` in:\n{printed}"));
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// Saves a file by rename, as many editors do.
fn save(sandbox: &Sandbox, name: &str, text: &str) {
    sandbox.write(".saving", text);
    fs::create_dir_all(sandbox.path(name).parent().unwrap()).unwrap();
    fs::rename(sandbox.path(".saving"), sandbox.path(name)).unwrap();
}

#[test]
fn a_project_is_built_once_after_each_change() {
    let settings = "module = [{ each = '**/*.wat' }]";
    let sandbox = Sandbox::with(&[("wgc.toml", settings), ("a.wat", "")]);
    let watcher = Watcher::start(&sandbox, "asm --watch --source-map");
    watcher.runs(&["built 1 module"]);
    // The outputs lie in a folder that the pattern searches. A run for them would be the next one.
    for text in ["(func)", "(memory 1)"] {
        save(&sandbox, "a.wat", text);
        watcher.runs(&["`a.wat` changed", "built 1 module"]);
    }
    save(&sandbox, "new/deep/b.wat", "");
    watcher.runs(&["b.wat` changed", "built 2 modules"]);
    save(&sandbox, "new/deep/b.wat", INVALID);
    watcher.runs(&["b.wat` changed", "built 1 of 2 modules"]);
    fs::remove_file(sandbox.path("new/deep/b.wat")).unwrap();
    watcher.runs(&["b.wat` changed", "built 1 module"]);
}

#[test]
fn a_broken_project_is_watched_until_it_is_mended() {
    let sandbox = Sandbox::with(&[("wgc.toml", "[[module")]);
    let watcher = Watcher::start(&sandbox, "asm --watch");
    watcher.runs(&["wgc.toml:1"]);
    save(&sandbox, "wgc.toml", "module = [{ each = 'src/a.wat' }]");
    watcher.runs(&["`wgc.toml` changed", "there is no file"]);
    save(&sandbox, "src/a.wat", "(func)");
    watcher.runs(&["built 1 module"]);
    assert_eq!(sandbox.bytes("src/a.wasm"), binary_of("(func)"));
}

#[test]
fn a_folder_and_the_settings_above_it_are_watched() {
    let sandbox =
        Sandbox::with(&[("src/a.wat", "(memory 1)   (global v128 (v128.const i64x2 0 0))")]);
    let watcher = Watcher::start(&sandbox, "check src --watch");
    watcher.runs(&[]);
    save(&sandbox, "wgc.toml", "features = 'wasm1'");
    watcher.runs(&["`wgc.toml` changed", "simd"]);
    save(&sandbox, "src/b.wat", INVALID);
    watcher.runs(&["b.wat:1"]);
    // One write in place, without a rename.
    let mut file = fs::File::options().append(true).open(sandbox.path("src/a.wat")).unwrap();
    std::io::Write::write_all(&mut file, b"\n(start $none)").unwrap();
    watcher.runs(&["a.wat` changed", "$none"]);
}

#[test]
fn standard_input_cannot_be_watched() {
    Sandbox::new().run("check - --watch").exits(2).says("cannot watch standard input");
}

#[test]
fn parts_and_variables_of_a_linked_project_are_watched() {
    let settings = |value: bool| {
        let app = "{ name = 'app', parts = 'app/*.wat', link = true }";
        format!("module = [{app}, {{ each = 'lib.wat' }}]\ndefine.big = {value}")
    };
    let lib = r#"(global (export "g") i32 (i32.const (@if $big (@then 9) (@else 1))))"#;
    let sandbox = Sandbox::with(&[
        ("wgc.toml", &settings(false)),
        ("app/a.wat", r#"(func (export "f") (result i32) (global.get $g))"#),
        ("lib.wat", lib),
    ]);
    let has_value = |value: &str| {
        let text = sandbox.run("dis app.wasm").exits(0).stdout().to_owned();
        assert!(text.contains(&format!("i32.const {value}")), "{text}");
    };
    let watcher = Watcher::start(&sandbox, "asm --watch");
    watcher.runs(&["app/a.wat:1", "$g"]);
    save(&sandbox, "app/b.wat", r#"(import "lib" "g" (global $g i32))"#);
    watcher.runs(&["b.wat` changed", "linked 2 modules"]);
    has_value("1");
    save(&sandbox, "wgc.toml", &settings(true));
    watcher.runs(&["`wgc.toml` changed", "linked 2 modules"]);
    has_value("9");
    save(&sandbox, "lib.wat", &lib.replace('9', "7"));
    watcher.runs(&["`lib.wat` changed", "linked 2 modules"]);
    has_value("7");
}

#[test]
fn an_object_is_built_again_when_any_of_its_parts_changes() {
    let (head, tail) = ("(func $f (call $g))", r#"(import "env" "g" (func $g))"#);
    let sandbox = Sandbox::with(&[("head.wat", head), ("tail.wat", tail)]);
    let watcher = Watcher::start(&sandbox, "asm -r head.wat tail.wat -o a.o -D on --watch");
    let is_object_of = |whole: String| {
        let expected = sandbox.run_with_stdin("asm -r -", whole).exits(0).0.stdout;
        assert_eq!(sandbox.bytes("a.o"), expected);
    };
    watcher.runs(&[]);
    is_object_of(format!("{tail} {head}"));
    save(&sandbox, "tail.wat", &format!("{tail}\n(@if $on (@then (start $f)))"));
    watcher.runs(&["`tail.wat` changed", "E0709", "tail.wat:2:24"]);
    is_object_of(format!("{tail} {head}"));
    let export = r#"(export "f" (func $f))"#;
    save(&sandbox, "tail.wat", &format!("{tail} (@if $on (@then {export}) (@else (start $f)))"));
    watcher.runs(&["`tail.wat` changed"]);
    is_object_of(format!("{tail} {head} {export}"));
}

#[cfg(feature = "run")]
#[test]
fn tests_run_again_after_a_change_to_a_script_or_to_what_it_imports() {
    let lib = |result: i32| format!("(func (export \"f\") (result i32) (i32.const {result}))");
    let sandbox = Sandbox::with(&[("lib/lib.wat", &lib(1)), ("tests/a.wat", "")]);
    let watcher = Watcher::start(&sandbox, "test tests --with lib/lib.wat --watch");
    watcher.runs(&["no tests found"]);
    save(&sandbox, "tests/b.wast", "(assert_return (invoke $lib \"f\") (i32.const 2))");
    watcher.runs(&["b.wast` changed", "expected `2`, found `1`"]);
    save(&sandbox, "lib/lib.wat", &lib(3));
    watcher.runs(&["lib.wat` changed", "expected `2`, found `3`"]);
}
