//! The data of the playground's tabs. `playground/src/worker/queries.ts` has their types.

use serde_json::{Value, json};
use wasm_bindgen::prelude::{JsError, JsValue, wasm_bindgen};
use wgc::ast::{Ast, Item};
use wgc::ide::inspect;
use wgc::{DisassembleOptions, Options, Severity, SourceText};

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
    let listing = inspect::listing(text, &Options::default()).ok()?;
    let units = utf16_offsets(text);
    let mut numbers = Vec::new();
    for (bytes, span) in listing.instrs {
        let span = span.range();
        numbers.extend([bytes.start as u32, bytes.end as u32, units[span.start], units[span.end]]);
    }
    Some(vec![listing.binary.into(), numbers.into()])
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
    let describe = |inspect::TypeListing { ty, reference, kind, members }| {
        json!({
            "index": ty.index, "reference": reference, "kind": kind, "members": members,
            "supertype": ty.supertype, "isFinal": ty.is_final, "canonical": ty.canonical,
            "group": (ty.group.len() > 1).then_some(ty.group.start),
        })
    };
    let hierarchy = inspect::hierarchy(text, &Options::default());
    let types = hierarchy.map(|it| inspect::type_listings(&it).into_iter().map(describe));
    types.map_or(Value::Null, Value::from_iter).to_string()
}

/// What `wgc types --why` answers, as JSON, or `null` if it has no answer.
#[wasm_bindgen]
pub fn why(text: &str, sub: &str, sup: &str) -> String {
    let answer = inspect::hierarchy(text, &Options::default()).and_then(|it| it.why(sub, sup).ok());
    json!(answer.map(|answer| json!({"holds": answer.holds, "text": answer.to_string()})))
        .to_string()
}

/// The exported functions with their parameters as JSON, or `null` if the text has errors.
#[wasm_bindgen]
pub fn functions(text: &str) -> String {
    let Ok(ast) = Ast::parse(text, &Options::default()) else { return Value::Null.to_string() };
    let mut functions = Vec::new();
    for export in ast.exports() {
        if let Item::Func(func) = export.item() {
            let params = func.locals().filter(|local| local.is_param());
            let params: Value = params
                .map(|param| json!({"name": param.name(), "type": param.ty().to_string()}))
                .collect();
            functions.push(json!({"name": export.name(), "params": params}));
        }
    }
    Value::from(functions).to_string()
}

/// The folded text of a binary.
#[wasm_bindgen]
pub fn disassemble(file: &str, binary: &[u8]) -> Result<String, JsError> {
    let mut options = DisassembleOptions::default();
    options.fold = true;
    wgc::disassemble(binary, &options).map_err(|mut error| {
        error.set_path(file);
        error.into()
    })
}
