//! Where the custom sections go.

use wasm_encoder::CustomSection;

use super::append;
use crate::ast::{CustomPosition, Module};
use crate::binary::decode::split_sections;

pub(super) fn append_all(module: &Module, position: CustomPosition, binary: &mut Vec<u8>) {
    for custom in module.customs.iter().filter(|custom| custom.position == position) {
        append(
            &CustomSection { name: (&custom.name).into(), data: (&custom.bytes).into() },
            binary,
        );
    }
}

/// The offset at which to insert the name section in `binary`, which has all its other sections. It
/// goes after the last known section and before `producers` and `target_features`, because LLVM
/// rejects any other order.
pub(super) fn position_of_names(binary: &[u8]) -> usize {
    let (sections, _) = split_sections(binary);
    let trailing = sections.iter().rev().take_while(|section| section.custom_name().is_some());
    let followers = trailing
        .filter(|section| matches!(section.custom_name(), Some("producers" | "target_features")));
    followers.last().map_or(binary.len(), |first| first.span.start as usize)
}
