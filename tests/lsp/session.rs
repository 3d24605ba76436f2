//! The protocol's life cycle, bad messages, cancellation and stale work.

use serde_json::{Value, json};

use crate::editor::Editor;

const PARSE_ERROR: i32 = -32700;
const INVALID_REQUEST: i32 = -32600;
const METHOD_NOT_FOUND: i32 = -32601;
const INVALID_PARAMS: i32 = -32602;
const NOT_INITIALIZED: i32 = -32002;
const CANCELLED: i32 = -32800;
const CONTENT_MODIFIED: i32 = -32801;

const SMALL: &str = "(func $f (call $f))\n";

#[track_caller]
fn assert_refused(reply: Result<Value, Value>, code: i32) {
    assert_eq!(reply.unwrap_err()["code"], code);
}

#[track_caller]
fn assert_alive(editor: &mut Editor) {
    let definition = editor.ask_at("definition", 16);
    assert_eq!(editor.text.show(&definition["range"]), "1 «$f»");
}

#[test]
fn the_life_cycle_runs_in_order() {
    let mut editor = Editor::spawn(&[]);
    assert_refused(editor.request("shutdown", Value::Null), NOT_INITIALIZED);
    let mut editor = editor.initialize(json!({}));
    assert_eq!(editor.server_capabilities["positionEncoding"], "utf-16");
    assert_refused(editor.request("initialize", json!({})), INVALID_REQUEST);

    editor.open(SMALL);
    let earlier = editor.begin_asking("foldingRange", json!({}));
    assert_eq!(editor.request("shutdown", Value::Null), Ok(Value::Null));
    assert!(editor.passed_over.iter().any(|message| message["id"] == earlier));
    assert_refused(editor.try_ask("foldingRange", json!({})), INVALID_REQUEST);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_status(), Some(0));
}

#[test]
fn an_end_without_shutdown_is_status_1() {
    let mut editor = Editor::with(SMALL);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.exit_status(), Some(1));

    let mut editor = Editor::with(SMALL);
    editor.send_bytes(b"Content-Length: 99999999999999\r\n\r\n{");
    editor.hang_up();
    assert_eq!(editor.exit_status(), Some(1));
}

