//! Explains why a value's type is not a subtype of the expected type.

use super::Explainer;
use crate::ast::{Abstract, HeapType, RefType, TypeIdx, ValType};
use crate::diagnostics::Diagnostic;
use crate::semantics::difference::MAX_COMPARED;
use crate::semantics::validate::{Mismatch, SubtypeError};

/// How many nested definitions an explanation follows. A longer chain is hard to read.
const MAX_DEPTH: usize = 3;

impl Explainer<'_> {
    /// Adds the subtyping rule that fails, and advice on converting the value.
    pub fn mismatch(&self, error: Diagnostic, found: ValType, expected: ValType) -> Diagnostic {
        self.reason(error, found, expected).notes_from(self.conversion(found, expected))
    }

    /// Adds the first subtyping rule that `found` breaks. If a field, parameter or result does not
    /// fit, also explains the mismatch between those inner types.
    pub fn reason(&self, mut error: Diagnostic, found: ValType, expected: ValType) -> Diagnostic {
        let mut seen = Vec::new();
        let mut next = found.as_ref().zip(expected.as_ref());
        while let Some((found, expected)) = next
            && seen.len() < MAX_DEPTH
            && !seen.contains(&(found.heap, expected.heap))
        {
            seen.push((found.heap, expected.heap));
            (error, next) = self.one_reason(error, found, expected);
        }
        error
    }

    fn one_reason(
        &self,
        error: Diagnostic,
        found: RefType,
        expected: RefType,
    ) -> (Diagnostic, Option<(RefType, RefType)>) {
        let (name, expected_name) = (self.heap_name(found.heap), self.heap_name(expected.heap));
        let note = match self.types.compare(found.into(), expected.into()) {
            Ok(()) | Err(Mismatch::Value) => return (error, None),
            Err(Mismatch::Nullable) => self.nullability(found, expected),
            Err(Mismatch::Sharing) => {
                "shared and unshared types are never subtypes of each other".to_owned()
            }
            Err(Mismatch::Inexact) => {
                format!("{expected_name} admits no subtypes, and {name} does")
            }
            Err(Mismatch::Hierarchy) => self.separate_hierarchies(found.heap, expected.heap),
            Err(Mismatch::NotBelow) => {
                match (found.heap.type_index(), expected.heap.type_index()) {
                    _ if self.is_above(found.heap, expected.heap) => format!(
                        "subtyping runs the other way: {expected_name} is a subtype of {name}"
                    ),
                    (Some(sub), Some(sup)) if self.kind(found.heap) == self.kind(expected.heap) => {
                        let (error, next) = self.unrelated(error, sub, sup);
                        let is_nullable = found.nullable && !expected.nullable;
                        let also = || format!("besides, {}", self.nullability(found, expected));
                        return (error.notes_from(is_nullable.then(also)), next);
                    }
                    _ => format!(
                        "{} and {} are on separate branches under `eq`",
                        self.with_kind(found.heap),
                        self.with_kind(expected.heap)
                    ),
                }
            }
        };
        (error.note(note), None)
    }

    fn nullability(&self, found: RefType, expected: RefType) -> String {
        let (found, expected) = (self.describe(found), self.describe(expected));
        format!("`{found}` is nullable, and `{expected}` does not allow null")
    }

    pub(super) fn kind(&self, heap: HeapType) -> Option<Abstract> {
        self.types.classify(heap).map(|(kind, _)| kind)
    }

    pub(super) fn is_above(&self, upper: HeapType, lower: HeapType) -> bool {
        self.types.compare_heaps(lower, upper).is_ok()
    }

    fn heap_name(&self, heap: HeapType) -> String {
        match heap {
            HeapType::Defined { index, exact: false } => self.type_name(index),
            _ => format!("`{}`", self.heap(heap)),
        }
    }

    fn with_kind(&self, heap: HeapType) -> String {
        match (heap.type_index(), self.kind(heap)) {
            (Some(_), Some(kind)) => format!("{} ({})", self.heap_name(heap), kind.as_noun()),
            _ => self.heap_name(heap),
        }
    }

    fn separate_hierarchies(&self, a: HeapType, b: HeapType) -> String {
        let [top_a, top_b] = [a, b].map(|heap| self.heap_name(self.types.top(heap)));
        let members = [(a, &top_a), (b, &top_b)].map(|(heap, top)| match self.heap_name(heap) {
            name if name == *top => String::new(),
            name => format!("; {name} is under {top}"),
        });
        let members = members.concat();
        format!("{top_a} and {top_b} are separate hierarchies, which no cast crosses{members}")
    }

    /// Explains two defined types of one kind, neither of which is a subtype of the other. Also
    /// gives the types of the field, parameter or result that need an explanation next.
    fn unrelated(
        &self,
        error: Diagnostic,
        sub: TypeIdx,
        sup: TypeIdx,
    ) -> (Diagnostic, Option<(RefType, RefType)>) {
        let (name, sup_name) = (self.type_name(sub), self.type_name(sup));
        let undeclared = format!("{name} is not declared as a subtype of {sup_name}");
        if [sub, sup].iter().any(|&index| self.is_too_large(index)) {
            return (error.note(undeclared), None);
        }
        let verdict = self.types.could_extend(self.module, sub, sup);
        if let Some(distinction) = self.distinction([sub, sup]) {
            let note = format!(
                "{name} and {sup_name} have the same shape, but are different types: {}",
                distinction.rule
            );
            let [here, there] = distinction.remarks;
            let error = error
                .label(self.definition_span(sub), format!("{name} {here}"))
                .label(self.definition_span(sup), format!("{sup_name} {there}"))
                .note(note)
                .notes_from(distinction.advice.map(String::from));
            return (self.verdict_on_sub(error, sub, sup, verdict), None);
        }
        let error = match self.def(sub).supertype() {
            _ if self.def(sub).is_implicit() => {
                error.label(self.definition_span(sub), "the type comes from this signature")
            }
            Some(parent) => error.label(
                self.definition_span(sub),
                format!("{name} extends {}", self.type_name(parent)),
            ),
            None => error.label(self.definition_span(sub), format!("{name} declares no supertype")),
        };
        let Err(broken) = verdict else {
            let is_common = |&parent: &TypeIdx| {
                self.is_above(HeapType::defined(parent), HeapType::defined(sup))
            };
            let note = match self.def(sub).supertype().filter(is_common) {
                Some(parent) => format!(
                    "{undeclared}: they are on separate branches under {}",
                    self.type_name(parent)
                ),
                None => format!("{undeclared}: its shape fits, but only a `sub` makes a subtype"),
            };
            return (self.how_to_declare(error.note(note), sub, sup), None);
        };
        let note = format!("{undeclared}, and could not be: {}", self.clause(sub, sup, broken));
        let rule = self.is_subtle(sub, sup, broken).then(|| self.rule(sub, sup, broken));
        (error.note(note).notes_from(rule), self.inner_comparison(sub, sup, broken))
    }

    /// Adds whether declaring `sub` as a subtype of `sup` would be legal.
    fn verdict_on_sub(
        &self,
        error: Diagnostic,
        sub: TypeIdx,
        sup: TypeIdx,
        verdict: Result<(), SubtypeError>,
    ) -> Diagnostic {
        match verdict {
            Ok(()) => self.how_to_declare(error, sub, sup),
            Err(broken) => error.note(format!(
                "declaring a `sub` would not be legal: {}",
                self.clause(sub, sup, broken)
            )),
        }
    }

    /// Whether a definition has too many value types to be compared for each message.
    pub fn is_too_large(&self, index: TypeIdx) -> bool {
        self.def(index).composite.val_types().nth(MAX_COMPARED).is_some()
    }
}
