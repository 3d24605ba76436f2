//! Instructions and function bodies. The instruction table says which immediates follow an opcode.

use std::iter;
use std::sync::LazyLock;

use super::error::{Malformed, Problem, Result};
use super::reader::{MAX_RESERVED, Reader, unknown};
use super::short_cut::ShortInstrs;
use super::types::type_use;
use crate::ast::{
    Access, Block, Cast, Catch, Decl, Expr, Extra, Func, FuncIdx, Handler, Instr, Ordering,
    RefType, Resume,
};
use crate::binary::{TYPED_SELECT, type_code};
use crate::language::{Dialect, Feature, Immediates, Op, Opcode, Space, draft};

const FIRST_PREFIX: u8 = 0xfb;
const LAST_PREFIX: u8 = 0xfe;
/// An upper bound on the code that follows a prefix byte.
const CODES_PER_PREFIX: usize = 0x200;

/// The flags in the alignment of a memory access.
pub(super) const HAS_ORDERING: u32 = 1 << 4;
const HAS_ARRAY: u32 = 1 << 5;
const HAS_MEMORY: u32 = 1 << 6;

/// Maps each opcode to its instruction, and to whether it is the instruction's second opcode. A
/// cast to a nullable type and a `select` with types use a second opcode.
pub(super) struct Opcodes {
    table: Vec<Option<(Op, bool)>>,
    short: ShortInstrs,
}

impl Opcodes {
    pub fn of(encoding: Dialect) -> &'static Opcodes {
        static STANDARD: LazyLock<Opcodes> = LazyLock::new(|| Opcodes::new(Dialect::Standard));
        static DRAFT: LazyLock<Opcodes> = LazyLock::new(|| Opcodes::new(Dialect::GcDraft));
        if encoding == Dialect::GcDraft { &DRAFT } else { &STANDARD }
    }

    fn new(encoding: Dialect) -> Opcodes {
        let mut table = vec![None; Opcodes::slot(Opcode::Prefixed(LAST_PREFIX + 1, 0))];
        let mut add = |opcode, op, is_second| table[Opcodes::slot(opcode)] = Some((op, is_second));
        let is_draft = encoding == Dialect::GcDraft;
        for &op in Op::all() {
            match op.info().opcode {
                Opcode::Prefixed(FIRST_PREFIX, _) if is_draft => {}
                opcode @ Opcode::Prefixed(prefix, code)
                    if op.info().immediates == Immediates::Reftype =>
                {
                    add(opcode, op, false);
                    add(Opcode::Prefixed(prefix, code + 1), op, true);
                }
                opcode => add(opcode, op, false),
            }
        }
        add(Opcode::Byte(TYPED_SELECT), Op::Select, true);
        for row in is_draft.then(|| draft::OPS.iter()).into_iter().flatten() {
            add(row.opcode, row.op, false);
            row.nullable_opcode.into_iter().for_each(|opcode| add(opcode, row.op, true));
        }
        Opcodes { short: ShortInstrs::new(|byte| table[usize::from(byte)]), table }
    }

    #[inline]
    fn slot(opcode: Opcode) -> usize {
        match opcode {
            Opcode::Byte(code) => code.into(),
            Opcode::Prefixed(prefix, code) => {
                usize::from(prefix - FIRST_PREFIX + 1) * CODES_PER_PREFIX + usize::from(code)
            }
        }
    }
}

/// The expression that is being read.
#[derive(Default)]
pub(super) struct Scratch {
    instrs: Vec<Instr>,
    extras: Vec<Extra>,
    /// For each open block, the instruction that started its current arm.
    arms: Vec<Op>,
}

impl Scratch {
    /// Takes the expression, and keeps the buffers for the next one.
    fn take_expr(&mut self) -> Expr {
        /// A longer buffer is given away, since a copy would double the memory of a huge function.
        const MAX_COPIED: usize = 8192;
        let instrs = match self.instrs.len() {
            ..=MAX_COPIED => self.instrs.as_slice().into(),
            _ => std::mem::take(&mut self.instrs).into(),
        };
        let extras = self.extras.drain(..).collect();
        self.instrs.clear();
        self.arms.clear();
        Expr { instrs, extras, is_nameless: true, is_unlabelled: true, ..Expr::default() }
    }
}

