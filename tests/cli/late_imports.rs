//! Imports that follow the definitions of an earlier part.

use crate::binary_of;
use crate::sandbox::Sandbox;

const IMPORT: &str = r#"(import "m" "f" (func $f (param i32)))"#;

fn parts(first: &str, second: &str) -> Sandbox {
    let settings = "module = [{ name = 'app', parts = '*.wat' }]\ndefine.on = [true, false]";
    Sandbox::with(&[("wgc.toml", settings), ("a.wat", first), ("b.wat", second)])
}

#[test]
fn imports_of_every_kind_take_the_first_indices() {
    let definitions = r#"(global $g i32 (global.get $base)) (memory $m (export "m") (data "x"))
        (table $t funcref (elem $main)) (tag $e) (func $main (call $f (i32.load $m (global.get $g))))"#;
    let imports = format!(
        r#"{IMPORT} (global $base (import "m" "g") i32) (import "m" "m" (memory 1))
        (import "m" "t" (table 1 funcref)) (import "m" "e" (tag))"#
    );
    let rest = r#"(func $last (export "last") (call 2))"#;
    let sandbox = parts(definitions, &format!("{imports} {rest}"));
    sandbox.run("asm").exits(0);
    let expected = binary_of(&format!("(module $app {imports} {definitions} {rest})"));
    assert_eq!(sandbox.bytes("app.wasm"), expected);
    sandbox.run("check").exits(0);
}

#[test]
fn an_ambiguous_index_is_named() {
    for (first, second, words) in [
        ("(func) (start 0)", IMPORT, "this uses function 0"),
        ("(func (call 1 (i32.const 0)))", IMPORT, "this uses function 1"),
        ("(func) (func (type 0))", IMPORT, "this uses type 0"),
        ("(memory 1) (func (drop (memory.size)))", r#"(import "m" "m" (memory 1))"#, "memory 0"),
    ] {
        for command in ["asm", "check"] {
            parts(first, second).run(command).exits(1).says("E0110").says(words);
        }
    }
}

#[test]
fn within_one_file_imports_still_come_first() {
    let sandbox = parts("(func)", &format!("(func) {IMPORT}"));
    for command in ["check", "asm", "asm b.wat"] {
        sandbox.run(command).exits(1).says("E0110");
    }
}

#[test]
fn errors_and_repairs_stay_in_their_own_files() {
    let first = "(func $main (export \"main\")\n  (@if $on (@then (call $f (i32.const 1)))))\n";
    let second = |get| {
        format!(
            "(@if $on (@then\n  {IMPORT}))\n(func (export \"g\") (param i32) (drop ({get} 0)))\n"
        )
    };
    let sandbox = parts(first, &second("get_local"));
    sandbox.run("check").exits(1).says("b.wat:3:");
    sandbox.run("fix").exits(0);
    assert_eq!([sandbox.text("a.wat"), sandbox.text("b.wat")], [first.into(), second("local.get")]);
    sandbox.run("check").exits(0).says("as 2 variants");
    sandbox.write("b.wat", "\n\n(import \"m\" \"f\" (func $f (param (ref $none))))");
    sandbox.run("check").exits(1).says("b.wat:3:38");
}

#[test]
fn debug_information_is_that_of_imports_in_order() {
    let (code, last) = ("(func $a\n  (call $f (i32.const 1)))\n", "(func $b\n  (call $a))");
    let late = parts(code, &format!("{IMPORT}\n{last}"));
    let early = parts(code, &format!("\n{last}"));
    early.write("a.wat", format!("{IMPORT}\n{code}"));
    late.write("a.wat", format!("\n{code}"));
    let [late, early] = [late, early].map(|sandbox| {
        sandbox.run("asm -g --source-map").exits(0);
        let map: serde_json::Value = serde_json::from_str(&sandbox.text("app.wasm.map")).unwrap();
        (sandbox.bytes("app.wasm"), map["mappings"].clone())
    });
    assert_eq!(late, early);
}
