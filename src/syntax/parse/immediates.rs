//! Parses the immediates that follow an instruction's name.

use super::cursor::{Failed, Parsed, Parser};
use super::header::ParamNames;
use crate::ast::{
    Access, Block, Cast, Catch, Extra, Handler, Instr, Name, Ordering, Ref, RefType, Resume,
    TypeUse,
};
use crate::language::lex::float::Format;
use crate::language::lex::integer::{self, NumberError};
use crate::language::lex::{self, TokenKind};
use crate::language::{Dialect, Form, Immediates, Space};
use crate::syntax::{Expectation, Literal, SyntaxErrorKind as Error};

impl Parser<'_> {
    /// Parses the immediates of `instr`. Common kinds are handled inline, and the others in
    /// separate functions.
    #[inline(always)]
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn immediates(&mut self, instr: &mut Instr) -> Parsed<()> {
        use Immediates as I;
        let read: fn(&mut Self, &mut Instr) -> Parsed<()> = match instr.op.info().immediates {
            I::None | I::Closer => return Ok(()),
            I::Label | I::Func | I::Type | I::Local | I::Global | I::Tag | I::Data | I::Elem => {
                return self.slot(instr, 0);
            }
            I::TypeField | I::TypeData | I::TypeElem | I::TypeType | I::TypeTag => {
                return self.both_slots(instr);
            }
            I::I32 => return self.integer(32).map(|bits| instr.set_bits(bits)),
            I::Heaptype => {
                let ty = self.heap_type()?.nullable();
                return self.attached(instr, Extra::Type(ty.into()));
            }
            I::Reftype => {
                let ty = self.cast_target()?;
                return self.attached(instr, Extra::Type(ty.into()));
            }
            I::Memarg(size) | I::MemargLane(size) | I::Atomic(size) | I::Rmw(size) => {
                return self.on_a_copy(instr, |parser, instr| parser.memarg(instr, size));
            }
            I::Block | I::TryTable => Self::block_header,
            I::Table | I::Memory | I::TableTable | I::MemoryMemory => Self::optional_slots,
            I::TableElem | I::MemoryData => Self::target_and_segment,
            I::Fence
            | I::OrderedGlobal
            | I::OrderedTable
            | I::OrderedType
            | I::OrderedTypeField => Self::ordering_and_slots,
            I::TypeCount => Self::type_and_count,
            I::I64 => |parser, instr| parser.integer(64).map(|bits| instr.set_bits(bits)),
            I::F32 => |parser, instr| parser.float(Format::F32).map(|bits| instr.set_bits(bits)),
            I::F64 => |parser, instr| parser.float(Format::F64).map(|bits| instr.set_bits(bits)),
            I::Lane(_) => |parser, instr| parser.lane().map(|lane| instr.small = lane),
            I::V128 => |parser, instr| {
                let bytes = parser.vector()?;
                parser.attached(instr, Extra::Bytes(bytes))
            },
            I::Shuffle => |parser, instr| {
                let lanes = parser.lanes(16, Self::shuffled_lane)?;
                parser.attached(instr, Extra::Bytes(lanes))
            },
            I::Labels => Self::branch_table,
            I::TableTypeuse => Self::table_and_type_use,
            I::Cast => Self::label_and_cast,
            I::Select => Self::select_results,
            I::TypeHandlers | I::TypeTagHandlers => Self::resume,
        };
        self.on_a_copy(instr, read)
    }

    /// Calls `read` on a copy of `instr` and stores the result. This lets `instr` stay in registers
    /// when `read` is not inlined.
    #[inline(always)]
    pub fn on_a_copy<T>(
        &mut self,
        instr: &mut Instr,
        read: impl FnOnce(&mut Self, &mut Instr) -> T,
    ) -> T {
        let mut copy = *instr;
        let parsed = read(self, &mut copy);
        *instr = copy;
        parsed
    }

    /// All of the instruction's indices.
    fn slots(&mut self, instr: &mut Instr) -> Parsed<()> {
        let count = instr.op.info().spaces.iter().flatten().count();
        (0..count).try_for_each(|slot| self.slot(instr, slot))
    }

    /// All of the instruction's indices, or none: `table.copy $to $from`, or `table.copy`.
    fn optional_slots(&mut self, instr: &mut Instr) -> Parsed<()> {
        if self.at_index() { self.slots(instr) } else { Ok(()) }
    }

    /// `memory.init $memory $data`, or `memory.init $data`.
    fn target_and_segment(&mut self, instr: &mut Instr) -> Parsed<()> {
        if self.at_index() && self.index_follows() {
            self.slot(instr, 0)?;
        }
        self.slot(instr, 1)
    }

    fn ordering_and_slots(&mut self, instr: &mut Instr) -> Parsed<()> {
        let kind = instr.op.info().immediates;
        instr.small = match self.ordering() {
            Some(ordering) => ordering as u8,
            None if kind == Immediates::Fence => Ordering::SeqCst as u8,
            None => return Err(self.expected_other("a memory ordering, `seqcst` or `acqrel`")),
        };
        if kind == Immediates::OrderedTable {
            self.optional_slots(instr)
        } else {
            self.slots(instr)
        }
    }

    fn type_and_count(&mut self, instr: &mut Instr) -> Parsed<()> {
        self.slot(instr, 0)?;
        instr.args[1] = self.unsigned(32, "the number of elements")? as u32;
        Ok(())
    }

    fn branch_table(&mut self, instr: &mut Instr) -> Parsed<()> {
        let mut labels = vec![self.index()?];
        while self.at_index() {
            labels.push(self.index()?);
        }
        self.attached(instr, Extra::Labels(labels.into()))
    }

    fn table_and_type_use(&mut self, instr: &mut Instr) -> Parsed<()> {
        self.optional_slots(instr)?;
        let ty = self.code_type_use()?;
        self.attached(instr, Extra::Signature(Box::new(ty)))
    }

    /// The immediates of `br_on_cast` and similar instructions. The GC draft has no source type.
    fn label_and_cast(&mut self, instr: &mut Instr) -> Parsed<()> {
        self.slot(instr, 0)?;
        let has_source = self.settings.dialect != Dialect::GcDraft;
        let from = has_source.then(|| self.ref_type()).transpose()?;
        let cast = Cast { from, to: self.cast_target()? };
        self.attached(instr, Extra::Cast(Box::new(cast)))
    }

    fn select_results(&mut self, instr: &mut Instr) -> Parsed<()> {
        if !self.is_form(Form::Result) {
            return Ok(());
        }
        let (results, is_whole) = self.decl_list(Form::Result, ParamNames::Refused);
        if !is_whole {
            return Err(Failed);
        }
        self.attached(instr, Extra::Results(results.iter().map(|result| result.ty).collect()))
    }

    fn resume(&mut self, instr: &mut Instr) -> Parsed<()> {
        self.slot(instr, 0)?;
        let throws = instr.op.info().immediates == Immediates::TypeTagHandlers;
        let thrown = throws.then(|| self.index()).transpose()?;
        let resume = Resume { thrown, handlers: self.handlers()? };
        self.attached(instr, Extra::Resume(Box::new(resume)))
    }

    #[inline(always)]
    fn slot(&mut self, instr: &mut Instr, slot: usize) -> Parsed<()> {
        let space = instr.op.info().spaces[slot].unwrap_or(Space::Type);
        match self.index_in(space)? {
            Ref { value: Some(index), .. } => instr.set_index(slot, index),
            Ref { at, value: None } => instr.set_name(slot, at),
        }
        Ok(())
    }

    #[inline(always)]
    fn both_slots(&mut self, instr: &mut Instr) -> Parsed<()> {
        self.slot(instr, 0)?;
        self.slot(instr, 1)
    }

    #[inline(always)]
    pub(super) fn attach(&mut self, instr: &mut Instr, extra: Extra) {
        instr.set_extra_index(self.scratch.extras.len());
        self.scratch.extras.push(extra);
    }

    /// As [`Self::attach`], but returns `Ok(())` for use as a tail call.
    #[inline(always)]
    fn attached(&mut self, instr: &mut Instr, extra: Extra) -> Parsed<()> {
        self.attach(instr, extra);
        Ok(())
    }

    fn index_follows(&self) -> bool {
        self.second_token()
            .is_some_and(|token| matches!(token.kind, TokenKind::Id | TokenKind::Number))
    }

    /// A reference type, which the GC draft writes as `null? heaptype`.
    #[inline]
    fn cast_target(&mut self) -> Parsed<RefType> {
        if self.settings.dialect == Dialect::GcDraft {
            return Ok(RefType { nullable: self.eat_word("null"), heap: self.heap_type()? });
        }
        self.ref_type()
    }

    fn code_type_use(&mut self) -> Parsed<TypeUse> {
        let (ty, _) = self.header(Immediates::Block.forms(), ParamNames::Refused);
        if ty.is_poisoned {
            return Err(Failed);
        }
        self.scratch.adds_types |= ty.written.is_none();
        self.scratch.has_names = true;
        Ok(ty)
    }

    #[inline(never)]
    fn block_header(&mut self, instr: &mut Instr) -> Parsed<()> {
        let binding = self.binding_of(None);
        self.scratch.has_labels |= binding.debug_name().is_some();
        instr.args[0] = binding.id.map_or(0, Name::offset);
        let (mut ty, mut result) = (None, None);
        if self.form_among(Immediates::Block.forms()).is_some() {
            ty = Some(self.block_type_use()?);
        }
        if let Some(short) = ty.take_if(|ty| is_short(ty)) {
            result = short.inline.results.first().map(|only| only.ty);
        }
        let catches = if instr.op.info().immediates == Immediates::TryTable {
            self.catches()?
        } else {
            Box::default()
        };
        if ty.is_some() || binding.alias.is_some() || !catches.is_empty() {
            self.attach(
                instr,
                Extra::Block(Box::new(Block { alias: binding.alias, ty, result, catches })),
            );
        } else if let Some(result) = result {
            self.attach(instr, Extra::Type(result));
        }
        Ok(())
    }

    /// As [`Self::code_type_use`], except that a type such as `(result i32)`, which is encoded
    /// inline, adds no type to the module.
    fn block_type_use(&mut self) -> Parsed<TypeUse> {
        let before = self.scratch.adds_types;
        let ty = self.code_type_use()?;
        if is_short(&ty) {
            self.scratch.adds_types = before;
        }
        Ok(ty)
    }

    fn catches(&mut self) -> Parsed<Box<[Catch]>> {
        let mut catches = Vec::new();
        while let keyword @ ("catch" | "catch_ref" | "catch_all" | "catch_all_ref") = self.head {
            let at = self.at();
            self.open();
            let tag = if keyword.starts_with("catch_all") { None } else { Some(self.index()?) };
            catches.push(Catch {
                at,
                tag,
                with_ref: keyword.ends_with("_ref"),
                label: self.index()?,
            });
            self.close()?;
        }
        Ok(catches.into())
    }

    fn handlers(&mut self) -> Parsed<Box<[Handler]>> {
        let mut handlers = Vec::new();
        while self.eat_form("on") {
            let tag = self.index()?;
            let label = if self.eat_word("switch") { None } else { Some(self.index()?) };
            handlers.push(Handler { tag, label });
            self.close()?;
        }
        Ok(handlers.into())
    }

    fn ordering(&mut self) -> Option<Ordering> {
        Ordering::from_keyword(self.word()).inspect(|_| self.advance())
    }

    #[inline(never)]
    fn memarg(&mut self, instr: &mut Instr, size: u8) -> Parsed<()> {
        let kind = instr.op.info().immediates;
        let has_lane = matches!(kind, Immediates::MemargLane(_));
        let mut access = Access { array: self.index_form("type")?, ..Access::default() };
        if access.array.is_none() && self.at_index() && !(has_lane && self.at_lone_number()) {
            self.slot(instr, 0)?;
        }
        access.offset = self.keyed_number("offset=")?.unwrap_or(0);
        let align_span = self.token.span;
        let align = self.keyed_number("align=")?.unwrap_or(size.into());
        if !align.is_power_of_two() {
            return Err(self.fail(align_span, Error::BadAlignment));
        }
        instr.small = align.ilog2() as u8;
        if self.word().starts_with("offset=") {
            return Err(self.expected(Expectation::EndOfMemarg));
        }
        match kind {
            Immediates::MemargLane(_) => access.lane = self.lane()?,
            Immediates::Atomic(_) | Immediates::Rmw(_)
                if !instr.op.name().starts_with("memory.") =>
            {
                access.ordering = self.ordering()
            }
            _ => {}
        }
        match u32::try_from(access.offset) {
            Ok(offset) if !has_lane && access.array.is_none() && access.ordering.is_none() => {
                instr.args[1] = offset
            }
            _ => self.attach(instr, Extra::Access(Box::new(access))),
        }
        Ok(())
    }

    /// Whether the next number is the last immediate, and so is a lane rather than a memory: `1` in
    /// `v128.load8_lane 1`.
    fn at_lone_number(&self) -> bool {
        let continues = |token: lex::Token| {
            token.kind == TokenKind::Number
                || token.kind == TokenKind::Keyword && self.text[token.span.range()].contains('=')
        };
        self.kind() == TokenKind::Number && !self.second_token().is_some_and(continues)
    }

    /// `offset=N` or `align=N`.
    #[inline]
    fn keyed_number(&mut self, key: &'static str) -> Parsed<Option<u64>> {
        let Some(digits) = self.word().strip_prefix(key) else { return Ok(None) };
        match integer::unsigned(digits.as_bytes(), 64) {
            Ok(value) => {
                self.advance();
                Ok(Some(value))
            }
            Err(error) => {
                Err(self.fail(self.token.span, Error::Literal(Literal::Keyed(key), error)))
            }
        }
    }

    fn lane(&mut self) -> Parsed<u8> {
        Ok(self.unsigned(8, "a lane index")? as u8)
    }

    fn shuffled_lane(&mut self, bytes: &mut Vec<u8>) -> Parsed<()> {
        let Ok(lane) = integer::unsigned(self.spelling().as_bytes(), 8) else {
            return Err(self.fail(
                self.token.span,
                Error::Literal(Literal::ShuffledLane, NumberError::OutOfRange),
            ));
        };
        bytes.push(lane as u8);
        self.advance();
        Ok(())
    }

    /// A shape such as `i32x4`, and its lanes.
    pub fn vector(&mut self) -> Parsed<[u8; 16]> {
        let (lane_type, count) = match self.word() {
            "i8x16" => ("i8", 16),
            "i16x8" => ("i16", 8),
            "i32x4" => ("i32", 4),
            "i64x2" => ("i64", 2),
            "f32x4" => ("f32", 4),
            "f64x2" => ("f64", 2),
            _ => {
                return Err(self.expected_other(
                    "a shape: `i8x16`, `i16x8`, `i32x4`, `i64x2`, `f32x4` or `f64x2`",
                ));
            }
        };
        self.advance();
        self.lanes(count, |parser, bytes| parser.scalar(lane_type, bytes))
    }

    fn lanes(
        &mut self,
        count: usize,
        lane: impl Fn(&mut Self, &mut Vec<u8>) -> Parsed<()>,
    ) -> Parsed<[u8; 16]> {
        let start = self.at();
        let mut bytes = Vec::with_capacity(16);
        let (mut found, mut read) = (0, Ok(()));
        while self.at_number() {
            // After one bad lane, the others are only counted.
            read = read.and_then(|()| lane(self, &mut bytes));
            if read.is_err() {
                self.advance();
            }
            found += 1;
        }
        if found < count && !self.at_close() && self.kind() != TokenKind::LParen {
            return read.and_then(|()| Err(self.expected(Expectation::Lanes(count))));
        } else if found != count {
            return Err(
                self.fail(self.span_from(start), Error::LaneCount { expected: count, found })
            );
        }
        read.and_then(|()| bytes.try_into().map_err(|_| Failed))
    }
}

/// Whether a block type has no `(type …)`, no parameters and at most one result.
fn is_short(ty: &TypeUse) -> bool {
    ty.written.is_none() && ty.inline.params.is_empty() && ty.inline.results.len() < 2
}
