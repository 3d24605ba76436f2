//! Real programs through `wgc link`.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::Path;

use wasmparser::{Parser, Payload, Validator, WasmFeatures};
use wgc::{LinkOptions, Options, Project};

use crate::corpus::is_valid;
use crate::inputs::files;
use crate::sandbox::Sandbox;

/// The names of a binary's exports, and of the modules that it imports from.
fn interface(binary: &[u8]) -> (BTreeSet<String>, BTreeSet<String>) {
    let (mut exports, mut exporters) = (BTreeSet::new(), BTreeSet::new());
    for payload in Parser::new(0).parse_all(binary) {
        match payload.unwrap() {
            Payload::ExportSection(section) => {
                exports.extend(section.into_iter().map(|it| it.unwrap().name.to_owned()));
            }
            Payload::ImportSection(section) => {
                exporters.extend(section.into_imports().map(|it| it.unwrap().module.to_owned()));
            }
            _ => {}
        }
    }
    (exports, exporters)
}

/// The runtime's modules import from each other in cycles.
pub fn wasm_of_ocaml(corpus: &Path) {
    let sandbox = Sandbox::copy_of(corpus.join("wax"));
    let texts = sandbox.names();
    assert_eq!(texts.len(), 46);
    let names = Vec::from_iter(texts.iter().map(|text| text.trim_end_matches(".wat")));
    let settings = r#"
        features = "all"
        module = [{ each = "*.wat", output = "build" }]
        define = { wasi = false, effects = "jspi", oxcaml = false, ocaml_version = "5.3.0" }
    "#;
    sandbox.write("wgc.toml", settings);
    sandbox.run("fix").exits(0);
    sandbox.run("asm").exits(0);
    let binaries = Vec::from_iter(names.iter().map(|name| format!("build/{name}.wasm")));
    let exports: BTreeSet<_> =
        binaries.iter().flat_map(|binary| interface(&sandbox.bytes(binary)).0).collect();

    for flags in ["", "--keep-unused"] {
        let [of_texts, of_binaries] = [&texts, &binaries].map(|inputs| {
            let command = format!("link {} -o out.wasm --export-all {flags}", inputs.join(" "));
            sandbox.run(command.trim_end()).exits(0).says("linked 46 modules");
            sandbox.bytes("out.wasm")
        });
        assert!(is_valid(&of_texts) && is_valid(&of_binaries));
        let (linked_exports, exporters) = interface(&of_texts);
        assert_eq!(linked_exports, exports);
        // These two import from a JavaScript module of their own name.
        let left = Vec::from_iter(names.iter().filter(|&&name| exporters.contains(name)));
        assert_eq!(left, [&"blake2", &"zstd"]);
        let diff = wgc::diff(of_texts, of_binaries).unwrap();
        assert!(diff.is_empty(), "{diff}");
    }
}

/// The module with the first of equivalent types in place of the others, as `wasmparser` sees them.
fn without_duplicate_types(binary: &[u8]) -> Vec<u8> {
    let types = Validator::new_with_features(WasmFeatures::all()).validate_all(binary).unwrap();
    let (types, mut seen) = (types.as_ref(), HashMap::new());
    let firsts = Vec::from_iter(
        (0..types.core_type_count_in_module())
            .map(|index| *seen.entry(types.core_type_at_in_module(index)).or_insert(index)),
    );
    if seen.len() == firsts.len() {
        return binary.to_vec();
    }
    // Without its name section, type 7 is printed as `$#type7`.
    let mut text = String::new();
    wasmprinter::Config::new()
        .name_unnamed(true)
        .print(&without_names(binary), &mut wasmprinter::PrintFmtWrite(&mut text))
        .unwrap();
    let mut merged = String::new();
    for line in text.split_inclusive('\n') {
        let mut pieces = line.split("$#type");
        let start = pieces.next().unwrap();
        let references = Vec::from_iter(pieces.map(|piece| {
            let (index, rest) = piece.split_at(piece.find(|c: char| !c.is_ascii_digit()).unwrap());
            (index.parse::<usize>().unwrap(), rest)
        }));
        if start.trim() != "(type" || firsts[references[0].0] as usize == references[0].0 {
            merged += start;
            merged
                .extend(references.iter().map(|(it, rest)| format!("$#type{}{rest}", firsts[*it])));
        }
    }
    wat::parse_str(merged.replace("  (rec\n  )\n", "")).unwrap()
}

fn without_names(binary: &[u8]) -> Vec<u8> {
    let mut start = 0;
    for payload in Parser::new(0).parse_all(binary).map(Result::unwrap) {
        let Some((_, range)) = payload.as_section() else { continue };
        let end = range.end as usize;
        if matches!(payload, Payload::CustomSection(section) if section.name() == "name") {
            return [&binary[..start], &binary[end..]].concat();
        }
        start = end;
    }
    binary.to_vec()
}

pub fn large_programs(corpus: &Path) {
    for path in files(&corpus.join("large"), &[".wasm"]) {
        let (binary, name) = (fs::read(&path).unwrap(), path.display());
        let mut project = Project::new();
        let file = project.add_binary("program.wasm", &binary).unwrap();
        let main = project.add_module("program", &[file]);
        let [pruned, whole] = [false, true].map(|keep_unused| {
            let mut link = LinkOptions::default();
            link.keep_unused = keep_unused;
            project.link(main, &link, &Options::default()).unwrap().binary
        });
        assert!(is_valid(&pruned) && is_valid(&whole), "{name}");
        assert_eq!(interface(&pruned).0, interface(&binary).0, "{name}");
        let diff = wgc::diff(without_duplicate_types(&binary), &whole).unwrap().to_string();
        assert!(diff.is_empty(), "{name}: {diff:.2000}");
    }
}
