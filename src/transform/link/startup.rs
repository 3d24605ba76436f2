//! What happens at instantiation: active segments are written, and then the start function runs.
//!
//! A module writes all its element segments, then all its data segments, and then runs its start
//! function. The inputs did that one after another. So a segment that stays active may overtake steps
//! of earlier inputs. If that could be observed, even after a trap, the segment becomes passive, and
//! a new start function writes it at its turn.

use foldhash::HashSet;

use super::NeedReason;
use super::constants::TableFill;
use super::join::JoinedModules;
use crate::ast::{
    Composite, ElemMode, Expr, ExprBuilder, Func, FuncIdx, Head, Idx, Instr, ItemId, Limits,
    MemoryType, Module, Placement, RecGroup, Ref, Signature, TypeDef, TypeIdx, TypeUse,
};
use crate::base::Span;
use crate::language::{Op, Space};

/// Gives the joined module its start function. `order` has the inputs in the order of instantiation.
pub(super) fn merge(joined: &mut JoinedModules, order: &[usize], table_fills: Vec<TableFill>) {
    let mut startup = Startup::default();
    table_fills.iter().for_each(|fill| startup.fill(&joined.module, fill));
    for &input in order {
        for space in [Space::Elem, Space::Data] {
            for index in joined.range(input, space) {
                startup.segment(joined, input, ItemId { space, index });
            }
        }
        if let Some(start) = joined.inputs[input].start {
            startup.instr(Op::Call, [start.0, 0]);
            startup.note_code(Some(input));
        }
    }
    let (module, body) = (&mut joined.module, startup.code.finish());
    let start = match body.instrs[..] {
        [] => return,
        [call] => FuncIdx(call.args[0]),
        _ => add_func(module, body),
    };
    module.starts.push(Ref { at: 0, value: Some(start) });
}

/// Whether `segment` is active, and not sure to lie within its table or memory.
#[cfg(feature = "run")]
pub(crate) fn may_overflow(module: &Module, segment: ItemId) -> bool {
    Write::of(module, segment).is_some_and(|write| !write.fits(module))
}

#[derive(Default)]
struct Startup {
    code: ExprBuilder,
    /// What an active element segment would overtake: the active data segments and `code` so far.
    after_elems: Steps,
    /// What an active data segment would overtake: `code` so far.
    after_datas: Steps,
    /// The tables and memories that `code` writes to. Later writes to them must follow in `code`.
    written: HashSet<ItemId>,
}

/// What is known of some steps of instantiation.
#[derive(Clone, Copy, Default)]
struct Steps {
    has_any: bool,
    /// The last input with a step that may trap. A start function is such a step.
    last_trap: Option<usize>,
}

impl Steps {
    /// `trap` is the step's input, if the step may trap.
    fn push(&mut self, trap: Option<usize>) {
        *self = Steps { has_any: true, last_trap: trap.or(self.last_trap) };
    }
}

/// An active segment's write.
struct Write {
    target: ItemId,
    offset: Expr,
    len: usize,
}

impl Startup {
    fn instr(&mut self, op: Op, args: [u32; 2]) {
        let mut instr = Instr::new(op, 0);
        instr.args = args;
        self.code.push(instr);
    }

    fn note_code(&mut self, trap: Option<usize>) {
        self.after_elems.push(trap);
        self.after_datas.push(trap);
    }

    fn fill(&mut self, module: &Module, TableFill { table, value }: &TableFill) {
        let is_64 = module.tables[table.index()].ty.is_some_and(|ty| ty.limits.is_64);
        self.instr(if is_64 { Op::I64Const } else { Op::I32Const }, [0, 0]);
        self.code.append(value);
        self.instr(Op::TableSize, [table.0, 0]);
        self.instr(Op::TableFill, [table.0, 0]);
        self.written.insert(ItemId { space: Space::Table, index: table.0 });
        self.note_code(None);
    }

