//! A fast path that encodes the most common instructions without branching on the opcode.

use std::hint::select_unpredictable;

use super::sink::Sink;
use crate::ast::Instr;
use crate::language::{Immediates, Op, Opcode};

/// The encoding of an instruction that has a one-byte opcode and at most one variable number.
#[derive(Clone, Copy)]
struct ShortEncoding {
    opcode: u8,
    /// The instruction's length if the number fits in one byte.
    len: u8,
    /// The smallest number that needs two bytes. Zero if the fast path does not apply.
    limit: u8,
    /// Whether the instruction is a load or store, whose number is the offset after an alignment
    /// byte.
    is_access: bool,
}

static SHORT_ENCODINGS: [ShortEncoding; Op::all().len()] = {
    use Immediates as I;
    let mut encodings = [ShortEncoding { opcode: 0, len: 0, limit: 0, is_access: false }; _];
    let mut position = 0;
    while position < encodings.len() {
        let info = Op::all()[position].info();
        if let Opcode::Byte(opcode) = info.opcode {
            let (len, limit) = match info.immediates {
                I::None | I::Closer => (1, 0x80),
                I::Label | I::Func | I::Type | I::Local | I::Global | I::Tag => (2, 0x80),
                // The seventh bit of the last byte is the sign.
                I::I32 => (2, 0x40),
                I::Memarg(_) => (3, 0x80),
                _ => (0, 0),
            };
            let is_access = matches!(info.immediates, I::Memarg(_));
            encodings[position] = ShortEncoding { opcode, len, limit, is_access };
        }
        position += 1;
    }
    encodings
};

impl Sink<'_> {
    /// Writes `instr` and returns true if it has a [`ShortEncoding`] and its number fits in two bytes.
    #[inline(always)]
    pub fn short_instr(&mut self, instr: &Instr) -> bool {
        let Some(&ShortEncoding { opcode, len, limit, is_access }) =
            SHORT_ENCODINGS.get(instr.op as usize)
        else {
            return false;
        };
        let (number, limit) = (instr.args[usize::from(is_access)], u32::from(limit));
        let is_plain_access = (instr.args[0] == 0) & instr.extra_index().is_none();
        if (number >= limit << 7) | (is_access & !is_plain_access) | self.is_draft {
            return false;
        }
        let is_long = u8::from(number >= limit);
        let end = self.bytes.len() + usize::from(len + is_long);
        let leb128 = (number & 0x7f) | (u32::from(is_long) << 7) | ((number >> 7) << 8);
        let after_opcode =
            select_unpredictable(is_access, u32::from(instr.small) | (leb128 << 8), leb128);
        // Push single bytes, because `extend` is not inlined in builds optimised for size.
        self.byte(opcode);
        self.byte(after_opcode as u8);
        self.byte((after_opcode >> 8) as u8);
        self.byte((after_opcode >> 16) as u8);
        self.bytes.truncate(end);
        true
    }
}
