//! The data of the playground's tabs. `playground/src/worker/queries.ts` has their types.

use serde_json::{Value, json};
use wasm_bindgen::prelude::{JsError, JsValue, wasm_bindgen};
use wgc::ide::inspect;
use wgc::{FormatOptions, Options, Severity, SourceText};

/// More would take longer to draw than anyone reads.
const MAX_MESSAGES: usize = 100;

/// What `wgc check` prints on a terminal, colour codes included.
#[wasm_bindgen]
pub fn messages(file: &str, text: &str) -> String {
    let mut diagnostics = wgc::check(text, &Options::default());
    if diagnostics.len() > MAX_MESSAGES {
        diagnostics.sort_by_key(|diagnostic| diagnostic.severity() != Severity::Error);
    }
    let shown = SourceText::new(file, text).render_ansi(diagnostics.iter().take(MAX_MESSAGES));
    match diagnostics.len().saturating_sub(MAX_MESSAGES) {
        0 => shown,
        more => format!("{shown}{more} more not shown\n"),
    }
}

/// The binary, and four numbers for each instruction: the range of its bytes, and the range of its
/// text in UTF-16 code units. Nothing if the text has errors.
#[wasm_bindgen(unchecked_return_type = "[Uint8Array<ArrayBuffer>, Uint32Array] | undefined")]
pub fn listing(text: &str) -> Option<Vec<JsValue>> {
    Some(for_javascript(text, inspect::listing(text, &Options::default()).ok()?))
}

fn for_javascript(text: &str, listing: inspect::Listing) -> Vec<JsValue> {
    let units = utf16_offsets(text);
    let mut numbers = Vec::new();
    for (bytes, span) in listing.instrs {
        let span = span.range();
        numbers.extend([bytes.start as u32, bytes.end as u32, units[span.start], units[span.end]]);
    }
    vec![listing.binary.into(), numbers.into()]
}

/// For each byte offset, the number of UTF-16 code units before it.
fn utf16_offsets(text: &str) -> Vec<u32> {
    let (mut offsets, mut units) = (Vec::with_capacity(text.len() + 1), 0);
    for char in text.chars() {
        offsets.resize(offsets.len() + char.len_utf8(), units);
        units += char.len_utf16() as u32;
    }
    offsets.push(units);
    offsets
}

/// The defined types as JSON, or `null` if an error leaves them unknown.
#[wasm_bindgen]
pub fn types(text: &str) -> String {
    let describe = |inspect::TypeListing { ty, reference, kind, members, is_refused }| {
        json!({
            "index": ty.index, "reference": reference, "kind": kind, "members": members,
            "supertype": ty.supertype, "isRefused": is_refused, "isFinal": ty.is_final, "canonical": ty.canonical,
            "group": (ty.group.len() > 1).then_some(ty.group.start),
        })
    };
    let types =
        inspect::type_listings(text, &Options::default()).map(|it| it.into_iter().map(describe));
    types.map_or(Value::Null, Value::from_iter).to_string()
}

/// What `wgc types --why` answers, as JSON, or `null` if it has no answer.
#[wasm_bindgen]
pub fn why(text: &str, sub: &str, sup: &str) -> String {
    let answer = inspect::hierarchy(text, &Options::default()).and_then(|it| it.why(sub, sup).ok());
    json!(answer.map(|answer| json!({"holds": answer.holds, "text": answer.to_string()})))
        .to_string()
}

/// The exported functions and the number of tests as JSON, or `null` if the text has errors.
#[wasm_bindgen]
pub fn entries(text: &str) -> String {
    inspect::entries(text, &Options::default()).unwrap_or_default().to_string()
}

/// As [`listing`], for a binary that calls `name` with `typed`, or else runs the tests. Its
/// description follows, as JSON.
#[wasm_bindgen(unchecked_return_type = "[Uint8Array<ArrayBuffer>, Uint32Array, string]")]
pub fn runnable(
    text: &str,
    name: Option<String>,
    typed: Vec<String>,
) -> Result<Vec<JsValue>, JsError> {
    let entry =
        name.as_ref().map_or(inspect::Entry::Tests, |name| inspect::Entry::Export(name, &typed));
    let (listing, description) =
        inspect::runnable(text, entry, &Options::default()).map_err(|why| JsError::new(&why))?;
    Ok([for_javascript(text, listing), vec![description.to_string().into()]].concat())
}

/// The first error that keeps the text from being folded, or else unfolded.
#[wasm_bindgen(js_name = foldingError)]
pub fn folding_error(text: &str, is_folding: bool) -> Option<String> {
    let rewrite = if is_folding { wgc::fold } else { wgc::unfold };
    let error = rewrite(text, &FormatOptions::default()).err()?;
    let first = error.diagnostics().first()?;
    Some(format!(
        "{}, on line {}",
        first.message(),
        SourceText::new("", text).region(first.span()).line
    ))
}

/// The text of a file, and whether the file was a binary.
#[wasm_bindgen(unchecked_return_type = "[string, boolean]")]
pub fn open(file: &str, content: Vec<u8>) -> Result<Vec<JsValue>, JsError> {
    let (text, is_binary) = inspect::open(file, content)?;
    Ok(vec![text.into(), is_binary.into()])
}