#[test]
fn a_malformed_message_gets_an_error() {
    let mut editor = Editor::with(SMALL);
    let expect = |editor: &mut Editor, id: Value, code: i32| {
        let reply = editor.wait_for(|message| message.get("error").is_some());
        assert_eq!((reply.get("id"), &reply["error"]["code"]), (Some(&id), &code.into()));
        assert_alive(editor);
    };
    for (body, id, code) in [
        ("{\"id\": 1, ", Value::Null, PARSE_ERROR),
        ("", Value::Null, PARSE_ERROR),
        (&"[".repeat(50_000), Value::Null, PARSE_ERROR),
        ("[1, 2]", Value::Null, INVALID_REQUEST),
        (r#"{"id": "a"}"#, json!("a"), INVALID_REQUEST),
        (r#"{"id": "b", "method": 7}"#, json!("b"), INVALID_REQUEST),
        (r#"{"id": {}, "method": "shutdown"}"#, Value::Null, INVALID_REQUEST),
        (r#"{"id": "c", "method": "no/such"}"#, json!("c"), METHOD_NOT_FOUND),
        (r#"{"id": "d", "method": "textDocument/hover"}"#, json!("d"), INVALID_PARAMS),
    ] {
        editor.send_body(body);
        expect(&mut editor, id, code);
    }
    for bytes in [
        &b"Content-Length: many\r\n\r\n{}"[..],
        b"no header at all\r\n\r\n",
        b"Content-Length: 2\r\n\r\n\xff\xfe",
        b"Content-Length: 3\r\n\r\n{\"length\": \"too short\"}",
    ] {
        editor.send_bytes(bytes);
        expect(&mut editor, Value::Null, PARSE_ERROR);
    }
}

#[test]
fn a_request_about_nothing_gets_an_error() {
    let mut editor = Editor::with(SMALL);
    let at = |line: u32, character: u32| json!({"line": line, "character": character});
    assert_refused(editor.try_ask("hover", json!({"position": "here"})), INVALID_PARAMS);
    assert_refused(editor.try_ask("hover", json!({"position": at(9, 0)})), INVALID_PARAMS);
    for (start, end) in [(at(0, 0), at(u32::MAX, 0)), (at(0, 5), at(0, 2))] {
        let range = json!({"start": start, "end": end});
        assert_refused(editor.try_ask("inlayHint", json!({"range": range})), INVALID_PARAMS);
    }
    // The protocol allows a column past its line, and editors end a range below the last line.
    let range = json!({"start": at(0, u32::MAX), "end": at(2, 0)});
    assert_eq!(editor.ask("inlayHint", json!({"range": range})), json!([]));

    let unknown = json!({"textDocument": {"uri": "untitled:other"}, "position": at(0, 0)});
    assert_refused(editor.request("textDocument/hover", unknown), INVALID_PARAMS);
    assert_alive(&mut editor);
}

#[test]
fn a_bad_notification_is_logged() {
    let mut editor = Editor::with(SMALL);
    editor.notify("$/unknown", Value::Null);
    editor.notify("textDocument/didClose", json!({"textDocument": {"uri": "untitled:other"}}));
    editor.expect_logged("not open");
    editor.send_changes(json!("all of it"));
    editor.expect_logged("malformed");

    let far = json!({"line": 70, "character": 3});
    editor.send_changes(json!([{"range": {"start": far, "end": far}, "text": "(start $g)"}]));
    editor.expect_logged("past its end");
    assert!(editor.diagnostic_codes().contains(&"E0201".to_owned()));
    assert_alive(&mut editor);
}

#[test]
fn the_server_asks_to_hear_of_every_file() {
    let watching = json!({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}});
    let mut editor = Editor::start(watching);
    let request = editor.wait_for(|message| message["method"] == "client/registerCapability");
    let options = &request["params"]["registrations"][0]["registerOptions"];
    assert_eq!(options["watchers"], json!([{"globPattern": "**/*"}]));
    editor.send_body(&json!({"id": request["id"], "result": null}).to_string());
    editor.open(SMALL);
    assert_alive(&mut editor);
    assert!(editor.passed_over.iter().all(|message| message.get("error").is_none()));
}

/// An editor that has given the server so much to do that what it sends next has to wait.
fn busy_editor(capabilities: Value) -> Editor {
    let mut editor = Editor::start(capabilities);
    editor.open(&(SMALL.to_owned() + &"(func (drop (i32.const 1)))\n".repeat(10_000)));
    for _ in 0..3 {
        editor.begin_asking("semanticTokens/full", json!({}));
    }
    editor
}

#[test]
fn a_cancelled_request_gets_one_reply() {
    let mut editor = busy_editor(json!({}));
    let id = editor.begin_asking("foldingRange", json!({}));
    editor.notify("$/cancelRequest", json!({"id": id}));
    assert_refused(editor.reply(id), CANCELLED);
    editor.notify("$/cancelRequest", json!({"id": id}));
    assert_alive(&mut editor);
    assert!(editor.passed_over.iter().all(|message| message["id"] != id));
}

#[test]
fn work_on_text_that_has_changed_is_dropped() {
    let retried = json!({"cancel": true, "retryOnContentModified": ["textDocument/foldingRange"]});
    let mut editor = busy_editor(json!({"general": {"staleRequestSupport": retried}}));
    let opened = editor.version;
    let dropped = editor.begin_asking("foldingRange", json!({}));
    let kept = editor.begin_asking("definition", json!({"position": editor.text.position(16)}));
    for _ in 0..10 {
        editor.edit(0..0, "\n");
    }
    assert_refused(editor.reply(dropped), CONTENT_MODIFIED);
    assert_eq!(editor.reply(kept).unwrap()["range"]["start"]["line"], 0);
    editor.diagnostics();
    let mut versions =
        editor.passed_over.iter().filter_map(|sent| sent["params"]["version"].as_i64());
    assert!(versions.all(|version| version == i64::from(opened)));
}

#[test]
fn closing_a_busy_document_holds_up_no_other() {
    let mut editor = busy_editor(json!({}));
    let last = editor.begin_asking("semanticTokens/full", json!({}));
    let closed = std::mem::replace(&mut editor.uri, "untitled:second.wat".to_owned());
    editor.notify("textDocument/didClose", json!({"textDocument": {"uri": closed}}));
    editor.open(SMALL);
    assert_alive(&mut editor);
    assert!(editor.passed_over.iter().all(|message| message["id"] != last));

    // What was asked before the closing is answered, and the last diagnostics are none.
    editor.request("shutdown", Value::Null).unwrap();
    assert!(editor.passed_over.iter().any(|message| message["id"] == last));
    let published = editor.passed_over.iter().rfind(|message| message["params"]["uri"] == closed);
    assert_eq!(published.unwrap()["params"]["diagnostics"], json!([]));
}

#[test]
fn documents_are_kept_apart() {
    let mut editor = Editor::with("(func $other)");
    let first = std::mem::replace(&mut editor.uri, "untitled:second.wat".to_owned());
    editor.open(SMALL);
    assert_alive(&mut editor);
    editor.uri = first;
    assert_eq!(editor.ask("documentSymbol", json!({}))[0]["name"], "$other");
}
