//! Constant expressions that read a global which used to be imported, and is now defined.
//!
//! Only the `gc` feature lets a global or a segment read a defined global, and a table's initial
//! value can never read one.

use super::join::JoinedModules;
use super::{Failure, NeedReason, Problem};
use crate::ast::{
    Elem, Expr, ExprBuilder, Global, GlobalIdx, Idx, Instr, ItemId, Module, TableIdx,
};
use crate::language::{Op, Space};

/// The most instructions that a table's initial value is written out to.
const MAX_EXPANSION: usize = 100_000;

/// The instructions that give the same value wherever they stand.
const COPYABLE: [Op; 8] = [
    Op::I32Const,
    Op::I64Const,
    Op::F32Const,
    Op::F64Const,
    Op::V128Const,
    Op::RefNull,
    Op::RefFunc,
    Op::GlobalGet,
];

/// A table that the start function must fill with `value`, before anything is written to it.
pub(super) struct TableFill {
    pub table: TableIdx,
    pub value: Expr,
}

/// Puts a global's value in place of each read of it from another input, if that value is one
/// instruction that allocates nothing: `(global.get $base)` becomes `(i32.const 1024)`.
///
/// `global_order` has each global after those that it reads.
pub(super) fn mend(
    joined: &mut JoinedModules,
    global_order: &[u32],
) -> Result<Vec<TableFill>, Failure> {
    let globals = global_order.iter().map(|&index| ItemId { space: Space::Global, index });
    let segments = [Space::Elem, Space::Data]
        .map(|space| (0..joined.module.len(space)).map(move |index| ItemId::new(space, index)));
    for reader in globals.chain(segments.into_iter().flatten()) {
        // The expressions are taken out while the globals are read.
        let mut exprs = Vec::from_iter(exprs_of(&mut joined.module, reader).map(std::mem::take));
        for expr in &mut exprs {
            inlined(joined, reader, expr).into_iter().for_each(|value| *expr = value);
        }
        if exprs
            .iter()
            .flat_map(|expr| &expr.instrs)
            .any(|instr| foreign_global(joined, reader, instr).is_some())
        {
            joined.note_need(reader, NeedReason::ForeignGlobal);
        }
        exprs_of(&mut joined.module, reader).zip(exprs).for_each(|(slot, expr)| *slot = expr);
    }
    (0..joined.module.tables.len())
        .filter_map(|index| mend_table(joined, index).transpose())
        .collect()
}

/// The constant expressions of a global or a segment.
fn exprs_of(module: &mut Module, item: ItemId) -> impl Iterator<Item = &mut Expr> {
    let index = item.index as usize;
    let (single, elem) = match item.space {
        Space::Global => (Some(&mut module.globals[index].init), None),
        Space::Data => (module.datas[index].placement.as_mut().map(|it| &mut it.offset), None),
        _ => (None, Some(&mut module.elems[index])),
    };
    single.into_iter().chain(elem.into_iter().flat_map(Elem::exprs_mut))
}

/// The global that `instr` reads, if another input than that of `reader` defines it.
fn foreign_global<'a>(
    joined: &'a JoinedModules,
    reader: ItemId,
    instr: &Instr,
) -> Option<&'a Global> {
    let (index, global) = defined_global(&joined.module.globals, instr)?;
    (joined.input_of(ItemId { space: Space::Global, index: index.0 }) != joined.input_of(reader))
        .then_some(global)
}

/// `None` if `expr` has nothing to inline.
fn inlined(joined: &JoinedModules, reader: ItemId, expr: &Expr) -> Option<Expr> {
    let value_of = |instr: &Instr| {
        let value = &foreign_global(joined, reader, instr)?.init;
        matches!(value.instrs[..], [only] if COPYABLE.contains(&only.op)).then_some(value)
    };
    expr.instrs.iter().find_map(value_of)?;
    let mut inlined = ExprBuilder::default();
    for instr in &expr.instrs {
        match value_of(instr) {
            Some(value) => inlined.append(value),
            None => inlined.copy(expr, instr),
        }
    }
    Some(inlined.finish())
}

/// If the table's initial value still reads a defined global, that global's object must be put there
/// by the start function: a copy of its expression would allocate another object. Until then the
/// table holds null, or such a copy if it cannot hold null.
fn mend_table(joined: &mut JoinedModules, index: usize) -> Result<Option<TableFill>, Failure> {
    let (reader, table) = (ItemId::new(Space::Table, index), &joined.module.tables[index]);
    let Some(written) = &table.init else { return Ok(None) };
    let value = inlined(joined, reader, written).unwrap_or_else(|| written.clone());
    let globals = &joined.module.globals;
    if !value.instrs.iter().any(|instr| defined_global(globals, instr).is_some()) {
        joined.module.tables[index].init = Some(value);
        return Ok(None);
    }
    let too_large = joined.failure(reader, Problem::TableValue);
    let is_nullable = table.ty.is_some_and(|ty| ty.element.nullable);
    let placeholder = (!is_nullable).then(|| expanded(globals, &value).ok_or(too_large));
    joined.module.tables[index].init = placeholder.transpose()?;
    Ok(Some(TableFill { table: TableIdx(index as u32), value }))
}

/// `expr` with the value of each defined global written out. `None` if that is too long.
fn expanded(globals: &[Global], expr: &Expr) -> Option<Expr> {
    let (mut expanded, mut open) = (ExprBuilder::default(), vec![(expr, expr.instrs.iter())]);
    for _ in 0..MAX_EXPANSION {
        let Some((expr, instrs)) = open.last_mut() else { return Some(expanded.finish()) };
        match instrs.next().map(|instr| (instr, defined_global(globals, instr))) {
            Some((_, Some((_, global)))) => open.push((&global.init, global.init.instrs.iter())),
            Some((instr, None)) => expanded.copy(expr, instr),
            None => _ = open.pop(),
        }
    }
    None
}

/// The global that `instr` reads, if the module defines it.
fn defined_global<'a>(globals: &'a [Global], instr: &Instr) -> Option<(GlobalIdx, &'a Global)> {
    let index: GlobalIdx = instr.index(0).filter(|_| instr.op == Op::GlobalGet)?;
    Some((index, &globals[index.index()])).filter(|(_, global)| !global.head.imported)
}
