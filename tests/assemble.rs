//! Texts that assemble, and the bytes that they give.

#[path = "support/sections.rs"]
mod sections;

use std::fs;

use sections::in_conventional_order;
use wgc::{Options, assemble, parse_str};

fn is_valid(binary: &[u8]) -> bool {
    let mut validator = wasmparser::Validator::new_with_features(wasmparser::WasmFeatures::all());
    validator.validate_all(binary).is_ok()
}

fn printed(text: &str) -> String {
    let binary = assemble(text, &Options::default()).unwrap().binary;
    assert!(is_valid(&binary), "{text}");
    wasmprinter::print_bytes(binary).unwrap()
}

#[test]
fn cases_that_expect_ok() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases");
    let (mut cases, mut compared) = (0, 0);
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let text = fs::read_to_string(&path).unwrap();
        if !text.lines().next().is_some_and(|line| line.ends_with(";; expect: ok")) {
            continue;
        }
        let assembly = assemble(&text, &Options::default());
        let binary = assembly.unwrap_or_else(|error| panic!("{path:?}: {error}")).binary;
        assert!(is_valid(&binary), "{path:?}");
        cases += 1;
        if let Ok(expected) = wat::parse_str(text.trim_start_matches('\u{feff}')) {
            assert_eq!(binary, in_conventional_order(expected), "{path:?}");
            compared += 1;
        }
    }
    assert!(compared > 0 && cases >= compared, "{compared} of {cases} cases were compared");
}

#[test]
fn an_inline_signature_reuses_a_type_that_is_alone_in_a_rec() {
    let text = printed("(rec (type $t (func))) (func)");
    assert!(text.contains("(func (;0;) (type $t))"), "{text}");
}

#[test]
fn an_inline_signature_matches_a_name_with_its_number() {
    let text =
        printed("(type $s (struct)) (type $t (func (param (ref 0)))) (func (param (ref $s)))");
    assert!(text.contains("(func (;0;) (type $t)"), "{text}");
}

#[test]
fn bidirectional_controls_are_legal_in_strings_and_comments() {
    let text = "(func (export \"a\u{202e}b\")) ;; \u{202e}";
    assert_eq!(parse_str(text).unwrap(), parse_str(r#"(func (export "a\u{202e}b"))"#).unwrap());
}

#[test]
fn a_module_may_be_empty() {
    assert_eq!(parse_str(";; nothing").unwrap(), b"\0asm\x01\0\0\0");
}

#[test]
fn a_folded_try_is_the_flat_one() {
    let folded = "(tag $e) (func (try $l (do (nop)) (catch $e (rethrow $l)) (catch_all)))";
    let flat = "(tag $e) (func try $l nop catch $e rethrow $l catch_all end)";
    assert_eq!(parse_str(folded).unwrap(), wat::parse_str(flat).unwrap());
}

#[test]
fn annotations_give_the_bytes_of_wat_with_names_before_producers() {
    let text = r#"(module $m (@name "the module")
        (@custom "first" (before first) "a") (@custom "between" (after func) "b" "c") (@custom "z")
        (@producers (language "wat" "1") (processed-by "a" "2") (sdk "b" "3") (language "c" ""))
        (@dylink.0 (mem-info (memory 1 2)) (needed "a" "b") (export-info "x" tls 0x400)
          (export-info "y") (import-info "m" "n" binding-weak) (runtime-path "$ORIGIN"))
        (type $pair (@name "a pair") (struct (field $a i32) (field i64 f32) (field $"b c" i8)))
        (type (func (param $p i32)))
        (tag $oops (param $code i32))
        (func $f (@name "λ") (param $x (@name "x y") i32) (local $y i64) (local i64 f32)
          (block $out (@name "way out") (loop $again
            (@metadata.code.branch_hint "\01") (br_if $again (local.get $x))
            local.get $x (@metadata.code.branch_hint "\00") if $then end $then))))"#;
    let theirs = wat::parse_str(text).unwrap();
    let expected = in_conventional_order(theirs.clone());
    assert_ne!(expected, theirs);
    assert_eq!(assemble(text, &Options::default()).unwrap().binary, expected);
}

#[cfg(feature = "components")]
#[test]
fn components_go_to_wat() {
    let mut options = Options::default();
    let text =
        "(component (core module $m (func (export \"f\"))) (core instance (instantiate $m)))";
    assert_eq!(assemble(text, &options).unwrap().binary, wat::parse_str(text).unwrap());

    let code =
        |text, options: &Options| assemble(text, options).unwrap_err().diagnostics()[0].code();
    assert_eq!(code("(component (core module (func (result i32))))", &options), "E0115");
    assert_eq!(code("(component\n  (wrong))", &options), "E0115");
    options.features = "-component-model".parse().unwrap();
    assert_eq!(code(text, &options), "E0501");
}
