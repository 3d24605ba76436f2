//! Blames a function that lacks its `(result …)`. In
//! `(func $f (i32.const 1)) (func (drop (call $f)))`, the value that `$f` leaves and the operand
//! that `drop` lacks are one mistake.

use foldhash::HashMap;

use super::Cause;
use crate::ast::{Func, FuncIdx, ValType};
use crate::base::{CompactSort, Offset};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Finding;
use crate::diagnostics::handlers::{ErrorSite, missing_type};
use crate::language::Op;
use crate::semantics::validate::CodeErrorKind;

/// The signs that one function should have a result. Each `usize` is an index into the findings.
#[derive(Default)]
struct Evidence {
    /// The types that the function leaves, for each place where it returns.
    returned: Vec<Vec<ValType>>,
    /// The findings in the function's own body.
    own_findings: Vec<usize>,
    /// Whether one of `own_findings` is a tail call, whose result cannot be dropped.
    has_tail_call: bool,
    /// The findings in callers that lack an operand.
    lacking: Vec<usize>,
    /// The types of the operands that those callers lack.
    expected: Vec<ValType>,
    /// The type mismatches that follow: a caller pops another value in place of the result, or a
    /// `ref.func` of the function has the wrong type.
    confused: Vec<usize>,
}

pub(super) fn blame<'a>(
    cx: &FixContext<'a>,
    findings: &[Finding<'a>],
    causes: &mut [Option<Cause<'a>>],
) {
    let mut all: HashMap<Offset, Evidence> = HashMap::default();
    for &(at, ty) in cx.returned_values {
        if let Some(func) = cx.func_at(at) {
            all.entry(func.head.span.start).or_default().returned.push(vec![ty]);
        }
    }
    for (position, finding) in findings.iter().enumerate() {
        if let Some(error) = finding.code_error().filter(|_| causes[position].is_none()) {
            gather(ErrorSite::new(cx, error.site), &error.kind, position, &mut all);
        }
    }
    let mut all: Vec<_> = all.into_iter().collect();
    // If a caller lacks a value, the callees that leave a value are blamed first.
    all.compact_sort_by_key(|(start, evidence)| (evidence.returned.is_empty(), *start));
    for (start, mut evidence) in all {
        let index = cx.module.funcs.partition_point(|func| func.head.span.start < start);
        let Some(func) = cx.module.funcs.get(index) else { continue };
        evidence.lacking.retain(|&position| causes[position].is_none());
        evidence.lacking.dedup();
        let gives_value = !evidence.returned.is_empty();
        let is_unanimous = || evidence.lacking.len() >= cx.usage().calls_of(cx.module, func);
        let is_blamed = match gives_value {
            true => {
                evidence.lacking.len() + evidence.confused.len() > 0
                    || evidence.own_findings.len() > 1
                    || evidence.has_tail_call && is_unanimous()
            }
            false => evidence.lacking.len() >= 2 - usize::from(never_ends(func)) && is_unanimous(),
        };
        if !is_blamed {
            continue;
        }
        let cause = Cause::LostResult {
            func: FuncIdx(index as u32),
            types: results(cx, &evidence),
            is_certain: gives_value || never_ends(func),
        };
        let confused = evidence.confused.iter().filter(|_| gives_value);
        for &position in evidence.own_findings.iter().chain(&evidence.lacking).chain(confused) {
            causes[position].get_or_insert_with(|| cause.clone());
        }
    }
}

fn gather(
    at: ErrorSite,
    error: &CodeErrorKind,
    position: usize,
    all: &mut HashMap<Offset, Evidence>,
) {
    let mut own = |returned: Vec<ValType>| {
        if let Some(func) = at.func {
            let evidence = all.entry(func.head.span.start).or_default();
            evidence.returned.push(returned);
            evidence.own_findings.push(position);
            evidence.has_tail_call |= matches!(error, CodeErrorKind::TailCall { .. });
        }
    };
    match error {
        CodeErrorKind::ExtraValues(values) if at.block.is_none() && values.results.len() == 0 => {
            own(values.found.iter().map(|operand| operand.ty).collect());
        }
        CodeErrorKind::TailCall { returned, expected } if expected.len() == 0 => {
            own(returned.iter().map(|decl| decl.ty).collect())
        }
        CodeErrorKind::TailCall { returned: [], expected } => {
            if let Some(callee) = at.cx.callee(&at.instr) {
                let evidence = all.entry(callee.head.span.start).or_default();
                evidence.lacking.push(position);
                evidence.expected.extend(expected.types().take(1));
            }
        }
        CodeErrorKind::MissingOperands(operands) | CodeErrorKind::OperandMismatch(operands, _) => {
            for call in at.void_instructions(operands) {
                let Some(callee) = at.void_callee(&call) else { continue };
                let evidence = all.entry(callee.head.span.start).or_default();
                if let CodeErrorKind::MissingOperands(_) = error {
                    evidence.lacking.push(position);
                    evidence.expected.extend(missing_type(at, operands, call));
                } else {
                    evidence.confused.push(position);
                }
            }
            if let CodeErrorKind::OperandMismatch(_, mismatches) = error
                && let Some(func) = Some(at.producer(mismatches[0].found))
                    .filter(|it| it.op == Op::RefFunc)
                    .and_then(|it| at.cx.callee(&it))
            {
                all.entry(func.head.span.start).or_default().confused.push(position);
            }
        }
        _ => {}
    }
}

/// Whether the function's body would stay valid with any result: `(func (unreachable))`, or an
/// import.
fn never_ends(func: &Func) -> bool {
    func.head.imported
        || func
            .body
            .instrs
            .last()
            .is_some_and(|last| last.op.never_goes_on() && last.op != Op::Return)
}

/// Result types that fit what the function leaves and, if possible, what its callers need. Empty if
/// the types are unknown.
fn results(cx: &FixContext, evidence: &Evidence) -> Vec<ValType> {
    if let Some(several) = evidence.returned.iter().find(|types| types.len() > 1) {
        return if several.iter().all(|&ty| cx.is_known(ty)) {
            several.clone()
        } else {
            Vec::new()
        };
    }
    let returned: Vec<ValType> =
        evidence.returned.iter().flatten().copied().filter(|&ty| cx.is_known(ty)).collect();
    let as_it_is = returned
        .first()
        .copied()
        .filter(|&first| returned.iter().all(|&ty| cx.types.is_subtype(ty, first)));
    let common = || {
        cx.type_between(&returned, &evidence.expected, false)
            .or_else(|| cx.type_between(&returned, &[], false))
    };
    Vec::from_iter(
        as_it_is
            .filter(|ty| ty.type_index().is_none_or(|index| !cx.def(index).is_implicit()))
            .or_else(common),
    )
}
