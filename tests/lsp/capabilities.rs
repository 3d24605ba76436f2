//! An editor gets only what it says that it can take.

use serde_json::{Value, json};

use crate::editor::{Editor, each, modern, string};
use crate::text::Encoding;

const OLD_NAME: &str = "(func (param $x i32) (drop (get_local $x)))";

fn actions(capabilities: Value, only: &str) -> (Editor, Value) {
    let mut editor = Editor::start(capabilities);
    editor.open(OLD_NAME);
    let context = json!({"diagnostics": [], "only": [only]});
    let actions =
        editor.ask("codeAction", json!({"range": editor.text.whole(), "context": context}));
    (editor, actions)
}

#[test]
fn an_editor_without_capabilities_gets_the_older_forms() {
    let mut editor = Editor::with("(func $f (param $x i32) (drop (get_local $x)))\n(func $f)");
    let duplicate =
        editor.diagnostics().into_iter().find(|found| found["code"] == "E0202").unwrap();
    assert!(string(&duplicate["message"]).contains("line 1: "));

    assert_eq!(editor.ask_at("hover", 7)["contents"]["kind"], "plaintext");
    assert_eq!(editor.ask("documentSymbol", json!({}))[1]["containerName"], "$f");
    let help = editor.ask_at("signatureHelp", "(func $f (param $x i32) (drop ".len());
    assert_eq!(help["signatures"][0]["parameters"][0]["label"], "value: t");
}

#[test]
fn an_action_comes_with_its_edit_unless_that_can_wait() {
    let literals = json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}});
    let (editor, actions) = actions(json!({"textDocument": {"codeAction": literals}}), "source");
    assert_eq!(each(&actions).count(), 1);
    assert_eq!(editor.edited(&actions[0]["edit"]), OLD_NAME.replace("get_local", "local.get"));
}

#[test]
fn an_editor_without_action_literals_gets_commands() {
    for kind in ["quickfix", "source"] {
        let (mut editor, actions) = actions(json!({"workspace": {"applyEdit": true}}), kind);
        assert_eq!(editor.server_capabilities["codeActionProvider"], true);
        let commands = &editor.server_capabilities["executeCommandProvider"]["commands"];
        assert_eq!(actions[0]["command"], commands[0]);
        assert!(actions[0].as_object().unwrap().keys().eq(["arguments", "command", "title"]));
        assert_eq!(editor.request("workspace/executeCommand", actions[0].clone()), Ok(Value::Null));
        let request = editor.wait_for(|message| message["method"] == "workspace/applyEdit");
        let fixed = editor.edited(&request["params"]["edit"]);
        assert_eq!(fixed, OLD_NAME.replace("get_local", "local.get"));
        assert!(editor.request("workspace/executeCommand", json!({"command": "other"})).is_err());
    }
    assert_eq!(actions(json!({}), "quickfix").1, json!([]));
}

#[test]
fn preparing_a_rename_is_offered_only_to_an_editor_that_does_it() {
    let offer =
        |capabilities| Editor::start(capabilities).server_capabilities["renameProvider"].clone();
    assert_eq!(offer(json!({})), true);
    assert_eq!(offer(modern(Encoding::Utf16)), json!({"prepareProvider": true}));
}

#[test]
fn kinds_are_among_those_that_the_editor_knows() {
    let content = "(type $t (struct)) (tag $e) (func (ref.null ) ())";
    let kinds = |list: &Value| Vec::from_iter(each(list).map(|it| it["kind"].as_u64().unwrap()));
    let symbols = |capabilities: Value| {
        let mut editor = Editor::start(capabilities);
        editor.open(content);
        kinds(&editor.ask("documentSymbol", json!({})))
    };
    assert_eq!(symbols(modern(Encoding::Utf16)), [23, 24, 12]);
    assert_eq!(symbols(json!({})), [5, 14, 12]);
    let few = json!({"documentSymbol": {"symbolKind": {"valueSet": [12, 13, 23]}}});
    assert_eq!(symbols(json!({"textDocument": few})), [23, 13, 12]);

    let mut editor = Editor::with(content);
    for cursor in [content.len() - 5, content.len() - 2] {
        let kinds = kinds(&editor.ask_at("completion", cursor)["items"]);
        assert!(!kinds.is_empty() && kinds.iter().all(|&kind| kind <= 18), "{kinds:?}");
    }
}
