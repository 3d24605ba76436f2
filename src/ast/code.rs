//! Instructions, in stack order whether they were written flat or folded.

use super::{
    EachIndex, Idx, LabelDepth, Name, Ref, RefType, TagIdx, TypeIdx, TypeUse, ValType, Visit,
};
use crate::base::Offset;

use crate::language::{Op, Space};

/// A function body or a constant expression, without its final `end`. Its blocks are always
/// balanced: the parser closes what the text leaves open.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expr {
    pub instrs: Box<[Instr]>,
    pub extras: Box<[Extra]>,
    /// Whether a type use in the expression has no `(type …)`, and so may add a type to the module.
    pub adds_types: bool,
    /// Whether the expression is known to contain no name and no type use. The resolver then skips
    /// it.
    pub is_nameless: bool,
    /// Whether the expression is known to have no labelled block. The resolver then need not track
    /// the nesting.
    pub is_unlabelled: bool,
    pub integrity: Integrity,
}

/// How much of an expression the parser could read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Integrity {
    #[default]
    Whole,
    /// The expression has a syntax error, and may contain an [`Op::Error`].
    Partial,
    /// The block structure or the locals are unreliable, so the expression is not validated.
    Poisoned,
}

impl Expr {
    pub fn single(instr: Instr) -> Expr {
        Expr { instrs: Box::new([instr]), ..Expr::default() }
    }

    #[inline]
    pub fn extra(&self, instr: &Instr) -> Option<&Extra> {
        self.extras.get(instr.extra_index()?)
    }

    /// The type of a block that `instr` opens.
    #[inline]
    pub fn block_type(&self, instr: &Instr) -> BlockType<'_> {
        match self.extra(instr) {
            Some(Extra::Type(ty)) => BlockType::Result(*ty),
            Some(Extra::Block(block)) => match (&block.ty, block.result) {
                (Some(ty), _) => BlockType::Use(ty),
                (None, Some(ty)) => BlockType::Result(ty),
                (None, None) => BlockType::Empty,
            },
            _ => BlockType::Empty,
        }
    }

    /// The catch clauses of a `try_table`.
    pub fn catches(&self, instr: &Instr) -> &[Catch] {
        match self.extra(instr) {
            Some(Extra::Block(block)) => &block.catches,
            _ => &[],
        }
    }

    /// Calls `visit` with each resolved index among the immediates of `instr`, in text order.
    #[inline]
    pub fn for_each_index_of(&self, instr: &Instr, visit: impl FnMut(Space, u32)) {
        EachIndex(visit).instr(instr, &self.extras);
    }

    /// The labels of a `br_table`, and those in catch clauses and handlers.
    pub fn listed_labels(&self, instr: &Instr) -> Vec<Ref<LabelDepth>> {
        struct Labels(Vec<Ref<LabelDepth>>);
        impl Visit for Labels {
            fn index(&mut self, space: Space, index: &Ref<u32>) {
                self.0.extend((space == Space::Label).then(|| index.map(LabelDepth)));
            }
        }
        let mut labels = Labels(Vec::new());
        self.extra(instr).inspect(|extra| labels.extra(extra, instr.at));
        labels.0
    }

    /// The type that `ref.null`, `ref.test` or `ref.cast` names.
    #[inline]
    pub fn ref_type(&self, instr: &Instr) -> RefType {
        match self.extra(instr) {
            Some(Extra::Type(ValType::Ref(ty))) => *ty,
            _ => RefType::UNKNOWN,
        }
    }

    /// The source and target types of `br_on_cast` and its variants.
    pub fn cast(&self, instr: &Instr) -> Cast {
        match self.extra(instr) {
            Some(Extra::Cast(cast)) => **cast,
            _ => Cast { from: None, to: RefType::UNKNOWN },
        }
    }

    /// The labels of a `br_table`, with the default last.
    pub fn branch_table(&self, instr: &Instr) -> &[Ref<LabelDepth>] {
        if let Some(Extra::Labels(labels)) = self.extra(instr) { labels } else { &[] }
    }

    /// The type of an indirect call.
    pub fn call_type(&self, instr: &Instr) -> Option<&TypeUse> {
        if let Some(Extra::Signature(ty)) = self.extra(instr) { Some(ty) } else { None }
    }

    /// The types in a `select`, if it has a `(result …)`.
    pub fn select_results(&self, instr: &Instr) -> Option<&[ValType]> {
        if let Some(Extra::Results(types)) = self.extra(instr) { Some(types) } else { None }
    }

    /// The value of `v128.const`, or the lanes of `i8x16.shuffle`.
    pub fn bytes(&self, instr: &Instr) -> [u8; 16] {
        if let Some(Extra::Bytes(bytes)) = self.extra(instr) { *bytes } else { [0; 16] }
    }

    /// The tag and handlers of `resume` and its variants.
    pub fn resume(&self, instr: &Instr) -> Option<&Resume> {
        if let Some(Extra::Resume(resume)) = self.extra(instr) { Some(resume) } else { None }
    }

    /// The immediates of a load or store, beyond its memory and alignment.
    #[inline]
    pub fn access(&self, instr: &Instr) -> Access {
        match self.extra(instr) {
            Some(Extra::Access(access)) => **access,
            _ => Access { offset: instr.args[1].into(), ..Access::default() },
        }
    }
}

