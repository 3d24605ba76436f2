//! What makes two diagnostics the same one, decided from their findings and never from their words.
//!
//! Each variant of a module, and each module that lists a part, has findings of its own about the
//! same text. Take `(i32.eqz (local.get $x))`, where an `(@if …)` gives `$x` its type. The variants
//! in which `$x` is `i64` share one error, and those in which it is `f32` share another.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

use super::causes::{Cause, Group};
use super::finding::Finding;
use super::{Code, Diagnostic, Explainer};
use crate::ast::{TypeIdx, ValType};
use crate::base::{FileId, Span};
use crate::semantics::difference::Difference;
use crate::semantics::link::{LinkError, Step};
use crate::semantics::lint::LintKind;
use crate::semantics::resolve::NameErrorKind;
use crate::semantics::validate::{CodeErrorKind, ModuleErrorKind};
use crate::syntax::SyntaxErrorKind;

/// A hash of the facts that tell a finding from others with its code and place. Offsets and type
/// indices differ between variants, so it holds no offset, and a type counts by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Subject(u64);

/// Diagnostics of different variants are merged if these are equal.
pub(crate) type Identity = (Code, FileId, Span, Option<Subject>);

impl Diagnostic {
    pub(crate) fn identity(&self) -> Identity {
        (self.code, self.file(), self.span(), self.subject)
    }
}

/// Collects the facts of a [`Subject`].
#[derive(Default)]
struct Facts(DefaultHasher);

impl Facts {
    fn add(&mut self, fact: impl Hash) {
        fact.hash(&mut self.0);
    }

    fn add_types(&mut self, explain: Explainer, types: impl IntoIterator<Item = ValType>) {
        types.into_iter().for_each(|ty| self.add(explain.show(ty)));
    }

    fn add_finding(&mut self, explain: Explainer, finding: Finding) {
        self.add_types(explain, finding.compared_types().into_iter().flat_map(<[_; 2]>::from));
        match finding {
            Finding::Syntax(error) => {
                self.add(discriminant(&error.kind));
                if let SyntaxErrorKind::Unexpected(expected) = &error.kind {
                    self.add(discriminant(expected));
                }
            }
            Finding::Name(error) => match error.kind {
                NameErrorKind::Unknown(scope) => self.add(scope.space()),
                NameErrorKind::Duplicate { space, .. } => self.add(space),
                NameErrorKind::SignatureMismatch { .. } => {}
            },
            Finding::Module(error) => {
                self.add(discriminant(&error.kind));
                match error.kind {
                    ModuleErrorKind::FeatureOff(feature, _) => self.add(feature.name()),
                    ModuleErrorKind::UnknownIndex { space, index, .. } => self.add((space, index)),
                    ModuleErrorKind::BadSubtype { error, .. } => self.add(discriminant(&error)),
                    ModuleErrorKind::Descriptor { rule, .. } => self.add(discriminant(&rule)),
                    ModuleErrorKind::ElementType { found, expected, .. } => {
                        self.add_types(explain, [found, expected.ty])
                    }
                    _ => {}
                }
            }
            Finding::Code(error) => {
                self.add((discriminant(&error.kind), error.site.instr.op.name()));
                match &error.kind {
                    CodeErrorKind::UndeclaredFunc => {
                        let func = explain.module.funcs.get(error.site.instr.args[0] as usize);
                        self.add(func.map(|func| explain.name(func.head.binding)));
                    }
                    CodeErrorKind::MissingOperands(operands) => {
                        self.add(operands.found.len());
                        self.add_types(explain, operands.expected.iter().map(|it| it.ty));
                    }
                    CodeErrorKind::ExtraValues(values) => {
                        self.add_types(explain, values.extra.iter().map(|it| it.ty))
                    }
                    _ => {}
                }
            }
        }
    }

    fn finish(self) -> Subject {
        Subject(self.0.finish())
    }
}

impl Subject {
    /// `None` for an old construct, which has no findings.
    pub(super) fn of_group(explain: Explainer, group: &Group) -> Option<Subject> {
        let mut facts = Facts::default();
        match &group.cause {
            Some(Cause::WrongType { meant, .. }) => facts.add_types(explain, [*meant]),
            Some(Cause::LostResult { types, .. }) => facts.add_types(explain, types.clone()),
            _ => facts.add_finding(explain, *group.findings.first()?),
        }
        Some(facts.finish())
    }

    pub(super) fn of_lint(explain: Explainer, lint: LintKind) -> Subject {
        let mut facts = Facts::default();
        facts.add(discriminant(&lint));
        match lint {
            LintKind::EngineLimit { limit, count } => facts.add((limit.unit, count)),
            LintKind::ImpossibleCast(cast) => {
                facts.add_types(explain, [cast.operand.into(), cast.target.into()])
            }
            LintKind::SegmentBounds { end, size, .. } => facts.add((end, size)),
            LintKind::DataOverlap { first, last, .. } => facts.add((first, last)),
            LintKind::EquivalentTypes { other, .. } => facts.add(explain.type_name(other)),
            _ => {}
        }
        facts.finish()
    }

    /// `type_name` names a type of the importer.
    pub(super) fn of_link(error: &LinkError, type_name: impl Fn(TypeIdx) -> String) -> Subject {
        let mut facts = Facts::default();
        facts.add(discriminant(error));
        match error {
            LinkError::Minimum(sizes) => facts.add(sizes),
            LinkError::Maximum(imported, exported) => facts.add((imported, exported)),
            LinkError::Definition(trace) => {
                let Step { types, difference } = trace.end;
                facts.add((discriminant(&difference), type_name(types[0])));
                if let Difference::Mutability([slot, _]) | Difference::SlotType([slot, _]) =
                    difference
                {
                    facts.add(slot.position);
                }
            }
            _ => {}
        }
        facts.finish()
    }
}
