//! Names that are unknown or declared twice, and signatures that contradict their type.

mod annotated;
mod unknown;

pub(in crate::diagnostics) use annotated::annotated_names;
pub(super) use annotated::word as annotated;
pub(in crate::diagnostics) use unknown::nearest_name;
pub(super) use unknown::{part_of_module, variable_kind, word as unknown};

use crate::ast::{Composite, Decl, Idx, Signature, TypeDef};
use crate::base::{Offset, clip, counted};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Finding;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::{Keyword, Space};
use crate::semantics::resolve::{NameError, NameErrorKind};
use crate::syntax::nodes;

pub(super) fn word(cx: &FixContext, error: &NameError) -> Diagnostic {
    let span = cx.locator.token(error.at);
    match error.kind {
        NameErrorKind::Unknown(scope) => unknown(cx, scope, &[Finding::Name(error)]),
        NameErrorKind::Duplicate { space, first } => {
            let message = format!(
                "duplicate {}: `{}` is already declared",
                space.noun(),
                clip(&cx.text[span.range()])
            );
            let error =
                Diagnostic::new(Code::DuplicateName, span, message).here("declared again here");
            match first {
                Some(first) => error.label(first.span(cx.text), "first declared here"),
                None => {
                    error.notes_from((space == Space::Field).then(|| {
                        "in the GC draft, all types share one set of field names".to_owned()
                    }))
                }
            }
        }
        NameErrorKind::SignatureMismatch { ty, ref inline } => {
            signature_mismatch(cx, error.at, inline, cx.module.types.get(ty.index()))
        }
    }
}

fn signature_mismatch(
    cx: &FixContext,
    at: Offset,
    inline: &Signature,
    def: Option<&TypeDef>,
) -> Diagnostic {
    let text = cx.text;
    let span = cx.locator.token(at);
    let name = clip(&text[span.range()]);
    let Some(def) = def else {
        return Diagnostic::new(
            Code::SignatureMismatch,
            span,
            format!("unknown type {name}: the inline signature has nothing to agree with"),
        );
    };
    let defined = cx.locator.excerpt(def.body.start);
    let Composite::Func(declared) = &def.composite else {
        return Diagnostic::new(
            Code::SignatureMismatch,
            span,
            format!("`{name}` is not a function type"),
        )
        .label(defined, "defined here");
    };
    let error = Diagnostic::new(
        Code::SignatureMismatch,
        span,
        format!("the inline signature differs from type `{name}`"),
    );
    let sides = [
        ("parameter", &inline.params, &declared.params),
        ("result", &inline.results, &declared.results),
    ];
    let error = match sides.iter().find(|(_, inline, declared)| inline.len() != declared.len()) {
        Some((noun, inline, declared)) => error
            .here(format!("followed by {}", counted(inline.len(), noun)))
            .label(defined, format!("has {}", counted(declared.len(), noun))),
        None => {
            let mut pairs =
                sides.iter().flat_map(|(_, inline, declared)| inline.iter().zip(declared.iter()));
            match pairs.find(|(inline, declared)| inline.ty != declared.ty) {
                Some((inline, declared)) => error
                    .label(cx.locator.excerpt(inline.at), "this type differs")
                    .label(cx.locator.excerpt(declared.at), "from this one"),
                None => error,
            }
        }
    };
    offer_declared(cx, error, at, inline, declared).note("after `(type …)`, a signature only repeats the type to give its parameters names: it is all of it exactly, or left out")
}

/// Offers to change the inline signature so that it matches the type that is named at `at`.
fn offer_declared(
    cx: &FixContext,
    error: Diagnostic,
    at: Offset,
    inline: &Signature,
    declared: &Signature,
) -> Diagnostic {
    let spell = |decl: &Decl| cx.is_known(decl.ty).then(|| cx.spell(decl.ty));
    let repair = || {
        let mut edits = Vec::new();
        let mut written = Vec::new();
        let pairs = inline
            .params
            .iter()
            .zip(&declared.params)
            .chain(inline.results.iter().zip(&declared.results));
        for (own, other) in pairs.filter(|(own, other)| own.ty != other.ty) {
            written.push(spell(other)?);
            edits.push(Edit::replace(cx.node_at(own.at)?.span(), spell(other)?));
        }
        if inline.results.is_empty() && !declared.results.is_empty() {
            let results = format!(
                "(result {})",
                declared.results.iter().map(spell).collect::<Option<Vec<_>>>()?.join(" ")
            );
            let forms = nodes::following(cx.node_at(at)?.parent()?)
                .take_while(|form| form.is(Keyword::Param));
            edits.push(Edit::insert(forms.last()?.span().end, format!(" {results}")));
            written.push(results);
        } else if inline.results.len() != declared.results.len() {
            return None;
        }
        (inline.params.len() == declared.params.len()).then_some((written, edits))
    };
    match repair() {
        Some((written, edits)) => error.suggest(
            format!("write `{}`, as the type does", clip(&written.join("` and `"))),
            edits,
        ),
        None => error,
    }
}
