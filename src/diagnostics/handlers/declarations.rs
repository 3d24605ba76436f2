//! Errors in types and other declarations, and in the types and indices that code names.

use crate::ast::TypeIdx;
use crate::base::{Span, clip, counted};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::frontend::{advice, feature_setting};
use crate::diagnostics::{Code, Diagnostic, Explainer};
use crate::language::Space;
use crate::semantics::validate::{
    Anchor, Clause, Construct, DescriptorRule, ModuleError, ModuleErrorKind as Kind,
};

pub(super) fn span_of(cx: &FixContext, anchor: Anchor) -> Span {
    match anchor {
        Anchor::At(at) => cx.locator.excerpt(at),
        Anchor::Instr(instr) => cx.locator.instr(&instr),
        Anchor::Keyword(instr) => cx.locator.keyword(instr.at),
        Anchor::Index(instr, slot) => cx.locator.index(&instr, slot),
    }
}

pub(super) fn word(cx: &FixContext, &ModuleError { anchor, kind }: &ModuleError) -> Diagnostic {
    let span = span_of(cx, anchor);
    let explain = cx.explain;
    let (form, name) = (|at| cx.locator.excerpt(at), |index| explain.type_name(index));
    let error = |code, message: String| Diagnostic::new(code, span, message);
    match kind {
        Kind::FeatureOff(feature, construct) => {
            let what = match construct {
                Construct::Instruction(op) => format!("`{}`", op.name()),
                Construct::ExactType => "an exact type".to_owned(),
                Construct::Named(name) => name.to_owned(),
            };
            let feature = feature.name();
            error(Code::FeatureOff, format!("{what} needs the `{feature}` feature, which is off"))
                .note(format!(
                    "turn it on with {}{}",
                    feature_setting(feature),
                    advice(", or with `features` in `wgc.toml`", "")
                ))
        }
        Kind::UnknownIndex { space, index, len } => {
            let error = error(Code::UnknownIndex, format!("unknown {} {index}", space.noun()))
                .note(how_many(space, len));
            super::syntax::offer_operand_for_memory(cx, error, space)
        }
        Kind::WrongKind { index, expected } => {
            let kind = cx.def(index).composite.kind().map_or("", |kind| kind.as_noun());
            error(
                Code::WrongKind,
                format!("{} is {kind}, but {} is needed here", name(index), expected.as_noun()),
            )
            .label(explain.definition_span(index), "defined here")
        }
        Kind::ForwardType { user, target } => error(
            Code::ForwardType,
            format!("{} refers to {}, which is defined after it", name(user), name(target)),
        )
        .label(explain.definition_span(target), "defined here, in a later group")
        .note("a type can refer only to earlier types, and to those in its own `(rec …)`")
        .note(format!(
            "move {} up; or, if the types refer to each other, enclose them in one `(rec …)`",
            name(target)
        )),
        Kind::UnsharedContent { holder, ty } => error(
            Code::Sharing,
            format!(
                "a shared {} cannot hold `{}`, which is not shared",
                holder.noun(),
                explain.show(ty)
            ),
        ),
        Kind::SecondSupertype(sub) => {
            error(Code::BadSupertype, format!("{} can have only one supertype", name(sub)))
        }
        Kind::LaterSupertype { sub, sup } => {
            let parent = if sub == sup {
                "itself".to_owned()
            } else {
                format!("{}, which is defined after it", name(sup))
            };
            error(Code::BadSupertype, format!("{} cannot extend {parent}", name(sub)))
                .label(explain.definition_span(sup), "the supertype is defined here")
                .note("a supertype comes before its subtypes, even within a `(rec …)`")
        }
        Kind::FinalSupertype { sub, sup } => explain.finality(
            error(
                Code::FinalSupertype,
                format!("{} cannot extend {}, which is final", name(sub), name(sup)),
            ),
            sup,
        ),
        Kind::BadSubtype { sub, sup, error } => explain.bad_subtype(sub, sup, error),
        Kind::Descriptor { ty, clause, rule } => {
            let error = error(Code::Descriptor, descriptor(explain, ty, clause, rule));
            match rule {
                DescriptorRule::Inherited(at) => error.label(form(at), "the supertype's clause"),
                _ => error,
            }
        }
        Kind::MinimumAboveMaximum(space, limits) => {
            let (noun, min, max) = (space.noun(), limits.min, limits.max.unwrap_or_default());
            error(
                Code::Limits,
                format!("the {noun}'s initial size, {min}, is greater than its maximum, {max}"),
            )
        }
        Kind::SizeOutOfRange { space, largest } => {
            let unit = if space == Space::Table { "elements" } else { "pages" };
            error(
                Code::Limits,
                format!("the size of this {} can be at most {largest} {unit}", space.noun()),
            )
        }
        Kind::SharedWithoutMaximum => {
            error(Code::Limits, "a shared memory must have a maximum size".into())
        }
        Kind::PageSize => {
            error(Code::PageSize, "a page is 1 byte or 65536 bytes, and no other size".into())
        }
        Kind::FinalInDraft => {
            error(Code::NotInDraft, "the GC draft has no `final`".into()).note(format!(
                "this looks like today's text, which needs no {}",
                advice("`--dialect`", "`dialect`")
            ))
        }
        Kind::TableWithoutInitialValue(ty) => error(
            Code::NoDefault,
            format!(
                "a table of `{}` needs an initial value, since its elements cannot start as null",
                explain.show(ty)
            ),
        )
        .note("write a constant expression after the type, or make the type nullable"),
        Kind::TagResults { result } => {
            error(Code::TagResults, "an exception's tag cannot have results".into())
                .label(form(result), "a result")
                .note(format!(
                    "only the tags of continuations do, with {}",
                    feature_setting("stack-switching")
                ))
        }
        Kind::StartType { decl } => error(
            Code::StartType,
            "the start function can have no parameters and no results".into(),
        )
        .label(form(decl), "it has this one"),
        Kind::DuplicateExport { first, export } => error(
            Code::DuplicateExport,
            format!(
                "two exports are named {}",
                clip(&format!("{:?}", cx.module.exports[export].name.text))
            ),
        )
        .label(span_of(cx, Anchor::At(first)), "the first is here"),
        Kind::ElementType { found, expected, is_function_list } => {
            let wanted = explain.show(expected.ty);
            let segment = match anchor {
                Anchor::At(at) => explain.segment_at(at),
                Anchor::Instr(instr) | Anchor::Keyword(instr) | Anchor::Index(instr, _) => {
                    let slot =
                        instr.op.info().spaces.iter().position(|&it| it == Some(Space::Elem));
                    slot.map(|slot| explain.item_name(Space::Elem, instr.args[slot] as usize))
                }
            };
            let source = segment.map(|segment| format!(" from {segment}")).unwrap_or_default();
            let message = format!(
                "type mismatch: elements of `{}`{source} cannot be stored as `{wanted}`",
                explain.show(found)
            );
            let mut error = error(Code::ElementType, message);
            if let Some(id) = expected.declared {
                error = error.label(cx.declaration_span(id), "the destination holds this type");
            }
            let forgets_types = is_function_list && expected.ty.type_index().is_some();
            explain.reason(error, found, expected.ty).notes_from(forgets_types.then(|| {
                format!("a bare list of functions forgets their types: write `{wanted}`, and then `(ref.func …)` for each")
            }))
        }
    }
}

