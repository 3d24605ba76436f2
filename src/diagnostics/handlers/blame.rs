//! Errors that point at a declaration, although the validator found them at its uses.

use super::code::{ErrorSite, offer_mut};
use super::{MAX_LABELLED, alone, also, same_goes_for};
use crate::ast::{Field, FuncIdx, Idx, TypeIdx, ValType};
use crate::base::{clip, counted};
use crate::diagnostics::causes::{Use, uses_in};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::{enclose, in_style_of};
use crate::diagnostics::finding::Finding;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::{Keyword, Op};
use crate::semantics::DeclId;
use crate::semantics::validate::CodeErrorKind;
use crate::syntax::Node;
use crate::syntax::nodes;

pub(super) fn wrong_type<'a>(
    cx: &FixContext<'a>,
    findings: &[Finding<'a>],
    id: DeclId,
    meant: ValType,
    others: usize,
) -> Diagnostic {
    let uses: Vec<Use> = findings
        .iter()
        .flat_map(|&finding| uses_in(cx, finding))
        .filter(|it| it.declaration == id)
        .collect();
    let Some(node) = cx.declared_type(id) else {
        return alone(cx, findings[0]);
    };
    let written =
        if node.is(Keyword::Mut) { nodes::arguments(node).next().unwrap_or(node) } else { node }
            .span();
    let (what, declared, used) =
        (describe(node), cx.explain.describe(uses[0].declared_type), cx.explain.describe(meant));
    let error = if let [only] = findings {
        let error = alone(cx, *only);
        let is_labelled = error.labels.iter().any(|label| label.span.start == node.span().start);
        if is_labelled { error } else { error.label(written, format!("{what} is `{declared}`")) }
    } else {
        let message =
            format!("type mismatch: {what} is declared as `{declared}`, but is used as `{used}`");
        let mut error = Diagnostic::new(Code::TypeMismatch, written, message)
            .here(format!("{} uses disagree with this", uses.len()));
        for Use { instr, is_store, ty, .. } in uses.iter().take(MAX_LABELLED + 1) {
            let label = match is_store {
                true => format!("this gives it `{}`", cx.explain.describe(*ty)),
                false => format!("{} is needed here", cx.explain.expectation(*ty)),
            };
            error = error.label(cx.locator.instr(instr), label);
        }
        let Use { declared_type: declared, is_store, ty, .. } = uses[0];
        let (from, to) = if is_store { (ty, declared) } else { (declared, ty) };
        let are_numbers = from.as_ref().is_none() && to.as_ref().is_none();
        error.notes_from(cx.explain.conversion(from, to).filter(|_| are_numbers))
    };
    let advice = format!("declare {what} as `{used}`");
    match others {
        0 | 1 => error.suggest(advice, vec![Edit::replace(written, cx.spell(meant))]),
        _ => error.note(format!(
            "{} need it as it is: convert the values, or {advice}",
            counted(others, "other use")
        )),
    }
}

/// Names the declaration that has the type `node`: "local `$x`", or "the result of `$f`".
fn describe(node: Node) -> String {
    let Some(form) = node.parent() else { return "this".to_owned() };
    let name_of = |form| nodes::name(form).map(|name| clip(name.text()));
    let noun = match form.keyword() {
        Some(Keyword::Param) => "parameter",
        Some(Keyword::Array) => "element",
        _ => form.head().unwrap_or_default(),
    };
    match (name_of(form), form.parent().and_then(name_of)) {
        (Some(name), _) => format!("{noun} `{name}`"),
        (None, Some(owner)) if form.is(Keyword::Result) => format!("the result of `{owner}`"),
        _ => format!("this {noun}"),
    }
}

pub(super) fn lost_result(
    cx: &FixContext,
    findings: &[Finding],
    func: FuncIdx,
    types: &[ValType],
    is_certain: bool,
) -> Diagnostic {
    let func = &cx.module.funcs[func.index()];
    let name = func
        .head
        .binding
        .id
        .map_or("this function".to_owned(), |id| format!("`{}`", cx.explain.id(id)));
    let is_own = |finding: &Finding| match finding.code_error().map(|error| &error.kind) {
        Some(CodeErrorKind::TailCall { returned, .. }) => !returned.is_empty(),
        kind => matches!(kind, Some(CodeErrorKind::ExtraValues(_))),
    };
    let (code, but) = match findings.iter().any(is_own) {
        true => (Code::ExtraValues, "leaves a value"),
        false => (Code::MissingOperand, "its callers need a value"),
    };
    let message = format!("type mismatch: {name} has no result, but {but}");
    let mut error = Diagnostic::new(code, cx.name_span(func.head), message)
        .here("declared without `(result …)`")
        .label_some(cx.place_of_results(func), "it would stand here");
    for finding in findings.iter().take(MAX_LABELLED + 1) {
        let label = if is_own(finding) {
            "this value would be its result"
        } else {
            "this needs the result"
        };
        let span = match finding.code_error().filter(|_| !is_own(finding)) {
            Some(caller) if caller.site.is_at_end() => cx.locator.token(caller.site.instr.at),
            Some(caller) => cx.locator.keyword(caller.site.instr.at),
            None => super::span_of(cx, *finding),
        };
        error = error.label(span, label);
    }
    let error = error
        .notes_from(same_goes_for(findings.len().saturating_sub(MAX_LABELLED + 1), "more place"));
    let result = format!(
        "`(result {})`",
        if types.is_empty() { "…".to_owned() } else { cx.explain.joined(types.iter().copied()) }
    );
    let mut error = match cx.add_results(func, types).filter(|_| is_certain && !types.is_empty()) {
        Some(edit) => error.suggest(format!("declare it with {result}"), vec![edit]),
        None if is_certain => error.note(format!("give it a type that has {result}")),
        None => error.note(format!("declare it with {result}, and end its code with the value")),
    };
    let never_returns = is_certain && !func.head.imported && !findings.iter().any(is_own);
    if never_returns && findings.len() == 1 {
        // The function is right as it stands, so its only caller is the likelier mistake.
        error.labels.rotate_right(1);
    }
    let edits = findings.iter().map(|&finding| trap_after_call(cx, finding));
    error.suggest_some(
        format!("if {name} never returns, put `unreachable` after each such call"),
        edits.collect::<Option<_>>().filter(|_| never_returns),
    )
}

