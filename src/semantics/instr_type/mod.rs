//! The operands and results of one instruction, without validating the code around it.
//!
//! [`instr_type`] takes the slots of the instruction's row in `grammar/instructions.tsv`, and looks
//! each up in the module. For `struct.set $point $x` the row says `(ref null $t) t ->`, and the
//! operands are a "struct" of type `(ref null $point)` and a "value" of the type of the field `$x`.
//!
//! The module may have errors and the immediates may be incomplete: what cannot be looked up is
//! unknown. Where the validator takes a type from an operand, the type here is the most general
//! unshared one. So `drop` takes an unknown type, and `any.convert_extern` gives `anyref` even for
//! an operand that is not null.

mod lookup;
mod values;

pub(crate) use values::{Value, Values};

use super::DeclId;
use super::validate::Types;
use crate::ast::{Expr, Func, HeapType, Instr, Module, TypeIdx, ValType};

use crate::language::{Features, Op, RefSlot, RunSlot, Slot, StackEntry};

/// What an instruction's indices refer to.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub module: &'a Module,
    pub types: &'a Types,
    pub features: Features,
    /// `None` in a constant expression.
    pub func: Option<&'a Func>,
    /// The expression that holds the instruction.
    pub expr: &'a Expr,
    /// The open blocks, as [`walk_blocks`] gives them. Without them, the types of labels and of the
    /// enclosing block are unknown.
    pub blocks: Option<&'a [u32]>,
}

/// Calls `visit` with each instruction, its position, and the positions of the instructions that
/// opened the blocks around it, the innermost last. An `end` is inside the block that it closes.
pub(crate) fn walk_blocks(expr: &Expr, mut visit: impl FnMut(usize, &Instr, &[u32])) {
    let mut open = Vec::new();
    for (position, instr) in expr.instrs.iter().enumerate() {
        visit(position, instr, &open);
        if instr.op.closes_block() {
            open.pop();
        } else if instr.op.opens_block() {
            open.push(position as u32);
        }
    }
}

/// The type of an instruction of `scope.expr`. Nothing is looked up until it is asked for.
pub(crate) fn instr_type<'a>(scope: Scope<'a>, instr: &Instr) -> InstrType<'a> {
    let indices = [0, 1].map(|slot| (!instr.is_named(slot)).then_some(instr.args[slot]));
    InstrType { scope, op: instr.op, indices, parsed: Some(*instr), type_use: None }
}

/// An instruction whose operands and results can be asked for. The editor fills in the fields
/// itself, for an instruction that is half typed.
#[derive(Clone, Copy)]
pub(crate) struct InstrType<'a> {
    pub scope: Scope<'a>,
    pub op: Op,
    /// The first two indices in text order, where they are known.
    pub indices: [Option<u32>; 2],
    /// The instruction in `scope.expr`, for its other immediates. `None` if it did not parse.
    pub parsed: Option<Instr>,
    /// The `(type …)` of an indirect call, for when the parser has not read it.
    pub type_use: Option<TypeIdx>,
}

/// The extra first operand of a load or store that names an array in place of a memory.
static MEMORY_ARRAY: StackEntry =
    StackEntry { slot: Slot::Ref(RefSlot::MemoryArray), notation: "(ref null $t)", noun: "array" };

impl<'a> InstrType<'a> {
    /// The entries for the operands, the top of the stack last.
    pub fn inputs(self) -> impl DoubleEndedIterator<Item = &'static StackEntry> {
        self.memory_array().map(|_| &MEMORY_ARRAY).into_iter().chain(self.op.info().inputs)
    }

    /// The entries for the results. For an instruction that opens a block, these are the values
    /// left after its `end`.
    pub fn outputs(self) -> impl DoubleEndedIterator<Item = &'static StackEntry> {
        self.op.info().outputs.iter()
    }

    /// The operands in the order in which they are pushed, up to the first run of unknown length.
    pub fn operands(self) -> impl Iterator<Item = Value> {
        self.flatten(self.inputs())
    }

    /// The results, up to the first run of unknown length.
    pub fn results(self) -> impl Iterator<Item = Value> {
        self.flatten(self.outputs())
    }

    /// `None` if the number is not known, or the instruction does not return.
    pub fn result_count(self) -> Option<usize> {
        self.outputs().map(|entry| Some(self.values_or_unknown(entry)?.len())).sum()
    }

    /// The type of the operand on top of the stack. `None` if there is no operand.
    pub fn last_operand(self) -> Option<ValType> {
        self.last(self.inputs())
    }

    /// The type of the result on top of the stack. `None` if there is no result.
    pub fn last_result(self) -> Option<ValType> {
        self.last(self.outputs())
    }

    /// The declarations of the operands' types. The elements of `array.new_fixed` count as one.
    pub fn operand_declarations(self) -> impl Iterator<Item = DeclId> {
        let distinct = |values: Values<'a>| {
            let is_repeated = values.entry.slot == Slot::Run(RunSlot::Elements);
            values.iter().take(if is_repeated { 1 } else { usize::MAX })
        };
        let values = self.inputs().filter_map(move |entry| self.values(entry));
        values.flat_map(distinct).filter_map(|value| value.declared)
    }

    fn flatten(
        self,
        entries: impl Iterator<Item = &'static StackEntry>,
    ) -> impl Iterator<Item = Value> {
        entries.map_while(move |entry| self.values_or_unknown(entry)).flat_map(Values::iter)
    }

    fn last(
        self,
        entries: impl DoubleEndedIterator<Item = &'static StackEntry>,
    ) -> Option<ValType> {
        entries.rev().find_map(|entry| match self.values_or_unknown(entry) {
            Some(values) => values.last().map(|value| value.ty),
            None => Some(ValType::Unknown),
        })
    }

    /// As [`Self::values`], but an unknown entry that is not a run gives one value of unknown type.
    fn values_or_unknown(self, entry: &'static StackEntry) -> Option<Values<'a>> {
        self.values(entry).or_else(|| match entry.slot {
            Slot::Run(_) => None,
            Slot::Ref(_) => Some(Values::one(entry, HeapType::Unknown.nullable().into())),
            _ => Some(Values::one(entry, ValType::Unknown)),
        })
    }
}
