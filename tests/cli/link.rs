//! `wgc link`: its arguments, its errors and its warnings. `tests/external` runs what it writes.

use crate::binary_of;
use crate::sandbox::Sandbox;

const APP: &str = r#"(import "lib" "one" (func $one (result i32)))
(func $main (export "main") (result i32) (call $one))"#;
const LIB: &str = r#"(func (export "one") (result i32) (i32.const 1))
(func $spare (export "spare"))"#;

fn with(app: &str, lib: &str) -> Sandbox {
    Sandbox::with(&[("app.wat", app), ("lib.wat", lib)])
}

/// Links `app.wat` with `lib.wat`, and gives the text of the result.
fn linked(sandbox: &Sandbox, flags: &str) -> String {
    sandbox.run(format!("link app.wat lib.wat -o out.wasm {flags}").trim()).exits(0);
    sandbox.run("dis out.wasm").exits(0).stdout().to_owned()
}

fn refuses(sandbox: &Sandbox, flags: &str, words: &[&str]) {
    let run = sandbox.run(format!("link app.wat lib.wat -o out.wasm {flags}").trim()).exits(1);
    words.iter().fold(run, |run, words| run.says(words));
    assert!(!sandbox.path("out.wasm").exists());
}

#[test]
fn texts_and_binaries_are_named_by_their_stems_or_as_told() {
    let sandbox = with(APP, LIB);
    let run = sandbox.run("link app.wat lib.wat -o out.wasm").exits(0);
    run.says("linked 2 modules into out.wasm").says("removed 1 type and 1 function");
    let expected =
        r#"(func (export "main") (result i32) (call 1)) (func (result i32) (i32.const 1))"#;
    wgc::assert_wat_eq!(sandbox.bytes("out.wasm"), expected);

    sandbox.write("other.wasm", binary_of(LIB));
    sandbox.run_with_stdin("link - lib=other.wasm -o same.wasm", APP).exits(0);
    assert_eq!(sandbox.bytes("same.wasm"), sandbox.bytes("out.wasm"));
    sandbox
        .run("link app.wat lib.wat lib=other.wasm -o a.wasm")
        .exits(2)
        .says("two modules have the name `lib`");
    sandbox.run("link app.wat lib=other.wasm -o other.wasm").exits(2).says("would be overwritten");
    sandbox.run("link app.wat missing.wat -o a.wasm").exits(2);
}