    /// Moves the segment's write into the code, unless writing it first makes no difference.
    fn segment(&mut self, joined: &mut JoinedModules, input: usize, segment: ItemId) {
        let Some(write) = Write::of(&joined.module, segment) else { return };
        let fits = write.fits(&joined.module);
        let trap = (!fits).then_some(input);
        let is_data = segment.space == Space::Data;
        let overtaken = if is_data { self.after_datas } else { self.after_elems };
        let head = joined.module.head(write.target.space, write.target.index as usize);
        let is_own = joined.input_of(write.target) == input && head.is_some_and(|it| !it.imported);
        // A write that traps would keep the overtaken steps from happening. If one of those traps,
        // the write must not show: no earlier input can see an input's own table or memory.
        let is_unseen = !overtaken.has_any
            || fits && overtaken.last_trap.is_none_or(|earlier| is_own && earlier != input);
        if is_unseen && !self.written.contains(&write.target) {
            if is_data {
                self.after_elems.push(trap);
            }
            return;
        }
        self.note_code(trap);
        joined.note_need(segment, NeedReason::LateSegment);
        let (init, drop) = if segment.space == Space::Elem {
            joined.module.elems[segment.index as usize].mode = ElemMode::Passive;
            (Op::TableInit, Op::ElemDrop)
        } else {
            joined.module.datas[segment.index as usize].placement = None;
            (Op::MemoryInit, Op::DataDrop)
        };
        self.code.append(&write.offset);
        self.instr(Op::I32Const, [0, 0]);
        self.instr(Op::I32Const, [write.len as u32, 0]);
        self.instr(init, [write.target.index, segment.index]);
        self.instr(drop, [segment.index, 0]);
        self.written.insert(write.target);
    }
}

impl Write {
    /// `None` unless the segment is active.
    fn of(module: &Module, segment: ItemId) -> Option<Write> {
        fn placed<I: Idx>(placement: &Placement<I>, len: usize) -> Option<Write> {
            let target = ItemId { space: I::SPACE, index: placement.target_or(0).value?.raw() };
            Some(Write { target, offset: placement.offset.clone(), len })
        }
        if segment.space == Space::Elem {
            let elem = &module.elems[segment.index as usize];
            placed(elem.placement()?, elem.len())
        } else {
            let data = &module.datas[segment.index as usize];
            placed(data.placement.as_ref()?, data.bytes.len())
        }
    }

    /// Whether the write surely lies within the least size that the target can have.
    fn fits(&self, module: &Module) -> bool {
        let index = self.target.index as usize;
        let size = |limits: Limits, unit_log2: u32| u128::from(limits.min) << unit_log2;
        let size = match self.target.space {
            Space::Table => module.tables[index].ty.map(|ty| size(ty.limits, 0)),
            _ => module.memories[index].ty.map(|ty| {
                size(ty.limits, ty.page_size_log2.unwrap_or(MemoryType::DEFAULT_PAGE_SIZE_LOG2))
            }),
        };
        let end =
            module.constant_integer(&self.offset).map(|start| u128::from(start) + self.len as u128);
        end.zip(size).is_some_and(|(end, size)| end <= size)
    }
}

/// Adds a function without parameters or results.
fn add_func(module: &mut Module, body: Expr) -> FuncIdx {
    let is_plain = |group: &&RecGroup| match &module.types[group.range()] {
        [def] => {
            let is_empty = module.func_type(group.first).is_some_and(Signature::is_empty);
            is_empty && def.is_final && !def.shared && def.supertypes.is_empty()
        }
        _ => false,
    };
    // The first such type is the canonical one, so nothing has replaced it.
    let existing = module.groups.iter().find(is_plain).map(|group| group.first);
    let index = existing.unwrap_or_else(|| {
        let (span, first) = (Span::at(0), TypeIdx(module.types.len() as u32));
        module.types.push(TypeDef::new(span, Composite::Func(Signature::default())));
        module.groups.push(RecGroup { span, explicit: false, first, len: 1 });
        first
    });
    // Like any function, it has a last position, where its `end` is.
    let head = Head { span: Span::new(0, 1), ..Head::default() };
    let ty = Some(TypeUse { index: Some(index), ..TypeUse::default() });
    module.funcs.push(Func { head, ty, body, ..Func::default() });
    FuncIdx(module.funcs.len() as u32 - 1)
}
