//! DWARF: one unit, with a line table and an entry for each function. Addresses count from the
//! start of the code section's content.

use foldhash::HashMap;
use gimli::write::{
    Address, AttributeValue, DwarfUnit, EndianVec, FileId, LineProgram, LineString, Sections,
    UnitEntryId,
};
use gimli::{Encoding, Format, LineEncoding, LittleEndian};

use super::{File, Function, LineTable, append_section};

/// LLVM writes version 4 for WebAssembly, so every reader supports it.
const ENCODING: Encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 4 };

/// Paths stay as they were given, so that the binary does not depend on where it was built.
const WORKING_FOLDER: &str = ".";

/// Adds the sections to the binary that `table` describes. Their unit is called `source`.
///
/// # Errors
/// If a section would pass the format's limit of 4 GiB.
pub(crate) fn append(
    table: &LineTable,
    source: &str,
    binary: &mut Vec<u8>,
) -> gimli::write::Result<()> {
    let Some(last) = table.layout.funcs.last() else { return Ok(()) };
    let mut unit = Unit::new(source, last.body.end - table.layout.code_start);
    for function in table.functions() {
        unit.add(table, &function, function.body.start - table.layout.code_start);
    }
    let mut sections = Sections::new(EndianVec::new(LittleEndian));
    unit.dwarf.write(&mut sections)?;
    sections.for_each(|id, data| {
        if !data.slice().is_empty() {
            append_section(id.name(), data.slice(), binary);
        }
        Ok(())
    })
}

struct Unit<'a> {
    dwarf: DwarfUnit,
    source: &'a str,
    files: HashMap<&'a str, FileId>,
}

impl<'a> Unit<'a> {
    fn new(source: &'a str, code_len: usize) -> Unit<'a> {
        let mut dwarf = DwarfUnit::new(ENCODING);
        let [folder, file] =
            [WORKING_FOLDER, source].map(|path| LineString::String(c_string(path)));
        dwarf.unit.line_program =
            LineProgram::new(ENCODING, LineEncoding::default(), folder, None, file, None);
        let mut unit = Unit { dwarf, source, files: HashMap::default() };
        let root = unit.dwarf.unit.root();
        unit.describe(root, Some(source), 0, code_len);
        let entry = unit.dwarf.unit.get_mut(root);
        entry.set(gimli::DW_AT_comp_dir, AttributeValue::String(c_string(WORKING_FOLDER)));
        entry.set(gimli::DW_AT_producer, AttributeValue::String(c_string("wgc")));
        // Claim to be C: DWARF has no code for WebAssembly, and debuggers skip unknown languages.
        entry.set(gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C));
        unit
    }

    fn add(&mut self, table: &LineTable<'a>, function: &Function<'a>, address: usize) {
        let entry = self.dwarf.unit.add(self.dwarf.unit.root(), gimli::DW_TAG_subprogram);
        self.describe(entry, function.name.as_deref(), address, function.body.len());
        self.dwarf.unit.line_program.begin_sequence(Some(Address::Constant(address as u64)));
        for (number, &(offset, location)) in function.rows.iter().enumerate() {
            let file = self.file(match location.map(|location| location.file) {
                Some(File::Own(file)) => &table.files[&file].path,
                Some(File::Named(name)) => name,
                None => self.source,
            });
            let row = self.dwarf.unit.line_program.row();
            row.address_offset = offset as u64;
            row.file = file;
            // Line 0 stands for code without a source.
            (row.line, row.column) =
                location.map_or((0, 0), |at| (at.line.into(), u64::from(at.column) + 1));
            row.prologue_end = number == 1;
            self.dwarf.unit.line_program.generate_row();
        }
        self.dwarf.unit.line_program.end_sequence(function.body.len() as u64);
    }

    fn describe(&mut self, entry: UnitEntryId, name: Option<&str>, address: usize, len: usize) {
        let entry = self.dwarf.unit.get_mut(entry);
        if let Some(name) = name {
            entry.set(gimli::DW_AT_name, AttributeValue::String(c_string(name)));
        }
        entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(Address::Constant(address as u64)));
        entry.set(gimli::DW_AT_high_pc, AttributeValue::Data4(len as u32));
    }

    fn file(&mut self, name: &'a str) -> FileId {
        *self.files.entry(name).or_insert_with(|| {
            let program = &mut self.dwarf.unit.line_program;
            let name = LineString::String(c_string(name));
            program.add_file(name, program.default_directory(), None)
        })
    }
}

/// Replaces each NUL, which would end the string early.
fn c_string(text: &str) -> Vec<u8> {
    text.replace('\0', "\u{fffd}").into_bytes()
}
