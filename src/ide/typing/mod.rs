//! The types around a cursor. They come from `instr_type` and not from the validator, which
//! learns nothing from code that is half typed.

mod expected;
mod instruction;
mod stack;

pub(super) use expected::{Fit, Neighbours, values_before};
pub(super) use instruction::Instruction;
pub(super) use stack::{Body, StackValue, folded_into};
