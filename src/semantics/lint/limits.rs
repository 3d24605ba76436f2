//! Valid modules that engines refuse. The figures are those of the WebAssembly JavaScript
//! interface, which engines outside the browser follow too.

use super::sparingly;
use crate::ast::*;
use crate::base::Offset;
use crate::diagnostics::{Code, Diagnostic};
use crate::driver::Analysis;
use crate::language::{Op, Space, lex};

#[derive(Clone, Copy)]
struct Limit {
    max: u64,
    /// What is counted, and in what.
    unit: &'static str,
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
const PAGES: Limit = limit((1 << 37) - 1, "pages in a 64-bit memory");
const IMPORTS: Limit = limit(1_000_000, "imports in a module");
const EXPORTS: Limit = limit(1_000_000, "exports in a module");
const ITEMS: [(Space, Limit); 7] = [
    (Space::Type, limit(1_000_000, "types in a module")),
    (Space::Func, limit(1_000_000, "functions in a module")),
    (Space::Global, limit(1_000_000, "globals in a module")),
    (Space::Tag, limit(1_000_000, "tags in a module")),
    (Space::Data, limit(100_000, "data segments in a module")),
    (Space::Table, limit(100_000, "tables in a module")),
    (Space::Memory, limit(100, "memories in a module")),
];

struct Excess {
    limit: Limit,
    count: u64,
    at: Offset,
}

#[derive(Default)]
struct Excesses(Vec<Excess>);

impl Excesses {
    #[inline]
    fn number(&mut self, limit: Limit, count: u64, at: Offset) {
        if count > limit.max {
            self.0.push(Excess { limit, count, at });
        }
    }

    /// Blames the first of `items` that is over the limit.
    #[inline]
    fn list<T>(&mut self, limit: Limit, items: &[T], at: impl Fn(&T) -> Offset) {
        if let Some(item) = items.get(limit.max as usize) {
            self.number(limit, items.len() as u64, at(item));
        }
    }
}

pub(super) fn check(analysis: &Analysis) -> Vec<Diagnostic> {
    let mut found = Excesses::default();
    check_types(analysis, &mut found);
    check_code(analysis.module(), &mut found);
    check_sizes(analysis.module(), &mut found);
    check_counts(analysis.module(), &mut found);
    sparingly(found.0, |Excess { limit: Limit { max, unit }, count, at }| {
        let message = format!("{count} {unit} exceed the limit of {max} that engines enforce");
        Diagnostic::new(Code::EngineLimit, lex::form_at(analysis.text, at), message)
            .note("the module is valid, but browsers and other engines will refuse to compile it")
    })
}

fn check_types(analysis: &Analysis, found: &mut Excesses) {
    for (index, def) in (0..).map(TypeIdx).zip(&analysis.module().types) {
        // The types further down are too deep for the same reason.
        if u64::from(analysis.types.depth(index)) == DEPTH.max + 1 {
            found.number(DEPTH, DEPTH.max + 1, def.sub_at.unwrap_or(def.span.start));
        }
        found.list(FIELDS, def.composite.fields(), |field| field.at);
        if let Composite::Func(signature) = &def.composite {
            found.list(PARAMS, &signature.params, |param| param.at);
            found.list(RESULTS, &signature.results, |result| result.at);
        }
    }
}

fn check_code(module: &Module, found: &mut Excesses) {
    for func in &module.funcs {
        let Some(last) = func.locals.last() else { continue };
        let signature = func.ty.as_ref().and_then(|ty| module.signature(ty));
        let count = signature.map_or(0, |signature| signature.params.len()) + func.locals.len();
        found.number(LOCALS, count as u64, last.at);
    }
    // The operands take an instruction each, so shorter code need not be read.
    let exprs = module.funcs.iter().map(|func| &func.body).chain(module.constant_exprs());
    for expr in exprs.filter(|expr| expr.instrs.len() as u64 > FIXED_ARRAY.max) {
        for instr in expr.instrs.iter().filter(|instr| instr.op == Op::ArrayNewFixed) {
            found.number(FIXED_ARRAY, instr.args[1].into(), instr.at);
        }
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
    found.list(IMPORTS, &module.imports, |import| import.span.start);
    found.list(EXPORTS, &module.exports, |export| export.name.offset());
    for (space, limit) in ITEMS {
        if let Some(head) = module.head(space, limit.max as usize) {
            found.number(limit, module.len(space) as u64, head.span.start);
        }
    }
}
