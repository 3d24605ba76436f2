//! Components are a language of their own: `wat` assembles them and `wasmparser` validates them.

use wasm_encoder::{Encode, RawSection, Section};
use wasmparser::{Parser, Payload, Validator, WasmFeatures};

use super::Options;
use crate::base::{LineIndex, Span, Unit};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::{Features, lex};
use crate::syntax::Locator;

/// The ids of the sections that hold a nested module and a nested component.
const MODULE_SECTION: u8 = 1;
const COMPONENT_SECTION: u8 = 4;

/// Assembles a component. `head` is the span of `(component`.
pub(super) fn assemble(
    text: &str,
    head: Span,
    options: &Options,
) -> Result<Vec<u8>, Box<Diagnostic>> {
    let source = text.strip_prefix(lex::BYTE_ORDER_MARK).unwrap_or(text);
    let bytes = wat::parse_str(source).map_err(|error| locate(text, head, &error.to_string()))?;
    if options.validate {
        validate(&bytes, head, options.features)?;
    }
    Ok(if options.names { bytes } else { without_names(&bytes).unwrap_or(bytes) })
}

pub(super) fn validate(
    binary: &[u8],
    head: Span,
    features: Features,
) -> Result<(), Box<Diagnostic>> {
    validator(features).validate_all(binary).map(drop).map_err(|error| {
        let message = format!("invalid component: {error}").replace('\n', ": ");
        Diagnostic::new(Code::Component, head, message).into()
    })
}

fn validator(features: Features) -> Validator {
    let mut flags = WasmFeatures::all();
    for (name, is_on) in features.each() {
        if let Some(flag) = WasmFeatures::from_name(&name.to_uppercase().replace('-', "_")) {
            flags.set(flag, is_on);
        }
    }
    Validator::new_with_features(flags)
}

/// Drops the name sections at every depth. `None` if a nested `binary` string is malformed.
fn without_names(bytes: &[u8]) -> Option<Vec<u8>> {
    let slice = |range: std::ops::Range<u64>| bytes.get(range.start as usize..range.end as usize);
    // What has been written of each component or module that is still open, the innermost last.
    let mut open: Vec<Vec<u8>> = Vec::new();
    for payload in Parser::new(0).parse_all(bytes) {
        match payload.ok()? {
            Payload::Version { range, .. } => open.push(slice(range)?.to_vec()),
            Payload::End(_) => {
                let nested = open.pop()?;
                let Some(outer) = open.last_mut() else { return Some(nested) };
                let is_module = nested.starts_with(&wasm_encoder::Module::HEADER);
                outer.push(if is_module { MODULE_SECTION } else { COMPONENT_SECTION });
                nested.encode(outer);
            }
            Payload::ModuleSection { .. } | Payload::ComponentSection { .. } => {}
            Payload::CustomSection(it) if matches!(it.name(), "name" | "component-name") => {}
            payload => {
                if let Some((id, range)) = payload.as_section() {
                    RawSection { id, data: slice(range)? }.append_to(open.last_mut()?);
                }
            }
        }
    }
    None
}

/// Turns an error message of `wat` into a diagnostic. `wat` gives the position only inside the
/// message, as `<anon>:LINE:COLUMN`.
fn locate(text: &str, head: Span, rendered: &str) -> Diagnostic {
    let place = rendered.split_once("<anon>:").and_then(|(message, position)| {
        let mut numbers =
            position.split([':', '\n']).map(|number| number.parse::<usize>().ok()?.checked_sub(1));
        let (line, column) = (numbers.next()??, numbers.next()??);
        let at = LineIndex::new(text).offset(line, column, Unit::Char)?;
        Some((message.trim_end_matches(" at ").lines().next()?, Locator::new(text).token(at)))
    });
    let (message, span) = place.unwrap_or((rendered, head));
    Diagnostic::new(Code::Component, span, message)
}
