//! The custom sections that annotations ask for.

use wasm_encoder::{CustomSection, Encode, ProducersField, ProducersSection};

use super::append;
use crate::ast::{CustomContent, DylinkPart, DylinkValue, Module, PRODUCER_FIELDS, Place};
use crate::binary::decode::split_sections;

pub(super) fn append_all(module: &Module, place: Place, binary: &mut Vec<u8>) {
    for custom in module.customs.iter().filter(|custom| custom.place == place) {
        let name = custom.name.as_str().into();
        match &custom.content {
            CustomContent::Raw(bytes) => {
                append(&CustomSection { name, data: bytes.into() }, binary)
            }
            CustomContent::Dylink(parts) => {
                append(&CustomSection { name, data: dylink(parts).into() }, binary)
            }
            CustomContent::Producers(fields) => append(&producers(fields), binary),
        }
    }
}

/// Where the name section goes in a `binary` that has all its other sections: after the last known
/// section, and before those that the tool conventions put after it. LLVM refuses any other order.
pub(super) fn place_of_names(binary: &[u8]) -> usize {
    let (sections, _) = split_sections(binary);
    let trailing = sections.iter().rev().take_while(|section| section.custom_name().is_some());
    let followers = trailing
        .filter(|section| matches!(section.custom_name(), Some("producers" | "target_features")));
    followers.last().map_or(binary.len(), |first| first.span.start as usize)
}

fn producers(fields: &[Vec<(String, String)>; 3]) -> ProducersSection {
    let mut section = ProducersSection::new();
    for (name, values) in
        PRODUCER_FIELDS.iter().zip(fields).filter(|(_, values)| !values.is_empty())
    {
        let mut field = ProducersField::new();
        values.iter().for_each(|(name, version)| _ = field.value(name, version));
        section.field(name, &field);
    }
    section
}

fn dylink(parts: &[DylinkPart]) -> Vec<u8> {
    let mut section = Vec::new();
    for part in parts {
        let mut content = Vec::new();
        part.count.iter().for_each(|count| count.encode(&mut content));
        for value in &part.values {
            match value {
                DylinkValue::Number(number) => number.encode(&mut content),
                DylinkValue::Text(text) => text.encode(&mut content),
            }
        }
        section.push(part.id);
        content.encode(&mut section);
    }
    section
}
