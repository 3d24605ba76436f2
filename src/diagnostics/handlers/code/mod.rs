//! Errors in instructions.

mod control;
mod counts;
mod extra_values;
mod inner;
mod mismatch;
mod site;

pub(in crate::diagnostics) use counts::{annotation_as_operand, missing_type};
pub(in crate::diagnostics) use site::ErrorSite;

use crate::ast::{Decl, Field, GlobalIdx, Idx};
use crate::base::clip;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::enclose;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::{Keyword, Op, Space};
use crate::semantics::validate::{CodeError, CodeErrorKind as Kind};

/// How many further operands one error points at.
const MAX_OTHERS: usize = 3;

pub(super) fn word<'a>(cx: &FixContext<'a>, error: &CodeError<'a>) -> Diagnostic {
    let at = ErrorSite::new(cx, error.site);
    if let Some(error) = inner::word(at, &error.kind) {
        return error;
    }
    let (name, explain) = (at.name(), cx.explain);
    let form = |offset| cx.locator.excerpt(offset);
    match error.kind {
        Kind::MissingOperands(ref operands) => counts::missing(at, operands),
        Kind::OperandMismatch(ref operands, ref mismatches) => mismatch::word(at, operands, mismatches),
        Kind::ExtraValues(ref values) => extra_values::word(at, values),
        Kind::MissingElse { opener, params, results } => control::missing_else(at, opener, params, results),
        Kind::StackTooDeep { limit } => at.error(Code::TooLarge, format!("the stack holds more operands than the limit of {limit}")),
        Kind::MisplacedHint => at.error(Code::BranchHint, format!("a branch hint belongs on `if` or `br_if`, not on `{name}`")),
        Kind::Unshared(space) => at.error(Code::Sharing, format!("a shared function cannot use a {} that is not shared", space.noun())),

        Kind::UnsetLocal(local) => unset_local(at, local),
        Kind::Immutable(place) => {
            let message = format!("`{name}` cannot write to {}, which is immutable", at.target_name());
            offer_mut(at, at.error(Code::Immutable, message).label(form(place.at), "declared without `mut`"), place)
        }
        Kind::Packing(place) => packing(at, place),
        Kind::AtomicType(place) => at.error(Code::AtomicType, format!("`{name}` does not work on `{}`", explain.storage(&place))).label(form(place.at), "declared here"),
        Kind::Lane { lane, count } => at.error(Code::LaneIndex, format!("there is no lane {lane}: the lanes of `{name}` run from 0 to {}", count - 1)),
        Kind::Alignment { align, natural } if align > natural => at.error(Code::Alignment, format!("`align={align}` is larger than the natural alignment of `{name}`, which is {natural}")),
        Kind::Alignment { natural, .. } => at.error(Code::Alignment, format!("an atomic access must have its natural alignment: `align={natural}`")),
        Kind::OffsetRange(offset) => at.error(Code::OffsetRange, format!("the offset {offset} is out of range for 32-bit addresses")),
        Kind::AtomicArrayAccess => at.error(Code::AtomicType, "an atomic load or store cannot use an array in place of a memory"),
        Kind::ReferenceArrayAccess => at.error(Code::ElementType, "only an array of numbers can be used in place of a memory"),

        Kind::NoDefault(field) => at.error(Code::NoDefault, format!("`{name}` cannot make {}: `{}` has no default value", at.index_name(0), explain.show(field.ty)))
            .label(form(field.at), match field.binding.id {
                Some(id) => format!("field `{}` cannot be null", explain.id(id)),
                None => "this cannot be null".to_owned(),
            })
            .note(format!("give the values with `{}`, or make the type nullable", name.replace("_default", ""))),
        Kind::DataIntoReferences(element) => at.error(Code::ElementType, format!("a data segment holds bytes, so it cannot fill {}, an array of references", at.index_name(0)))
            .label(form(element.at), "declared here")
            .note("references come from an element segment"),
        Kind::PackedCopy { from, to } => at.error(Code::ElementType, format!("type mismatch: elements of `{}` cannot be stored as `{}`", explain.storage(&from), explain.storage(&to))),
        Kind::WrongAllocation => {
            let (has, other) = name.strip_suffix("_desc").map_or(("a", format!("{name}_desc")), |plain| ("no", plain.to_owned()));
            at.error(Code::Descriptor, format!("{} has {has} descriptor, so it is allocated with `{other}`", at.index_name(0)))
        }
        Kind::NoDescriptor(heap) => at.error(Code::Descriptor, format!("`{}` has no descriptor", explain.heap(heap))),

        Kind::UndeclaredFunc => {
            let written = &cx.text[cx.locator.index(&at.instr, 0).range()];
            let func = if written.starts_with('$') { clip(written) } else { at.instr.args[0].to_string().into() };
            at.error(Code::UndeclaredFunc, format!("undeclared function reference: `{func}` is not declared for use with `ref.func`"))
                .note("code may refer only to a function that is also named outside of code: in an element segment, a global or an export")
                .note(format!("add `(elem declare func {func})` to the module"))
        }
        Kind::ContinuationCast => at.error(Code::BadCast, "a continuation cannot be cast"),
        Kind::CastTarget { from, to, bound } => control::cast_target(at, from, to, bound),
        Kind::CastLabel { sent, expected } => control::cast_label(at, sent, expected),
        Kind::LabelTakesNoReference(label) => control::label_takes_no_reference(at, label),
        Kind::BranchTableArity { labels } => control::branch_table(at, labels),
        Kind::CatchLabel { catch, payload, label } => control::catch_label(at, catch, payload, label),
        Kind::TailCall { returned, expected } => control::tail_call(at, returned, expected),
        Kind::NotAFunctionTable(table) => at.error(Code::ElementType, format!("type mismatch: `{name}` needs a table of functions, but this one holds `{}`", explain.show(table.element)))
            .label(form(table.element_at), "declared here"),
        Kind::ThrownTagResults => at.error(Code::TagResults, "a tag with results is for continuations, and cannot be thrown or caught"),
        Kind::Rethrow => at.error(Code::Rethrow, "`rethrow` must name a `try` whose `catch` or `catch_all` it stands in"),
        Kind::SelectArity(count) => at.error(Code::Select, format!("`select` has exactly one result type, not {count}")),
        Kind::UntypedSelect(ty) => at.error(Code::Select, "type mismatch: `select` on references must name their type")
            .note(format!("write `select (result {})`, or a type that both references have", explain.show(ty))),
        Kind::Handler { handler, label, rule } => control::handler(at, handler, label, rule),
        Kind::Continuation(rule) => at.error(Code::Continuation, format!("type mismatch in `{name}` of {}: {}", at.index_name(0), control::continuation_rule(rule))),

        Kind::NotConstant => at.error(Code::NotConstant, format!("`{name}` is not allowed in a constant expression")).note(
            "a constant expression holds only constants, `global.get`, `ref.null`, `ref.func`, `ref.i31`, allocations, and integer `add`, `sub` and `mul`; a `start` function can do the rest",
        ),
        Kind::UninitialisedGlobal(index) => unreadable_global(at, index, Code::UnknownIndex, "is not initialised yet")
            .note("a global's initial value sees only the globals before it, and a table's only those imported"),
        Kind::MutableGlobal(index) => unreadable_global(at, index, Code::NotConstant, "is mutable").note("a constant expression can read only immutable globals"),
    }
}

