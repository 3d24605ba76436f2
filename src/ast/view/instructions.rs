//! Views of instructions, their immediates and their spans.

use std::borrow::Cow;
use std::fmt;

use super::{
    Ast, DataView, ElemView, FieldView, FuncView, GlobalView, Heap, LocalView, MemoryView,
    ReferenceType, TableView, TagView, TypeView, ValueType, valid,
};
use crate::ast::{Block, BlockType, Expr, HeapType, Instr, Ordering, Ref, Resume, TagIdx, Visit};
use crate::base::{Offset, Span};
use crate::language::lex::{self, Token, TokenKind};
use crate::language::{CodePart, Immediates, Space};

/// A function's body, or a constant expression.
#[derive(Clone, Copy)]
pub struct ExprView<'a> {
    ast: &'a Ast<'a>,
    expr: &'a Expr,
    func: Option<FuncView<'a>>,
}

impl<'a> ExprView<'a> {
    pub(super) fn new(
        ast: &'a Ast<'a>,
        expr: &'a Expr,
        func: Option<FuncView<'a>>,
    ) -> ExprView<'a> {
        ExprView { ast, expr, func }
    }

    /// The instructions in binary order, even if they were written folded: operands first, and an
    /// `end` after each block. The expression's own `end` is left out.
    pub fn instrs(self) -> impl ExactSizeIterator<Item = InstrView<'a>> + Clone {
        self.expr.instrs.iter().map(move |instr| InstrView { code: self, instr })
    }
}

impl fmt::Debug for ExprView<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.instrs()).finish()
    }
}

/// One instruction.
#[derive(Clone, Copy)]
pub struct InstrView<'a> {
    code: ExprView<'a>,
    instr: &'a Instr,
}

