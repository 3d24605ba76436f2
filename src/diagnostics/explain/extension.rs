//! Why one type definition cannot extend another.

use super::Explainer;
use crate::ast::{Abstract, Composite, Decl, Field, RefType, TypeIdx};
use crate::base::counted;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::semantics::validate::{FieldError, Mismatch, SubtypeError};
use crate::syntax::Locator;

const BY_POSITION: &str =
    "fields are not inherited: a subtype repeats all of its supertype's, in order, before its own";

impl Explainer<'_> {
    fn params(&self, index: TypeIdx) -> &[Decl] {
        self.module.func_type(index).map_or(&[], |signature| &signature.params)
    }

    fn results(&self, index: TypeIdx) -> &[Decl] {
        self.module.func_type(index).map_or(&[], |signature| &signature.results)
    }

    fn field(&self, index: TypeIdx, position: usize) -> &Field {
        &self.def(index).composite.fields()[position]
    }

    /// What a message calls a struct's field or an array's element.
    pub fn field_name(&self, index: TypeIdx, position: usize) -> String {
        match self.field(index, position).binding.id {
            _ if matches!(self.def(index).composite, Composite::Array(_)) => "the element".into(),
            Some(id) => format!("field `{}`", self.id(id)),
            None => format!("field {position}"),
        }
    }

    /// Whether two fields at one position have different names. If `$circle` starts with `$radius`
    /// and its supertype with `$id`, the author probably left `$id` out.
    fn is_other_field(&self, sub: TypeIdx, sup: TypeIdx, position: usize) -> bool {
        let name = |index| Some(self.field(index, position).binding.id?.spelling(self.text));
        name(sub).zip(name(sup)).is_some_and(|(own, other)| own != other)
    }

    /// Whether `broken` means that `sub` left out a field of `sup`.
    pub fn lacks_fields(&self, sub: TypeIdx, sup: TypeIdx, broken: SubtypeError) -> bool {
        match broken {
            SubtypeError::MissingField(_) => true,
            SubtypeError::Field(position, _) => self.is_other_field(sub, sup, position),
            _ => false,
        }
    }

    /// Says how `sub` differs from `sup`, as a clause such as "it lacks field `$x`".
    pub(super) fn clause(&self, sub: TypeIdx, sup: TypeIdx, broken: SubtypeError) -> String {
        let noun = |index| self.def(index).composite.kind().map_or("", Abstract::as_noun);
        let count = |noun, own: &[Decl], other: &[Decl]| {
            format!("it has {}, not {}", counted(own.len(), noun), other.len())
        };
        let differs = |noun, at: usize, own: &[Decl], relation, other: &[Decl]| {
            let (own, other) = (own[at].ty, other[at].ty);
            let relation = own.as_ref().and(other.as_ref()).map_or("not", |_| relation);
            format!("{noun} {at} is `{}`, {relation} `{}`", self.show(own), self.show(other))
        };
        match broken {
            SubtypeError::Kind => format!("it is {}, not {}", noun(sub), noun(sup)),
            SubtypeError::Sharing => "only one of them is shared".to_owned(),
            SubtypeError::MissingField(position) => {
                format!("it lacks {}", self.field_name(sup, position))
            }
            SubtypeError::Field(position, why) => self.field_clause(sub, sup, position, why),
            SubtypeError::ParamCount => count("parameter", self.params(sub), self.params(sup)),
            SubtypeError::ResultCount => count("result", self.results(sub), self.results(sup)),
            SubtypeError::Param(at) => {
                let relation = "which does not accept every";
                differs("parameter", at, self.params(sub), relation, self.params(sup))
            }
            SubtypeError::Result(at) => {
                let relation = "which is not a subtype of";
                differs("result", at, self.results(sub), relation, self.results(sup))
            }
            SubtypeError::Cont => "its function type is not a subtype of the other's".to_owned(),
        }
    }

    fn field_clause(&self, sub: TypeIdx, sup: TypeIdx, position: usize, why: FieldError) -> String {
        let (own, other) = (self.field(sub, position), self.field(sup, position));
        let (name, found, wanted) =
            (self.field_name(sub, position), self.field_type(own), self.field_type(other));
        if self.is_other_field(sub, sup, position) {
            let (sup_name, other_name) = (self.type_name(sup), self.field_name(sup, position));
            format!("{name} is `{found}`, where {sup_name} has {other_name}, `{wanted}`")
        } else if why == FieldError::Covariant && other.ty.as_ref().is_some() {
            format!("{name} is `{found}`, which is not a subtype of `{wanted}`")
        } else {
            format!("{name} is `{found}`, not `{wanted}`")
        }
    }

    /// The rule that is broken, and what would go wrong without it.
    pub(super) fn rule(&self, sub: TypeIdx, sup: TypeIdx, broken: SubtypeError) -> String {
        let holder = format!("code that holds a {}", self.type_name(sup));
        match broken {
            SubtypeError::Kind => "a struct extends only a struct, an array an array, and a function a function".into(),
            SubtypeError::Sharing => "a shared type extends only a shared type, and an unshared type an unshared one".into(),
            SubtypeError::ParamCount | SubtypeError::ResultCount => "a function subtype has as many parameters and results as its supertype".into(),
            SubtypeError::Cont => "a continuation extends another if its function type is declared to extend the other's".into(),
            SubtypeError::MissingField(_) => BY_POSITION.into(),
            SubtypeError::Field(position, _) if self.is_other_field(sub, sup, position) => BY_POSITION.into(),
            SubtypeError::Field(position, why) => self.field_rule(&holder, self.field(sub, position), self.field(sup, position), why),
            SubtypeError::Param(position) => {
                let wanted = self.show(self.params(sup)[position].ty);
                format!("parameters are contravariant, so they may only widen: {holder} may call it with any `{wanted}`")
            }
            SubtypeError::Result(position) => {
                let wanted = self.show(self.results(sup)[position].ty);
                format!("results are covariant, so they may only narrow: {holder} counts on getting `{wanted}`")
            }
        }
    }

    fn field_rule(&self, holder: &str, own: &Field, other: &Field, why: FieldError) -> String {
        let value = self.storage(other);
        match why {
            FieldError::Mutability if other.mutable => {
                format!("a mutable field stays mutable: {holder} may write to it")
            }
            FieldError::Mutability => {
                format!(
                    "an immutable field cannot become mutable: {holder} counts on it never changing"
                )
            }
            _ if own.ty.as_ref().is_none() || other.ty.as_ref().is_none() => {
                format!(
                    "a number has no subtypes, so a field keeps its type: {holder} reads it as `{value}`"
                )
            }
            FieldError::Invariant if self.types.is_subtype(own.ty, other.ty) => {
                format!("a mutable field is invariant: {holder} could store any `{value}` in it")
            }
            FieldError::Invariant => {
                format!("a mutable field is invariant: {holder} reads it as `{value}`")
            }
            _ => format!(
                "an immutable field is covariant, so it may only narrow: {holder} reads it as `{value}`"
            ),
        }
    }

    /// Whether the broken rule is about variance or mutability, as for a `(mut (ref eq))` that
    /// narrows a `(mut (ref any))`. Messages state those rules, since a reader may not expect them.
    pub(super) fn is_subtle(&self, sub: TypeIdx, sup: TypeIdx, broken: SubtypeError) -> bool {
        match broken {
            SubtypeError::Field(position, _) if self.is_other_field(sub, sup, position) => false,
            SubtypeError::Field(_, FieldError::Mutability) => true,
            _ => broken.compared_refs(self.def(sub), self.def(sup)).is_some(),
        }
    }

    /// The two field, parameter or result types whose mismatch needs an explanation of its own.
    /// `(ref any)` where `(ref eq)` is wanted needs none: the two are only the wrong way round.
    pub(super) fn inner_comparison(
        &self,
        sub: TypeIdx,
        sup: TypeIdx,
        broken: SubtypeError,
    ) -> Option<(RefType, RefType)> {
        let (lower, upper) = broken
            .compared_refs(self.def(sub), self.def(sup))
            .filter(|_| self.is_subtle(sub, sup, broken))?;
        let is_reversed = self.is_above(lower.heap, upper.heap);
        match self.types.compare(lower.into(), upper.into()) {
            Err(Mismatch::NotBelow) if is_reversed => None,
            _ => Some((lower, upper)),
        }
    }

    /// The error for a `sub` that breaks a rule.
    pub fn bad_subtype(&self, sub: TypeIdx, sup: TypeIdx, broken: SubtypeError) -> Diagnostic {
        let (name, sup_name) = (self.type_name(sub), self.type_name(sup));
        let message = format!("{name} cannot extend {sup_name}: {}", self.clause(sub, sup, broken));
        let error = |own, here: String, other, there: String| {
            Diagnostic::new(Code::BadSubtype, Locator::new(self.text).excerpt(own), &message)
                .here(here)
                .label(Locator::new(self.text).excerpt(other), there)
        };
        let in_signature = |own: Decl, other: Decl, direction: &str, noun: &str| {
            let leeway = other.ty.as_ref().map(|_| format!(" or a {direction} of it"));
            let here = format!("must be `{}`{}", self.show(other.ty), leeway.unwrap_or_default());
            error(own.at, here, other.at, format!("the {noun} of {sup_name}"))
        };
        let (body, sup_body) = (self.def(sub).body.start, self.def(sup).body.start);
        let error = match broken {
            SubtypeError::MissingField(position) => {
                let here = format!("has {}", counted(position, "field"));
                error(body, here, self.field(sup, position).at, format!("{name} must repeat this"))
            }
            SubtypeError::Field(position, why) => {
                let (own, other) = (self.field(sub, position), self.field(sup, position));
                let may_narrow = !other.mutable && other.ty.as_ref().is_some();
                let leeway = if may_narrow { " or a subtype of it" } else { "" };
                let there = match (why, other.mutable) {
                    (FieldError::Mutability, false) => "declared immutable here",
                    (FieldError::Mutability | FieldError::Invariant, true) => {
                        "declared mutable here"
                    }
                    _ => "declared here",
                };
                let here = format!("must be `{}`{leeway}", self.field_type(other));
                error(own.at, here, other.at, there.to_owned())
            }
            SubtypeError::Param(at) => {
                in_signature(self.params(sub)[at], self.params(sup)[at], "supertype", "parameter")
            }
            SubtypeError::Result(at) => {
                in_signature(self.results(sub)[at], self.results(sup)[at], "subtype", "result")
            }
            _ => error(body, String::new(), sup_body, format!("{sup_name} is defined here")),
        };
        let error = error.note(self.rule(sub, sup, broken));
        match self.inner_comparison(sub, sup, broken) {
            Some((lower, upper)) if !self.types.is_subtype(lower, upper) => {
                self.reason(error, lower.into(), upper.into())
            }
            _ => self.offer_supertypes_spelling(error, sub, sup, broken),
        }
    }

    /// Suggests giving the faulty field or parameter the type that it has in `sup`.
    fn offer_supertypes_spelling(
        &self,
        error: Diagnostic,
        sub: TypeIdx,
        sup: TypeIdx,
        broken: SubtypeError,
    ) -> Diagnostic {
        let (wanted, then) = match broken {
            _ if !self.is_subtle(sub, sup, broken) => return error,
            SubtypeError::Field(position, FieldError::Invariant) => {
                (self.field_type(self.field(sup, position)), ", and cast what is read from it")
            }
            SubtypeError::Field(position, _) => (self.field_type(self.field(sup, position)), ""),
            SubtypeError::Param(position) => {
                (self.show(self.params(sup)[position].ty), ", and cast it in the function")
            }
            _ => return error,
        };
        let span = error.span();
        if !super::is_whole(self.text, span) {
            return error;
        }
        error.suggest(format!("declare it as `{wanted}`{then}"), vec![Edit::replace(span, wanted)])
    }
}
