//! The stable format.

use wgc::snapshot;

use crate::round_trip::{self, added_lines, dis};
use crate::without_names;

/// **The golden files are the format.** Users have committed such text, so if this test fails,
/// the code is wrong: never write the files anew.
#[test]
fn version_1_is_as_it_was_released() {
    let tour = include_str!("tour.wat");
    let (named, nameless) = (wgc::parse_str(tour).unwrap(), without_names(tour));
    let crowd = without_names(&crowd(0..11));
    let signatures = without_names(
        "(type (struct)) (type (struct)) (func (param (ref 0))) (func (param (ref 1)))",
    );
    for (binary, fold, expected) in [
        (&crowd, false, include_str!("version-1/crowd.wat")),
        (&signatures, false, include_str!("version-1/signatures.wat")),
        (&named, false, include_str!("version-1/named.wat")),
        (&nameless, false, include_str!("version-1/nameless.wat")),
        (&named, true, include_str!("version-1/folded.wat")),
    ] {
        let text = dis(binary, fold, true).unwrap();
        assert!(text == expected, "the stable format has changed to:\n{text}");
        assert_eq!(wgc::format(&text, &wgc::FormatOptions::default()).unwrap(), text);
        assert_eq!(round_trip::stable(binary), Ok(()));
    }
}

/// An instruction's spelling is a part of the format, and of the names of nameless functions.
#[test]
fn version_1_spells_each_instruction_as_it_did() {
    let text = include_str!("version-1/instructions.wat");
    assert_eq!(snapshot(text).unwrap(), text);
}

/// The fields of a module with recursion and twins, in no particular order.
const FIELDS: [&str; 17] = [
    "(type $list (struct (field (ref null $list))))",
    "(rec (type $tree (struct (field (ref $kids)))) (type $kids (array (ref null $tree))))",
    "(type $point (struct (field i32)))",
    "(type $same (struct (field i32)))",
    "(memory $heap 1)",
    "(tag $oops (param i32))",
    "(table $calls 1 funcref)",
    "(global $reads (mut i32) (i32.const 0))",
    "(global $writes (mut i32) (i32.const 0))",
    "(data $text \"text\")",
    "(elem declare func $ping $pong)",
    "(func $ping (call $pong))",
    "(func $pong (call $ping))",
    "(func $read (result i32) (global.set $reads (i32.const 1)) (i32.load (global.get $writes)))",
    "(func $unused (param (ref $list) (ref $tree)) (data.drop $text) (throw $oops (call $read)))",
    "(func $main (export \"main\") (result i32) (call $pong) (call $read))",
    "(func (export \"new\") (result (ref $same)) (drop (struct.new_default $point)) (struct.new_default $same))",
];

/// With a name section and without.
fn both_texts(fields: &[&str]) -> [String; 2] {
    let text = fields.join("\n");
    [snapshot(&text).unwrap(), snapshot(without_names(&text)).unwrap()]
}

#[test]
fn additions_only_add_lines() {
    for (addition, is_harmless_at_back) in [
        (
            "(type $t (struct (field f64))) (global $g i64 (i64.const 7)) (func $f (param f32))",
            true,
        ),
        // They use what was there.
        (
            r#"(type $t (array i8)) (global $g (ref null $t) (ref.null $t))
            (func $f (export "f") (call $ping) (drop (global.get $g)) (drop (call $main)))"#,
            true,
        ),
        // They are twins of what was there: unused, and then used.
        (
            "(type $t (struct (field i32))) (global $g (mut i32) (i32.const 0)) (func $f (call $f))",
            true,
        ),
        (
            r#"(type $t (struct (field i32))) (global $g (mut i32) (i32.const 0))
            (func $f (export "f") (param (ref $t)) (global.set $g (global.get $writes)))"#,
            false,
        ),
    ] {
        let at_front = [&[addition][..], &FIELDS].concat();
        let at_back = [&FIELDS[..], &[addition]].concat();
        for fields in [at_front].into_iter().chain(is_harmless_at_back.then_some(at_back)) {
            for (old, new) in both_texts(&FIELDS).iter().zip(&both_texts(&fields)) {
                let added = added_lines(old, new).unwrap_or_else(|| panic!("{old}\nbecame\n{new}"));
                for keyword in ["  (type ", "  (global ", "  (func "] {
                    assert!(added.iter().any(|line| line.starts_with(keyword)), "{added:?}");
                }
            }
        }
    }
}

