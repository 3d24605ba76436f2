//! Advice that names a flag, a command or a file, which the npm package does not have.

use std::sync::atomic::{AtomicBool, Ordering};

static IS_JAVASCRIPT: AtomicBool = AtomicBool::new(false);

/// From now on, advice names the npm package's functions and options.
pub fn advise_for_javascript() {
    IS_JAVASCRIPT.store(true, Ordering::Relaxed);
}

/// One piece of advice, in the words of the command line or of the npm package.
pub(crate) fn advice(command_line: impl Into<String>, javascript: impl Into<String>) -> String {
    if IS_JAVASCRIPT.load(Ordering::Relaxed) { javascript.into() } else { command_line.into() }
}

/// The setting that turns on a feature, in backticks.
pub(crate) fn feature_setting(name: &str) -> String {
    advice(format!("`--features {name}`"), format!("`features: \"{name}\"`"))
}
