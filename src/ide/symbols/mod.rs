//! What the names and indices of a text mean: each stands for a [`Symbol`].

mod blocks;
mod declaration;
mod hierarchy;
mod occurrences;

pub(super) use blocks::{Block, blocks, open_blocks_at};
pub(crate) use occurrences::OccurrenceRole;
pub(super) use occurrences::{Occurrence, Occurrences};

use super::document::Document;
use crate::ast::{Decl, Field, FieldIdx, Func, FuncIdx, Idx, Instr, LocalIdx, TypeIdx, ValType};
use crate::base::{Offset, Span};
use crate::language::Space;

/// A thing that an index can refer to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    /// In one of [`Space::MODULE`].
    Item(Space, u32),
    /// Parameters are locals too.
    Local(FuncIdx, LocalIdx),
    Field(TypeIdx, FieldIdx),
    /// By the position of the instruction that opens the block; `None` is the function's body.
    Label(FuncIdx, Option<u32>),
}

impl Symbol {
    pub fn of<I: Idx>(index: I) -> Symbol {
        Symbol::Item(I::SPACE, index.raw())
    }

    /// The index, if this is an item of `I`'s space.
    pub fn index<I: Idx>(self) -> Option<I> {
        match self {
            Symbol::Item(space, index) if space == I::SPACE => Some(I::new(index)),
            _ => None,
        }
    }

    pub fn space(self) -> Space {
        match self {
            Symbol::Item(space, _) => space,
            Symbol::Local(..) => Space::Local,
            Symbol::Field(..) => Space::Field,
            Symbol::Label(..) => Space::Label,
        }
    }

    /// The number that refers to it. A label's depends on where it is used.
    pub fn number(self) -> Option<u32> {
        match self {
            Symbol::Item(_, index)
            | Symbol::Local(_, LocalIdx(index))
            | Symbol::Field(_, FieldIdx(index)) => Some(index),
            Symbol::Label(..) => None,
        }
    }
}

