//! Warnings. They never change the output.
//!
//! The warning of a cast that can never succeed needs the operand's type, so the validator gives it.

mod annotations;
mod bidi;
mod limits;
mod unreachable;
mod unused;

use crate::ast::Func;
use crate::base::{Span, Threads};
use crate::diagnostics::Diagnostic;
use crate::driver::Analysis;
use crate::language::Space;

/// The most warnings of one code that are given one by one. More come from a generator, whose
/// author has one cause to look for.
const MAX_APART: usize = 10;

/// The warnings of every command. They run on each `asm`, so they make no pass over the code.
pub(crate) fn default_lints(analysis: &Analysis) -> Vec<Diagnostic> {
    let mut warnings = limits::check(analysis);
    warnings.extend(annotations::check(analysis));
    warnings.extend(bidi::check(analysis.text));
    warnings
}

/// The further warnings of `check` and the editor. The analysis has its mentions.
pub(crate) fn unused_lints(analysis: &Analysis) -> Vec<Diagnostic> {
    let in_code = || {
        let funcs = sound_funcs(analysis);
        [unused::locals(analysis, &funcs), unreachable::check(analysis.text, &funcs)]
    };
    // The only use of an item may be the very text that is in error.
    let in_module = || match analysis.has_errors() {
        true => Default::default(),
        false => [Space::Func, Space::Type].map(|space| unused::items(analysis, space)),
    };
    let (in_code, in_module) = Threads::for_text(analysis.text).join(in_code, in_module);
    in_code.into_iter().chain(in_module).flatten().collect()
}

/// The functions that no error touches.
fn sound_funcs<'a>(analysis: &'a Analysis) -> Vec<&'a Func> {
    let errors = analysis.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    let mut flaws: Vec<Span> =
        errors.map(Diagnostic::span).chain(analysis.parsed.damaged.iter().copied()).collect();
    flaws.sort();
    let mut flaws = flaws.into_iter().peekable();
    let is_sound = |func: &&Func| {
        while flaws.next_if(|flaw| flaw.end <= func.head.span.start).is_some() {}
        flaws.peek().is_none_or(|flaw| flaw.start >= func.head.span.end)
    };
    analysis.module().funcs.iter().filter(is_sound).collect()
}

/// A warning for each finding; or, if they are many, for the first, with their number.
fn sparingly<T>(
    findings: impl IntoIterator<Item = T>,
    warn: impl Fn(T) -> Diagnostic,
) -> Vec<Diagnostic> {
    let mut findings = findings.into_iter();
    let first: Vec<T> = findings.by_ref().take(MAX_APART).collect();
    match findings.count() {
        0 => first.into_iter().map(warn).collect(),
        rest => Vec::from_iter(
            first.into_iter().next().map(|finding| for_all(warn(finding), MAX_APART + rest)),
        ),
    }
}

fn for_all(first: Diagnostic, count: usize) -> Diagnostic {
    let code = first.code.as_str();
    first.note(format!(
        "this is the first of {count} such warnings, too many to list; `--allow {code}` hides it"
    ))
}