/// Makes an expression of resolved instructions, which may come from other expressions.
#[derive(Default)]
pub(crate) struct ExprBuilder {
    instrs: Vec<Instr>,
    extras: Vec<Extra>,
}

impl ExprBuilder {
    /// Adds an instruction that has no [`Extra`].
    pub fn push(&mut self, instr: Instr) {
        self.instrs.push(instr);
    }

    /// Adds one of the instructions of `from`.
    pub fn copy(&mut self, from: &Expr, instr: &Instr) {
        let copy = self.instrs.push_mut(*instr);
        if let Some(extra) = from.extra(instr) {
            copy.set_extra_index(self.extras.len());
            self.extras.push(extra.clone());
        }
    }

    pub fn append(&mut self, expr: &Expr) {
        expr.instrs.iter().for_each(|instr| self.copy(expr, instr));
    }

    pub fn finish(self) -> Expr {
        Expr { instrs: self.instrs.into(), extras: self.extras.into(), ..Expr::default() }
    }
}

/// One instruction. Its [`Immediates`](crate::language::Immediates) in the instruction table say
/// what `args` and `small` hold.
///
/// The fields are ordered so that none straddles a machine word, which lets the parser build an
/// `Instr` in registers.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Instr {
    /// Indices in text order, a constant's bits, or a block's label. An index that is written as a
    /// name holds the name's offset until it is resolved. If the instruction has an [`Extra`],
    /// `args[1]` is its position in [`Expr::extras`].
    pub args: [u32; 2],
    pub op: Op,
    flags: u8,
    /// A lane, the logarithm of an alignment, or an [`Ordering`].
    pub small: u8,
    /// The start offset, which is the `(` if folded. The `end` of a folded block is at its `)`.
    pub at: Offset,
}

const NAMED: [u8; 2] = [1, 2];
const HAS_EXTRA: u8 = 4;
const HINTED: u8 = 8;
const LIKELY: u8 = 16;

impl Instr {
    #[inline]
    pub fn new(op: Op, at: Offset) -> Instr {
        Instr { op, flags: 0, small: 0, at, args: [0; 2] }
    }

    /// A placeholder for text that did not parse and was probably meant to push one value.
    pub fn unknown_value(at: Offset) -> Instr {
        Instr { small: 1, ..Instr::new(Op::Error, at) }
    }

    pub fn is_unknown_value(&self) -> bool {
        self.op == Op::Error && self.small == 1
    }

    /// The index in `slot`, unless it is a name that did not resolve.
    #[inline]
    pub fn index<I: Idx>(&self, slot: usize) -> Option<I> {
        (!self.is_named(slot)).then(|| I::new(self.args[slot]))
    }

    /// The index in `slot` or, for an unresolved name, the name's offset.
    #[inline]
    pub fn slot(&self, slot: usize) -> Ref<u32> {
        match self.is_named(slot) {
            true => Ref { at: self.args[slot], value: None },
            false => Ref { at: self.at, value: Some(self.args[slot]) },
        }
    }

    #[inline]
    pub fn is_named(&self, slot: usize) -> bool {
        self.flags & NAMED[slot] != 0
    }

    /// Whether any immediate may be or contain a name.
    #[inline]
    pub fn may_hold_names(&self) -> bool {
        self.flags & (NAMED[0] | NAMED[1] | HAS_EXTRA) != 0
    }

