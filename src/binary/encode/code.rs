//! Instructions and function bodies.

use std::ops::Range;

use wasm_encoder::{Encode, MemArg, MemArgOrdering, MemArgTarget};

use super::names::CodeNames;
use super::sink::Sink;
use crate::ast::{
    Access, BlockType, Decl, Expr, Extra, Func, FuncIdx, Idx, Instr, Ordering, TypeIdx, ValType,
};
use crate::base::Offset;
use crate::binary::TYPED_SELECT;
use crate::language::{Immediates, Op, Space};

/// Where one function lies in the binary.
#[derive(Debug)]
pub(crate) struct FuncLayout {
    pub index: FuncIdx,
    /// The body, from its locals to its `end`, without the size before it.
    pub body: Range<usize>,
    /// For each instruction and the final `end`: its offset within the body, and in the text.
    pub instrs: Vec<(u32, Offset)>,
}

impl FuncLayout {
    pub(super) fn shifted(self, by: usize) -> FuncLayout {
        FuncLayout { body: self.body.start + by..self.body.end + by, ..self }
    }
}

/// A run of the code section's entries.
pub(crate) struct Bodies<'a> {
    pub(super) sink: Sink<'a>,
    /// For each function with branch hints, their offsets in its body and their values.
    pub(super) hints: Vec<(FuncIdx, Vec<(u32, bool)>)>,
    /// Whether any instruction names a data segment, which calls for a data count section.
    pub(super) uses_data: bool,
    pub(super) layouts: Vec<FuncLayout>,
    pub(super) names: CodeNames,
}

/// Encodes `funcs`, the first of which has the index `first`.
pub(super) fn bodies<'a>(
    mut sink: Sink<'a>,
    first: usize,
    funcs: &[Func],
    with_layout: bool,
) -> Bodies<'a> {
    /// Few functions need more bytes than this for each instruction.
    const TYPICAL_SIZE: usize = 3;
    let sizes =
        || funcs.iter().map(|func| (func.body.instrs.len() + func.locals.len() + 2) * TYPICAL_SIZE);
    sink.bytes.reserve(sizes().max().unwrap_or(0));
    let mut entries = Vec::with_capacity(sizes().sum());
    let (mut hints, mut uses_data, mut layouts) = (Vec::new(), false, Vec::new());
    for (index, func) in
        (first as u32..).map(FuncIdx).zip(funcs).filter(|(_, func)| !func.head.imported)
    {
        let (mut func_hints, mut offsets) = (Vec::new(), Vec::new());
        sink.bytes.clear();
        sink.locals(&func.locals);
        for instr in &func.body.instrs {
            let offset = sink.bytes.len() as u32;
            if let Some(likely) = instr.hint() {
                func_hints.push((offset, likely));
            }
            if with_layout {
                offsets.push((offset, instr.at));
            }
            if !sink.short_instr(instr) {
                uses_data |= instr.op.info().spaces.contains(&Some(Space::Data));
                sink.instr(&func.body, instr);
            }
        }
        offsets.extend(with_layout.then_some((sink.bytes.len() as u32, func.head.span.end - 1)));
        sink.opcode(Op::End, false, 0);
        sink.bytes.len().encode(&mut entries);
        layouts.extend(with_layout.then(|| FuncLayout {
            index,
            body: entries.len()..entries.len() + sink.bytes.len(),
            instrs: offsets,
        }));
        entries.extend(&sink.bytes);
        hints.extend((!func_hints.is_empty()).then_some((index, func_hints)));
    }
    sink.bytes = entries;
    Bodies { sink, hints, uses_data, layouts, names: CodeNames::default() }
}

