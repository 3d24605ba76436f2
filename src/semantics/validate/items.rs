//! The module's declarations, apart from the code in them.

use foldhash::{HashMap, HashMapExt};

use super::report::Reporter;
use crate::ast::*;
use crate::base::clip;
use crate::diagnostics::{Code, Diagnostic};
use crate::language::Feature;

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
}

fn check_limits(report: &mut Reporter, limits: Limits, what: &str, largest: u64, unit: &str) {
    if limits.is_64 {
        report.require(Feature::Memory64, limits.at, &format!("a 64-bit {what}"));
    }
    let message = match limits.max {
        Some(max) if max < limits.min => {
            format!("the {what}'s initial size, {}, is greater than its maximum, {max}", limits.min)
        }
        max if max.unwrap_or(limits.min) > largest => {
            format!("the size of this {what} can be at most {largest} {unit}")
        }
        _ => return,
    };
    report.add(Diagnostic::new(Code::Limits, report.span(limits.at), message));
}

fn check_table(report: &mut Reporter, table: &Table) {
    let Some(TableType { limits, shared, element, element_at }) = table.ty else { return };
    check_limits(
        report,
        limits,
        "table",
        if limits.is_64 { u64::MAX } else { u32::MAX.into() },
        "elements",
    );
    // WebAssembly 1.0 had this one reference type, here alone.
    if element != RefType::FUNCREF {
        report.ref_type(element, element_at);
    }
    if shared {
        check_shared(report, "table", element.into(), element_at);
    }
    if table.init.is_some() {
        report.require(
            Feature::FunctionReferences,
            table.head.span.start,
            "a table's initial value",
        );
    } else if !element.nullable && !table.head.imported {
        let message = format!(
            "a table of `{}` needs an initial value, since its elements cannot start as null",
            report.cx.explainer().show(element)
        );
        report.add(
            Diagnostic::new(Code::NoDefault, report.span(element_at), message)
                .note("write a constant expression after the type, or make the type nullable"),
        );
    }
}

fn check_memory(report: &mut Reporter, MemoryType { limits, shared, page_size_log2 }: MemoryType) {
    let page_bits = page_size_log2.unwrap_or(MemoryType::DEFAULT_PAGE_SIZE_LOG2);
    if page_size_log2.is_some() {
        report.require(Feature::CustomPageSizes, limits.at, "`pagesize`");
    }
    if page_bits != 0 && page_bits != MemoryType::DEFAULT_PAGE_SIZE_LOG2 {
        report.add(Diagnostic::new(
            Code::PageSize,
            report.span(limits.at),
            "a page is 1 byte or 65536 bytes, and no other size",
        ));
    }
    // The whole address range, but the number of pages must itself be an address.
    let address_bits = if limits.is_64 { 64 } else { 32 };
    let largest = (1_u128 << (address_bits - page_bits)).min((1 << address_bits) - 1);
    check_limits(report, limits, "memory", largest as u64, "pages");
    if shared {
        report.require(Feature::Threads, limits.at, "a shared memory");
        if limits.max.is_none() {
            report.add(Diagnostic::new(
                Code::Limits,
                report.span(limits.at),
                "a shared memory must have a maximum size",
            ));
        }
    }
}

fn check_shared(report: &mut Reporter, what: &str, ty: ValType, at: u32) {
    report.require(Feature::SharedEverythingThreads, at, &format!("a shared {what}"));
    if !report.cx.types.is_shared(ty) {
        let message = format!(
            "a shared {what} cannot hold `{}`, which is not shared",
            report.cx.explainer().show(ty)
        );
        report.add(Diagnostic::new(Code::Sharing, report.span(at), message));
    }
}

fn check_global(report: &mut Reporter, global: &Global) {
    let Some(GlobalType { ty, mutable, shared, at }) = global.ty else { return };
    report.val_type(ty, at);
    if shared {
        check_shared(report, "global", ty, at);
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
        let error = Diagnostic::new(
            Code::TagResults,
            report.span(tag.head.span.start),
            "an exception's tag cannot have results",
        );
        report.add(
            error
                .label(report.span(result.at), "a result")
                .note("only the tags of continuations do, with `--features stack-switching`"),
        );
    }
}

fn check_start(report: &mut Reporter, start: Ref<FuncIdx>) {
    let module = report.cx.module;
    let signature =
        report.item(&module.funcs, start).and_then(|func| module.signature(func.ty.as_ref()?));
    if let Some(decl) =
        signature.and_then(|signature| signature.params.first().or(signature.results.first()))
    {
        let error = Diagnostic::new(
            Code::StartType,
            report.span(start.at),
            "the start function can have no parameters and no results",
        );
        report.add(error.label(report.span(decl.at), "it has this one"));
    }
}

fn check_exports(report: &mut Reporter) {
    let (text, module) = (report.cx.text, report.cx.module);
    let mut seen = HashMap::with_capacity(module.exports.len());
    for export in &module.exports {
        let first = *seen.entry(export.name.spelling(text)).or_insert(export.name);
        if first != export.name {
            let span = export.name.span(text);
            let error = Diagnostic::new(
                Code::DuplicateExport,
                span,
                format!("two exports are named {}", clip(&text[span.range()])),
            );
            report.add(error.label(first.span(text), "the first is here"));
        }
        let Ref { at, value: Some(index) } = export.item else { continue };
        let (space, position) = (export.kind.space(), index as usize);
        if position >= module.len(space) {
            report.unknown_index(space, index, module.len(space), report.span(at));
        } else if export.kind == ExternKind::Global
            && module.globals[position].ty.is_some_and(|ty| ty.mutable)
        {
            report.require(Feature::MutableGlobal, at, "exporting a mutable global");
        }
    }
}