/// Twin globals, each used by a function of its own.
fn crowd(numbers: impl Iterator<Item = usize>) -> String {
    let pair = |n| {
        format!("(global $g{n} (mut i32) (i32.const 0)) (func (global.set $g{n} (i32.const {n})))")
    };
    numbers.map(pair).collect()
}

#[test]
fn a_twin_that_joins_a_crowd_renames_few_others() {
    let text =
        |numbers: &[usize]| snapshot(without_names(&crowd(numbers.iter().copied()))).unwrap();
    let uses = |text: &str| -> Vec<String> {
        let lines: Vec<&str> = text.lines().collect();
        lines
            .windows(2)
            .filter(|pair| pair[1].contains("global.set"))
            .map(|pair| pair.concat())
            .collect()
    };
    let numbers: Vec<usize> = (0..100).collect();
    let old = uses(&text(&numbers));
    for (place, most) in [(0, 0), (50, 0), (100, 9)] {
        let new = uses(&text(&[&numbers[..place], &[100], &numbers[place..]].concat()));
        assert_eq!(old.iter().filter(|line| !new.contains(line)).count(), most, "at {place}");
    }
}

#[test]
fn a_type_that_joins_a_rec_only_adds_its_line() {
    let mut fields = FIELDS;
    let grown = FIELDS[1].replace("(rec", "(rec (type $new (array f64))");
    fields[1] = &grown;
    for (old, new) in both_texts(&FIELDS).iter().zip(&both_texts(&fields)) {
        assert_eq!(added_lines(old, new).map(|added| added.len()), Some(1), "{old}\nbecame\n{new}");
    }
}

#[test]
fn an_added_type_takes_the_name_of_no_member_of_a_rec_and_of_no_signature() {
    for text in [
        "(rec (type (struct (field i32))) (type (array i8)))",
        "(type (struct (field i32))) (func (param (ref 0)))",
    ] {
        assert_eq!(round_trip::additions(&without_names(text)), Ok(()), "{text}");
    }
}

#[test]
fn renumbering_changes_nothing() {
    // Only their order tells twins apart.
    let twins = ["(type $point ", "(type $same ", "(global ", "(func $ping ", "(func $pong "];
    let is_twin = |field: &&str| twins.iter().any(|twin| field.starts_with(twin));
    let (expected, mut fields) = (both_texts(&FIELDS), FIELDS);
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        random.shuffle(&mut fields);
        assert_eq!(both_texts(&fields)[0], expected[0], "{fields:#?}");
        let places = fields.iter_mut().filter(|field| is_twin(field));
        places.zip(FIELDS.into_iter().filter(is_twin)).for_each(|(place, twin)| *place = twin);
        assert_eq!(both_texts(&fields), expected, "{fields:#?}");
    }
}

#[test]
fn an_edit_renames_only_the_item_and_its_nameless_users() {
    let chain = |last: &str| {
        let calls = "(func $a call $b) (func $b call $c nop) (func $c call $d nop nop)";
        snapshot(without_names(&format!("{calls} (func $d {last})"))).unwrap()
    };
    let (old, new) = (chain("nop"), chain("unreachable"));
    let headers = old.lines().filter(|line| line.starts_with("  (func "));
    assert_eq!(headers.filter(|header| new.contains(header)).count(), 2);
}

#[test]
fn order_is_kept_where_it_has_a_meaning() {
    let text = snapshot(
        r#"(import "b" "b" (func)) (import "a" "a" (func)) (memory 1)
           (data $z (i32.const 0) "z") (data $y (i32.const 0) "y")
           (rec (type $x (struct)) (type $w (struct)))"#,
    )
    .unwrap();
    for (first, second) in [("$b.b", "$a.a"), ("$z", "$y"), ("$x", "$w")] {
        assert!(text.find(first).unwrap() < text.find(second).unwrap(), "{text}");
    }
}

#[test]
fn a_signature_is_not_inlined_where_it_would_mean_a_recursive_type() {
    let binary = without_names(
        "(type $self (func (param (ref null $self)))) (type $other (func (param (ref null $self))))
         (func $f (type $other)) (global (ref $other) (ref.func $f))",
    );
    assert_eq!(round_trip::stable(&binary), Ok(()));
}
