//! The types around a cursor. They come from the instruction table and the declarations, since the
//! validator learns nothing from code that is half typed.

mod expected;
mod instruction;

pub(super) use expected::{Fit, Neighbours, values_before};
pub(super) use instruction::Instruction;
