//! Writes the commonest instructions without a branch on which one it is.

use super::sink::Sink;
use crate::ast::Instr;
use crate::language::{Immediates, Op, Opcode};

/// An instruction of one byte, or of one byte and a number.
#[derive(Clone, Copy)]
struct Shape {
    opcode: u8,
    /// Its length if the number fits in one byte.
    len: u8,
    /// The first number that does not. Zero for an instruction that has no such shape.
    limit: u8,
}

static SHAPES: [Shape; Op::all().len()] = {
    use Immediates as I;
    let mut shapes = [Shape { opcode: 0, len: 0, limit: 0 }; _];
    let mut position = 0;
    while position < shapes.len() {
        let info = Op::all()[position].info();
        if let Opcode::Byte(opcode) = info.opcode {
            let (len, limit) = match info.immediates {
                I::None | I::Closer => (1, 0x80),
                I::Label | I::Func | I::Type | I::Local | I::Global | I::Tag => (2, 0x80),
                // The seventh bit of the last byte is the sign.
                I::I32 => (2, 0x40),
                _ => (0, 0),
            };
            shapes[position] = Shape { opcode, len, limit };
        }
        position += 1;
    }
    shapes
};

impl Sink<'_> {
    /// Writes `instr` if it has a [`Shape`] and its number fits in two bytes. Returns whether it did.
    #[inline(always)]
    pub fn short_instr(&mut self, instr: &Instr) -> bool {
        let Some(&Shape { opcode, len, limit }) = SHAPES.get(instr.op as usize) else {
            return false;
        };
        let (number, limit) = (instr.args[0], u32::from(limit));
        if number >= limit << 7 || self.is_draft {
            return false;
        }
        let is_long = u8::from(number >= limit);
        let end = self.bytes.len() + usize::from(len + is_long);
        self.bytes.extend([opcode, number as u8 & 0x7f | is_long << 7, (number >> 7) as u8, 0]);
        self.bytes.truncate(end);
        true
    }
}
