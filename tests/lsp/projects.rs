//! Files that a `wgc.toml` lists: parts, conditional text and links.

use std::collections::HashMap;
use std::fs;

use serde_json::{Value, json};

use crate::changes::formatted;
use crate::editor::{Editor, each, modern, string};
use crate::queries::decode_tokens;
use crate::sandbox::Sandbox;
use crate::text::{Encoding, Text};

const SETTINGS: &str = r#"
[[module]]
name = "app"
parts = ["head.wat", "src/*.wat", "tail.wat"]

[[module]]
each = "lib.wat"

[define]
wide = [false, true]
"#;

const FILES: [(&str, &str); 6] = [
    ("wgc.toml", SETTINGS),
    ("head.wat", "(module\n  (import \"lib\" \"twice\" (func $twice (param i32) (result i32)))\n"),
    ("src/a #é.wat", "\u{feff}  (; 🦀 ;) (func $one (result i32) (i32.const 1))\r\n"),
    ("src/b.wat", "  (func (export \"main\") (result i32)\n    (call $twice (call $one)))"),
    ("tail.wat", ")\n"),
    (
        "lib.wat",
        "(@if $wide\n  (@then (global $two i32 (i32.const 2)) (func $extra (export \"extra\")))\n  \
         (@else (global $two i32 (@char \"\\02\"))))\n\
         (func $double (export \"twice\") (param i32) (result i32)\n  \
         (i32.mul (local.get 0) (global.get $two)))\n",
    ),
];

pub struct Project {
    pub folder: Sandbox,
    pub editor: Editor,
    /// The texts of the documents that are open and not the editor's present one.
    others: HashMap<String, (Text, i32)>,
    /// The codes that each file shows.
    shown: HashMap<String, Vec<String>>,
}

impl Project {
    fn new() -> Project {
        Project::in_folder(Sandbox::with(&FILES), "", modern(Encoding::Utf16))
    }

    /// The editor's workspace is the subfolder `root`.
    fn in_folder(folder: Sandbox, root: &str, capabilities: Value) -> Project {
        let root = format!("file://{}", folder.path(root).display());
        let params = json!({"capabilities": capabilities, "rootUri": root});
        let editor = Editor::spawn(&[]).initialize_with(params);
        Project { folder, editor, others: HashMap::new(), shown: HashMap::new() }
    }

    /// The first of `files` is open.
    pub fn of(files: &[(&str, &str)]) -> Project {
        let mut project = Project::in_folder(Sandbox::with(files), "", modern(Encoding::Utf16));
        project.go_to(files[0].0);
        project
    }

    /// The quick fixes whose titles start with `title`, with the cursor in the first `word`.
    pub fn fixes(&mut self, word: &str, title: &str) -> Vec<Value> {
        let at = self.editor.text.content.find(word).unwrap() + 1;
        let params =
            json!({"range": self.editor.text.range(at..at), "context": {"only": ["quickfix"]}});
        let all = self.editor.ask("codeAction", params);
        each(&all).filter(|fix| string(&fix["title"]).starts_with(title)).cloned().collect()
    }

    fn with_open(name: &str) -> Project {
        let mut project = Project::new();
        project.go_to(name);
        project
    }

    pub fn go_to(&mut self, name: &str) {
        let Project { folder, editor, others, .. } = self;
        let path = folder.path(name).display().to_string();
        let uri = format!("file://{}", path.replace(" #é", "%20%23%C3%A9"));
        others
            .insert(std::mem::replace(&mut editor.uri, uri), (editor.text.clone(), editor.version));
        match others.remove(&editor.uri) {
            Some(open) => (editor.text, editor.version) = open,
            None => editor.open(folder.text(name).trim_start_matches('\u{feff}')),
        }
    }

    pub fn name(&self, uri: &Value) -> String {
        let folder = format!("file://{}", self.folder.path("").display());
        string(uri).strip_prefix(&folder).unwrap().replace("%20%23%C3%A9", " #é")
    }

