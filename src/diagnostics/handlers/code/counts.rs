//! Errors for an instruction with too few operands, or a block with too few results.

use super::site::{ErrorSite, SEARCH_LIMIT};
use crate::ast::{Instr, ValType};
use crate::base::{Span, clip, counted};
use crate::diagnostics::handlers::PREPROCESSOR_ADVICE;
use crate::diagnostics::handlers::syntax::offer_operand;
use crate::diagnostics::{Code, Diagnostic, Edit};

use crate::language::{Immediates, Op};
use crate::semantics::validate::{Expected, Operand, Operands};
use crate::syntax::{Node, nodes};

pub(super) fn missing(at: ErrorSite, operands: &Operands) -> Diagnostic {
    let error =
        if at.is_at_end() { missing_results(at, operands) } else { missing_operands(at, operands) };
    let Some(annotation) = annotation_as_operand(at, operands) else {
        return explain_gap(at, error, operands);
    };
    let head = clip(&at.text[annotation.range()]);
    let message = format!("{}: `{head} …)` is no instruction", headline(at, operands));
    Diagnostic { message, ..error }
        .label(
            at.locator.excerpt(annotation.start),
            "an unknown annotation is ignored, and leaves no value",
        )
        .note(PREPROCESSOR_ADVICE)
}

/// The operands that are folded into the instruction or, if there are none, those on the stack.
fn given(operands: &Operands) -> &[Operand] {
    let own = if operands.own == 0 { operands.found.len() } else { operands.own };
    &operands.found[operands.found.len().saturating_sub(own)..]
}

fn expected_list(at: ErrorSite, operands: &Operands) -> String {
    at.explain.list(operands.expected.iter().map(|expected| expected.ty))
}

fn headline(at: ErrorSite, operands: &Operands) -> String {
    let given = given(operands);
    if at.is_at_end() {
        let found = at.explain.list(given.iter().map(|operand| operand.ty));
        return format!(
            "type mismatch: {} must leave {}, but leaves {found}",
            at.block_noun(),
            expected_list(at, operands)
        );
    }
    let has = if given.is_empty() {
        "none".to_owned()
    } else {
        given.len().max(operands.own).to_string()
    };
    format!(
        "type mismatch: {} needs {}, but has {has}",
        at.title(),
        counted(operands.count, "operand")
    )
}

fn missing_results(at: ErrorSite, operands: &Operands) -> Diagnostic {
    let missing = counted(operands.count - operands.found.len(), "value");
    Diagnostic::new(Code::MissingOperand, at.locator.token(at.instr.at), headline(at, operands))
        .here(format!("{missing} missing here"))
}

fn missing_operands(at: ErrorSite, operands: &Operands) -> Diagnostic {
    at.error(Code::MissingOperand, headline(at, operands))
        .here(format!("needs {}", expected_list(at, operands)))
        .label_some(at.distant_closer(), "its operands end here")
}

