//! Words for why two types with the same parameters, results or fields are different types.

use super::Explainer;
use crate::ast::{FuncIdx, Idx, TypeIdx};
use crate::diagnostics::{Diagnostic, Edit};
use crate::language::Dialect;
use crate::semantics::difference::{Comparison, Difference, Pair, SlotKind};
use crate::semantics::resolve::NotReusable;
use crate::syntax::Locator;

const USE_ONE: &str = "to have one type, define it once and use that name for both";

/// The words for a [`Difference`].
pub(super) struct Distinction {
    pub rule: String,
    /// What to say of each type, after its name.
    pub remarks: Pair<String>,
    pub advice: Option<&'static str>,
}

impl Explainer<'_> {
    /// Gives `None` if the types differ in their parameters, results or fields.
    pub(super) fn distinction(&self, types: Pair<TypeIdx>) -> Option<Distinction> {
        let comparison = Comparison::within(self.module, self.types);
        let words =
            |rule: &str, remarks, advice| Distinction { rule: rule.into(), remarks, advice };
        let pick = |holds: Pair<bool>, yes: &str, no: &str| {
            holds.map(|holds| if holds { yes } else { no }.to_owned())
        };
        Some(match comparison.hidden_difference(types)? {
            difference if difference.slot_kind() == Some(SlotKind::Supertype) => {
                let remarks = types.map(|index| match self.def(index).supertype() {
                    Some(parent) => format!("extends {}", self.type_name(parent)),
                    None => "declares no supertype".to_owned(),
                });
                words("the supertype is part of a type's identity", remarks, None)
            }
            Difference::Finality => {
                let remarks =
                    pick(types.map(|it| self.def(it).is_final), "is final", "is not final");
                words("finality is part of a type's identity", remarks, None)
            }
            Difference::GroupSize(groups) => {
                let remarks = groups.map(|group| match group.len {
                    1 => "stands alone".to_owned(),
                    len => format!("is in a `rec` group of {len} types"),
                });
                let rule =
                    "a type's identity includes its whole `rec` group, and theirs differ in size";
                words(rule, remarks, Some(USE_ONE))
            }
            Difference::Position(positions) => {
                let remarks = positions.map(|at| format!("is at position {at} of its `rec` group"));
                let (rule, advice) = match comparison.groups(types)?[0].contains(types[1]) {
                    true => ("each position in a `rec` group is a type of its own", USE_ONE),
                    false => (
                        "a type's identity includes its position in its `rec` group",
                        "two groups are the same only if they list their types in the same order",
                    ),
                };
                words(rule, remarks, Some(advice))
            }
            Difference::Member(members) => {
                let which = match members.map(|members| members.map(|it| self.type_name(it))) {
                    Some([a, b]) => format!("there {a} differs from {b}"),
                    None => "their groups differ".to_owned(),
                };
                let rule = format!("a type's identity includes its whole `rec` group, and {which}");
                let is_earlier = types.map(|index| index == types[0].min(types[1]));
                words(
                    &rule,
                    pick(is_earlier, "is in one `rec` group", "is in another"),
                    Some(USE_ONE),
                )
            }
            Difference::Recursion(slots) => {
                let is_own =
                    [0, 1].map(|side| slots[side].field.ty.type_index() == Some(types[side]));
                let remarks = pick(is_own, "refers to itself", "refers to another type");
                let rule = "recursion is part of a type's identity, and is never unrolled";
                words(rule, remarks, Some(USE_ONE))
            }
            _ => return None,
        })
    }

    /// Explains why a function with the inline signature of `wanted` has another type. With
    /// `(type $t (sub (func)))`, the function `(func $f)` does not have the type `$t`.
    pub fn missed_type(&self, error: Diagnostic, func: FuncIdx, wanted: TypeIdx) -> Diagnostic {
        let (func, def) = (&self.module.funcs[func.index()], self.def(wanted));
        let group = self.module.group_of(wanted);
        let why = match group.and_then(|group| NotReusable::of(def, group, Dialect::Standard)) {
            Some(NotReusable::InGroup) => "shares its `rec` group with other types",
            Some(NotReusable::HasSupertype) => "has a supertype",
            Some(NotReusable::Shared) => "is shared",
            Some(NotReusable::NotFinal) => "is not final",
            None => return error,
        };
        let at = func.ty.as_ref().map_or(func.head.span.start, |ty| ty.at);
        let is_bare = func.ty.as_ref().is_none_or(|ty| ty.inline.is_empty());
        let (name, form) = (self.type_name(wanted), format!("(type {})", self.type_ref(wanted)));
        let head = match func.head.binding.id {
            Some(id) => id.span(self.text),
            None => Locator::new(self.text).excerpt(func.head.span.start),
        };
        let edit = Edit::insert(at, if is_bare { format!(" {form}") } else { format!("{form} ") });
        error
            .label(head, format!("this function has the signature of {name}, but does not name it"))
            .note(format!("an inline signature picks only a type that is final, has no supertype and stands alone; {name} {why}"))
            .suggest(format!("give the function `{form}`"), vec![edit])
    }
}
