//! Hover and completion for annotations and conditions, and the lens of a test.

use serde_json::json;

use crate::editor::{Editor, each, string};
use crate::projects::Project;
use crate::typing::{ask, labels};

const SETTINGS: &str = r#"
module = [{ each = "a.wat" }]
define = { wasi = [false, true], mode = ["fast", "small"], version = "5.3.0" }
"#;

fn project(text: &str) -> Project {
    Project::of(&[("a.wat", text), ("wgc.toml", SETTINGS)])
}

#[test]
fn completion_knows_annotations_variables_and_values() {
    let mut project = project("");
    let variables = ["$mode", "$version", "$wasi"];
    let mut sorted = |marked: &str| {
        let mut all = labels(&mut project.editor, marked);
        all.sort();
        all
    };
    for marked in
        ["(@if ‸)", "(@if $w‸ (@then))", "(func (@if (and $wasi (not ‸)) (@then nop)))", "(@if ‸"]
    {
        assert_eq!(sorted(marked), variables, "{marked}");
    }
    for marked in ["(@if (= $mode ‸))", "(@if (<> mode \"‸\"))"] {
        assert_eq!(sorted(marked)[..2], ["\"fast\"", "\"small\""], "{marked}");
    }
    assert!(sorted("(@if (< $version ‸))").contains(&"(5 3 0)".into()));
    assert_eq!(sorted("(@if (‸))"), ["<", "<=", "<>", "=", ">", ">=", "and", "not", "or"]);
    for marked in ["(@if $wasi (@‸))", "(@if $wasi (@then) (@e‸))"] {
        assert_eq!(sorted(marked), ["@else", "@then"], "{marked}");
    }
    for marked in ["(@‸)", "(func (@t‸))", "(@if $wasi (@then (@‸)))", "(func (@‸"] {
        let all = sorted(marked);
        assert!(all.contains(&"@if".into()) && all.contains(&"@test".into()), "{marked}: {all:?}");
    }
    assert!(sorted("(@if $wasi (@then (‸)))").contains(&"func".into()));
    for marked in [";; (@‸", "(data \"(@‸\")", "(@note ‸)"] {
        assert_eq!(sorted(marked), [""; 0], "{marked}");
    }
    let outside_a_project = labels(&mut Editor::start(json!({})), "(func (@‸))");
    assert!(
        outside_a_project.contains(&"@name".into()) && !outside_a_project.contains(&"@if".into())
    );
}

#[test]
fn hover_explains_annotations_and_gives_a_variables_values() {
    let mut project = project("");
    for (marked, words) in [
        ("(@i‸f $wasi (@then))", "(@if CONDITION"),
        ("(func (drop (‸@char \"a\")))", "code point"),
        ("(func (@name‸ \"a\"))", "name section"),
        ("(@if (not $wa‸si) (@then))", "checked with `false` and `true`, and built with the first"),
        ("(@if (>= ver‸sion (5 1 0)) (@then))", "Its value is `(5 3 0)`"),
        ("(@if (n‸ot $wasi) (@then))", "does not hold"),
        ("(@if $wasi (@then (func $wa‸si)))", "Function 0"),
    ] {
        let hover = ask(&mut project.editor, "hover", marked);
        assert!(string(&hover["contents"]["value"]).contains(words), "{marked}: {hover}");
    }
    let hover = ask(&mut Editor::start(json!({})), "hover", "(@i‸f $wasi (@then))");
    assert!(string(&hover["contents"]["value"]).contains("skipped here"));
}

#[test]
fn a_test_has_a_lens_with_its_command_line() {
    let mut project =
        project("(func $helper)\n(func $adds (@test))\n(@if $wasi (@then (func $off (@test))))");
    let lenses = project.editor.ask("codeLens", json!({}));
    assert_eq!(each(&lenses).count(), 1);
    assert_eq!(project.editor.text.show(&lenses[0]["range"]), "2 «(@test»");
    let file = project.folder.path("a.wat");
    assert_eq!(lenses[0]["command"]["arguments"], json!(["test", file, "--filter", "$adds"]));
}
