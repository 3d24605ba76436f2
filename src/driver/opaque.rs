//! Text that holds no module fields: `(module binary …)` and components.

#[cfg(feature = "components")]
use super::component::{assemble as component, validate as validate_component};
use crate::ast::Module;
use crate::base::Span;
use crate::binary::decode::{Settings, decode, split_sections};
use crate::diagnostics::frontend::feature_setting;
use crate::diagnostics::{self, Code, Diagnostic};
use crate::driver::{Analysis, Options};
use crate::language::{Feature, Features};
use crate::syntax::parse::Opaque;

/// The binary that such a text stands for, or `None` for any other text. Errors are added to `analysis`.
pub(super) fn binary(analysis: &mut Analysis, options: &Options) -> Option<Vec<u8>> {
    let (bytes, errors) = match analysis.parsed.opaque.as_ref()? {
        Opaque::Binary(head, bytes) if options.validate && !analysis.has_errors() => {
            let errors = check_embedded_binary(bytes, *head, options.features).err();
            (bytes.clone(), errors.unwrap_or_default())
        }
        Opaque::Binary(_, bytes) => (bytes.clone(), Vec::new()),
        Opaque::Component(head) if options.features.has(Feature::ComponentModel) => {
            match component(analysis.text, *head, options) {
                Ok(bytes) => (bytes, Vec::new()),
                Err(error) => (Vec::new(), vec![*error]),
            }
        }
        Opaque::Component(head) => (Vec::new(), vec![feature_is_off(*head)]),
    };
    analysis.diagnostics.extend(errors);
    Some(bytes)
}

/// Decodes and validates the bytes of a `(module binary …)`. Each error points at `head`, which is
/// where that form starts.
pub(crate) fn check_embedded_binary(
    bytes: &[u8],
    head: Span,
    features: Features,
) -> Result<Module, Vec<Diagnostic>> {
    let module = decode(bytes, Settings::for_validation()).map_err(|fault| {
        vec![diagnostics::binary::malformed(&fault, &split_sections(bytes).0, None, head)]
    })?;
    let Analysis { parsed, mut diagnostics, .. } = Analysis::of_binary(bytes, module, features);
    diagnostics.iter_mut().flat_map(|error| &mut error.labels).for_each(|label| label.span = head);
    if diagnostics.is_empty() { Ok(parsed.module) } else { Err(diagnostics) }
}

/// The error of a component's binary, if it has one.
pub(crate) fn check_component(binary: &[u8], features: Features) -> Option<Diagnostic> {
    if !features.has(Feature::ComponentModel) {
        return Some(feature_is_off(Span::at(0)));
    }
    validate_component(binary, Span::at(0), features).err().map(|error| *error)
}

fn feature_is_off(head: Span) -> Diagnostic {
    let message = "a component needs the `component-model` feature, which is off";
    Diagnostic::new(Code::FeatureOff, head, message)
        .note(format!("turn it on with {}", feature_setting("component-model")))
}

#[cfg(not(feature = "components"))]
fn component(_text: &str, head: Span, _options: &Options) -> Result<Vec<u8>, Box<Diagnostic>> {
    Err(not_in_this_build(head))
}

#[cfg(not(feature = "components"))]
fn validate_component(_: &[u8], head: Span, _: Features) -> Result<(), Box<Diagnostic>> {
    Err(not_in_this_build(head))
}

#[cfg(not(feature = "components"))]
fn not_in_this_build(head: Span) -> Box<Diagnostic> {
    let error =
        Diagnostic::new(Code::Component, head, "this build of `wgc` does not assemble components");
    error.note("turn on the crate's `components` feature").into()
}
