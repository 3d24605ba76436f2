//! The functions behind the npm package. `bindings/js/src/api.ts` gives them their public form.
//!
//! Options come as JSON, and diagnostics leave as the command line's lines of JSON. Text comes as
//! bytes, since an engine encodes a string several times as fast as the generated glue does.

mod failure;
mod options;
mod project;
mod render;

use serde_json::json;
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};
use wgc::{DisassembleOptions, Project, SourceText};

use crate::failure::Failure;
use crate::options::Instructions;

/// What messages call a text without a name, as [`wgc::Error`] does.
const NO_NAME: &str = "<input>";

#[wasm_bindgen(start)]
fn start() {
    wgc::javascript::advise_for_javascript();
}

/// The binary, the warnings, and the source map if one was asked for.
#[wasm_bindgen(unchecked_return_type = "[Uint8Array<ArrayBuffer>, string, string | undefined]")]
pub fn assemble(text: &[u8], options: &str) -> Result<Vec<JsValue>, Failure> {
    let read: options::Read = options::parse(options)?;
    let (options, fail) = (read.options()?, Failure::in_file(read.file.as_deref()));
    let text = decode(text).map_err(&fail)?;
    let mut files = Project::new();
    files.add_file(read.file.as_deref().unwrap_or(NO_NAME), text);
    let assembled = wgc::assemble_with_debug_info(text, &options, &read.debug());
    let (assembly, map) = read.levels()?.judge(&files, assembled).map_err(fail)?;
    let warnings = render_json(&read, text, &assembly.warnings);
    Ok(vec![assembly.binary.into(), warnings.into(), map.into()])
}

/// Every error and warning.
#[wasm_bindgen]
pub fn check(text: &[u8], options: &str) -> Result<String, Failure> {
    let read: options::Read = options::parse(options)?;
    let options = read.options()?;
    let text = decode(text).map_err(Failure::in_file(read.file.as_deref()))?;
    Ok(render_json(&read, text, &read.levels()?.apply(wgc::check(text, &options))))
}

/// The warnings of a binary. Its errors are thrown.
#[wasm_bindgen(js_name = checkBinary)]
pub fn check_binary(binary: &[u8], options: &str) -> Result<String, Failure> {
    let read: options::Read = options::parse(options)?;
    let (options, fail) = (read.options()?, Failure::in_file(read.file.as_deref()));
    let levels = read.levels()?;
    let checked = wgc::check_binary(binary, &options).map_err(|error| levels.apply_to_error(error));
    let warnings = levels.apply(checked.map_err(&fail)?);
    if warnings.is_empty() {
        return Ok(String::new());
    }
    // The spans are in this text.
    let text = wgc::disassemble(binary, &DisassembleOptions::default()).map_err(fail)?;
    Ok(render_json(&read, &text, &warnings))
}

/// The text, laid out.
#[wasm_bindgen]
pub fn format(text: &[u8], options: &str) -> Result<String, Failure> {
    let layout: options::Format = options::parse(options)?;
    let rewrite = match layout.instructions {
        Some(Instructions::Folded) => wgc::fold,
        Some(Instructions::Flat) => wgc::unfold,
        None => wgc::format,
    };
    let formatted = decode(text).and_then(|text| rewrite(text, &layout.options()));
    formatted.map_err(Failure::in_file(layout.file.as_deref()))
}

/// The new text, the changes, and the errors that are left.
#[wasm_bindgen(unchecked_return_type = "[string, string, string]")]
pub fn fix(text: &[u8], options: &str) -> Result<Vec<String>, Failure> {
    let read: options::Read = options::parse(options)?;
    let options = read.options()?;
    let text = decode(text).map_err(Failure::in_file(read.file.as_deref()))?;
    let fixed = wgc::fix(text, &options);
    let (source, mut changes) = (SourceText::new(NO_NAME, text), String::new());
    for change in &fixed.changes {
        let mut line = json!(source.region(change.span));
        line["message"] = change.message.as_str().into();
        changes += &format!("{line}\n");
    }
    let errors = render_json(&read, &fixed.text, &fixed.errors);
    Ok(vec![fixed.text, changes, errors])
}

/// The text of a binary.
#[wasm_bindgen]
pub fn disassemble(binary: &[u8], options: &str) -> Result<String, Failure> {
    let print: options::Disassemble = options::parse(options)?;
    wgc::disassemble(binary, &print.options()).map_err(Failure::in_file(print.file.as_deref()))
}

/// The hunks in which two modules differ.
#[wasm_bindgen]
pub fn diff(left: &[u8], right: &[u8]) -> Result<String, Failure> {
    Ok(wgc::diff(left, right).map_err(Failure::Input)?.to_string())
}

/// A module's stable text.
#[wasm_bindgen]
pub fn snapshot(module: &[u8]) -> Result<String, Failure> {
    wgc::snapshot(module).map_err(Failure::Input)
}

/// A string with half of a surrogate pair comes as UTF-16, so that the library can show the place.
fn decode(text: &[u8]) -> wgc::Result<&str> {
    simdutf8::basic::from_utf8(text)
        .map_err(|_| wgc::parse_bytes(text).expect_err("the text is not well formed"))
}

fn render_json(read: &options::Read, text: &str, diagnostics: &[wgc::Diagnostic]) -> String {
    if diagnostics.is_empty() {
        return String::new();
    }
    SourceText::new(read.file.as_deref().unwrap_or(NO_NAME), text).render_json(diagnostics)
}
