//! What is offered and explained while code is typed.

use serde_json::{Value, json};

use crate::editor::{Editor, each, modern, string};
use crate::queries::binary;
use crate::text::Encoding;

const DECLARATIONS: &str = r#"
(type $bytes (array i8))
(type $words (array (mut i32)))
(type $point (struct (field $id i32) (field $x f64) (field $y (mut f64)) (field $tag i8)))
(type $line (struct (field $from (ref $point))))
(global $limit i64 (i64.const 0))
(global $count (mut i32) (i32.const 0))
(func $void)
(func $origin (result (ref $point)) unreachable)
(func $length (param (ref $line)) (result f64) unreachable)
"#;

/// Opens `marked`, in which `‸` stands for the cursor, and asks there.
pub fn ask(editor: &mut Editor, method: &str, marked: &str) -> Value {
    editor.open(&marked.replace('‸', ""));
    editor.ask_at(method, marked.find('‸').unwrap())
}

fn in_func(code: &str) -> String {
    format!("{DECLARATIONS}(func (param $n i32) (param $p (ref $point)) (param $d f64) {code})\n")
}

pub fn labels(editor: &mut Editor, marked: &str) -> Vec<String> {
    let reply = ask(editor, "completion", marked);
    let mut items: Vec<&Value> = each(&reply["items"]).collect();
    items.sort_by_key(|item| string(&item["sortText"]));
    items.iter().map(|item| string(&item["label"]).to_owned()).collect()
}

#[test]
fn what_has_the_expected_type_comes_first() {
    let mut editor = Editor::start(modern(Encoding::Utf16));
    for (code, first) in [
        ("(drop (f64.add (local.get ‸) (f64.const 1)))", "$d"),
        ("(drop (f64.add (f64.const 1) (local.get $‸)))", "$d"),
        ("(drop (struct.get $point $x (local.get ‸)))", "$p"),
        ("(drop (struct.new $line (call ‸)))", "$origin"),
        ("(drop (call $length (struct.new ‸)))", "$line"),
        ("(local.set $d (struct.get $point ‸ (local.get $p)))", "$x"),
        ("(local.set $n (global.get ‸))", "$count"),
        ("(if (global.get ‸) (then))", "$count"),
        ("(drop (if (result f64) (local.get $n) (then (local.get ‸)) (else unreachable)))", "$d"),
        ("(drop (block $b (result f64) (br $b (local.get ‸))))", "$d"),
        ("(result f64) (return (local.get ‸))", "$d"),
        ("(result f64) (local.get ‸)", "$d"),
        ("(result f64) local.get ‸", "$d"),
        ("(local.set ‸ (f64.const 1))", "$d"),
        ("(drop (struct.get ‸ 0 (struct.new $line (local.get $p))))", "$line"),
        ("f64.const 1 local.set ‸", "$d"),
        ("local.get ‸\nf64.neg drop", "$d"),
        ("(local.set $d (‸))", "f64.load"),
        ("(local.set $d (f‸))", "f64.load"),
        ("(struct.set $point ‸)", "$y"),
        ("(drop (struct.get_u $point ‸))", "$tag"),
        ("(global.set ‸)", "$count"),
        ("(array.set ‸)", "$words"),
        ("(drop (struct.get_s ‸))", "$point"),
    ] {
        assert_eq!(labels(&mut editor, &in_func(code))[0], first, "{code}");
    }
}

#[test]
fn a_packed_read_comes_after_the_plain_one() {
    let mut editor = Editor::start(modern(Encoding::Utf16));
    let unpacked = "(type (struct (field i32))) (func (result i32) (struct.‸))".to_owned();
    let of_line = "(local $l (ref $line)) (local.set $n (struct.‸ (local.get $l)))";
    // Each text, and whether a packed field may be meant.
    for (text, is_packed) in
        [(unpacked, false), (in_func(of_line), false), (in_func("(local.set $n (struct.‸))"), true)]
    {
        let all = labels(&mut editor, &text);
        let [plain, packed, later] = ["struct.get", "struct.get_s", "array.get"]
            .map(|op| all.iter().position(|it| it == op));
        assert!(plain < packed, "{text}");
        assert!(text.contains(of_line) || (packed < later) == is_packed, "{text}");
    }
}

#[test]
fn a_type_that_can_be_extended_comes_first_after_sub() {
    let mut editor = Editor::start(modern(Encoding::Utf16));
    let text =
        "(type $plain (struct)) (type $closed (sub final (struct))) (type $open (sub (struct)))
        (type $own (sub $‸ (struct))) (type $later (sub (struct)))";
    assert_eq!(labels(&mut editor, text), ["$open", "$plain", "$closed", "$own", "$later"]);
}

#[test]
fn nothing_is_offered_for_a_name_that_is_being_invented() {
    let mut editor = Editor::start(modern(Encoding::Utf16));
    let in_code = ["(param $‸)", "(local $p‸ i32)", "(block $‸)", "loop $‸ end"].map(in_func);
    let fields =
        ["(type $‸)", "(type (struct (field $‸)))", "(global $‸)", "(table $‸)", "(elem $‸)"];
    for text in in_code.into_iter().chain(fields.map(|field| format!("{DECLARATIONS}{field}"))) {
        assert_eq!(labels(&mut editor, &text), [""; 0], "{text}");
    }
    assert!(labels(&mut editor, &in_func("(local $q $‸)")).contains(&"(ref $point)".to_owned()));
}

/// A template with each place to fill in left at its default.
fn filled_in(template: &str) -> String {
    let mut parts = template.split("${");
    let mut text = parts.next().unwrap().to_owned();
    text.extend(parts.map(|part| part.split_once(':').unwrap().1.replacen('}', "", 1)));
    text.replace("$0", "").replace("$2", "").replace("\\$", "$")
}

