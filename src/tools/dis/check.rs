//! Checks a binary. Only one that has something to report is printed, so that the errors are those
//! of its text.

use super::{DisassembleOptions, Listing, component, input};
use crate::base::Span;
use crate::binary::decode::Settings;
use crate::diagnostics::{self, Code, Diagnostic, Error, Result};
use crate::driver::{self, Analysis, Mentions, Options, Verdict};
use crate::language::Features;
use crate::semantics::lint;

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
    let module = input::module(binary, Settings::for_validation())?;
    let verdict = driver::verdict(&module, binary, features);
    if verdict == Verdict::Clean {
        return Ok(Default::default());
    }
    let listing = Listing::new(binary, layout)?;
    let mut found = of_text(&listing.text, binary, features);
    // These sections fit the binary, though not one that is assembled from its text.
    found.retain(|it| !matches!(it.code, Code::StaleRelocations | Code::StaleDebugInfo));
    let mut found = Vec::from_iter(found.into_iter().map(|it| listing.with_location(it)));
    // Text has one spelling for some things that a binary has two for, and only one may be valid.
    if verdict == Verdict::Invalid && !found.iter().any(Diagnostic::is_error) {
        found = driver::headlines(&module, binary, features, Span::at(0));
    }
    Ok((listing.text, found))
}

fn of_text(text: &str, binary: &[u8], features: Features) -> Vec<Diagnostic> {
    let mut analysis =
        Analysis::new(text, &Options { features, ..Options::default() }, Mentions::Skip);
    let mut found = std::mem::take(&mut analysis.diagnostics);
    let mut lints = analysis.default_lints();
    lints.extend(lint::check_binary(analysis.program(), binary));
    found.extend(diagnostics::warnings(analysis.program(), &lints));
    diagnostics::sort(&mut found);
    found
}
