//! Writes a source map. It treats the binary as one line, whose columns are byte offsets.

use foldhash::HashMap;
use sourcemap::SourceMapBuilder;
use wasm_encoder::Encode;

use super::{File, LineTable, append_section};
use crate::ast::SOURCE_MAP_SECTION;

/// The map as JSON. It holds a copy of each file, unless comments name other sources.
///
/// `url_of_source` turns a relative path in a `;;@` comment into a URL relative to the map.
pub(crate) fn json(table: &LineTable, url_of_source: &dyn Fn(&str) -> String) -> String {
    let mut map = SourceMapBuilder::new(None);
    let (mut own_ids, mut named_ids) = (HashMap::default(), HashMap::default());
    for function in table.functions() {
        // An entry applies up to the next entry, so end the function with one that has no location.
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
                File::Named(name) => *named_ids.entry(name).or_insert_with(|| {
                    map.add_source(&if is_relative(name) {
                        url_of_source(name)
                    } else {
                        name.into()
                    })
                }),
                File::Own(file) => {
                    *own_ids.entry(file).or_insert_with(|| map.add_source(&table.files[&file].url))
                }
            };
            let symbol = location.symbol.map(|symbol| map.add_name(symbol));
            map.add_raw(0, offset, location.line - 1, location.column, Some(file), symbol, false);
        }
    }
    // Embed contents only if every source is the module's own. Any other source would get `null`
    // for its content, which makes Binaryen abort.
    for (file, id) in own_ids.into_iter().filter(|_| named_ids.is_empty()) {
        map.set_source_contents(id, Some(table.files[&file].lines.text()));
    }
    let mut json = Vec::new();
    map.into_sourcemap().to_writer(&mut json).expect("a vector takes all that is written");
    String::from_utf8(json).expect("JSON is UTF-8")
}

/// False for `/src/a.c`, `C:\src\a.c` and `https://host/a.c`, which mean the same from any folder.
fn is_relative(name: &str) -> bool {
    let first_step = name.split(['/', '\\']).next().unwrap_or_default();
    !first_step.is_empty() && !first_step.contains(':')
}

pub(crate) fn append_url(url: &str, binary: &mut Vec<u8>) {
    let mut data = Vec::new();
    url.encode(&mut data);
    append_section(SOURCE_MAP_SECTION, &data, binary);
}
