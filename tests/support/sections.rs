//! The one way in which the order of our sections differs from that of `wat`.

use wasmparser::{Parser, Payload};

/// A module from `wat`, with its final `name` section moved before `producers` and
/// `target_features`, as the tool conventions ask. Only those after the last standard section count.
pub fn in_conventional_order(mut binary: Vec<u8>) -> Vec<u8> {
    let (mut start, mut target, mut name) = (wasm_encoder::Module::HEADER.len(), None, None);
    for payload in Parser::new(0).parse_all(&binary).map_while(Result::ok) {
        let Some((_, content)) = payload.as_section() else { continue };
        name = None;
        match &payload {
            Payload::CustomSection(section) => match section.name() {
                "name" => name = Some(start),
                "producers" | "target_features" => target = target.or(Some(start)),
                _ => {}
            },
            _ => target = None,
        }
        start = content.end as usize;
    }
    if let (Some(target), Some(name), true) = (target, name, Parser::is_core_wasm(&binary)) {
        binary[target..].rotate_left(name - target);
    }
    binary
}
