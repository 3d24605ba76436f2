//! Finds out what a file is, and decodes it if it is a module in the standard's encoding.

use std::borrow::Cow;

use super::{component, messages};
use crate::ast::{BRANCH_HINT_SECTION, Composite, Module, NAME_SECTION, Section};
use crate::base::{self, MAX_TEXT_LEN, WASM_MAGIC};
use crate::binary::decode::{Decoder, SectionKind, Settings, framing, split_sections};
use crate::diagnostics::{self, Code, Diagnostic, Error, Result};
use crate::driver::{Analysis, Mentions, Options, parse_bytes};
use crate::language::{Dialect, Features};

/// A binary larger than this that decodes and defines no struct or array is assumed not to use the
/// GC draft. This saves most programs a second pass over their code.
const MAX_DRAFT_WITHOUT_TYPES: usize = 64_000;

/// A module or component that was given as text or as a binary.
pub(crate) enum Source<'a> {
    Parsed(Box<Module>),
    Binary(Cow<'a, [u8]>),
}

impl<'a> Source<'a> {
    /// Reads text or a binary. The text need not be valid.
    pub fn read(bytes: &'a [u8]) -> Result<Source<'a>> {
        match parsed(bytes) {
            Some(module) => Ok(Source::Parsed(Box::new(module))),
            None => binary_of(bytes).map(Source::Binary),
        }
    }
}

/// Parses a text into a module. `None` if the text is malformed or contains bytes that only the
/// decoder can read: `(module binary …)`, or debug names or branch hints in a `(@custom …)`.
fn parsed(bytes: &[u8]) -> Option<Module> {
    let text = is_text(bytes).then(|| base::decode(bytes))?.ok()?.text;
    let options = Options { features: Features::all(), validate: false, ..Options::default() };
    let analysis = Analysis::new(&text, &options, Mentions::Skip);
    let mut customs = analysis.module().customs.iter();
    let needs_decoder = analysis.parsed.opaque.is_some()
        || customs.any(|custom| matches!(&*custom.name, NAME_SECTION | BRANCH_HINT_SECTION));
    (!needs_decoder && !analysis.has_errors()).then_some(analysis.parsed.module)
}

/// Returns a binary as it is, and assembles a text.
pub(crate) fn binary_of(module: &[u8]) -> Result<Cow<'_, [u8]>> {
    if module.starts_with(WASM_MAGIC) {
        Ok(module.into())
    } else if is_text(module) {
        parse_bytes(module)
    } else {
        Err(messages::not_a_binary(module))
    }
}

/// The text, and warnings about its annotations that [`binary_of`] drops.
pub(crate) fn dropped_annotations(module: &[u8]) -> Option<(Cow<'_, str>, Vec<Diagnostic>)> {
    if module.starts_with(WASM_MAGIC) {
        return None;
    }
    let text = base::decode(module).ok()?.text;
    memchr::memmem::find(text.as_bytes(), b"metadata.code.")?;
    let analysis = Analysis::new(&text, &Options::default(), Mentions::Skip);
    let mut warnings = diagnostics::warnings(analysis.program(), &analysis.lints(None));
    warnings.retain(|warning| warning.code == Code::Dropped);
    Some((text, warnings))
}

fn is_text(bytes: &[u8]) -> bool {
    bytes.trim_ascii().is_empty()
        || looks_like_text(bytes) && messages::other_format(bytes).is_none()
}

/// Whether the bytes start with a parenthesis, a comment or a byte-order mark, in any encoding.
pub(crate) fn looks_like_text(bytes: &[u8]) -> bool {
    let first = bytes.iter().find(|&&byte| byte != 0 && !byte.is_ascii_whitespace());
    matches!(first, Some(b'(' | b';'))
        || [&b"\xef\xbb\xbf"[..], b"\xff\xfe", b"\xfe\xff"]
            .iter()
            .any(|mark| bytes.starts_with(mark))
}

/// Decodes a module's declarations, up to any damage.
pub(crate) fn declarations(binary: &[u8], settings: Settings) -> Result<Decoder<'_>> {
    check_start(binary)?;
    let decoder = Decoder::new(binary, settings);
    if is_draft(&decoder) { Err(messages::draft_encoding()) } else { Ok(decoder) }
}

fn check_start(binary: &[u8]) -> Result<()> {
    if binary.len() > MAX_TEXT_LEN {
        Err(Error::too_large())
    } else if !binary.starts_with(WASM_MAGIC) {
        Err(messages::not_a_binary(binary))
    } else {
        Ok(())
    }
}

/// Checks that a module or component consists of whole sections, without reading their content.
pub(crate) fn check_framing(binary: &[u8]) -> Result<()> {
    check_start(binary)?;
    let fault = match component::is_component(binary) {
        true => framing(binary).err(),
        false => split_sections(binary).1,
    };
    fault.map_or(Ok(()), |fault| Err(messages::malformed(&fault, binary)))
}

/// Decodes the declarations of a module that must have no damage outside its bodies. `verb` says
/// what cannot be done to a component.
pub(crate) fn whole_declarations<'a>(
    binary: &'a [u8],
    settings: Settings,
    verb: &str,
) -> Result<Decoder<'a>> {
    if component::is_component(binary) {
        let message = format!("this is a component, and only a module can be {verb}");
        return Err(messages::refusal(message));
    }
    let decoder = declarations(binary, settings)?;
    match &decoder.error {
        Some(fault) => Err(messages::malformed(fault, binary)),
        None => Ok(decoder),
    }
}

/// Decodes a whole module.
pub(crate) fn module(binary: &[u8], settings: Settings) -> Result<Module> {
    declarations(binary, settings)?.finish().map_err(|fault| messages::malformed(&fault, binary))
}

/// Guesses whether a binary uses the GC draft's encoding, which has no version number of its own.
/// It does if it decodes as the draft but not as the standard, or is valid only as the draft.
fn is_draft(standard: &Decoder) -> bool {
    let mut types = standard.module.types.iter();
    let has_aggregates =
        types.any(|def| matches!(def.composite, Composite::Struct(_) | Composite::Array(_)));
    if standard.binary.len() > MAX_DRAFT_WITHOUT_TYPES
        && standard.error.is_none()
        && !has_aggregates
    {
        return false;
    }
    // Try the type section first, which rules out the draft for most programs.
    let types = standard.sections.iter().find(|it| it.kind == SectionKind::Known(Section::Type));
    let settings = Settings { encoding: Dialect::GcDraft, ..Settings::for_validation() };
    let start = types.map(|types| &standard.binary[..types.span.end as usize]);
    if start.is_some_and(|start| Decoder::new(start, settings).error.is_some()) {
        return false;
    }
    let as_draft = is_valid_in(Dialect::GcDraft, standard.binary);
    as_draft.is_some() && as_draft > is_valid_in(Dialect::Standard, standard.binary)
}

/// Whether a binary is valid in an encoding, or `None` if it is malformed. Treats all types as
/// non-final, because extending a final type is too common a mistake to suggest the draft.
fn is_valid_in(encoding: Dialect, binary: &[u8]) -> Option<bool> {
    let settings = Settings { encoding, ..Settings::for_validation() };
    let decoder = Some(Decoder::new(binary, settings)).filter(|decoder| decoder.error.is_none())?;
    let mut module = decoder.finish().ok()?;
    module.types.iter_mut().for_each(|def| def.is_final = false);
    Some(!Analysis::of_binary(binary, module, Features::all()).has_errors())
}