    fn on_disk(&self, uri: &Value) -> Text {
        let content = self.folder.text(&self.name(uri)).trim_start_matches('\u{feff}').to_owned();
        Text { content, encoding: Encoding::Utf16 }
    }

    pub fn show(&self, location: &Value) -> String {
        let uri = &location["uri"];
        format!("{}:{}", self.name(uri), self.on_disk(uri).show(&location["range"]))
    }

    /// Asks with the cursor in the first `word` of the present document.
    pub fn ask(&mut self, method: &str, word: &str, mut params: Value) -> Value {
        let offset = self.editor.text.content.find(word).unwrap() + 1;
        params["position"] = self.editor.text.position(offset);
        self.editor.ask(method, params)
    }

    pub fn places(&mut self, method: &str, word: &str) -> Vec<String> {
        let reply = self.ask(method, word, json!({"context": {"includeDeclaration": true}}));
        let list = if reply.is_object() { json!([reply]) } else { reply };
        each(&list).map(|location| self.show(location)).collect()
    }

    pub fn replace(&mut self, old: &str, new: &str) {
        let start = self.editor.text.content.find(old).unwrap();
        self.editor.edit(start..start + old.len(), new);
    }

    /// Writes a workspace edit to the disk, and returns the names of its files.
    pub fn apply(&self, edit: &Value) -> Vec<String> {
        let apply = |change: &Value| {
            let uri = &change["textDocument"]["uri"];
            self.folder.write(&self.name(uri), self.on_disk(uri).edited(&change["edits"]));
            self.name(uri)
        };
        each(&edit["documentChanges"]).map(apply).collect()
    }

    /// The codes in all files, once the server has done all that was sent.
    pub fn codes(&mut self) -> Vec<String> {
        self.editor.request("workspace/symbol", json!({"query": "none"})).unwrap();
        for message in std::mem::take(&mut self.editor.passed_over) {
            if let Some(list) = message["params"].get("diagnostics") {
                let codes = each(list).filter_map(|found| Some(found["code"].as_str()?.to_owned()));
                self.shown.insert(self.name(&message["params"]["uri"]), codes.collect());
            }
        }
        let all = self
            .shown
            .iter()
            .flat_map(|(name, codes)| codes.iter().map(move |it| format!("{name} {it}")));
        let mut all: Vec<String> = all.collect();
        all.sort();
        all
    }

    pub fn tell_of(&mut self, name: &str) {
        let change =
            json!({"uri": format!("file://{}", self.folder.path(name).display()), "type": 2});
        self.editor.notify("workspace/didChangeWatchedFiles", json!({"changes": [change]}));
    }

    fn close(&mut self) {
        let params = json!({"textDocument": {"uri": self.editor.uri}});
        self.editor.notify("textDocument/didClose", params);
    }
}

const NONE: [&str; 0] = [];

#[test]
fn unsaved_text_renews_the_diagnostics_of_other_files() {
    let mut project = Project::with_open("src/a #é.wat");
    assert_eq!(project.codes(), NONE);
    project.replace("$one", "$uno (export \"uno\")");
    assert_eq!(project.codes(), ["src/b.wat E0201"]);
    project.go_to("lib.wat");
    project.replace("\"twice\"", "\"twine\"");
    assert_eq!(project.codes(), ["head.wat E0701", "src/b.wat E0201"]);
    project.close();
    assert_eq!(project.codes(), ["src/b.wat E0201"]);
    project.go_to("src/a #é.wat");
    project.close();
    assert_eq!(project.codes(), NONE);
}

