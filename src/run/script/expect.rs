//! Whether the outcome of a step is what the script expects, and the words if it is not.

use wasmtime::Trap;

use super::ScriptFiles;
use crate::ast::Abstract;
use crate::base::clip;
use crate::diagnostics::Code;
use crate::run::fault::{Fault, FaultKind};
use crate::run::host::Stop;
use crate::run::replay::Evidence;
use crate::run::report::{self, Failure};
use crate::run::session::Session;
use crate::run::values::{Observed, ObservedKind};
use crate::tools::script::{Expectation, PlannedStep, Value, ValueKind};

pub(super) enum Mismatch<'a> {
    WrongResult(&'a Value, &'a Observed),
    /// The step was to fail, and gave these results.
    Returned(&'a [Observed]),
    /// The step failed, and was to return or to fail otherwise.
    Failed(&'a Fault),
}

pub(super) fn judge<'a>(
    expected: &'a Expectation,
    outcome: &'a Result<Vec<Observed>, Fault>,
) -> Option<Mismatch<'a>> {
    match (expected, outcome) {
        (Expectation::Success, Ok(_)) => None,
        (Expectation::Results(patterns), Ok(results)) => {
            let wrong =
                patterns.iter().zip(results).find(|(pattern, result)| !matches(pattern, result));
            wrong.map(|(pattern, result)| Mismatch::WrongResult(pattern, result))
        }
        (_, Ok(results)) => Some(Mismatch::Returned(results)),
        (_, Err(fault)) => (!is_expected(&fault.kind, expected)).then_some(Mismatch::Failed(fault)),
    }
}

fn matches(pattern: &Value, result: &Observed) -> bool {
    match (&pattern.kind, &result.kind) {
        (ValueKind::Either(patterns), _) => patterns.iter().any(|pattern| matches(pattern, result)),
        (_, ObservedKind::Constant(constant)) => pattern.matches(constant),
        (ValueKind::NotFunction, ObservedKind::Reference { ty, .. }) => *ty != Abstract::Func,
        (
            &ValueKind::Reference { ty: wanted, number: wanted_number, .. },
            &ObservedKind::Reference { ty, number, .. },
        ) => match wanted_number {
            Some(_) => (ty, number) == (wanted, wanted_number),
            None => std::iter::successors(Some(ty), |ty| ty.parent()).any(|ty| ty == wanted),
        },
        _ => false,
    }
}

fn is_expected(kind: &FaultKind, expected: &Expectation) -> bool {
    match (expected, kind) {
        (
            Expectation::Exhaustion,
            FaultKind::Trap(Trap::StackOverflow | Trap::AllocationTooLarge),
        )
        | (Expectation::Exhaustion, FaultKind::Host(Stop::OutOfMemory))
        | (Expectation::Exception, FaultKind::Exception { .. })
        | (Expectation::Unlinkable, FaultKind::Engine(_) | FaultKind::BadImport(..))
        | (Expectation::Results(_) | Expectation::Success, FaultKind::Host(Stop::Exit(0))) => {
            !matches!(expected, Expectation::Results(patterns) if !patterns.is_empty())
        }
        // The standard gives the host's traps no words, so any will do.
        (Expectation::Trap(_), FaultKind::Host(Stop::Refusal(_) | Stop::Unprovided(_))) => true,
        (Expectation::Trap(words), &FaultKind::Trap(trap)) => {
            let agrees = |known: &str| known.contains(words) || words.starts_with(known);
            agrees(trap.to_string().trim_start_matches("wasm trap: "))
                || other_words(trap).iter().any(|it| agrees(it))
        }
        _ => false,
    }
}

/// What the reference interpreter and `wgc` call a trap, where Wasmtime calls it otherwise.
fn other_words(trap: Trap) -> &'static [&'static str] {
    match trap {
        Trap::UnreachableCodeReached => &["unreachable"],
        Trap::TableOutOfBounds => &["undefined element", "out of bounds table access"],
        Trap::AtomicWaitNonSharedMemory => &["expected shared memory"],
        Trap::IntegerDivisionByZero => &["division by zero"],
        Trap::CastFailure => &["cast failed"],
        Trap::NullReference => &[
            "null structure reference",
            "null array reference",
            "null function reference",
            "null i31 reference",
            "null exception reference",
        ],
        _ => &[],
    }
}

pub(super) fn report(
    mismatch: Mismatch,
    step: &PlannedStep,
    files: &ScriptFiles,
    session: &Session,
) -> Failure {
    let at = files.locate(step.keyword);
    let expected = match &step.expected {
        Expectation::Trap(words) => format!("a trap with \"{}\"", clip(words)),
        Expectation::Exhaustion => "the stack to be exhausted".into(),
        Expectation::Exception => "an exception".into(),
        Expectation::Suspension => "a suspension".into(),
        Expectation::Unlinkable => "the module not to link".into(),
        Expectation::Success | Expectation::Results(_) => String::new(),
    };
    match mismatch {
        Mismatch::WrongResult(pattern, result) => {
            let (written, found) =
                (files.locate(pattern.span), pattern.in_same_shape(result.constant()));
            let (wanted, found) =
                (clip(written.text()).into_owned(), found.unwrap_or_else(|| result.text.clone()));
            let message =
                format!("wrong result: expected `{}`, found `{found}`", pattern.brief(&wanted));
            Failure::new(Code::FalseAssertion, written, message)
        }
        Mismatch::Returned(results) => {
            let texts = Vec::from_iter(results.iter().map(|result| format!(" `{}`", result.text)));
            let found = if texts.is_empty() {
                "nothing failed".into()
            } else {
                format!("the call returned{}", texts.join(","))
            };
            Failure::new(Code::FalseAssertion, at, format!("expected {expected}, but {found}"))
        }
        Mismatch::Failed(fault) if expected.is_empty() => {
            report::fault(session, fault).label(at, "in this command")
        }
        Mismatch::Failed(fault) => {
            let settings = &session.store.data().engine.settings;
            let found = report::wording(fault, &Evidence::default(), settings).message;
            let message = format!("expected {expected}, but the code failed otherwise");
            Failure::new(Code::FalseAssertion, at, message).label(report::locate(fault), found)
        }
    }
}
