//! `wgc size`: items, what they retain, why they are there, groups, and growth.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// `$b.shared` has two users. `$a.only` has one, and alone uses an item of each other kind.
const PROGRAM: &str = r#"
    (import "env" "log" (func $log (param i32)))
    (rec (type $pair (struct (field $rest (ref null $link)))) (type $link (struct (field i64))))
    (table $table 1 funcref) (elem $slots (i32.const 0) func $listed)
    (memory $heap 1) (data $text "some thirty bytes of passive data") (tag $oops)
    (global $limit f64 (f64.const 1))
    (elem declare func $a.taken)
    (func $main (export "main") (call $a.left) (call $b.right))
    (func $a.left (call $b.shared) (call $a.only))
    (func $b.right (call $b.shared))
    (func $b.shared (call $log (i32.const 1000)))
    (func $a.only (local $kept (ref null $pair))
      (memory.init $text (i32.const 0) (i32.const 0) (i32.const 1))
      (drop (global.get $limit)) (drop (ref.func $a.taken)) (throw $oops))
    (func $a.taken nop)
    (func $listed (call $deep)) (func $deep nop)
    (func $dead (call $b.shared))"#;

fn report(text: &str, flags: &str) -> Value {
    let command = format!("size - --top all --message-format json {flags}");
    Sandbox::new().run_with_stdin(&command, text).exits(0).json().remove(0)
}

fn find<'a>(list: &'a Value, key: &str, name: &str) -> &'a Value {
    list.as_array().unwrap().iter().find(|entry| entry[key] == name).unwrap()
}

fn sum(report: &Value, names: &str) -> Value {
    let size = |name| find(&report["items"], "name", name)["size"].as_u64().unwrap();
    names.split(' ').map(size).sum::<u64>().into()
}

#[test]
fn an_item_retains_what_only_it_keeps() {
    let report = report(PROGRAM, "--retained");
    let of_only = "a.only a.taken heap text oops limit pair link";
    for (name, retained) in [
        ("a.only", of_only),
        ("a.left", &format!("a.left {of_only}")),
        ("b.right", "b.right"),
        ("slots", "slots table listed deep"),
        ("pair", "pair link"),
        ("dead", "dead"),
    ] {
        assert_eq!(
            find(&report["items"], "name", name)["retained"],
            sum(&report, retained),
            "{name}"
        );
    }
    assert_eq!(report["unused"], json!({"item_count": 1, "size": sum(&report, "dead")}));
    let text = Sandbox::new().run_with_stdin("size - --retained", PROGRAM).exits(0);
    crate::assert_snapshot("size_retained", text.stdout());
}

#[test]
fn the_retained_size_is_what_pruning_removes() {
    let pruned = |text: &str| {
        let sandbox = Sandbox::with(&[("a.wat", text)]);
        sandbox.run("link a.wat -o a.wasm").exits(0);
        sandbox.bytes("a.wasm").len() as u64
    };
    // Other items of each kind stay, so that no section loses its header.
    let whole = format!(
        r#"{PROGRAM} (memory $m 1) (global $g i32 (i32.const 0)) (tag $t) (data $d "")
        (type $s (struct (field $f i8))) (func $r) (elem declare func $r)
        (func (export "other") (local $l (ref null $s))
          (drop (memory.size $m)) (drop (global.get $g)) (data.drop $d) (drop (ref.func $r)) (throw $t))"#
    );
    let report = report(&whole, "--retained");
    let retained = find(&report["items"], "name", "a.only")["retained"].as_u64().unwrap();
    let removed = pruned(&whole) - pruned(&whole.replace("(call $a.only)", "nop nop"));
    // The group's own two bytes belong to no item, and sizes of sections may get shorter.
    assert!((retained + 2..=retained + 4).contains(&removed), "{retained} {removed}");
}

#[test]
fn why_gives_a_shortest_path_from_each_kind_of_root() {
    let program = format!("{PROGRAM} (start $boot) (func $boot (call $b.right))");
    for (item, root, path) in [
        ("limit", json!("export"), &["main", "a.left", "a.only", "limit"][..]),
        ("global:0", json!("export"), &["main", "a.left", "a.only", "limit"]),
        ("$link", json!("export"), &["main", "a.left", "a.only", "pair", "link"]),
        ("deep", json!("segment"), &["slots", "listed", "deep"]),
        ("10", json!("start"), &["boot"]),
        ("dead", Value::Null, &[]),
    ] {
        let report = report(&program, &format!("--why {item}"));
        let names = Vec::from_iter(report["path"].as_array().unwrap().iter().map(|it| &it["name"]));
        assert_eq!((&report["root"], json!(names)), (&root, json!(path)), "{item}");
    }
    let sandbox = Sandbox::with(&[("a.wat", PROGRAM)]);
    let text = ["link", "link --top 1", "dead"]
        .map(|item| sandbox.run(&format!("size a.wat --why {item}")).exits(0).stdout().to_owned());
    crate::assert_snapshot("size_why", &text.concat());
    sandbox.run("size a.wat --why limt").exits(2).says("did you mean `limit`");
}

#[test]
fn a_group_counts_each_byte_once() {
    let report = report(PROGRAM, "--group --retained");
    let group = find(&report["groups"], "prefix", "a");
    assert_eq!(
        (&group["item_count"], &group["size"]),
        (&3.into(), &sum(&report, "a.left a.only a.taken"))
    );
    assert_eq!(group["retained"], find(&report["items"], "name", "a.left")["retained"]);
}

#[test]
fn two_files_give_what_grew_although_indices_shift() {
    let new = PROGRAM
        .replace("(func $deep nop)", "(func $deep nop nop nop)")
        .replace("(func $dead (call $b.shared))", "")
        .replace("(func $main", "(func $a.new (drop (f64.const 1))) (func $main");
    let sandbox = Sandbox::with(&[("old.wat", PROGRAM), ("new.wat", &new)]);
    let json = sandbox.run("size old.wat new.wat --message-format json").exits(0).json().remove(0);
    let items = json["items"].as_array().unwrap().iter();
    let changes = Vec::from_iter(items.map(|item| json!([item["name"], item["change"]])));
    assert_eq!(changes, [json!(["a.new", 21]), json!(["dead", -12]), json!(["deep", 2])]);
    assert_eq!(json["change"], 11);
    let text = ["", "--group"].map(|flag| {
        sandbox.run(&format!("size old.wat new.wat {flag}")).exits(0).stdout().to_owned()
    });
    crate::assert_snapshot("size_growth", &text.concat());
    sandbox.run("size old.wat new.wat --retained").exits(2);
}

#[test]
fn references_to_items_that_are_missing_are_passed_over() {
    let text = r#"(export "a" (func 9)) (start 7) (elem declare func 5) (func (type 4) (call 8))"#;
    assert_eq!(report(text, "--retained --group")["unused"]["item_count"], 1);
    assert_eq!(report("(module)", "--retained")["items"], json!([]));
}

#[cfg(unix)]
#[test]
fn a_long_chain_of_calls_takes_no_quadratic_time() {
    const LEN: usize = 100_000;
    let chain: String = (1..LEN).map(|next| format!("(func call {next} call {LEN})")).collect();
    let sandbox = Sandbox::new();
    sandbox.write("a.wasm", wgc::parse_str(format!("(start 0) {chain} (func) (func)")).unwrap());
    let run = sandbox.shell("ulimit -t 20; \"$WGC\" size a.wasm --why 99999 --message-format json");
    assert_eq!(run.exits(0).json()[0]["path"].as_array().unwrap().len(), LEN);
}
