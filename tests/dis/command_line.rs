//! The commands, their exit status, and the flags of other tools.

use crate::sandbox::Sandbox;

const FLAT: &str = "(func $f (result i32)\n  i32.const 1\n  i32.eqz)\n";
const FOLDED: &str = "(func $f (result i32)\n  (i32.eqz (i32.const 1)))\n";

fn assembled() -> Sandbox {
    let sandbox = Sandbox::with(&[("a.wat", FLAT)]);
    sandbox.run("asm a.wat").exits(0);
    sandbox
}

#[test]
fn dis_writes_text() {
    let sandbox = assembled();
    let flat = sandbox.run("dis a.wasm").exits(0);
    assert!(flat.stdout().contains("(func $f (;0;) (type 0) (result i32)\n    i32.const 1\n"));
    sandbox.run_with_stdin("dis - -o b.wat", sandbox.bytes("a.wasm")).exits(0).is_silent();
    assert_eq!(sandbox.text("b.wat"), flat.stdout());
    assert_eq!(sandbox.run("dis a.wasm --stable").exits(0).stdout(), wgc::snapshot(FLAT).unwrap());
    assert!(sandbox.run("dis a.wasm --indent 4").stdout().contains("\n        i32.eqz"));
}

#[test]
fn dis_refuses_what_is_no_binary() {
    let sandbox = assembled();
    sandbox.write("cut.wasm", &sandbox.bytes("a.wasm")[..12]);
    sandbox.run("dis cut.wasm -o a.wat").exits(1).says("cut.wasm").says("at offset 0x");
    assert_eq!(sandbox.text("a.wat"), FLAT);
    assert_eq!(sandbox.run("dis a.wat").exits(0).stdout(), sandbox.run("dis a.wasm").stdout());
    sandbox.run("dis missing.wasm").exits(2);
}

#[test]
fn fmt_folds_and_unfolds_in_place() {
    let sandbox = Sandbox::with(&[("a.wat", FLAT), ("bad.wat", "(func  call $nowhere)")]);
    sandbox.run("fmt --fold --check a.wat").exits(1);
    sandbox.run("fmt --fold a.wat").exits(0).is_silent();
    assert_eq!(sandbox.text("a.wat"), FOLDED);
    sandbox.run("fmt --unfold .").exits(1).says("$nowhere");
    assert_eq!([sandbox.text("a.wat"), sandbox.text("bad.wat")], [FLAT, "(func  call $nowhere)"]);
    sandbox.run("fmt --fold --unfold a.wat").exits(2);
}

#[test]
fn diff_answers_with_its_status() {
    let sandbox = assembled();
    sandbox.run_with_stdin("diff - a.wasm", FOLDED).exits(0).is_silent();
    sandbox.write("b.wat", FOLDED.replace("eqz", "clz"));
    let plain = sandbox.run("diff a.wasm b.wat").exits(1);
    assert!(plain.stdout().starts_with("--- a.wasm\n+++ b.wat\n@@ -3,4 +3,4 @@ func $f\n"));
    let coloured = sandbox.run("diff a.wasm b.wat --color always").exits(1);
    assert!(coloured.stdout().contains("\x1b[31m-    i32.eqz\x1b[0m\n\x1b[32m+    i32.clz"));
    sandbox.run_with_stdin("diff a.wat -", "(func nope)").exits(1).says("<stdin>:1:7");
    sandbox.run("diff a.wat missing.wat").exits(2);
    sandbox.run("diff - -").exits(2);
}

#[test]
fn diff_lists_items_or_shows_renames_when_asked() {
    let sandbox = Sandbox::with(&[
        ("a.wat", "(memory $m 1) (func $f (export \"f\") nop)"),
        ("b.wat", "(global $g i32 (i32.const 0)) (func $h (export \"f\") nop nop)"),
    ]);
    let expected = "\
added       +1         global $g
removed            -1  memory $m
changed     +1         func $f
3 items: 1 added, 1 removed, 1 changed
";
    assert_eq!(sandbox.run("diff a.wat b.wat --stat").exits(1).stdout(), expected);
    sandbox.run("diff a.wat a.wat --stat").exits(0).is_silent();
    assert!(!sandbox.run("diff a.wat b.wat").exits(1).stdout().contains("$h"));
    assert!(sandbox.run("diff a.wat b.wat --renames").exits(1).stdout().contains("+  (func $h\n"));
}

