//! Checks a binary.
//!
//! The decoded module decides whether there is anything to report. Only then is the binary printed.
//! The report is made from that text, so that it quotes lines and has the advice that a text gets.

use super::{DisassembleOptions, Listing, component, input, messages};
use crate::binary::decode::Settings;
use crate::diagnostics::{Code, Diagnostic, Error, Result};
use crate::driver::{self, Analysis, Mentions, Options};
use crate::language::Features;

/// Validates a binary, and gives its warnings. Nothing is said about what is unused.
///
/// Of `options`, only the features count. Spans and excerpts are those of the text that
/// [`disassemble`](crate::disassemble) gives by default, and each diagnostic has an
/// [offset](Diagnostic::offset).
///
/// ```
/// let binary = wgc::parse_str("(func $answer (result i32) (i64.const 42))")?;
/// let error = wgc::check_binary(&binary, &wgc::Options::default()).unwrap_err();
/// let first = &error.diagnostics()[0];
/// assert_eq!((first.code(), first.offset()), ("E0401", Some(0x18)));
/// assert!(error.to_string().contains("function 0 (`$answer`)"));
/// # Ok::<(), wgc::Error>(())
/// ```
///
/// # Errors
/// If the binary is malformed or invalid.
pub fn check_binary(binary: &[u8], options: &Options) -> Result<Vec<Diagnostic>> {
    let (text, diagnostics) = diagnose(binary, options.features, &DisassembleOptions::default())?;
    if diagnostics.iter().any(Diagnostic::is_error) {
        Err(Error::new(&text, diagnostics))
    } else {
        Ok(diagnostics)
    }
}

/// The diagnostics of a well-formed binary, and the text that they point into.
pub(crate) fn diagnose(
    binary: &[u8],
    features: Features,
    layout: &DisassembleOptions,
) -> Result<(String, Vec<Diagnostic>)> {
    if component::is_component(binary) {
        return Ok((String::new(), Vec::from_iter(driver::check_component(binary, features))));
    }
    let decoder = input::declarations(binary, Settings::for_validation())?;
    // The npm package has no room for a second way to validate.
    if !cfg!(target_family = "wasm") && driver::is_faultless(&decoder, features) {
        return Ok(Default::default());
    }
    let module = decoder.finish().map_err(|fault| messages::malformed(&fault, binary))?;
    let decoded = Analysis::of_binary(binary, module, features);
    if !decoded.has_errors() && decoded.lints(Some(binary)).is_empty() {
        return Ok(Default::default());
    }
    let headlines = decoded.diagnostics;
    let listing = Listing::new(binary, layout)?;
    // Nobody typed this text, so it has no slip to repair.
    let options = Options { features, names: false, repairs: false, ..Options::default() };
    let mut printed = Analysis::new(&listing.text, &options, Mentions::Skip);
    printed.add_warnings(&printed.lints(Some(binary)));
    let mut found = printed.diagnostics;
    // These hold only of the text. The sections fit the binary, and engines pass over a misplaced hint.
    found.retain(|it| {
        !matches!(it.code, Code::StaleRelocations | Code::StaleDebugInfo | Code::BranchHint)
    });
    // The text does not show everything that can be invalid, such as a run of zero locals.
    if !headlines.is_empty() && !found.iter().any(Diagnostic::is_error) {
        return Ok((listing.text, headlines));
    }
    let found = found.into_iter().map(|it| listing.with_location(it)).collect();
    Ok((listing.text, found))
}