impl Sink<'_> {
    fn locals(&mut self, locals: &[Decl]) {
        let runs = || locals.chunk_by(|a, b| a.ty == b.ty);
        self.put(runs().count());
        for run in runs() {
            self.number(run.len() as u32);
            self.val_type(run[0].ty, run[0].at);
        }
    }

    pub fn expr(&mut self, expr: &Expr) {
        expr.instrs.iter().for_each(|instr| self.instr(expr, instr));
        self.opcode(Op::End, false, 0);
    }

    #[inline(always)]
    fn instr(&mut self, expr: &Expr, instr: &Instr) {
        use Immediates as I;
        let (op, at, [first, second]) = (instr.op, instr.at, instr.args);
        let kind = op.info().immediates;
        if matches!(kind, I::Reftype | I::Cast | I::Select) {
            return self.typed_instr(expr, instr);
        }
        self.opcode(op, false, at);
        match kind {
            I::None | I::Closer => {}
            I::Label
            | I::Func
            | I::Type
            | I::Local
            | I::Global
            | I::Tag
            | I::Data
            | I::Elem
            | I::Table
            | I::Memory => self.number(first),
            I::TypeField
            | I::TypeCount
            | I::TypeData
            | I::TypeElem
            | I::TypeType
            | I::TypeTag
            | I::TableTable
            | I::MemoryMemory => {
                self.number(first);
                self.number(second);
            }
            I::I32 => self.put(first as i32),
            I::Block => self.block_type(expr, instr),
            I::Heaptype => self.heap_type(expr.ref_type(instr).heap, at),
            _ => self.rare_immediates(expr, instr),
        }
    }

    fn rare_immediates(&mut self, expr: &Expr, instr: &Instr) {
        use Immediates as I;
        let [first, second] = instr.args;
        match (instr.op.info().immediates, expr.extra(instr)) {
            (I::Memarg(_) | I::MemargLane(_) | I::Atomic(_) | I::Rmw(_), _) => {
                self.memarg(instr, expr.access(instr))
            }
            (I::I64, _) => self.put(instr.bits() as i64),
            (I::F32, _) => self.bytes.extend(first.to_le_bytes()),
            (I::F64, _) => self.bytes.extend(instr.bits().to_le_bytes()),
            (I::Lane(_) | I::Fence, _) => self.byte(instr.small),
            (I::TableElem | I::MemoryData, _) => {
                self.number(second);
                self.number(first);
            }
            (
                kind @ (I::OrderedGlobal | I::OrderedTable | I::OrderedType | I::OrderedTypeField),
                _,
            ) => {
                self.byte(instr.small);
                self.number(first);
                if kind == I::OrderedTypeField {
                    self.number(second);
                }
            }
            (I::TryTable, _) => {
                self.block_type(expr, instr);
                self.list(expr.catches(instr), |sink, catch| {
                    sink.byte(u8::from(catch.tag.is_none()) << 1 | u8::from(catch.with_ref));
                    catch.tag.iter().for_each(|tag| sink.index(tag.value));
                    sink.index(catch.label.value);
                });
            }
            (_, Some(Extra::Bytes(bytes))) => self.bytes.extend(bytes),
            (_, Some(Extra::Labels(labels))) => {
                self.put(labels.len() - 1);
                labels.iter().for_each(|label| self.index(label.value));
            }
            (_, Some(Extra::Signature(ty))) => {
                self.type_use(Some(ty));
                self.number(first);
            }
            (_, Some(Extra::Resume(resume))) => {
                self.number(first);
                resume.thrown.iter().for_each(|tag| self.index(tag.value));
                self.list(&resume.handlers, |sink, handler| {
                    sink.byte(handler.label.is_none().into());
                    sink.index(handler.tag.value);
                    handler.label.iter().for_each(|label| sink.index(label.value));
                });
            }
            _ => {}
        }
    }

    /// The instructions whose opcode depends on their types.
    fn typed_instr(&mut self, expr: &Expr, instr: &Instr) {
        let (op, at) = (instr.op, instr.at);
        match expr.extra(instr) {
            Some(Extra::Type(ValType::Ref(ty))) => {
                self.opcode(op, ty.nullable, at);
                self.heap_type(ty.heap, at);
            }
            Some(Extra::Cast(cast)) if self.is_draft => {
                // What fails the cast keeps its type in the draft, so it would still admit null.
                if cast.to.nullable && cast.from.is_some() {
                    self.not_in_draft(at, super::Construct::NonNullBranch);
                }
                self.opcode(op, cast.to.nullable, at);
                self.number(instr.args[0]);
                self.heap_type(cast.to.heap, at);
            }
            Some(Extra::Cast(cast)) => {
                let from = cast.from.unwrap_or(cast.to);
                self.opcode(op, false, at);
                self.byte(u8::from(cast.to.nullable) << 1 | u8::from(from.nullable));
                self.number(instr.args[0]);
                self.heap_type(from.heap, at);
                self.heap_type(cast.to.heap, at);
            }
            Some(Extra::Results(types)) => {
                self.byte(TYPED_SELECT);
                self.list(types, |sink, &ty| sink.val_type(ty, at));
            }
            _ => self.opcode(op, false, at),
        }
    }

    #[inline]
    fn block_type(&mut self, expr: &Expr, instr: &Instr) {
        match expr.block_type(instr) {
            BlockType::Empty => self.put(wasm_encoder::BlockType::Empty),
            BlockType::Result(ty) => self.val_type(ty, instr.at),
            BlockType::Use(ty) => self.signed_index(ty.index),
        }
    }

    fn memarg(&mut self, instr: &Instr, access: Access) {
        let kind = instr.op.info().immediates;
        let ordering = access.ordering.map(|ordering| match ordering {
            Ordering::SeqCst => wasm_encoder::Ordering::SeqCst,
            Ordering::AcqRel => wasm_encoder::Ordering::AcqRel,
        });
        self.put(MemArg {
            offset: access.offset,
            align: instr.small.into(),
            target: access.array.map_or(MemArgTarget::Memory(instr.args[0]), |array| {
                MemArgTarget::Array(array.value.map_or(0, TypeIdx::raw))
            }),
            ordering: ordering.map(if let Immediates::Rmw(_) = kind {
                MemArgOrdering::Rmw
            } else {
                MemArgOrdering::Op
            }),
        });
        if let Immediates::MemargLane(_) = kind {
            self.byte(access.lane);
        }
    }
}
