//! The folders of inputs that the environment names.

use std::path::{Path, PathBuf};
use std::{env, fs};

use libtest_mimic::Trial;

/// The corpus's folders that no compiler wrote.
pub const HAND_WRITTEN: [&str; 10] = [
    "EXACT",
    "bigloo",
    "raw-wasm",
    "wasm-wat-samples",
    "wasm_of_ocaml",
    "wasmtime",
    "wasocaml",
    "wat-lsp",
    "wax",
    "webassembly-examples",
];

/// A test on the folder in `WGC_SUITES`.
pub fn with_suites(name: &str, test: impl FnOnce(&Path) + Send + 'static) -> Trial {
    with_folder("WGC_SUITES", name, test)
}

/// A test on the folder in `WGC_CORPUS`.
pub fn with_corpus(name: &str, test: impl FnOnce(&Path) + Send + 'static) -> Trial {
    with_folder("WGC_CORPUS", name, test)
}

/// A test on the program in `WGC_NODE`: a Node that has the string builtins.
#[cfg(feature = "run")]
pub fn with_node(name: &str, test: impl FnOnce(&Path) + Send + 'static) -> Trial {
    with_folder("WGC_NODE", name, test)
}

fn with_folder(
    variable: &'static str,
    name: &str,
    test: impl FnOnce(&Path) + Send + 'static,
) -> Trial {
    let folder = env::var_os(variable);
    let unset = folder.is_none();
    let run = move || {
        let folder = folder.filter(|folder| !folder.is_empty());
        test(Path::new(&folder.ok_or(format!("{variable} is empty"))?));
        Ok(())
    };
    Trial::test(name, run).with_ignored_flag(unset)
}

/// The files below `folder` whose names end in one of `endings`, sorted. Finding none is a failure.
pub fn files(folder: &Path, endings: &[&str]) -> Vec<PathBuf> {
    let mut found = Vec::new();
    let mut folders = vec![folder.to_owned()];
    while let Some(folder) = folders.pop() {
        let entries =
            fs::read_dir(&folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
        for path in entries.map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if endings.iter().any(|ending| path.to_string_lossy().ends_with(ending)) {
                found.push(path);
            }
        }
    }
    assert!(!found.is_empty(), "no {endings:?} files in {}", folder.display());
    found.sort();
    found
}

/// Fails with every finding, so that one run shows them all.
#[track_caller]
pub fn assert_none(failures: &[String]) {
    assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), failures.join("\n"));
}
