//! A binary as `wasmparser` reads it.

use wasmparser::types::Types;
use wasmparser::{FunctionBody, Parser, Payload, Validator, WasmFeatures};

pub fn validate(binary: &[u8]) -> wasmparser::Result<Types> {
    Validator::new_with_features(WasmFeatures::all()).validate_all(binary)
}

pub fn bodies(binary: &[u8]) -> impl Iterator<Item = FunctionBody<'_>> {
    Parser::new(0).parse_all(binary).filter_map(|payload| match payload.unwrap() {
        Payload::CodeSectionEntry(body) => Some(body),
        _ => None,
    })
}
