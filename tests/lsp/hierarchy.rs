//! A struct type and its subtypes are one thing, in every part, arm and module.

use serde_json::json;

use crate::editor::{Editor, each, modern, string};
use crate::projects::Project;
use crate::queries::binary;
use crate::text::Encoding;
use crate::typing::ask;

const SETTINGS: &str = r#"
module = [
  { name = "zoo", parts = ["types.wat", "zoo.wat"] },
  { name = "farm", parts = ["types.wat", "farm.wat"] },
  { each = "vet.wat" },
]
define.wild = [false, true]
"#;

const TYPES: &str = "(type $animal (sub (struct (field $legs i32))))\n";

const ZOO: &str = r#"(type $cat (sub $animal (struct (field $legs i32) (field $lives i64))))
(type $lion (sub $cat (struct (field $legs i32) (field $lives i64))))
(type $chair (struct (field $legs i32)))
(type $crab (sub $animal (struct (field $claws i32))))
(func (export "make") (result (ref $animal))
  (drop (struct.get $chair $legs (struct.new_default $chair)))
  (drop (struct.new $crab (i32.const 2)))
  (@if $wild
    (@then (struct.new $lion (struct.get $lion $legs (struct.new_default $lion)) (i64.const 1)))
    (@else (struct.new $cat (@if $wild (@then (i32.const 3)) (@else (i32.const 4))) (i64.const 9)))))
"#;

const FARM: &str = r#"(type $cow (sub $animal (struct (field $legs i32) (@if $wild (@then (field $horns i8))))))
(func (export "make") (result anyref)
  (struct.new $cow (i32.const 4) (@if $wild (@then (i32.const 2)))))
"#;

/// It has a copy of the root type.
const VET: &str = r#"(type $animal (sub (struct (field $legs i32))))
(import "zoo" "make" (func $make (result (ref $animal))))
(func (export "dummy") (result anyref anyref) (call $make) (struct.new $animal (i32.const 0)))
"#;

fn project(types: &str) -> Project {
    Project::of(&[
        ("types.wat", types),
        ("wgc.toml", SETTINGS),
        ("zoo.wat", ZOO),
        ("farm.wat", FARM),
        ("vet.wat", VET),
    ])
}

#[test]
fn a_rename_changes_every_field_that_inherits_the_name() {
    for (file, word) in [("types.wat", "$legs"), ("zoo.wat", "$legs (struct.new_default $lion")] {
        let mut project = project(TYPES);
        project.go_to(file);
        assert_eq!(project.places("references", word).len(), 5);
        let edit = project.ask("rename", word, json!({"newName": "feet"}));
        assert_eq!(project.apply(&edit), ["types.wat", "zoo.wat", "farm.wat"]);
        let unrelated = |line: &str| line.contains("$chair");
        let expected = ZOO
            .lines()
            .map(|it| if unrelated(it) { it.into() } else { it.replace("$legs", "$feet") });
        assert_eq!(
            Vec::from_iter(project.folder.text("zoo.wat").lines()),
            Vec::from_iter(expected)
        );
        project.folder.run("check").exits(0);
    }
    let mut project = project(TYPES);
    let position = project.editor.text.position(TYPES.find("legs").unwrap());
    let refusal =
        project.editor.try_ask("rename", json!({"position": position, "newName": "lives"}));
    assert!(string(&refusal.unwrap_err()["message"]).contains("of `zoo.wat`"));
}

#[test]
fn implementations_are_the_subtypes_at_any_depth() {
    let mut project = project(TYPES);
    let all = ["zoo.wat:1 «$cat»", "zoo.wat:2 «$lion»", "zoo.wat:4 «$crab»", "farm.wat:1 «$cow»"];
    assert_eq!(project.places("implementation", "$animal"), all);
    project.go_to("zoo.wat");
    assert_eq!(project.places("implementation", "$lives"), ["zoo.wat:2 «$lives»"]);
}

