//! The text's way to the server and back: edits, formatting, and `wgc.toml`.

use serde_json::{Value, json};

use crate::editor::{Editor, each, modern, string};
use crate::sandbox::Sandbox;
use crate::text::Encoding;

const MESSY: &str =
    "(module\r\n(; é🦀 ;)   (memory   1)\r\n      (func (export \"語\")\r\nnop   ))";

pub fn format(editor: &mut Editor, tab_size: u32, insert_spaces: bool) -> Value {
    let options = json!({"tabSize": tab_size, "insertSpaces": insert_spaces});
    editor.ask("formatting", json!({"options": options}))
}

pub fn formatted(editor: &mut Editor, tab_size: u32, insert_spaces: bool) -> String {
    let edits = format(editor, tab_size, insert_spaces);
    editor.text.edited(&edits)
}

/// An editor on `name` in the sandbox. The file itself is never saved.
fn open_in(sandbox: &Sandbox, name: &str, mut editor: Editor, content: &str) -> Editor {
    editor.uri = format!("file://{}", sandbox.path(name).display());
    editor.open(content);
    editor
}

#[test]
fn formatting_is_that_of_the_library_and_touches_only_white_space() {
    for encoding in [Encoding::Utf16, Encoding::Utf8] {
        let mut editor = Editor::start(modern(encoding));
        editor.open(MESSY);
        let edits = format(&mut editor, 2, true);
        assert_eq!(editor.text.edited(&edits), wgc::format(MESSY, &Default::default()).unwrap());
        for edit in each(&edits) {
            assert_eq!(MESSY[editor.text.bytes(&edit["range"])].trim(), "");
        }
    }
}

#[test]
fn a_range_is_formatted_alone() {
    let mut editor = Editor::with(MESSY);
    let start = MESSY.find("(memory").unwrap();
    let range = editor.text.range(start..start + "(memory   1)".len());
    let options = json!({"tabSize": 2, "insertSpaces": true});
    let edits = editor.ask("rangeFormatting", json!({"range": range, "options": options}));
    assert_eq!(editor.text.edited(&edits), MESSY.replace("memory   1", "memory 1"));
}

#[test]
fn type_errors_are_formatted_and_a_lost_parenthesis_is_left_alone() {
    let mut editor = Editor::with("(func   (i32.ad))");
    assert!(formatted(&mut editor, 2, true).starts_with("(func\n"));
    editor.edit(0..0, "(");
    assert_eq!(format(&mut editor, 2, true), Value::Null);
}

#[test]
fn the_settings_file_wins_over_the_editor() {
    let sandbox = Sandbox::new();
    let mut editor = open_in(&sandbox, "a%20b/x.wat", Editor::start(json!({})), "(func\nnop)");
    assert_eq!(formatted(&mut editor, 3, true), "(func\n   nop)\n");
    assert_eq!(formatted(&mut editor, 3, false), "(func\n\tnop)\n");

    sandbox.write("a b/wgc.toml", "[fmt]\nindent = 5");
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    assert_eq!(formatted(&mut editor, 3, false), "(func\n     nop)\n");

    sandbox.write("a b/wgc.toml", "[fmt]\nexclude = ['x.wat']");
    editor.edit(0..0, " ");
    assert_eq!(format(&mut editor, 3, true), Value::Null);
}

#[test]
fn a_bad_settings_file_is_reported_and_stops_formatting() {
    let sandbox = Sandbox::with(&[("wgc.toml", "[fmt]\nwidht = 80")]);
    let mut editor = open_in(&sandbox, "x.wat", Editor::start(json!({})), "(memory   1)");
    let found = editor.diagnostics();
    let cause = &found[0]["relatedInformation"][0];
    assert!(string(&cause["location"]["uri"]).ends_with("wgc.toml"));
    assert!(string(&cause["message"]).contains("widht"));
    assert_eq!(format(&mut editor, 2, true), Value::Null);
}

#[test]
fn features_come_from_the_settings_file_and_then_the_flags() {
    let sandbox = Sandbox::with(&[("wgc.toml", "features = 'wasm2'")]);
    let codes = |arguments: &[&str]| {
        let editor = Editor::spawn(arguments).initialize(json!({}));
        open_in(&sandbox, "x.wat", editor, "(type (struct))").diagnostic_codes()
    };
    assert_eq!(codes(&["--stdio"]), ["E0501"]);
    assert_eq!(codes(&["--features", "wasm3"]), [""; 0]);
}

#[test]
fn a_document_that_is_no_file_gets_the_settings_of_the_workspace() {
    let sandbox = Sandbox::with(&[
        ("one/wgc.toml", "[fmt]\nindent = 1"),
        ("one/inner/wgc.toml", "[fmt]\nindent = 3"),
        ("two/wgc.toml", "[fmt]\nindent = 5"),
    ]);
    let path = |name: &str| sandbox.path(name).display().to_string();
    let folder = |name: &str| json!({"name": name, "uri": format!("file://{}", path(name))});
    let indent = |editor: &mut Editor, uri: &str| {
        editor.uri = uri.to_owned();
        editor.open("(func\nnop)");
        formatted(editor, 8, true).matches(' ').count()
    };
    let start = |params: Value| Editor::spawn(&[]).initialize_with(params);
    let mut editor = start(json!({"workspaceFolders": [folder("one"), folder("two")]}));
    assert_eq!(indent(&mut editor, &format!("git:{}?%7B%7D", path("one/inner/x.wat"))), 3);
    assert_eq!(indent(&mut editor, &format!("git:{}", path("two/x.wat"))), 5);
    assert_eq!(indent(&mut editor, "git:/elsewhere/x.wat"), 1);
    assert_eq!(indent(&mut editor, "untitled:Untitled-1"), 1);
    let event = json!({"added": [], "removed": [folder("one")]});
    editor.notify("workspace/didChangeWorkspaceFolders", json!({"event": event}));
    assert_eq!(formatted(&mut editor, 8, true), "(func\n     nop)\n");

    assert_eq!(indent(&mut start(json!({"rootUri": folder("two")["uri"]})), "untitled:a"), 5);
    assert_eq!(indent(&mut start(json!({"rootPath": path("two")})), "untitled:a"), 5);
    assert_eq!(indent(&mut start(json!({"rootUri": null})), "untitled:a"), 8);
}

