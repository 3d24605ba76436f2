//! An operand of the wrong type.

use super::MAX_OTHERS;
use super::counts::{offer_count, offer_tee, operand_names};
use super::site::ErrorSite;
use crate::ast::{FuncIdx, Idx, Instr, TypeIdx, ValType};
use crate::base::clip;
use crate::base::counted;
use crate::diagnostics::explain::{is_whole, number_slot};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::Op;
use crate::language::lex::integer;
use crate::semantics::validate::{Mismatch, Operand, OperandMismatch, Operands};

pub(super) fn word(
    at: ErrorSite,
    operands: &Operands,
    mismatches: &[OperandMismatch],
) -> Diagnostic {
    if let Some(error) = too_many(at, operands) {
        return error;
    }
    let first = mismatches[0];
    let mut error = point_at(at, first, operands.count);
    for other in mismatches[1..].iter().take(MAX_OTHERS) {
        let (found, expected) =
            (at.explain.describe(other.found.ty), at.explain.expectation(other.expected.ty));
        error = error
            .label(at.producer_span(other.found), format!("and this is `{found}`, not {expected}"));
    }
    if let Some(note) = wrong_order(at, operands, mismatches) {
        return error.note(note);
    }
    let error = explain_operand(at, error, first);
    // If flat code has `local.set` where `local.tee` is meant, it pops an older value instead.
    let producer = at.producer(first.found);
    match operands.own == 0
        && at.void_instructions(operands).next().is_some_and(|void| void.at > producer.at)
    {
        true => offer_tee(at, error, operands, |ty| at.cx.types.is_subtype(ty, first.expected.ty)),
        false => error,
    }
}

fn all_fit<'o>(
    at: ErrorSite,
    found: impl Iterator<Item = &'o Operand>,
    operands: &Operands,
) -> bool {
    operands.expected.len() == operands.count
        && found
            .zip(&operands.expected)
            .all(|(operand, expected)| at.cx.types.is_subtype(operand.ty, expected.ty))
}

/// The error for a folded instruction whose first operands fit, and which has more after them:
/// `(i32.eqz (i32.const 1) (f32.const 2))`.
fn too_many(at: ErrorSite, operands: &Operands) -> Option<Diagnostic> {
    if operands.own <= operands.count
        || operands.own != operands.found.len()
        || !all_fit(at, operands.found.iter(), operands)
    {
        return None;
    }
    let list = at.explain.list(operands.expected.iter().map(|expected| expected.ty));
    let message = format!(
        "type mismatch: {} takes {}, but has {}",
        at.title(),
        counted(operands.count, "operand"),
        operands.own
    );
    let error = Diagnostic::new(
        Code::TypeMismatch,
        at.producer_span(operands.found[operands.count]),
        message,
    )
    .here("this is one too many")
    .label(at.locator.keyword(at.instr.at), format!("takes {list}"))
    .notes_from(operand_names(at.instr.op));
    Some(if at.instr.op == Op::ArrayNewFixed {
        offer_count(at, error, at.instr, operands.own)
    } else {
        error
    })
}

/// Labels the operand, the declaration that expects something else, and the instruction.
fn point_at(at: ErrorSite, mismatch: OperandMismatch, count: usize) -> Diagnostic {
    let OperandMismatch { position, found: operand, expected: input } = mismatch;
    let (found, expected) = (at.explain.describe(operand.ty), at.explain.expectation(input.ty));
    let span = at.producer_span(operand);
    let message = format!("type mismatch: expected {expected}, found `{found}`");
    let mut error =
        Diagnostic::new(Code::TypeMismatch, span, message).here(format!("this is `{found}`"));
    if let Some(declared) = input.declared {
        let label = match at.role(position) {
            _ if at.is_at_end() => {
                format!("{} must leave {expected}", at.block_noun())
            }
            Some(role) => format!("{role} is {expected}"),
            None => format!("{expected} is declared here"),
        };
        error = error.label(at.cx.declaration_span(declared), label);
    }
    // If the operand is inside a short folded instruction, the instruction needs no label.
    let form = at.locator.instr(&at.instr);
    if at.is_at_end() && at.func.is_none() && input.declared.is_none() {
        return error.note(format!("{} must leave {expected}", at.block_noun()));
    }
    if at.is_at_end() || input.declared.is_some() && form.start < span.start && span.end < form.end
    {
        return error;
    }
    let info = at.instr.op.info();
    let which = match info.inputs.get(position).filter(|_| info.arity.is_some()) {
        _ if count == 1 || at.instr.op == Op::If => String::new(),
        Some(input) => format!(" as its {}", input.noun),
        None => format!(" as operand {} of {count}", position + 1),
    };
    error.label(at.locator.keyword(at.instr.at), format!("needs {expected}{which}"))
}

/// A note for operands that have the right types in the wrong order:
/// `(f32.store (f32.const 1) (i32.const 0))`.
fn wrong_order(
    at: ErrorSite,
    operands: &Operands,
    mismatches: &[OperandMismatch],
) -> Option<String> {
    let (types, name) = (at.cx.types, at.name());
    let list = at.explain.list(operands.expected.iter().map(|expected| expected.ty));
    let top = operands.found.get(operands.found.len().checked_sub(operands.count)?..)?;
    let is_swapped = matches!(mismatches, [a, b] if types.is_subtype(a.found.ty, b.expected.ty) && types.is_subtype(b.found.ty, a.expected.ty));
    let is_rotated =
        mismatches.len() > 1 && all_fit(at, top[1..].iter().chain(&top[..1]), operands);
    (is_swapped || is_rotated).then(|| match at.instr.op {
        _ if at.is_at_end() => format!("the values are in the wrong order: it is {list}"),
        Op::CallRef | Op::ReturnCallRef if is_rotated => {
            format!("`{name}` takes the function last, after its arguments")
        }
        op => format!(
            "the operands are in the wrong order: {}",
            operand_names(op).unwrap_or(format!("`{name}` takes {list}"))
        ),
    })
}

