//! `.wast` scripts in `check` and `asm`.

use crate::sandbox::Sandbox;

const SOUND: &str = include_str!("scripts/sound.wast");

#[test]
fn check_counts_the_claims() {
    let sandbox = Sandbox::with(&[("a.wast", SOUND)]);
    let run = sandbox.run("check a.wast --deny warnings").exits(0);
    assert_eq!(run.stderr(), "a.wast: checked 10 claims; 7 more need an engine\n");
    sandbox.run("check .").exits(0).says("no .wat files");
}

/// A line that ends in `;; CODE words` gets that error, and no other line gets one.
#[test]
fn each_fault_gets_its_error() {
    for text in [include_str!("scripts/untrue.wast"), include_str!("scripts/malformed.wast")] {
        let sandbox = Sandbox::with(&[("a.wast", text)]);
        let errors = sandbox.run("check a.wast --message-format json").exits(1).json();
        let marks = (1..)
            .zip(text.lines())
            .filter_map(|(line, text)| Some((line, text.split_once(") ;; ")?.1)));
        assert_eq!(errors.len(), marks.clone().count(), "{errors:#?}");
        for (error, (line, mark)) in errors.iter().zip(marks) {
            let (code, words) = mark.split_once(' ').unwrap();
            assert_eq!((&error["line"], &error["code"]), (&line.into(), &code.into()), "{error}");
            assert!(error.to_string().contains(words), "{error}");
        }
    }
}

#[test]
fn a_file_with_one_module_is_a_module_whatever_its_name() {
    let sandbox =
        Sandbox::with(&[("a.wast", r#"(module (import "env" "f" (func)) (func $unused))"#)]);
    sandbox.run("check a.wast").exits(0).says("W0006");
    sandbox.run("asm a.wast").exits(0);
    assert_eq!(sandbox.names(), ["a.wasm", "a.wast"]);
}

#[test]
fn asm_writes_the_commands_and_a_file_for_each_module() {
    let sandbox = Sandbox::with(&[("a.wast", SOUND), ("out/keep", "")]);
    sandbox.run("asm a.wast").exits(1).says("-o OUT.json");
    sandbox.run("asm a.wast -o out/b.json").exits(0).is_silent();
    let buffer = wast::parser::ParseBuffer::new(SOUND).unwrap();
    let theirs = json_from_wast::Opts::default()
        .module_filename("b")
        .convert("a.wast", SOUND, wast::parser::parse(&buffer).unwrap())
        .unwrap();
    let ours: serde_json::Value = serde_json::from_str(&sandbox.text("out/b.json")).unwrap();
    assert_eq!(ours, serde_json::to_value(&theirs).unwrap());
    for (name, bytes) in theirs.wasms {
        assert_eq!(sandbox.bytes(&format!("out/{name}")), bytes, "{name}");
    }
}

#[test]
fn asm_writes_nothing_for_an_untrue_script_unless_told_to() {
    let sandbox = Sandbox::with(&[("a.wast", r#"(assert_invalid (module) "")"#)]);
    sandbox.run("asm a.wast -o a.json").exits(1).says("E0602");
    sandbox.run("asm a.wast -o a.json --no-validate -g").exits(2);
    assert_eq!(sandbox.names(), ["a.wast"]);
    sandbox.run("asm a.wast -o a.json --no-validate").exits(0);
    assert_eq!(sandbox.names(), ["a.0.wasm", "a.json", "a.wast"]);
}

#[test]
fn deep_nesting_is_an_error() {
    for (before, open) in
        [("(module)", "(thread $t "), ("(assert_return (invoke \"f\") ", "(either ")]
    {
        let text = format!(
            "{before}{}{}",
            open.repeat(50_000),
            ")".repeat(50_000 + usize::from(before != "(module)"))
        );
        Sandbox::with(&[("a.wast", &text)]).run("check a.wast").exits(1).says("E0601");
    }
}
