//! Looks up the types for each kind of slot in the module. Every function returns `None` if the
//! answer is unknown.

use super::InstrType;
use super::values::{List, Values};
use crate::ast::{
    Abstract, BlockType, Cast, Composite, Extra, Field, HeapType, Idx, Instr, RefType, Signature,
    TypeIdx, ValType,
};
use crate::language::{
    Feature, Immediates, NumberSlot, Op, RefSlot, RunSlot, Slot, Space, StackEntry,
};

/// The parameters and the results of a block or a function.
type Sides<'a> = (List<'a>, List<'a>);

impl<'a> InstrType<'a> {
    /// The values that one entry of this instruction's stack type stands for. `None` if they depend
    /// on an operand, or on an immediate that is missing or invalid.
    pub fn values(self, entry: &'static StackEntry) -> Option<Values<'a>> {
        let list = match entry.slot {
            Slot::Number(slot) => List::Plain(self.number(slot)?),
            Slot::SourceAddr => List::Plain(self.address_type(1)?),
            Slot::CopyLength => List::Plain(match self.address_type(0)? {
                ValType::I64 => self.address_type(1)?,
                _ => ValType::I32,
            }),
            Slot::Any => return None,
            Slot::Stored => self.stored()?,
            Slot::Selected => match self.extra()? {
                Extra::Results(types) => List::declared(*types.first()?, self.parsed?.at),
                _ => return None,
            },
            Slot::Ref(slot) => List::Plain(self.reference(slot)?.into()),
            Slot::Run(slot) => self.run(slot)?,
        };
        Some(Values { entry, list })
    }

    /// The definition of the first type that the instruction names.
    pub fn composite(self) -> Option<&'a Composite> {
        Some(&self.scope.module.types.get(self.type_index(0)?.index())?.composite)
    }