    #[inline]
    pub fn set_index(&mut self, slot: usize, index: u32) {
        self.flags &= !NAMED[slot];
        self.args[slot] = index;
    }

    #[inline]
    pub fn set_name(&mut self, slot: usize, at: Offset) {
        self.flags |= NAMED[slot];
        self.args[slot] = at;
    }

    #[inline]
    pub fn extra_index(&self) -> Option<usize> {
        (self.flags & HAS_EXTRA != 0).then_some(self.args[1] as usize)
    }

    #[inline]
    pub fn set_extra_index(&mut self, index: usize) {
        self.flags |= HAS_EXTRA;
        self.args[1] = index as u32;
    }

    #[inline]
    pub fn bits(&self) -> u64 {
        u64::from(self.args[1]) << 32 | u64::from(self.args[0])
    }

    #[inline]
    pub fn set_bits(&mut self, bits: u64) {
        self.args = [bits as u32, (bits >> 32) as u32];
    }

    /// The label of the block that this instruction opens.
    #[inline]
    pub fn label(&self) -> Option<Name> {
        Name::at(self.args[0])
    }

    /// The branch hint, if there is one: whether the branch is likely taken.
    #[inline]
    pub fn hint(&self) -> Option<bool> {
        (self.flags & HINTED != 0).then_some(self.flags & LIKELY != 0)
    }

    pub fn set_hint(&mut self, likely: bool) {
        self.flags |= HINTED | if likely { LIKELY } else { 0 };
    }
}

/// Immediates that do not fit in an [`Instr`].
#[derive(Clone, Debug)]
pub(crate) enum Extra {
    /// A block's only result, or the type in `ref.null`, `ref.test` and `ref.cast`.
    Type(ValType),
    Block(Box<Block>),
    /// The type of `call_indirect` or `return_call_indirect`.
    Signature(Box<TypeUse>),
    /// The labels of `br_table`, with the default last.
    Labels(Box<[Ref<LabelDepth>]>),
    Cast(Box<Cast>),
    /// The result types of `select`.
    Results(Box<[ValType]>),
    Access(Box<Access>),
    /// The value of `v128.const`, or the lanes of `i8x16.shuffle`.
    Bytes([u8; 16]),
    Resume(Box<Resume>),
}

/// The header of a block that has more than a label and a single result.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub alias: Option<Name>,
    /// The type, if it is encoded as a type index. Otherwise `result` is the whole type.
    pub ty: Option<TypeUse>,
    pub result: Option<ValType>,
    pub catches: Box<[Catch]>,
}

#[derive(Clone, Copy)]
pub(crate) enum BlockType<'a> {
    Empty,
    Result(ValType),
    Use(&'a TypeUse),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Catch {
    pub at: Offset,
    /// `None` catches every exception.
    pub tag: Option<Ref<TagIdx>>,
    /// Whether the label also gets a reference to the exception.
    pub with_ref: bool,
    pub label: Ref<LabelDepth>,
}

/// The source and target types of `br_on_cast` and its variants.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cast {
    /// `None` in the GC draft, where the source is the operand's type.
    pub from: Option<RefType>,
    pub to: RefType,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Access {
    pub offset: u64,
    pub lane: u8,
    pub ordering: Option<Ordering>,
    /// An array that is read or written in place of a memory.
    pub array: Option<Ref<TypeIdx>>,
}

/// A memory ordering. The discriminant is its encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ordering {
    SeqCst = 0,
    AcqRel = 1,
}

impl Ordering {
    pub fn from_keyword(word: &str) -> Option<Ordering> {
        match word {
            "seqcst" => Some(Ordering::SeqCst),
            "acqrel" => Some(Ordering::AcqRel),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Resume {
    /// The exception of `resume_throw`.
    pub thrown: Option<Ref<TagIdx>>,
    pub handlers: Box<[Handler]>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Handler {
    pub tag: Ref<TagIdx>,
    /// `None` stands for `switch`.
    pub label: Option<Ref<LabelDepth>>,
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Allocating memory is most of the cost of a large module.
    #[test]
    fn instructions_stay_small() {
        assert_eq!(size_of::<Instr>(), 16);
        assert_eq!(size_of::<Extra>(), 24);
    }
}
