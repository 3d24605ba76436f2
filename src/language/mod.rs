//! The language's fixed facts: its tokens, forms, instructions, index spaces, features and dialects.

mod code;
mod dialect;
pub(crate) mod draft;
mod features;
pub(crate) mod former_names;
mod forms;
mod hash;
#[allow(dead_code)]
pub(crate) mod hosts;
mod immediates;
pub(crate) mod lex;
mod slot;

pub(crate) use code::{CodePart, names_instruction};
pub use dialect::Dialect;
pub(crate) use features::Feature;
pub use features::{Features, UnknownFeature};
pub(crate) use forms::{Atom, FIELD_KEYWORDS, Form, Keyword};
pub(crate) use immediates::{Immediates, Space};
pub(crate) use slot::{NumberSlot, RefSlot, RunSlot, Slot};

include!(concat!(env!("OUT_DIR"), "/ops.rs"));

/// One row of `grammar/instructions.tsv`.
#[derive(Debug)]
pub(crate) struct OpInfo {
    pub name: &'static str,
    name_ends: [u64; 2],
    pub opcode: Opcode,
    pub immediates: Immediates,
    /// The two sides of the stack type, with an entry for each value or run of values.
    pub inputs: &'static [StackEntry],
    pub outputs: &'static [StackEntry],
    /// One sentence on what it does and when it traps. Code in it is in backticks.
    pub summary: &'static str,
    /// How many operands it pops, if that is the same in every module.
    pub arity: Option<u8>,
    /// The stack type again, if it holds only numbers. The validator reads this shorter form.
    pub signature: Option<Signature>,
    /// What the instruction's two argument words index.
    pub spaces: [Option<Space>; 2],
    pub feature: Option<Feature>,
    /// `feature` again, in a form that is tested without a branch.
    pub feature_set: Features,
    pub constant: Constant,
}

impl OpInfo {
    const ERROR: OpInfo = OpInfo {
        name: "",
        name_ends: [0; 2],
        opcode: Opcode::Byte(0),
        immediates: Immediates::None,
        inputs: &[StackEntry::POLYMORPHIC],
        outputs: &[StackEntry::POLYMORPHIC],
        summary: "",
        arity: None,
        signature: None,
        spaces: [None; 2],
        feature: None,
        feature_set: Features::only(None),
        constant: Constant::Yes,
    };

    #[inline(always)]
    fn is_named(&self, name: &[u8], ends: [u64; 2]) -> bool {
        let [first, last] = self.name_ends;
        (first == ends[0] && last == ends[1] && self.name.len() == name.len())
            && (name.len() <= size_of_val(&ends) || self.name.as_bytes() == name)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opcode {
    Byte(u8),
    Prefixed(u8, u16),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Signature {
    pub inputs: &'static [NumberSlot],
    pub outputs: &'static [NumberSlot],
}

/// An operand or result in a stack type, or a run of them.
#[derive(Debug)]
pub(crate) struct StackEntry {
    pub slot: Slot,
    /// How the manual writes the slot, such as `i32` or `(ref null $t)`.
    pub notation: &'static str,
    /// What an operand is called, without an article: "destination", "left operand". A run has a
    /// plural: "arguments". Empty for a result.
    pub noun: &'static str,
}

impl StackEntry {
    const POLYMORPHIC: StackEntry =
        StackEntry { slot: Slot::Run(RunSlot::Polymorphic), notation: "t*", noun: "values" };

    /// Whether it stands for any number of values.
    pub fn is_run(&self) -> bool {
        matches!(self.slot, Slot::Run(_))
    }
}

/// Whether a constant expression may hold the instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Constant {
    No,
    Yes,
    /// Only with `extended-const`.
    Extended,
}

impl Op {
    /// Every real instruction, in opcode order.
    pub const fn all() -> &'static [Op] {
        &ALL
    }

    #[inline]
    pub fn from_name(name: &[u8]) -> Option<Op> {
        Op::with_ends(name, hash::ends(name))
    }

    /// As [`Op::from_name`], for the first `len` bytes of `window`, from 1 to 32. It takes no
    /// branch on the length, which would often be mispredicted.
    #[inline(always)]
    pub fn from_window(window: &[u8; 32], len: usize) -> Option<Op> {
        let name = window.get(..len)?;
        let mask = u64::MAX >> (8 * 8_usize.saturating_sub(len) % 64);
        let word = |at: usize| Some(u64::from_le_bytes(*window.get(at..)?.first_chunk()?) & mask);
        Op::with_ends(name, [word(0)?, word(len.saturating_sub(8))?])
    }

    #[inline(always)]
    fn with_ends(name: &[u8], ends: [u64; 2]) -> Option<Op> {
        let mut slot = hash::first_slot(ends, name.len());
        loop {
            match BY_HASH[slot] {
                Op::Error => return None,
                op if op.info().is_named(name, ends) => return Some(op),
                _ => slot = (slot + 1) % hash::SLOT_COUNT,
            }
        }
    }

    #[inline]
    pub const fn info(self) -> &'static OpInfo {
        &INFOS[self as usize]
    }

    #[inline]
    pub fn name(self) -> &'static str {
        self.info().name
    }

    /// `block`, `loop`, `if`, `try` and `try_table`.
    #[inline]
    pub fn opens_block(self) -> bool {
        matches!(self, Op::Block | Op::Loop | Op::If | Op::Try | Op::TryTable)
    }

    /// `else`, `catch` and `catch_all`: they end one arm of a block and start the next.
    #[inline]
    pub fn starts_arm(self) -> bool {
        matches!(self, Op::Else | Op::Catch | Op::CatchAll)
    }

    /// `end` and `delegate`.
    #[inline]
    pub fn closes_block(self) -> bool {
        matches!(self, Op::End | Op::Delegate)
    }

    /// Whether the instruction ends an arm of a block: `else`, `catch`, `end` and the like.
    #[inline]
    pub fn ends_arm(self) -> bool {
        self.closes_block() || self.starts_arm()
    }

    /// Whether the instruction may have a branch hint.
    pub fn takes_hint(self) -> bool {
        matches!(self, Op::If | Op::BrIf)
    }

    /// Whether the instruction neither opens a block nor ends an arm. Its folded form then contains
    /// only operands.
    pub fn is_plain(self) -> bool {
        !self.opens_block() && !self.ends_arm()
    }

    /// Whether the instruction after it can never run.
    pub fn never_goes_on(self) -> bool {
        matches!(self, Op::Unreachable | Op::Br | Op::BrTable | Op::Return)
            || matches!(self, Op::Throw | Op::ThrowRef | Op::Rethrow)
            || matches!(self, Op::ReturnCall | Op::ReturnCallIndirect | Op::ReturnCallRef)
    }
}

#[cfg(test)]
mod tests {
    use super::Op;

    #[test]
    fn every_name_finds_its_row() {
        for &op in Op::all() {
            assert_eq!(Op::from_name(op.name().as_bytes()), Some(op));
            if let Some(window) = format!("{:x<32}", op.name()).as_bytes().as_array() {
                assert_eq!(Op::from_window(window, op.name().len()), Some(op));
            }
        }
        assert_eq!(Op::from_name(b""), None);
        assert_eq!(Op::from_name(b"i32.addd"), None);
    }
}