#[test]
fn a_half_typed_line_in_conditional_text_hides_no_other_error() {
    let mut project = Project::with_open("lib.wat");
    project.replace("(global.get $two)", "(global.get $three)");
    project.replace("\"twice\") (param i32)", "\"twice\") (param i64)");
    let others = project.codes();
    assert!(others.contains(&"lib.wat E0201".into()) && others.contains(&"head.wat E0702".into()));
    let mut line = "(func $double";
    for (typed, code) in [
        ("(func (drop (@char \"a\"\n(func $double", "lib.wat E0101"),
        ("(func (drop (@char \"a))\n(func $double", "lib.wat E0005"),
        ("(@if $wid (@then (func)))\n(func $double", "lib.wat E0704"),
        ("(@if $wide\n(func $double", "lib.wat E0703"),
    ] {
        project.replace(std::mem::replace(&mut line, typed), typed);
        let mut codes = project.codes();
        assert_ne!(codes.extract_if(.., |it| it == code).count(), 0, "{typed}");
        codes.retain(|it| it != "lib.wat E0101");
        assert_eq!(codes, others, "{typed}");
    }
}

#[test]
fn files_come_and_go_and_settings_change() {
    let mut project = Project::with_open("src/b.wat");
    project.replace("$one", "$three");
    assert_eq!(project.codes(), ["src/b.wat E0201"]);
    fs::remove_file(project.folder.path("src/a #é.wat")).unwrap();
    project.folder.write("src/c.wat", "(func $three (result i32) (i64.const 3))");
    project.tell_of("src/c.wat");
    assert_eq!(project.codes(), ["src/c.wat E0401"]);

    // An editor that watches no files learns of a change with its next edit.
    fs::rename(project.folder.path("src/c.wat"), project.folder.path("src/d.wat")).unwrap();
    project.replace(" ", "  ");
    assert_eq!(project.codes(), ["src/d.wat E0401"]);
    project.folder.write("src/d.wat", b";; \xe9");
    project.tell_of("src/d.wat");
    assert_eq!(project.codes().len(), 2);

    // The document leaves the project and comes back, and keeps its unsaved text.
    project.folder.write("src/d.wat", "(func $three (result i32) (i32.const 3))");
    project.folder.write("wgc.toml", "");
    project.tell_of("wgc.toml");
    let codes = project.codes();
    assert!(!codes.is_empty() && codes.iter().all(|it| it.starts_with("src/b.wat E")), "{codes:?}");
    project.folder.write("wgc.toml", SETTINGS);
    project.tell_of("wgc.toml");
    assert_eq!(project.codes(), NONE);
}

#[test]
fn navigation_crosses_parts_and_modules() {
    let mut project = Project::with_open("src/b.wat");
    assert_eq!(project.places("definition", "$one"), ["src/a #é.wat:1 «$one»"]);
    assert_eq!(project.places("definition", "$twice"), ["lib.wat:4 «$double»"]);
    assert_eq!(project.places("declaration", "$twice"), ["head.wat:2 «$twice»"]);
    let all = ["head.wat:2 «$twice»", "src/b.wat:2 «$twice»", "lib.wat:4 «$double»"];
    assert_eq!(project.places("references", "$twice"), all);
    assert_eq!(each(&project.ask("documentHighlight", "$twice", json!({}))).count(), 1);

    let callee = project.ask("prepareCallHierarchy", "$one", json!({}))[0].clone();
    let callers = project.editor.request("callHierarchy/incomingCalls", json!({"item": callee}));
    assert_eq!(project.name(&callers.unwrap()[0]["from"]["uri"]), "src/b.wat");

    project.go_to("head.wat");
    assert_eq!(project.places("definition", "\"twice"), ["lib.wat:4 «\"twice\"»"]);
    project.go_to("lib.wat");
    assert_eq!(project.places("references", "$double"), all);
}

