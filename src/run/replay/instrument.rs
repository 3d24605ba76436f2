//! Makes the functions on a failed stack record their values.
//!
//! On entry, such a function allocates a *record*: a struct with its caller's record, its own index and
//! its arguments. Before the call that was on the stack, it puts its record into the global
//! [`Probe::Caller`], where the callee finds it. Before the instruction that failed, it copies the
//! operands into its record, and puts that into [`Probe::Failing`].

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use crate::ast::{
    Abstract, Binding, Composite, ExprBuilder, Field, Func, FuncIdx, HeapType, Idx, Indices, Instr,
    Module, RecGroup, RefType, TypeDef, TypeIdx, ValType,
};
use crate::base::Span;
use crate::language::{Op, Space};
use crate::run::engine;
use crate::run::executable::Executable;
use crate::run::fault::Frame;
use crate::run::prepare::{add_local, imported_global, instruction, params_of};
use crate::semantics::instr_type::{Scope, instr_type};

pub(super) const PARENT_FIELD: u32 = 0;
pub(super) const FUNC_FIELD: u32 = 1;
/// The parameters are followed by what the [`Capture`] lists.
pub(super) const FIRST_PARAM_FIELD: u32 = 2;

/// The globals that an instrumented module imports. The discriminant is the global's index.
#[derive(Clone, Copy)]
pub(super) enum Probe {
    Caller,
    Failing,
}

impl Probe {
    pub const ALL: [Probe; 2] = [Probe::Caller, Probe::Failing];
}

const ANYREF: ValType = ValType::Ref(Abstract::Any.heap().nullable());

/// What is recorded before the instruction that failed.
#[derive(Default)]
pub(super) struct Capture {
    /// Empty if the type of an operand depends on the code before it, as for `ref.as_non_null`.
    pub operands: Vec<ValType>,
    /// For each table or memory that the instruction names, what gives its size, and that size's type.
    sizes: Vec<(Instr, ValType)>,
    /// The table of an indirect call, with the type of its entries.
    pub callee: Option<(u32, ValType)>,
}

impl Capture {
    pub fn new(frame: &Frame, keeps_callee: bool) -> Capture {
        let (Executable { module, types, .. }, expr) = (frame.executable(), frame.body());
        let Some(instr) = frame.instr() else { return Capture::default() };
        let (features, func) = (engine::features(), module.funcs.get(frame.func.index()));
        let scope = Scope { module, types, features, func, expr, blocks: None };
        let operands = Vec::from_iter(instr_type(scope, &instr).operands().map(|it| it.ty));
        let is_unknown = |ty: &ValType| {
            matches!(ty, ValType::Unknown | ValType::Ref(RefType { heap: HeapType::Unknown, .. }))
        };
        if operands.is_empty() || operands.iter().any(is_unknown) {
            return Capture::default();
        }
        let mut capture = Capture { operands, ..Capture::default() };
        expr.for_each_index_of(&instr, |space, index| {
            let table = module.tables.get(index as usize).and_then(|it| it.ty);
            let memory = module.memories.get(index as usize).and_then(|it| it.ty);
            let (op, limits) = match (space, table, memory) {
                (Space::Table, Some(table), _) => {
                    capture.callee = keeps_callee.then_some((index, table.element.into()));
                    (Op::TableSize, table.limits)
                }
                (Space::Memory, _, Some(memory)) => (Op::MemorySize, memory.limits),
                _ => return,
            };
            capture.sizes.push((instruction(op, &[index], 0), limits.address_type()));
        });
        capture
    }

    fn types(&self) -> impl Iterator<Item = ValType> {
        let sizes = self.sizes.iter().map(|&(_, ty)| ty);
        self.operands.iter().copied().chain(sizes).chain(self.callee.map(|(_, ty)| ty))
    }
}

/// The positions in one function at which the failed stack was.
#[derive(Default)]
struct Positions {
    calls: HashSet<usize>,
    failing: Option<usize>,
}

/// A copy of the module of `executable`, in which the functions of `frames` record their values.
pub(super) fn instrumented(
    executable: &Arc<Executable>,
    frames: &[Frame],
    capture: &Capture,
) -> Module {
    let mut by_func: HashMap<FuncIdx, Positions> = HashMap::default();
    for (depth, frame) in frames.iter().enumerate() {
        if Arc::ptr_eq(&frame.compiled.executable, executable) {
            let positions = by_func.entry(frame.func).or_default();
            match depth {
                0 => positions.failing = frame.position,
                _ => positions.calls.extend(frame.position),
            }
        }
    }
    let mut module = executable.module.clone();
    import_probes(&mut module);
    for (index, original) in executable.module.funcs.iter().enumerate() {
        let positions = by_func.get(&FuncIdx(index as u32));
        if positions.is_none() && !original.body.instrs.iter().any(is_tail_call) {
            continue;
        }
        let params = Vec::from_iter(params_of(&executable.module, original).iter().map(|it| it.ty));
        let record = positions.map(|positions| {
            let captured = capture.types().filter(|_| positions.failing.is_some());
            (add_record_type(&mut module, params.iter().copied().chain(captured)), positions)
        });
        let func = &mut module.funcs[index];
        let mut rewriter = Rewriter { func, params: params.len(), code: ExprBuilder::default() };
        rewriter.body(FuncIdx(index as u32), record, capture);
    }
    module
}

