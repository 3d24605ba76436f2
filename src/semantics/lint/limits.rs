//! Valid modules that engines refuse. The figures are those of the WebAssembly JavaScript
//! interface, which engines outside the browser follow too, or V8's where those are lower.

use wasmparser::{Parser, Payload};

use super::{Lint, LintKind};
use crate::ast::{Composite, ElemItems, Expr, Extra, Func, MemoryType, Module, TableType, TypeIdx};
use crate::base::Offset;
use crate::language::{Op, Space};
use crate::semantics::Program;

#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub max: u64,
    /// What is counted, for the message.
    pub unit: &'static str,
}

const fn limit(max: u64, unit: &'static str) -> Limit {
    Limit { max, unit }
}

const DEPTH: Limit = limit(63, "supertypes above a type");
const FIELDS: Limit = limit(10_000, "fields in a struct");
const PARAMS: Limit = limit(1_000, "parameters in a signature");
const RESULTS: Limit = limit(1_000, "results in a signature");
const LOCALS: Limit = limit(50_000, "locals and parameters in a function");
const FIXED_ARRAY: Limit = limit(10_000, "operands of `array.new_fixed`");
const TABLE_SIZE: Limit = limit(10_000_000, "elements in a table");
const SEGMENT_SIZE: Limit = limit(10_000_000, "elements in a segment");
const PAGES: Limit = limit(262_144, "pages in a 64-bit memory");
const BRANCH_TARGETS: Limit = limit(65_520, "targets of `br_table`");
const IMPORTS: Limit = limit(1_000_000, "imports in a module");
const EXPORTS: Limit = limit(1_000_000, "exports in a module");
const GROUPS: Limit = limit(1_000_000, "`rec` groups in a module");
const BODY_SIZE: Limit = limit(7_654_321, "bytes in a function's body");
const MODULE_SIZE: Limit = limit(1 << 30, "bytes in a module");

/// Only the limits on tables and memories count imports.
const ITEMS: [(Space, Limit); 7] = [
    (Space::Type, limit(1_000_000, "types in a module")),
    (Space::Func, limit(1_000_000, "functions defined in a module")),
    (Space::Global, limit(1_000_000, "globals defined in a module")),
    (Space::Tag, limit(1_000_000, "tags defined in a module")),
    (Space::Data, limit(100_000, "data segments in a module")),
    (Space::Table, limit(100_000, "tables in a module")),
    (Space::Memory, limit(100, "memories in a module")),
];

/// Adds a lint for each limit that is exceeded.
struct Excesses<'a>(&'a mut Vec<Lint>);

impl Excesses<'_> {
    #[inline]
    fn number(&mut self, limit: Limit, count: u64, at: Offset) {
        if count > limit.max {
            self.0.push(Lint { at, kind: LintKind::EngineLimit { limit, count } });
        }
    }

    /// If there are too many `items`, reports the first one past the limit.
    #[inline]
    fn list<T>(&mut self, limit: Limit, items: &[T], at: impl Fn(&T) -> Offset) {
        if let Some(item) = items.get(limit.max as usize) {
            self.number(limit, items.len() as u64, at(item));
        }
    }
}

pub(super) fn check(program: Program, lints: &mut Vec<Lint>) {
    let mut found = Excesses(lints);
    check_types(program, &mut found);
    check_sizes(program.module, &mut found);
    check_counts(program.module, &mut found);
}

/// Whether [`check_binary`] could find anything. An encoding is never longer than its text, except
/// for lists of numbers in a data segment, such as `(i64 0 0 0)`.
pub(crate) fn may_exceed_size_limits(program: Program) -> bool {
    let data: usize = program.module.datas.iter().map(|data| data.bytes.len()).sum();
    (program.text.len() + data) as u64 > MODULE_SIZE.max
        || program
            .module
            .funcs
            .iter()
            .any(|func| func.head.span.range().len() as u64 > BODY_SIZE.max)
}