#[test]
fn a_rename_reaches_every_part_arm_and_importer() {
    for (file, word, changed, count) in [
        ("src/b.wat", "$one", &["src/a #é.wat", "src/b.wat"][..], 2),
        ("src/b.wat", "$twice", &["head.wat", "src/b.wat"], 2),
        ("lib.wat", "$two", &["lib.wat"], 3),
        ("lib.wat", "\"twice", &["head.wat", "lib.wat"], 2),
        ("head.wat", "\"twice", &["head.wat", "lib.wat"], 2),
    ] {
        let mut project = Project::with_open(file);
        let edit = project.ask("rename", word, json!({"newName": "fresh"}));
        assert_eq!(project.apply(&edit), changed);
        let uses = changed.iter().map(|name| project.folder.text(name).matches("fresh").count());
        assert_eq!(uses.sum::<usize>(), count, "{word}");
        project.folder.run("check").exits(0);
    }
    let mut project = Project::with_open("head.wat");
    let position = project.editor.text.position(project.editor.text.content.find("twice").unwrap());
    for name in ["extra", "a\"b"] {
        let params = json!({"position": position, "newName": name});
        assert!(project.editor.try_ask("rename", params).is_err());
    }
}

#[test]
fn completion_knows_other_parts_and_exports() {
    let labels = |project: &mut Project, word: &str| -> Vec<String> {
        let reply = project.ask("completion", word, json!({}));
        each(&reply["items"]).map(|item| string(&item["label"]).to_owned()).collect()
    };
    let mut project = Project::with_open("src/b.wat");
    assert!(labels(&mut project, "$twice").contains(&"$one".to_owned()));
    project.go_to("head.wat");
    assert_eq!(labels(&mut project, "\"lib"), ["lib", "wasi_snapshot_preview1", "wasm:js-string"]);
    assert_eq!(labels(&mut project, "\"twice"), ["extra", "twice"]);
}

#[test]
fn arms_that_are_off_are_dimmed_and_still_understood() {
    let mut project = Project::with_open("lib.wat");
    let [dimmed] = &project.editor.diagnostics()[..] else { panic!("one arm is off") };
    assert!(project.editor.text.show(&dimmed["range"]).starts_with("2 «(@then"));
    assert_eq!((&dimmed["severity"], &dimmed["tags"]), (&json!(4), &json!([1])));
    let hover = project.ask("hover", "$extra", json!({}));
    assert_eq!(project.editor.text.show(&hover["range"]), "2 «$extra»");

    let reply = project.editor.ask("semanticTokens/full", json!({}));
    let tokens = decode_tokens(&project.editor, &reply).join("\n");
    assert!(tokens.contains("3 «$two»") && !tokens.contains("$extra") && !tokens.contains("@char"));
}

#[test]
fn a_part_is_outlined_formatted_and_fixed_by_itself() {
    let mut project = Project::with_open("head.wat");
    assert_eq!(each(&project.editor.ask("documentSymbol", json!({}))).count(), 1);
    project.replace("(import", "(import  ");
    assert_eq!(formatted(&mut project.editor, 2, true), FILES[1].1);
    project.go_to("tail.wat");
    assert_eq!(formatted(&mut project.editor, 2, true), ")\n");

    // The declaration that `ref.func` needs belongs after the last field, in the next part.
    let old = "(func (export \"c\") (param i32) (drop (get_local 0)) (drop (ref.func $one)))\n";
    project.folder.write("src/c.wat", old);
    project.folder.write("src/d.wat", "(memory 1)\n");
    project.go_to("src/c.wat");
    for (kind, changed) in [("source", "src/c.wat"), ("quickfix", "src/d.wat")] {
        let params = json!({"range": project.editor.text.whole(), "context": {"only": [kind]}});
        let mut action = project.editor.ask("codeAction", params)[0].clone();
        if action.get("edit").is_none() {
            action = project.editor.request("codeAction/resolve", action).unwrap();
        }
        assert_eq!(project.apply(&action["edit"]), [changed]);
        project.editor.open(&project.folder.text("src/c.wat"));
    }
    project.folder.run("check").exits(0);
}

