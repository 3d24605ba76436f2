//! `define`, `features`, `when` and `link` in a `[[module]]`, and `--module` and `--out-dir`.

use crate::binary_of;
use crate::sandbox::Sandbox;

const WIDTH: &str = r#"(func (export "f") (param (@if $wide (@then i64) (@else i32))))"#;
const IMPORTER: &str = r#"(import "b" "f" (func (param (@if $wide (@then i64) (@else i32)))))"#;

fn function_of(param: &str) -> Vec<u8> {
    binary_of(&format!(r#"(func (export "f") (param {param}))"#))
}

#[test]
fn a_module_overrides_a_variable_and_a_flag_overrides_both() {
    let settings = "module = [{ each = 'a.wat' }, { each = 'b.wat', define.wide = true }]
                    define.wide = false";
    let sandbox = Sandbox::with(&[("wgc.toml", settings), ("a.wat", WIDTH), ("b.wat", WIDTH)]);
    for (command, params) in [
        ("asm", ["i32", "i64"]),
        ("asm -D wide=false", ["i32", "i32"]),
        ("asm b.wat", ["i32", "i64"]),
        ("asm -D wide", ["i64", "i64"]),
    ] {
        sandbox.run(command).exits(0);
        let built = ["a.wasm", "b.wasm"].map(|name| sandbox.bytes(name));
        assert_eq!(built, params.map(function_of), "{command}");
    }
}

#[test]
fn a_variable_belongs_only_to_the_module_that_defines_it() {
    let settings =
        "module = [{ each = 'a.wat', define.wide = true }, { each = 'b.wat', define = {} }]";
    let sandbox = Sandbox::with(&[("wgc.toml", settings), ("a.wat", WIDTH), ("b.wat", WIDTH)]);
    for command in ["check a.wat", "check --join a.wat", "check --module a", "fix --check a.wat"] {
        sandbox.run(command).exits(0);
    }
    sandbox.run("check --module b").exits(1).says("wide");
}

#[test]
fn links_pair_equal_variables_and_try_different_ones_apart() {
    let sandbox = Sandbox::with(&[("a.wat", IMPORTER), ("b.wat", WIDTH)]);
    sandbox.write("wgc.toml", "module = [{ each = '*.wat', define.wide = [false, true] }]");
    sandbox.run("check").exits(0).says("as 4 variants");
    sandbox.write(
        "wgc.toml",
        "module = [{ each = 'a.wat' }, { each = 'b.wat', define.wide = false }]
         define.wide = [false, true]",
    );
    sandbox.run("check").exits(1).says("E0702").says("only when `wide` is true");
    assert!(!sandbox.run("asm").exits(0).stderr().contains("E0702"));
    sandbox.run("check -D wide").exits(0);
}

#[test]
fn features_add_to_the_projects_for_one_module() {
    let text = "(func (param v128))";
    let settings = "features = 'wasm1'
        module = [{ each = ['a.wat', 'c.wasm'], features = 'simd' }, { each = 'b.wat' }]";
    let sandbox = Sandbox::with(&[("wgc.toml", settings), ("a.wat", text), ("b.wat", text)]);
    sandbox.write("c.wasm", binary_of(text));
    for command in ["check --module a --module c", "check a.wat", "asm a.wat", "asm --module a"] {
        sandbox.run(command).exits(0);
        sandbox.run(&format!("{command} --features=-simd")).exits(1).says("simd");
    }
    sandbox.run("asm").exits(1).says("b.wat:1").says("built 1 of 2 modules");
    sandbox.run("check a.wat b.wat").exits(1).says("b.wat:1");
}

#[test]
fn when_limits_the_values_under_which_a_module_exists() {
    let sandbox = Sandbox::with(&[
        ("app.wat", r#"(import "lib" "wrap" (func)) (start 0)"#),
        ("lib.wat", r#"(@if (not $wasi) (@then (func (export "wrap"))))"#),
    ]);
    let with_when = |when: &str| {
        let settings = format!("define.wasi = [false, true]\n[[module]]\neach = '*.wat'\n{when}");
        sandbox.write("wgc.toml", settings);
    };
    with_when("");
    sandbox.run("check").exits(1).says("only when `wasi` is true");
    for when in ["when.lib = '(not $wasi)'", "when = '(not wasi)'", "when.app = '(not $wasi)'"] {
        with_when(when);
        sandbox.run("check").exits(0).says("checked 2 modules");
    }
    sandbox.run("check -D wasi").exits(0).says("skipped `app`").says("checked 1 module");
    sandbox.run("asm -D wasi").exits(0).says("skipped `app`").says("built 1 module: lib.wasm");
    assert!(!sandbox.path("app.wasm").exists());
    sandbox.run("asm -D wasi --module app").exits(2).says("the `when` of `app` does not hold");
    sandbox.run("asm").exits(0).says("built 2 modules");
    with_when("when.app = '$wasi'");
    sandbox.run("check").exits(1).says("E0701");
}

#[test]
fn bad_settings_of_a_module_point_at_their_place() {
    for (setting, words) in [
        ("link = 'yes'", "expected `true` or `false`"),
        ("features = 'smid'", "smid"),
        ("define.x = 1", "a value is"),
        ("when = true", "expected a string"),
        ("when = ''", "expected one condition"),
        ("when = '(not $x'", "expected one condition"),
        ("when = '$unknown'", "unknown"),
        ("when.ap = 'true'", "has no module `ap`"),
    ] {
        let settings = format!("[[module]]\neach = 'app.wat'\n{setting}");
        let sandbox = Sandbox::with(&[("wgc.toml", &settings), ("app.wat", "")]);
        sandbox.run("check").exits(2).says(words).says("wgc.toml:3:");
    }
}

#[test]
fn module_and_out_dir_choose_what_is_built_and_where() {
    let settings = "module = [{ each = '*.wat', output = 'release' }]";
    let sandbox = Sandbox::with(&[("wgc.toml", settings), ("a.wat", "(func)"), ("b.wat", "")]);
    sandbox.run("asm --out-dir debug/x --source-map").exits(0).says("built 2 modules");
    assert!(sandbox.path("debug/x/b.wasm.map").exists() && !sandbox.path("release").exists());
    sandbox.run("asm --module a").exits(0).says("built 1 module");
    assert!(sandbox.path("release/a.wasm").exists() && !sandbox.path("release/b.wasm").exists());
    sandbox.run("asm --module a -o one.wasm").exits(0);
    sandbox.run("asm a.wat --out-dir alone").exits(0);
    assert_eq!(
        ["one.wasm", "alone/a.wasm"].map(|it| sandbox.bytes(it)),
        ["(func)"; 2].map(binary_of)
    );
    for command in ["asm --module c", "check --module c"] {
        sandbox.run(command).exits(2).says("no module `c`").says("it has `a`, `b`");
    }
}

#[test]
fn out_dir_overwrites_no_input_and_no_other_output() {
    let sandbox = Sandbox::with(&[("a.wat", "")]);
    sandbox.write("lib/b.wasm", binary_of("(func)"));
    let first = "{ name = 'a', parts = 'a.wat', output = 'x/b.wasm' }";
    sandbox
        .write("wgc.toml", format!("module = [{first}, {{ each = 'lib/b.wasm', output = 'y' }}]"));
    sandbox.run("asm --out-dir out").exits(2).says("the output of `b`, is the output of `a`");
    sandbox.run("asm --out-dir lib --module a").exits(2).says("is an input");
    assert!(!sandbox.path("out").exists());
    assert_eq!(sandbox.bytes("lib/b.wasm"), binary_of("(func)"));
}

#[test]
fn a_named_binary_in_the_place_of_its_output_stays_there() {
    let sandbox = Sandbox::with(&[("app.wat", r#"(import "lib" "f" (func (param i32)))"#)]);
    sandbox.write("lib.wasm", function_of("i32"));
    let with_keys = |keys: &str| {
        let lib = format!("{{ name = 'lib', parts = './lib.wasm'{keys} }}");
        sandbox.write("wgc.toml", format!("module = [{{ each = 'app.wat' }}, {lib}]"));
    };
    with_keys("");
    for command in ["check", "fmt", "fix"] {
        sandbox.run(command).exits(0);
    }
    sandbox.run("asm").exits(0).says("built 1 module: app.wasm");
    sandbox.write("lib.wasm", function_of("i64"));
    sandbox.run("check").exits(1).says("E0702");
    for keys in [", output = 'lib.wasm'", ", link = true"] {
        with_keys(keys);
        sandbox.run("asm").exits(2).says("is an input");
    }
    assert_eq!(sandbox.bytes("lib.wasm"), function_of("i64"));
}