#[test]
fn a_uri_with_unescaped_characters_still_names_its_file() {
    let sandbox = Sandbox::with(&[("[é] b/wgc.toml", "[fmt]\nindent = 1")]);
    let mut editor = open_in(&sandbox, "[é] b/x.wat", Editor::start(json!({})), "(func\nnop)");
    assert_eq!(formatted(&mut editor, 4, true), "(func\n nop)\n");
}

#[test]
fn the_claims_of_a_script_are_checked() {
    let sandbox = Sandbox::new();
    let script = "(module)\n(assert_invalid (module (func drop)) \"type mismatch\")";
    let mut editor = open_in(&sandbox, "x.wast", Editor::start(json!({})), script);
    assert_eq!(editor.diagnostic_codes(), [""; 0]);
    let drop = script.find("drop").unwrap();
    editor.edit(drop..drop + 4, "nop ");
    assert_eq!(editor.diagnostic_codes(), ["E0602"]);
    editor.edit(script.len() - 1..script.len(), "");
    assert_eq!(editor.diagnostic_codes(), ["E0101"]);
}

#[test]
fn a_script_may_name_the_projects_modules() {
    let sandbox =
        Sandbox::with(&[("wgc.toml", "module = [{ each = 'lib.wat' }]"), ("lib.wat", "")]);
    let mut editor = open_in(&sandbox, "x.wast", Editor::start(json!({})), "(invoke $lib \"f\")");
    assert_eq!(editor.diagnostic_codes(), [""; 0]);
    editor.edit(9..12, "bil");
    assert_eq!(editor.diagnostic_codes(), ["E0603"]);
}

#[test]
fn diagnostics_follow_each_kind_of_change() {
    let content = "(func (export \"🦀\")\r\n  (; 🦀 ;) nop)";
    let mut editor = Editor::with(content);
    assert_eq!(editor.diagnostic_codes(), [""; 0]);

    let nop = content.find("nop").unwrap();
    editor.edit(nop..nop + 1, "dr");
    let found = editor.diagnostics();
    assert_eq!(editor.text.show(&found[0]["range"]), "2 «drop»");

    // The second change counts in the text that the first leaves.
    let at = |line, character| json!({"line": line, "character": character});
    editor.send_changes(json!([
        {"text": "(func)"},
        {"range": {"start": at(0, 5), "end": at(0, 5)}, "text": "\r\n(;🦀;)call $f"},
        {"range": {"start": at(1, 11), "end": at(1, 13)}, "text": "$g"},
    ]));
    assert!(string(&editor.diagnostics()[0]["message"]).contains("`$g`"));

    editor.notify("textDocument/didClose", json!({"textDocument": {"uri": editor.uri}}));
    let cleared = editor.wait_for(|message| message["params"]["uri"].is_string());
    assert_eq!(cleared["params"]["diagnostics"], json!([]));
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let mut editor = Editor::with(&"(func drop)\n".repeat(3000));
    assert_eq!(editor.diagnostics().len(), 1000);
}

#[test]
fn every_warning_is_shown() {
    let text: String = (0..1500).map(|number| format!("(func $f{number})\n")).collect();
    assert_eq!(Editor::with(&text).diagnostics().len(), 1500);
}

#[test]
fn a_new_name_must_be_one_identifier() {
    let mut editor = Editor::with("(func $f (call $f))");
    let mut rename = |name: &str| {
        let params = json!({"position": editor.text.position(7), "newName": name});
        editor.try_ask("rename", params).ok().map(|edit| editor.edited(&edit))
    };
    assert_eq!(rename("$\"é 🦀\"").unwrap(), "(func $\"é 🦀\" (call $\"é 🦀\"))");
    for bad in ["", "$", "a b", "a)", "é", "$\"\"", "$\"open", "$\"\\ff\"", "a;;"] {
        assert_eq!(rename(bad), None, "{bad}");
    }
}

#[test]
fn an_action_on_older_text_is_refused() {
    let mut editor = Editor::start(modern(Encoding::Utf16));
    editor.open("(func (drop (i32.const 1)))");
    let params = json!({"range": editor.text.range(8..8), "context": {"diagnostics": []}});
    let action = editor.ask("codeAction", params)[0].clone();
    editor.edit(0..0, " ");
    assert_eq!(editor.request("codeAction/resolve", action).unwrap_err()["code"], -32803);
}

#[test]
fn a_long_list_of_completions_is_filtered_by_the_word() {
    let funcs: String = (0..3000).map(|number| format!("(func $f{number})\n")).collect();
    let content = funcs + "(start $f299";
    let reply = Editor::with(&content).ask_at("completion", content.len());
    assert_eq!(reply["isIncomplete"], true);
    let labels: Vec<&str> = each(&reply["items"]).map(|item| string(&item["label"])).collect();
    assert!(labels[0] == "$f299" && labels.contains(&"$f2999") && !labels.contains(&"$f1"));
}