#[test]
fn relocations_and_dropped_sections_get_a_warning() {
    let sandbox = Sandbox::new();
    let write = |name, text: &str| sandbox.write(name, wgc::parse_str(text).unwrap());
    write("a.o", r#"(@custom "linking" "\02") (@custom "reloc.CODE" "\00\00")"#);
    write("debug.wasm", r#"(@custom ".debug_line" "") (@custom "metadata.code.trace_inst" "\00")"#);
    write("hints.wasm", r#"(func) (@custom "metadata.code.branch_hint" "\01\00\01\09\01\00")"#);
    for command in ["dis a.o", "dis a.o --stable", "diff a.o a.o"] {
        sandbox.run(command).exits(0).says("W0009").says("`linking` and `reloc.CODE`");
    }
    for command in ["dis debug.wasm --stable", "diff a.o debug.wasm"] {
        sandbox.run(command).exits(0).says("W0010").says("`metadata.code.trace_inst`");
    }
    sandbox.run("dis hints.wasm").exits(0).says("W0010");
    sandbox.run("diff a.o a.o --deny W0009").exits(1);
    assert_eq!(sandbox.run("dis debug.wasm").exits(0).stderr(), "");
}

#[test]
fn json_stays_out_of_the_text() {
    let sandbox = Sandbox::new();
    let binary = wgc::parse_str(r#"(func) (@custom "reloc.CODE" "\00\00")"#).unwrap();
    sandbox.write("a.o", &binary);
    sandbox.write("cut.wasm", &binary[..binary.len() - 1]);
    for (file, status, code) in [("a.o", 0, "W0009"), ("cut.wasm", 1, "E0114")] {
        let run = sandbox.run(&format!("dis {file} --message-format json")).exits(status);
        assert!(run.stdout().starts_with("(module") && !run.stdout().contains(code));
        assert!(run.stderr().starts_with('{') && run.stderr().contains(code));
    }
    sandbox.write("page.wasm", "<html>");
    assert_eq!(sandbox.run("dis page.wasm --message-format json").exits(1).json().len(), 1);
}

#[test]
fn other_tools_flags_mean_the_same() {
    let sandbox = assembled();
    for (theirs, ours) in [
        ("dis a.wasm -f", "dis a.wasm --fold"),
        ("dis a.wasm --fold-exprs --no-check --enable-all", "dis a.wasm --fold"),
        ("dis a.wasm --fold-instructions --output=-", "dis a.wasm --fold"),
        ("dis a.wasm --no-debug-names --ignore-custom-section-errors", "dis a.wasm --no-names"),
        ("asm a.wat --output=- --debug-names --no-check --enable-annotations", "asm a.wat -o -"),
        ("asm a.wat -o - --generate-dwarf lines", "asm a.wat -o - -g"),
    ] {
        assert_eq!(
            sandbox.run(theirs).exits(0).0.stdout,
            sandbox.run(ours).exits(0).0.stdout,
            "{theirs}"
        );
    }
    assert!(!sandbox.run("dis a.wasm --no-names").stdout().contains("$f"));
}

#[test]
fn debug_information_follows_the_module_and_replaces_the_old() {
    let sandbox = assembled();
    sandbox.run("asm a.wat -g --source-map -o debug.wasm").exits(0).is_silent();
    assert!(sandbox.bytes("debug.wasm").starts_with(&sandbox.bytes("a.wasm")));
    sandbox.run("dis debug.wasm -o again.wat").exits(0);
    sandbox.run("check debug.wasm").exits(0).is_silent();
    for (flags, stale) in
        [("", &["DWARF", "source map"][..]), ("-g", &["source map"]), ("--source-map", &["DWARF"])]
    {
        let warnings =
            sandbox.run(&format!("asm again.wat {flags} --message-format json")).exits(0).json();
        assert_eq!(warnings.len(), stale.len(), "{flags}");
        for (warning, what) in warnings.iter().zip(stale) {
            assert!(warning["code"] == "W0017" && warning["message"].to_string().contains(what));
        }
    }
    sandbox.run("asm again.wat -g --source-map").exits(0).is_silent();
    let text = sandbox.run("dis again.wasm").exits(0);
    for section in ["\".debug_line\"", "\"sourceMappingURL\""] {
        assert_eq!(text.stdout().matches(section).count(), 1, "{section}");
    }
}

#[test]
fn a_source_map_refers_to_its_neighbours_by_relative_urls() {
    let sandbox = Sandbox::with(&[("src/a#1.wat", FLAT), ("out/maps/keep", "")]);
    sandbox.run("asm src/a#1.wat -o out/a.wasm --source-map=out/maps/a.map").exits(0);
    assert!(sandbox.bytes("out/a.wasm").ends_with(b"sourceMappingURL\x0amaps/a.map"));
    let map: serde_json::Value = serde_json::from_str(&sandbox.text("out/maps/a.map")).unwrap();
    assert_eq!(map["sources"][0], "../../src/a%231.wat");
    assert_eq!(map["sourcesContent"][0], FLAT);
    let piped =
        sandbox.run("asm src/a#1.wat -o - --source-map=m --source-map-url /maps/m").exits(0);
    assert!(piped.0.stdout.ends_with(b"\x07/maps/m"));
}

#[test]
fn a_source_map_of_several_files_holds_no_content() {
    let sandbox = Sandbox::with(&[("a.wat", "(func nop\n;;@ a.ml:1:0\nnop)")]);
    sandbox.run("asm a.wat --source-map").exits(0);
    let map = sandbox.text("a.wasm.map");
    assert!(map.contains(r#"["a.wat","a.ml"]"#) && !map.contains("sourcesContent"), "{map}");
}

#[test]
fn a_source_map_overwrites_neither_the_text_nor_the_binary() {
    let sandbox = Sandbox::with(&[("a.wat", FLAT), ("bad.wat", "(func i32.eqz)")]);
    sandbox.run("asm a.wat -o - --source-map").exits(2).says("--source-map=MAP");
    sandbox.run("asm a.wat --source-map=a.wat").exits(2);
    sandbox.run("asm a.wat --source-map=./a.wasm").exits(2);
    sandbox.run("asm bad.wat --source-map").exits(1);
    assert_eq!(sandbox.names(), ["a.wat", "bad.wat"]);
    assert_eq!(sandbox.text("a.wat"), FLAT);
}
