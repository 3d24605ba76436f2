//! `wgc asm` and `wgc check`.

use crate::sandbox::Sandbox;
use crate::{INVALID, MALFORMED, TIDY, binary_of};

const TAIL_CALL: &str = "(module (func (return_call 0)))";

#[test]
fn the_output_is_named_after_the_input_unless_given() {
    let dir = Sandbox::with(&[("src/a.b.wat", TIDY)]);
    dir.run("asm src/a.b.wat").exits(0).is_silent();
    dir.run("asm src/a.b.wat -o short").exits(0);
    dir.run("asm --output=long src/a.b.wat").exits(0);
    for name in ["src/a.b.wasm", "short", "long"] {
        assert_eq!(dir.bytes(name), binary_of(TIDY));
    }
}

#[test]
fn standard_streams_work_as_a_filter() {
    let dir = Sandbox::with(&[("a.wat", TIDY)]);
    assert_eq!(dir.run("asm a.wat -o -").exits(0).0.stdout, binary_of(TIDY));
    assert_eq!(dir.run_with_stdin("asm -", TIDY).exits(0).0.stdout, binary_of(TIDY));
    assert_eq!(dir.run_with_stdin("asm -", INVALID).exits(1).says("<stdin>:1:").stdout(), "");
    assert_eq!(dir.names(), ["a.wat"]);
}

#[test]
fn a_failed_run_leaves_the_old_output() {
    let dir = Sandbox::with(&[("a.wat", INVALID), ("a.wasm", "old")]);
    dir.run("asm a.wat").exits(1).says("E0401");
    dir.run("asm missing.wat -o a.wasm").exits(2).says("cannot read `missing.wat`");
    dir.run("asm . -o a.wasm").exits(2).says("cannot read `.`");
    assert_eq!(dir.text("a.wasm"), "old");
}

#[test]
fn the_input_is_never_overwritten() {
    let dir = Sandbox::with(&[("text.wasm", TIDY)]);
    dir.run("asm text.wasm").exits(2).says("is the input");
    dir.run("asm text.wasm -o ./text.wasm").exits(2).says("is the input");
    assert_eq!(dir.text("text.wasm"), TIDY);
}

#[test]
fn validation_and_names_can_be_turned_off() {
    let dir = Sandbox::with(&[("invalid.wat", INVALID), ("named.wat", "(module $m)")]);
    for (arguments, same_as) in [
        ("invalid.wat --no-validate", INVALID),
        ("invalid.wat --no-check", INVALID),
        ("named.wat --no-names", "(module)"),
        ("named.wat --no-names --debug-names", "(module $m)"),
    ] {
        let run = dir.run(&format!("asm -o - {arguments}")).exits(0);
        assert_eq!(run.0.stdout, binary_of(same_as), "{arguments}");
    }
}

#[test]
fn features_are_read_left_to_right_across_the_whole_line() {
    let dir = Sandbox::with(&[("a.wat", TAIL_CALL)]);
    for (arguments, status) in [
        ("check a.wat", 0),
        ("check a.wat --features -tail-call", 1),
        ("check a.wat --features wasm2,tail-call", 0),
        ("--features wasm2 check a.wat", 1),
        ("--features wasm2 check a.wat --features simd", 1),
        ("--features wasm2 check a.wat --features tail-call", 0),
        ("asm a.wat --disable-tail-call", 1),
        ("asm a.wat --features wasm1 --enable-tail-call --enable-annotations", 0),
        ("asm a.wat --features wasm1 --enable-all", 0),
    ] {
        assert_eq!(dir.run(arguments).0.status.code(), Some(status), "{arguments}");
    }
    dir.run("check a.wat --features sind").exits(2).says("did you mean `simd`");
}

#[test]
fn check_goes_through_every_file_in_order_and_writes_nothing() {
    let dir = Sandbox::with(&[("fine.wat", TIDY), ("script.wast", MALFORMED)]);
    let names: Vec<String> = (0..300).map(|index| format!("many/{index:03}.wat")).collect();
    names.iter().for_each(|name| dir.write(name, MALFORMED));
    let run = dir.run("check --message-format json missing.wat many many/007.wat .").exits(2);
    let files: Vec<_> = run.json().iter().map(|error| error["file"].clone()).collect();
    assert_eq!(files, names);
    assert_eq!(dir.names(), ["fine.wat", "many", "script.wast"]);
    dir.run("check fine.wat").exits(0).is_silent();
}

#[test]
fn a_failed_run_leaves_the_old_map_and_the_old_binary() {
    let dir = Sandbox::with(&[("a.wat", TIDY), ("a.wasm", "old"), ("a.map", "old")]);
    for arguments in [
        "-o missing/a.wasm --source-map=a.map",
        "-o a.wat --source-map=a.map",
        "--source-map=missing/a.map",
    ] {
        dir.run(&format!("asm a.wat {arguments}")).exits(2);
    }
    if cfg!(target_os = "linux") {
        dir.shell("$WGC asm a.wat -o - --source-map=a.map >/dev/full").exits(2);
    }
    assert_eq!([dir.text("a.wasm"), dir.text("a.map")], ["old"; 2]);
    assert_eq!(dir.names(), ["a.map", "a.wasm", "a.wat"]);
    dir.run("asm a.wat --source-map=a.map").exits(0);
    assert!(dir.bytes("a.wasm").ends_with(b"a.map") && dir.text("a.map").contains("mappings"));
}

#[cfg(feature = "components")]
#[test]
fn a_component_loses_its_names_at_every_depth() {
    let named = r#"(component $c (core module $m (func $f (local $l i32)) (@custom "kept" "x"))
        (component $d (core module $n (global $g i32 (i32.const 0))) (type $t u8)))"#;
    let nameless = named.split(' ').filter(|word| !word.starts_with('$')).collect::<Vec<_>>();
    let run = Sandbox::new().run_with_stdin("asm - --no-names", named).exits(0);
    assert_eq!(run.0.stdout, binary_of(&nameless.join(" ")));
    assert_ne!(run.0.stdout, binary_of(named));
}