#[test]
fn one_action_adds_a_field_in_every_module_and_arm() {
    for fields in ["(field $legs i32) (field $age f32)", "(field $age f32) (field $legs i32)"] {
        let mut project = project(&TYPES.replace("(field $legs i32)", fields));
        project.folder.run("check").exits(1);
        for word in ["$age", "$animal"] {
            let fixes = project.fixes(word, "add `$age` of `$animal`");
            assert_eq!(fixes.len(), 1, "{word}");
        }
        let fix = project.fixes("$age", "add `$age`").remove(0);
        assert_eq!(project.apply(&fix["edit"]), ["zoo.wat", "farm.wat", "vet.wat"]);
        project.folder.run("check").exits(0);
        project.tell_of("zoo.wat");
        assert!(project.fixes("$age", "add `$age`").is_empty());
    }
}

#[test]
fn a_field_of_one_arm_is_not_added_to_text_that_all_arms_share() {
    let mut project = project(&TYPES.replace("i32)", "i32) (@if $wild (@then (field $age f32)))"));
    assert!(project.fixes("$age", "add `$age`").is_empty());
}

#[test]
fn a_large_hierarchy_is_renamed_and_extended() {
    const COUNT: usize = 3000;
    let subtype = |number: usize| {
        let ty = format!("(type $t{number} (sub $t{} (struct (field $a i32))))", number / 2);
        format!("{ty} (func (result anyref) (struct.new $t{number} (i32.const 1)))\n")
    };
    let root = "(type $t0 (sub (struct (field $a i32) (field $b‸ i64))))\n".to_owned();
    let text = root + &String::from_iter((1..=COUNT).map(subtype));
    let mut editor = Editor::start(modern(Encoding::Utf8));
    assert_eq!(
        each(&ask(&mut editor, "implementation", &text.replacen("t0", "t‸0", 1))).count(),
        COUNT
    );
    let [a, b] = ["$a", "$b"].map(|name| editor.text.content.find(name).unwrap());
    let edit = editor.ask("rename", json!({"position": editor.text.position(a), "newName": "c"}));
    assert_eq!(each(&edit["documentChanges"][0]["edits"]).count(), COUNT + 1);
    let fixes = editor.ask("codeAction", json!({"range": editor.text.range(b..b), "context": {}}));
    assert_eq!(each(&fixes[0]["edit"]["documentChanges"][0]["edits"]).count(), 2 * COUNT);
}

#[test]
fn completion_offers_the_inherited_fields() {
    let mut editor = Editor::start(modern(Encoding::Utf16));
    let root = "(type $t (sub (struct (field $a i8) (field (mut (ref null $t))))))\n";
    let all = "(type (sub $t (struct (field $a i8) (field (mut (ref null $t))))))";
    let mut completed = |marked: &str| {
        let reply = ask(&mut editor, "completion", &format!("{root}{marked}"));
        let item =
            each(&reply["items"]).find(|it| string(&it["label"]).ends_with("inherited from $t"))?;
        assert_eq!(item["sortText"], "0000");
        Some(editor.text.edited(&json!([item["textEdit"]]))[root.len()..].to_owned())
    };
    for marked in [
        "(type (sub $t (struct ‸)))",
        "(type (sub $t (struct (‸))))",
        "(type (sub $t (struct (field $a i8) (fi‸))))",
        "(type (sub $t (struct‸)))",
        "(type (sub $t ‸))",
    ] {
        assert_eq!(completed(marked).as_deref(), Some(all), "{marked}");
    }
    assert!(binary(&format!("{root}{all}")).is_some());
    assert_eq!(completed("(type (sub $t (struct ‸").unwrap() + ")))", all);
    for marked in [
        "(type (sub $t (struct ‸ (field $a i8))))",
        "(type (sub $t (stru‸ct (field $a i8))))",
        "(type (struct ‸))",
    ] {
        assert_eq!(completed(marked), None, "{marked}");
    }
}
