//! Why two types that are spelt alike are not the same type.

use super::Explainer;
use super::mismatch::MAX_COMPARED;
use crate::ast::{Composite, Field, FuncIdx, Idx, RecGroup, TypeIdx, ValType};
use crate::diagnostics::{Diagnostic, Edit};
use crate::language::lex;

/// What tells two types of one shape apart.
pub(super) struct Difference {
    pub rule: String,
    /// What to say of each type, after its name.
    pub remarks: [String; 2],
    pub advice: Option<String>,
}

impl Explainer<'_> {
    pub(super) fn hidden_difference(&self, a: TypeIdx, b: TypeIdx) -> Option<Difference> {
        let groups = [self.module.group_of(a)?, self.module.group_of(b)?];
        if !self.have_one_shape(a, b, groups) {
            return None;
        }
        let both = |remark: &dyn Fn(TypeIdx, RecGroup) -> String| {
            [remark(a, groups[0]), remark(b, groups[1])]
        };
        let position = |index: TypeIdx, group: RecGroup| index.0 - group.first.0;
        let positions = both(&|index, group| {
            format!("is at position {} of its `rec` group", position(index, group))
        });
        let use_one = "to have one type, define it once and use that name for both";
        let (rule, remarks, advice) = if !self.have_one_supertype(a, b, groups) {
            let remarks = both(&|index, _| match self.def(index).supertype() {
                Some(parent) => format!("extends {}", self.type_name(parent)),
                None => "declares no supertype".to_owned(),
            });
            ("the supertype is part of a type's identity".to_owned(), remarks, None)
        } else if self.def(a).is_final != self.def(b).is_final {
            let remarks = both(&|index, _| {
                if self.def(index).is_final { "is final" } else { "is not final" }.to_owned()
            });
            ("finality is part of a type's identity".to_owned(), remarks, None)
        } else if groups[0].first == groups[1].first {
            let rule = "each position in a `rec` group is a type of its own";
            (rule.to_owned(), positions, Some(use_one))
        } else if groups[0].len != groups[1].len {
            let remarks = both(&|_, group| match group.len {
                1 => "stands alone".to_owned(),
                len => format!("is in a `rec` group of {len} types"),
            });
            let rule =
                "a type's identity includes its whole `rec` group, and theirs differ in size";
            (rule.to_owned(), remarks, Some(use_one))
        } else if position(a, groups[0]) != position(b, groups[1]) {
            let rule = "a type's identity includes its position in its `rec` group";
            let advice = "two groups are the same only if they list their types in the same order";
            (rule.to_owned(), positions, Some(advice))
        } else if groups[0].len > 1 {
            let rule = format!(
                "a type's identity includes its whole `rec` group, and {}",
                self.first_unlike_members(groups)
            );
            let remarks = both(&|index, _| {
                if index == a.min(b) { "is in one `rec` group" } else { "is in another" }.to_owned()
            });
            (rule, remarks, Some(use_one))
        } else if self.refers_to_itself(a) != self.refers_to_itself(b) {
            let remarks = both(&|index, _| match self.refers_to_itself(index) {
                true => "refers to itself".to_owned(),
                false => "refers to another type".to_owned(),
            });
            let rule = "recursion is part of a type's identity, and is never unrolled";
            (rule.to_owned(), remarks, Some(use_one))
        } else {
            return None;
        };
        Some(Difference { rule, remarks, advice: advice.map(String::from) })
    }

    fn refers_to_itself(&self, index: TypeIdx) -> bool {
        self.def(index).composite.val_types().any(|(ty, _)| ty.type_index() == Some(index))
    }

    /// Whether two references read alike: each type's own group counts as one place.
    fn are_alike(&self, a: TypeIdx, b: TypeIdx, [group_a, group_b]: [RecGroup; 2]) -> bool {
        self.types.canonical(a) == self.types.canonical(b)
            || group_a.first != group_b.first && group_a.contains(a) && group_b.contains(b)
    }

    fn have_one_supertype(&self, a: TypeIdx, b: TypeIdx, groups: [RecGroup; 2]) -> bool {
        match (self.def(a).supertype(), self.def(b).supertype()) {
            (Some(a), Some(b)) => self.are_alike(a, b, groups),
            (a, b) => a == b,
        }
    }

    fn have_one_shape(&self, a: TypeIdx, b: TypeIdx, groups: [RecGroup; 2]) -> bool {
        let (a, b) = (&self.def(a).composite, &self.def(b).composite);
        let outline = |composite: &Composite| {
            let params = match composite {
                Composite::Func(signature) => signature.params.len(),
                _ => 0,
            };
            (composite.kind(), params, composite.val_types().count())
        };
        let alike =
            |(x, _): (ValType, _), (y, _): (ValType, _)| match (x.type_index(), y.type_index()) {
                (Some(i), Some(j)) => {
                    x.has_default() == y.has_default() && self.are_alike(i, j, groups)
                }
                _ => x == y,
            };
        let storage = |field: &Field| (field.packed, field.mutable);
        !matches!(a, Composite::Cont(_))
            && outline(a) == outline(b)
            && a.val_types().zip(b.val_types()).all(|(x, y)| alike(x, y))
            && a.fields().iter().map(storage).eq(b.fields().iter().map(storage))
    }

    fn first_unlike_members(&self, groups: [RecGroup; 2]) -> String {
        let members = |group: RecGroup| (group.first.0..).take(group.len as usize).map(TypeIdx);
        let mut budget = MAX_COMPARED;
        let pairs = members(groups[0]).zip(members(groups[1])).take_while(|&(a, b)| {
            let size = |index| self.def(index).composite.val_types().count();
            budget = budget.saturating_sub(1 + size(a) + size(b));
            budget > 0
        });
        let is_unlike = |&(a, b): &(TypeIdx, TypeIdx)| {
            self.def(a).is_final != self.def(b).is_final
                || !self.have_one_supertype(a, b, groups)
                || !self.have_one_shape(a, b, groups)
        };
        match { pairs }.find(is_unlike) {
            Some((a, b)) => {
                format!("there {} differs from {}", self.type_name(a), self.type_name(b))
            }
            None => "their groups differ".to_owned(),
        }
    }

    /// For a function whose inline signature is spelt like `wanted`, and did not pick it.
    pub fn missed_type(&self, error: Diagnostic, func: FuncIdx, wanted: TypeIdx) -> Diagnostic {
        let (func, def) = (&self.module.funcs[func.index()], self.def(wanted));
        let why = if self.module.group_of(wanted).is_some_and(|group| group.len > 1) {
            "shares its `rec` group with other types"
        } else if def.supertype().is_some() {
            "has a supertype"
        } else if def.shared {
            "is shared"
        } else {
            "is not final"
        };
        let at = func.ty.as_ref().map_or(func.head.span.start, |ty| ty.at);
        let is_bare = func.ty.as_ref().is_none_or(|ty| ty.inline.is_empty());
        let (name, form) = (self.type_name(wanted), format!("(type {})", self.type_ref(wanted)));
        let head = match func.head.binding.id {
            Some(id) => id.span(self.text),
            None => lex::form_at(self.text, func.head.span.start),
        };
        let edit = Edit::insert(at, if is_bare { format!(" {form}") } else { format!("{form} ") });
        error
            .label(head, format!("this function has the signature of {name}, but does not name it"))
            .note(format!("an inline signature picks only a type that is final, has no supertype and stands alone; {name} {why}"))
            .suggest(format!("give the function `{form}`"), vec![edit])
    }
}