/// A value that is part of an instruction, with any name resolved.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Immediate<'a> {
    /// A defined type. For an indirect call or a block, it may be written as an inline signature.
    Type(TypeView<'a>),
    /// A function.
    Func(FuncView<'a>),
    /// A table.
    Table(TableView<'a>),
    /// A memory.
    Memory(MemoryView<'a>),
    /// A global.
    Global(GlobalView<'a>),
    /// A tag.
    Tag(TagView<'a>),
    /// An element segment.
    Elem(ElemView<'a>),
    /// A data segment.
    Data(DataView<'a>),
    /// A parameter or a local.
    Local(LocalView<'a>),
    /// A field of the type in the previous immediate.
    Field(FieldView<'a>),
    /// A branch's target, as the number of blocks in between: 0 is the innermost.
    Label(u32),
    /// The one result of a block, or of `select`.
    Result(ValueType<'a>),
    /// The type of `ref.null`.
    Heap(Heap<'a>),
    /// A type in a cast or a test.
    Ref(ReferenceType<'a>),
    /// The value of `i32.const`.
    I32(i32),
    /// The value of `i64.const`.
    I64(i64),
    /// The bits of `f32.const`.
    F32(u32),
    /// The bits of `f64.const`.
    F64(u64),
    /// The bytes of `v128.const`, or the lanes of `i8x16.shuffle`.
    Bytes([u8; 16]),
    /// The length in `array.new_fixed`.
    Count(u32),
    /// A lane of a vector.
    Lane(u8),
    /// `offset=`
    Offset(u64),
    /// `align=`, in bytes.
    Align(u64),
    /// The ordering of an atomic access.
    Order(MemoryOrder),
    /// A clause of `try_table`.
    Catch {
        /// `None` catches every exception.
        tag: Option<TagView<'a>>,
        /// Whether the label also gets a reference to the exception.
        with_ref: bool,
        /// The branch's target, counted from outside the `try_table`.
        label: u32,
    },
    /// A clause of `resume`.
    On {
        /// The tag that it handles.
        tag: TagView<'a>,
        /// The branch's target. `None` stands for `switch`.
        label: Option<u32>,
    },
}

/// The ordering of an atomic access.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MemoryOrder {
    /// `seqcst`
    SeqCst,
    /// `acqrel`
    AcqRel,
}

impl<'a> InstrView<'a> {
    /// Its name in the specification, such as `struct.get`.
    pub fn name(self) -> &'static str {
        self.instr.op.name()
    }

    /// The label of the block that the instruction opens, without the `$`.
    pub fn label(self) -> Option<Cow<'a, str>> {
        self.code.ast.spell(self.instr.label().filter(|_| self.instr.op.opens_block()))
    }

    /// Whether the branch is likely taken, if it has a branch hint.
    pub fn branch_hint(self) -> Option<bool> {
        self.instr.hint()
    }

    /// The span of a folded instruction's whole form, including its operands, or of a flat
    /// instruction's name and immediates. The `end` of a folded block is the block's `)`. Takes
    /// time proportional to the span's length.
    pub fn span(self) -> Span {
        let (ast, op) = (self.code.ast, self.instr.op);
        let mut span = ast.node_at(self.instr.at);
        if lex::tokens_from(ast.text, span.start)
            .next()
            .is_none_or(|it| it.kind != TokenKind::Keyword)
        {
            return span;
        }
        let word = |token: Token| &ast.text[token.span.range()];
        while let Some(next) = lex::next_outside_annotations(ast.text, span.end) {
            let part = match next.kind {
                TokenKind::RParen => break,
                TokenKind::Keyword => CodePart::Word(word(next)),
                TokenKind::LParen => lex::next_outside_annotations(ast.text, next.span.end)
                    .map_or(CodePart::Other, |head| CodePart::Form(word(head))),
                _ => CodePart::Other,
            };
            if !part.continues(op.name()) {
                break;
            }
            span = span.to(ast.node_at(next.span.start));
        }
        span
    }

    /// The immediates, in text order. An omitted table, memory, offset or alignment is included
    /// with its default value.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn immediates(self) -> Vec<Immediate<'a>> {
        use Immediates as I;
        let (ExprView { ast, expr, .. }, instr) = (self.code, self.instr);
        let mut all = self.indices();
        let tag = |tag: Ref<TagIdx>| TagView { ast, index: valid(tag.value).0 };
        match instr.op.info().immediates {
            I::I32 => all.push(Immediate::I32(instr.args[0] as i32)),
            I::I64 => all.push(Immediate::I64(instr.bits() as i64)),
            I::F32 => all.push(Immediate::F32(instr.args[0])),
            I::F64 => all.push(Immediate::F64(instr.bits())),
            I::TypeCount => all.push(Immediate::Count(instr.args[1])),
            I::Lane(_) => all.push(Immediate::Lane(instr.small)),
            I::Heaptype => all.push(Immediate::Heap(ast.reference_type(expr.ref_type(instr)).heap)),
            I::Reftype => all.push(Immediate::Ref(ast.reference_type(expr.ref_type(instr)))),
            I::Fence
            | I::OrderedGlobal
            | I::OrderedTable
            | I::OrderedType
            | I::OrderedTypeField => {
                all.insert(0, order(instr.small));
            }
            kind @ (I::Memarg(_) | I::MemargLane(_) | I::Atomic(_) | I::Rmw(_)) => {
                let access = expr.access(instr);
                all.extend([Immediate::Offset(access.offset), Immediate::Align(1 << instr.small)]);
                all.extend(access.ordering.map(|ordering| order(ordering as u8)));
                if let I::MemargLane(_) = kind {
                    all.push(Immediate::Lane(access.lane));
                }
            }
            I::Block | I::TryTable => {
                match expr.block_type(instr) {
                    BlockType::Empty => {}
                    BlockType::Result(ty) => all.push(Immediate::Result(ast.value_type(ty))),
                    BlockType::Use(ty) => all.push(Immediate::Type(ast.type_use(ty))),
                }
                all.extend(expr.catches(instr).iter().map(|catch| Immediate::Catch {
                    tag: catch.tag.map(tag),
                    with_ref: catch.with_ref,
                    label: valid(catch.label.value).0,
                }));
            }
            I::V128 | I::Shuffle => all.push(Immediate::Bytes(expr.bytes(instr))),
            I::Select => {
                let types = expr.select_results(instr).unwrap_or_default();
                all.extend(types.iter().map(|&ty| Immediate::Result(ast.value_type(ty))));
            }
            I::Cast => {
                let cast = expr.cast(instr);
                let types = cast.from.into_iter().chain([cast.to]);
                all.extend(types.map(|ty| Immediate::Ref(ast.reference_type(ty))));
            }
            I::TypeHandlers | I::TypeTagHandlers => {
                let resume = valid(expr.resume(instr));
                all.extend(resume.thrown.map(tag).map(Immediate::Tag));
                all.extend(resume.handlers.iter().map(|handler| Immediate::On {
                    tag: tag(handler.tag),
                    label: handler.label.map(|label| valid(label.value).0),
                }));
            }
            // These have only indices, which `all` already holds.
            I::None
            | I::Closer
            | I::Label
            | I::Labels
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
            | I::TableTypeuse
            | I::TypeField
            | I::TypeData
            | I::TypeElem
            | I::TypeType
            | I::TypeTag => {}
        }
        all
    }

    /// The immediates that are plain indices, and not part of a type or a clause.
    fn indices(self) -> Vec<Immediate<'a>> {
        let mut indices = PlainIndices { of: self, found: Vec::new() };
        indices.instr(self.instr, &self.code.expr.extras);
        indices.found
    }
}

struct PlainIndices<'a> {
    of: InstrView<'a>,
    found: Vec<Immediate<'a>>,
}

impl Visit for PlainIndices<'_> {
    fn index(&mut self, space: Space, index: &Ref<u32>) {
        let (ExprView { ast, func, .. }, index) = (self.of.code, valid(index.value));
        self.found.push(match space {
            Space::Type => Immediate::Type(TypeView { ast, index }),
            Space::Func => Immediate::Func(FuncView { ast, index }),
            Space::Table => Immediate::Table(TableView { ast, index }),
            Space::Memory => Immediate::Memory(MemoryView { ast, index }),
            Space::Global => Immediate::Global(GlobalView { ast, index }),
            Space::Tag => Immediate::Tag(TagView { ast, index }),
            Space::Elem => Immediate::Elem(ElemView { ast, index }),
            Space::Data => Immediate::Data(DataView { ast, index }),
            Space::Local => Immediate::Local(valid(func).local(index)),
            Space::Label => Immediate::Label(index),
            Space::Field => {
                Immediate::Field(TypeView { ast, index: self.of.instr.args[0] }.field(index))
            }
        });
    }

    fn heap_type(&mut self, _: &HeapType, _: Offset) {}

    fn block(&mut self, _: &Block, _: Offset) {}

    fn resume(&mut self, _: &Resume) {}
}

impl fmt::Debug for InstrView<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        self.immediates().iter().try_for_each(|immediate| write!(f, " {immediate:?}"))
    }
}

fn order(encoded: u8) -> Immediate<'static> {
    let is_acq_rel = encoded == Ordering::AcqRel as u8;
    Immediate::Order(if is_acq_rel { MemoryOrder::AcqRel } else { MemoryOrder::SeqCst })
}

impl Ast<'_> {
    /// The token at `at`, or the whole form that opens there.
    pub(super) fn node_at(&self, at: Offset) -> Span {
        let mut depth = 0;
        let last = lex::tokens_from(self.text, at).find(|token| {
            depth += i32::from(token.kind.opens()) - i32::from(token.kind == TokenKind::RParen);
            depth <= 0
        });
        Span::new(at, last.map_or(at, |token| token.span.end))
    }
}
