//! A module is whole without its source: whichever of parser and decoder made it, the validator, the
//! encoder and the printer take it.

use super::seeds::seeded;
use super::{encoded, random_modules};
use crate::ast::Module;
use crate::binary::decode::{Settings, decode};
use crate::language::Features;
use crate::semantics::validate::{Context, Types, validate};
use crate::tools::dis::{Source, stable};

fn is_valid(module: &Module) -> bool {
    let types = Types::new(module);
    let context = Context::new(module, &types, Features::all());
    let findings = validate(&context);
    findings.module_errors.is_empty() && findings.code_errors.is_empty()
}

fn stable_text(module: Module) -> String {
    stable::text_and_warnings(&stable::normalised(module), false, None).0
}

/// Decodes a valid binary, drops it, and takes the module through the other phases.
fn check_decoded(binary: Vec<u8>) {
    let (module, text) =
        (decode(&binary, Settings::whole()).unwrap(), crate::snapshot(&binary).unwrap());
    let again = encoded(&module);
    assert!(crate::diff(&binary, &again).unwrap().is_empty());
    drop(binary);
    assert!(is_valid(&module));
    let decoded_again = decode(&again, Settings::whole()).unwrap();
    assert!(decoded_again.debug_names == module.debug_names);
    let customs = |module: &Module| {
        Vec::from_iter(module.customs.iter().map(|it| (it.name.clone(), it.bytes.clone())))
    };
    assert!(customs(&decoded_again) == customs(&module));
    assert!(stable_text(module) == text);
}

/// Parses a text, drops it, and compares what the module gives with what the text's binary gives.
fn check_parsed(text: String) {
    let binary = crate::parse_str(&text).unwrap();
    let Ok(Source::Parsed(module)) = Source::read(text.as_bytes()) else { panic!("{text}") };
    drop(text);
    assert_eq!(encoded(&module), binary);
    assert_eq!(stable_text(*module), crate::snapshot(&binary).unwrap());
}

#[test]
fn a_decoded_module_is_validated_encoded_and_printed() {
    check_decoded(crate::parse_str(include_str!("../dis/tour.wat")).unwrap());
    seeded(40).for_each(|mut random| check_decoded(random_modules::module(&mut random, 10)));
}

#[test]
fn a_parsed_module_is_encoded_and_printed() {
    check_parsed(include_str!("../dis/tour.wat").to_owned());
    check_parsed(include_str!("proposals.wat").to_owned());
    for mut random in seeded(40) {
        let binary = random_modules::module(&mut random, 10);
        random_modules::print(&binary, random.bool(), random.bool())
            .into_iter()
            .for_each(check_parsed);
    }
}

#[test]
fn a_binary_in_a_project_is_printed_only_for_an_error_that_quotes_it() {
    let host = crate::parse_str(r#"(memory (export "heap") 1)"#).unwrap();
    for (pages, is_printed) in [(1, false), (2, true)] {
        let mut project = crate::Project::new();
        let binary = project.add_binary("host.wasm", &host).unwrap();
        let app =
            project.add_file("app.wat", format!(r#"(import "host" "heap" (memory {pages}))"#));
        project.add_module("host", &[binary]);
        project.add_module("app", &[app]);
        let errors = project.check(&crate::Options::default());
        assert_eq!(project.render(&errors).contains(r#"(export "heap""#), is_printed);
        assert_eq!(format!("{project:?}").contains("printed: true"), is_printed);
    }
}