fn unreadable_global(at: ErrorSite, index: GlobalIdx, code: Code, problem: &str) -> Diagnostic {
    let definition = at.locator.excerpt(at.cx.module.globals[index.index()].head.span.start);
    at.error(
        code,
        format!("{} {problem}, so this constant expression cannot read it", at.index_name(0)),
    )
    .label(definition, "defined here")
}

fn unset_local(at: ErrorSite, local: Decl) -> Diagnostic {
    /// How far back to look for a `local.set` to point at.
    const SEARCH_LIMIT: usize = 2000;
    let mut error = at
        .error(Code::UnsetLocal, format!("{} may be read before it is set", at.index_name(0)))
        .label(
            at.locator.excerpt(local.at),
            "this type cannot be null, so the local has no initial value",
        );
    let mut earlier = at.expr.instrs[..at.position].iter().rev().take(SEARCH_LIMIT);
    if let Some(set) = earlier
        .find(|it| matches!(it.op, Op::LocalSet | Op::LocalTee) && it.args[0] == at.instr.args[0])
    {
        error = error.label(at.locator.keyword(set.at), "set here, but that holds only to the end of its block").note(
            "validation forgets a `local.set` where its block ends, even if every arm has one; give the block a result and set the local after it",
        );
    }
    error.note("a local of a nullable type starts as null, and `ref.as_non_null` reads it")
}

/// Offers to make a global, field or element mutable. Gives only a note if that could break other
/// code, such as a constant expression that reads the global.
pub(in crate::diagnostics) fn offer_mut(
    at: ErrorSite,
    error: Diagnostic,
    place: Field,
) -> Diagnostic {
    let advice = format!("to allow writing, declare it as `(mut {})`", at.explain.storage(&place));
    let index = at.instr.args[0];
    let is_relied_on = match at.instr.op.info().spaces[0] {
        Some(Space::Global) => at.cx.usage().constant_globals.contains(&index),
        Some(Space::Type) => at.cx.is_in_hierarchy(crate::ast::TypeIdx(index), place.at),
        _ => true,
    };
    match at.cx.node_at(place.at).filter(|node| !is_relied_on && !node.is(Keyword::Shared)) {
        Some(ty) => error.suggest(advice, enclose(ty.span(), "mut")),
        None => error.note(advice),
    }
}

fn packing(at: ErrorSite, place: Field) -> Diagnostic {
    let (name, keyword) = (at.name(), at.locator.keyword(at.instr.at));
    let message = format!(
        "`{name}` cannot read {}, which is `{}`",
        at.target_name(),
        at.explain.storage(&place)
    );
    let error =
        at.error(Code::Packing, message).label(at.locator.excerpt(place.at), "declared here");
    let offer = |error: Diagnostic, name: &str, why: &str| {
        error.suggest(format!("{why}use `{name}`"), vec![Edit::replace(keyword, name)])
    };
    if place.packed.is_none() {
        return offer(
            error,
            &name[..name.len() - 2],
            "`_s` and `_u` are only for `i8` and `i16`: ",
        );
    }
    let error = offer(
        error.note("a packed value is widened to `i32`"),
        &format!("{name}_u"),
        "to fill it with zeros, ",
    );
    offer(error, &format!("{name}_s"), "to extend its sign, ")
}
