//! The path of an error: from the phases' findings, through their causes, to words and fixes.

use foldhash::HashSet;

use super::causes::{Cause, Group};
use super::context::FixContext;
use super::finding::{Finding, Mark, in_order};
use super::repair::{self, Verdict, Worded};
use super::{Code, Diagnostic, Stage, binary, causes, edits, handlers, migrations, origin, sort};
use crate::base::{CompactSort, Offset, Span};
use crate::semantics::Program;
use crate::semantics::resolve::NameError;
use crate::semantics::validate::Findings;
use crate::syntax::conditional::PLACEHOLDER;
use crate::syntax::{SyntaxError, SyntaxErrorKind, Tree};

#[derive(Clone, Copy)]
pub(crate) struct Request {
    /// Whether the text is made of parts.
    pub is_joined: bool,
    pub searches_repairs: bool,
    /// The only code whose errors are wanted. Other errors get no repair, and may be left out.
    pub focus: Option<Span>,
}

impl Request {
    fn wants(self, at: Offset) -> bool {
        self.focus.is_none_or(|focus| focus.start <= at && at < focus.end)
    }
}

/// One error for each cause among the parser's findings and those given, in text order, and the
/// sorted offsets of the findings.
pub(crate) fn errors(
    program: Program,
    names: &[NameError],
    validation: &Findings,
    request: Request,
) -> (Vec<Diagnostic>, Vec<Offset>) {
    let findings = in_order(&program.parsed.errors, names, validation);
    let mut offsets = Vec::from_iter(findings.iter().map(|finding| finding.at()));
    offsets.compact_sort();
    let is_wanted = offsets.iter().any(|&at| request.wants(at));
    (if is_wanted { word_all(program, findings, validation, request) } else { Vec::new() }, offsets)
}

fn word_all<'a>(
    program: Program<'a>,
    findings: Vec<Finding<'a>>,
    validation: &Findings,
    request: Request,
) -> Vec<Diagnostic> {
    if let [
        refusal @ SyntaxError { kind: SyntaxErrorKind::TooDeep | SyntaxErrorKind::TooLong, .. },
    ] = &program.parsed.errors[..]
    {
        return vec![handlers::syntax::from_text(program.text, refusal)];
    }
    let tree = Tree::tolerant(program.text);
    let cx = FixContext::new(program, &tree, &validation.observations, request.is_joined);
    let (mut findings, all_findings) = (findings.clone(), findings);
    let unexpanded = causes::take_unexpanded(&cx, &mut findings);
    let groups = migrations::group(&cx, findings);
    let mut worded: Vec<_> = groups.into_iter().map(|group| word(&cx, group)).collect();
    for unwanted in worded.iter_mut().filter(|it| !request.wants(it.error.span().start)) {
        (unwanted.is_settled, unwanted.is_fix_trusted) = (true, false);
    }
    // Nobody wrote the placeholder of a bad annotation, so no edit near it can be judged.
    let verdicts = match request.searches_repairs && !program.text.contains(PLACEHOLDER) {
        true => repair::verdicts(&cx, &all_findings, &worded),
        false => worded.iter().map(|_| Verdict::default()).collect(),
    };
    let hidden = hidden_errors(&cx, &all_findings, &worded, &verdicts);
    let mut errors = handlers::slips::word(&cx, worded, verdicts);
    errors.extend(hidden);
    errors.extend(unexpanded.map(|unexpanded| handlers::unexpanded(&cx, &unexpanded)));
    sort(&mut errors);
    origin::add_origins(program, &mut errors);
    errors
}

fn word<'a>(cx: &FixContext<'a>, group: Group<'a>) -> Worded<'a> {
    let (findings, may_be_a_slip) = (group.findings.clone(), group.may_be_a_slip());
    let is_lost_result = matches!(group.cause, Some(Cause::LostResult { .. }));
    let mut error = handlers::word(cx, group);
    error.fixes.iter_mut().for_each(edits::trim_overlaps);
    let is_settled = !may_be_a_slip
        || findings.is_empty()
        || error.certain_fix().is_some()
        || error.code.stage() == Stage::Tokens
        || matches!(error.code, Code::LiteralRange | Code::NotPowerOfTwo | Code::Annotation);
    Worded {
        findings,
        is_settled,
        is_fix_trusted: is_lost_result && !error.fixes.is_empty(),
        error,
    }
}

/// The errors that show once the likely repairs are made.
fn hidden_errors(
    cx: &FixContext,
    findings: &[Finding],
    errors: &[Worded],
    verdicts: &[Verdict],
) -> Vec<Diagnostic> {
    let mut reported: HashSet<Mark> = findings.iter().map(|finding| finding.mark()).collect();
    let mut edits = Vec::new();
    for (worded, verdict) in errors.iter().zip(verdicts) {
        match verdict.offers.first() {
            Some(best) if verdict.hides_errors => edits.extend(&best.edits),
            None if worded.is_fix_trusted && verdict.best.is_none() => {
                edits.extend(&worded.error.fixes[0].edits);
                worded.findings.iter().for_each(|finding| _ = reported.remove(&finding.mark()));
            }
            _ => {}
        }
    }
    repair::hidden_errors(cx, edits, &reported)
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
