//! A source map. For a binary it has one line, whose columns are the offsets in the file.

use sourcemap::SourceMapBuilder;
use wasm_encoder::Encode;

use super::{LineTable, append_section};

/// The custom section that tells a debugger where the map is.
pub(crate) const URL_SECTION: &str = "sourceMappingURL";

/// The map as JSON. It calls the text `source`, and holds a copy if that is the only source.
pub(crate) fn json(table: &LineTable, source: &str) -> String {
    let mut map = SourceMapBuilder::new(None);
    let mut own_id = None;
    for function in table.functions() {
        // An entry holds up to the next, so one without a place ends the function.
        let mut rows = function.rows;
        rows.push((function.body.len(), None));
        rows.dedup_by_key(|(_, location)| *location);
        for (offset, location) in rows {
            let offset = (function.body.start + offset) as u32;
            let Some(location) = location else {
                map.add_raw(0, offset, 0, 0, None, None, false);
                continue;
            };
            let file = match location.file {
                Some(file) => map.add_source(file),
                None => *own_id.get_or_insert_with(|| map.add_source(source)),
            };
            let symbol = location.symbol.map(|symbol| map.add_name(symbol));
            map.add_raw(0, offset, location.line - 1, location.column, Some(file), symbol, false);
        }
    }
    // Any other source would get `null` for its content, on which Binaryen aborts.
    if let Some(id) = own_id.filter(|_| map.get_source(1).is_none()) {
        map.set_source_contents(id, Some(table.lines.text()));
    }
    let mut json = Vec::new();
    map.into_sourcemap().to_writer(&mut json).expect("a vector takes all that is written");
    String::from_utf8(json).expect("JSON is UTF-8")
}

pub(crate) fn append_url(url: &str, binary: &mut Vec<u8>) {
    let mut data = Vec::new();
    url.encode(&mut data);
    append_section(URL_SECTION, &data, binary);
}
