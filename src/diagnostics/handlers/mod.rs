//! The words and fixes for each finding, in a file for each family.

pub(crate) mod binary;
mod blame;
mod code;
pub(crate) mod conditional;
mod declarations;
pub(super) mod encoding;
pub(crate) mod link;
pub(crate) mod linker;
pub(super) mod lints;
mod names;
#[cfg(feature = "cli")]
pub(crate) mod object;
pub(super) mod slips;
mod standard_imports;
pub(super) mod syntax;

pub(super) use code::{ErrorSite, annotation_as_operand, missing_type};
pub(super) use names::{annotated_names, nearest_name};

use super::Diagnostic;
use super::causes::{Cause, Group, Unexpanded};
use super::context::FixContext;
use super::finding::Finding;
use super::subject::Subject;
use crate::base::{Span, counted};

/// How many further findings of one cause an error points at.
const MAX_LABELLED: usize = 3;

/// The one error for a group of findings.
pub(super) fn word<'a>(cx: &FixContext<'a>, group: Group<'a>) -> Diagnostic {
    let subject = Subject::of_group(cx.explain, &group);
    Diagnostic { subject, ..word_cause(cx, group.cause, &group.findings).with_advice(group.advice) }
}

fn word_cause<'a>(
    cx: &FixContext<'a>,
    cause: Option<Cause>,
    findings: &[Finding<'a>],
) -> Diagnostic {
    match cause {
        Some(Cause::OldConstruct(construct)) => *construct.0,
        Some(Cause::TypeOrder(_)) => alone(cx, findings[0]),
        Some(
            Cause::ForeignComments(_) | Cause::UnknownInstruction(_) | Cause::MissingDollar(_),
        ) => syntax::repeated(cx, findings),
        Some(Cause::UnknownName(scope, _)) => names::unknown(cx, scope, findings),
        Some(Cause::AnnotatedNames(_)) => names::annotated(cx, findings),
        Some(Cause::PartOfModule) => names::part_of_module(cx, findings),
        Some(Cause::WrongType { declaration, meant, others }) => {
            blame::wrong_type(cx, findings, declaration, meant, others)
        }
        Some(Cause::LostResult { func, ref types, is_certain }) => {
            blame::lost_result(cx, findings, func, types, is_certain)
        }
        Some(Cause::MissingMut(id)) => blame::missing_mut(cx, findings, id),
        Some(Cause::MissingFields(ty)) => blame::missing_fields(cx, findings, ty),
        Some(Cause::FinalType(_)) => {
            also(cx, alone(cx, findings[0]), &findings[1..], "also extended here")
        }
        Some(Cause::UndeclaredSubtype(..)) => {
            also(cx, alone(cx, findings[0]), &findings[1..], "the same mismatch")
        }
        Some(Cause::UnknownIndex(..) | Cause::UndeclaredFunc(_)) => {
            also(cx, alone(cx, findings[0]), &findings[1..], "also used here")
        }
        Some(Cause::AnnotatedValues(_) | Cause::FeatureOff(_)) | None => {
            alone(cx, findings[0]).notes_from(same_goes_for(findings.len() - 1, "other place"))
        }
    }
}

/// The error for a finding by itself.
fn alone<'a>(cx: &FixContext<'a>, finding: Finding<'a>) -> Diagnostic {
    match finding {
        Finding::Syntax(error) => syntax::word(cx, error),
        Finding::Name(error) => names::word(cx, error),
        Finding::Module(error) => declarations::word(cx, error),
        Finding::Code(error) => code::word(cx, error),
    }
}

/// Points at the first few of `others`, and counts the rest.
fn also(cx: &FixContext, mut error: Diagnostic, others: &[Finding], label: &str) -> Diagnostic {
    for &other in others.iter().take(MAX_LABELLED) {
        error = error.label(span_of(cx, other), label);
    }
    error.notes_from(same_goes_for(others.len().saturating_sub(MAX_LABELLED), "more place"))
}

fn same_goes_for(count: usize, noun: &str) -> Option<String> {
    (count > 0).then(|| format!("the same goes for {}", counted(count, noun)))
}

fn span_of(cx: &FixContext, finding: Finding) -> Span {
    match finding {
        Finding::Syntax(error) => error.span,
        Finding::Module(error) => declarations::span_of(cx, error.anchor),
        _ => cx.locator.excerpt(finding.at()),
    }
}

/// What to do about an unknown annotation that holds a part of the module.
const PREPROCESSOR_ADVICE: &str = "if the annotation is meant for a preprocessor, run that first";

/// One error for all findings in a text that uses `(@if …)` while conditional annotations are off.
/// The error has the first finding's code.
pub(super) fn unexpanded<'a>(
    cx: &FixContext<'a>,
    &Unexpanded { first: (finding, at), count }: &Unexpanded<'a>,
) -> Diagnostic {
    let (first, annotation) = (alone(cx, finding), cx.locator.token(at));
    let message = format!(
        "this text needs its conditional annotations, such as `{} …)`, and they are off",
        &cx.text[annotation.range()]
    );
    let others =
        (count > 1).then(|| format!("{} may have this cause", counted(count - 1, "more error")));
    let error = Diagnostic::new(first.code, first.span(), message).here(first.message);
    conditional::advise_expanding(
        error.label(annotation, "this annotation is ignored").notes_from(others),
    )
}
