//! Disassembly and folding keep what a module means.

#[path = "../dis/round_trip.rs"]
mod round_trip;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use libtest_mimic::Trial;

use crate::inputs::{assert_none, files, with_corpus, with_suites};
use crate::sandbox::Sandbox;
use crate::script::{Case, SPEC_FOLDERS, Verdict, cases, cases_in};
use crate::spec::options_for;
use crate::wasmtime::{call_main, with_wasmtime};

pub fn trials() -> Vec<Trial> {
    vec![
        with_suites("dis::spec_texts", spec_texts),
        with_suites("dis::spec_binaries", spec_binaries),
        with_suites("dis::spec_verdicts", spec_verdicts),
        with_suites("dis::draft_binaries", draft_binaries),
        with_corpus("dis::corpus_texts", corpus_texts),
        with_corpus("dis::large_programs", large_programs),
        with_corpus("dis::large_diffs", large_diffs),
        with_wasmtime("dis::a_trap_is_found_by_its_offset", a_trap_is_found_by_its_offset),
    ]
}

fn spec_cases(suites: &Path) -> impl Iterator<Item = Case> {
    SPEC_FOLDERS.iter().flat_map(move |(folder, _)| cases_in(&suites.join("spec").join(folder)))
}

type Check = fn(&[u8]) -> Result<(), String>;

const BINARY_CHECKS: [Check; 3] = [round_trip::plain, round_trip::stable, round_trip::additions];

/// Checks each text that assembles, valid or not.
fn check_texts(texts: impl Iterator<Item = (String, Vec<u8>)>) {
    let (mut count, mut failures) = (0, Vec::new());
    for (place, source) in texts {
        let Ok(text) = String::from_utf8(source) else { continue };
        let Ok(binary) = wgc::parse_str(&text) else { continue };
        count += 1;
        let results =
            BINARY_CHECKS.iter().map(|check| check(&binary)).chain([round_trip::refolding(&text)]);
        failures.extend(results.filter_map(Result::err).map(|why| format!("{place}: {why}")));
    }
    assert_none(&failures);
    assert!(count > 0, "no text assembles");
    println!("{count} modules come back the same");
}

fn spec_texts(suites: &Path) {
    check_texts(
        spec_cases(suites).filter(|case| !case.is_binary).map(|case| (case.place, case.source)),
    );
}

fn corpus_texts(corpus: &Path) {
    let paths = files(corpus, &[".wat", ".wast"]).into_iter();
    check_texts(paths.map(|path| (path.display().to_string(), fs::read(&path).unwrap())));
}

/// A malformed binary is refused with an offset, and any other prints.
fn spec_binaries(suites: &Path) {
    let mut failures = Vec::new();
    for case in spec_cases(suites).filter(|case| case.is_binary) {
        let binary = wgc::parse_str(String::from_utf8(case.source).unwrap()).unwrap();
        match (round_trip::dis(&binary, true, false), case.verdict) {
            (Err(error), Verdict::Malformed(_)) if error.contains("at offset 0x") => {}
            (Ok(_), Verdict::Valid | Verdict::Invalid(_)) => {}
            (result, verdict) => {
                failures.push(format!("{}: {verdict:?}, but {result:?}", case.place))
            }
        }
    }
    assert_none(&failures);
}

/// Far quicker with `--release`.
fn large_programs(corpus: &Path) {
    for path in files(corpus, &[".wasm"]) {
        let text = wasmprinter::print_file(&path).unwrap();
        let binary = wgc::parse_str(text).unwrap();
        let result = BINARY_CHECKS.iter().try_for_each(|check| check(&binary));
        assert_eq!(result, Ok(()), "{}", path.display());
    }
}