impl Reader<'_> {
    /// Reads the locals and the code into `func`, up to any error. Local declarations with a count
    /// of zero go to `empty_runs`.
    pub fn body(&mut self, func: &mut Func, empty_runs: &mut Vec<Decl>) -> Result<()> {
        let mut locals = Vec::new();
        for _ in 0..self.count()? {
            let (count, local) = (self.number()?, self.decl()?);
            locals.extend(iter::repeat_n(local, count as usize));
            empty_runs.extend((count == 0).then_some(local));
        }
        func.locals = locals.into();
        self.reserve_instrs();
        let result = self.instrs();
        func.body = self.scratch.take_expr();
        result.and_then(|()| self.finish())
    }

    /// Reserves space for an expression that takes the rest of the bytes. Growing the vectors
    /// instead would make threads contend in the allocator.
    pub fn reserve_instrs(&mut self) {
        // Code rarely has more than one instruction for every two bytes.
        let count = self.bytes.bytes_remaining() / 2;
        self.scratch.instrs.reserve(count);
        self.scratch.extras.reserve(count.min(MAX_RESERVED));
    }

    pub fn constant(&mut self) -> Result<Expr> {
        self.instrs()?;
        Ok(self.scratch.take_expr())
    }

    /// Skips a constant expression. It has no size prefix, so it must still be decoded. Adds the
    /// function of each `ref.func` to `funcs`.
    pub fn skip_constant(&mut self, funcs: &mut Vec<FuncIdx>) -> Result<()> {
        self.instrs()?;
        let references = self.scratch.instrs.iter().filter(|instr| instr.op == Op::RefFunc);
        funcs.extend(references.map(|instr| FuncIdx(instr.args[0])));
        self.scratch.instrs.clear();
        self.scratch.extras.clear();
        Ok(())
    }

    /// Reads up to the `end` that closes no block.
    fn instrs(&mut self) -> Result<()> {
        loop {
            let (rest, at) = (&self.whole[self.bytes.current_position()..], self.at());
            let len = self.opcodes.short.read(rest, at, &mut self.scratch.instrs);
            if len > 0 {
                self.bytes.read_bytes(len)?;
            }
            let at = self.at();
            self.last_instr = at;
            let (op, is_second) = self.opcode()?;
            if op.opens_block() {
                self.scratch.arms.push(op);
            } else if op.starts_arm() || op.closes_block() {
                match (self.scratch.arms.pop(), op) {
                    (None, Op::End) => return Ok(()),
                    (_, Op::End) | (Some(Op::Try), Op::Delegate) => {}
                    (Some(Op::If), Op::Else)
                    | (Some(Op::Try | Op::Catch), Op::Catch | Op::CatchAll) => {
                        self.scratch.arms.push(op);
                    }
                    _ => return Err(Malformed::new(at, Problem::Misplaced(op))),
                }
            }
            use Immediates as I;
            // Common kinds are built in place in the vector, because copying a value that was just
            // written field by field stalls the processor.
            let args = match op.info().immediates {
                I::None | I::Closer => [0; 2],
                I::Local | I::Label | I::Func | I::Global | I::Type => [self.number()?, 0],
                I::I32 => [self.bytes.read_var_i32()? as u32, 0],
                I::TypeField | I::TypeCount => [self.number()?, self.number()?],
                I::Block if self.eat(type_code::EMPTY_BLOCK) => [0; 2],
                I::Heaptype => {
                    let heap = self.heap_type()?;
                    let Scratch { instrs, extras, .. } = &mut self.scratch;
                    instrs.push_mut(Instr::new(op, at)).set_extra_index(extras.len());
                    extras.extend(iter::once_with(|| Extra::Type(heap.nullable().into())));
                    continue;
                }
                _ => {
                    let instr = self.immediates(Instr::new(op, at), is_second)?;
                    self.scratch.instrs.push(instr);
                    continue;
                }
            };
            self.scratch.instrs.push_mut(Instr::new(op, at)).args = args;
        }
    }

    #[inline]
    fn opcode(&mut self) -> Result<(Op, bool)> {
        let (at, byte) = (self.at(), self.byte()?);
        let (prefix, code, slot) = match byte {
            FIRST_PREFIX..=LAST_PREFIX => {
                let code = self.number()?;
                let opcode = ((code as usize) < CODES_PER_PREFIX)
                    .then_some(Opcode::Prefixed(byte, code as u16));
                (Some(byte), code, opcode.map(Opcodes::slot))
            }
            _ => (None, byte.into(), Some(byte.into())),
        };
        let found = slot.and_then(|slot| self.opcodes.table[slot]);
        found.ok_or_else(|| Malformed::new(at, Problem::UnknownOpcode { prefix, code }))
    }

    /// Reads immediates of any kind, and returns `instr` with them.
    #[inline(never)]
    #[deny(clippy::wildcard_enum_match_arm)]
    fn immediates(&mut self, mut instr: Instr, is_second: bool) -> Result<Instr> {
        use Immediates as I;
        let info = instr.op.info();
        if !self.may_name_data && info.spaces.contains(&Some(Space::Data)) {
            return Err(Malformed::new(instr.at, Problem::NoDataCount(instr.op)));
        }
        let mut extra = None;
        match info.immediates {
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
            | I::Memory
            | I::TableTable
            | I::MemoryMemory
            | I::TypeField
            | I::TypeData
            | I::TypeElem
            | I::TypeType
            | I::TypeTag => self.slots(&mut instr)?,
            I::Fence
            | I::OrderedGlobal
            | I::OrderedTable
            | I::OrderedType
            | I::OrderedTypeField => {
                instr.small = self.code(Ordering::AcqRel as u8, "memory ordering")?;
                self.slots(&mut instr)?;
            }
            I::TypeCount => instr.args = [self.number()?, self.number()?],
            // The binary has the segment first, and the text has it last.
            I::TableElem | I::MemoryData => {
                [instr.args[1], instr.args[0]] = [self.number()?, self.number()?]
            }
            I::I32 => instr.args[0] = self.bytes.read_var_i32()? as u32,
            I::I64 => instr.set_bits(self.bytes.read_var_i64()? as u64),
            I::F32 => instr.args[0] = self.bytes.read_u32()?,
            I::F64 => instr.set_bits(self.bytes.read_u64()?),
            I::Lane(_) => instr.small = self.byte()?,
            I::Block | I::TryTable => extra = self.block_header(instr.op)?,
            I::Memarg(_) | I::MemargLane(_) | I::Atomic(_) | I::Rmw(_) => {
                extra = self.access(&mut instr)?;
            }
            I::Heaptype | I::Reftype => {
                let nullable = is_second || info.immediates == I::Heaptype;
                extra = Some(Extra::Type(RefType { nullable, heap: self.heap_type()? }.into()));
            }
            I::Labels => {
                let mut labels = self.list(Self::index)?.into_vec();
                labels.push(self.index()?);
                extra = Some(Extra::Labels(labels.into()));
            }
            I::TableTypeuse => {
                extra = Some(Extra::Signature(Box::new(type_use(self.index()?))));
                self.slots(&mut instr)?;
            }
            I::Cast => extra = Some(Extra::Cast(Box::new(self.cast(&mut instr, is_second)?))),
            I::Select if is_second => extra = Some(Extra::Results(self.list(Self::val_type)?)),
            I::Select => {}
            I::V128 | I::Shuffle => {
                extra = self.bytes.read_bytes(16)?.as_array().copied().map(Extra::Bytes);
            }
            kind @ (I::TypeHandlers | I::TypeTagHandlers) => {
                self.slots(&mut instr)?;
                let thrown = (kind == I::TypeTagHandlers).then(|| self.index()).transpose()?;
                let handlers = self.list(Self::handler)?;
                extra = Some(Extra::Resume(Box::new(Resume { thrown, handlers })));
            }
        }
        if let Some(extra) = extra {
            instr.set_extra_index(self.scratch.extras.len());
            self.scratch.extras.push(extra);
        }
        Ok(instr)
    }

    /// Reads the plain indices that the instruction table lists.
    fn slots(&mut self, instr: &mut Instr) -> Result<()> {
        for slot in 0..instr.op.info().spaces.iter().flatten().count() {
            instr.args[slot] = self.number()?;
        }
        Ok(())
    }

    fn block_header(&mut self, op: Op) -> Result<Option<Extra>> {
        let (ty, result) = if self.eat(type_code::EMPTY_BLOCK) {
            (None, None)
        } else if self.at_type_code()? {
            (None, Some(self.val_type()?))
        } else {
            (Some(type_use(self.signed_index()?)), None)
        };
        let catches = if op == Op::TryTable { self.list(Self::catch)? } else { Box::default() };
        if ty.is_none() && catches.is_empty() {
            return Ok(result.map(Extra::Type));
        }
        Ok(Some(Extra::Block(Box::new(Block { alias: None, ty, result, catches }))))
    }

    fn catch(&mut self) -> Result<Catch> {
        let (at, kind) = (self.at(), self.code(0b11, "kind of catch clause")?);
        let tag = (kind & 2 == 0).then(|| self.index()).transpose()?;
        Ok(Catch { at, tag, with_ref: kind & 1 != 0, label: self.index()? })
    }

    fn handler(&mut self) -> Result<Handler> {
        let has_label = self.code(1, "kind of handler")? == 0;
        Ok(Handler { tag: self.index()?, label: has_label.then(|| self.index()).transpose()? })
    }

    /// The draft has no flags and no source type, and a second opcode for a nullable target.
    fn cast(&mut self, instr: &mut Instr, is_second: bool) -> Result<Cast> {
        let is_draft = self.settings.encoding == Dialect::GcDraft;
        let flags =
            if is_draft { u8::from(is_second) << 1 } else { self.code(0b11, "kind of cast")? };
        instr.args[0] = self.number()?;
        let from = (!is_draft).then(|| self.heap_type()).transpose()?;
        Ok(Cast {
            from: from.map(|heap| RefType { nullable: flags & 1 != 0, heap }),
            to: RefType { nullable: flags & 2 != 0, heap: self.heap_type()? },
        })
    }

    /// The immediates of a load or store.
    fn access(&mut self, instr: &mut Instr) -> Result<Option<Extra>> {
        let kind = instr.op.info().immediates;
        let (at, written) = (self.at(), self.number()?);
        let flag = |feature, flag| {
            if self.has_access_flags && self.settings.features.has(feature) { flag } else { 0 }
        };
        let flags = written
            & (HAS_MEMORY
                | flag(Feature::AcquireReleaseAtomics, HAS_ORDERING)
                | flag(Feature::MultibyteArrayAccess, HAS_ARRAY));
        let takes_ordering = || {
            matches!(kind, Immediates::Atomic(_) | Immediates::Rmw(_))
                && !instr.op.name().starts_with("memory.")
        };
        if written >= HAS_MEMORY << 1
            || flags & HAS_MEMORY != 0 && flags & HAS_ARRAY != 0
            || flags & HAS_ORDERING != 0 && !takes_ordering()
        {
            return Err(unknown(at, "alignment", written));
        }
        instr.small = (written ^ flags) as u8;
        let mut access = Access::default();
        if flags & HAS_MEMORY != 0 {
            instr.args[0] = self.number()?;
        } else if flags & HAS_ARRAY != 0 {
            access.array = Some(self.index()?);
        }
        if flags & HAS_ORDERING != 0 {
            // A read-modify-write instruction has the ordering in both halves of the byte.
            access.ordering = Some(match (self.at(), self.byte()?, kind) {
                (_, 0, _) => Ordering::SeqCst,
                (_, 0x01, Immediates::Atomic(_)) | (_, 0x11, Immediates::Rmw(_)) => {
                    Ordering::AcqRel
                }
                (at, code, _) => return Err(unknown(at, "memory ordering", code)),
            });
        }
        access.offset = self.bytes.read_var_u64()?;
        if let Immediates::MemargLane(_) = kind {
            access.lane = self.byte()?;
        } else if let (0, Ok(offset)) = (flags & !HAS_MEMORY, u32::try_from(access.offset)) {
            instr.args[1] = offset;
            return Ok(None);
        }
        Ok(Some(Extra::Access(Box::new(access))))
    }
}
