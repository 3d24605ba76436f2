//! Reads a binary with `wasmparser` and `wasmprinter`.
//!
//! `wasmprinter` is shown no names and no custom sections. Its text is then only a way into our
//! AST, and none of its choices reach the user.

use std::io;

use wasmparser::{CustomSectionReader, Encoding, KnownCustom, Parser, Payload, WasmFeatures};

use super::name_section::NameSection;
use crate::ast::{Module, Place, Section};
use crate::base::{MAX_TEXT_LEN, Span, WASM_MAGIC};
use crate::diagnostics::{Code, Diagnostic, Error, Result};
use crate::language::Space;

/// These make flags of bits that the standard reads as an alignment too large to be valid.
const ALIGNMENT_FLAGS: WasmFeatures =
    WasmFeatures::ACQUIRE_RELEASE_ATOMICS.union(WasmFeatures::MULTIBYTE_ARRAY_ACCESS);

/// What a binary holds beside its items.
#[derive(Default)]
pub(super) struct Sections<'a> {
    pub is_component: bool,
    pub names: NameSection<'a>,
    /// Without the names and the branch hints, which stand where they apply.
    pub customs: Vec<Custom<'a>>,
    /// Where the content of each name section starts.
    name_offsets: Vec<usize>,
    /// Where the code section starts, if no data count section comes before it.
    uncounted_code: Option<u64>,
}

pub(super) struct Custom<'a> {
    pub place: Place,
    pub section: CustomSectionReader<'a>,
}

impl<'a> Sections<'a> {
    pub fn read(binary: &'a [u8]) -> Result<Sections<'a>> {
        if !WASM_MAGIC.starts_with(&binary[..binary.len().min(WASM_MAGIC.len())]) {
            return Err(not_a_binary(binary));
        }
        let mut sections = Sections::default();
        let (mut place, mut has_data_count) = (Place::First, false);
        let mut placed_customs = 0;
        for payload in Parser::new(0).parse_all(binary) {
            match payload.map_err(|error| damaged(error.offset(), error.message()))? {
                Payload::Version { encoding: Encoding::Component, .. } => {
                    return Ok(Sections { is_component: true, ..sections });
                }
                Payload::Version { num: 1, .. } => {}
                Payload::Version { num, .. } => {
                    return Err(damaged(4, &format!("the version is {num}, and not 1")));
                }
                Payload::UnknownSection { id, range, .. } => {
                    return Err(damaged(range.start, &format!("no section has the id {id}")));
                }
                Payload::CustomSection(custom) => sections.add_custom(place, custom),
                Payload::DataCountSection { .. } => has_data_count = true,
                other => {
                    let Some((id, range)) = other.as_section() else { continue };
                    if section_with_id(id) == Some(Section::Code) && !has_data_count {
                        sections.uncounted_code = Some(range.start);
                    }
                    place = section_with_id(id).map_or(place, Place::After);
                    placed_customs = sections.customs.len();
                }
            }
        }
        if place != Place::First {
            sections.customs[placed_customs..].iter_mut().for_each(|last| last.place = Place::Last);
        }
        Ok(sections)
    }

    fn add_custom(&mut self, place: Place, custom: CustomSectionReader<'a>) {
        match custom.as_known() {
            KnownCustom::Name(reader) => {
                self.names.read(reader);
                self.name_offsets.push(custom.data_offset() as usize);
            }
            KnownCustom::BranchHints(_) => {}
            _ => self.customs.push(Custom { place, section: custom }),
        }
    }

    /// The module as text that has numbers for names.
    pub fn listing(&self, binary: &[u8]) -> Result<String> {
        // Renaming a section hides it, and keeps the offsets in errors true.
        let mut nameless = binary.to_vec();
        self.name_offsets.iter().for_each(|&content| nameless[content - 1] = b'_');
        let read = |features| {
            print(
                &nameless,
                wasmprinter::Config::new().indent_text("").features(features),
                Customs::Skip,
            )
        };
        read(WasmFeatures::all()).or_else(|error| read(!ALIGNMENT_FLAGS).map_err(|_| error))
    }

    /// The one rule of the binary format that takes a look at both sections and instructions.
    pub fn check_data_count(&self, module: &Module) -> Result<()> {
        let Some(offset) = self.uncounted_code else { return Ok(()) };
        let mut instrs = module.funcs.iter().flat_map(|func| &func.body.instrs);
        if instrs.any(|instr| instr.op.info().spaces.contains(&Some(Space::Data))) {
            let problem = "code names a data segment, and there is no data count section";
            return Err(damaged(offset, problem));
        }
        Ok(())
    }
}

fn section_with_id(id: u8) -> Option<Section> {
    use Section::*;
    let by_id = [
        Type, Import, Func, Table, Memory, Global, Export, Start, Elem, Code, Data, DataCount, Tag,
    ];
    by_id.get(usize::from(id).checked_sub(1)?).copied()
}

/// All of a binary in `wasmprinter`'s own words, for what our AST cannot hold.
pub(super) fn foreign_text(binary: &[u8], fold: bool) -> Result<String> {
    print(binary, wasmprinter::Config::new().fold_instructions(fold), Customs::Print)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Customs {
    Print,
    Skip,
}

fn print(binary: &[u8], config: &wasmprinter::Config, customs: Customs) -> Result<String> {
    let mut output = Output { text: String::new(), offset: 0, customs };
    config.print(binary, &mut output).map_err(|error| {
        match error.downcast_ref::<wasmparser::Error>() {
            Some(error) => damaged(error.offset(), error.message()),
            None => {
                refusal(format!("cannot print this binary at offset {:#x}: {error}", output.offset))
            }
        }
    })?;
    Ok(output.text)
}

struct Output {
    text: String,
    /// Of the last line that was started.
    offset: u64,
    customs: Customs,
}

impl wasmprinter::Print for Output {
    fn write_str(&mut self, text: &str) -> io::Result<()> {
        if self.text.len() + text.len() > MAX_TEXT_LEN {
            return Err(io::Error::other("its text would be 4 GiB or more"));
        }
        self.text.push_str(text);
        Ok(())
    }

    fn start_line(&mut self, offset: Option<u64>) {
        self.offset = offset.unwrap_or(self.offset);
    }

    fn print_custom_section(&mut self, _: &str, _: u64, _: &[u8]) -> io::Result<bool> {
        Ok(self.customs == Customs::Skip)
    }
}

fn damaged(offset: u64, problem: &str) -> Error {
    refusal(format!("malformed binary at offset {offset:#x}: {problem}"))
}

fn not_a_binary(bytes: &[u8]) -> Error {
    let message = r"not a WebAssembly binary: it does not have `\0asm` at offset 0x0";
    let mut error = Diagnostic::new(Code::MalformedBinary, Span::at(0), message);
    if matches!(bytes.trim_ascii_start(), [b'(' | b';', ..]) {
        error =
            error.note("it looks like text: `wgc fmt` formats that, and `wgc asm` assembles it");
    }
    Error::new("", vec![error])
}

/// A binary has no text for an error to point at.
pub(super) fn refusal(message: String) -> Error {
    Error::new("", vec![Diagnostic::new(Code::MalformedBinary, Span::at(0), message)])
}
