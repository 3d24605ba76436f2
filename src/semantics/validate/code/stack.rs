//! The operand stack and the stack of blocks.

use super::Checker;
use crate::ast::{Decl, RefType, ValType};
use crate::base::Offset;
use crate::language::Op;
use crate::semantics::DeclId;

/// Limits memory use: repeated calls to a function with many results can push billions of operands.
const MAX_OPERANDS: usize = 4_000_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Operand {
    pub ty: ValType,
    /// The position of the instruction that pushed it. A block's results come from its opener.
    pub origin: u32,
}

/// A type that an operand must have.
#[derive(Clone, Copy)]
pub(crate) struct Expected {
    pub ty: ValType,
    /// The declaration that asks for the type. `None` if the instruction itself does.
    pub declared: Option<DeclId>,
}

#[inline]
pub(super) fn expected(ty: impl Into<ValType>) -> Expected {
    Expected { ty: ty.into(), declared: None }
}

#[inline]
pub(super) fn declared(ty: impl Into<ValType>, at: Offset) -> Expected {
    Expected { ty: ty.into(), declared: Some(DeclId(at)) }
}

pub(super) const I32: Expected = Expected { ty: ValType::I32, declared: None };

#[derive(Clone, Copy)]
pub(crate) enum TypeList<'a> {
    Decls(&'a [Decl]),
    One(Expected),
}

impl<'a> TypeList<'a> {
    pub const EMPTY: TypeList<'static> = TypeList::Decls(&[]);

    #[inline]
    pub fn len(self) -> usize {
        match self {
            TypeList::Decls(decls) => decls.len(),
            TypeList::One(_) => 1,
        }
    }

    #[inline]
    pub fn get(self, position: usize) -> Expected {
        match self {
            TypeList::Decls(decls) => declared(decls[position].ty, decls[position].at),
            TypeList::One(only) => only,
        }
    }

    pub fn types(self) -> impl ExactSizeIterator<Item = ValType> {
        (0..self.len()).map(move |position| self.get(position).ty)
    }

    pub fn split_last(self) -> Option<(TypeList<'a>, Expected)> {
        let last = self.len().checked_sub(1)?;
        let rest = if let TypeList::Decls(decls) = self {
            TypeList::Decls(&decls[..last])
        } else {
            TypeList::EMPTY
        };
        Some((rest, self.get(last)))
    }
}

/// An open block.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    /// The instruction that began the current arm; `End` for the expression itself.
    pub arm: Op,
    /// The position of the instruction that opened the block.
    pub opener: u32,
    pub params: &'a [Decl],
    pub results: TypeList<'a>,
    /// The stack's height at the start of the block. Operands below it belong to outer blocks.
    pub height: usize,
    /// The length of `Checker::newly_set` at the start of the block.
    pub newly_set_height: usize,
    pub is_unreachable: bool,
    /// The start of the current statement: the position of the last instruction before which this
    /// block's stack was empty.
    pub statement: u32,
    /// The position of the last instruction that had an error.
    pub failed_at: Option<u32>,
    /// How many of the block's lowest operands have nothing to do with the current statement's
    /// errors. One of those that is left over is a further mistake.
    pub sound_height: u16,
    /// Whether the block's type is unknown because of an error.
    pub is_untyped: bool,
}

impl<'a> Frame<'a> {
    pub fn outermost(results: TypeList<'a>) -> Frame<'a> {
        Frame {
            arm: Op::End,
            opener: 0,
            params: &[],
            results,
            height: 0,
            newly_set_height: 0,
            is_unreachable: false,
            statement: 0,
            failed_at: None,
            sound_height: 0,
            is_untyped: false,
        }
    }

    /// Whether the current statement already has an error. If so, a wrong number of operands is not
    /// reported, because it probably follows from that error.
    pub fn is_count_poisoned(&self) -> bool {
        self.failed_at >= Some(self.statement)
    }

    /// Records an error at `position`, which says nothing about the lowest `sound_height` operands.
    pub fn fail(&mut self, position: u32, sound_height: usize) {
        let earlier = if self.is_count_poisoned() { self.sound_height } else { u16::MAX };
        self.sound_height = sound_height.min(earlier.into()) as u16;
        self.failed_at = Some(position);
    }

    /// The types that a branch to this block takes.
    #[inline]
    pub fn label_types(&self) -> TypeList<'a> {
        if self.arm == Op::Loop { TypeList::Decls(self.params) } else { self.results }
    }
}

impl<'a> Checker<'a> {
    #[inline]
    pub(super) fn push(&mut self, ty: impl Into<ValType>) {
        self.effect.pushes += 1;
        self.stack.push(Operand { ty: ty.into(), origin: self.position });
    }

    #[inline]
    pub(super) fn push_all(&mut self, types: TypeList) {
        if self.stack.len() + types.len() > MAX_OPERANDS {
            return self.stack_too_deep(MAX_OPERANDS);
        }
        types.types().for_each(|ty| self.push(ty));
    }

    /// The type of the operand that has `above` others on top of it.
    #[inline]
    pub(super) fn peek(&self, above: usize) -> ValType {
        let position = self
            .stack
            .len()
            .checked_sub(above + 1)
            .filter(|&position| position >= self.frame.height);
        position.map_or(ValType::Unknown, |position| self.stack[position].ty)
    }

    /// As [`Self::peek`], for a rule that takes any reference.
    #[inline]
    pub(super) fn peek_ref(&self, above: usize) -> RefType {
        self.peek(above).as_ref().unwrap_or(RefType::UNKNOWN)
    }

    /// Pops operands, given in the order in which they were pushed.
    #[inline]
    pub(super) fn pop<const N: usize>(&mut self, inputs: [Expected; N]) {
        self.pop_each(N, |position| inputs[position]);
    }

    /// Pops the operands of `list` and, above them on the stack, `rest`.
    #[inline]
    pub(super) fn pop_all<const N: usize>(&mut self, list: TypeList, rest: [Expected; N]) {
        let len = list.len();
        self.pop_each(len + N, |position| {
            if position < len { list.get(position) } else { rest[position - len] }
        });
    }

    #[inline]
    pub(super) fn pop_each(&mut self, count: usize, inputs: impl Fn(usize) -> Expected) {
        self.effect.pops += count;
        #[cfg(test)]
        self.popped.extend((0..count).map(&inputs));
        let first = self.check_top(count, inputs);
        self.stack.truncate(first);
    }

    /// Checks the top `count` operands without popping them. Returns the stack index of the first.
    #[inline]
    pub(super) fn check_top(&mut self, count: usize, inputs: impl Fn(usize) -> Expected) -> usize {
        let types = self.cx.types;
        if let Some(first) =
            self.stack.len().checked_sub(count).filter(|&first| first >= self.frame.height)
            && self.stack[first..]
                .iter()
                .enumerate()
                .all(|(position, operand)| types.is_subtype(operand.ty, inputs(position).ty))
        {
            if self.has_error || count > 1 && self.is_short_form(first) {
                self.observe_operands(first, &inputs);
            }
            return first;
        }
        self.operand_error(count, &inputs)
    }

    pub(super) fn make_unreachable(&mut self) {
        self.stack.truncate(self.frame.height);
        self.frame.is_unreachable = true;
    }
}
