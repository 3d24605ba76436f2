//! Text that a `String` cannot hold, and edits that get lost: the server keeps step, or sends no edits.

use serde_json::{Value, json};

use crate::changes::{format, formatted};
use crate::editor::{Editor, each, modern, string};
use crate::text::Encoding;

fn open(encoding: Encoding, content: &str) -> Editor {
    let mut editor = Editor::start(modern(encoding));
    editor.open(content);
    editor
}

/// Replaces columns of the first line by `raw`, which goes into the JSON string as it is.
/// `result` is the editor's text afterwards, with `?` for each column that it cannot hold.
fn send_raw(editor: &mut Editor, [start, end]: [u32; 2], raw: &[u8], result: &str) {
    editor.version += 1;
    let at = |column| json!({"line": 0, "character": column});
    let params = json!({
        "textDocument": {"uri": editor.uri, "version": editor.version},
        "contentChanges": [{"range": {"start": at(start), "end": at(end)}, "text": "RAW"}],
    });
    let message = json!({"method": "textDocument/didChange", "params": params}).to_string();
    let (before, after) = message.split_once("RAW").unwrap();
    let body = [before.as_bytes(), raw, after.as_bytes()].concat();
    editor.send_bytes(
        &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), &body].concat(),
    );
    editor.text.content = result.to_owned();
}

fn actions(editor: &mut Editor) -> Value {
    editor.ask("codeAction", json!({"range": editor.text.whole(), "context": {"diagnostics": []}}))
}

#[track_caller]
fn assert_in_step(editor: &mut Editor) {
    let expected = wgc::format(&editor.text.content, &Default::default()).unwrap();
    assert_eq!(formatted(editor, 2, true), expected);
}

#[track_caller]
fn assert_no_edits(editor: &mut Editor) {
    editor.expect_logged("sends no edits");
    assert_eq!(format(editor, 2, true), Value::Null);
    assert_eq!(actions(editor), json!([]));
    let position = editor.text.position(editor.text.content.find('$').unwrap() + 1);
    assert!(editor.try_ask("rename", json!({"position": position, "newName": "g"})).is_err());
    let completions = editor.ask("completion", json!({"position": position}));
    assert!(each(&completions["items"]).all(|item| item.get("textEdit").is_none()));

    let whole = "(memory   1)";
    editor.send_changes(json!([{"text": whole}]));
    editor.text.content = whole.to_owned();
    assert_in_step(editor);
}

#[test]
fn half_a_surrogate_pair_keeps_the_columns() {
    let mut editor = open(Encoding::Utf16, "(;;)(memory   1)");
    let mut step = |columns, raw: &str, comment: &str| {
        send_raw(&mut editor, columns, raw.as_bytes(), &format!("(;{comment};)(memory   1)"));
        assert_in_step(&mut editor);
    };
    step([2, 2], r"\ud83e", "?");
    step([3, 3], r"\uDD80", "🦀");
    step([2, 4], r"\ud83e\udd80", "🦀");
    step([3, 4], r"\udd81", "🦁");
    step([2, 4], r"\udd80\ud83e\ud83e\udd80\\ud83e", r"??🦀\ud83e");
    step([4, 5], "", r"???\ud83e");
    step([2, 11], "🦀", "🦀");
    step([3, 3], "x", "?x?");
}

#[test]
fn bytes_that_are_not_utf8_keep_their_columns_in_utf8() {
    let mut editor = open(Encoding::Utf8, "(;語;)(memory   1)");
    send_raw(&mut editor, [2, 2], b"\xe9\xe8\xaa", "(;???語;)(memory   1)");
    assert_in_step(&mut editor);
    send_raw(&mut editor, [6, 7], b"", "(;?????;)(memory   1)");
    assert_in_step(&mut editor);
}

#[test]
fn no_edit_copies_what_did_not_arrive_whole() {
    let mut editor = open(Encoding::Utf16, "(func (;;) i32.const 1 drop)");
    send_raw(&mut editor, [8, 8], br"\ud83e", "(func (;?;) i32.const 1 drop)");
    let fold = actions(&mut editor)[0].clone();
    let refusal = editor.request("codeAction/resolve", fold).unwrap_err();
    assert!(string(&refusal["message"]).contains("did not reach wgc whole"));
}

#[test]
fn text_whose_columns_are_in_doubt_gets_no_edits() {
    const TEXT: &str = "(;;)(func (call   $f) get_local 0) (func $f)";
    let mut editor = open(Encoding::Utf16, TEXT);
    send_raw(&mut editor, [2, 2], b"\xe8\xaa", &TEXT.replace("(;", "(;??"));
    assert_no_edits(&mut editor);

    editor.open(TEXT);
    send_raw(&mut editor, [2, 2], b"a raw \n is not JSON", TEXT);
    assert_no_edits(&mut editor);

    let at = |line: i32| json!({"line": line, "character": 0});
    for line in [-1, 9] {
        editor.open(TEXT);
        editor.send_changes(json!([{"range": {"start": at(line), "end": at(line)}, "text": " "}]));
        assert_no_edits(&mut editor);
    }
}
