//! Many repairs of one kind, side by side or inside each other, are all made in one run.

use crate::fix;

/// Far more than the rounds that `fix` takes at most.
const COUNT: usize = 1_000;

fn each(item: impl Fn(usize) -> String) -> String {
    (0..COUNT).map(|number| item(number) + "\n").collect()
}

fn nested(depth: usize, open: &str, innermost: &str, close: &str) -> String {
    format!("{}{innermost}{}", open.repeat(depth), close.repeat(depth))
}

#[track_caller]
fn is_fixed(text: &str) {
    let fixed = fix(text);
    assert_eq!(fixed.errors.first(), None);
    assert!(!fixed.changes.is_empty());
}

#[test]
fn a_cycle_of_types() {
    is_fixed(&each(|n| format!("(type $t{n} (array (optref $t{})))", (n + 1) % COUNT)));
}

#[test]
fn types_that_each_need_the_next() {
    let last = format!("(type $t{COUNT} (struct))");
    is_fixed(&(each(|n| format!("(type $t{n} (array (ref $t{})))", n + 1)) + &last));
    is_fixed(&(each(|n| format!("(type $t{n} (struct (extend $t{})))", n + 1)) + &last));
}

#[test]
fn extended_types_in_one_group() {
    let pairs = each(|n| format!("(type $t{n} (struct)) (type (sub $t{n} (struct)))"));
    is_fixed(&format!("(rec {pairs})"));
}

#[test]
fn undeclared_functions_and_late_imports() {
    is_fixed(&each(|n| format!(r#"(func $f{n} (drop (ref.func $f{n}))) (import "m" "f" (func))"#)));
}

#[test]
fn fifty_thousand_bare_arms() {
    is_fixed(&format!("(func {})", nested(50_000, "(if (i32.const 0) ", "(nop)", ")")));
}

#[test]
fn instructions_inside_each_other() {
    let types = "(type $s (struct)) (type $a (array i8)) (type $f (func (result (ref null $f))))";
    for (open, innermost, close) in [
        ("(ref.cast $s ", "(local.get 0)", ")"),
        ("(ref.cast ", "(local.get 0)", " (rtt.canon $s))"),
        ("(ref.cast (ref.as_data ", "(local.get 0)", ") (rtt.canon $s))"),
        ("(br_on_cast 0 $s ", "(local.get 0)", ")"),
        ("(br_on_cast 0 $s (ref.as_non_null ", "(local.get 0)", "))"),
        ("(br_on_non_data 0 ", "(local.get 0)", ")"),
        ("(select ", "(local.get 0)", " (local.get 0) (i32.const 0))"),
        ("(tuple.extract 2 0 (tuple.make 2 ", "(local.get 0)", " (i32.const 0)))"),
        ("(local.get 0) (let (result anyref) (local anyref) ", "(local.get 0)", ")"),
    ] {
        let code = nested(COUNT, open, innermost, close);
        let fixed = fix(&format!("{types} (func (param anyref) (result anyref) {code})"));
        assert_eq!(fixed.errors.first(), None, "{open}");
    }
    is_fixed(&format!(
        "{types} (func (drop {}))",
        nested(COUNT, "(call_ref ", "(ref.null $f)", ")")
    ));
}

#[test]
fn copies_that_would_swamp_the_text_are_not_made() {
    let doubling = |n| format!("(type $t{} (struct (extend $t{n}) (extend $t{n})))", n + 1);
    let extends = "(type $t0 (struct (field i32)))".to_owned() + &each(doubling);
    let (parts, uses) = ("i32 ".repeat(COUNT), "(local.set $t (local.get $t))".repeat(COUNT));
    for text in [extends, format!("(func (local $t (tuple {parts})) {uses})")] {
        let fixed = fix(&text);
        assert!(fixed.text == text && !fixed.errors.is_empty());
    }
}