#[test]
fn each_snippet_is_valid_where_it_is_offered() {
    let mut capabilities = modern(Encoding::Utf16);
    let mut plain = Editor::start(capabilities.clone());
    capabilities["textDocument"]["completion"]["completionItem"] = json!({"snippetSupport": true});
    let mut editor = Editor::start(capabilities);
    for (marked, count) in [
        ("‸", 10),
        ("(module (‸))", 9),
        ("(type (struct ‸))", 1),
        ("(func (‸))", 7),
        ("(func nop\n‸)", 5),
        ("(global i32 (‸))", 0),
        ("(import \"a\" \"b\" (‸))", 0),
    ] {
        let is_snippet = |item: &&Value| item["insertTextFormat"] == 2;
        assert!(!each(&ask(&mut plain, "completion", marked)["items"]).any(|it| is_snippet(&it)));
        let reply = ask(&mut editor, "completion", marked);
        assert_eq!(each(&reply["items"]).filter(is_snippet).count(), count, "{marked}");
        for item in each(&reply["items"]).filter(is_snippet) {
            let text = marked.replace('‸', &filled_in(string(&item["textEdit"]["newText"])));
            let with_memory = text.replace("(data", "(memory 1) (data");
            assert!(binary(&with_memory).is_some(), "{text}");
        }
    }
}

#[test]
fn an_instruction_is_explained_wherever_it_is_shown() {
    let mut editor = Editor::start(modern(Encoding::Utf16));
    let items = ask(&mut editor, "completion", &in_func("(array.c‸)"));
    let item = each(&items["items"]).find(|item| item["label"] == "array.copy").unwrap();
    let hover = ask(&mut editor, "hover", &in_func("(array.co‸py $words $words)"));
    let help = ask(&mut editor, "signatureHelp", &in_func("(array.copy $words $words ‸)"));
    let page = crate::sandbox::Sandbox::new().run("explain array.copy").stdout().to_owned();
    for shown in [item.to_string(), hover.to_string(), help.to_string(), page] {
        assert!(shown.contains("traps if an array is null"), "{shown}");
        assert!(shown.contains("source index: i32"), "{shown}");
    }
}

#[test]
fn signature_help_fills_in_real_types() {
    let mut editor = Editor::start(modern(Encoding::Utf16));
    for (code, operands) in [
        (
            "(array.copy $words $bytes ‸)",
            "array: (ref null $words), destination index: i32, source array: (ref null $bytes)",
        ),
        ("(array.new_fixed $words 2 ‸)", "[i32, i32] → [(ref $words)]"),
        ("(block $b (result f64) (br_if $b ‸))", "[f64, condition: i32] → [f64]"),
        ("(result i64 f32) (return ‸)", "[i64, f32]"),
        ("(ref.cast (ref $point) ‸)", "[reference: anyref] → [(ref $point)]"),
        ("(select (result eqref) ‸)", "second value: eqref"),
        ("(memory.copy $wide 1 ‸)", "[destination: i64, source: i32, length: i32]"),
        ("(call_indirect (param f32) ‸)", "[f32, table index: i32]"),
    ] {
        let text = in_func(code) + "(memory $wide i64 1) (memory 1) (table 1 funcref)";
        let help = ask(&mut editor, "signatureHelp", &text);
        assert!(string(&help["signatures"][0]["label"]).contains(operands), "{code}: {help}");
    }
}

#[test]
fn hover_gives_the_length_and_place_of_a_segment() {
    let mut editor = Editor::start(modern(Encoding::Utf16));
    for (segment, extent) in [
        (
            r#"(data $a‸ (i32.const 16) "é\00")"#,
            "3 bytes in `$m`, at addresses 16 to 18 (0x10 to 0x12).",
        ),
        (r#"(da‸ta $a (global.get $base) "x")"#, "1 byte in `$m`, at address 256 (0x100)."),
        (r#"(data (i32.const 8) "ab\n" "c‸d")"#, "2 bytes in `$m`, at addresses 11 to 12"),
        (r#"(da‸ta (global.get $far) "ab")"#, "2 bytes in `$m`, at an offset that"),
        (r#"(data $a "abc") (func (data.drop $a‸))"#, "3 bytes, passive."),
        ("(el‸em (i32.const 4) $f $f)", "2 elements in `table 0`, at indices 4 to 5."),
        ("(el‸em declare func $f)", "1 element, only declared."),
    ] {
        let text = format!(
            r#"(global $far (import "a" "b") i32) (global $base i32 (i32.const 256))
            (memory $m 1) (table 9 funcref) (func $f) {segment}"#
        );
        let hover = ask(&mut editor, "hover", &text);
        assert!(string(&hover["contents"]["value"]).contains(extent), "{segment}: {hover}");
    }
}

#[test]
fn standard_imports_are_completed_and_explained() {
    let mut editor = Editor::start(modern(Encoding::Utf16));
    let mut labels = |marked| {
        let reply = ask(&mut editor, "completion", marked);
        Vec::from_iter(each(&reply["items"]).map(|item| string(&item["label"]).to_owned()))
    };
    assert_eq!(labels(r#"(import "‸")"#), ["wasi_snapshot_preview1", "wasm:js-string"]);
    let builtins = labels(r#"(func (import "wasm:js-string" "c‸"))"#);
    assert!(builtins.contains(&"concat".into()) && !builtins.contains(&"fd_write".into()));
    assert_eq!(labels(r#"(import "env" "‸")"#), [""; 0]);

    let import = r#"(import "wasi_snapshot_preview1" "fd_cl‸ose" (func))"#;
    let hover = ask(&mut editor, "hover", import).to_string();
    assert!(hover.contains("(param $fd i32) (result i32)") && hover.contains("Closes"), "{hover}");
}
