//! The path of an error: from the phases' findings, through their causes, to words and fixes.

use super::context::FixContext;
use super::finding::Finding;
use super::{Diagnostic, binary, causes, edits, handlers, migrations, origin, sort};
use crate::semantics::Program;
use crate::semantics::resolve::NameError;
use crate::semantics::validate::Findings;
use crate::syntax::{SyntaxError, SyntaxErrorKind, Tree};

/// One error for each cause among the parser's findings and those given, in text order.
/// `is_joined` says that the text is made of parts.
pub(crate) fn errors(
    program: Program,
    names: &[NameError],
    validation: &Findings,
    is_joined: bool,
) -> Vec<Diagnostic> {
    if let [
        refusal @ SyntaxError { kind: SyntaxErrorKind::TooDeep | SyntaxErrorKind::TooLong, .. },
    ] = &program.parsed.errors[..]
    {
        return vec![handlers::syntax::from_text(program.text, refusal)];
    }
    let mut findings = in_order(&program.parsed.errors, names, validation);
    if findings.is_empty() {
        return Vec::new();
    }
    let tree = Tree::tolerant(program.text);
    let cx = FixContext::new(program, &tree, &validation.observations, is_joined);
    let unexpanded = causes::take_unexpanded(&cx, &mut findings);
    let groups = migrations::group(&cx, findings);
    let mut errors: Vec<_> = groups.into_iter().map(|group| handlers::word(&cx, group)).collect();
    errors.extend(unexpanded.map(|unexpanded| handlers::unexpanded(&cx, &unexpanded)));
    errors.iter_mut().flat_map(|error| &mut error.fixes).for_each(edits::trim_overlaps);
    sort(&mut errors);
    origin::add_origins(program, &mut errors);
    errors
}

/// As [`errors`], for a module that was decoded from a binary of `len` bytes. Each error keeps only
/// its headline, and gets the offset of its finding.
pub(crate) fn headlines(program: Program, validation: &Findings, len: usize) -> Vec<Diagnostic> {
    let findings = in_order(&[], &[], validation);
    if findings.is_empty() {
        return Vec::new();
    }
    let (text, tree) = (binary::placeholder_text(len), Tree::tolerant(""));
    let program = Program { text: &text, ..program };
    let cx = FixContext::new(program, &tree, &validation.observations, true);
    let groups = causes::group(&cx, findings);
    let mut errors: Vec<_> = groups.into_iter().map(|group| handlers::word(&cx, group)).collect();
    sort(&mut errors);
    errors.into_iter().map(binary::headline).collect()
}

fn in_order<'a>(
    syntax: &'a [SyntaxError],
    names: &'a [NameError],
    validation: &'a Findings,
) -> Vec<Finding<'a>> {
    let mut findings: Vec<Finding> = syntax.iter().map(Finding::Syntax).collect();
    findings.extend(names.iter().map(Finding::Name));
    findings.extend(validation.module_errors.iter().map(Finding::Module));
    findings.extend(validation.code_errors.iter().map(Finding::Code));
    findings.sort_by_key(|finding| finding.at());
    findings
}
