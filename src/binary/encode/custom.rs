//! The custom sections that annotations ask for.

use wasm_encoder::{CustomSection, Encode, ProducersField, ProducersSection};

use super::append;
use crate::ast::{CustomContent, DylinkPart, DylinkValue, Module, PRODUCER_FIELDS, Place};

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
