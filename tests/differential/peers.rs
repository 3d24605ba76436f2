//! Holds `wgc` against `wat` and `wasmparser`, and collects the texts on which they differ.

use std::collections::BTreeMap;
use std::fs;

use wasmparser::{Validator, WasmFeatures};
use wgc::Severity;

/// Whether the peers' reason to refuse `text` is one that `wgc` means not to share.
fn is_taken_on_purpose(why: &str, text: &str, features: WasmFeatures) -> bool {
    let has = |words: &[&str]| words.iter().any(|word| text.contains(word));
    match why {
        // Limits of engines are warnings.
        _ if why.contains("too many locals") || why.contains("hierarchy too deep") => true,
        // The legacy design of exceptions has tags and `throw` too.
        "exceptions proposal not enabled" => features.legacy_exceptions(),
        // By the specification an empty signature is the same as none.
        "inline function type doesn't match type reference" => has(&["(param )", "(result )"]),
        "expected at least one module field" => true,
        // `wat` forgets the address type of a shared table with inline elements.
        "expected a u64" => has(&["(table shared i32 ", "(table shared i64 "]) && has(&["(elem "]),
        _ => false,
    }
}

/// Whether `error` is about a rule of the specification that the peers do not enforce.
fn is_refused_on_purpose(error: &wgc::Diagnostic) -> bool {
    let rules = [
        "a branch hint belongs on",
        "an import cannot follow the definition of a tag",
        // To `wat`, `(import "m" (memory 1))` is a list of no imports.
        "expected the item's name",
    ];
    rules.iter().any(|rule| error.message().starts_with(rule))
}

/// One set of proposals, as each side spells it.
#[derive(Clone, Copy)]
pub struct Proposals {
    pub ours: wgc::Features,
    pub theirs: WasmFeatures,
}

impl Proposals {
    pub fn all() -> Proposals {
        Proposals { ours: wgc::Features::all(), theirs: WasmFeatures::all() }
    }

    pub fn of(theirs: WasmFeatures) -> Proposals {
        let enabled = flags().filter(|(_, flag)| theirs.contains(*flag));
        let names: Vec<String> = enabled.map(|(name, _)| name).collect();
        Proposals { ours: format!("-all,{}", names.join(",")).parse().unwrap(), theirs }
    }

    /// Everything but the feature called `name`.
    pub fn without(name: &str) -> Proposals {
        // `bulk-memory-opt` is a part of `bulk-memory`, and only the whole can be turned off.
        let (name, flag) =
            flags().find(|(known, _)| known == name.trim_end_matches("-opt")).expect(name);
        Proposals { ours: format!("all,-{name}").parse().unwrap(), theirs: !flag }
    }

    /// Each version of the standard, and everything but one feature.
    pub fn partial_sets() -> Vec<Proposals> {
        let versions = [WasmFeatures::WASM1, WasmFeatures::WASM2, WasmFeatures::WASM3];
        let but_one = flags().map(|(name, _)| Proposals::without(&name));
        versions.into_iter().map(Proposals::of).chain(but_one).collect()
    }

    pub fn options(self) -> wgc::Options {
        let mut options = wgc::Options::default();
        options.features = self.ours;
        // These tests compare the validator's verdicts. A repair would move an error, and take time.
        options.repairs = false;
        options
    }

    /// The binary of `wat`, if `wasmparser` takes it.
    fn judge(self, text: &str) -> Result<Vec<u8>, String> {
        let first_line = |error: wat::Error| error.to_string().lines().take(1).collect::<String>();
        let binary = wat::parse_str(text).map_err(first_line)?;
        let verdict = Validator::new_with_features(self.theirs).validate_all(&binary);
        verdict.map(|_| binary).map_err(|error| error.message().to_owned())
    }
}

/// The features of `wasmparser` that bear on core modules, under their names on the command line.
fn flags() -> impl Iterator<Item = (String, WasmFeatures)> {
    let named = WasmFeatures::all().iter_names();
    named
        .map(|(name, flag)| (name.to_lowercase().replace('_', "-"), flag))
        .filter(|(name, _)| !name.starts_with("cm"))
}

/// The outcome of many comparisons.
#[derive(Default)]
pub struct Comparison {
    pub valid: usize,
    pub refused: usize,
    /// The shortest text for each kind of difference.
    differences: BTreeMap<String, String>,
}

impl Comparison {
    /// Compares the verdicts and the bytes, and returns whether the peers take `text`.
    pub fn check(&mut self, text: &str, proposals: Proposals) -> bool {
        let theirs = proposals.judge(text);
        let difference = match (wgc::assemble(text, &proposals.options()), &theirs) {
            (Ok(ours), Ok(binary)) => (ours.binary != *binary).then(|| "other bytes".to_owned()),
            (Err(ours), Ok(_)) => {
                let mut errors =
                    ours.diagnostics().iter().filter(|one| one.severity() == Severity::Error);
                errors
                    .find(|error| !is_refused_on_purpose(error))
                    .map(|error| format!("only wgc refuses: {error}"))
            }
            (Ok(_), Err(why)) => {
                let is_known = is_taken_on_purpose(why, text, proposals.theirs);
                (!is_known).then(|| format!("only the peers refuse: {why}"))
            }
            (Err(_), Err(_)) => None,
        };
        if let Some(difference) = difference {
            let off = Proposals::all().theirs - proposals.theirs;
            let off: Vec<_> =
                flags().filter(|(_, flag)| off.contains(*flag)).map(|(name, _)| name).collect();
            self.differ(&difference, format!(";; without: {}\n{text}", off.join(",")));
        }
        *if theirs.is_ok() { &mut self.valid } else { &mut self.refused } += 1;
        theirs.is_ok()
    }

    pub fn differ(&mut self, difference: &str, text: String) {
        let kind = difference.replace(|char: char| char.is_ascii_digit(), "");
        let shortest = self.differences.entry(kind).or_insert_with(|| text.clone());
        if text.len() < shortest.len() {
            *shortest = text;
        }
    }

    /// Fails with every kind of difference, and saves a text for each.
    #[track_caller]
    pub fn finish(self, test: &str) {
        println!("{test}: {} valid, {} refused", self.valid, self.refused);
        let mut report = String::new();
        for (number, (kind, text)) in self.differences.iter().enumerate() {
            let path = format!("{}/{test}-{number}.wat", env!("CARGO_TARGET_TMPDIR"));
            fs::write(&path, text).unwrap();
            report += &format!("{kind}\n  in {path}\n");
            if text.len() < 1000 {
                report += &format!("{text}\n\n");
            }
        }
        assert!(report.is_empty(), "\n{report}");
    }
}
