//! Validates a decoded binary, with no detour through text.

use crate::ast::Module;
use crate::base::Span;
use crate::binary::decode::{Settings, decode, split_sections};
use crate::diagnostics::{self, Diagnostic};
use crate::language::{Dialect, Features};
use crate::semantics::resolve::Names;
use crate::semantics::validate::{Context, Findings, Types, validate};
use crate::semantics::{Program, lint};
use crate::syntax::parse;

/// The worst that can be said of a well-formed binary.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Invalid,
    HasWarnings,
    Clean,
}

pub(crate) fn verdict(module: &Module, binary: &[u8], features: Features) -> Verdict {
    with_findings(module, binary, features, |program, findings| {
        if !findings.module_errors.is_empty() || !findings.code_errors.is_empty() {
            Verdict::Invalid
        } else if lint::default_lints(program, &findings.impossible_casts).is_empty()
            && lint::check_binary(program, binary).is_empty()
        {
            Verdict::Clean
        } else {
            Verdict::HasWarnings
        }
    })
}

/// The errors of a module that has its bodies, as headlines with their offsets. Each is put `at` a
/// place in some other text.
pub(crate) fn headlines(
    module: &Module,
    binary: &[u8],
    features: Features,
    at: Span,
) -> Vec<Diagnostic> {
    let errors = with_findings(module, binary, features, diagnostics::errors_in_binary);
    let headline = |error: Diagnostic| {
        let offset = error.span().start;
        Diagnostic::new(error.code, at, error.message)
            .here(format!("at offset {offset:#x} of this binary"))
            .at_offset(offset)
    };
    errors.into_iter().map(headline).collect()
}

/// The module of a `(module binary …)` whose head is `at`, if it is valid. As for an engine, no
/// custom section can make it invalid.
pub(crate) fn check_embedded_binary(
    bytes: &[u8],
    at: Span,
    features: Features,
) -> Result<Module, Vec<Diagnostic>> {
    let module = decode(bytes, Settings::for_validation()).map_err(|fault| {
        vec![diagnostics::binary::malformed(&fault, &split_sections(bytes).0, None, at)]
    })?;
    match headlines(&module, bytes, features, at) {
        errors if errors.is_empty() => Ok(module),
        errors => Err(errors),
    }
}

fn with_findings<T>(
    module: &Module,
    binary: &[u8],
    features: Features,
    read: impl FnOnce(Program, &Findings) -> T,
) -> T {
    let (text, types) = (&")".repeat(binary.len() + 1), &Types::new(module));
    let (parsed, names) = (&parse::Output::default(), &Names::default());
    let program =
        Program { text, features, dialect: Dialect::Standard, module, parsed, names, types };
    read(program, &validate(&Context::new(module, types, features)))
}
