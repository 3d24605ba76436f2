//! Numbers, names, types and opcodes as bytes, in the standard's encoding or the GC draft's.

use wasm_encoder::Encode;

use super::{Construct, Unencodable};
use crate::ast::{Abstract, ExternName, HeapType, Idx, Module, RefType, ValType};
use crate::base::Offset;
use crate::binary::type_code;
use crate::language::{Dialect, Feature, Op, Opcode, draft};

pub(super) struct Sink<'a> {
    pub module: &'a Module,
    pub is_draft: bool,
    pub bytes: Vec<u8>,
    pub errors: Vec<Unencodable>,
}

impl<'a> Sink<'a> {
    pub fn new(module: &'a Module, encoding: Dialect) -> Sink<'a> {
        Sink {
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

    /// Writes an unsigned LEB128 number, with a fast path for one and two bytes.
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

    pub fn name(&mut self, name: &ExternName) {
        self.put(name.as_str());
    }

    pub fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.put(items.len());
        items.iter().for_each(|item| write(self, item));
    }

    #[cold]
    pub fn not_in_draft(&mut self, at: Offset, what: Construct) {
        self.errors.push(Unencodable { at, what });
    }

    /// Writes a standard type code, translated if the encoding is the GC draft's.
    #[inline]
    pub fn type_code(&mut self, code: u8, at: Offset) {
        match if self.is_draft { draft::type_code(code) } else { Some(code) } {
            Some(code) => self.byte(code),
            None => self.not_in_draft(at, Construct::Type),
        }
    }

    #[inline]
    pub fn heap_type(&mut self, heap: HeapType, at: Offset) {
        let (ty, shared) = match heap {
            HeapType::Defined { index, exact: false } => return self.signed_index(Some(index)),
            HeapType::Defined { index, exact: true } => {
                self.type_code(type_code::EXACT, at);
                return self.number(index.0);
            }
            HeapType::Abstract { ty, shared } => (ty, shared),
            HeapType::Named { .. } | HeapType::Unknown => (Abstract::None, false),
        };
        if shared {
            self.type_code(type_code::SHARED, at);
        }
        self.type_code(type_code::ABSTRACT[ty as usize].1, at);
    }

    #[inline]
    pub fn val_type(&mut self, ty: impl Into<ValType>, at: Offset) {
        match ty.into() {
            ValType::Ref(RefType { nullable, heap }) => {
                // A nullable reference to an abstract type is written as that type alone.
                if !nullable || matches!(heap, HeapType::Defined { .. }) {
                    self.type_code(if nullable { type_code::REF_NULL } else { type_code::REF }, at);
                }
                self.heap_type(heap, at);
            }
            ty => {
                let position = ValType::NUMERIC.iter().position(|row| row.0 == ty);
                self.byte(type_code::I32 - position.unwrap_or(0) as u8);
            }
        }
    }

    /// Writes the opcode of `op`. `nullable` selects the second opcode of a cast, which is for
    /// nullable targets.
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
        // These are newer than the draft, which lacks their types or uses their opcodes for other
        // instructions.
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
