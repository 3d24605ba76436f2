//! Why a value of one type cannot stand where another is wanted.

use super::Explainer;
use crate::ast::*;
use crate::diagnostic::{Diagnostic, Edit};
use crate::grammar::{Op, Slot};
use crate::lex;
use crate::validate::Mismatch;

impl Explainer<'_> {
    /// Adds the rule that fails, and what would turn the value into the type wanted.
    pub fn mismatch(&self, error: Diagnostic, found: ValType, expected: ValType) -> Diagnostic {
        let error = self.reason(error, found, expected);
        match self.conversion(found, expected) {
            Some(advice) => error.note(advice),
            None => error,
        }
    }

    /// Adds the first rule by which `found` is no subtype of `expected`.
    pub fn reason(&self, error: Diagnostic, found: ValType, expected: ValType) -> Diagnostic {
        let (Err(why), ValType::Ref(found), ValType::Ref(expected)) =
            (self.types.compare(found, expected), found, expected)
        else {
            return error;
        };
        let (found_heap, expected_heap) = (self.heap(found.heap), self.heap(expected.heap));
        match why {
            Mismatch::Value => error,
            Mismatch::Nullable => error.note(format!(
                "`{}` is nullable, and `{}` does not allow null",
                self.show(found),
                self.show(expected)
            )),
            Mismatch::Sharing => {
                error.note("shared and unshared types are never subtypes of each other")
            }
            Mismatch::Inexact => error.note(format!(
                "`{expected_heap}` admits no subtypes, and a `{found_heap}` may be one"
            )),
            Mismatch::Hierarchy => {
                let top = |ty: RefType| self.heap(self.types.top(ty.heap));
                error.note(format!(
                    "`{found_heap}` belongs to the `{}` hierarchy and `{expected_heap}` to the `{}` hierarchy; neither subtyping nor a cast crosses between them",
                    top(found),
                    top(expected)
                ))
            }
            Mismatch::NotBelow => self.not_below(error, found.heap, expected.heap),
        }
    }

    fn not_below(&self, error: Diagnostic, found: HeapType, expected: HeapType) -> Diagnostic {
        let (found_name, expected_name) = (self.heap(found), self.heap(expected));
        if self.types.compare_heaps(expected, found).is_ok() {
            return error.note(format!("subtyping runs the other way: every `{expected_name}` is a `{found_name}`, but not every `{found_name}` is a `{expected_name}`"));
        }
        if let (Some(found), Some(expected)) = (found.type_index(), expected.type_index()) {
            return self.unrelated(error, found, expected);
        }
        let described =
            |heap: HeapType, name: &str| match (heap.type_index(), self.types.classify(heap)) {
                (Some(_), Some((kind, _))) => format!("`{name}`, {},", kind.as_noun()),
                _ => format!("`{name}`"),
            };
        error.note(format!(
            "{} is not below {} in the hierarchy: `i31`, `struct` and `array` are separate branches under `eq`",
            described(found, &found_name),
            described(expected, &expected_name)
        ))
    }

    /// Two defined types of one hierarchy, neither below the other.
    fn unrelated(&self, error: Diagnostic, found: TypeIdx, expected: TypeIdx) -> Diagnostic {
        let (sub, sup) = (&self.module.types[found.index()], &self.module.types[expected.index()]);
        let (name, expected_name) = (self.type_name(found), self.type_name(expected));
        let remark = match sub.supertype() {
            _ if sub.is_implicit() => format!("{name} is this inline signature"),
            Some(parent) => format!("{name} extends {}", self.type_name(parent)),
            None => format!("{name} declares no supertype"),
        };
        let error = error.label(self.definition_span(found), remark);
        if let Some(difference) = self.hidden_difference(found, expected) {
            return error.label(self.definition_span(expected), format!("{expected_name} is defined here")).note(format!("{name} and {expected_name} have the same shape, but are different types: {difference}"));
        }
        if let Err(unfit) = self.types.extends(sub, sup) {
            return error.note(format!(
                "{name} is not declared as a subtype of {expected_name}, and could not be: {}",
                self.unfit(found, expected, unfit)
            ));
        }
        let error = error.note(format!("{name} has the shape of a subtype of {expected_name}, but subtyping holds only where it is declared"));
        self.how_to_declare(error, found, expected)
    }

    /// Says how `sub` could come to extend `sup`, whose shape it fits.
    pub fn how_to_declare(&self, error: Diagnostic, sub: TypeIdx, sup: TypeIdx) -> Diagnostic {
        let (def, sup_def) = (&self.module.types[sub.index()], &self.module.types[sup.index()]);
        let (name, sup_name, sup_ref) =
            (self.type_name(sub), self.type_name(sup), self.type_ref(sup));
        let mut steps = format!("declare {name} with `(sub {sup_ref} …)`");
        if let Some(parent) = def.supertype() {
            steps +=
                &format!(" in place of {}, since a type has one supertype", self.type_name(parent));
        }
        if sup_def.is_final {
            steps += &format!("; {sup_name} is final, so it needs a `(sub …)` without `final` too");
        }
        if sup > sub {
            steps += &format!("; {sup_name} must be defined first");
        }
        if def.sub_at.is_some() || def.is_implicit() || sup_def.is_final || sup > sub {
            return error.note(steps);
        }
        error.suggest(
            steps,
            vec![
                Edit::insert(def.body.start, format!("(sub {sup_ref} ")),
                Edit::insert(def.body.end, ")"),
            ],
        )
    }

    /// For types that are spelt alike and yet not equivalent, what tells them apart.
    pub fn hidden_difference(&self, a: TypeIdx, b: TypeIdx) -> Option<String> {
        let (group_a, group_b) = (self.module.group_of(a)?, self.module.group_of(b)?);
        let (def_a, def_b) = (&self.module.types[a.index()], &self.module.types[b.index()]);
        // References into a type's own group are alike, if the groups differ.
        let alike = |x: ValType, y: ValType| match (x.type_index(), y.type_index()) {
            (Some(i), Some(j)) => {
                x.has_default() == y.has_default()
                    && (self.types.canonical(i) == self.types.canonical(j)
                        || group_a.first != group_b.first
                            && group_a.contains(i)
                            && group_b.contains(j))
            }
            _ => x == y,
        };
        let outline = |def: &TypeDef| {
            let param_count = if let Composite::Func(signature) = &def.composite {
                signature.params.len()
            } else {
                0
            };
            (def.composite.kind(), param_count, def.composite.val_types().count())
        };
        let parent = |def: &TypeDef| {
            def.supertype()
                .map_or(ValType::Unknown, |parent| HeapType::defined(parent).nullable().into())
        };
        let same_shape = outline(def_a) == outline(def_b)
            && def_a
                .composite
                .val_types()
                .zip(def_b.composite.val_types())
                .all(|(x, y)| alike(x.0, y.0))
            && def_a
                .composite
                .fields()
                .iter()
                .zip(def_b.composite.fields())
                .all(|(x, y)| (x.packed, x.mutable) == (y.packed, y.mutable));
        if !same_shape {
            return None;
        }
        let (position_a, position_b) = (a.0 - group_a.first.0, b.0 - group_b.first.0);
        let (name_a, name_b) = (self.type_name(a), self.type_name(b));
        let declare = format!(
            "use one of them for both, or declare {name_a} with `(sub {} …)`",
            self.type_ref(b)
        );
        Some(if !alike(parent(def_a), parent(def_b)) {
            format!(
                "their supertypes differ, and the supertype is part of a type's identity; {declare}"
            )
        } else if def_a.is_final != def_b.is_final {
            format!(
                "only {} is final, and finality is part of a type's identity; {declare}",
                if def_a.is_final { name_a } else { name_b }
            )
        } else if group_a.first == group_b.first {
            format!(
                "they are two members of one `rec` group, and each position in a group is a type of its own; {declare}"
            )
        } else if group_a.len != group_b.len {
            format!(
                "a type's identity includes its whole `rec` group, and theirs have {} and {} members",
                group_a.len, group_b.len
            )
        } else if position_a != position_b {
            format!(
                "a type's identity includes its position in its `rec` group, and they stand at positions {position_a} and {position_b}"
            )
        } else if group_a.len > 1 {
            "a type's identity includes its whole `rec` group, and the other members of their groups differ".to_owned()
        } else {
            return None;
        })
    }

    /// For a function whose inline signature is spelt like `wanted`, and did not pick it.
    pub fn missed_type(&self, error: Diagnostic, func: FuncIdx, wanted: TypeIdx) -> Diagnostic {
        let (func, def) = (&self.module.funcs[func.index()], &self.module.types[wanted.index()]);
        let why = if self.module.group_of(wanted).is_some_and(|group| group.len > 1) {
            "shares its `rec` group with other types"
        } else if def.supertype().is_some() {
            "has a supertype"
        } else {
            "is not final"
        };
        let at = func.ty.as_ref().map_or(func.head.span.start, |ty| ty.at);
        let is_bare = func.ty.as_ref().is_none_or(|ty| ty.inline.is_empty());
        let form = format!("(type {})", self.type_ref(wanted));
        let head = func
            .head
            .binding
            .id
            .map_or_else(|| lex::form_at(self.text, func.head.span.start), |id| id.span(self.text));
        error
            .label(head, "this function has no `(type …)`, so its signature is a type of its own")
            .note(format!("an inline signature picks only a type that is final, has no supertype and stands alone; {} {why}", self.type_name(wanted)))
            .suggest(format!("give the function `{form}`"), vec![Edit::insert(at, if is_bare { format!(" {form}") } else { format!("{form} ") })])
    }

    /// The instruction that would turn a `found` into an `expected`.
    fn conversion(&self, found: ValType, expected: ValType) -> Option<String> {
        let kind = |ty: RefType| self.types.classify(ty.heap).map(|(kind, _)| kind);
        let advice = match (found, expected, self.types.compare(found, expected).err()?) {
            (_, _, Mismatch::Nullable) => {
                "`ref.as_non_null` rules null out by trapping, and `br_on_null` by branching"
                    .to_owned()
            }
            (
                ValType::Ref(found),
                ValType::Ref(expected),
                Mismatch::NotBelow | Mismatch::Inexact,
            ) => {
                self.types.compare_heaps(expected.heap, found.heap).ok()?;
                format!(
                    "`ref.cast {}` checks at run time, and `br_on_cast` lets you handle a failure",
                    self.show(expected)
                )
            }
            (ValType::Ref(found), ValType::Ref(expected), _) => {
                match (kind(found)?.bounds().0, kind(expected)?.bounds().0) {
                    (Abstract::Extern, Abstract::Any) => {
                        "`any.convert_extern` converts it".to_owned()
                    }
                    (Abstract::Any, Abstract::Extern) => {
                        "`extern.convert_any` converts it".to_owned()
                    }
                    (Abstract::Func, Abstract::Any) => {
                        "to store a function where data goes, put it in a field of a struct"
                            .to_owned()
                    }
                    _ => return None,
                }
            }
            (ValType::I32, ValType::Ref(expected), _)
                if kind(expected).is_some()
                    && self.types.is_subtype(Abstract::I31.heap().non_null(), expected) =>
            {
                "`ref.i31` makes a reference of an integer's low 31 bits".to_owned()
            }
            (ValType::Ref(found), ValType::I32, _) if kind(found) == Some(Abstract::I31) => {
                "`i31.get_s` or `i31.get_u` reads the integer".to_owned()
            }
            _ => format!(
                "numbers are never converted implicitly: use `{}`",
                numeric_conversion(found, expected)?
            ),
        };
        Some(advice)
    }
}

/// The first instruction in the table that converts one type of number to the other.
fn numeric_conversion(from: ValType, to: ValType) -> Option<&'static str> {
    let slot = |ty| match ty {
        ValType::I32 => Some(Slot::I32),
        ValType::I64 => Some(Slot::I64),
        ValType::F32 => Some(Slot::F32),
        ValType::F64 => Some(Slot::F64),
        _ => None,
    };
    let (from, to) = (slot(from)?, slot(to)?);
    let converts = |op: &&Op| {
        op.name().contains('_')
            && op
                .info()
                .signature
                .is_some_and(|signature| signature.inputs == [from] && signature.outputs == [to])
    };
    Op::all().iter().find(converts).map(|op| op.name())
}
