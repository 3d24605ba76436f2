//! `diff` and `assert_wat_eq!`.

use wgc::{assert_wat_eq, diff};

use crate::round_trip::changed_lines;
use crate::{assert_snapshot, without_names};

const TOUR: &str = include_str!("tour.wat");

#[test]
fn spelling_makes_no_difference() {
    for (left, right) in [
        ("(func (drop (i32.const -1)))", "(module (func ;; flat\n i32.const 0xffff_ffff drop))"),
        (
            r#"(func (export "b")) (memory (export "a") 1)"#,
            r#"(memory 1) (func) (export "a" (memory 0)) (export "b" (func 0))"#,
        ),
        (
            r#"(func (import "a" "b") (param i32 i32))"#,
            r#"(type $t (func (param i32) (param i32))) (import "a" "b" (func (type $t)))"#,
        ),
        (r#"(memory (data "a" "b"))"#, r#"(memory 1 1) (data (offset i32.const 0) "\61b")"#),
        (
            "(table funcref (elem 0)) (func)",
            "(table 1 1 (ref null func)) (elem (i32.const 0) funcref (ref.func 0)) (func)",
        ),
        ("(type (struct))", "(rec (type (sub final (struct)))) (rec)"),
        ("(func (if (i32.const 0) (then)))", "(func i32.const 0 if else end)"),
        (
            "(func $a (param $x i32) (local.get $x) br 0)",
            "(func $b (param $y i32) (local.get 0) br 0)",
        ),
        ("(memory 1)", r#"(memory 1) (@producers (language "wat" "1"))"#),
    ] {
        assert_wat_eq!(left, right);
    }
    assert_wat_eq!(TOUR, without_names(TOUR));
    assert_wat_eq!(TOUR, wgc::snapshot(TOUR).unwrap());
    assert_wat_eq!(without_names(TOUR), wgc::snapshot(without_names(TOUR)).unwrap());
}

#[test]
fn meaning_makes_one() {
    for (left, right) in [
        ("(func f32.const 0 drop)", "(func f32.const -0 drop)"),
        ("(func f32.const nan:0x1 drop)", "(func f32.const nan:0x2 drop)"),
        ("(type (struct)) (type (array i8))", "(rec (type (struct)) (type (array i8)))"),
        ("(type (struct))", "(type (sub (struct)))"),
        ("(memory 1)", "(memory 2)"),
        ("(func $f) (elem funcref (ref.func $f))", "(func $f) (elem func $f)"),
        (
            r#"(memory 1) (data (i32.const 0) "a") (data (i32.const 0) "b")"#,
            r#"(memory 1) (data (i32.const 0) "b") (data (i32.const 0) "a")"#,
        ),
        ("(memory 1)", r#"(memory 1) (@custom "mine" "1")"#),
        (
            r#"(import "m" "a" (func)) (import "m" "b" (func))"#,
            r#"(import "m" "b" (func)) (import "m" "a" (func))"#,
        ),
        ("(type (struct)) (type (array (ref 0)))", "(type (array (ref 1))) (type (struct))"),
        ("(rec (type (struct)) (type (array i8)))", "(rec (type (array i8)) (type (struct)))"),
        ("(func) (func nop) (start 0)", "(func) (func nop) (start 1)"),
        // Twins are not the same item.
        (
            "(global (mut i32) i32.const 0) (global (mut i32) i32.const 0) (func global.get 0 global.set 1)",
            "(global (mut i32) i32.const 0) (global (mut i32) i32.const 0) (func global.get 0 global.set 0)",
        ),
    ] {
        assert!(!diff(left, right).unwrap().is_empty(), "{left}\n{right}");
    }
}

fn edited_tour() -> String {
    TOUR.replace("(field $id i32)", "(field $id i32) (field $new f32)")
        .replace("(field i32 (mut", "(field i32 f32 (mut")
        .replace("struct.get_u 1 2", "struct.get_u 1 3")
        .replace("(f64.const 2.5)", "(f64.const 3.5)")
        .replace("(tag $yield)", "(tag $yield) (tag $added)")
        .replace("(elem declare funcref (ref.func $numbers) (ref.func $exceptions))", "")
}

#[test]
fn hunks_are_headed_by_their_item() {
    assert_snapshot("diff", &diff(TOUR, edited_tour()).unwrap().to_string());
}

#[test]
fn each_added_or_removed_item_has_a_hunk() {
    let (few, many) = ("(func $a)", "(func $a) (func $b) (func $c nop)");
    for diff in [diff(few, many), diff(many, few)].map(|diff| diff.unwrap().to_string()) {
        let titles: Vec<_> =
            diff.lines().filter_map(|line| Some(line.split_once(" @@ ")?.1)).collect();
        assert_eq!(titles, ["func $b", "func $c"]);
    }
}

#[test]
fn only_the_real_change_shows() {
    let chain = "(func $a (param $x i32) (local $y i32) (block $out (br $out)) CODE)
        (func $b (call $a (i32.const 0))) (func $c (call $b)) (func (export \"d\") (call $c))";
    let renamed = chain.replace('$', "$other_");
    let numbered = |first: usize, code: &str| {
        let [a, b] = [first, first + 1];
        format!("(func ${a} (call ${b})) (func ${b} {code}) (start ${a})")
    };
    let constants = |a, b| {
        format!(
            r#"(global (export "a") i32 (i32.const {a})) (global (export "b") i32 (i32.const {b}))"#
        )
    };
    for (old, new, lines) in [
        (chain.replace("CODE", ""), renamed.replace("CODE", "nop"), 1),
        (chain.replace("CODE", "nop"), chain.replace("CODE", "call $b"), 2),
        (numbered(0, "nop"), numbered(1, "nop nop"), 1),
        (constants(1, 2), constants(2, 3), 4),
        (
            "(func nop nop nop) (func (param i32))".into(),
            "(func (param i32)) (func nop nop nop nop)".into(),
            1,
        ),
        (
            "(rec (type (struct)) (type (func)))".into(),
            "(rec (type (struct)) (type (func)) (type (array i8)))".into(),
            1,
        ),
    ] {
        let forms = |text: &str| [wgc::parse_str(text).unwrap(), without_names(text)];
        for (old, new) in forms(&old).iter().flat_map(|old| forms(&new).map(|new| (old, new))) {
            let diff = diff(old, new).unwrap().to_string();
            assert_eq!(changed_lines(&diff).len(), lines, "{diff}");
        }
    }
}

#[test]
fn a_new_local_or_field_does_not_rename_the_others() {
    let old = "(type $t (struct (field $b i8)))
        (func $f (param $p (ref $t)) (local $y i32) (local.set $y (struct.get_u $t $b (local.get $p))))";
    let new = old
        .replace("(field", "(field $a i8) (field")
        .replace("(local $", "(local $x i32) (local $");
    let diff = diff(old, new).unwrap().to_string();
    assert_eq!(changed_lines(&diff), ["+    (field $a i8)", "+    (local $x i32)"]);
}

#[test]
fn sections_that_are_not_compared_get_a_warning() {
    let codes = |left: &str, right: &str| {
        let diff = diff(left, right).unwrap();
        assert!(diff.is_empty());
        diff.warnings().map(|warning| warning.code()).collect::<Vec<_>>()
    };
    let (object, debug) = (r#"(@custom "linking" "\02")"#, r#"(@custom ".debug_line" "1")"#);
    assert_eq!(codes(object, object), ["W0009", "W0009"]);
    assert_eq!(codes(debug, "(module)"), ["W0010"]);
    assert_eq!(codes(debug, debug), [""; 0]);
}

#[test]
fn texts_are_not_held_to_the_limits_of_engines() {
    let wide =
        |ty: &str| format!("(func (param{}) (local{}))", " i32".repeat(1001), ty.repeat(50_001));
    assert_wat_eq!(wide(" i32"), wide(" i32"));
}

/// Applies a diff by its line numbers.
fn patched(old: &str, diff: &str) -> String {
    let old: Vec<&str> = old.lines().collect();
    let (mut new, mut copied) = (Vec::new(), 0);
    for line in diff.lines() {
        match line.split_at(1) {
            ("@", header) => {
                let mut numbers = header.split([' ', '-', ',', '+']).flat_map(str::parse::<usize>);
                let mut start = || numbers.next().unwrap() - numbers.next().unwrap().min(1);
                let (old_start, new_start) = (start(), start());
                new.extend(&old[copied..old_start]);
                copied = old_start;
                assert_eq!(new.len(), new_start, "{line}");
            }
            ("+", added) => new.push(added),
            (sign, kept) => {
                assert_eq!(old[copied], kept);
                new.extend((sign == " ").then_some(kept));
                copied += 1;
            }
        }
    }
    new.iter().chain(&old[copied..]).flat_map(|line| [line, "\n"]).collect()
}

#[test]
fn a_diff_is_a_patch_of_the_old_stable_text() {
    let texts = [TOUR, &edited_tour(), "(module $empty)", include_str!("comments.wat")];
    for assemble in [|text: &str| wgc::parse_str(text).unwrap(), without_names] {
        let binaries = texts.map(assemble);
        for (old, new) in binaries.iter().flat_map(|old| binaries.iter().map(move |new| (old, new)))
        {
            let diff = diff(old, new).unwrap().to_string();
            assert_wat_eq!(patched(&wgc::snapshot(old).unwrap(), &diff), new);
        }
    }
}

#[test]
#[should_panic = "two modules: 1 page\n--- left\n+++ right\n@@ -2,1 +2,1 @@ memory $m\n-  (memory $m 1)\n"]
fn a_failed_assertion_shows_the_diff() {
    assert_wat_eq!("(memory $m 1)", "(memory $m 2)", "{} page", 1);
}

#[test]
#[should_panic = "<right>:1:7"]
fn a_failed_assertion_shows_which_side_is_malformed() {
    assert_wat_eq!("(func)", String::from("(func nope)"));
}