fn is_tail_call(instr: &Instr) -> bool {
    matches!(instr.op, Op::ReturnCall | Op::ReturnCallIndirect | Op::ReturnCallRef)
}

fn import_probes(module: &mut Module) {
    module.for_each_index_mut(|space, index| {
        *index += if space == Space::Global { Probe::ALL.len() as u32 } else { 0 };
    });
    for probe in Probe::ALL {
        let (import, global) = imported_global("replay", probe as u32, ANYREF);
        module.imports.insert(probe as usize, import);
        module.globals.insert(probe as usize, global);
    }
}

/// Every field is mutable and has a default, so that a record can be filled in step by step.
fn add_record_type(module: &mut Module, values: impl Iterator<Item = ValType>) -> TypeIdx {
    let field = |ty: ValType| {
        let ty = ty.as_ref().map_or(ty, |it| it.heap.nullable().into());
        Field { binding: Binding::default(), ty, packed: None, mutable: true, at: 0 }
    };
    let fields = [ANYREF, ValType::I32].into_iter().chain(values).map(field).collect();
    let (span, first) = (Span::at(0), TypeIdx(module.types.len() as u32));
    module.types.push(TypeDef::new(span, Composite::Struct(fields)));
    module.groups.push(RecGroup { span, explicit: false, first, len: 1 });
    first
}

/// A function's record: its type, and the local that holds it.
#[derive(Clone, Copy)]
struct Record {
    ty: TypeIdx,
    local: u32,
}

struct Rewriter<'a> {
    func: &'a mut Func,
    params: usize,
    code: ExprBuilder,
}

impl Rewriter<'_> {
    /// A function without a `record` only hands its caller's record on to what it tail-calls.
    fn body(&mut self, index: FuncIdx, record: Option<(TypeIdx, &Positions)>, capture: &Capture) {
        let (body, caller) = (std::mem::take(&mut self.func.body), self.local(ANYREF));
        self.emit(Op::GlobalGet, &[Probe::Caller as u32]);
        self.emit(Op::LocalSet, &[caller]);
        let record = record.map(|(ty, positions)| (self.new_record(ty, index, caller), positions));
        for (position, instr) in body.instrs.iter().enumerate() {
            if let Some((record, positions)) = record {
                if positions.failing == Some(position) {
                    self.capture(record, capture);
                    self.publish(record.local, Probe::Failing);
                }
                if positions.calls.contains(&position) {
                    self.publish(record.local, Probe::Caller);
                }
            }
            if is_tail_call(instr) {
                self.publish(caller, Probe::Caller);
            }
            self.code.copy(&body, instr);
        }
        self.func.body = std::mem::take(&mut self.code).finish();
    }

    fn new_record(&mut self, ty: TypeIdx, func: FuncIdx, caller: u32) -> Record {
        let record = Record { ty, local: self.local(HeapType::defined(ty).nullable().into()) };
        self.emit(Op::StructNewDefault, &[ty.0]);
        self.emit(Op::LocalSet, &[record.local]);
        self.set_field(record, PARENT_FIELD, &[local_get(caller)]);
        self.set_field(record, FUNC_FIELD, &[instruction(Op::I32Const, &[func.0], 0)]);
        for param in 0..self.params as u32 {
            self.set_field(record, FIRST_PARAM_FIELD + param, &[local_get(param)]);
        }
        record
    }

    /// Leaves the stack as it was.
    fn capture(&mut self, record: Record, capture: &Capture) {
        let locals = Vec::from_iter(capture.operands.iter().map(|&ty| self.local(ty)));
        locals.iter().rev().for_each(|&local| self.emit(Op::LocalSet, &[local]));
        let operands = locals.iter().map(|&local| vec![local_get(local)]);
        let sizes = capture.sizes.iter().map(|&(size, _)| vec![size]);
        let callee = capture.callee.zip(locals.last()).map(|((table, _), &entry)| {
            vec![local_get(entry), instruction(Op::TableGet, &[table], 0)]
        });
        for (field, value) in
            (FIRST_PARAM_FIELD + self.params as u32..).zip(operands.chain(sizes).chain(callee))
        {
            self.set_field(record, field, &value);
        }
        locals.iter().for_each(|&local| self.code.push(local_get(local)));
    }

    fn set_field(&mut self, record: Record, field: u32, value: &[Instr]) {
        self.code.push(local_get(record.local));
        value.iter().for_each(|&instr| self.code.push(instr));
        self.emit(Op::StructSet, &[record.ty.0, field]);
    }

    fn publish(&mut self, local: u32, probe: Probe) {
        self.code.push(local_get(local));
        self.emit(Op::GlobalSet, &[probe as u32]);
    }

    fn local(&mut self, ty: ValType) -> u32 {
        add_local(self.func, self.params, ty)
    }

    fn emit(&mut self, op: Op, indices: &[u32]) {
        self.code.push(instruction(op, indices, 0));
    }
}

fn local_get(local: u32) -> Instr {
    instruction(Op::LocalGet, &[local], 0)
}
