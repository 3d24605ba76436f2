//! The library's main entry points: they run the phases in order.

#[cfg(feature = "cli")]
mod object;

use super::opaque;
use crate::base::MAX_TEXT_LEN;
use crate::binary::encode::{self, Encoded, Layout};
use crate::diagnostics::{self, Diagnostic, Error, Result};
use crate::driver::{Analysis, Declarations, Mentions, Options};
use crate::semantics::Program;
use crate::semantics::lint::{self, Lint, Linter};

/// A binary, and the warnings that came with it. See [`assemble`] for an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assembly {
    /// The module's bytes.
    pub binary: Vec<u8>,
    /// The warnings, in text order.
    pub warnings: Vec<Diagnostic>,
}

/// Validates a text and turns it into a binary.
///
/// ```
/// let text = "(module (type $point (struct (field $x f64) (field $y f64))))";
/// let assembly = wgc::assemble(text, &wgc::Options::default())?;
/// assert!(assembly.binary.starts_with(b"\0asm"));
/// assert!(assembly.warnings.is_empty());
/// # Ok::<(), wgc::Error>(())
/// ```
///
/// # Errors
/// If the text has any error; the [`Error`] holds all of them.
pub fn assemble(text: &str, options: &Options) -> Result<Assembly> {
    if let Some(assembly) = Declarations::new(text, options).and_then(|it| it.assemble()) {
        return Ok(assembly);
    }
    let mut analysis = Analysis::new(text, options, Mentions::Skip);
    Ok(assemble_analysis(&mut analysis, options, false)?.0)
}

/// As [`assemble`], from an analysis. `with_layout` asks where each instruction went.
pub(crate) fn assemble_analysis(
    analysis: &mut Analysis,
    options: &Options,
    with_layout: bool,
) -> Result<(Assembly, Layout)> {
    let ready_made = opaque::binary(analysis, options);
    let settings = encode::Settings { encoding: options.encoding, layout: with_layout };
    let (Encoded { binary, errors, layout }, mut lints) = analysis.module().threads.join(
        || match ready_made {
            None if !analysis.has_errors() => encode::encode(analysis.module(), settings),
            binary => Encoded { binary: binary.unwrap_or_default(), ..Encoded::default() },
        },
        || if options.validate { analysis.lints(None) } else { Vec::new() },
    );
    if options.validate && analysis.parsed.opaque.is_none() {
        lints.extend(Linter::new(analysis.program()).in_binary(&binary));
    }
    let text = analysis.text;
    analysis.diagnostics.extend(errors.iter().map(|gap| diagnostics::not_in_draft(text, gap)));
    analysis.add_warnings(&lints);
    let diagnostics = std::mem::take(&mut analysis.diagnostics);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(Error::new(text, diagnostics));
    }
    Ok((Assembly { binary, warnings: diagnostics }, layout))
}

/// Every error and warning of a text, in text order.
///
/// Beyond what [`assemble`] reports, this warns of what is unused, unreachable, or will not
/// do what was meant.
///
/// ```
/// let text = r#"(func (export "f") (drop (i32.ad)) (call $nowhere))"#;
/// let diagnostics = wgc::check(text, &wgc::Options::default());
/// let codes: Vec<&str> = diagnostics.iter().map(|error| error.code()).collect();
/// assert_eq!(codes, ["E0104", "E0201"]);
/// ```
pub fn check(text: &str, options: &Options) -> Vec<Diagnostic> {
    checked_with(text, options, Mentions::Skip, |_, _| true).diagnostics
}

/// The analysis behind [`check`], with all its diagnostics, and with the mentions that an editor needs.
#[cfg(feature = "lsp")]
pub(crate) fn checked<'a>(text: &'a str, options: &Options) -> Analysis<'a> {
    checked_with(text, options, Mentions::Record, |_, _| true)
}

/// The analysis behind [`check`], with only the lints for which `keep` is true.
pub(super) fn checked_with<'a>(
    text: &'a str,
    options: &Options,
    mentions: Mentions,
    keep: impl Fn(Program, &Lint) -> bool,
) -> Analysis<'a> {
    // Debug names count only towards the size limit of a whole module, which is 1 GiB.
    let names = options.names && text.len() > MAX_TEXT_LEN / 8;
    let options = Options { validate: true, names, ..options.clone() };
    let mut analysis = Analysis::new(text, &options, mentions);
    opaque::binary(&mut analysis, &options);

    let program = analysis.program();
    let errors: Vec<_> = analysis.diagnostics.iter().map(|error| error.span().start).collect();
    let settings = encode::Settings { encoding: options.encoding, layout: false };
    let needs_binary = errors.is_empty() && lint::may_exceed_size_limits(program);
    let binary = needs_binary.then(|| encode::encode(program.module, settings).binary);
    let mut lints = Linter::for_check(program, &errors, &options.string_constants)
        .run(&analysis.impossible_casts, binary.as_deref());
    lints.retain(|lint| keep(program, lint));
    analysis.add_warnings(&lints);
    analysis
}