fn explain_operand(at: ErrorSite, error: Diagnostic, mismatch: OperandMismatch) -> Diagnostic {
    let (explain, producer) = (at.explain, at.producer(mismatch.found));
    let (found, expected) = (mismatch.found.ty, mismatch.expected.ty);
    if let Some((func, ty)) = missed_type(at, producer, expected) {
        return explain.missed_type(error, func, ty);
    }
    let immediate = at.locator.excerpt(at.locator.keyword(producer.at).end);
    match (producer.op, expected) {
        (Op::I32Const | Op::I64Const | Op::F32Const | Op::F64Const, _)
            if number_slot(expected).is_some() =>
        {
            let name = format!("{}.const", explain.show(expected));
            let error = error.note("numbers are never converted implicitly");
            let literal = &at.text.as_bytes()[immediate.range()];
            let bits = match expected {
                ValType::I32 => Some(32),
                ValType::I64 => Some(64),
                _ => None,
            };
            match bits.is_none_or(|bits| integer::wrapping(literal, bits).is_ok()) {
                true => error.suggest(
                    format!("write the constant with `{name}`"),
                    vec![Edit::replace(at.locator.keyword(producer.at), &name)],
                ),
                false => error.notes_from(explain.conversion(found, expected)),
            }
        }
        (Op::RefNull, ValType::Ref(wanted)) if wanted.nullable && at.cx.is_known(expected) => {
            let heap = at.cx.spell_heap(wanted.heap);
            explain.reason(error, found, expected).suggest(
                format!("this null is written `ref.null {}`", explain.heap(wanted.heap)),
                vec![Edit::replace(immediate, heap)],
            )
        }
        (Op::RefNull, ValType::Ref(wanted)) => error.note(format!(
            "`{}` does not allow null: give a value, or declare it as `{}`",
            explain.show(wanted),
            explain.show(wanted.heap.nullable())
        )),
        // A constant expression can neither check nor convert.
        _ if at.func.is_none() => explain.reason(error, found, expected),
        _ => {
            let error = explain.mismatch(error, found, expected).notes_from(cause_of_type(
                at,
                producer.op,
                found,
                expected,
            ));
            offer_check(at, error, found, expected)
        }
    }
}

/// A note for an instruction whose result is wider than the author may expect, as that of
/// `local.tee` is when it is given a subtype of the local's type.
fn cause_of_type(at: ErrorSite, origin: Op, found: ValType, expected: ValType) -> Option<String> {
    let is_wider = found.as_ref().is_some() && at.cx.types.is_subtype(expected, found);
    let is_nullable = at.cx.types.compare(found, expected) == Err(Mismatch::Nullable);
    let name = origin.name();
    Some(match origin {
        Op::RefCast if is_nullable => "a cast to a type without `null` traps on null".into(),
        _ if !is_wider => return None,
        Op::LocalTee => "`local.tee` leaves the local's type, whatever it is given".into(),
        Op::BrIf => "`br_if` leaves its label's types, whatever it is given".into(),
        _ if origin.opens_block() => {
            format!("the `{name}` leaves the type that it declares, whatever its code leaves")
        }
        _ => return None,
    })
}

/// Finds a `ref.func $f` where `$f` has the signature of the expected type, but not that type:
/// `(func $f)` for `(type $t (sub (func)))`.
fn missed_type(at: ErrorSite, origin: Instr, expected: ValType) -> Option<(FuncIdx, TypeIdx)> {
    let module = at.cx.module;
    let func = origin.index::<FuncIdx>(0).filter(|_| origin.op == Op::RefFunc)?;
    let ty = module.funcs.get(func.index())?.ty.as_ref().filter(|ty| ty.written.is_none())?;
    let wanted = expected.type_index()?;
    (module.func_type(wanted)?.is_spelt_like(&ty.inline) && ty.index != Some(wanted))
        .then_some((func, wanted))
}

/// Offers to wrap a folded operand in the `ref.as_non_null` or `ref.cast` that gives the expected
/// type.
fn offer_check(at: ErrorSite, error: Diagnostic, found: ValType, expected: ValType) -> Diagnostic {
    let (text, types, span) = (at.cx.text, at.cx.types, error.span());
    let (ValType::Ref(from), ValType::Ref(to)) = (found, expected) else { return error };
    let (condition, check) = match types.compare(found, expected) {
        Err(Mismatch::Nullable) => ("is never null here", "ref.as_non_null".to_owned()),
        Err(Mismatch::NotBelow) if types.compare_heaps(to.heap, from.heap).is_ok() => {
            ("always has that type here", format!("ref.cast {}", at.cx.spell(to)))
        }
        _ => return error,
    };
    if !text[span.range()].starts_with('(') || !is_whole(text, span) {
        return error;
    }
    let edits = vec![Edit::insert(span.start, format!("({check} ")), Edit::insert(span.end, ")")];
    error.suggest(format!("if it {condition}, wrap it in `({} …)`", clip(&check)), edits)
}