    /// The field or array element that the instruction reads or writes.
    pub fn field(self) -> Option<&'a Field> {
        match self.composite()? {
            Composite::Array(element) => Some(element),
            composite => composite.fields().get(self.index(1, Space::Field)?),
        }
    }

    fn number(self, slot: NumberSlot) -> Option<ValType> {
        Some(match slot {
            NumberSlot::I32 => ValType::I32,
            NumberSlot::I64 => ValType::I64,
            NumberSlot::F32 => ValType::F32,
            NumberSlot::F64 => ValType::F64,
            NumberSlot::V128 => ValType::V128,
            NumberSlot::Addr if self.memory_array().is_some() => ValType::I32,
            NumberSlot::Addr => self.address_type(0)?,
        })
    }

    fn address_type(self, slot: usize) -> Option<ValType> {
        let (module, index) = (self.scope.module, self.indices[slot]? as usize);
        let limits = match self.op.info().spaces[slot]? {
            Space::Table => module.tables.get(index)?.ty?.limits,
            _ => module.memories.get(index)?.ty?.limits,
        };
        Some(limits.address_type())
    }

    fn stored(self) -> Option<List<'a>> {
        let (module, index) = (self.scope.module, self.indices[0]? as usize);
        Some(match self.op.info().spaces[0]? {
            Space::Local => {
                let params = &self.enclosing_signature()?.params;
                let local = match index.checked_sub(params.len()) {
                    None => &params[index],
                    Some(index) => self.scope.func?.locals.get(index)?,
                };
                List::Repeated(*local, 1)
            }
            Space::Global => {
                let global = module.globals.get(index)?.ty?;
                List::declared(global.ty, global.at)
            }
            Space::Table => {
                let table = module.tables.get(index)?.ty?;
                List::declared(table.element, table.element_at)
            }
            _ => List::of_field(self.field()?, 1),
        })
    }

    fn reference(self, slot: RefSlot) -> Option<RefType> {
        let has_exact_types = self.scope.features.has(Feature::CustomDescriptors);
        let named = |slot, exact| Some(HeapType::Defined { index: self.type_index(slot)?, exact });
        Some(match slot {
            RefSlot::Any | RefSlot::NonNullOperand => return None,
            RefSlot::AnyRef => Abstract::Any.heap().nullable(),
            RefSlot::ArrayRef => Abstract::Array.heap().nullable(),
            RefSlot::EqRef => Abstract::Eq.heap().nullable(),
            RefSlot::ExnRef => Abstract::Exn.heap().nullable(),
            RefSlot::ExternRef => Abstract::Extern.heap().nullable(),
            RefSlot::I31Ref => Abstract::I31.heap().nullable(),
            RefSlot::NewI31 => Abstract::I31.heap().non_null(),
            RefSlot::NewSharedI31 => {
                HeapType::Abstract { ty: Abstract::I31, shared: true }.non_null()
            }
            RefSlot::FirstType => named(0, false)?.nullable(),
            RefSlot::SecondType => named(1, false)?.nullable(),
            RefSlot::New => named(0, has_exact_types)?.non_null(),
            RefSlot::NewExact => named(0, true)?.non_null(),
            RefSlot::NewCont => named(usize::from(self.op == Op::ContBind), false)?.non_null(),
            RefSlot::ContFunc => HeapType::defined(self.cont_func(self.type_index(0)?)?).nullable(),
            RefSlot::Func => {
                let func = self.scope.module.funcs.get(self.index(0, Space::Func)?)?;
                let exact = has_exact_types && (func.exact || !func.head.imported);
                HeapType::Defined { index: func.ty.as_ref()?.index?, exact }.non_null()
            }
            RefSlot::MemoryArray => HeapType::defined(self.memory_array()?).nullable(),
            RefSlot::Target => self.target()?,
            RefSlot::Top => self.scope.types.top(self.target()?.heap).nullable(),
            RefSlot::CastSource => self.cast()?.from?,
            RefSlot::CastFailure => {
                let (from, to) = (self.cast()?.from?, self.cast()?.to);
                RefType { nullable: from.nullable && !to.nullable, ..from }
            }
            RefSlot::LabelLast => self.label()?.split_last()?.1.ty.as_ref()?.heap.nullable(),
            RefSlot::NewDescriptor => self.descriptor(named(0, true)?)?.nullable(),
            RefSlot::ReadDescriptor => self.descriptor(named(0, false)?)?.non_null(),
            RefSlot::CastDescriptor => self.descriptor(self.target()?.heap)?.nullable(),
        })
    }

    fn run(self, slot: RunSlot) -> Option<List<'a>> {
        Some(match slot {
            RunSlot::Polymorphic => return None,
            RunSlot::Params => self.own_sides()?.0,
            RunSlot::Results => self.own_sides()?.1,
            RunSlot::BlockParams => self.block_sides(self.opener(0)?)?.0,
            RunSlot::BlockResults => self.block_sides(self.opener(0)?)?.1,
            RunSlot::FuncResults => List::Decls(&self.enclosing_signature()?.results),
            RunSlot::Payload => {
                let tag = match self.extra() {
                    Some(Extra::Resume(resume)) => resume.thrown?.value?.index(),
                    _ => self.index(0, Space::Tag)?,
                };
                List::Decls(&self.tag_signature(tag)?.params)
            }
            RunSlot::Label => self.label()?,
            RunSlot::LabelRest => self.label()?.split_last()?.0,
            RunSlot::Fields => List::Fields(self.composite()?.fields()),
            RunSlot::Elements => List::of_field(self.field()?, self.parsed?.args[1] as usize),
            RunSlot::Bound => {
                let from = &self.cont_signature(self.type_index(0)?)?.params;
                let to = &self.cont_signature(self.type_index(1)?)?.params;
                List::Decls(&from[..from.len().checked_sub(to.len())?])
            }
            RunSlot::SwitchArguments => {
                List::Decls(self.cont_signature(self.type_index(0)?)?.params.split_last()?.1)
            }
            RunSlot::SwitchResults => {
                let suspended = self.cont_signature(self.type_index(0)?)?.params.last()?;
                List::Decls(&self.cont_signature(suspended.ty.type_index()?)?.params)
            }
        })
    }

    /// The parameters and results of the block that the instruction opens, or of the function, tag
    /// or continuation that it uses.
    fn own_sides(self) -> Option<Sides<'a>> {
        if self.op.opens_block() {
            return self.block_sides(&self.parsed?);
        }
        let (module, index) = (self.scope.module, self.indices[0].map(|index| index as usize));
        let signature = match self.op.info().immediates {
            Immediates::Func => module.signature(module.funcs.get(index?)?.ty.as_ref()?),
            Immediates::Tag => self.tag_signature(index?),
            Immediates::Type => module.func_type(self.type_index(0)?),
            Immediates::TableTypeuse => match (self.type_use, self.extra()) {
                (Some(ty), _) => module.func_type(ty),
                (None, Some(Extra::Signature(ty))) => module.signature(ty),
                _ => None,
            },
            _ => self.cont_signature(self.type_index(0)?),
        };
        signature.map(sides)
    }

    fn block_sides(self, opener: &Instr) -> Option<Sides<'a>> {
        match self.scope.expr.block_type(opener) {
            BlockType::Empty => Some((List::EMPTY, List::EMPTY)),
            BlockType::Result(ty) => Some((List::EMPTY, List::declared(ty, opener.at))),
            BlockType::Use(ty) => self.scope.module.signature(ty).map(sides),
        }
    }

    /// The instruction that opened the block `depth` blocks out.
    fn opener(self, depth: usize) -> Option<&'a Instr> {
        self.scope.expr.instrs.get(*self.scope.blocks?.iter().nth_back(depth)? as usize)
    }

    /// The types that a branch to the instruction's label takes. `br_table` uses its default label.
    fn label(self) -> Option<List<'a>> {
        let depth = match self.extra() {
            Some(Extra::Labels(labels)) => labels.last()?.value?.index(),
            _ => self.indices[0]? as usize,
        };
        if depth == self.scope.blocks?.len() {
            return self.run(RunSlot::FuncResults);
        }
        let opener = self.opener(depth)?;
        let (params, results) = self.block_sides(opener)?;
        Some(if opener.op == Op::Loop { params } else { results })
    }

    fn enclosing_signature(self) -> Option<&'a Signature> {
        self.scope.module.signature(self.scope.func?.ty.as_ref()?)
    }

    fn tag_signature(self, tag: usize) -> Option<&'a Signature> {
        self.scope.module.signature(self.scope.module.tags.get(tag)?.ty.as_ref()?)
    }

    /// The function type that a continuation type wraps.
    fn cont_func(self, cont: TypeIdx) -> Option<TypeIdx> {
        match self.scope.module.types.get(cont.index())?.composite {
            Composite::Cont(func) => func.value,
            _ => None,
        }
    }

    fn cont_signature(self, cont: TypeIdx) -> Option<&'a Signature> {
        self.scope.module.func_type(self.cont_func(cont)?)
    }

    /// The descriptor type of a struct type. It is exact if `described` is.
    fn descriptor(self, described: HeapType) -> Option<HeapType> {
        let HeapType::Defined { index, exact } = described else { return None };
        let index = self.scope.module.types.get(index.index())?.descriptor?.value?;
        Some(HeapType::Defined { index, exact })
    }

    fn target(self) -> Option<RefType> {
        match self.extra()? {
            Extra::Type(ty) => ty.as_ref(),
            _ => Some(self.cast()?.to),
        }
    }

    fn cast(self) -> Option<Cast> {
        if let Extra::Cast(cast) = self.extra()? { Some(**cast) } else { None }
    }

    /// The array type that a load or store names in place of a memory.
    pub(super) fn memory_array(self) -> Option<TypeIdx> {
        if let Extra::Access(access) = self.extra()? { access.array?.value } else { None }
    }

    fn extra(self) -> Option<&'a Extra> {
        self.scope.expr.extra(&self.parsed?)
    }

    /// The index in `slot`, if the instruction has one of `space` there.
    fn index(self, slot: usize, space: Space) -> Option<usize> {
        let index = self.indices[slot].filter(|_| self.op.info().spaces[slot] == Some(space))?;
        Some(index as usize)
    }

    /// The type index in `slot`, if the module has that type.
    fn type_index(self, slot: usize) -> Option<TypeIdx> {
        let index = self.index(slot, Space::Type)?;
        (index < self.scope.module.types.len()).then_some(TypeIdx(index as u32))
    }
}

fn sides(signature: &Signature) -> Sides<'_> {
    (List::Decls(&signature.params), List::Decls(&signature.results))
}
