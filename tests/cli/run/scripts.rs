//! Scripts that use modules from outside. The official scripts are in `tests/external`.

use super::PETS;
use crate::sandbox::Sandbox;

const SCRIPT: &str = r#"(assert_return (invoke $pets "legs" (i32.const 3)) (i32.const 12))
(assert_trap (invoke $pets "show") "cast failure")
(module
  (import "pets" "legs" (func $legs (param i32) (result i32)))
  (import "wasm:js-string" "length" (func $length (param externref) (result i32)))
  (import "'" "four" (global $four externref))
  (func (export "all") (result i32) (call $legs (call $length (global.get $four)))))
(assert_return (invoke "all") (i32.const 16))
"#;

#[test]
fn a_script_calls_and_imports_other_modules_by_name() {
    let sandbox = Sandbox::with(&[("a.wast", SCRIPT), ("src/zoo.wat", PETS)]);
    sandbox.run("test a.wast").exits(1).says("no module before this is called `$pets`");
    sandbox.run("asm src/zoo.wat -o pets.wasm").exits(0);
    for with in ["pets=src/zoo.wat", "pets.wasm"] {
        assert_eq!(
            sandbox.run(&format!("test a.wast --with {with}")).exits(0).stdout(),
            "1 passed, 0 failed\n"
        );
    }
    sandbox.write("wgc.toml", "module = [{ name = 'pets', parts = 'src/zoo.wat' }]");
    sandbox.run("test a.wast").exits(0);
    sandbox.run("check a.wast").exits(0);
}

#[test]
fn a_failure_points_into_the_script_and_into_the_module() {
    let sandbox = Sandbox::with(&[("pets.wat", PETS)]);
    sandbox.run("asm pets.wat").exits(0);
    let fails = |script: &str, with: &str| {
        sandbox.write("a.wast", script);
        sandbox.run(&format!("test a.wast --with {with}")).exits(1)
    };
    let cast = fails(r#"(assert_return (invoke $pets "show") (i64.const 1))"#, "pets.wat");
    cast.says("found `$cat { $legs: 4, $lives: 9 }`").says("pets.wat:10:7").says("a.wast:1:2");
    for with in ["pets.wat", "pets.wasm"] {
        fails(r#"(invoke $pets "lesg")"#, with).says("did you mean \"legs\"?");
        fails(r#"(invoke $pets "legs")"#, with).says("takes 1 argument");
        fails(r#"(module (import "pets" "legs" (func))) (module)"#, with).says("E0702");
    }
}

#[test]
fn many_wrong_results_are_counted() {
    let script = r#"(module (func (export "f") (result i32) (i32.const 1)))"#.to_owned()
        + &"\n(assert_return (invoke \"f\") (i32.const 2))".repeat(500);
    Sandbox::with(&[("a.wast", &script)])
        .run("test")
        .exits(1)
        .says("480 more failed assertions not shown");
}

#[test]
fn what_cannot_be_run_is_refused_first() {
    for script in [
        "(module) (thread $t) (wait $t)",
        "(module) (component)",
        "(module) (module (func try end))",
    ] {
        Sandbox::with(&[("a.wast", script)]).run("test").exits(1).says("E1006");
    }
}
