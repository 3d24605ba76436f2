//! Instructions and function bodies.

use std::ops::Range;

use wasm_encoder::{Encode, MemArg, MemArgOrdering, MemArgTarget};

use super::names::EncodedNames;
use super::sink::Sink;
use crate::ast::{
    Access, BlockType, Cast, Catch, Decl, Expr, Func, FuncIdx, Idx, Instr, LabelDepth, Ordering,
    Ref, Resume, TypeIdx, ValType,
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

/// The encoded code section entries of a batch of functions.
pub(crate) struct Bodies<'a> {
    pub(super) sink: Sink<'a>,
    /// For each function with branch hints, their offsets in its body and their values.
    pub(super) hints: Vec<(FuncIdx, Vec<(u32, bool)>)>,
    /// Whether any instruction refers to a data segment, which requires a data count section.
    pub(super) uses_data: bool,
    pub(super) layouts: Vec<FuncLayout>,
    pub(super) names: EncodedNames,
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
    Bodies { sink, hints, uses_data, layouts, names: EncodedNames::default() }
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
    #[deny(clippy::wildcard_enum_match_arm)]
    fn instr(&mut self, expr: &Expr, instr: &Instr) {
        use Immediates as I;
        let (at, [first, second]) = (instr.at, instr.args);
        let kind = instr.op.info().immediates;
        if !matches!(kind, I::Reftype | I::Cast | I::Select) {
            self.opcode(instr.op, false, at);
        }
        match kind {
            // These write their own opcode, which depends on their types.
            I::Reftype => {
                let ty = expr.ref_type(instr);
                self.opcode(instr.op, ty.nullable, at);
                self.heap_type(ty.heap, at);
            }
            I::Cast => self.branch_on_cast(instr, expr.cast(instr)),
            I::Select => self.select(instr, expr.select_results(instr)),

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
            | I::MemoryMemory => self.numbers(&[first, second]),
            // The binary has the segment first, and the text has it last.
            I::TableElem | I::MemoryData => self.numbers(&[second, first]),
            I::OrderedGlobal | I::OrderedTable | I::OrderedType => {
                self.numbers(&[instr.small.into(), first]);
            }
            I::OrderedTypeField => self.numbers(&[instr.small.into(), first, second]),
            I::Lane(_) | I::Fence => self.byte(instr.small),
            I::I32 => self.put(first as i32),
            I::I64 => self.put(instr.bits() as i64),
            I::F32 => self.bytes.extend(first.to_le_bytes()),
            I::F64 => self.bytes.extend(instr.bits().to_le_bytes()),
            I::V128 | I::Shuffle => self.bytes.extend(expr.bytes(instr)),
            I::Heaptype => self.heap_type(expr.ref_type(instr).heap, at),
            I::Block => self.block_type(expr, instr),
            I::TryTable => {
                self.block_type(expr, instr);
                self.list(expr.catches(instr), Self::catch);
            }
            I::Labels => self.branch_table(expr.branch_table(instr)),
            I::TableTypeuse => {
                self.type_use(expr.call_type(instr));
                self.number(first);
            }
            I::Memarg(_) | I::MemargLane(_) | I::Atomic(_) | I::Rmw(_) => {
                self.memarg(instr, expr.access(instr));
            }
            I::TypeHandlers | I::TypeTagHandlers => {
                self.number(first);
                expr.resume(instr).inspect(|resume| self.resume(resume));
            }
        }
    }

    #[inline(always)]
    fn numbers(&mut self, numbers: &[u32]) {
        numbers.iter().for_each(|&number| self.number(number));
    }

    fn catch(&mut self, catch: &Catch) {
        self.byte(u8::from(catch.tag.is_none()) << 1 | u8::from(catch.with_ref));
        catch.tag.iter().for_each(|tag| self.index(tag.value));
        self.index(catch.label.value);
    }

    /// The count leaves out the default label, which comes last.
    fn branch_table(&mut self, labels: &[Ref<LabelDepth>]) {
        self.put(labels.len().saturating_sub(1));
        labels.iter().for_each(|label| self.index(label.value));
    }

    fn resume(&mut self, resume: &Resume) {
        resume.thrown.iter().for_each(|tag| self.index(tag.value));
        self.list(&resume.handlers, |sink, handler| {
            sink.byte(handler.label.is_none().into());
            sink.index(handler.tag.value);
            handler.label.iter().for_each(|label| sink.index(label.value));
        });
    }

    fn branch_on_cast(&mut self, instr: &Instr, Cast { from, to }: Cast) {
        let (op, at, label) = (instr.op, instr.at, instr.args[0]);
        if self.is_draft {
            // If the target is nullable, the standard makes the value non-null when the cast fails.
            // The draft leaves it nullable, so it cannot express this cast.
            if to.nullable && from.is_some() {
                self.not_in_draft(at, super::Construct::NonNullBranch);
            }
            self.opcode(op, to.nullable, at);
            self.number(label);
        } else {
            let from = from.unwrap_or(to);
            self.opcode(op, false, at);
            self.byte(u8::from(to.nullable) << 1 | u8::from(from.nullable));
            self.number(label);
            self.heap_type(from.heap, at);
        }
        self.heap_type(to.heap, at);
    }

    fn select(&mut self, instr: &Instr, results: Option<&[ValType]>) {
        let Some(results) = results else { return self.opcode(instr.op, false, instr.at) };
        self.byte(TYPED_SELECT);
        self.list(results, |sink, &ty| sink.val_type(ty, instr.at));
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
