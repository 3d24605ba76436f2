//! The code section of an object. Each index that the linker will change is padded to five bytes,
//! and gets a relocation.

use wasm_encoder::{Encode, Instruction};

use super::FIRST_SLOT;
use super::symbols::Symbols;
use crate::ast::{BlockType, Expr, FuncIdx, Idx, Instr, ItemId, Module, PerItem};
use crate::binary::encode::Layout;
use crate::language::{Immediates, Op, Opcode, Space};

const I32_CONST: u8 = 0x41;

/// The relocation types, with their codes.
#[derive(Clone, Copy)]
enum RelocationKind {
    FunctionIndex = 0,
    /// A function's slot in the linker's function table.
    TableIndex = 1,
    TypeIndex = 6,
    GlobalIndex = 7,
    TagIndex = 10,
    TableNumber = 20,
}

impl RelocationKind {
    /// The space of the item that a relocation of this type refers to.
    fn space(self) -> Space {
        match self {
            RelocationKind::FunctionIndex | RelocationKind::TableIndex => Space::Func,
            RelocationKind::TypeIndex => Space::Type,
            RelocationKind::GlobalIndex => Space::Global,
            RelocationKind::TagIndex => Space::Tag,
            RelocationKind::TableNumber => Space::Table,
        }
    }
}

struct Relocation {
    kind: RelocationKind,
    /// From the start of [`RelocatableCode::bytes`].
    offset: usize,
    /// A position in the symbol table, or a type index.
    target: u32,
}

impl Encode for Relocation {
    fn encode(&self, bytes: &mut Vec<u8>) {
        bytes.push(self.kind as u8);
        self.offset.encode(bytes);
        self.target.encode(bytes);
    }
}

/// The content of the code section, or one body in it.
#[derive(Default)]
pub(super) struct RelocatableCode {
    pub bytes: Vec<u8>,
    relocations: Vec<Relocation>,
}

impl RelocatableCode {
    /// The content of `reloc.CODE`, if it is needed. `position` counts the sections before the code.
    pub fn relocation_section(&self, position: usize) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        position.encode(&mut bytes);
        self.relocations.as_slice().encode(&mut bytes);
        (!self.relocations.is_empty()).then_some(bytes)
    }

    fn append_body(&mut self, body: RelocatableCode) {
        body.bytes.len().encode(&mut self.bytes);
        let start = self.bytes.len();
        let moved = |it: Relocation| Relocation { offset: start + it.offset, ..it };
        self.relocations.extend(body.relocations.into_iter().map(moved));
        self.bytes.extend(body.bytes);
    }
}

/// Copies the code out of `binary`, the ordinary encoding of `module`. `referenced` is the sorted
/// list of the functions that have a slot in the function table.
pub(super) fn widen(
    module: &Module,
    binary: &[u8],
    layout: &Layout,
    symbols: &Symbols,
    referenced: &[FuncIdx],
) -> RelocatableCode {
    let (symbols, mut code) = (&symbols.positions(module), RelocatableCode::default());
    layout.funcs.len().encode(&mut code.bytes);
    for func in &layout.funcs {
        let (expr, input) = (&module.funcs[func.index.index()].body, &binary[func.body.clone()]);
        let mut body =
            BodyCopier { input, read: 0, output: RelocatableCode::default(), symbols, referenced };
        for (instr, &(offset, _)) in expr.instrs.iter().zip(&func.instrs) {
            body.copy_to(offset as usize);
            body.instr(expr, instr);
        }
        body.copy_to(input.len());
        code.append_body(body.output);
    }
    code
}

/// Copies one function body.
struct BodyCopier<'a> {
    input: &'a [u8],
    /// How much of `input` has been dealt with.
    read: usize,
    output: RelocatableCode,
    symbols: &'a PerItem<Option<u32>>,
    referenced: &'a [FuncIdx],
}

impl BodyCopier<'_> {
    /// Copies an instruction as far as its last index that needs a relocation. Instructions that
    /// hold an index in any other position have been refused.
    fn instr(&mut self, expr: &Expr, instr: &Instr) {
        use Immediates as I;
        let info = instr.op.info();
        if instr.op == Op::RefFunc {
            self.take_address(FuncIdx(instr.args[0]));
        }
        self.copy_to(self.read + 1);
        if let Opcode::Prefixed(..) = info.opcode {
            self.copy_number();
        }
        match info.immediates {
            I::Func => self.relocate(RelocationKind::FunctionIndex),
            I::Global => self.relocate(RelocationKind::GlobalIndex),
            I::Tag => self.relocate(RelocationKind::TagIndex),
            I::Table => self.relocate(RelocationKind::TableNumber),
            I::TableTable => {
                self.relocate(RelocationKind::TableNumber);
                self.relocate(RelocationKind::TableNumber);
            }
            I::TableTypeuse => {
                self.relocate(RelocationKind::TypeIndex);
                self.relocate(RelocationKind::TableNumber);
            }
            I::Block => self.block_type(expr, instr),
            I::TryTable => {
                self.block_type(expr, instr);
                // The count, and then each clause's kind, tag and label.
                self.copy_number();
                for catch in expr.catches(instr) {
                    self.copy_number();
                    catch.tag.inspect(|_| self.relocate(RelocationKind::TagIndex));
                    self.copy_number();
                }
            }
            _ => {}
        }
    }

    fn block_type(&mut self, expr: &Expr, instr: &Instr) {
        match expr.block_type(instr) {
            BlockType::Use(_) => self.relocate(RelocationKind::TypeIndex),
            // Each value type that an object may have takes one byte.
            BlockType::Empty | BlockType::Result(_) => self.copy_to(self.read + 1),
        }
    }

    /// Writes `(drop (i32.const SLOT))`. Its relocation makes the linker list `func` in an element
    /// segment, which declares it for `ref.func`.
    fn take_address(&mut self, func: FuncIdx) {
        let slot = FIRST_SLOT + self.referenced.partition_point(|&other| other < func) as u32;
        self.output.bytes.push(I32_CONST);
        self.write_padded(slot, RelocationKind::TableIndex, func.0);
        Instruction::Drop.encode(&mut self.output.bytes);
    }

    fn copy_to(&mut self, end: usize) {
        self.output.bytes.extend(&self.input[self.read..end]);
        self.read = end;
    }

    /// Where the next LEB128 number ends.
    fn end_of_number(&self) -> usize {
        self.read + self.input[self.read..].iter().take_while(|&&byte| byte >= 0x80).count() + 1
    }

    fn copy_number(&mut self) {
        self.copy_to(self.end_of_number());
    }

    /// Copies the next number, which is an index.
    fn relocate(&mut self, kind: RelocationKind) {
        let end = self.end_of_number();
        let bytes = self.input[self.read..end].iter();
        let index = bytes.rfold(0, |index, byte| index << 7 | u32::from(byte & 0x7f));
        self.read = end;
        self.write_padded(index, kind, index);
    }

    /// Writes `value` in five bytes, with a relocation to the item at `index`.
    fn write_padded(&mut self, value: u32, kind: RelocationKind, index: u32) {
        // Types have no symbols.
        let target = self.symbols[ItemId { space: kind.space(), index }].unwrap_or(index);
        let RelocatableCode { bytes, relocations } = &mut self.output;
        relocations.push(Relocation { kind, offset: bytes.len(), target });
        bytes.extend([0, 7, 14, 21].map(|shift| (value >> shift) as u8 | 0x80));
        bytes.push((value >> 28) as u8);
    }
}
