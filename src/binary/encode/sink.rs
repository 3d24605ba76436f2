//! Numbers, names, types and opcodes as bytes, in the standard's encoding or the GC draft's.

use wasm_encoder::{AbstractHeapType, Encode};

use super::{Construct, Unencodable};
use crate::ast::{Abstract, HeapType, Idx, Module, Name, RefType, ValType};
use crate::base::Offset;
use crate::language::{Dialect, Feature, Op, Opcode, draft};

pub(super) struct Sink<'a> {
    pub text: &'a str,
    pub module: &'a Module,
    pub is_draft: bool,
    pub bytes: Vec<u8>,
    pub errors: Vec<Unencodable>,
}

impl<'a> Sink<'a> {
    pub fn new(text: &'a str, module: &'a Module, encoding: Dialect) -> Sink<'a> {
        Sink {
            text,
            module,
            is_draft: encoding == Dialect::GcDraft,
            bytes: Vec::new(),
            errors: Vec::new(),
        }
    }

    #[inline]
    pub fn byte(&mut self, byte: u8) {
        self.bytes.push(byte);
    }

    #[inline]
    pub fn put(&mut self, value: impl Encode) {
        value.encode(&mut self.bytes);
    }

    /// An unsigned number. Most are indices of a byte or two, which are worth a short cut.
    #[inline]
    pub fn number(&mut self, value: u32) {
        match value {
            0..0x80 => self.byte(value as u8),
            0x80..0x4000 => self.bytes.extend([value as u8 | 0x80, (value >> 7) as u8]),
            _ => self.put(value),
        }
    }

    pub fn index<I: Idx>(&mut self, index: Option<I>) {
        self.number(index.map_or(0, I::raw));
    }

    pub fn name(&mut self, name: Name) {
        self.put(&*name.spelling(self.text));
    }

    pub fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.put(items.len());
        items.iter().for_each(|item| write(self, item));
    }

    #[cold]
    pub fn not_in_draft(&mut self, at: Offset, what: Construct) {
        self.errors.push(Unencodable { at, what });
    }

    /// Rewrites the standard's type code at `position` as the draft's.
    fn translate(&mut self, position: usize, at: Offset) {
        match draft::type_code(self.bytes[position]) {
            Some(code) => self.bytes[position] = code,
            None => self.not_in_draft(at, Construct::Type),
        }
    }

    /// A type code, given as the standard has it.
    pub fn type_code(&mut self, code: u8, at: Offset) {
        self.byte(code);
        if self.is_draft {
            self.translate(self.bytes.len() - 1, at);
        }
    }

    #[inline]
    pub fn heap_type(&mut self, heap: HeapType, at: Offset) {
        let start = self.bytes.len();
        self.put(heap_type(heap));
        if self.is_draft && !matches!(heap, HeapType::Defined { exact: false, .. }) {
            self.translate(start, at);
        }
    }

    #[inline]
    pub fn val_type(&mut self, ty: impl Into<ValType>, at: Offset) {
        let start = self.bytes.len();
        let ty = ty.into();
        self.put(match ty {
            ValType::I32 | ValType::Unknown => wasm_encoder::ValType::I32,
            ValType::I64 => wasm_encoder::ValType::I64,
            ValType::F32 => wasm_encoder::ValType::F32,
            ValType::F64 => wasm_encoder::ValType::F64,
            ValType::V128 => wasm_encoder::ValType::V128,
            ValType::Ref(RefType { nullable, heap }) => {
                wasm_encoder::ValType::Ref(wasm_encoder::RefType {
                    nullable,
                    heap_type: heap_type(heap),
                })
            }
        });
        if self.is_draft {
            let ends_in_index = matches!(
                ty,
                ValType::Ref(RefType { heap: HeapType::Defined { exact: false, .. }, .. })
            );
            let codes_end = if ends_in_index { start + 1 } else { self.bytes.len().min(start + 2) };
            (start..codes_end).for_each(|position| self.translate(position, at));
        }
    }

    /// `nullable` picks the opcode of a cast to a nullable type, where that has its own.
    #[inline]
    pub fn opcode(&mut self, op: Op, nullable: bool, at: Offset) {
        let opcode = match op.info().opcode {
            standard if self.is_draft => self.draft_opcode(op, nullable, at).unwrap_or(standard),
            Opcode::Prefixed(prefix, code) => Opcode::Prefixed(prefix, code + u16::from(nullable)),
            standard => standard,
        };
        match opcode {
            Opcode::Byte(code) => self.byte(code),
            Opcode::Prefixed(prefix, code) => {
                self.byte(prefix);
                self.number(code.into());
            }
        }
    }

    #[cold]
    fn draft_opcode(&mut self, op: Op, nullable: bool, at: Offset) -> Option<Opcode> {
        if let Some(row) = draft::OPS.iter().find(|row| row.op == op) {
            return row.nullable_opcode.filter(|_| nullable).or(Some(row.opcode));
        }
        // These are newer than the draft, which lacks their types or uses their opcodes for others.
        let is_later = matches!(op, Op::TryTable | Op::ThrowRef)
            || matches!(
                op.info().feature,
                Some(
                    Feature::Gc
                        | Feature::CustomDescriptors
                        | Feature::StackSwitching
                        | Feature::SharedEverythingThreads
                )
            );
        if is_later {
            self.not_in_draft(at, Construct::Instruction(op));
        }
        None
    }
}

#[inline]
fn heap_type(heap: HeapType) -> wasm_encoder::HeapType {
    let (ty, shared) = match heap {
        HeapType::Defined { index, exact: false } => {
            return wasm_encoder::HeapType::Concrete(index.0);
        }
        HeapType::Defined { index, exact: true } => return wasm_encoder::HeapType::Exact(index.0),
        HeapType::Abstract { ty, shared } => (ty, shared),
        HeapType::Named { .. } | HeapType::Unknown => (Abstract::None, false),
    };
    let ty = match ty {
        Abstract::Any => AbstractHeapType::Any,
        Abstract::Eq => AbstractHeapType::Eq,
        Abstract::I31 => AbstractHeapType::I31,
        Abstract::Struct => AbstractHeapType::Struct,
        Abstract::Array => AbstractHeapType::Array,
        Abstract::None => AbstractHeapType::None,
        Abstract::Func => AbstractHeapType::Func,
        Abstract::NoFunc => AbstractHeapType::NoFunc,
        Abstract::Extern => AbstractHeapType::Extern,
        Abstract::NoExtern => AbstractHeapType::NoExtern,
        Abstract::Exn => AbstractHeapType::Exn,
        Abstract::NoExn => AbstractHeapType::NoExn,
        Abstract::Cont => AbstractHeapType::Cont,
        Abstract::NoCont => AbstractHeapType::NoCont,
    };
    wasm_encoder::HeapType::Abstract { shared, ty }
}
