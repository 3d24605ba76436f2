//! Whether a `sub` that is not declared would be legal, and what stands in its way.

use super::Explainer;
use crate::ast::{Composite, HeapType, RefType, TypeDef, TypeIdx, ValType};
use crate::diagnostics::{Diagnostic, Edit};
use crate::language::lex;
use crate::semantics::validate::SubtypeError;

impl Explainer<'_> {
    /// Whether `sub`'s shape would fit `sup` once it declared so. The declaration itself counts:
    /// a list node's link to its own type then narrows its supertype's link.
    pub fn could_extend(&self, sub: TypeIdx, sup: TypeIdx) -> Result<(), SubtypeError> {
        let would_be_below = |lower: RefType, upper: RefType| {
            self.is_above(HeapType::defined(sub), lower.heap)
                && self.is_above(upper.heap, HeapType::defined(sup))
        };
        // Where the declaration would make two heap types fit, the copy gets the other's.
        let assume = |own: &mut ValType, other: ValType, is_param: bool| {
            if let (ValType::Ref(own), ValType::Ref(other)) = (own, other)
                && if is_param { would_be_below(other, *own) } else { would_be_below(*own, other) }
            {
                own.heap = other.heap;
            }
        };
        let (mut def, sup_def) = (self.def(sub).clone(), self.def(sup));
        let fields = match (&mut def.composite, &sup_def.composite) {
            (Composite::Struct(fields), _) => &mut fields[..],
            (Composite::Array(element), _) => std::slice::from_mut(element),
            (Composite::Func(own), Composite::Func(other)) => {
                let params = own.params.iter_mut().zip(&other.params);
                params.for_each(|(own, other)| assume(&mut own.ty, other.ty, true));
                let results = own.results.iter_mut().zip(&other.results);
                results.for_each(|(own, other)| assume(&mut own.ty, other.ty, false));
                &mut []
            }
            _ => &mut [],
        };
        for (own, other) in fields.iter_mut().zip(sup_def.composite.fields()) {
            if !other.mutable {
                assume(&mut own.ty, other.ty, false);
            }
        }
        self.types.extends(&def, sup_def)
    }

    /// Says how `sub` could come to extend `sup`, whose shape it fits.
    pub(super) fn how_to_declare(
        &self,
        error: Diagnostic,
        sub: TypeIdx,
        sup: TypeIdx,
    ) -> Diagnostic {
        let (def, name, sup_name) = (self.def(sub), self.type_name(sub), self.type_name(sup));
        let sup_ref = self.type_ref(sup);
        if def.is_implicit() {
            return error.note(format!(
                "give the function `(type {sup_ref})` and exactly that signature, or a type that is declared with `(sub {sup_ref} …)`"
            ));
        }
        let obstacles = [
            self.def(sup)
                .is_final
                .then(|| format!("{sup_name} is final ({})", self.how_to_open(sup))),
            (sup > sub).then(|| format!("{sup_name} is defined after {name}")),
        ];
        let obstacles: Vec<String> = obstacles.into_iter().flatten().collect();
        if !obstacles.is_empty() {
            let obstacles = obstacles.join("; ");
            return error.note(format!("`(sub {sup_ref} …)` would not be legal yet: {obstacles}"));
        }
        if let Some(parent) = def.supertype().map(|parent| self.type_name(parent)) {
            return error.note(format!(
                "`(sub {sup_ref} …)` would be legal only in place of {parent}: a type has one supertype"
            ));
        }
        let edits = match def.sub_at {
            Some(_) => vec![Edit::insert(def.body.start, format!("{sup_ref} "))],
            None => vec![
                Edit::insert(def.body.start, format!("(sub {sup_ref} ")),
                Edit::insert(def.body.end, ")"),
            ],
        };
        error.suggest(
            format!("declare {name} with `(sub {sup_ref} …)`, which would be legal"),
            edits,
        )
    }

    fn how_to_open(&self, index: TypeIdx) -> &'static str {
        match self.def(index) {
            def if def.is_implicit() => "as the type of every inline signature is",
            TypeDef { sub_at: Some(_), .. } => "remove its `final`",
            TypeDef { sub_at: None, .. } => "enclose its definition in `(sub …)`",
        }
    }

    /// Adds why `parent` is final, and how to open it.
    pub fn finality(&self, error: Diagnostic, parent: TypeIdx) -> Diagnostic {
        let (name, advice) = (self.type_name(parent), self.how_to_open(parent));
        let sub_at = self.def(parent).sub_at;
        match sub_at.and_then(|at| lex::tokens_from(self.text, at).nth(2)) {
            Some(keyword) => error
                .label(keyword.span, "declared final here")
                .note(format!("to let other types extend {name}, {advice} and keep the `(sub …)`")),
            None => error
                .label(self.definition_span(parent), "final, since it is defined without `sub`")
                .note(format!("a type is final by default; to let others extend {name}, {advice}")),
        }
    }
}
