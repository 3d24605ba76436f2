//! Finds out what a file is, and decodes it if it is a module in the standard's encoding.

use std::borrow::Cow;

use super::messages;
use crate::ast::Composite;
use crate::base::{MAX_TEXT_LEN, WASM_MAGIC};
use crate::binary::decode::{Decoded, Settings};
use crate::diagnostics::{Error, Result};
use crate::driver::parse_bytes;
use crate::language::{Dialect, Features};
use crate::semantics::validate::{Context, Types, validate};

/// A larger binary that defines no struct or array is taken to use nothing of the GC draft. That
/// spares most programs a second pass over their code.
const MAX_DRAFT_WITHOUT_TYPES: usize = 64_000;

/// The binary of a module that is text or binary.
pub(crate) fn binary_of(module: &[u8]) -> Result<Cow<'_, [u8]>> {
    if module.starts_with(WASM_MAGIC) {
        Ok(module.into())
    } else if module.trim_ascii().is_empty()
        || looks_like_text(module) && messages::other_format(module).is_none()
    {
        parse_bytes(module)
    } else {
        Err(messages::not_a_binary(module))
    }
}

/// Whether the bytes start with a parenthesis, a comment or a byte-order mark, in any encoding.
pub(super) fn looks_like_text(bytes: &[u8]) -> bool {
    let first = bytes.iter().find(|&&byte| byte != 0 && !byte.is_ascii_whitespace());
    matches!(first, Some(b'(' | b';'))
        || [&b"\xef\xbb\xbf"[..], b"\xff\xfe", b"\xfe\xff"]
            .iter()
            .any(|mark| bytes.starts_with(mark))
}

/// The declarations of a module. If it is damaged, they go as far as the damage.
pub(crate) fn decode(binary: &[u8]) -> Result<Decoded<'_>> {
    if binary.len() > MAX_TEXT_LEN {
        return Err(Error::too_large());
    } else if !binary.starts_with(WASM_MAGIC) {
        return Err(messages::not_a_binary(binary));
    }
    let decoded = Decoded::new(binary, Settings::default());
    if is_draft(&decoded) { Err(messages::draft_encoding()) } else { Ok(decoded) }
}

/// Whether a binary makes more sense in the GC draft's encoding, which has no version of its own.
fn is_draft(standard: &Decoded) -> bool {
    let mut types = standard.module.types.iter();
    let has_aggregates =
        types.any(|def| matches!(def.composite, Composite::Struct(_) | Composite::Array(_)));
    if standard.binary.len() > MAX_DRAFT_WITHOUT_TYPES
        && standard.error.is_none()
        && !has_aggregates
    {
        return false;
    }
    match verdict(standard.binary, Dialect::GcDraft) {
        Verdict::Malformed => false,
        as_draft => as_draft > verdict(standard.binary, Dialect::Standard),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Malformed,
    Invalid,
    Valid,
}

/// How well a binary reads in an encoding. No type counts as final, as in the draft: to extend a
/// final type is too common a mistake to be evidence.
fn verdict(binary: &[u8], encoding: Dialect) -> Verdict {
    let mut decoded = Decoded::new(binary, Settings { encoding, ..Settings::default() });
    if decoded.error.is_some() || decoded.decode_bodies().is_err() {
        return Verdict::Malformed;
    }
    decoded.pad_text();
    decoded.module.types.iter_mut().for_each(|def| def.is_final = false);
    let types = Types::new(&decoded.module);
    let context = Context::new(&decoded.text, &decoded.module, &types, Features::all());
    let findings = validate(&context);
    if !(findings.module_errors.is_empty() && findings.code_errors.is_empty()) {
        Verdict::Invalid
    } else {
        Verdict::Valid
    }
}
