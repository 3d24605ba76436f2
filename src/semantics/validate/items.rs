//! The module's declarations, apart from the code in them.

use crate::semantics::validate::Anchor;
use foldhash::{HashMap, HashMapExt};

use super::ModuleErrorKind as Error;
use super::report::Reporter;
use crate::ast::{
    ExternKind, FuncIdx, Global, GlobalType, ImportLayout, Limits, MemoryType, Ref, RefType, Table,
    TableType, Tag, ValType,
};
use crate::base::Offset;
use crate::language::{Feature, Space};

pub(super) fn check(report: &mut Reporter) {
    let module = report.cx.module;
    for import in module.imports.iter().filter(|import| import.layout != ImportLayout::Single) {
        report.require(Feature::CompactImports, import.span.start, "an import of several items");
    }
    for func in module.funcs.iter().filter(|func| func.head.imported) {
        func.ty.iter().for_each(|ty| _ = report.type_use(ty));
        if func.exact {
            report.require(Feature::CustomDescriptors, func.head.span.start, "an exact import");
        }
    }
    if let Some(second) = module.tables.get(1) {
        report.require(Feature::ReferenceTypes, second.head.span.start, "a second table");
    }
    if let Some(second) = module.memories.get(1) {
        report.require(Feature::MultiMemory, second.head.span.start, "a second memory");
    }
    module.tables.iter().for_each(|table| check_table(report, table));
    module.memories.iter().filter_map(|memory| memory.ty).for_each(|ty| check_memory(report, ty));
    module.globals.iter().for_each(|global| check_global(report, global));
    module.tags.iter().for_each(|tag| check_tag(report, tag));
    module.starts.iter().for_each(|&start| check_start(report, start));
    check_exports(report);
    module.empty_local_runs.iter().for_each(|run| report.val_type(run.ty, run.at));
}

fn check_limits(report: &mut Reporter, space: Space, limits: Limits, largest: u64) {
    if limits.is_64 {
        let what = if space == Space::Table { "a 64-bit table" } else { "a 64-bit memory" };
        report.require(Feature::Memory64, limits.at, what);
    }
    let max = limits.max.unwrap_or(limits.min);
    if max < limits.min {
        report.add(limits.at, Error::MinimumAboveMaximum(space, limits));
    } else if max > largest {
        report.add(limits.at, Error::SizeOutOfRange { space, largest });
    }
}

fn check_table(report: &mut Reporter, table: &Table) {
    let Some(TableType { limits, shared, element, element_at }) = table.ty else { return };
    let largest = if limits.is_64 { u64::MAX } else { u32::MAX.into() };
    check_limits(report, Space::Table, limits, largest);
    // A `funcref` table needs no feature: WebAssembly 1.0 has it.
    if element != RefType::FUNCREF {
        report.ref_type(element, element_at);
    }
    if shared {
        check_shared(report, Space::Table, element.into(), element_at);
    }
    if table.init.is_some() {
        report.require(
            Feature::FunctionReferences,
            table.head.span.start,
            "a table's initial value",
        );
    } else if !element.nullable && !table.head.imported {
        report.add(element_at, Error::TableWithoutInitialValue(element));
    }
}

fn check_memory(report: &mut Reporter, MemoryType { limits, shared, page_size_log2 }: MemoryType) {
    let page_bits = page_size_log2.unwrap_or(MemoryType::DEFAULT_PAGE_SIZE_LOG2);
    if page_size_log2.is_some() {
        report.require(Feature::CustomPageSizes, limits.at, "`pagesize`");
    }
    if page_bits != 0 && page_bits != MemoryType::DEFAULT_PAGE_SIZE_LOG2 {
        report.add(limits.at, Error::PageSize);
    }
    // A memory may fill its address range, but its page count must fit in the address type.
    let address_bits = if limits.is_64 { 64 } else { 32 };
    let largest = (1_u128 << (address_bits - page_bits)).min((1 << address_bits) - 1);
    check_limits(report, Space::Memory, limits, largest as u64);
    if shared {
        report.require(Feature::Threads, limits.at, "a shared memory");
        if limits.max.is_none() {
            report.add(limits.at, Error::SharedWithoutMaximum);
        }
    }
}

fn check_shared(report: &mut Reporter, holder: Space, ty: ValType, at: Offset) {
    let what = if holder == Space::Table { "a shared table" } else { "a shared global" };
    report.require(Feature::SharedEverythingThreads, at, what);
    if !report.cx.types.is_shared(ty) {
        report.add(at, Error::UnsharedContent { holder, ty });
    }
}

fn check_global(report: &mut Reporter, global: &Global) {
    let Some(GlobalType { ty, mutable, shared, at }) = global.ty else { return };
    report.val_type(ty, at);
    if shared {
        check_shared(report, Space::Global, ty, at);
    }
    if mutable && global.head.imported {
        report.require(Feature::MutableGlobal, at, "importing a mutable global");
    }
}

fn check_tag<'a>(report: &mut Reporter<'a>, tag: &'a Tag) {
    if !report.cx.features.has(Feature::LegacyExceptions) {
        report.require(Feature::Exceptions, tag.head.span.start, "a tag");
    }
    let result = tag.ty.as_ref().and_then(|ty| report.type_use(ty)?.results.first());
    if let Some(result) = result.filter(|_| !report.cx.features.has(Feature::StackSwitching)) {
        report.add(tag.head.span.start, Error::TagResults { result: result.at });
    }
}

fn check_start(report: &mut Reporter, start: Ref<FuncIdx>) {
    let module = report.cx.module;
    let signature =
        report.item(&module.funcs, start).and_then(|func| module.signature(func.ty.as_ref()?));
    if let Some(decl) =
        signature.and_then(|signature| signature.params.first().or(signature.results.first()))
    {
        report.add(start.at, Error::StartType { decl: decl.at });
    }
}

fn check_exports(report: &mut Reporter) {
    let module = report.cx.module;
    let mut seen = HashMap::with_capacity(module.exports.len());
    for (position, export) in module.exports.iter().enumerate() {
        let first = *seen.entry(export.name.as_str()).or_insert(export.name.at);
        if first != export.name.at {
            report.add(export.name.at, Error::DuplicateExport { first, export: position });
        }
        let Ref { at, value: Some(index) } = export.item else { continue };
        let (space, position) = (export.kind.space(), index as usize);
        if position >= module.len(space) {
            report.unknown_index(space, index, module.len(space), Anchor::At(at));
        } else if export.kind == ExternKind::Global
            && module.globals[position].ty.is_some_and(|ty| ty.mutable)
        {
            report.require(Feature::MutableGlobal, at, "exporting a mutable global");
        }
    }
}
