//! Locals, globals, tables and memories, and the instructions that have a fixed type in the
//! instruction table.

use super::stack::{Expected, I32, declared, expected};
use super::{Checker, Typed};
use crate::ast::{
    Abstract, Binding, Composite, DataIdx, Decl, ElemIdx, Extra, Field, GlobalIdx, GlobalType,
    HeapType, Idx, Limits, LocalIdx, MemoryIdx, Ordering, Ref, TableIdx, TableType, TypeIdx,
    ValType,
};
use crate::language::{Feature, Immediates, NumberSlot, Op, Space};
use crate::semantics::validate::Anchor;
use crate::semantics::validate::{CodeErrorKind as Error, ModuleErrorKind};

/// What an instruction does to a global, a table's slot, a field or an array's element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Get,
    /// `get_s` and `get_u`.
    GetPacked,
    Set,
    /// An atomic `add`, `sub`, `and`, `or` or `xor`.
    Combine,
    Exchange,
    CompareExchange,
}

impl Action {
    /// Derives the action from the end of the name: `global.get` and `array.get` are both `Get`.
    #[inline]
    fn of(op: Op) -> Action {
        match op.name().as_bytes() {
            [.., b'g', b'e', b't'] => Action::Get,
            [.., b's', b'e', b't'] => Action::Set,
            [.., b'_', b's' | b'u'] => Action::GetPacked,
            name if name.ends_with(b".xchg") => Action::Exchange,
            name if name.ends_with(b".cmpxchg") => Action::CompareExchange,
            _ => Action::Combine,
        }
    }
}

impl<'a> Checker<'a> {
    /// The local, and its position among those that are not parameters.
    #[inline(always)]
    fn local(&mut self) -> Option<(&'a Decl, Option<usize>)> {
        let index = self.instr.index::<LocalIdx>(0)?;
        let position = index.index().checked_sub(self.params.len());
        let decl =
            position.map_or(self.params.get(index.index()), |position| self.locals.get(position));
        if decl.is_none() {
            self.unknown_index(index, 0, self.params.len() + self.locals.len());
        }
        Some((decl?, position))
    }

    #[inline(always)]
    pub(super) fn local_get(&mut self) -> Typed {
        let (local, position) = self.local()?;
        if let Some(position) =
            position.filter(|&position| !local.ty.has_default() && !self.is_set[position])
        {
            if !self.may_have_set_any {
                self.error(Error::UnsetLocal(*local));
            }
            // Treat the local as set for the rest of the function, so that it is reported once.
            self.is_set[position] = true;
        }
        self.push(local.ty);
        Some(())
    }

    #[inline(always)]
    pub(super) fn local_set(&mut self) -> Typed {
        let (local, position) = self.local()?;
        self.pop([declared(local.ty, local.at)]);
        if let Some(position) =
            position.filter(|&position| !local.ty.has_default() && !self.is_set[position])
        {
            self.mark_set(position);
        }
        if self.instr.op == Op::LocalTee {
            self.push(local.ty);
        }
        Some(())
    }

    fn mark_set(&mut self, position: usize) {
        self.is_set[position] = true;
        self.newly_set.push(position as u32);
    }

    /// Checks a read or write of `place`, atomic or not. `address` lists the operands that locate
    /// it, such as an array and an index.
    #[inline]
    pub(super) fn access<const N: usize>(&mut self, place: &Field, address: [Expected; N]) {
        let action = Action::of(self.instr.op);
        if matches!(action, Action::Get | Action::GetPacked) {
            if place.packed.is_some() != (action == Action::GetPacked)
                && place.ty != ValType::Unknown
            {
                self.error(Error::Packing(*place));
            }
        } else {
            self.check_mutable(place);
        }
        if self.instr.op.info().feature == Some(Feature::SharedEverythingThreads) {
            self.check_atomic_type(place, action);
        }
        let value_count = match action {
            Action::Get | Action::GetPacked => 0,
            Action::CompareExchange => 2,
            _ => 1,
        };
        self.pop_each(N + value_count, |position| {
            address.get(position).copied().unwrap_or(declared(place.ty, place.at))
        });
        if action != Action::Set {
            self.push(place.ty);
        }
    }

    #[inline]
    pub(super) fn check_mutable(&mut self, place: &Field) {
        // Skip a type that did not parse: `(field (mutable i32))` was meant to be mutable.
        if !place.mutable && place.ty != ValType::Unknown {
            self.error(Error::Immutable(*place));
        }
    }

