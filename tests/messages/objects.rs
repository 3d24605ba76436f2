//! `wgc asm -r`: what it refuses, and where it writes. `.ci/checks/wasm-ld.sh` links its objects.

use crate::sandbox::Sandbox;
use crate::{assert_snapshot, files_in};

const START: &str = "(func $init)\n(start $init)";

#[test]
fn what_the_linker_cannot_take_is_refused_with_the_reason() {
    for (name, text) in files_in("messages/objects") {
        let dir = Sandbox::with(&[("a.wat", &text)]);
        let run = dir.run("asm -r a.wat --features all").exits(1).says("E0709");
        assert_snapshot(&format!("object_{name}"), run.stderr());
        assert_eq!(dir.names(), ["a.wat"]);
    }
}

#[test]
fn parts_and_conditional_text_give_the_object_of_the_whole_text() {
    let (head, tail) = ("(func $f)\n", "(func (export \"g\") (call $f))");
    let conditional = format!("(@if $on (@then {head}) (@else (memory 1))) {tail}");
    let dir = Sandbox::with(&[
        ("whole.wat", &format!("{head}{tail}")),
        ("head.wat", head),
        ("tail.wat", tail),
        ("if.wat", &conditional),
        ("start.wat", START),
    ]);
    dir.run("asm -r whole.wat").exits(0).is_silent();
    dir.run("asm -r head.wat tail.wat -o parts.o").exits(0);
    dir.run("asm --relocatable if.wat -D on").exits(0);
    let object = dir.bytes("whole.o");
    wasmparser::validate(&object).unwrap();
    assert_eq!(dir.bytes("parts.o"), object);
    assert_eq!(dir.bytes("if.o"), object);
    assert_eq!(dir.run_with_stdin("asm -r -", dir.text("whole.wat")).exits(0).0.stdout, object);
    dir.run("asm -r head.wat start.wat -o parts.o").exits(1).says("start.wat:2:");
}

#[test]
fn flags_that_would_make_a_wrong_object_are_refused() {
    let dir = Sandbox::with(&[("a.wat", "(func)")]);
    for flag in [
        "-g",
        "--generate-dwarf lines",
        "--source-map",
        "--no-validate",
        "--encoding gc-draft",
        "-o a.json",
    ] {
        dir.run(&format!("asm -r a.wat {flag}")).exits(2).says("--relocatable");
    }
    dir.run("asm -r").exits(2).says("FILE");
    assert_eq!(dir.names(), ["a.wat"]);
}
