//! `.wast` scripts in `check` and `asm`.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const SOUND: &str = include_str!("scripts/sound.wast");
const REFERENCE: &str = include_str!("scripts/reference.wast");

/// The commands that `asm` writes for `a.wast`.
fn commands(sandbox: &Sandbox, flags: &str) -> Vec<Value> {
    sandbox.run(&format!("asm a.wast -o a.json {flags}")).exits(0).is_silent();
    let json: Value = serde_json::from_str(&sandbox.text("a.json")).unwrap();
    json["commands"].as_array().unwrap().clone()
}

#[test]
fn check_counts_the_claims() {
    let sandbox = Sandbox::with(&[("a.wast", SOUND)]);
    let run = sandbox.run("check a.wast --deny warnings").exits(0);
    assert_eq!(run.stderr(), "a.wast: checked 10 claims; 7 more need an engine: run `wgc test`\n");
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
    let ours: Value = serde_json::from_str(&sandbox.text("out/b.json")).unwrap();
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
fn the_whole_grammar_of_the_reference_interpreter_is_read() {
    let sandbox = Sandbox::with(&[("a.wast", REFERENCE)]);
    sandbox.run("check a.wast").exits(0).says("checked 11 claims; 6 more need an engine");
    let commands = commands(&sandbox, "");
    let at = |line: usize| commands.iter().find(|command| command["line"] == line).unwrap();
    assert_eq!(at(11), &json!({"type": "module_instance", "line": 11, "module": "counter"}));
    // An assertion about an instance has the file of its definition.
    for (instance, definition) in [(16, 7), (17, 8), (19, 18)] {
        assert_eq!(at(instance)["filename"], at(definition)["filename"]);
    }
    let quoted = sandbox.text(at(21)["filename"].as_str().unwrap());
    assert_eq!(quoted, r#"(func (export "seven") (result i32) i32.const 7)"#);
    assert_eq!(at(22)["expected"][0]["values"].as_array().unwrap().len(), 3);
    assert_eq!(at(29)["action"]["args"], json!([{"type": "funcref", "value": "null"}]));
    assert_eq!(commands.last().unwrap()["line"], 30);
    assert!(!sandbox.names().contains(&"nested.js".into()));
}

#[test]
fn input_includes_scripts_texts_and_binaries() {
    let script = r#"(input $lib "lib/lib.wast")
        (invoke $lib "f")
        (input $text "lib/text.wat")
        (module instance $text)
        (input $binary "lib/text.wasm")
        (module instance $binary)
        (invoke "g")"#;
    let sandbox = Sandbox::with(&[
        ("a.wast", script),
        ("lib/lib.wast", "(input \"beside.wast\")\n(register \"lib\")"),
        ("lib/beside.wast", "\u{feff}(module $lib (func (export \"f\"))) ;; no line break"),
        ("lib/text.wat", r#"(func (export "g") (import "lib" "f"))"#),
    ]);
    sandbox.run("asm lib/text.wat").exits(0);
    sandbox.run("check a.wast").exits(0).says("checked 5 claims");
    sandbox.run("asm a.wast -o a.json").exits(1).says("E0605").says("a.wast:2:17");

    sandbox.write("a.wast", script.replacen("$lib", "", 1));
    let lines = Vec::from_iter(commands(&sandbox, "").iter().map(|it| it["line"].to_string()));
    assert_eq!(lines.join(" "), "1 1 2 3 4 5 6 7");

    // An error is reported in its own file, with labels in the others.
    sandbox.write("lib/beside.wast", "\n(module $lib (func (export \"f\") (param i32)))");
    let run = sandbox.run("check a.wast").exits(1);
    run.says("a.wast:2:22").says("lib/text.wat:1:34").says("lib/beside.wast:2:");
    sandbox.write("lib/beside.wast", "(module");
    sandbox.write("lib/text.wat", ")");
    sandbox.run("check a.wast").exits(1).says("lib/beside.wast:1:");
}

#[test]
fn inputs_that_multiply_are_refused() {
    let sandbox = Sandbox::with(&[("9.wast", "(module)")]);
    for level in 0..9 {
        let input = format!("(input \"{}.wast\")\n", level + 1);
        sandbox.write(&format!("{level}.wast"), input.repeat(20));
    }
    sandbox.run("check 0.wast").exits(1).says("at most 1000 files");
}

#[test]
fn an_included_file_is_not_overwritten() {
    let sandbox = Sandbox::with(&[
        ("a.wast", r#"(module quote "(func)") (input "a.0.wat")"#),
        ("a.0.wat", "(memory 1)"),
    ]);
    sandbox.run("asm a.wast -o a.json").exits(2).says("would be overwritten");
    assert_eq!(sandbox.text("a.0.wat"), "(memory 1)");
}

/// `.ci/checks/wabt.sh` gives this format to wabt itself.
#[test]
fn the_wabt_format_has_unsigned_integers_and_the_types_of_results() {
    let sandbox = Sandbox::with(&[("a.wast", include_str!("scripts/wabt.wast"))]);
    let commands = commands(&sandbox, "--script-format wabt");
    let module = json!({"type": "module", "line": 2, "name": "$heap", "filename": "a.0.wasm"});
    assert_eq!(commands[0], module);
    assert_eq!(commands[4]["action"]["args"][1]["value"], "4294967293");
    assert_eq!(commands[4]["expected"], json!([{"type": "i32"}]));
    sandbox.run("asm a.wast --script-format wabt").exits(2).says("-o OUT.json");
}

#[test]
fn what_the_wabt_format_lacks_is_an_error() {
    let sandbox = Sandbox::with(&[("a.wast", SOUND)]);
    let run = sandbox.run("asm a.wast -o a.json --script-format wabt --message-format json");
    let errors = run.exits(1).json();
    assert!(errors.iter().all(|error| error["code"] == "E0605"));
    assert_eq!(Vec::from_iter(errors.iter().map(|it| &it["line"])), [11, 14, 16, 27, 28]);
    assert_eq!(sandbox.names(), ["a.wast"]);
}

#[test]
fn a_true_assertion_of_an_unknown_import_uses_up_no_suggestion() {
    let exports = String::from_iter((0..1000).map(|i| format!(r#"(func (export "name{i}"))"#)));
    let importer = r#"(module (import "m" "nane7" (func)))"#;
    let assertions = format!(r#"(assert_unlinkable {importer} "")"#).repeat(600);
    let text = format!(r#"(module {exports}) (register "m") {assertions} {importer}"#);
    Sandbox::with(&[("a.wast", &text)]).run("check a.wast").exits(1).says(r#"mean "name7""#);
}

#[test]
fn deep_nesting_is_an_error() {
    for (before, open) in [
        ("(module)", "(thread $t "),
        ("(module)", "(script "),
        ("(assert_return (invoke \"f\") ", "(either "),
    ] {
        let text = format!(
            "{before}{}{}",
            open.repeat(50_000),
            ")".repeat(50_000 + usize::from(before != "(module)"))
        );
        Sandbox::with(&[("a.wast", &text)]).run("check a.wast").exits(1).says("E0601");
    }
}