    fn check_atomic_type(&mut self, place: &Field, action: Action) {
        let above = if action == Action::CompareExchange { Abstract::Eq } else { Abstract::Any };
        // In the current proposal, a global must hold an unshared reference, and a table, field or
        // array a shared one.
        let shared = self.instr.op.info().immediates != Immediates::OrderedGlobal;
        let is_fit = match place.ty {
            _ if place.packed.is_some() => {
                matches!(action, Action::Get | Action::GetPacked | Action::Set)
            }
            ValType::I32 | ValType::I64 | ValType::Unknown => true,
            ty => {
                action != Action::Combine
                    && self
                        .cx
                        .types
                        .is_subtype(ty, HeapType::Abstract { ty: above, shared }.nullable())
            }
        };
        if !is_fit {
            self.error(Error::AtomicType(*place));
        }
    }

    #[inline]
    pub(super) fn global_access(&mut self) -> Typed {
        let GlobalType { ty, mutable, shared, at } =
            self.item::<GlobalIdx, _>(&self.cx.module.globals, 0)?.ty?;
        self.check_sharing(shared, Space::Global);
        self.access(&Field { binding: Binding::default(), ty, packed: None, mutable, at }, []);
        Some(())
    }

    pub(super) fn table_type(&mut self, slot: usize) -> Option<TableType> {
        let ty = self.item::<TableIdx, _>(&self.cx.module.tables, slot)?.ty?;
        self.check_sharing(ty.shared, Space::Table);
        Some(ty)
    }

    pub(super) fn table_access(&mut self) -> Typed {
        let table = self.table_type(0)?;
        let slot = Field {
            binding: Binding::default(),
            ty: table.element.into(),
            packed: None,
            mutable: true,
            at: table.element_at,
        };
        self.access(&slot, [expected(table.limits.address_type())]);
        Some(())
    }

    pub(super) fn table_bulk(&mut self) -> Typed {
        let table = self.table_type(0)?;
        let (address, element) =
            (expected(table.limits.address_type()), declared(table.element, table.element_at));
        match self.instr.op {
            Op::TableGrow => {
                self.pop([element, address]);
                self.push(address.ty);
            }
            Op::TableFill => self.pop([address, element, address]),
            _ => {
                let source = self.table_type(1)?;
                self.check_elements(source.element.into(), element);
                self.copy(table.limits, source.limits);
            }
        }
        Some(())
    }

    fn copy(&mut self, to: Limits, from: Limits) {
        let length = if to.is_64 && from.is_64 { ValType::I64 } else { ValType::I32 };
        self.pop([expected(to.address_type()), expected(from.address_type()), expected(length)]);
    }

    /// Checks that elements of type `found` may be copied into a table or array of `target`.
    pub(super) fn check_elements(&mut self, found: ValType, target: Expected) {
        if !self.cx.types.is_subtype(found, target.ty) {
            let error =
                ModuleErrorKind::ElementType { found, expected: target, is_function_list: false };
            self.report.add_at(Anchor::Instr(self.instr), error);
        }
    }

    #[inline(always)]
    fn memory_limits(&mut self, slot: usize) -> Option<Limits> {
        Some(self.item::<MemoryIdx, _>(&self.cx.module.memories, slot)?.ty?.limits)
    }

    pub(super) fn memory_copy(&mut self) -> Typed {
        let (to, from) = (self.memory_limits(0)?, self.memory_limits(1)?);
        self.copy(to, from);
        Some(())
    }

    /// Checks an instruction that has no rule of its own, from its row in the instruction table.
    pub(super) fn by_table(&mut self) -> Typed {
        let info = self.instr.op.info();
        let Some(signature) = info.signature else {
            return match info.immediates {
                Immediates::OrderedGlobal => self.global_access(),
                Immediates::OrderedTable => self.table_access(),
                Immediates::OrderedTypeField => self.struct_access(),
                _ => self.array_access(),
            };
        };
        if !self.cx.features.has(Feature::Floats)
            && (info.name.contains("f32") || info.name.contains("f64"))
        {
            self.instruction_needs(Feature::Floats);
        }
        let (address, array) = if info.immediates == Immediates::None {
            (ValType::I32, None)
        } else {
            self.fixed_immediates()?
        };
        // In the order of `NumberSlot`. A `match` would be a jump that is often mispredicted.
        let types =
            [ValType::I32, ValType::I64, ValType::F32, ValType::F64, ValType::V128, address];
        let type_of = |slot: NumberSlot| types[slot as usize];
        match array {
            None => self.pop_each(signature.inputs.len(), |position| {
                expected(type_of(signature.inputs[position]))
            }),
            Some(array) => self.pop_each(signature.inputs.len() + 1, |position| {
                position
                    .checked_sub(1)
                    .map_or(array, |position| expected(type_of(signature.inputs[position])))
            }),
        }
        // If every operand has the wrong type, the instruction may be the mistake, as `i32.add` is
        // in `(i32.add (i64.const 1) (i64.const 2))`. Its result is then unknown.
        let is_suspect = self.suspect == Some(self.position)
            && signature.outputs.first() == signature.inputs.first();
        for &slot in signature.outputs {
            self.push(if is_suspect { ValType::Unknown } else { type_of(slot) });
        }
        Some(())
    }

