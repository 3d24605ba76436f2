//! Real programs: the verdict of `wat` and `wasmparser`, and the bytes of `wat`.

use std::fs;
use std::path::Path;

use libtest_mimic::Trial;

use crate::inputs::{assert_none, files, with_corpus};
use crate::sections::in_conventional_order;

pub fn trials() -> Vec<Trial> {
    vec![
        with_corpus("corpus::text_files", text_files),
        with_corpus("corpus::compilers_draw_few_warnings", compilers_draw_few_warnings),
        with_corpus("corpus::large_programs", large_programs),
    ]
}

pub fn is_valid(binary: &[u8]) -> bool {
    wasmparser::Validator::new_with_features(wasmparser::WasmFeatures::all())
        .validate_all(binary)
        .is_ok()
}

/// Returns whether the peers take the text.
fn compare(text: &str) -> Result<bool, String> {
    let expected =
        wat::parse_str(text).ok().filter(|binary| is_valid(binary)).map(in_conventional_order);
    let mut options = wgc::Options::default();
    options.features = wgc::Features::all();
    let ours = wgc::assemble(text, &wgc::Options::default()).or_else(|error| {
        let lacks_features =
            error.diagnostics().iter().any(|diagnostic| diagnostic.code() == "E0501");
        if lacks_features { wgc::assemble(text, &options) } else { Err(error) }
    });
    match (ours, expected) {
        (Ok(ours), Some(expected)) if ours.binary == expected => Ok(true),
        (Ok(_), Some(_)) => Err("the bytes differ".into()),
        (Err(error), Some(_)) => Err(format!("refused:{error:?}")),
        (Ok(ours), None) if !is_valid(&ours.binary) => Err("wrote an invalid binary".into()),
        (_, None) => Ok(false),
    }
}

fn text_files(corpus: &Path) {
    let (mut agreed, mut failures) = (0, Vec::new());
    for path in files(corpus, &[".wat", ".wast"]) {
        match compare(&String::from_utf8_lossy(&fs::read(&path).unwrap())) {
            Ok(is_taken) => agreed += usize::from(is_taken),
            Err(problem) => failures.push(format!("{}: {problem}", path.display())),
        }
    }
    assert_none(&failures);
    assert!(agreed > 0, "the peers take no file of this corpus");
    println!("{agreed} files give the bytes of `wat`");
}

/// The warnings about hosts, handlers and unused items are for what people write.
fn compilers_draw_few_warnings(corpus: &Path) {
    let mut options = wgc::Options::default();
    options.features = wgc::Features::all();
    let mut failures = Vec::new();
    for path in files(&corpus.join("assemblyscript"), &[".wat"]) {
        let found = wgc::check(&fs::read_to_string(&path).unwrap(), &options);
        let is_for_people = |it: &&wgc::Diagnostic| ("W0019"..="W0023").contains(&it.code());
        failures.extend(
            found.iter().filter(is_for_people).map(|it| format!("{}: {it}", path.display())),
        );
    }
    assert_none(&failures);
}

/// Each binary as text: flat, and folded where `wasmprinter` can fold it.
fn large_programs(corpus: &Path) {
    for path in files(corpus, &[".wasm"]) {
        for fold in [false, true] {
            let mut text = String::new();
            let printed = wasmprinter::Config::new()
                .fold_instructions(fold)
                .print(&fs::read(&path).unwrap(), &mut wasmprinter::PrintFmtWrite(&mut text));
            if printed.is_ok() || !fold {
                assert_eq!(compare(&text), Ok(true), "{}, folded: {fold}", path.display());
            }
        }
    }
}
