//! Prints the immediates that follow an instruction's name.

use super::labels::Labels;
use super::{Printer, Style};
use crate::ast::ItemId;
use crate::ast::{
    Access, BlockType, Expr, FuncIdx, GlobalIdx, Handler, HeapType, Instr, LabelDepth, MemoryIdx,
    Ordering, TypeIdx, WriteTypes,
};
use crate::language::{Immediates, Space};
use crate::tools::dis::literal;

impl Printer<'_> {
    pub(super) fn block_header(&mut self, expr: &Expr, instr: &Instr, labels: &Labels) {
        match expr.block_type(instr) {
            BlockType::Empty => {}
            BlockType::Result(ty) => self.form("result", |printer| printer.val_type(ty)),
            BlockType::Use(ty) => self.type_use(Some(ty), &[]),
        }
        for catch in expr.catches(instr) {
            let keyword = match (catch.tag, catch.with_ref) {
                (Some(_), false) => "catch",
                (Some(_), true) => "catch_ref",
                (None, false) => "catch_all",
                (None, true) => "catch_all_ref",
            };
            self.form(keyword, |printer| {
                catch.tag.into_iter().for_each(|tag| printer.reference(tag));
                printer.label(labels, catch.label.value);
            });
        }
    }

    /// Prints an instruction's immediates. [`Self::block_header`] prints those of a block.
    #[inline(always)]
    pub(super) fn immediates(&mut self, expr: &Expr, instr: &Instr, labels: &Labels) {
        let first = instr.args[0];
        // A fast path for the common kinds.
        match instr.op.info().immediates {
            Immediates::None | Immediates::Closer => {}
            Immediates::Local => self.local(first),
            Immediates::Func => self.index(FuncIdx(first)),
            Immediates::Global => self.index(GlobalIdx(first)),
            Immediates::I32 => self.signed(first as i32),
            Immediates::Type => self.index(TypeIdx(first)),
            Immediates::TypeField => {
                self.index(TypeIdx(first));
                self.field_index(first, instr.args[1]);
            }
            _ => self.any_immediates(expr, instr, labels),
        }
    }

    #[inline]
    fn signed(&mut self, value: i32) {
        self.space();
        self.out.extend((value < 0).then_some('-'));
        literal::integer(value.unsigned_abs(), &mut self.out);
    }

    #[inline]
    fn field_index(&mut self, ty: u32, field: u32) {
        self.refer(self.cx.field_id(ty as usize, field as usize), field);
    }

    #[inline]
    fn local(&mut self, index: u32) {
        self.space();
        match self.local_ids.get(index as usize) {
            Some(Some(id)) if self.cx.may_repeat(id.token.len()) => self.out.push_str(&id.token),
            _ => literal::integer(index, &mut self.out),
        }
    }

    #[inline(never)]
    #[deny(clippy::wildcard_enum_match_arm)]
    fn any_immediates(&mut self, expr: &Expr, instr: &Instr, labels: &Labels) {
        use Immediates as I;
        match instr.op.info().immediates {
            I::None | I::Closer | I::Block | I::TryTable => {}
            I::Label
            | I::Func
            | I::Type
            | I::Local
            | I::Global
            | I::Tag
            | I::Data
            | I::Elem
            | I::Table
            | I::Memory
            | I::TableTable
            | I::MemoryMemory
            | I::TableElem
            | I::MemoryData
            | I::TypeField
            | I::TypeData
            | I::TypeElem
            | I::TypeType
            | I::TypeTag => {
                self.indices(instr, labels);
            }
            I::Fence if instr.small == Ordering::SeqCst as u8 => {}
            I::Fence
            | I::OrderedGlobal
            | I::OrderedTable
            | I::OrderedType
            | I::OrderedTypeField => {
                self.ordering(instr.small);
                self.indices(instr, labels);
            }
            I::Memarg(size) | I::MemargLane(size) | I::Atomic(size) | I::Rmw(size) => {
                self.memarg(instr, expr.access(instr), size);
            }
            I::I32 => self.signed(instr.args[0] as i32),
            I::I64 => self.show(instr.bits() as i64),
            I::F32 => self.word(&literal::f32(instr.args[0])),
            I::F64 => self.word(&literal::f64(instr.bits())),
            I::Lane(_) => self.show(instr.small),
            I::Shuffle => expr.bytes(instr).iter().for_each(|lane| self.show(lane)),
            I::V128 => {
                self.word("i32x4");
                for &lane in expr.bytes(instr).as_chunks().0 {
                    self.show(format_args!("{:#010x}", u32::from_le_bytes(lane)));
                }
            }
            I::TypeCount => {
                self.indices(instr, labels);
                self.number(instr.args[1]);
            }
            I::Heaptype => {
                let heap = expr.ref_type(instr).heap;
                self.needs_formatter |= matches!(heap, HeapType::Abstract { shared: true, .. });
                self.heap_type(heap);
            }
            I::Reftype => self.val_type(expr.ref_type(instr)),
            I::Cast => {
                self.indices(instr, labels);
                let cast = expr.cast(instr);
                cast.from.into_iter().chain([cast.to]).for_each(|ty| self.val_type(ty));
            }
            I::Labels => {
                expr.branch_table(instr).iter().for_each(|it| self.label(labels, it.value))
            }
            I::TableTypeuse => {
                self.indices(instr, labels);
                match expr.call_type(instr) {
                    Some(ty) if !self.is_inline(ty) => self.type_index(ty),
                    ty => self.type_use(ty, &[]),
                }
            }
            I::Select => {
                let Some(types) = expr.select_results(instr) else { return };
                self.form("result", |printer| types.iter().for_each(|&ty| printer.val_type(ty)));
            }
            I::TypeHandlers | I::TypeTagHandlers => {
                self.indices(instr, labels);
                let Some(resume) = expr.resume(instr) else { return };
                resume.thrown.into_iter().for_each(|tag| self.reference(tag));
                resume.handlers.iter().for_each(|handler| self.handler(handler, labels));
            }
        }
    }

    /// Prints the plain indices, which the instruction table lists in text order.
    fn indices(&mut self, instr: &Instr, labels: &Labels) {
        let slots = || instr.op.info().spaces.into_iter().flatten().zip(instr.args);
        // Of two tables or two memories, either both are written or neither.
        let is_optional = |space| matches!(space, Space::Table | Space::Memory);
        let are_implied = instr.op.info().immediates != Immediates::Table
            && slots().all(|(space, index)| !is_optional(space) || self.is_implied(space, index));
        for (space, index) in slots() {
            match space {
                Space::Label => self.label(labels, Some(LabelDepth(index))),
                Space::Field => self.field_index(instr.args[0], index),
                Space::Local => self.local(index),
                _ if is_optional(space) && are_implied => {}
                _ => self.refer_to_item(ItemId { space, index }),
            }
        }
    }

    /// Whether an instruction leaves out this table or memory.
    fn is_implied(&self, space: Space, index: u32) -> bool {
        let is_worth_naming =
            space == Space::Table && self.id_of(ItemId { space, index }).is_some();
        self.cx.style == Style::Plain && index == 0 && !is_worth_naming
    }

    fn memarg(&mut self, instr: &Instr, access: Access, size: u8) {
        let memory = MemoryIdx(instr.args[0]);
        match access.array {
            Some(array) => self.form("type", |printer| printer.reference(array)),
            None if self.is_implied(Space::Memory, memory.0) => {}
            None => self.index(memory),
        }
        if access.offset != 0 {
            self.word("offset=");
            match u32::try_from(access.offset) {
                Ok(offset) => literal::integer(offset, &mut self.out),
                Err(_) => self.out.push_str(&access.offset.to_string()),
            }
        }
        let alignment = 1_u64 << instr.small;
        if alignment != u64::from(size) {
            self.show(format_args!("align={alignment}"));
        }
        if let Immediates::MemargLane(_) = instr.op.info().immediates {
            self.show(access.lane);
        }
        access.ordering.into_iter().for_each(|ordering| self.ordering(ordering as u8));
    }

    fn ordering(&mut self, code: u8) {
        self.word(if code == Ordering::SeqCst as u8 { "seqcst" } else { "acqrel" });
    }

    fn handler(&mut self, handler: &Handler, labels: &Labels) {
        self.open("on");
        self.reference(handler.tag);
        match handler.label {
            Some(label) => self.label(labels, label.value),
            None => self.word("switch"),
        }
        self.close();
    }
}
