//! One type for the errors of all phases.

use crate::ast::{HeapType, ValType};
use crate::base::{CompactSort, Offset};
use crate::language::Space;
use crate::semantics::resolve::NameError;
use crate::semantics::validate::{
    CodeError, CodeErrorKind, Findings, ModuleError, ModuleErrorKind, TypeList,
};
use crate::syntax::SyntaxError;

#[derive(Clone, Copy)]
pub(super) enum Finding<'a> {
    Syntax(&'a SyntaxError),
    Name(&'a NameError),
    Module(&'a ModuleError),
    Code(&'a CodeError<'a>),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Phase {
    Syntax,
    Names,
    Declarations,
    Code,
}

/// Identifies a finding in a text and in an edited copy of that text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Mark {
    pub at: Offset,
    pub phase: Phase,
}

impl Mark {
    /// The least mark with this offset.
    pub fn first_at(at: Offset) -> Mark {
        Mark { at, phase: Phase::Syntax }
    }
}

/// The findings of all phases, in text order.
pub(super) fn in_order<'a>(
    syntax: &'a [SyntaxError],
    names: &'a [NameError],
    validation: &'a Findings,
) -> Vec<Finding<'a>> {
    let mut findings: Vec<Finding> = syntax.iter().map(Finding::Syntax).collect();
    findings.extend(names.iter().map(Finding::Name));
    findings.extend(validation.module_errors.iter().map(Finding::Module));
    findings.extend(validation.code_errors.iter().map(Finding::Code));
    findings.compact_sort_by_key(|finding| finding.at());
    findings
}

impl<'a> Finding<'a> {
    pub fn mark(self) -> Mark {
        let phase = match self {
            Finding::Syntax(_) => Phase::Syntax,
            Finding::Name(_) => Phase::Names,
            Finding::Module(_) => Phase::Declarations,
            Finding::Code(_) => Phase::Code,
        };
        Mark { at: self.at(), phase }
    }

    /// Whether the validator made it, so that the text there has parsed and resolved.
    pub fn is_about_types(self) -> bool {
        matches!(self, Finding::Module(_) | Finding::Code(_))
    }

    /// Where the text that is in error starts. For a wrong or extra value, that is its producer.
    pub fn at(self) -> Offset {
        match self {
            Finding::Syntax(error) => error.span.start,
            Finding::Name(error) => error.at,
            Finding::Module(error) => error.anchor.start(),
            Finding::Code(CodeError { site, kind }) => match kind {
                CodeErrorKind::OperandMismatch(_, mismatches) => {
                    site.producer(mismatches[0].found).at
                }
                CodeErrorKind::ExtraValues(values) => site.producer(values.extra[0]).at,
                _ => site.instr.at,
            },
        }
    }

    pub fn syntax_error(self) -> Option<&'a SyntaxError> {
        if let Finding::Syntax(error) = self { Some(error) } else { None }
    }

    pub fn module_error(self) -> Option<ModuleErrorKind> {
        if let Finding::Module(error) = self { Some(error.kind) } else { None }
    }

    /// Whether it is about the index of a type, function, memory or other item of the module.
    pub fn is_unknown_index(self) -> bool {
        matches!(self.module_error(), Some(ModuleErrorKind::UnknownIndex { space, .. }) if Space::MODULE.contains(&space))
    }

    pub fn code_error(self) -> Option<&'a CodeError<'a>> {
        if let Finding::Code(error) = self { Some(error) } else { None }
    }

    /// The pairs of types that were compared: the first of each had to be a subtype of the second.
    pub fn compared_types(self) -> Vec<(ValType, ValType)> {
        let lists = |found: &[crate::ast::Decl], expected: TypeList| {
            found.iter().map(|decl| decl.ty).zip(expected.types()).collect()
        };
        if let Some(ModuleErrorKind::BadSubtype { sub, sup, .. }) = self.module_error() {
            let [sub, sup] = [sub, sup].map(|index| HeapType::defined(index).non_null().into());
            return vec![(sub, sup)];
        }
        match self.code_error().map(|error| &error.kind) {
            Some(CodeErrorKind::OperandMismatch(_, all)) => {
                all.iter().map(|it| (it.found.ty, it.expected.ty)).collect()
            }
            Some(&CodeErrorKind::CastLabel { sent, expected }) => vec![(sent.into(), expected.ty)],
            Some(&CodeErrorKind::CastTarget { from, to, .. }) => vec![(to.into(), from.into())],
            Some(&CodeErrorKind::TailCall { returned, expected }) => lists(returned, expected),
            Some(&CodeErrorKind::CatchLabel { payload, label, .. }) => lists(payload, label.types),
            _ => Vec::new(),
        }
    }
}