#[test]
fn symbols_are_found_in_projects_and_lone_documents() {
    let mut project = Project::new();
    let search = |project: &mut Project, query: &str| -> Vec<String> {
        let found = project.editor.request("workspace/symbol", json!({"query": query})).unwrap();
        let mut all: Vec<_> = each(&found).map(|it| project.show(&it["location"])).collect();
        all.sort();
        all
    };
    let in_project = ["head.wat:2 «$twice»", "lib.wat:2 «$two»", "lib.wat:3 «$two»"];
    assert_eq!(search(&mut project, "tw"), in_project);
    project.folder.write("alone.wat", "(global $outward i32 (i32.const 0))");
    project.go_to("alone.wat");
    project.go_to("head.wat");
    assert_eq!(search(&mut project, "tw"), [&["alone.wat:1 «$outward»"], &in_project[..]].concat());
}

#[test]
fn a_binary_is_checked_against_and_never_edited() {
    let mut project = Project::new();
    project.folder.write("wgc.toml", SETTINGS.replace("lib.wat", "lib.wasm"));
    let exporter = r#"(func (export "twice") (param i64) (result i32) unreachable)"#;
    project.folder.write("lib.wasm", wgc::parse_str(exporter).unwrap());
    project.go_to("head.wat");
    assert_eq!(project.codes(), ["head.wat E0702"]);
    assert_eq!(project.places("definition", "$twice"), ["head.wat:2 «$twice»"]);
    let position = project.editor.text.position(project.editor.text.content.find("twice").unwrap());
    assert!(
        project.editor.try_ask("rename", json!({"position": position, "newName": "a"})).is_err()
    );
}

const TYPES: &str = "(func $shared (result i32) (i32.const 1))\n";
const MAIN: &str = "(func (export \"main\") (result i32) (call $shared))\n";

/// The project `app`, whose first part is `app/{part}`. The editor's workspace is `app`.
fn with_part(part: &str) -> Project {
    let folder = Sandbox::with(&[("app/main.wat", MAIN)]);
    folder
        .write("app/wgc.toml", format!("[[module]]\nname = 'app'\nparts = ['{part}', 'main.wat']"));
    folder.write(&format!("app/{part}"), TYPES);
    let mut capabilities = modern(Encoding::Utf16);
    capabilities["workspace"]["didChangeWatchedFiles"] =
        json!({"dynamicRegistration": true, "relativePatternSupport": true});
    Project::in_folder(folder, "app", capabilities)
}

/// Adds an unsaved line to the part, which is open as `name`, and renames its function from `main.wat`.
fn assert_rename_sees_unsaved_text(project: &mut Project, name: &str) {
    project.go_to(name);
    project.editor.edit(0..0, ";; unsaved\n");
    let (uri, version) = (project.editor.uri.clone(), project.editor.version);
    let text = project.editor.text.clone();
    project.go_to("app/main.wat");
    let edit = project.ask("rename", "$shared", json!({"newName": "fresh"}));
    let [part, _main] = &edit["documentChanges"].as_array().unwrap()[..] else { panic!("{edit}") };
    assert_eq!(part["textDocument"], json!({"uri": uri, "version": version}), "{name}");
    assert_eq!(text.edited(&part["edits"]), text.content.replace("$shared", "$fresh"));
    assert_eq!(project.codes(), NONE, "{name}");

    project.go_to(name);
    project.replace("$shared", "$other (export \"other\")");
    assert_eq!(project.codes(), ["app/main.wat E0201"], "{name}");
    project.close();
    assert_eq!(project.codes(), NONE, "{name}");
}

#[test]
fn a_project_sees_the_open_text_of_a_part_outside_its_folder() {
    for is_main_first in [false, true] {
        let mut project = with_part("../common/types.wat");
        if is_main_first {
            project.go_to("app/main.wat");
        }
        assert_rename_sees_unsaved_text(&mut project, "common/types.wat");
    }
}

#[test]
fn a_project_sees_the_open_text_of_a_part_under_other_settings() {
    for settings in ["", "[[module]]\neach = 'types.wat'\n"] {
        let mut project = with_part("inner/types.wat");
        let settings = format!("allow = ['warnings']\n{settings}");
        project.folder.write("app/inner/wgc.toml", settings);
        assert_rename_sees_unsaved_text(&mut project, "app/inner/types.wat");
    }
    let mut project = with_part("inner/types.wat");
    project.folder.write("app/inner/wgc.toml", "bad");
    project.go_to("app/inner/types.wat");
    project.replace("$shared", "$other (export \"other\")");
    assert_eq!(project.codes(), ["app/inner/wgc.toml E0801", "app/main.wat E0201"]);
}

