//! `dis`, folding, the stable format, `diff`, debug information, and the commands that look into a binary.

#[cfg(feature = "cli")]
mod addr2line;
#[cfg(feature = "cli")]
mod binaries;
#[cfg(feature = "cli")]
#[path = "../support/bodies.rs"]
mod bodies;
#[cfg(feature = "cli")]
mod command_line;
mod diff;
mod equality;
#[cfg(feature = "cli")]
mod extract;
#[cfg(feature = "cli")]
mod filter;
mod fold;
mod generated;
#[cfg(feature = "cli")]
mod info;
mod plain;
#[cfg(feature = "cli")]
#[path = "../support/random_modules.rs"]
#[expect(dead_code, reason = "these tests print no module")]
mod random_modules;
mod round_trip;
#[cfg(feature = "cli")]
#[path = "../support/sandbox.rs"]
mod sandbox;
#[path = "../support/seeds.rs"]
mod seeds;
#[cfg(feature = "cli")]
mod size;
mod stable;
#[cfg(feature = "cli")]
mod stat;
#[cfg(feature = "cli")]
mod strip;

/// Compares `text` with `snapshots/dis/NAME.snap`.
#[track_caller]
fn assert_snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../snapshots/dis");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}

fn without_names(text: &str) -> Vec<u8> {
    let mut options = wgc::Options::default();
    (options.features, options.names) = (wgc::Features::all(), false);
    wgc::assemble(text, &options).unwrap().binary
}
