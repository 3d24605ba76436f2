//! Checks that declarations and code have in common: features, indices and written types.

use super::{Context, Findings};
use crate::ast::*;
use crate::base::{Offset, Span, counted};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::{Feature, Space, lex};

pub(super) struct Reporter<'a> {
    pub cx: &'a Context<'a>,
    pub findings: Findings,
}

impl<'a> Reporter<'a> {
    pub fn new(cx: &'a Context<'a>) -> Reporter<'a> {
        Reporter { cx, findings: Findings::default() }
    }

    pub fn add(&mut self, diagnostic: Diagnostic) {
        self.findings.diagnostics.push(diagnostic);
    }

    /// The token or short form at `at`.
    pub fn span(&self, at: Offset) -> Span {
        lex::form_at(self.cx.text, at)
    }

    /// Reports that `what`, at `at`, needs a feature if that is off.
    #[inline]
    pub fn require(&mut self, feature: Feature, at: Offset, what: &str) {
        if !self.cx.features.has(feature) {
            self.feature_off(feature, self.span(at), what);
        }
    }

    #[cold]
    pub fn feature_off(&mut self, feature: Feature, span: Span, what: &str) {
        let name = feature.name();
        let error = Diagnostic::new(
            Code::FeatureOff,
            span,
            format!("{what} needs the `{name}` feature, which is off"),
        );
        self.add(error.note(format!(
            "turn it on with `--features {name}`, or with `features` in `wgc.toml`"
        )));
    }

    #[cold]
    pub fn unknown_index(&mut self, space: Space, index: u32, len: usize, span: Span) {
        let noun = space.noun();
        let owner = match space {
            Space::Local => "with its parameters, the function has",
            Space::Label => "with the function's own, this code stands in",
            Space::Field => "the struct has",
            _ => "the module has",
        };
        let note = match (len, space) {
            (0, _) => format!("{owner} no {noun}"),
            (_, Space::Label) => {
                format!("{owner} {}; they count outward from 0", counted(len, "block"))
            }
            _ => format!("{owner} {}; they count from 0", counted(len, noun)),
        };
        self.add(
            Diagnostic::new(Code::UnknownIndex, span, format!("unknown {noun} {index}")).note(note),
        );
    }

    /// The item that a reference means. One that is out of range is reported.
    #[inline]
    pub fn item<I: Idx, T>(&mut self, items: &'a [T], reference: Ref<I>) -> Option<&'a T> {
        let index = reference.value?;
        let item = items.get(index.index());
        if item.is_none() {
            self.unknown_index(I::SPACE, index.raw(), items.len(), self.span(reference.at));
        }
        item
    }

    /// Checks a type that is written at `at`.
    #[inline]
    pub fn val_type(&mut self, ty: ValType, at: Offset) {
        match ty {
            ValType::I32 | ValType::I64 | ValType::Unknown => {}
            ValType::F32 | ValType::F64 => {
                self.require(Feature::Floats, at, "a floating-point type")
            }
            ValType::V128 => self.require(Feature::Simd, at, "`v128`"),
            ValType::Ref(ty) => self.ref_type(ty, at),
        }
    }

    pub fn ref_type(&mut self, ty: RefType, at: Offset) {
        self.require(Feature::ReferenceTypes, at, "a reference type");
        let feature = match ty.heap {
            HeapType::Defined { index, exact } => {
                let count = self.cx.module.types.len();
                if index.index() >= count {
                    self.unknown_index(Space::Type, index.0, count, self.span(at));
                }
                if exact {
                    self.require(Feature::CustomDescriptors, at, "an exact type");
                }
                if self.cx.features.has(Feature::Gc) { return } else { Feature::FunctionReferences }
            }
            HeapType::Abstract { ty: heap, shared } => {
                if shared {
                    self.require(Feature::SharedEverythingThreads, at, "a shared reference");
                }
                if !matches!(heap, Abstract::Func | Abstract::Exn) {
                    self.require(Feature::GcTypes, at, "this reference type");
                }
                match heap {
                    Abstract::Func | Abstract::Extern if ty.nullable => return,
                    Abstract::Func | Abstract::Extern => Feature::FunctionReferences,
                    Abstract::Exn | Abstract::NoExn => Feature::Exceptions,
                    Abstract::Cont | Abstract::NoCont => Feature::StackSwitching,
                    _ => Feature::Gc,
                }
            }
            HeapType::Named { .. } | HeapType::Unknown => return,
        };
        self.require(feature, at, "this reference type");
    }

    /// The signature that a type use means, if it has one.
    pub fn type_use(&mut self, ty: &'a TypeUse) -> Option<&'a Signature> {
        let module = self.cx.module;
        if let Some(written) = ty.written.filter(|_| ty.inline.is_empty()) {
            let def = self.item(&module.types, written)?;
            if !matches!(def.composite, Composite::Func(_)) {
                self.wrong_kind(written.value?, Abstract::Func, self.span(written.at));
            }
        }
        module.signature(ty)
    }

    /// Reports that the type named at `span` is not of the `wanted` kind, unless it is in error.
    #[cold]
    pub fn wrong_kind(&mut self, index: TypeIdx, wanted: Abstract, span: Span) {
        let explain = self.cx.explainer();
        let Some(kind) = self.cx.module.types[index.index()].composite.kind() else { return };
        let message = format!(
            "{} is {}, but {} is needed here",
            explain.type_name(index),
            kind.as_noun(),
            wanted.as_noun()
        );
        self.add(
            Diagnostic::new(Code::WrongKind, span, message)
                .label(explain.definition_span(index), "defined here"),
        );
    }
}