#[test]
fn a_part_is_formatted_by_its_nearest_settings() {
    let mut project = with_part("inner/types.wat");
    project.folder.write("app/inner/wgc.toml", "[fmt]\nindent = 5");
    project.go_to("app/inner/types.wat");
    let text = formatted(&mut project.editor, 2, true);
    project.folder.run("fmt app/inner/types.wat").exits(0);
    assert!(
        text.contains("\n     (i32.const") && text == project.folder.text("app/inner/types.wat")
    );
}

#[test]
#[cfg(unix)]
fn a_project_sees_a_part_that_is_open_through_a_link() {
    for (target, link, name) in
        [("app/types.wat", "alias.wat", "alias.wat"), ("app", "alias", "alias/types.wat")]
    {
        for is_also_open_by_its_own_name in [false, true] {
            let mut project = with_part("types.wat");
            let folder = &project.folder;
            std::os::unix::fs::symlink(folder.path(target), folder.path(link)).unwrap();
            folder.write(
                "app/wgc.toml",
                format!("allow = 'warnings'\n{}", folder.text("app/wgc.toml")),
            );
            if is_also_open_by_its_own_name {
                project.go_to("app/types.wat");
            }
            assert_rename_sees_unsaved_text(&mut project, name);
        }
    }
}

#[test]
fn a_part_of_two_projects_shows_the_errors_of_both() {
    let mut project = with_part("../common/types.wat");
    let settings = project.folder.text("app/wgc.toml");
    project.folder.write("tool/wgc.toml", settings);
    project.folder.write("tool/main.wat", format!("{MAIN}(global $step i32 (i32.const 1))"));
    for name in ["app/main.wat", "tool/main.wat", "common/types.wat"] {
        project.go_to(name);
    }
    // `app` has no `$step`, and in `tool` its type is wrong here. Neither has `$none`.
    project.replace("(i32.const 1)", "(i32.wrap_i64 (global.get $step)) (call $none)");
    let in_part = |project: &mut Project| -> Vec<String> {
        let codes = project.codes();
        codes.iter().filter_map(|it| Some(it.strip_prefix("common/types.wat ")?.into())).collect()
    };
    assert_eq!(in_part(&mut project), ["E0201", "E0201", "E0401"]);
    project.replace("(i32.wrap_i64 (global.get $step)) (call $none)", "(global.get $step)");
    assert_eq!(project.codes(), ["common/types.wat E0201"]);
}

#[test]
fn a_part_is_watched_whatever_its_name_and_folder() {
    let mut project = with_part("../common/types.inc");
    project.go_to("app/main.wat");
    let watcher = "/params/registrations/0/registerOptions/watchers/0/globPattern";
    let request = project.editor.wait_for(|it| it.pointer(watcher).is_some_and(Value::is_object));
    let pattern = request.pointer(watcher).unwrap();
    assert_eq!((&*project.name(&pattern["baseUri"]), string(&pattern["pattern"])), ("common", "*"));

    assert_eq!(project.codes(), NONE);
    project.folder.write("common/types.inc", "");
    project.tell_of("app/unrelated.txt");
    assert_eq!(project.codes(), NONE);
    project.tell_of("common/types.inc");
    assert_eq!(project.codes(), ["app/main.wat E0201"]);
}