/// A note such as "`memory.copy` takes a destination, a source and a length". `None` for a single
/// operand, and for a left and a right one.
pub(super) fn operand_names(op: Op) -> Option<String> {
    let with_article = |noun: &str| {
        format!("{} {noun}", if noun.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" })
    };
    let names: Vec<String> = op.info().inputs.iter().map(|it| with_article(it.noun)).collect();
    let (last, others) = names
        .split_last()
        .filter(|_| op.info().arity > Some(1) && op.info().inputs[0].noun != "left operand")?;
    Some(format!("`{}` takes {} and {last}", op.name(), others.join(", ")))
}

/// Adds which operand is missing, and points at the instruction that was probably meant to push it.
fn explain_gap(at: ErrorSite, mut error: Diagnostic, operands: &Operands) -> Diagnostic {
    let given = given(operands);
    let gap = gap(at, operands);
    let position = gap.unwrap_or(if at.is_at_end() { given.len() } else { 0 });
    if let Some(declared) = operands.expected.get(position).and_then(|expected| expected.declared) {
        let role = gap.and_then(|gap| at.role(gap));
        let label =
            role.map_or("declared here".to_owned(), |role| format!("nothing is given for {role}"));
        error = error.label(at.cx.declaration_span(declared), label);
    }
    if !at.is_at_end() {
        error = error.notes_from(operand_names(at.instr.op));
        if !given.is_empty() {
            error = error
                .note(format!("it has only {}", at.explain.list(given.iter().map(|it| it.ty))));
        }
    }
    if let Some(outer) = operands.deprived {
        error = error.label(at.locator.keyword(outer.at), "so it takes what was meant for this");
    }
    let is_one_short = operands.count == given.len() + 1;
    let void = at.void_instructions(operands).next().or_else(|| last_void(at, operands));
    if let Some(void) = void {
        error = explain_void(at, error, void, operands, is_one_short);
    } else if let Some(outside) = operands.outside.filter(|_| operands.own == 0 && !at.is_at_end())
    {
        error = error
            .label(at.producer_span(outside), "this value is outside the block")
            .note("a block reaches only the values that it takes as `(param …)`");
    }
    if at.instr.op == Op::ArrayNewFixed && operands.own > 0 {
        error = offer_count(at, error, at.instr, operands.own);
    }
    match operand_read_as_index(at).filter(|_| is_one_short && void.is_none()) {
        Some(token) => {
            offer_operand(at.cx, error, token, operands.expected.first().map(|it| it.ty))
        }
        None => error,
    }
}

/// The position of the first missing operand, if the types of the given ones show it: 0 in
/// `(call $f (f64.const 1))`, when `$f` takes `i32 f64`.
fn gap(at: ErrorSite, operands: &Operands) -> Option<usize> {
    let given = given(operands);
    let fits = |(operand, expected): &(&Operand, &Expected)| {
        at.cx.types.is_subtype(operand.ty, expected.ty)
    };
    let before = given.iter().zip(&operands.expected).take_while(fits).count();
    let after = given.iter().rev().zip(operands.expected.iter().rev()).take_while(fits).count();
    (before + after >= given.len() && before < operands.expected.len()).then_some(before)
}

/// The type of the operand that `void` should have pushed.
pub(in crate::diagnostics) fn missing_type(
    at: ErrorSite,
    operands: &Operands,
    void: Instr,
) -> Option<ValType> {
    let earlier =
        given(operands).iter().filter(|&&operand| at.producer(operand).at < void.at).count();
    Some(operands.expected.get(earlier)?.ty).filter(|&ty| at.cx.is_known(ty))
}

/// The previous instruction or block, if it pushed nothing and should have: `nop` in
/// `(drop (nop))`.
fn last_void(at: ErrorSite, operands: &Operands) -> Option<Instr> {
    let (position, last) = at.earlier().next()?;
    let pushed = operands.found.last().is_some_and(|top| top.origin as usize == position);
    (!pushed && (at.is_at_end() || last.at > at.instr.at)).then_some(last)
}

fn explain_void(
    at: ErrorSite,
    error: Diagnostic,
    void: Instr,
    operands: &Operands,
    is_one_short: bool,
) -> Diagnostic {
    let name = void.op.name();
    let error = error.label(at.locator.keyword(void.at), format!("this `{name}` leaves no value"));
    if let Some(callee) = at.void_callee(&void) {
        return error.label(at.cx.name_span(callee.head), "this function has no `(result …)`");
    }
    match void.op {
        Op::LocalSet if is_one_short => offer_tee(at, error, operands, |ty| {
            operands.expected.iter().any(|expected| at.cx.types.is_subtype(ty, expected.ty))
                || !at.is_at_end() && void.at > at.instr.at
        }),
        op if op.opens_block() => {
            let error =
                error.note(format!("to yield a value, the `{name}` must declare a `(result …)`"));
            error.notes_from(at.is_at_end().then(|| "its end counts as reachable even if every path leaves it sooner; in that case, put `unreachable` after it".to_owned()))
        }
        _ => error,
    }
}

/// Offers `local.tee` for a `local.set` that is used as an operand, if the local's type `fits`:
/// `(drop (local.set $x (i32.const 1)))`.
pub(super) fn offer_tee(
    at: ErrorSite,
    mut error: Diagnostic,
    operands: &Operands,
    fits: impl Fn(ValType) -> bool,
) -> Diagnostic {
    const MAX_OFFERED: usize = 2;
    let is_candidate = |set: &Instr| {
        set.op == Op::LocalSet
            && at.func.and_then(|func| at.cx.local(func, set)).is_some_and(|local| fits(local.ty))
    };
    for set in at.void_instructions(operands).filter(is_candidate).take(MAX_OFFERED) {
        let (keyword, local) =
            (at.locator.keyword(set.at), clip(&at.text[at.locator.index(&set, 0).range()]));
        if error.labels.iter().all(|label| label.span != keyword) {
            error = error.label(keyword, "this `local.set` leaves no value");
        }
        error = error.suggest(
            format!("`local.tee {local}` sets the local and leaves the value"),
            vec![Edit::replace(keyword, "local.tee")],
        );
    }
    error
}

/// Offers to change the count of an `array.new_fixed` to the number of its folded operands: 1 in
/// `(array.new_fixed $a 2 (i32.const 0))`.
pub(super) fn offer_count(
    at: ErrorSite,
    error: Diagnostic,
    instr: Instr,
    written: usize,
) -> Diagnostic {
    let Some(count) = at.cx.instr_node(&instr).and_then(|node| node.indices().nth(1)) else {
        return error;
    };
    error.suggest(
        format!("make the count {written}, as many as are written"),
        vec![Edit::replace(count.span(), written.to_string())],
    )
}

/// A token that was parsed as a memory index, a table index or a label, but may be meant as an
/// operand: `0` in `(i32.load 0)`, or `$x` in `(if $x (then))`.
fn operand_read_as_index(at: ErrorSite) -> Option<Span> {
    let takes_index = matches!(
        at.instr.op.info().immediates,
        Immediates::Memarg(_) | Immediates::Memory | Immediates::Table
    ) || at.instr.op == Op::If;
    let node = at.cx.instr_node(&at.instr).filter(|node| takes_index && node.form.is_some())?;
    node.first_immediate().filter(|&first| nodes::is_index(first)).map(Node::span)
}

/// An unknown annotation that stands where a value is missing, as in `(drop (@char "a"))`. A
/// preprocessor may turn it into an instruction.
pub(in crate::diagnostics) fn annotation_as_operand(
    at: ErrorSite,
    operands: &Operands,
) -> Option<Span> {
    let all = &at.cx.parsed.unknown_annotations;
    let (start, end) = if at.is_at_end() {
        let declared = operands.expected.first().and_then(|expected| expected.declared);
        let last = last_void(at, operands).map(|last| last.at);
        (last.or(declared.map(|id| id.0)).filter(|&start| start < at.instr.at)?, at.instr.at)
    } else {
        (at.instr.at, at.cx.node_at(at.instr.at)?.span().end)
    };
    let first = *all
        .get(all.partition_point(|&annotation| annotation < start))
        .filter(|&&first| first < end)?;
    let is_near =
        at.cx.tree.nodes_from(start).take(SEARCH_LIMIT).any(|node| node.span().start == first);
    is_near.then(|| at.locator.token(first))
}
