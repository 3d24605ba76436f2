//! Puts functions with similar code next to each other, and drops the module's custom sections, the
//! names among them.
//!
//! gzip looks back only 32 kB for repeats, so this makes the download about 8% smaller.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::convert::Infallible;

use wasm_encoder::reencode::{Error, Reencode};
use wasm_encoder::{CodeSection, FunctionSection, Module};
use wasmparser::{
    CodeSectionReader, CustomSectionReader, FunctionSectionReader, KnownCustom, Name, Operator,
    Parser, Payload, TypeRef,
};

use crate::neighbours;

type Result<T> = std::result::Result<T, Error>;

struct Sorted {
    /// The old position of each function that the module defines, in the new order.
    order: Vec<usize>,
    /// From old index to new. Imports keep theirs, and are not here.
    indices: HashMap<u32, u32>,
}

pub(crate) fn sort_functions(binary: &[u8]) -> Result<Vec<u8>> {
    let (mut imported, mut bodies, mut names) = (0, Vec::new(), HashMap::new());
    let mut calls: HashMap<u32, usize> = HashMap::new();
    for payload in Parser::new(0).parse_all(binary) {
        match payload? {
            Payload::ImportSection(imports) => {
                for import in imports.into_imports() {
                    imported += u32::from(matches!(import?.ty, TypeRef::Func(_)));
                }
            }
            Payload::CodeSectionEntry(body) => {
                for operator in body.get_operators_reader()? {
                    if let Operator::Call { function_index } = operator? {
                        *calls.entry(function_index).or_default() += 1;
                    }
                }
                bodies.push(body.as_bytes());
            }
            Payload::CustomSection(section) => read_names(&section, &mut names)?,
            _ => {}
        }
    }
    // The functions that are called most get the indices that take one byte.
    let mut old: Vec<u32> = (imported..).take(bodies.len()).collect();
    old.sort_by_key(|index| Reverse(calls.get(index)));
    let mut by_name = old.split_off((0x80u32.saturating_sub(imported) as usize).min(old.len()));
    // Where the code gives no hint, the instances of a generic function stay together.
    by_name.sort_by_key(|index| names.get(index));
    let code: Vec<_> = by_name.iter().map(|index| bodies[(index - imported) as usize]).collect();
    old.extend(neighbours::order(&code).into_iter().map(|it| by_name[it]));
    let order = old.iter().map(|index| (index - imported) as usize).collect();
    let mut sorted = Sorted { order, indices: old.into_iter().zip(imported..).collect() };
    let mut module = Module::new();
    sorted.parse_core_module(&mut module, Parser::new(0), binary)?;
    Ok(module.finish())
}

fn read_names<'a>(
    section: &CustomSectionReader<'a>,
    names: &mut HashMap<u32, &'a str>,
) -> Result<()> {
    let KnownCustom::Name(subsections) = section.as_known() else { return Ok(()) };
    for subsection in subsections {
        if let Name::Function(functions) = subsection? {
            for naming in functions {
                let naming = naming?;
                names.insert(naming.index, naming.name);
            }
        }
    }
    Ok(())
}

impl Sorted {
    fn arrange<T: Clone>(
        &self,
        items: impl IntoIterator<Item = wasmparser::Result<T>>,
    ) -> Result<Vec<T>> {
        let items: Vec<T> = items.into_iter().collect::<wasmparser::Result<_>>()?;
        Ok(self.order.iter().map(|&position| items[position].clone()).collect())
    }
}

impl Reencode for Sorted {
    type Error = Infallible;

    fn function_index(&mut self, index: u32) -> Result<u32> {
        Ok(self.indices.get(&index).copied().unwrap_or(index))
    }

    fn parse_function_section(
        &mut self,
        functions: &mut FunctionSection,
        section: FunctionSectionReader,
    ) -> Result<()> {
        for ty in self.arrange(section)? {
            functions.function(ty);
        }
        Ok(())
    }

    fn parse_code_section(
        &mut self,
        code: &mut CodeSection,
        section: CodeSectionReader,
    ) -> Result<()> {
        self.arrange(section)?.into_iter().try_for_each(|body| self.parse_function_body(code, body))
    }

    fn parse_custom_section(&mut self, _: &mut Module, _: CustomSectionReader) -> Result<()> {
        Ok(())
    }
}
