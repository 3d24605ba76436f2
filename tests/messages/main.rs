//! What wgc says: errors, warnings, `wgc explain` and `wgc types`.

#![cfg(feature = "cli")]

mod errors;
mod explain;
mod objects;
#[path = "../support/sandbox.rs"]
mod sandbox;
mod types;
mod warnings;

use std::fs;
use std::path::Path;

/// The name and text of each `.wat` file in a folder of `tests/`, in order of name.
fn files_in(folder: &str) -> Vec<(String, String)> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(folder));
    let paths = entries.unwrap().map(|entry| entry.unwrap().path());
    let read = |path: std::path::PathBuf| {
        let name = path.file_name()?.to_str()?.strip_suffix(".wat")?.to_owned();
        Some((name, fs::read_to_string(path).unwrap()))
    };
    let mut files: Vec<_> = paths.filter_map(read).collect();
    files.sort();
    files
}

fn assert_snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../snapshots/messages");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}