/// The edit that ends the code after the call whose result `finding` lacks.
fn trap_after_call(cx: &FixContext, finding: Finding) -> Option<Edit> {
    let error = finding.code_error()?;
    let CodeErrorKind::MissingOperands(operands) = &error.kind else { return None };
    let call =
        cx.instr_node(&ErrorSite::new(cx, error.site).void_instructions(operands).next()?)?;
    Some(Edit::insert(
        call.span().end,
        in_style_of(call, [Op::Unreachable.name().into()].into_iter()),
    ))
}

/// One error for all the findings that a missing `mut` causes, such as each `global.set $g` after
/// `(global $g i32 …)`.
pub(super) fn missing_mut<'a>(
    cx: &FixContext<'a>,
    findings: &[Finding<'a>],
    id: DeclId,
) -> Diagnostic {
    let write = findings[0]
        .code_error()
        .filter(|_| findings.len() > 1 && findings.iter().all(|it| it.code_error().is_some()));
    let Some((site, &CodeErrorKind::Immutable(place))) =
        write.map(|error| (error.site, &error.kind))
    else {
        // If a type differs from its supertype in `mut`, the error is about that definition.
        let first =
            findings.iter().position(|finding| finding.module_error().is_some()).unwrap_or(0);
        let others = [&findings[..first], &findings[first + 1..]].concat();
        let error =
            also(cx, alone(cx, findings[first]), &others, "this needs it to be mutable too");
        return match cx.declared_type(id).filter(|_| !others.is_empty()) {
            Some(ty) => {
                let mut error = error;
                error.prefer_fix("declare it with `mut`".into(), enclose(ty.span(), "mut"), false);
                error
            }
            None => error,
        };
    };
    let write = ErrorSite::new(cx, site);
    let message = format!(
        "{} is immutable, but is written in {}",
        write.target_name(),
        counted(findings.len(), "place")
    );
    let mut error = Diagnostic::new(Code::Immutable, cx.declaration_span(id), message)
        .here("declared without `mut`");
    for site in findings
        .iter()
        .filter_map(|finding| Some(finding.code_error()?.site))
        .take(MAX_LABELLED + 1)
    {
        error = error.label(cx.locator.keyword(site.instr.at), "written here");
    }
    offer_mut(write, error, place)
}

/// One error for a struct that leaves out its supertype's fields, and for the code that uses them.
pub(super) fn missing_fields<'a>(
    cx: &FixContext<'a>,
    findings: &[Finding<'a>],
    ty: TypeIdx,
) -> Diagnostic {
    let (definitions, uses): (Vec<Finding>, Vec<Finding>) =
        findings.iter().partition(|finding| finding.module_error().is_some());
    let error = also(cx, alone(cx, definitions[0]), &uses, "this counts on the inherited fields");
    // Offer no fix if some `struct.new` may be valid now: the added fields would break it.
    let is_safe = cx.usage().allocations.get(&ty).is_none_or(|&count| count <= uses.len());
    match inherited_fields(cx, ty).filter(|_| is_safe) {
        Some((fields, edits)) => {
            error.suggest(format!("repeat the supertype's fields: `{}`", clip(&fields)), edits)
        }
        None => error,
    }
}

/// The supertype's fields that `ty` lacks, as text, and the edits that put each in its place.
fn inherited_fields(cx: &FixContext, ty: TypeIdx) -> Option<(String, Vec<Edit>)> {
    let def = cx.def(ty);
    let name = |field: &Field| field.binding.id.map(|id| id.spelling(cx.text));
    let mut own = def.composite.fields().iter().peekable();
    let end = cx.node_at(def.body.start).filter(|form| form.is(Keyword::Struct))?.span().end - 1;
    let (mut texts, mut edits) = (Vec::new(), Vec::new());
    for field in cx.module.types[def.supertype()?.index()].composite.fields() {
        if own
            .next_if(|own| name(own) == name(field) || name(own).is_none() || name(field).is_none())
            .is_some()
        {
            continue;
        }
        let id = field
            .binding
            .id
            .map_or(String::new(), |id| format!("{} ", &cx.text[id.span(cx.text).range()]));
        let text = format!("(field {id}{})", nodes::on_one_line(cx.node_at(field.at)?));
        if name(field).is_some_and(|name| cx.names.field(ty, name).is_some()) {
            return None;
        }
        edits.push(match own.peek() {
            Some(next) => {
                let start = cx.node_at(next.at)?.parent()?.span().start;
                Edit::insert(start, format!("{text}{}", cx.editor.gap(start)))
            }
            None => Edit::insert(end, format!(" {text}")),
        });
        texts.push(text);
    }
    Some((texts.join(" "), edits))
}
