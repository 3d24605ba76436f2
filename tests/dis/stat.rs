//! `wgc diff --stat`

use crate::sandbox::Sandbox;

#[test]
fn stat_lists_types_and_not_the_lines_of_their_rec() {
    let [a, b, c, d] = [("a", "i8"), ("b", "i16"), ("c", "i32"), ("d", "i64")]
        .map(|(name, element)| format!("(type ${name} (array {element}))"));
    let sandbox = Sandbox::with(&[
        ("none.wat", "(module)"),
        ("one.wat", &format!("(rec {a} {b})")),
        ("two.wat", &format!("(rec {a} {b}) (rec {c} {d})")),
        ("joined.wat", &format!("(rec {a} {b} {c} {d})")),
    ]);
    let stat = |files| sandbox.run(&format!("diff --stat {files}")).exits(1).stdout().to_owned();
    let added = "\
added       +1         type $c
added       +1         type $d
2 items: 2 added, 0 removed, 0 changed
";
    assert_eq!(stat("one.wat two.wat"), added);
    assert!(stat("two.wat none.wat").ends_with("4 items: 0 added, 4 removed, 0 changed\n"));
    let regrouped = "changed                type $c\n1 item: 0 added, 0 removed, 1 changed\n";
    assert_eq!(stat("two.wat joined.wat"), regrouped);
    assert_eq!(stat("joined.wat two.wat"), regrouped);
}

#[test]
fn stat_prints_json_when_asked() {
    let sandbox = Sandbox::with(&[("a.wat", "(memory $m 1)"), ("b.wat", "(table $t 1 funcref)")]);
    let json = |other, status| -> serde_json::Value {
        let run = sandbox.run(&format!("diff a.wat {other} --stat --message-format json"));
        serde_json::from_str(run.exits(status).stdout()).unwrap()
    };
    let expected = serde_json::json!({
        "old": "a.wat", "new": "b.wat", "equal": false,
        "added": [{"item": "table $t", "added_lines": 1, "removed_lines": 0}],
        "removed": [{"item": "memory $m", "added_lines": 0, "removed_lines": 1}],
        "changed": [],
    });
    assert_eq!(json("b.wat", 1), expected);
    assert_eq!(json("a.wat", 0)["equal"], true);
}

#[test]
fn stat_shows_the_largest_changes_and_calls_no_moved_item_changed() {
    let import =
        |name: &str, param: &str| format!(r#"(import "env" "{name}" (func (param {param})))"#);
    let [a, b, c, d, e] = ["a", "b", "c", "d", "e"].map(|name| import(name, "i32"));
    let funcs = |code: &str| {
        format!(
            "(type (func (param i64))) (func $small nop {code}) (func $large nop {code} {code} {code})"
        )
    };
    let sandbox = Sandbox::with(&[
        ("a.wat", &format!("{a} {b} {c} {d} {e} {}", funcs(""))),
        ("b.wat", &format!("{c} {d} {e} {a} {} {}", import("b", "i64"), funcs("nop"))),
    ]);
    let expected = "\
changed     +3         func $large
changed     +1     -1  import \"env\" \"b\"
changed     +1         func $small
moved                  import \"env\" \"a\"
4 items: 0 added, 0 removed, 3 changed, 1 moved
";
    assert_eq!(sandbox.run("diff a.wat b.wat --stat").exits(1).stdout(), expected);
    let top = sandbox.run("diff a.wat b.wat --stat --top 1").exits(1);
    assert_eq!(top.stdout().lines().nth(1), Some("… 3 more; `--top all` shows them"));
    let json = sandbox.run("diff a.wat b.wat --stat --top 1 --message-format json").exits(1).json();
    assert_eq!(json[0]["changed"].as_array().unwrap().len(), 3);
    assert_eq!(json[0]["moved"][0]["item"], r#"import "env" "a""#);
}