/// The limits on sizes in bytes. `binary` is the module's encoding.
pub(super) fn check_binary(program: Program, binary: &[u8], lints: &mut Vec<Lint>) {
    let mut found = Excesses(lints);
    found.number(MODULE_SIZE, binary.len() as u64, 0);
    if binary.len() as u64 > BODY_SIZE.max {
        let mut funcs = program.module.funcs.iter().filter(|func| !func.head.imported);
        for payload in Parser::new(0).parse_all(binary).map_while(Result::ok) {
            if let Payload::CodeSectionEntry(body) = payload
                && let Some(func) = funcs.next()
            {
                found.number(BODY_SIZE, body.as_bytes().len() as u64, func.head.span.start);
            }
        }
    }
}

fn check_types(program: Program, found: &mut Excesses) {
    for (index, def) in (0..).map(TypeIdx).zip(&program.module.types) {
        // Report only the first type past the limit, and not its subtypes.
        if u64::from(program.types.depth(index)) == DEPTH.max + 1 {
            found.number(DEPTH, DEPTH.max + 1, def.sub_at.unwrap_or(def.span.start));
        }
        found.list(FIELDS, def.composite.fields(), |field| field.at);
        if let Composite::Func(signature) = &def.composite {
            found.list(PARAMS, &signature.params, |param| param.at);
            found.list(RESULTS, &signature.results, |result| result.at);
        }
    }
}

pub(super) fn check_func(program: Program, func: &Func, lints: &mut Vec<Lint>) {
    let mut found = Excesses(lints);
    if let Some(last) = func.locals.last() {
        let signature = func.ty.as_ref().and_then(|ty| program.module.signature(ty));
        let count = signature.map_or(0, |signature| signature.params.len()) + func.locals.len();
        found.number(LOCALS, count as u64, last.at);
    }
    check_expr(&func.body, lints);
}

pub(super) fn check_expr(expr: &Expr, lints: &mut Vec<Lint>) {
    let mut found = Excesses(lints);
    // Each operand of `array.new_fixed` normally takes an instruction, so skip shorter code.
    if expr.instrs.len() as u64 > FIXED_ARRAY.max {
        for instr in expr.instrs.iter().filter(|instr| instr.op == Op::ArrayNewFixed) {
            found.number(FIXED_ARRAY, instr.args[1].into(), instr.at);
        }
    }
    if expr.extras.iter().any(|extra| branch_targets(extra) > BRANCH_TARGETS.max) {
        for instr in &expr.instrs {
            found.number(BRANCH_TARGETS, expr.extra(instr).map_or(0, branch_targets), instr.at);
        }
    }
}

/// The number of labels in a `br_table`, without the default one.
fn branch_targets(extra: &Extra) -> u64 {
    match extra {
        Extra::Labels(labels) => labels.len().saturating_sub(1) as u64,
        _ => 0,
    }
}

fn check_sizes(module: &Module, found: &mut Excesses) {
    for TableType { limits, .. } in module.tables.iter().filter_map(|table| table.ty) {
        found.number(TABLE_SIZE, limits.min, limits.at);
    }
    for MemoryType { limits, page_size_log2, .. } in
        module.memories.iter().filter_map(|memory| memory.ty)
    {
        if limits.is_64 && page_size_log2.is_none() {
            found.number(PAGES, limits.max.unwrap_or(limits.min), limits.at);
        }
    }
    for elem in &module.elems {
        match &elem.items {
            ElemItems::Funcs(funcs) => found.list(SEGMENT_SIZE, funcs, |func| func.at),
            ElemItems::Exprs { exprs, at, .. } => found.list(SEGMENT_SIZE, exprs, |_| *at),
        }
    }
}

fn check_counts(module: &Module, found: &mut Excesses) {
    let mut imports = module.imports.iter().flat_map(|import| &import.items);
    let import_count = imports.clone().count() as u64;
    if let Some(import) = imports.nth(IMPORTS.max as usize) {
        found.number(IMPORTS, import_count, import.name.at);
    }
    found.list(EXPORTS, &module.exports, |export| export.name.at);
    found.list(GROUPS, &module.groups, |group| group.span.start);
    for (space, limit) in ITEMS {
        let counts_imports = matches!(space, Space::Table | Space::Memory);
        let skipped =
            module.heads(space).take_while(|head| head.imported && !counts_imports).count();
        if let Some(head) = module.head(space, skipped + limit.max as usize) {
            found.number(limit, (module.len(space) - skipped) as u64, head.span.start);
        }
    }
}