    /// Checks the immediates. Returns the address type, and the array operand of a load or store
    /// that names an array instead of a memory.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn fixed_immediates(&mut self) -> Option<(ValType, Option<Expected>)> {
        use Immediates as I;
        let module = self.cx.module;
        let mut address = ValType::I32;
        match self.instr.op.info().immediates {
            I::Memarg(size) | I::MemargLane(size) | I::Atomic(size) | I::Rmw(size) => {
                return self.memarg(size);
            }
            I::Memory => address = self.memory_limits(0)?.address_type(),
            I::MemoryData => {
                address = self.memory_limits(0)?.address_type();
                self.item::<DataIdx, _>(&module.datas, 1)?;
            }
            I::Table => address = self.table_type(0)?.limits.address_type(),
            I::TableElem => {
                let table = self.table_type(0)?;
                let elem = self.item::<ElemIdx, _>(&module.elems, 1)?;
                self.check_elements(elem.ty().into(), declared(table.element, table.element_at));
                address = table.limits.address_type();
            }
            I::Data => _ = self.item::<DataIdx, _>(&module.datas, 0)?,
            I::Elem => _ = self.item::<ElemIdx, _>(&module.elems, 0)?,
            I::Lane(count) => self.check_lane(self.instr.small, count),
            I::Shuffle => {
                let Some(Extra::Bytes(lanes)) = self.expr.extra(&self.instr) else { return None };
                self.check_lane(*lanes.iter().max()?, 32);
            }
            I::Fence if self.instr.small == Ordering::AcqRel as u8 => {
                self.report.require(Feature::AcquireReleaseAtomics, self.instr.at, "`acqrel`")
            }
            I::None | I::I32 | I::I64 | I::F32 | I::F64 | I::V128 | I::Fence => {}
            // Every instruction with one of these has a rule of its own, which checks its immediates.
            I::Block
            | I::TryTable
            | I::Closer
            | I::Label
            | I::Labels
            | I::Func
            | I::Type
            | I::Local
            | I::Global
            | I::Tag
            | I::TableTable
            | I::MemoryMemory
            | I::TableTypeuse
            | I::TypeField
            | I::TypeCount
            | I::TypeData
            | I::TypeElem
            | I::TypeType
            | I::TypeTag
            | I::TypeHandlers
            | I::TypeTagHandlers
            | I::Heaptype
            | I::Reftype
            | I::Cast
            | I::Select
            | I::OrderedGlobal
            | I::OrderedTable
            | I::OrderedType
            | I::OrderedTypeField => {}
        }
        Some((address, None))
    }

    fn check_lane(&mut self, lane: u8, count: u8) {
        if lane >= count {
            self.error(Error::Lane { lane, count });
        }
    }

    fn memarg(&mut self, size: u8) -> Option<(ValType, Option<Expected>)> {
        let (access, kind) = (self.expr.access(&self.instr), self.instr.op.info().immediates);
        let is_atomic = matches!(kind, Immediates::Atomic(_) | Immediates::Rmw(_));
        let (address, array) = match access.array {
            None => (self.memory_limits(0)?.address_type(), None),
            Some(array) => (I32.ty, Some(self.array_as_memory(array, is_atomic)?)),
        };
        let (align, natural) = (1_u64 << self.instr.small, u64::from(size));
        if align > natural || is_atomic && align < natural {
            self.error(Error::Alignment { align, natural });
        }
        if address == ValType::I32 && access.offset > u32::MAX.into() {
            self.error(Error::OffsetRange(access.offset));
        }
        if let Immediates::MemargLane(_) = kind {
            self.check_lane(access.lane, 16 / size);
        }
        if access.ordering.is_some() {
            self.report.require(Feature::AcquireReleaseAtomics, self.instr.at, "a memory ordering");
        }
        Some((address, array))
    }

    fn array_as_memory(&mut self, array: Ref<TypeIdx>, is_atomic: bool) -> Option<Expected> {
        self.report.require(
            Feature::MultibyteArrayAccess,
            self.instr.at,
            "loading from or storing to an array",
        );
        let def = self.report.item(&self.cx.module.types, array)?;
        let Composite::Array(element) = &def.composite else {
            self.report.wrong_kind(array.value?, Abstract::Array, Anchor::At(array.at));
            return None;
        };
        self.check_sharing(def.shared, Space::Type);
        if is_atomic {
            self.error(Error::AtomicArrayAccess);
        } else if element.ty.as_ref().is_some() {
            self.error(Error::ReferenceArrayAccess);
        } else if !element.mutable && self.instr.op.name().contains("store") {
            self.error(Error::Immutable(*element));
        }
        Some(expected(HeapType::defined(array.value?).nullable()))
    }
}
