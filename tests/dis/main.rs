//! `dis`, folding, the stable format, `diff` and debug information.

#[cfg(feature = "cli")]
mod binaries;
#[cfg(feature = "cli")]
mod command_line;
mod diff;
mod equality;
mod fold;
mod generated;
mod plain;
mod round_trip;
#[cfg(feature = "cli")]
#[path = "../support/sandbox.rs"]
mod sandbox;
#[path = "../support/seeds.rs"]
mod seeds;
mod stable;
#[cfg(feature = "cli")]
mod stat;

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