#[test]
fn flags_keep_exports_and_unused_items() {
    let sandbox = with(APP, LIB);
    let kept = linked(&sandbox, "--keep-unused");
    assert!(kept.contains("$spare") && !kept.contains(r#""spare""#), "{kept}");
    assert!(linked(&sandbox, "--export-all").contains(r#"(export "spare" (func $spare))"#));
    assert!(!linked(&sandbox, "--no-names").contains('$'));

    sandbox.write("lib.wat", format!(r#"{LIB} (func $main (export "main"))"#));
    sandbox.run("link app.wat lib.wat -o out.wasm --export-all").exits(0).says("W0018");
    assert!(linked(&sandbox, "--export-all").contains(r#"(export "lib.main" (func $lib.main))"#));
}

#[test]
fn a_function_that_only_a_dropped_export_declared_stays_declared() {
    let lib =
        r#"(func (export "one") (result i32) (ref.is_null (ref.func $f))) (func $f (export "f"))"#;
    assert!(linked(&with(APP, lib), "").contains("declare func $f"));
}

#[test]
fn a_link_error_shows_both_files_and_the_exports_that_exist() {
    refuses(
        &with(&APP.replace("\"one\"", "\"two\""), LIB),
        "",
        &["E0701", r#"it exports "one" and "spare""#],
    );
    let sandbox = with(APP, &LIB.replace("i32", "i64"));
    refuses(&sandbox, "", &["E0702", "app.wat:1", "lib.wat:1"]);
    sandbox.write("lib.wasm", binary_of(&LIB.replace("i32", "i64")));
    sandbox.run("link app.wat lib.wasm -o out.wasm").exits(1).says("E0702").says("lib.wasm:");
    sandbox.write("lib.wasm", binary_of("(func (result i32))"));
    sandbox.run("link app.wat lib.wasm -o out.wasm").exits(1).says("E0402").says("lib.wasm:");
    refuses(
        &with(APP, "(func (export \"one\") (result i32) i32.cnst 1)"),
        "",
        &["E0104", "lib.wat:1"],
    );
}

#[test]
fn a_feature_that_the_result_needs_names_its_modules() {
    let memory = r#"(memory 1) (data (i32.const 0) "x")"#;
    let sandbox = with(&format!("{APP} {memory}"), &format!("{LIB} {memory}"));
    refuses(
        &sandbox,
        "--features wasm2",
        &["E0501", "`multi-memory`", "because of `app` and `lib`"],
    );

    let app = r#"(import "lib" "memory" (memory 1)) (data (i32.const 0) "x")"#;
    let sandbox = with(app, r#"(memory (export "memory") 1) (func) (start 0)"#);
    refuses(&sandbox, "--features wasm1", &["`bulk-memory`", "`app` must write this segment"]);
}

#[test]
fn what_cannot_be_linked_is_refused() {
    let forwarded = |from: &str| format!(r#"(func (export "f") (import "{from}" "f"))"#);
    refuses(&with(&forwarded("lib"), &forwarded("app")), "", &["E0708", "no module defines"]);
    let global = |from: &str| {
        format!(r#"(import "{from}" "g" (global i32)) (global (export "g") i32 (global.get 0))"#)
    };
    refuses(&with(&global("lib"), &global("app")), "", &["E0708", "depends on itself"]);
    refuses(
        &with(APP, &format!(r#"{LIB} (@custom "linking" "\02")"#)),
        "",
        &["E0708", "object file"],
    );
    refuses(&with("(module)", "(component)"), "", &["E0708", "component"]);
}

#[test]
fn a_dropped_section_gets_a_warning_and_others_are_kept() {
    let sections = |tool: &str| {
        format!(
            r#"(@custom ".debug_info" "") (@custom "notes" "{tool}") (@producers (sdk "{tool}" "1"))"#
        )
    };
    let sandbox = with(&format!("{APP} {}", sections("a")), &format!("{LIB} {}", sections("b")));
    let run = sandbox.run("link app.wat lib.wat -o out.wasm").exits(0);
    run.says("`.debug_info` of `app` is dropped").says("`producers` of `lib` is dropped");
    let text = linked(&sandbox, "");
    assert_eq!((text.matches("\"notes\"").count(), text.matches("@producers").count()), (2, 1));
    sandbox.run("link app.wat lib.wat -o denied.wasm --deny warnings").exits(1);
    assert!(!sandbox.path("denied.wasm").exists());
}

#[test]
fn conditional_text_is_linked_under_the_given_values() {
    let sandbox = with(
        APP,
        &LIB.replace("(i32.const 1)", "(@if $big (@then (i32.const 9)) (@else (i32.const 1)))"),
    );
    assert!(linked(&sandbox, "-D big").contains("i32.const 9"));
    assert!(linked(&sandbox, "-D big=false").contains("i32.const 1"));
}

#[test]
fn a_source_map_leads_to_each_instructions_own_file() {
    let sandbox = with(APP, LIB);
    let text = linked(&sandbox, "--source-map -g --keep-unused");
    assert!(text.contains(".debug_line"));
    let map = sourcemap::SourceMap::from_slice(&sandbox.bytes("out.wasm.map")).unwrap();
    let listing = sandbox.run("dis out.wasm --offsets").exits(0);
    for (instr, file, line) in [("call $one", "app.wat", 1), ("i32.const 1", "lib.wat", 0)] {
        let row = listing.stdout().lines().find(|row| row.contains(instr)).unwrap();
        let offset = u32::from_str_radix(&row["(;0x".len()..row.find(";)").unwrap()], 16).unwrap();
        let token = map.lookup_token(0, offset).unwrap();
        assert_eq!((token.get_source(), token.get_src_line()), (Some(file), line));
    }
}

#[test]
fn a_project_links_the_modules_that_ask_for_it() {
    let sandbox =
        with(APP, "(import \"base\" \"one\" (func (result i32))) (export \"one\" (func 0))");
    sandbox.write("base.wasm", binary_of(LIB));
    sandbox.write("apart.wat", "(func (unreachable)) (start 0)");
    let modules = r#"module = [
        { name = "app", parts = "app.wat", link = true },
        { each = ["lib.wat", "base.wasm", "apart.wat"] },
    ]"#;
    sandbox.write("wgc.toml", modules);
    sandbox.run("asm").exits(0).says("linked 3 modules into app.wasm");
    let text = sandbox.run("dis app.wasm").exits(0);
    assert!(text.stdout().starts_with("(module $app") && !text.stdout().contains("import"));
    assert!(sandbox.run("dis lib.wasm").stdout().contains("import"));

    sandbox.write("lib.wat", "");
    let errors = sandbox.run("asm --message-format json").exits(1).json();
    assert_eq!(Vec::from_iter(errors.iter().map(|it| it["code"].as_str())), [Some("E0701")]);
}

#[test]
fn a_binary_that_cannot_be_decoded_gets_the_error_that_check_gives() {
    let sandbox = Sandbox::with(&[("app.wat", "")]);
    sandbox.write("draft.wat", "(type (struct (field i32))) (func (drop (struct.new_default 0)))");
    sandbox.run("asm draft.wat --encoding gc-draft").exits(0);
    let whole = binary_of("(func nop)");
    let bad_opcode = [&whole[..whole.len() - 2], b"\xff\x0b"].concat();
    let draft = sandbox.bytes("draft.wasm");
    for bad in [&whole[..whole.len() - 1], &whole[..6], &whole[..2], &[], &bad_opcode, &draft] {
        sandbox.write("lib.wasm", bad);
        let checked = sandbox.run("check --link app.wat lib.wasm --message-format json").exits(1);
        assert_eq!(checked.json().len(), 1);
        for files in ["app.wat lib.wasm", "lib.wasm"] {
            let run = sandbox.run(&format!("link {files} -o out.wasm --message-format json"));
            assert_eq!(run.exits(1).json(), checked.json());
        }
        sandbox.run("link missing.wat lib.wasm -o out.wasm").exits(2).says("lib.wasm");
        assert!(!sandbox.path("out.wasm").exists());
    }
}

#[test]
fn each_file_has_the_features_and_variables_of_its_own_module() {
    let lib = format!("{LIB} (func (param v128)) (@if $wide (@then (func (unknown))))");
    let sandbox = with(APP, &lib);
    let set = |project: &str, app: &str, lib: &str| {
        let modules = format!("{{ each = 'app.wat', {app} }}, {{ each = 'lib.wat', {lib} }}");
        sandbox.write("wgc.toml", format!("features = '{project}'\nmodule = [{modules}]"));
    };
    set("wasm1", "features = 'simd'", "features = ''");
    refuses(&sandbox, "", &["`simd`", "lib.wat:2"]);
    set("wasm2", "features = '-simd'", "features = ''");
    linked(&sandbox, "");
    set("wasm2", "define.wide = true", "features = ''");
    linked(&sandbox, "");
    set("wasm2", "features = ''", "define.wide = true");
    sandbox.run("link app.wat lib.wat -o out.wasm").exits(1).says("`unknown`");
}

#[test]
fn a_file_of_another_project_has_that_projects_settings() {
    let lib = format!("{LIB} (func (param (@if $wide (@then v128) (@else unknown))))");
    let sandbox = Sandbox::with(&[
        ("a/app.wat", APP),
        ("a/wgc.toml", "features = 'wasm1'\ndefine.wide = false"),
        ("b/lib.wat", &lib),
        ("b/wgc.toml", "define.wide = true"),
    ]);
    for command in ["link a/app.wat b/lib.wat -o out.wasm", "check --link a/app.wat b/lib.wat"] {
        sandbox.run(command).exits(0);
        sandbox.run(&format!("{command} --features=-simd")).exits(1).says("`simd`");
    }
}
