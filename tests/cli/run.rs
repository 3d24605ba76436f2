//! `wgc run` and `wgc test`.

mod hosts;
mod random;
mod scripts;
mod testing;

use std::fs;
use std::path::Path;

use crate::sandbox::{Run, Sandbox, WGC};

const PETS: &str = include_str!("run/pets.wat");

fn with_main(text: &str) -> Sandbox {
    Sandbox::with(&[("a.wat", text)])
}

/// Each file starts with `;; wgc COMMAND ARGUMENTS`, and has a snapshot of what that prints.
#[test]
fn each_failure_reads_as_its_snapshot() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/run/failures");
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../snapshots/run");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let (name, text) =
            (path.file_name().unwrap().to_str().unwrap(), fs::read_to_string(&path).unwrap());
        let command = text.lines().next().unwrap().strip_prefix(";; wgc ").unwrap();
        let (command, arguments) = command.split_once(' ').unwrap_or((command, ""));
        let run = Sandbox::with(&[(name, &text)]).run(&format!("{command} {name} {arguments}"));
        let mut printed =
            format!("{}{}exit status {}", run.stderr(), run.stdout(), run.0.status.code().unwrap());
        if name == "endless-recursion.wat" {
            // How many calls fit depends on the processor.
            let is_count =
                |word: &str| word.len() > 4 && word.replace(',', "").parse::<u32>().is_ok();
            printed =
                Vec::from_iter(printed.split(' ').map(|it| if is_count(it) { "N" } else { it }))
                    .join(" ");
        }
        settings.bind(|| insta::assert_snapshot!(name.split('.').next().unwrap(), printed));
    }
}

#[test]
fn the_pets_have_their_outcome_as_text_and_as_a_binary() {
    let sandbox = Sandbox::with(&[("pets.wat", PETS)]);
    sandbox.run("asm pets.wat -g").exits(0);
    for file in ["pets.wat", "pets.wasm"] {
        let run = |arguments: &str| sandbox.run(&format!("run {file} --invoke {arguments}"));
        assert_eq!(run("tom").exits(0).stdout(), "$cat { $legs: 4, $lives: 9 }\n");
        assert_eq!(run("legs 3").exits(0).stdout(), "12\n");
        let cast = "cast failed: expected `$dog`, found `$cat { $legs: 4, $lives: 9 }`";
        run("show").exits(1).says(cast).says("pets.wat:10:7").says("pets.wat:12:5");
        run("open_door").exits(1).says("`$escaped` was thrown with `17`").says("pets.wat:16:5");
    }
    let tested =
        sandbox.run("test pets.wat").exits(1).says("FAILED $cats_know_tricks (pets.wat:19)");
    assert_eq!(tested.stdout(), "1 passed, 1 failed\n");
    sandbox.run("check pets.wat --deny warnings").exits(0);
}

#[test]
fn an_argument_is_written_as_its_result_is_printed() {
    for (ty, written, printed) in [
        ("i32", "0xffff_ffff", "-1"),
        ("i32", "(i32.const 7)", "7"),
        ("i64", "-0x8000000000000000", "-9223372036854775808"),
        ("f32", "0.1", "0.1"),
        ("f32", "-nan:0x1234", "-nan:0x1234"),
        ("f64", "-0x1p3", "-8"),
        ("f64", "-inf", "-inf"),
        ("v128", "i64x2 1 -1", "i32x4 1 0 -1 -1"),
        ("anyref", "null", "null"),
        ("(ref eq)", "-5", "i31 -5"),
        ("i31ref", "(ref.i31 (i32.const 5))", "i31 5"),
        ("externref", "two words", "\"two words\""),
        ("(ref extern)", "\"a\\n\\u{1f408}\"", "\"a\\n🐈\""),
    ] {
        let sandbox = with_main(&format!(
            "(func (export \"main\") (param {ty}) (result {ty}) (local.get 0))"
        ));
        for argument in [written, printed] {
            let run =
                Run::of(sandbox.program(WGC).args(["run", "a.wat", argument, "--invoke", "main"]));
            assert_eq!(run.exits(0).stdout(), format!("{printed}\n"), "{argument}");
        }
    }
}

#[test]
fn values_are_bounded_and_have_the_authors_names() {
    let sandbox = with_main(
        r#"(type $node (struct (field $next (mut (ref null $node)))))
           (type $twin (struct (field $other (mut (ref null $twin)))))
           (type $ints (array i32))
           (type (struct (field i8) (field funcref)))
           (elem declare func $main)
           (func $main (export "main") (result (ref $twin) anyref anyref anyref externref) (local $n (ref $node))
             (local.set $n (struct.new_default $node))
             (struct.set $node $next (local.get $n) (local.get $n))
             (local.get $n)
             (array.new_fixed $ints 3 (i32.const 1) (i32.const 2) (i32.const 3))
             (array.new_default $ints (i32.const 1_000_000))
             (struct.new 3 (i32.const -1) (ref.func $main))
             (extern.convert_any (ref.i31 (i32.const 1))))"#,
    );
    let long = format!("$ints [{}… 999900 more]", "0, ".repeat(100));
    let expected = [
        "$twin { $other: <cycle to $twin> }",
        "$ints [1, 2, 3]",
        &long,
        "struct { 255, func $main }",
        "extern i31 1",
    ];
    assert_eq!(Vec::from_iter(sandbox.run("run a.wat").exits(0).stdout().lines()), expected);
}

