//! Advice on declaring a subtype: the `sub` to add, or what prevents it.

use super::Explainer;
use crate::ast::{TypeDef, TypeIdx};
use crate::diagnostics::{Diagnostic, Edit};
use crate::syntax::Locator;

impl Explainer<'_> {
    /// Adds how to declare `sub` as a subtype of `sup`. Its fields or signature already fit.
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

    /// How to make a final type extensible.
    fn how_to_open(&self, index: TypeIdx) -> &'static str {
        match self.def(index) {
            def if def.is_implicit() => "as the type of every inline signature is",
            TypeDef { sub_at: Some(_), .. } => "remove its `final`",
            TypeDef { sub_at: None, .. } => "enclose its definition in `(sub …)`",
        }
    }

    /// Adds why `parent` is final, and how to let other types extend it.
    pub fn finality(&self, error: Diagnostic, parent: TypeIdx) -> Diagnostic {
        let (name, advice) = (self.type_name(parent), self.how_to_open(parent));
        let sub_at = self.def(parent).sub_at;
        let locator = Locator::new(self.text);
        match sub_at.map(|at| locator.token(locator.keyword(at).end)) {
            Some(keyword) => error
                .label(keyword, "declared final here")
                .note(format!("to let other types extend {name}, {advice} and keep the `(sub …)`")),
            None => error
                .label(self.definition_span(parent), "final, since it is defined without `sub`")
                .note(format!("a type is final by default; to let others extend {name}, {advice}")),
        }
    }
}
