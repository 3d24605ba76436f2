//! Branches, calls and blocks whose types do not agree.

use super::site::ErrorSite;
use crate::ast::{Abstract, Catch, Decl, Handler, Idx, Instr, LabelDepth, Ref, RefType, ValType};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::{Op, Space};
use crate::semantics::validate::{ContinuationRule, Expected, Label, TypeList};

fn types(decls: &[Decl]) -> impl Iterator<Item = ValType> + Clone {
    decls.iter().map(|decl| decl.ty)
}

pub(super) fn missing_else(
    at: ErrorSite,
    opener: Instr,
    params: &[Decl],
    results: TypeList,
) -> Diagnostic {
    let (taken, left) = (at.explain.list(types(params)), at.explain.list(results.types()));
    let message = match results.len() {
        0 => format!("type mismatch: this `if` takes {taken}, but has no `else` to use it up"),
        _ => format!("type mismatch: this `if` must leave {left}, but has no `else`"),
    };
    Diagnostic::new(Code::MissingOperand, at.locator.keyword(opener.at), message).note(match params
    {
        [] => "when the condition is false, only an `else` arm could leave a value".to_owned(),
        _ => format!("when the condition is false, it leaves its parameters, {taken}"),
    })
}

pub(super) fn cast_target(at: ErrorSite, from: RefType, to: RefType, bound: RefType) -> Diagnostic {
    let [source, target] = [from, to].map(|ty| at.explain.show(ty));
    let error = at
        .error(Code::BadCast, format!("type mismatch: the cast's target, `{target}`, is not a subtype of its source, `{source}`"))
        .note(format!("`{}` names the label, the type that the operand has, and then the type to test for", at.name()));
    at.explain.reason(error, to.into(), bound.into())
}

pub(super) fn cast_label(at: ErrorSite, sent: RefType, expected: Expected) -> Diagnostic {
    let (found, wanted) = (at.explain.show(sent), at.explain.show(expected.ty));
    let message =
        format!("type mismatch: `{}` sends `{found}` to a label that takes `{wanted}`", at.name());
    let mut error = at.error(Code::LabelTypes, message).note(match at.instr.op {
        Op::BrOnCast | Op::BrOnCastDescEq => "it branches if the cast succeeds, with the second type that it names",
        _ => "it branches if the cast fails, with the first type that it names, whatever the operand's own",
    });
    if let Some(declared) = expected.declared {
        error = error.label(at.cx.declaration_span(declared), "the label's type");
    }
    at.explain.reason(error, sent.into(), expected.ty)
}

pub(super) fn label_takes_no_reference(at: ErrorSite, label: Label) -> Diagnostic {
    let taken = at.explain.list(label.types.types());
    let error = at.error(
        Code::LabelTypes,
        format!(
            "type mismatch: `{}` sends a reference to its label, which takes {taken}",
            at.name()
        ),
    );
    let sent = match at.instr.op {
        Op::BrOnCast | Op::BrOnCastDescEq => Some(at.expr.cast(&at.instr).to),
        _ => at.expr.cast(&at.instr).from,
    };
    explain_label(at, error, label, &sent.map_or("(ref …)".to_owned(), |ty| at.explain.show(ty)))
}

/// Labels the block that a branch targets, and advises giving it `(result types)`.
fn explain_label(at: ErrorSite, error: Diagnostic, label: Label, types: &str) -> Diagnostic {
    let Some(block) = label.block else {
        return error.note(format!(
            "this label is the function's own: give the function `(result {types})`"
        ));
    };
    let opener = at.expr.instrs[block.opener];
    let (span, name) = match opener.label() {
        Some(id) => (id.span(at.text), format!("`{}`", at.explain.id(id))),
        None => (at.locator.keyword(opener.at), "the block".to_owned()),
    };
    error
        .label(span, format!("a branch to this takes {}", at.explain.list(label.types.types())))
        .note(match block.arm {
            Op::Loop => {
                "a branch to a `loop` goes to its start, and carries its parameters".to_owned()
            }
            _ => format!("give {name} a `(result {types})`"),
        })
}

pub(super) fn branch_table(at: ErrorSite, labels: [(Ref<LabelDepth>, TypeList); 2]) -> Diagnostic {
    let [(span, taken), (default, default_takes)] =
        labels.map(|(label, types)| (at.locator.excerpt(label.at), at.explain.list(types.types())));
    Diagnostic::new(
        Code::LabelTypes,
        span,
        "type mismatch: the labels of a `br_table` must all take the same number of values",
    )
    .here(format!("this takes {taken}"))
    .label(default, format!("the default takes {default_takes}"))
}