impl Document<'_> {
    /// The function whose form holds `offset`.
    pub(super) fn func_at(&self, offset: Offset) -> Option<(FuncIdx, &Func)> {
        let funcs = &self.module().funcs;
        let index = funcs.partition_point(|func| func.head.span.start < offset).checked_sub(1)?;
        (offset < funcs[index].head.span.end).then(|| (FuncIdx(index as u32), &funcs[index]))
    }

    /// The parameters, which may be written in the function's type.
    pub(super) fn params<'d>(&'d self, func: &'d Func) -> &'d [Decl] {
        let signature = func.ty.as_ref().and_then(|ty| self.module().signature(ty));
        signature.map_or(&[], |signature| &signature.params)
    }

    /// A parameter or a local, and whether it is a parameter.
    pub(super) fn local(&self, func: FuncIdx, local: LocalIdx) -> Option<(&Decl, bool)> {
        let func = self.module().funcs.get(func.index())?;
        let params = self.params(func);
        match local.index().checked_sub(params.len()) {
            None => Some((&params[local.index()], true)),
            Some(later) => Some((func.locals.get(later)?, false)),
        }
    }

    /// The instruction that opens the block of a [`Symbol::Label`].
    pub(super) fn opener(&self, func: FuncIdx, position: u32) -> &Instr {
        &self.module().funcs[func.index()].body.instrs[position as usize]
    }

    pub(super) fn field(&self, ty: TypeIdx, field: FieldIdx) -> Option<&Field> {
        self.module().types.get(ty.index())?.composite.fields().get(field.index())
    }

    /// The type of what a local, a field, a global, a table or an element segment holds.
    pub(super) fn value_type(&self, symbol: Symbol) -> Option<ValType> {
        let module = self.module();
        Some(match symbol {
            Symbol::Local(func, local) => self.local(func, local)?.0.ty,
            Symbol::Field(ty, field) => self.field(ty, field)?.ty,
            Symbol::Item(Space::Global, global) => module.globals[global as usize].ty?.ty,
            Symbol::Item(Space::Table, table) => module.tables[table as usize].ty?.element.into(),
            Symbol::Item(Space::Elem, elem) => module.elems[elem as usize].ty().into(),
            _ => return None,
        })
    }

    /// Whether it is a global or a field that cannot be set.
    pub(super) fn is_immutable(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Item(Space::Global, global) => {
                self.module().globals[global as usize].ty.is_some_and(|ty| !ty.mutable)
            }
            Symbol::Field(ty, field) => self.field(ty, field).is_some_and(|field| !field.mutable),
            _ => false,
        }
    }

    /// The locals that a function's own form declares.
    pub(super) fn locals(&self, index: FuncIdx) -> impl Iterator<Item = Symbol> {
        let func = &self.module().funcs[index.index()];
        let written = func.ty.as_ref().map_or(0, |ty| ty.inline.params.len());
        let params = self.params(func).len();
        let locals = (0..written).chain(params..params + func.locals.len());
        locals.map(move |local| Symbol::Local(index, LocalIdx(local as u32)))
    }

    /// The fields of a struct type; no other type has any that can be named.
    pub(super) fn fields(&self, ty: TypeIdx) -> impl Iterator<Item = Symbol> {
        let count = self.field_list(ty).len() as u32;
        (0..count).map(move |field| Symbol::Field(ty, FieldIdx(field)))
    }

    /// The items of one of [`Space::MODULE`].
    pub(super) fn items(&self, space: Space) -> impl Iterator<Item = Symbol> {
        (0..self.module().len(space) as u32).map(move |index| Symbol::Item(space, index))
    }

    /// What is declared inside an item, labels aside.
    pub(super) fn members(&self, item: Symbol) -> impl Iterator<Item = Symbol> {
        let locals = item.index().into_iter().flat_map(|func| self.locals(func));
        locals.chain(item.index().into_iter().flat_map(|ty| self.fields(ty)))
    }

    /// The item of one of [`Space::MODULE`] that a name or a number means.
    pub(super) fn item(&self, space: Space, token: Span) -> Option<Symbol> {
        let index = self.look_up(token, |name| self.analysis().names.get(space, name))?;
        ((index as usize) < self.module().len(space)).then_some(Symbol::Item(space, index))
    }

    /// The field of `ty` that a name or a number means.
    pub(super) fn field_of(&self, ty: TypeIdx, token: Span) -> Option<Symbol> {
        let by_name = |name: &str| self.analysis().names.field(ty, name.into()).map(FieldIdx::raw);
        let field = FieldIdx(self.look_up(token, by_name)?);
        self.field(ty, field).map(|_| Symbol::Field(ty, field))
    }

    /// The index that a token gives: its number, or what `by_name` makes of its name.
    fn look_up(&self, token: Span, by_name: impl FnOnce(&str) -> Option<u32>) -> Option<u32> {
        if self.is_name(token) {
            by_name(&self.locator().name(token.start))
        } else {
            self.locator().number(token)
        }
    }

    /// Where the index in `slot` is written. Only for instructions with no optional index.
    fn index_token(&self, instr: &Instr, slot: usize) -> Option<Offset> {
        let mentions = &self.analysis().parsed.mentions;
        let first = mentions.partition_point(|mention| mention.span.start < instr.at);
        Some(mentions.get(first + slot)?.span.start)
    }

    /// The numbers that refer to a symbol.
    pub(super) fn numeric_uses(&self, symbol: Symbol) -> impl Iterator<Item = Span> {
        let uses = self.occurrences().of(symbol).filter(|it| it.role != OccurrenceRole::Declares);
        uses.map(|it| it.span).filter(|&token| !self.is_name(token))
    }

    pub(super) fn is_name(&self, token: Span) -> bool {
        self.source(token).starts_with('$')
    }
}
