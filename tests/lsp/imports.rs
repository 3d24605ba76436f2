//! What the editor knows and writes about the imports between a project's modules.

use serde_json::{Value, json};

use crate::editor::{each, string};
use crate::projects::Project;

const LIB: &str = r#"(type $bytes (array (mut i8)))
(rec
  (type $node (sub (struct (field $name (ref $bytes)) (field $edges (ref $edges)))))
  (type $edges (array (ref null $node))))
(type $visit (sub (func (param (ref $node)))))
;; Counts the edges.
(func $degree (export "degree") (param $of (ref $node)) (result i32)
  (call $length (struct.get $node $edges (local.get $of))))
(func $length (param (ref array)) (result i32) (array.len (local.get 0)))
(func (export "visit") (type $visit))
(func $nothing)
;; Does nothing.
(export "no op" (func $nothing))
(global $root (export "root") (mut (ref null $node)) (ref.null $node))
(table (export "table") 2 9 (ref null $visit))
(memory (export "memory") i64 1)
(tag (export "failure") (param (ref $bytes)))
"#;

/// Passes a function of `lib` on, under another name.
const MIDDLE: &str = r#"(import "lib" "no op" (func $idle)) (export "rest" (func $idle))
(func (export "wait") (call $idle))"#;

fn project(app: &str) -> Project {
    let settings = "module = [{ each = '*.wat' }]";
    Project::of(&[
        ("app.wat", app),
        ("lib.wat", LIB),
        ("middle.wat", MIDDLE),
        ("wgc.toml", settings),
    ])
}

const APP: &str = r#"(import "middle" "rest" (func $rest))
(func $main (export "main") (call $rest) (call $rest))"#;

#[test]
fn the_call_hierarchy_follows_imports() {
    let mut project = project(APP);
    let mut calls = |word: &str, method: &str, key: &str| {
        let item = project.ask("prepareCallHierarchy", word, json!({}))[0].take();
        let reply = project.editor.request(method, json!({"item": item})).unwrap();
        let show = |it: &Value| {
            let (file, name) = (project.name(&it[key]["uri"]), string(&it[key]["name"]));
            format!("{file} {name} {}", each(&it["fromRanges"]).count())
        };
        Vec::from_iter(each(&reply).map(show))
    };
    assert_eq!(calls("$main", "callHierarchy/outgoingCalls", "to"), ["lib.wat $nothing 2"]);
    let callers = ["app.wat $main 2", "middle.wat func 1 1"];
    assert_eq!(calls("$rest", "callHierarchy/incomingCalls", "from"), callers);
}

#[test]
fn hover_on_an_import_shows_the_exporters_comment() {
    let mut project = project(&format!(r#"(import "lib" "degree" (func $count)) {APP}"#));
    for (word, comment) in [
        ("$count", "From `lib`: Counts the edges."),
        ("\"degree", "From `lib`: Counts the edges."),
        ("$rest) (call", "From `lib`: Does nothing."),
    ] {
        let hover = project.ask("hover", word, json!({}));
        assert!(string(&hover["contents"]["value"]).ends_with(comment), "{hover}");
    }
}

/// Completes `label` at the first `""` of `app`, and gives the text, which must pass `wgc check`.
fn completed(app: &str, label: &str) -> String {
    let mut project = project(app);
    let reply = project.ask("completion", "\"\"", json!({}));
    let item = each(&reply["items"]).find(|item| item["label"] == label).unwrap();
    let mut edits = Vec::from_iter(each(&item["additionalTextEdits"]).chain([&item["textEdit"]]));
    edits.sort_by_key(|edit| project.editor.text.offset(&edit["range"]["start"]));
    let text = project.editor.text.edited(&json!(edits));
    project.folder.write("app.wat", &text);
    project.folder.run("check").exits(0);
    text
}

#[test]
fn completing_an_export_writes_its_type_and_the_definitions_that_it_needs() {
    let import = r#"(import "lib" "")"#;
    for label in ["degree", "visit", "no op", "root", "table", "memory", "failure"] {
        completed(import, label);
    }
    let with_clash =
        format!("(module\n  (type $string (array (mut i8)))\n  (type $node (struct))\n  {import})");
    let expected = r#"(module
  (type $string (array (mut i8)))
  (type $node (struct))
  (rec
    (type $node.2
      (sub (struct (field $name (ref $string)) (field $edges (ref $edges)))))
    (type $edges (array (ref null $node.2))))
  (import "lib" "degree" (func $degree (param $of (ref $node.2)) (result i32))))"#;
    let text = completed(&with_clash, "degree");
    assert!(text.split_whitespace().eq(expected.split_whitespace()), "{text}");
    assert!(text.contains("\n  (rec\n    (type $node.2"), "{text}");

    let inline = completed(r#"(func $f (import "lib" ""))"#, "visit");
    assert!(inline.ends_with(r#"(func $f (import "lib" "visit") (type $visit))"#), "{inline}");
    let typed = r#"(import "lib" "" (func))"#;
    assert_eq!(completed(typed, "no op"), typed.replace("\"\"", "\"no op\""));
}

#[test]
fn a_fix_imports_an_unknown_name_that_another_module_exports() {
    let app = r#"(module
  (import "host" "log" (func $log (param i32)))
  ;; The entry point.
  (func (export "main") (call $nothing) (call 2))
  (func (call $log (call $degree (ref.as_non_null (global.get $root))))))"#;
    let mut text = app.to_owned();
    for name in ["$nothing", "$degree", "$root"] {
        let mut project = project(&text);
        let fixes = project.fixes(name, "import ");
        assert_eq!(
            Vec::from_iter(fixes.iter().map(|it| string(&it["title"]))),
            [format!("import `{name}` from `lib`")]
        );
        text = project.editor.edited(&fixes[0]["edit"]);
    }
    project(&text).folder.run("check").exits(0);
    assert_eq!(text.matches("(rec").count(), 1, "{text}");
    assert!(text.contains("\n  (import \"lib\" \"no op\" (func $nothing))\n"), "{text}");
    assert!(
        text.contains(";; The entry point.\n  (func (export \"main\") (call $nothing) (call 4))"),
        "{text}"
    );

    assert!(project("(func (call $root))").fixes("$root", "import ").is_empty());
    // An imported memory would become the one that the load means.
    let loads = "(memory 1) (func (drop (i32.load (i32.const 0))) (drop (memory.size $memory)))";
    assert!(project(loads).fixes("$memory", "import ").is_empty());
}