pub(super) fn catch_label(
    at: ErrorSite,
    catch: Catch,
    payload: &[Decl],
    label: Label,
) -> Diagnostic {
    let exception = catch.with_ref.then_some(ValType::Ref(Abstract::Exn.heap().non_null()));
    let sent = types(payload).chain(exception);
    let (found, taken) = (at.explain.list(sent.clone()), at.explain.list(label.types.types()));
    let tag = catch.tag.and_then(|tag| tag.value);
    let clause = tag.map_or("this clause".to_owned(), |tag| {
        format!("the clause for {}", at.explain.item_name(Space::Tag, tag.index()))
    });
    let message = format!("type mismatch: {clause} sends {found}, but its label takes {taken}");
    let mut error = Diagnostic::new(Code::LabelTypes, at.locator.excerpt(catch.at), message);
    if sent.clone().next().is_some() {
        error = explain_label(at, error, label, &at.explain.joined(sent.clone()));
    }
    let is_numbered = !at.text[catch.label.at as usize..].starts_with('$');
    let error = error.notes_from(
        is_numbered.then(|| "the label is counted from outside the `try_table`".to_owned()),
    );
    first_difference(at, error, sent, label.types)
}

pub(super) fn tail_call(at: ErrorSite, returned: &[Decl], expected: TypeList) -> Diagnostic {
    let callee =
        if at.instr.op == Op::ReturnCall { at.index_name(0) } else { "the callee".to_owned() };
    let (found, own) = (at.explain.list(types(returned)), at.explain.list(expected.types()));
    let mut error = at
        .error(
            Code::TypeMismatch,
            format!("type mismatch: {callee} returns {found}, but this function must return {own}"),
        )
        .note("a tail call's results become this function's results");
    if let Some(declared) = expected.split_last().and_then(|(_, last)| last.declared) {
        error = error.label(at.cx.declaration_span(declared), "declared here");
    }
    first_difference(at, error, types(returned), expected)
}

/// Finds the first type in `found` that does not match its expected type, and adds the reason.
fn first_difference(
    at: ErrorSite,
    error: Diagnostic,
    found: impl Iterator<Item = ValType>,
    expected: TypeList,
) -> Diagnostic {
    match found
        .zip(expected.types())
        .find(|&(found, expected)| !at.cx.types.is_subtype(found, expected))
    {
        Some((found, expected)) => at.explain.reason(error, found, expected),
        None => error,
    }
}

/// An `(on …)` clause of a `resume` breaks `rule`. `label` is the clause's, if it has one.
pub(super) fn handler(
    at: ErrorSite,
    handler: Handler,
    label: Option<Label>,
    rule: ContinuationRule,
) -> Diagnostic {
    let tag = handler.tag.value.map_or(0, Idx::index);
    let clause = at.cx.node_at(handler.tag.at).and_then(|tag| tag.parent());
    let span = at.locator.excerpt(clause.map_or(handler.tag.at, |form| form.span().start));
    let message = format!(
        "type mismatch: the handler for {} does not fit this `{}`",
        at.explain.item_name(Space::Tag, tag),
        at.name()
    );
    let mut error =
        Diagnostic::new(Code::Continuation, span, message).note(continuation_rule(rule));
    if let Some(tag) = at.cx.module.tags.get(tag)
        && let Some(signature) = tag.ty.as_ref().and_then(|ty| at.cx.module.signature(ty))
    {
        error = error.label(
            at.cx.name_span(tag.head),
            format!("the tag is {}", at.explain.arrow(signature)),
        );
    }
    match label.and_then(|label| Some((label.block?, label.types))) {
        Some((block, types)) => error.label(
            at.locator.keyword(at.expr.instrs[block.opener].at),
            format!("the handler's label takes {}", at.explain.list(types.types())),
        ),
        None => error,
    }
}

pub(super) fn continuation_rule(rule: ContinuationRule) -> &'static str {
    match rule {
        ContinuationRule::BindDropsParams => {
            "the second continuation must be the first, less some of its first parameters"
        }
        ContinuationRule::SwitchTagParams => "the tag of a `switch` can have no parameters",
        ContinuationRule::SwitchTarget => {
            "the target's parameters must end in a reference to a continuation type"
        }
        ContinuationRule::SwitchResults => {
            "the results of both continuations must agree with the tag's"
        }
        ContinuationRule::SwitchHandlerTag => {
            "a tag for `switch` has no parameters, and the continuation's results"
        }
        ContinuationRule::HandlerLabel => {
            "a handler's label must end in a reference to a continuation type"
        }
        ContinuationRule::HandlerPayload => {
            "a handler's label must take the tag's parameters first"
        }
        ContinuationRule::HandlerContinuation => {
            "the label's continuation must take the tag's results, and give those of the resumed one"
        }
    }
}
