//! `disassemble`, without the stable format.

use crate::assert_snapshot;
use crate::round_trip::{self, dis};

const TOUR: &str = include_str!("tour.wat");

#[test]
fn the_tour_prints_with_its_names() {
    let binary = wgc::parse_str(TOUR).unwrap();
    assert!(round_trip::is_valid(&binary));
    assert_snapshot("tour-flat", &dis(&binary, false, false).unwrap());
    assert_snapshot("tour-folded", &dis(&binary, true, false).unwrap());
    assert_eq!(wgc::parse_str(dis(&binary, true, false).unwrap()).unwrap(), binary);
}

#[test]
fn awkward_names_come_back() {
    for text in [
        r##"(func $a (@name "#a")) (func $b (@name "a#2")) (func $c (@name "a")) (func $d (@name "a"))"##,
        r#"(func (block $l (@name "") (block $m (@name "") (br $l) (br $m))))"#,
        r#"(func (param $a (@name "x") i32) (local $b (@name "x") i32) (local.set $b (local.get $a)))"#,
        r#"(type (struct (field $a (@name "f") i8) (field $b (@name "f") i8)))"#,
        r#"(type $t (shared (func (param i32)))) (func (type $t) (param $p i32) (local $l i32))"#,
        r#"(module $"\u{202e}\00;)" (tag $"(;") (export "\u{feff}" (tag 0)))"#,
    ] {
        let binary = wgc::parse_str(text).unwrap();
        assert_eq!(round_trip::plain(&binary).and(round_trip::stable(&binary)), Ok(()), "{text}");
    }
}

#[test]
fn an_invalid_module_prints() {
    for text in [
        "(func (result i32) i64.const 1 i32.add br 7 call 9 local.get 3 struct.get 4 5)",
        "(type (struct)) (func (type 0) (local i32) local.get 0) (func (type 8)) (start 5)",
        r#"(type (array (ref 1))) (type (struct)) (global i32 global.get 1) (global i32) (export "x" (table 3))"#,
        "(global i32 br 0) (elem (offset) funcref (item)) (data (memory 4) (offset nop nop))",
        "(memory 1) (func i32.const 0 i32.load align=0x10000 i64.load align=0x8000000000000000)",
    ] {
        let binary = wgc::parse_str(text).unwrap();
        assert!(!round_trip::is_valid(&binary));
        assert_eq!(round_trip::plain(&binary).and(round_trip::stable(&binary)), Ok(()), "{text}");
    }
}

#[test]
fn a_damaged_binary_gets_its_offset() {
    let binary = wgc::parse_str("(func nop)").unwrap();
    let nop = binary.len() - 2;
    let damaged = [&binary[..nop], &[0xff], &binary[nop + 1..]].concat();
    let error = dis(&damaged, false, false).unwrap_err();
    assert!(error.contains(&format!("at offset {nop:#x}")), "{error}");
    for bytes in [&b""[..], b"\0as", b"\0asm\x02\0\0\0", b"(module)", &binary[..nop]] {
        assert!(dis(bytes, false, false).unwrap_err().contains("at offset 0x"), "{bytes:?}");
    }
}

#[test]
fn a_damaged_custom_section_does_no_harm() {
    let text = r#"(func) (@custom "name" "\01\04\01\00\01f\02\7f") (@custom "producers" "\09")
        (@custom "dylink.0" "\63\00") (@custom "metadata.code.branch_hint" "\05")"#;
    let text = dis(&wgc::parse_str(text).unwrap(), false, false).unwrap();
    assert!(text.contains("(func $f ") && text.contains(r#"(@custom "producers" "\t")"#), "{text}");
}

/// Every byte of a binary is damaged in turn, in a few ways.
#[test]
fn no_damage_causes_a_panic() {
    let binary = wgc::parse_str(TOUR).unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let mut printed = 0;
    for at in 0..binary.len() {
        let mut damaged = binary.clone();
        damaged[at] = [0, damaged[at] ^ 1, random.u8(..)][random.usize(..3)];
        if let Ok(text) = dis(&damaged, random.bool(), random.bool()) {
            assert!(wgc::syntax::Tree::parse(&text).is_ok(), "{text}");
            printed += 1;
        }
    }
    assert!(printed > binary.len() / 4 && printed < binary.len());
}

#[cfg(feature = "components")]
#[test]
fn a_component_prints_but_has_no_stable_text() {
    let binary =
        wgc::parse_str("(component (core module $m (func (drop (i32.const 1)))))").unwrap();
    assert_eq!(wgc::parse_str(dis(&binary, true, false).unwrap()).unwrap(), binary);
    assert!(dis(&binary, false, true).unwrap_err().contains("cannot hold a component"));
}
