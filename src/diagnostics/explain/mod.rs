//! Explains why one type is no subtype of another, in the author's names.
//!
//! `semantics` says which rule fails and how two types differ. This module words the answer, and
//! adds advice.

mod conversion;
mod declaration;
mod extension;
mod identity;
mod items;
mod mismatch;

use std::ops::Deref;

pub(crate) use conversion::number_slot;

use crate::ast::{
    Decl, HeapType, Idx, Module, RefType, Signature, TypeDef, TypeIdx, TypePrinter, ValType,
};
use crate::base::Span;
use crate::semantics::validate::Types;
use crate::syntax::Locator;

/// The most types that a message lists.
const MAX_LISTED: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Explainer<'a> {
    pub printer: TypePrinter<'a>,
    pub types: &'a Types,
}

impl<'a> Deref for Explainer<'a> {
    type Target = TypePrinter<'a>;
    fn deref(&self) -> &TypePrinter<'a> {
        &self.printer
    }
}

impl<'a> Explainer<'a> {
    pub fn new(text: &'a str, module: &'a Module, types: &'a Types) -> Explainer<'a> {
        Explainer { printer: TypePrinter { text, module }, types }
    }

    fn def(&self, index: TypeIdx) -> &TypeDef {
        &self.module.types[index.index()]
    }

    /// What a message calls a type: "`$name`", "type 3", or the inline signature that added it.
    pub fn type_name(&self, index: TypeIdx) -> String {
        match self.inline_spelling(index).unwrap_or_else(|| self.type_ref(index)) {
            name if name.starts_with(['$', '(']) => format!("`{name}`"),
            number => format!("type {number}"),
        }
    }

    /// Spells a type that an inline signature added as `(func …)`, since the text has no name for
    /// it.
    fn inline_spelling(&self, index: TypeIdx) -> Option<String> {
        let signature = self.module.func_type(index).filter(|_| self.def(index).is_implicit())?;
        let form = |keyword, decls: &[Decl]| match decls {
            [] => String::new(),
            _ => format!(" ({keyword} {})", self.joined(decls.iter().map(|decl| decl.ty))),
        };
        Some(format!(
            "(func{}{})",
            form("param", &signature.params),
            form("result", &signature.results)
        ))
    }

    /// As [`Self::show`], but spells out a type that an inline signature added. The result may not
    /// be valid text, so a fix must not use it.
    pub fn describe(&self, ty: impl Into<ValType>) -> String {
        let ty = ty.into();
        match ty.type_index().and_then(|index| self.inline_spelling(index)) {
            Some(func) if ty.has_default() => format!("(ref null {func})"),
            Some(func) => format!("(ref {func})"),
            None => self.show(ty),
        }
    }

    /// The type's name in its definition, or else the definition's start.
    pub fn definition_span(&self, index: TypeIdx) -> Span {
        let def = self.def(index);
        match def.binding.id {
            Some(id) => Locator::new(self.text).token_start(id.offset()),
            None => Locator::new(self.text).excerpt(def.span.start),
        }
    }

    /// What a message calls an expected type: "`i32`", or "a reference" if any will do.
    pub fn expectation(&self, ty: ValType) -> String {
        match ty {
            ValType::Ref(RefType { heap: HeapType::Unknown, .. }) => "a reference".to_owned(),
            ty => format!("`{}`", self.describe(ty)),
        }
    }

    /// What a message calls a list of types: "nothing", "`i32`" or "`[i32 f64]`".
    pub fn list(&self, types: impl Iterator<Item = ValType>) -> String {
        match types.take(MAX_LISTED + 1).collect::<Vec<_>>()[..] {
            [] => "nothing".to_owned(),
            [ValType::Unknown] => "a value".to_owned(),
            [only] => self.expectation(only),
            ref several => format!("`[{}]`", self.joined(several.iter().copied())),
        }
    }

    /// A signature as the specification writes it: `[i32 i32] -> [i64]`.
    pub fn arrow(&self, signature: &Signature) -> String {
        let side = |decls: &[Decl]| self.joined(decls.iter().map(|decl| decl.ty));
        format!("[{}] -> [{}]", side(&signature.params), side(&signature.results))
    }

    pub fn joined(&self, types: impl Iterator<Item = ValType>) -> String {
        let mut shown: Vec<String> = types.take(MAX_LISTED + 1).map(|ty| self.show(ty)).collect();
        if let Some(last) = shown.get_mut(MAX_LISTED) {
            *last = "…".to_owned();
        }
        shown.join(" ")
    }
}

/// Whether a span from [`Locator::excerpt`] is a whole token or form, and not just a form's head.
pub(crate) fn is_whole(text: &str, span: Span) -> bool {
    let spelling = &text[span.range()];
    !spelling.starts_with('(') || spelling.ends_with(')')
}