fn how_many(space: Space, len: usize) -> String {
    let owner = match space {
        Space::Local => "with its parameters, the function has",
        Space::Label => "with the function's own, this code stands in",
        Space::Field => "the struct has",
        _ => "the module has",
    };
    match (len, space) {
        (0, _) => format!("{owner} no {}", space.noun()),
        (_, Space::Label) => {
            format!("{owner} {}; they count outward from 0", counted(len, "block"))
        }
        _ => format!("{owner} {}; they count from 0", counted(len, space.noun())),
    }
}

fn descriptor(explain: Explainer, ty: TypeIdx, clause: Clause, rule: DescriptorRule) -> String {
    let [clause, opposite] = [clause, clause.opposite()].map(|clause| match clause {
        Clause::Describes => "`(describes …)` clause",
        Clause::Descriptor => "`(descriptor …)` clause",
    });
    let (own, name) = (explain.type_name(ty), |index| explain.type_name(index));
    match rule {
        DescriptorRule::Inherited(_) => format!("{own} needs a {clause}, as its supertype has"),
        DescriptorRule::OnlyOnStructs => format!("only a struct can have a {clause}"),
        DescriptorRule::SameGroup(other) => {
            format!("{own} and {} must be in the same `(rec …)`", name(other))
        }
        DescriptorRule::DescribedFirst(other) => {
            format!("{} must be defined before its descriptor, {own}", name(other))
        }
        DescriptorRule::NamedInReturn(other) => {
            format!("{} must name {own} in a {opposite} in return", name(other))
        }
        DescriptorRule::AsInSupertype => {
            format!("{own} cannot have a {clause}, since its supertype has none")
        }
        DescriptorRule::SupertypesPair(other) => format!(
            "{} must directly extend the type in the {clause} of {own}'s supertype",
            name(other)
        ),
    }
}
