//! `wgc strip`

use wasm_encoder::{Module, RawSection};
use wasmparser::{Parser, Payload};

use crate::sandbox::Sandbox;
use crate::{random_modules, seeds};

const SECTIONS: &str = r#"(@custom "dylink.0" (before first) "") (func $f)
    (@custom "early" (before code) "1") (@custom ".debug_info" "2") (@custom ".debug_line" "3")
    (@custom "component-type:app" "4") (@custom "component-type" "5") (@producers (sdk "a" "1"))"#;

fn stripped(binary: &[u8], flags: &str) -> Vec<u8> {
    Sandbox::new().run_with_stdin(&format!("strip - {flags}"), binary).exits(0).0.stdout
}

fn custom_names(binary: &[u8]) -> Vec<&str> {
    let names = Parser::new(0).parse_all(binary).filter_map(|payload| match payload.unwrap() {
        Payload::CustomSection(section) => Some(section.name()),
        _ => None,
    });
    names.collect()
}

/// The known sections as `wasmparser` finds them and `wasm-encoder` writes them. `wasm-tools strip`
/// uses these two crates in this way.
fn known_sections(binary: &[u8]) -> Vec<u8> {
    let mut module = Module::new();
    let sections = Parser::new(0).parse_all(binary).filter_map(|it| it.unwrap().as_section());
    for (id, range) in sections.filter(|section| section.0 != 0) {
        module.section(&RawSection { id, data: &binary[range.start as usize..range.end as usize] });
    }
    module.finish()
}

#[test]
fn names_and_what_a_loader_needs_are_kept() {
    let binary = wgc::parse_str(SECTIONS).unwrap();
    for (flags, kept) in [
        ("", &["dylink.0", "component-type:app", "name"][..]),
        ("--all", &[]),
        ("-a --keep .debug_* --keep early", &["early", ".debug_info", ".debug_line"]),
    ] {
        let stripped = stripped(&binary, flags);
        assert_eq!(custom_names(&stripped), kept);
        assert_eq!(known_sections(&stripped), known_sections(&binary));
    }
    assert_eq!(stripped(&binary, "--keep *"), binary);
    Sandbox::new().run_with_stdin("strip -", &binary).exits(0).says("the code has moved: add 9");
}

#[test]
fn sections_keep_their_content_and_lose_the_padding_of_their_sizes() {
    let padded = b"\0asm\x01\0\0\0\x01\x85\x80\x80\x80\0\x81\0\x60\0\0".to_vec();
    let random = seeds::seeded(20).map(|mut random| random_modules::module(&mut random, 6));
    for binary in random.chain([padded]) {
        assert_eq!(stripped(&binary, "--all"), known_sections(&binary));
    }
}

#[cfg(feature = "components")]
#[test]
fn a_component_is_stripped_at_every_depth() {
    let component = |note: &str| {
        let text = format!("(component {note} (component (core module (func) {note}) {note}))");
        wgc::parse_str(text).unwrap()
    };
    let note = format!(r#"(@custom "note" "{}")"#, "x".repeat(200));
    assert_eq!(stripped(&component(&note), ""), component(""));
}

#[test]
fn a_damaged_binary_is_not_written() {
    let (sandbox, binary) = (Sandbox::new(), wgc::parse_str("(func)").unwrap());
    sandbox.run_with_stdin("strip - -o a.wasm", &binary[..binary.len() - 1]).exits(1).says("E0114");
    assert_eq!(sandbox.names(), [""; 0]);
}