/// With names and without, to shuffle a program's functions is no change, and a `nop` is one line.
fn large_diffs(corpus: &Path) {
    let mut random = fastrand::Rng::with_seed(0);
    for path in files(corpus, &[".wasm"]) {
        let text = wgc::snapshot(fs::read(&path).unwrap()).unwrap();
        let first = text.find("\n  (func ").unwrap();
        let end = ["\n  (data ", "\n  (@custom ", "\n)"].map(|next| text[first..].find(next));
        let end = first + end.into_iter().flatten().min().unwrap();
        let mut funcs: Vec<String> = text[first..end]
            .split("\n  (func ")
            .skip(1)
            .map(|func| format!("(func {func}"))
            .collect();
        let binary = |funcs: &[String], names| {
            let mut options = wgc::Options::default();
            (options.validate, options.names) = (false, names);
            let text = [&text[..first], &funcs.join("\n"), &text[end..]].concat();
            wgc::assemble(&text, &options).unwrap().binary
        };
        let originals = [true, false].map(|names| (names, binary(&funcs, names)));
        random.shuffle(&mut funcs);
        funcs.iter_mut().for_each(|func| *func = func.replace("\n  )", "\n  ;;end\n)"));
        let edits = if text.len() < 2_000_000 { 40 } else { 1 };
        for (names, original) in &originals {
            wgc::assert_wat_eq!(original, binary(&funcs, *names), "{}", path.display());
            for position in
                (0..funcs.len()).filter(|&func| funcs[func].contains(";;end")).take(edits)
            {
                let mut edited = funcs.clone();
                edited[position] = edited[position].replace(";;end", "nop");
                let diff = wgc::diff(original, binary(&edited, *names)).unwrap().to_string();
                assert_eq!(round_trip::changed_lines(&diff), ["+    nop"], "{}", path.display());
            }
        }
    }
}

fn a_trap_is_found_by_its_offset() {
    let text = r#"(type $box (struct (field $value i32)))
        (func $open (param (ref null $box)) (result i32)
          (i32.add (i32.const 1) (struct.get $box $value (local.get 0))))
        (func (export "main") (result i32) (i32.eqz (call $open (ref.null none))))"#;
    let (sandbox, binary) = (Sandbox::new(), wgc::parse_str(text).unwrap());
    sandbox.write("a.wasm", &binary);
    let backtrace = &call_main(&[binary])[0];
    let offsets = backtrace.split_whitespace().filter(|word| word.starts_with("0x"));
    let marked = offsets.map(|offset| {
        let run = sandbox.run(&format!("dis a.wasm --at {offset}")).exits(0);
        let arrow = format!(";; <-- {offset}");
        run.stdout().lines().find_map(|line| line.strip_suffix(&arrow)).unwrap().trim().to_owned()
    });
    assert_eq!(Vec::from_iter(marked), ["struct.get $box $value", "call $open"], "{backtrace}");
}

/// Each binary of the suite, and each one made from its texts, gets the suite's verdict. An invalid
/// one gets the codes of its text, also inside `(module binary …)`.
fn spec_verdicts(suites: &Path) {
    let (mut count, mut failures) = (0, Vec::new());
    for (folder, features) in SPEC_FOLDERS {
        for case in cases_in(&suites.join("spec").join(folder)) {
            let is_malformed = matches!(case.verdict, Verdict::Malformed(_));
            if is_malformed && !case.is_binary {
                continue;
            }
            let (options, text) =
                (options_for(&case, features), str::from_utf8(&case.source).unwrap());
            let binary = wgc::parse_str(text).unwrap();
            let bytes: String = binary.iter().map(|byte| format!("\\{byte:02x}")).collect();
            let codes = |error: Option<wgc::Error>| {
                let all = error.iter().flat_map(|error| error.diagnostics());
                BTreeSet::from_iter(all.map(|it| it.code()).filter(|code| code.starts_with('E')))
            };
            let found = codes(wgc::check_binary(&binary, &options).err());
            let embedded =
                codes(wgc::assemble(&format!("(module binary \"{bytes}\")"), &options).err());
            // A misplaced branch hint is an error in text, but no custom section invalidates a binary.
            let is_valid = match &case.verdict {
                Verdict::Invalid(reason) => reason.starts_with("@metadata.code.branch_hint"),
                verdict => *verdict == Verdict::Valid,
            };
            let is_right = found.is_empty() == is_valid
                && found.contains("E0114") == is_malformed
                && found == embedded;
            if !is_right {
                failures.push(format!(
                    "{}: {:?}, but {found:?} and {embedded:?}",
                    case.place, case.verdict
                ));
            }
            count += 1;
        }
    }
    assert_none(&failures);
    println!("{count} binaries get the right verdict");
}

/// A valid binary of the GC draft is named as one, unless the standard reads it as the same module.
fn draft_binaries(suites: &Path) {
    let (mut named, mut failures) = (0, Vec::new());
    let scripts = files(&suites.join("gc-draft"), &[".bin.wast"]);
    for case in
        scripts.iter().flat_map(|path| cases(path)).filter(|case| case.verdict == Verdict::Valid)
    {
        let binary = wgc::parse_bytes(&case.source).unwrap();
        match round_trip::dis(&binary, false, false) {
            Err(error) if error.contains("GC draft") => named += 1,
            Ok(_) if round_trip::is_valid(&binary) => {}
            other => failures.push(format!("{}: {other:?}", case.place)),
        }
    }
    assert_none(&failures);
    assert!(named > 0);
}
