//! Relocatable objects for `wasm-ld`, as `Linking.md` of the WebAssembly tool conventions
//! describes them.
//!
//! The module is reduced to what the linker reads, and encoded as usual. Its code section is then
//! written again with padded indices, and the linker's custom sections are appended.

mod code;
mod features;
mod refusals;
mod symbols;

use std::mem::take;

use foldhash::HashSet;
pub(crate) use refusals::{Reason, Refusal};
use symbols::Symbols;
use wasm_encoder::{CustomSection, RawSection, Section as _, SectionId};

use super::decode::split_sections;
use super::encode::{self, Encoded};
use crate::ast::{
    Elem, ElemItems, ElemMode, Expr, ExternKind, ExternName, FuncIdx, Head, Import, ImportItem,
    ImportLayout, Indices, Instr, ItemId, Limits, Module, Placement, Ref, RefType, Table, TableIdx,
    TableType,
};
use crate::language::{Dialect, Op, Space};

/// The module name of an import that another object is to define.
const LINKED_MODULE: &str = "env";
/// The table that the linker makes for C's function pointers.
const FUNCTION_TABLE: &str = "__indirect_function_table";
/// Slot 0 of that table is the null pointer.
const FIRST_SLOT: u32 = 1;

const FEATURES_SECTION: &str = "target_features";

/// Encodes a valid module as an object, or returns all that an object cannot express, in text order.
pub(crate) fn encode(mut module: Module) -> Result<Vec<u8>, Vec<Refusal>> {
    let refusals = refusals::of(&module);
    if !refusals.is_empty() {
        return Err(refusals);
    }
    let (mut symbols, features) = (Symbols::of(&module), features::section(&module));
    let mut customs = take(&mut module.customs);
    simplify(&mut module);
    let referenced = referenced_funcs(&module);
    if !referenced.is_empty() {
        add_to_function_table(&mut module, &mut symbols, &referenced);
    }

    let settings = encode::Settings { encoding: Dialect::Standard, layout: true };
    let Encoded { mut binary, layout, .. } = encode::encode(&module, settings);
    let mut relocations = None;
    if !layout.funcs.is_empty() {
        // Without data and custom sections, the code section is the last.
        let (sections, _) = split_sections(&binary);
        let position = sections.len() - 1;
        let start = sections[position].span.start as usize;
        let code = code::widen(&module, &binary, &layout, &symbols, &referenced);
        binary.truncate(start);
        RawSection { id: SectionId::Code.into(), data: &code.bytes }.append_to(&mut binary);
        relocations = code.relocation_section(position);
    }

    // LLVM requires this order.
    let mut append = |name: &str, data: &[u8]| {
        CustomSection { name: name.into(), data: data.into() }.append_to(&mut binary);
    };
    append("linking", &symbols.linking_section());
    relocations.inspect(|data| append("reloc.CODE", data));
    customs.sort_by_key(|custom| {
        (custom.name == FEATURES_SECTION, custom.name == "producers", custom.position.rank())
    });
    customs.iter().for_each(|custom| append(&custom.name, &custom.bytes));
    if customs.last().is_none_or(|custom| custom.name != FEATURES_SECTION) {
        features.inspect(|data| append(FEATURES_SECTION, data));
    }
    Ok(binary)
}

/// Removes what the symbols replace, and the encodings that LLVM cannot read.
fn simplify(module: &mut Module) {
    module.exports.clear();
    module.debug_names = Default::default();
    // Only declarative segments get this far.
    module.elems.clear();
    module.memories.iter_mut().flat_map(|it| &mut it.ty).for_each(|ty| ty.page_size_log2 = None);
    module.groups.retain(|group| group.len > 0);
    module.groups.iter_mut().for_each(|group| group.explicit = false);
    let singles = take(&mut module.imports).into_iter().flat_map(|import| {
        let Import { span, module, items, .. } = import;
        items.into_iter().map(move |item| Import {
            span,
            module: module.clone(),
            layout: ImportLayout::Single,
            items: vec![item],
        })
    });
    module.imports = singles.collect();
}

/// The functions that a `ref.func` names, in index order.
fn referenced_funcs(module: &Module) -> Vec<FuncIdx> {
    let instrs = module.funcs.iter().flat_map(|func| &func.body.instrs);
    let funcs = instrs.filter(|instr| instr.op == Op::RefFunc).filter_map(|instr| instr.index(0));
    let mut funcs = Vec::from_iter(HashSet::from_iter(funcs));
    funcs.sort_unstable();
    funcs
}

/// Lists `funcs` in the linker's function table, as `clang` does for a function whose address is
/// taken. `wasm-ld` drops declarative segments, so this is what keeps `ref.func` valid.
fn add_to_function_table(module: &mut Module, symbols: &mut Symbols, funcs: &[FuncIdx]) {
    let table = symbols.function_table().unwrap_or_else(|| import_function_table(module, symbols));
    let is_64 = module.tables[table.0 as usize].ty.is_some_and(|ty| ty.limits.is_64);
    let mut offset = Instr::new(if is_64 { Op::I64Const } else { Op::I32Const }, 0);
    offset.set_bits(FIRST_SLOT.into());
    let target = (table.0 != 0).then_some(Ref { at: 0, value: Some(table) });
    module.elems.push(Elem {
        head: Head::default(),
        mode: ElemMode::Active(Placement { target, offset: Expr::single(offset), inline: false }),
        items: ElemItems::Funcs(funcs.iter().map(|&it| Ref { at: 0, value: Some(it) }).collect()),
    });
}

/// Imports the linker's function table as table 0.
fn import_function_table(module: &mut Module, symbols: &mut Symbols) -> TableIdx {
    let renumber = |space, index: &mut u32| *index += u32::from(space == Space::Table);
    module.for_each_index_mut(renumber);
    symbols.renumber(renumber);

    let limits = Limits { at: 0, is_64: false, min: 0, max: None };
    let ty = TableType { limits, shared: false, element: RefType::FUNCREF, element_at: 0 };
    let head = Head { imported: true, ..Head::default() };
    module.tables.insert(0, Table { head, ty: Some(ty), init: None });
    let name = |text: &str| ExternName { at: 0, text: text.into() };
    let item = ImportItem { name: name(FUNCTION_TABLE), kind: ExternKind::Table, index: 0 };
    symbols.add_import(ItemId::imported(&item), LINKED_MODULE, FUNCTION_TABLE);
    let (span, layout) = (head.span, ImportLayout::Single);
    module
        .imports
        .insert(0, Import { span, module: name(LINKED_MODULE), layout, items: vec![item] });
    TableIdx(0)
}
