//! Why one type definition cannot extend another.

use super::Explainer;
use crate::ast::*;
use crate::diagnostic::{Code, Diagnostic, Edit, counted};
use crate::lex;
use crate::validate::{FieldUnfit, Unfit};

fn signature(def: &TypeDef) -> (&[Decl], &[Decl]) {
    match &def.composite {
        Composite::Func(signature) => (&signature.params, &signature.results),
        _ => (&[], &[]),
    }
}

impl Explainer<'_> {
    /// Adds why `parent` is final, and how to open it.
    pub fn finality(&self, error: Diagnostic, parent: TypeIdx) -> Diagnostic {
        let (def, name) = (&self.module.types[parent.index()], self.type_name(parent));
        match def.sub_at.and_then(|at| lex::tokens_from(self.text, at).nth(2)) {
            Some(keyword) => error.label(keyword.span, "declared final here").note(format!("write `(sub …)` without `final` to let other types extend {name}")),
            None => error
                .label(self.definition_span(parent), "final, since it is defined without `sub`")
                .note(format!("a type is final by default; enclose the definition of {name} in `(sub …)` to let others extend it")),
        }
    }

    /// The rule that fails, as a clause whose subject is the would-be subtype.
    pub fn unfit(&self, sub: TypeIdx, sup: TypeIdx, unfit: Unfit) -> String {
        let (sub_def, sup_def) = (&self.module.types[sub.index()], &self.module.types[sup.index()]);
        let ((params, results), (sup_params, sup_results)) =
            (signature(sub_def), signature(sup_def));
        let noun = |def: &TypeDef| def.composite.kind().map_or("", Abstract::as_noun);
        match unfit {
            Unfit::Kind => format!("it is {}, not {}", noun(sub_def), noun(sup_def)),
            Unfit::Sharing => "only one of them is shared".to_owned(),
            Unfit::MissingField(position) => {
                format!("it lacks {}", self.field_name(sup_def, sup_def, position))
            }
            Unfit::Field(position, why) => {
                let (found, expected) =
                    (&sub_def.composite.fields()[position], &sup_def.composite.fields()[position]);
                let relation = if why == FieldUnfit::Covariant && expected.ty.as_ref().is_some() {
                    "which is not a subtype of"
                } else {
                    "not"
                };
                format!(
                    "{} is `{}`, {relation} `{}`",
                    self.field_name(sub_def, sup_def, position),
                    self.field_type(found),
                    self.field_type(expected)
                )
            }
            Unfit::ParamCount => {
                format!("it has {}, not {}", counted(params.len(), "parameter"), sup_params.len())
            }
            Unfit::ResultCount => {
                format!("it has {}, not {}", counted(results.len(), "result"), sup_results.len())
            }
            Unfit::Param(position) => format!(
                "parameter {position} is `{}`, which does not accept every `{}`",
                self.show(params[position].ty),
                self.show(sup_params[position].ty)
            ),
            Unfit::Result(position) => format!(
                "result {position} is `{}`, which is not a subtype of `{}`",
                self.show(results[position].ty),
                self.show(sup_results[position].ty)
            ),
            Unfit::Cont => "its function type is not a subtype of the other's".to_owned(),
        }
    }

    fn field_name(&self, def: &TypeDef, other: &TypeDef, position: usize) -> String {
        let id = |def: &TypeDef| def.composite.fields().get(position)?.binding.id;
        match id(def).or(id(other)) {
            _ if matches!(def.composite, Composite::Array(_)) => "its element".to_owned(),
            Some(id) => format!("field `{}`", self.id(id)),
            None => format!("field {position}"),
        }
    }

    /// The error for a `sub` that breaks a rule.
    pub fn bad_subtype(&self, sub: TypeIdx, sup: TypeIdx, unfit: Unfit) -> Diagnostic {
        let (sub_def, sup_def) = (&self.module.types[sub.index()], &self.module.types[sup.index()]);
        let (name, sup_name) = (self.type_name(sub), self.type_name(sup));
        let message = format!("{name} cannot extend {sup_name}: {}", self.unfit(sub, sup, unfit));
        let span = |at| lex::form_at(self.text, at);
        let error = |at| Diagnostic::new(Code::BadSubtype, span(at), &message);
        let whole = |note: &str| {
            error(sub_def.body.start)
                .label(span(sup_def.body.start), format!("{sup_name} is defined here"))
                .note(note)
        };
        match unfit {
            Unfit::Kind => whole("a struct extends only a struct, an array an array, and a function a function"),
            Unfit::Sharing => whole("a shared type extends only a shared type, and an unshared type an unshared one"),
            Unfit::ParamCount | Unfit::ResultCount => whole("a function subtype has as many parameters and results as its supertype"),
            Unfit::Cont => whole("a continuation extends another if its function type is declared to extend the other's"),
            Unfit::MissingField(position) => error(sub_def.body.start)
                .here(format!("has {}", counted(sub_def.composite.fields().len(), "field")))
                .label(span(sup_def.composite.fields()[position].at), "this field is missing from the subtype")
                .note("fields are not inherited: a subtype repeats all of its supertype's fields, in order, before its own"),
            Unfit::Field(position, why) => {
                let (found, expected) = (&sub_def.composite.fields()[position], &sup_def.composite.fields()[position]);
                self.bad_field(error(found.at), found, expected, why, &sup_name)
            }
            Unfit::Param(position) => {
                let (found, expected) = (signature(sub_def).0[position], signature(sup_def).0[position]);
                let wanted = self.show(expected.ty);
                let error = error(found.at).here(format!("must be `{wanted}` or a supertype of it")).label(span(expected.at), format!("the parameter of {sup_name}"));
                let error = error.note(format!("parameters are contravariant: code that holds a {sup_name} may call it with any `{wanted}`"));
                self.deeper(error, expected.ty, found.ty)
            }
            Unfit::Result(position) => {
                let (found, expected) = (signature(sub_def).1[position], signature(sup_def).1[position]);
                let wanted = self.show(expected.ty);
                let error = error(found.at).here(format!("must be `{wanted}` or a subtype of it")).label(span(expected.at), format!("the result of {sup_name}"));
                let error = error.note(format!("results are covariant: code that calls a {sup_name} counts on getting a `{wanted}`"));
                self.deeper(error, found.ty, expected.ty)
            }
        }
    }

    fn bad_field(
        &self,
        error: Diagnostic,
        found: &Field,
        expected: &Field,
        why: FieldUnfit,
        sup_name: &str,
    ) -> Diagnostic {
        let (wanted, value) = (self.field_type(expected), self.storage(expected));
        let may_narrow = !expected.mutable && expected.ty.as_ref().is_some();
        let remark =
            if expected.mutable { "declared mutable here" } else { "declared immutable here" };
        let error = error
            .here(format!(
                "must be `{wanted}`{}",
                if may_narrow { " or a subtype of it" } else { "" }
            ))
            .label(lex::form_at(self.text, expected.at), remark);
        let is_reference = expected.ty.as_ref().is_some() && found.ty.as_ref().is_some();
        let error = match why {
            FieldUnfit::Mutability if expected.mutable => error.note(format!("a subtype keeps each field's mutability: code that holds a {sup_name} may write to this one")),
            FieldUnfit::Mutability => error.note(format!("a subtype keeps each field's mutability: code that holds a {sup_name} counts on this one never changing")),
            FieldUnfit::Invariant if is_reference && self.types.is_subtype(found.ty, expected.ty) => {
                error.note(format!("a mutable field is invariant: code that holds a {sup_name} could store any `{value}` in it"))
            }
            FieldUnfit::Invariant if is_reference => self.deeper(error.note(format!("a mutable field is invariant: code that holds a {sup_name} reads it as `{value}`")), found.ty, expected.ty),
            FieldUnfit::Covariant if is_reference => {
                self.deeper(error.note(format!("an immutable field is covariant, so it may only narrow: code that holds a {sup_name} reads it as `{value}`")), found.ty, expected.ty)
            }
            _ => error.note("fields are matched by position, not by name: a subtype repeats all of its supertype's fields, in order, before its own"),
        };
        let span = error.span();
        let is_whole =
            !self.text[span.range()].starts_with('(') || self.text[span.range()].ends_with(')');
        if is_whole && is_reference {
            error.suggest(format!("declare it as `{wanted}`"), vec![Edit::replace(span, wanted)])
        } else {
            error
        }
    }

    /// Follows a failed comparison down, unless the two are merely the wrong way round.
    fn deeper(&self, error: Diagnostic, found: ValType, expected: ValType) -> Diagnostic {
        let is_reversed =
            self.types.is_subtype(expected, found) && found.has_default() == expected.has_default();
        if is_reversed { error } else { self.reason(error, found, expected) }
    }
}
