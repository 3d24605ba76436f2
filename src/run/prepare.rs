//! The changes that a module needs before the engine gets it.

use super::engine::Settings;
use super::executable::{HANDLE_MARK, new_export};
use crate::ast::{
    Binding, Decl, Expr, ExprBuilder, ExternKind, ExternName, Func, Global, GlobalType, Head,
    HeapType, Import, ImportItem, ImportLayout, Instr, MemoryType, Module, TypeIdx, ValType,
};
use crate::base::{Offset, Span};
use crate::language::Op;
use crate::semantics::validate::declared_funcs;

pub(super) fn for_engine(module: &mut Module, settings: &Settings) {
    module.customs.clear();
    separate_imports(module);
    export_funcs_and_tags(module);
    limit_shared_memories(module, settings.max_memory);
    keep_places_of_unreachable(module);
    if let Some(timeout) = settings.timeout {
        let nanoseconds = u64::try_from(timeout.as_nanos()).unwrap_or(u64::MAX);
        for index in 0..module.funcs.len() {
            let params = params_of(module, &module.funcs[index]).len();
            limit_waits(&mut module.funcs[index], params, nanoseconds);
        }
    }
}

/// Makes an import of each item of a compact import.
fn separate_imports(module: &mut Module) {
    for Import { span, module: from, items, .. } in std::mem::take(&mut module.imports) {
        module.imports.extend(items.into_iter().map(|item| Import {
            span,
            module: from.clone(),
            layout: ImportLayout::Single,
            items: vec![item],
        }));
    }
}

/// Exports each tag, and each function that a reference can point to. The host learns a value's name
/// by comparing the value with these exports.
fn export_funcs_and_tags(module: &mut Module) {
    let declared = (0..).zip(declared_funcs(module)).filter(|&(_, is_declared)| is_declared);
    let funcs = declared.map(|(index, _)| (ExternKind::Func, index));
    let tags = (0..module.tags.len() as u32).map(|index| (ExternKind::Tag, index));
    module.exports.extend(funcs.chain(tags).map(|(kind, index)| {
        new_export(format!("{HANDLE_MARK}{} {index}", kind.space().noun()), kind, index)
    }));
}

/// Wasmtime does not ask the host before a shared memory grows, so the limit goes into its type.
fn limit_shared_memories(module: &mut Module, max_memory: usize) {
    let types = module.memories.iter_mut().filter_map(|memory| memory.ty.as_mut());
    for MemoryType { limits, page_size_log2, .. } in types.filter(|ty| ty.shared) {
        let pages =
            max_memory as u64 >> page_size_log2.unwrap_or(MemoryType::DEFAULT_PAGE_SIZE_LOG2);
        limits.max = limits.max.map(|max| max.min(pages).max(limits.min));
    }
}

/// The compiler turns `(if … (then (unreachable)))` into one conditional trap, and reports that at the
/// `if`. A write to a global before each `unreachable` prevents this, and runs only on the way to a trap.
fn keep_places_of_unreachable(module: &mut Module) {
    let (global, zero) = (module.globals.len() as u32, |at| instruction(Op::I32Const, &[0], at));
    let ty = Some(GlobalType { ty: ValType::I32, mutable: true, shared: false, at: 0 });
    module.globals.push(Global { head: Head::default(), ty, init: Expr::single(zero(0)) });
    let is_unreachable = |instr: &Instr| instr.op == Op::Unreachable;
    for func in module.funcs.iter_mut().filter(|it| it.body.instrs.iter().any(is_unreachable)) {
        let mut code = ExprBuilder::default();
        for instr in &func.body.instrs {
            if is_unreachable(instr) {
                code.push(zero(instr.at));
                code.push(instruction(Op::GlobalSet, &[global], instr.at));
            }
            code.copy(&func.body, instr);
        }
        func.body = code.finish();
    }
}

/// Wasmtime cannot interrupt `memory.atomic.wait32` or `wait64`. So each waits at most for the time
/// limit, and is followed by an empty loop, where the engine looks at the clock.
fn limit_waits(func: &mut Func, params: usize, nanoseconds: u64) {
    let is_wait =
        |instr: &Instr| matches!(instr.op, Op::MemoryAtomicWait32 | Op::MemoryAtomicWait64);
    if !func.body.instrs.iter().any(is_wait) {
        return;
    }
    let (timeout, mut code) = (add_local(func, params, ValType::I64), ExprBuilder::default());
    for instr in &func.body.instrs {
        if is_wait(instr) {
            let plain = |op| instruction(op, &[], instr.at);
            let local = |op| instruction(op, &[timeout], instr.at);
            let mut limit = plain(Op::I64Const);
            limit.set_bits(nanoseconds);
            let least = [local(Op::LocalTee), limit, local(Op::LocalGet), limit, plain(Op::I64LtU)];
            least.into_iter().chain([plain(Op::Select)]).for_each(|added| code.push(added));
            code.copy(&func.body, instr);
            [Op::Loop, Op::End].into_iter().for_each(|op| code.push(plain(op)));
        } else {
            code.copy(&func.body, instr);
        }
    }
    func.body = code.finish();
}

/// A module with the types of `module`, which imports a global of each, in order.
pub(super) fn importing_each_type(module: &Module) -> Module {
    let (types, groups) = (module.types.clone(), module.groups.clone());
    let mut copy = Module { types, groups, ..Module::default() };
    for index in 0..module.types.len() as u32 {
        let (import, global) =
            imported_global("", index, HeapType::defined(TypeIdx(index)).nullable().into());
        copy.imports.push(import);
        copy.globals.push(global);
    }
    copy
}

/// A mutable global with the given index, which is imported from the module `from`.
pub(super) fn imported_global(from: &str, index: u32, ty: ValType) -> (Import, Global) {
    let name = |text: &str| ExternName { at: 0, text: text.into() };
    let items = vec![ImportItem { name: name(""), kind: ExternKind::Global, index }];
    let import =
        Import { span: Span::at(0), module: name(from), layout: ImportLayout::Single, items };
    let head = Head { imported: true, ..Head::default() };
    let ty = Some(GlobalType { ty, mutable: true, shared: false, at: 0 });
    (import, Global { head, ty, ..Global::default() })
}

pub(super) fn params_of<'a>(module: &'a Module, func: &'a Func) -> &'a [Decl] {
    func.ty.as_ref().and_then(|ty| module.signature(ty)).map_or(&[], |signature| &signature.params)
}

/// Adds a local to a function that has `params` parameters, and gives the local's index.
pub(super) fn add_local(func: &mut Func, params: usize, ty: ValType) -> u32 {
    let added = Decl { binding: Binding::default(), ty, at: 0 };
    func.locals = func.locals.iter().copied().chain([added]).collect();
    (params + func.locals.len() - 1) as u32
}

pub(super) fn instruction(op: Op, indices: &[u32], at: Offset) -> Instr {
    let mut instr = Instr::new(op, at);
    instr.args[..indices.len()].copy_from_slice(indices);
    instr
}
