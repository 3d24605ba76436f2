//! A fast path that decodes the most common instructions without branching on the opcode.
//!
//! It takes an instruction that has a one-byte opcode and at most one number of up to four bytes.
//! It reports no errors, and leaves everything else to `code.rs`.

use std::hint::select_unpredictable;

use super::code::HAS_ORDERING;
use crate::ast::Instr;
use crate::base::Offset;
use crate::language::{Immediates, Op};

#[derive(Clone, Copy)]
struct ShortInstr {
    /// [`Op::Error`] if the fast path does not apply.
    op: Op,
    has_number: bool,
    is_signed: bool,
    /// Whether the instruction is a load or store, whose number is the offset after an alignment
    /// byte.
    is_access: bool,
}

/// For each first byte of an instruction.
pub(super) struct ShortInstrs([ShortInstr; 256]);

impl ShortInstrs {
    /// `op_of` gives the instruction of a one-byte opcode, and whether that is its second opcode.
    pub fn new(op_of: impl Fn(u8) -> Option<(Op, bool)>) -> ShortInstrs {
        use Immediates as I;
        ShortInstrs(std::array::from_fn(|byte| {
            let op = op_of(byte as u8).filter(|&(op, is_second)| !is_second && !op.ends_arm());
            let kind = op.map(|(op, _)| op.info().immediates);
            let (is_signed, is_access) = (kind == Some(I::I32), matches!(kind, Some(I::Memarg(_))));
            let has_number = is_signed
                || is_access
                || matches!(kind, Some(I::Local | I::Label | I::Func | I::Global | I::Type));
            let op = op.filter(|_| has_number || matches!(kind, Some(I::None | I::Select)));
            ShortInstr { op: op.map_or(Op::Error, |it| it.0), has_number, is_signed, is_access }
        }))
    }

    /// Adds the instructions that `bytes` start with, as far as the fast path can, and returns their
    /// length. `start` is the offset of `bytes` in the binary.
    #[inline(always)]
    pub fn read(&self, bytes: &[u8], start: Offset, instrs: &mut Vec<Instr>) -> usize {
        let mut len = 0;
        while let Some(&window) = bytes.get(len..).and_then(<[u8]>::first_chunk) {
            let ShortInstr { op, has_number, is_signed, is_access } =
                self.0[usize::from(window[0])];
            let before_number = 1 + u32::from(is_access);
            let leb128 = (u64::from_le_bytes(window) >> (8 * before_number)) as u32;
            let leb128 = select_unpredictable(has_number, leb128, 0);
            let last_bytes = !leb128 & 0x8080_8080;
            let align = select_unpredictable(is_access, window[1], 0);
            if (op == Op::Error) | (last_bytes == 0) | (u32::from(align) >= HAS_ORDERING) {
                break;
            }
            let size = last_bytes.trailing_zeros() / 8 + 1;
            let bits = (leb128 & 0x7f)
                | (leb128 >> 1 & 0x7f << 7)
                | (leb128 >> 2 & 0x7f << 14)
                | (leb128 >> 3 & 0x7f << 21);
            let unused = 32 - 7 * size;
            let (signed, unsigned) = ((bits << unused) as i32 >> unused, bits << unused >> unused);
            let number = select_unpredictable(is_signed, signed as u32, unsigned);

            let instr = instrs.push_mut(Instr::new(op, start + len as Offset));
            instr.small = align;
            instr.set_bits(u64::from(number) << (32 * u32::from(is_access)));
            len += (before_number + select_unpredictable(has_number, size, 0)) as usize;
        }
        len
    }
}

#[cfg(test)]
mod tests {
    use wasmparser::BinaryReader;

    use super::{Op, ShortInstrs};

    #[test]
    fn numbers_agree_with_wasmparser() {
        let ops = [Op::LocalGet, Op::I32Const, Op::I32Load];
        let short = ShortInstrs::new(|byte| Some((*ops.get(usize::from(byte))?, false)));
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..10_000 {
            let number = rng.u32(..).to_le_bytes();
            let reader = BinaryReader::new(&number, 0);
            let (unsigned, signed) = (reader.clone().read_var_u32(), reader.clone().read_var_i32());
            let (unsigned, signed) = (unsigned.ok(), signed.ok().map(|it| it as u32));
            let size = number.iter().position(|byte| *byte < 0x80).map(|last| last + 1);
            for (before, args) in [
                (&[0][..], unsigned.map(|it| [it, 0])),
                (&[1], signed.map(|it| [it, 0])),
                (&[2, 1], unsigned.map(|it| [0, it])),
            ] {
                let bytes = [before, &number[..size.unwrap_or(4)], &[0xff; 8]].concat();
                let mut instrs = Vec::new();
                let len = short.read(&bytes, 0, &mut instrs);
                assert_eq!(instrs.first().map(|instr| instr.args), args, "{bytes:?}");
                assert_eq!(len, size.map_or(0, |size| before.len() + size), "{bytes:?}");
            }
        }
    }
}