#[test]
fn a_timeout_shows_the_loop_that_does_not_end() {
    let sandbox = with_main(
        r#"(func $count (param $n i32) (loop $down (br_if $down (local.tee $n (i32.sub (local.get $n) (i32.const 1))))))
           (func (export "main")
             (loop $forever (call $count (i32.const 2)) (call $count (i32.const 2)) (br $forever)))"#,
    );
    // Sampling may miss the outer loop, and then shows the inner one with its caller.
    sandbox.run("run a.wat --timeout 0.1").exits(1).says("E1004").says("a.wat:3:");
}

#[test]
fn a_module_of_a_project_runs_with_those_that_it_imports_from() {
    let sandbox = Sandbox::copy_of(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/runtime"));
    assert_eq!(sandbox.run("run app/main.wat").exits(0).stdout(), "42\n");
    assert_eq!(sandbox.run("run app/imports.wat -D count_cells").exits(0).stdout(), "44\n");
    sandbox.run("run types.wat").exits(2).says("`lists`, `app`");

    let main = sandbox.text("app/main.wat");
    sandbox.write("app/main.wat", main.replace("(ref i31)", "(ref i31) (ref.null any) (drop)"));
    sandbox.run("run app/main.wat").exits(0);
    sandbox.write(
        "app/main.wat",
        main.replace("i32.mul", "i32.div_u").replace("(i32.const 10)", "(local.get $sum)"),
    );
    let failed = sandbox.run("run app/main.wat").exits(1);
    let failed = failed.says("in $add_digit($sum: 0, $digit: i31 52) at app/main.wat:5:5");
    failed.says("$list: $list { $head: i31 52, $tail: $list { $head: i31 50, $tail: null } }) at lists/fold.wat:7:5");
}

#[test]
fn other_modules_may_be_binaries_and_import_in_a_cycle() {
    let sandbox = Sandbox::with(&[
        (
            "app.wat",
            r#"(import "math" "half" (func $half (param i32) (result i32)))
               (func (export "two") (result i32) (i32.const 2))
               (func (export "main") (param i32) (result i32) (call $half (local.get 0)))"#,
        ),
        (
            "lib.wat",
            r#"(import "app" "two" (func $two (result i32)))
               (func $half (export "half") (param $n i32) (result i32)
                 (i32.div_u (i32.const 84) (i32.mul (call $two) (local.get $n))))"#,
        ),
    ]);
    sandbox.run("asm lib.wat").exits(0);
    assert_eq!(sandbox.run("run app.wat 1 --with math=lib.wasm").exits(0).stdout(), "42\n");
    let failed = sandbox.run("run app.wat 0 --with math=lib.wasm").exits(1);
    failed.says("divides 84 by 0").says("in $half($n: 0) at lib.wasm:0x").says("app.wat:3:");
    sandbox.write("lib.wat", r#"(func (export "halve"))"#);
    sandbox.run("run app.wat 1 --with math=lib.wat").exits(1).says("E0701").says("halve");
}

#[test]
fn a_lacking_feature_matters_only_in_what_is_imported() {
    let lib = "(func (export \"new\") try_table end)\n(func (export \"old\") try end)";
    let app = |name: &str| format!(r#"(func (export "main") (import "lib" "{name}"))"#);
    let sandbox =
        Sandbox::with(&[("lib.wat", lib), ("a.wat", &app("new")), ("b.wat", &app("old"))]);
    sandbox.run("run a.wat --with lib.wat").exits(0);
    sandbox.run("run b.wat --with lib.wat").exits(1).says("E1006").says("lib.wat:2:22");
}

#[test]
fn the_linking_cases_behave_as_modules_apart_do() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/external/linker/cases");
    for case in fs::read_dir(folder).unwrap() {
        let run = Sandbox::copy_of(case.unwrap().path()).run("run app.wat --with lib.wat");
        assert_eq!(run.exits(0).stdout(), "42\n");
    }
}

#[test]
fn a_failure_is_json_like_any_error() {
    let run = Sandbox::new().run_with_stdin("run - --invoke show --message-format json", PETS);
    let [error] = &run.exits(1).json()[..] else { panic!() };
    assert_eq!(
        (&error["code"], &error["file"], &error["line"]),
        (&"E1001".into(), &"<stdin>".into(), &10.into())
    );
    assert_eq!(error["labels"][1]["line"], 12);
}

#[test]
fn bad_input_is_refused_before_anything_runs() {
    let sandbox = with_main(crate::INVALID);
    sandbox.run("run a.wat").exits(1).says("E0401");
    sandbox.write("b.wasm", b"\0asm\x01\0\0\0\x01");
    sandbox.run("run b.wasm").exits(1).says("E0114");
    sandbox.write("c.wat", "(component)");
    sandbox.run("run c.wat").exits(1).says("component");
    sandbox.run("run missing.wat").exits(2).says("missing.wat");
    sandbox.run("run a.wast").exits(2).says("wgc test a.wast");
    sandbox.run("run a.wat --dir nowhere").exits(2).says("nowhere");
    sandbox.run("run a.wat --timeout 0").exits(2).says("above 0");
    sandbox.write("d.wat", r#"(memory 65536) (func (export "main"))"#);
    sandbox.run("run d.wat").exits(1).says("E1003").says("--max-memory");
    sandbox.run("run d.wat --max-memory 4096").exits(0);
}

#[test]
fn a_missing_engine_is_named() {
    let sandbox = with_main("");
    fs::copy(WGC, sandbox.path("wgc")).unwrap();
    sandbox.shell("./wgc run a.wat").exits(2).says("wgc-run");
}