#[test]
fn no_edit_is_made_for_an_older_text_of_a_closed_file() {
    let mut project = with_part("types.wat");
    project.go_to("app/main.wat");
    assert_eq!(project.codes(), NONE);
    project.folder.write("app/types.wat", format!("(export \"new\" (func $shared))\n{TYPES}"));
    let edit = project.ask("rename", "$shared", json!({"newName": "fresh"}));
    project.apply(&edit);
    project.folder.run("check app").exits(0).is_silent();

    // The fix for an undeclared `ref.func` goes at the end of the last part.
    let mut project = with_part("types.wat");
    project.go_to("app/types.wat");
    project.replace("(i32.const 1)", "(ref.is_null (ref.func $shared))");
    let params = json!({"range": project.editor.text.whole(), "context": {"only": ["quickfix"]}});
    assert_eq!(each(&project.editor.ask("codeAction", params.clone())).count(), 1);
    project.folder.write("app/main.wat", format!(";; new\n{MAIN}"));
    assert_eq!(project.editor.ask("codeAction", params), json!([]));
}

#[test]
fn a_module_has_its_own_settings_and_may_import_in_a_later_part() {
    let settings = "features = 'wasm1'
        module = [{ name = 'app', parts = '*.wat', features = 'simd', define.on = true }]";
    let files = [
        ("wgc.toml", settings),
        ("a.wat", "(func $main (export \"main\") (param v128) (call $log))"),
        (
            "b.wat",
            "(type $t (func))\n(@if $on (@then (import \"m\" \"log\" (func $log (type $t)))))",
        ),
    ];
    let mut project = Project::in_folder(Sandbox::with(&files), "", modern(Encoding::Utf16));
    project.go_to("b.wat");
    let places = project.places("references", "$log");
    assert_eq!(Vec::from_iter(places.iter().map(|it| &it[..5])), ["a.wat", "b.wat"]);
    // Tokens are in the order of the file, though the import is first in the module.
    let tokens = project.editor.ask("semanticTokens/full", json!({}));
    let line_steps = each(&tokens["data"]).step_by(5).map(|it| it.as_u64().unwrap());
    let line_steps = Vec::from_iter(line_steps);
    assert_eq!((line_steps[0], line_steps.iter().sum::<u64>()), (0, 1));
    assert_eq!(project.codes(), NONE);
}

#[test]
fn a_bad_path_is_one_error_in_the_settings_and_the_last_good_project_goes_on() {
    let mut project = Project::with_open("src/b.wat");
    assert_eq!(project.codes(), NONE);
    project.folder.write("wgc.toml", SETTINGS.replace("head.wat", "haed.wat"));
    project.tell_of("wgc.toml");
    let is_about_settings = |it: &Value| string(&it["params"]["uri"]).ends_with("wgc.toml");
    let params = project.editor.wait_for(is_about_settings)["params"].take();
    let location = json!({"uri": params["uri"], "range": params["diagnostics"][0]["range"]});
    assert_eq!(project.show(&location), "wgc.toml:4 «\"haed.wat\"»");
    project.editor.passed_over.push(json!({"params": params}));
    assert_eq!(project.codes(), ["wgc.toml E0801"]);

    assert_eq!(project.places("declaration", "$twice"), ["head.wat:2 «$twice»"]);
    project.replace("$one", "$two");
    assert_eq!(project.codes(), ["src/b.wat E0201", "wgc.toml E0801"]);
    project.folder.write("wgc.toml", "[[module");
    project.tell_of("wgc.toml");
    assert_eq!(project.codes(), ["src/b.wat E0201", "wgc.toml E0801"]);
    project.folder.write("wgc.toml", SETTINGS);
    project.tell_of("wgc.toml");
    assert_eq!(project.codes(), ["src/b.wat E0201"]);
}

#[test]
fn settings_that_were_never_good_flood_no_file() {
    let mut project = Project::new();
    project.folder.write("wgc.toml", SETTINGS.replace("head.wat", "haed.wat"));
    project.go_to("src/b.wat");
    project.go_to("head.wat");
    assert_eq!(project.codes(), ["wgc.toml E0801"]);
    project.folder.write("wgc.toml", SETTINGS);
    project.replace("$twice", "$thrice");
    assert_eq!(project.codes(), ["src/b.wat E0201"]);
}
