//! A module's items, a vector for each index space.

use super::{
    Abstract, Binding, Composite, Custom, DebugNames, Decl, EachIndex, Expr, FuncIdx, GlobalIdx,
    Idx, ItemId, MemoryIdx, RecGroup, Ref, RefType, Signature, TableIdx, TypeDef, TypeIdx, TypeUse,
    ValType, VisitMut,
};
use crate::base::{Offset, Span, Threads};
use crate::language::{Op, Space, lex};

#[derive(Clone, Debug, Default)]
pub(crate) struct Module {
    pub binding: Binding,
    pub types: Vec<TypeDef>,
    pub groups: Vec<RecGroup>,
    pub imports: Vec<Import>,
    pub funcs: Vec<Func>,
    pub tables: Vec<Table>,
    pub memories: Vec<Memory>,
    pub globals: Vec<Global>,
    pub tags: Vec<Tag>,
    pub exports: Vec<Export>,
    /// A well-formed module has at most one.
    pub starts: Vec<Ref<FuncIdx>>,
    pub elems: Vec<Elem>,
    pub datas: Vec<Data>,
    pub customs: Vec<Custom>,
    /// Empty if the names were not asked for.
    pub debug_names: DebugNames,
    /// The types of a binary's local declarations that have a count of zero. They declare nothing,
    /// but must still be valid.
    pub empty_local_runs: Vec<Decl>,
    /// Whether the binary had branch hints that could not be attached to an instruction.
    pub has_lost_hints: bool,
    /// Whether the module is large enough to be worked on by several threads.
    pub threads: Threads,
    /// Whether text that did not parse may have declared items. An index that is out of range is
    /// then not reported.
    pub may_lack_items: bool,
    /// Whether text that did not parse may have declared functions for `ref.func`.
    pub may_lack_declarations: bool,
}

/// What the items of every index space but types have in common.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Head {
    /// The item's own form, such as `(func …)`.
    pub span: Span,
    pub binding: Binding,
    pub imported: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Func {
    pub head: Head,
    /// `None` if the type did not parse. The same applies to the `ty` of the other items.
    pub ty: Option<TypeUse>,
    /// Whether an import asks for exactly its type, and no subtype.
    pub exact: bool,
    /// Without the parameters.
    pub locals: Box<[Decl]>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub at: Offset,
    pub is_64: bool,
    pub min: u64,
    pub max: Option<u64>,
}

impl Limits {
    pub fn address_type(&self) -> ValType {
        if self.is_64 { ValType::I64 } else { ValType::I32 }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TableType {
    pub limits: Limits,
    pub shared: bool,
    pub element: RefType,
    pub element_at: Offset,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub head: Head,
    pub ty: Option<TableType>,
    pub init: Option<Expr>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct MemoryType {
    pub limits: Limits,
    pub shared: bool,
    pub page_size_log2: Option<u32>,
}

impl MemoryType {
    pub const DEFAULT_PAGE_SIZE_LOG2: u32 = 16;
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Memory {
    pub head: Head,
    pub ty: Option<MemoryType>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct GlobalType {
    pub ty: ValType,
    pub mutable: bool,
    pub shared: bool,
    /// Where the type is written, `(mut` included.
    pub at: Offset,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Global {
    pub head: Head,
    pub ty: Option<GlobalType>,
    pub init: Expr,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tag {
    pub head: Head,
    pub ty: Option<TypeUse>,
}

/// What can be imported and exported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ExternKind {
    Func,
    Table,
    Memory,
    Global,
    Tag,
}

impl ExternKind {
    pub fn from_keyword(word: &str) -> Option<ExternKind> {
        match word {
            "func" => Some(ExternKind::Func),
            "table" => Some(ExternKind::Table),
            "memory" => Some(ExternKind::Memory),
            "global" => Some(ExternKind::Global),
            "tag" => Some(ExternKind::Tag),
            _ => None,
        }
    }

    pub fn space(self) -> Space {
        match self {
            ExternKind::Func => Space::Func,
            ExternKind::Table => Space::Table,
            ExternKind::Memory => Space::Memory,
            ExternKind::Global => Space::Global,
            ExternKind::Tag => Space::Tag,
        }
    }
}

/// The name of an import, of the module that it comes from, or of an export.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExternName {
    /// Where its string starts.
    pub at: Offset,
    pub text: Box<str>,
}

impl ExternName {
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The span of the name's string in the `source` text.
    pub fn span(&self, source: &str) -> Span {
        lex::token_at(source, self.at)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Import {
    /// The whole module field, which for an inline import is the item's form.
    pub span: Span,
    pub module: ExternName,
    pub layout: ImportLayout,
    pub items: Vec<ImportItem>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ImportLayout {
    Single,
    /// A compact import whose items share the module name.
    SharedModule,
    /// A compact import whose items share the module name and their type.
    SharedType,
}

#[derive(Clone, Debug)]
pub(crate) struct ImportItem {
    pub name: ExternName,
    pub kind: ExternKind,
    /// In the space of `kind`.
    pub index: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Export {
    pub name: ExternName,
    pub kind: ExternKind,
    /// In the space of `kind`.
    pub item: Ref<u32>,
    /// Whether the export is written inside its item, as in `(func (export "f"))`.
    pub inline: bool,
}

/// Where an active segment is copied to.
#[derive(Clone, Debug)]
pub(crate) struct Placement<I> {
    /// `None` if the text leaves it out, which means index 0.
    pub target: Option<Ref<I>>,
    pub offset: Expr,
    /// Whether the segment is written inside its table or memory.
    pub inline: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum ElemMode {
    Passive,
    Declared,
    Active(Placement<TableIdx>),
}

#[derive(Clone, Debug)]
pub(crate) enum ElemItems {
    Funcs(Box<[Ref<FuncIdx>]>),
    Exprs { ty: RefType, at: Offset, exprs: Box<[Expr]> },
}

#[derive(Clone, Debug)]
pub(crate) struct Elem {
    pub head: Head,
    pub mode: ElemMode,
    pub items: ElemItems,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Data {
    pub head: Head,
    /// `None` for a passive segment.
    pub placement: Option<Placement<MemoryIdx>>,
    pub bytes: Vec<u8>,
}

impl Module {
    /// The number of items in one of [`Space::MODULE`].
    pub fn len(&self, space: Space) -> usize {
        match space {
            Space::Type => self.types.len(),
            Space::Func => self.funcs.len(),
            Space::Table => self.tables.len(),
            Space::Memory => self.memories.len(),
            Space::Global => self.globals.len(),
            Space::Tag => self.tags.len(),
            Space::Elem => self.elems.len(),
            Space::Data => self.datas.len(),
            Space::Local | Space::Label | Space::Field => 0,
        }
    }

    /// The form and the names of an item in one of [`Space::MODULE`].
    #[inline]
    pub fn head(&self, space: Space, index: usize) -> Option<Head> {
        match space {
            Space::Type => self.types.get(index).map(|ty| Head {
                span: ty.span,
                binding: ty.binding,
                imported: false,
            }),
            Space::Func => self.funcs.get(index).map(|item| item.head),
            Space::Table => self.tables.get(index).map(|item| item.head),
            Space::Memory => self.memories.get(index).map(|item| item.head),
            Space::Global => self.globals.get(index).map(|item| item.head),
            Space::Tag => self.tags.get(index).map(|item| item.head),
            Space::Elem => self.elems.get(index).map(|item| item.head),
            Space::Data => self.datas.get(index).map(|item| item.head),
            Space::Local | Space::Label | Space::Field => None,
        }
    }

    pub fn heads(&self, space: Space) -> impl Iterator<Item = Head> {
        (0..).map_while(move |index| self.head(space, index))
    }

    /// The signature of the type at `index`, if it is a function type.
    #[inline]
    pub fn func_type(&self, index: TypeIdx) -> Option<&Signature> {
        match &self.types.get(index.index())?.composite {
            Composite::Func(signature) => Some(signature),
            _ => None,
        }
    }

    /// The signature of a type use. Prefers the inline signature, which has the author's parameter
    /// names.
    #[inline]
    pub fn signature<'a>(&'a self, ty: &'a TypeUse) -> Option<&'a Signature> {
        if ty.is_poisoned {
            None
        } else if ty.written.is_none() || !ty.inline.is_empty() {
            Some(&ty.inline)
        } else {
            self.func_type(ty.index?)
        }
    }

    /// The group that a type belongs to.
    pub fn group_of(&self, index: TypeIdx) -> Option<RecGroup> {
        let after = self.groups.partition_point(|group| group.first.0 + group.len <= index.0);
        self.groups.get(after).copied()
    }

    /// The initialisers, offsets and element expressions.
    pub fn constant_exprs(&self) -> impl Iterator<Item = &Expr> {
        let tables = self.tables.iter().filter_map(|table| table.init.as_ref());
        let globals = self.globals.iter().map(|global| &global.init);
        let datas = self.datas.iter().filter_map(|data| Some(&data.placement.as_ref()?.offset));
        tables.chain(globals).chain(self.elems.iter().flat_map(Elem::exprs)).chain(datas)
    }

    /// The function of each `ref.func` in the bodies.
    pub fn referenced_funcs(&self) -> impl Iterator<Item = FuncIdx> {
        let instrs = self.funcs.iter().flat_map(|func| &func.body.instrs);
        instrs.filter(|instr| instr.op == Op::RefFunc).filter_map(|instr| instr.index(0))
    }

    /// The unsigned value of `expr`, if it is an `i32.const`, an `i64.const`, or a `global.get` of
    /// a global that is initialised with one.
    pub fn constant_integer(&self, expr: &Expr) -> Option<u64> {
        let literal = |expr: &Expr| match expr.instrs[..] {
            [only] if only.op == Op::I32Const => Some(only.args[0].into()),
            [only] if only.op == Op::I64Const => Some(only.bits()),
            _ => None,
        };
        match expr.instrs[..] {
            [only] if only.op == Op::GlobalGet => {
                literal(&self.globals.get(only.index::<GlobalIdx>(0)?.index())?.init)
            }
            _ => literal(expr),
        }
    }

    /// Appends the fields of a later part of the same text, which was parsed separately.
    pub fn append(&mut self, mut later: Module) {
        // Shift the indices that the parser assigned, which count from the start of that part.
        // Indices that the author wrote are already absolute.
        let mut shift = EachIndex(|space, index: &mut u32| *index += self.len(space) as u32);
        later.groups.iter_mut().for_each(|group| shift.0(Space::Type, &mut group.first.0));
        later.imports.iter_mut().for_each(|import| shift.import(import));
        later.exports.iter_mut().filter(|it| it.inline).for_each(|export| shift.export(export));
        for placement in
            later.elems.iter_mut().filter_map(Elem::placement_mut).filter(|it| it.inline)
        {
            shift.optional_reference(&mut placement.target);
        }
        for placement in
            later.datas.iter_mut().flat_map(|data| &mut data.placement).filter(|it| it.inline)
        {
            shift.optional_reference(&mut placement.target);
        }
        self.append_items(&mut later);
        self.groups.append(&mut later.groups);
        self.exports.append(&mut later.exports);
        self.starts.append(&mut later.starts);
        self.customs.append(&mut later.customs);
        self.may_lack_items |= later.may_lack_items;
        self.may_lack_declarations |= later.may_lack_declarations;
    }

    /// Moves the items and imports of `other` to the end of this module's, and changes no index.
    pub fn append_items(&mut self, other: &mut Module) {
        self.types.append(&mut other.types);
        self.imports.append(&mut other.imports);
        self.funcs.append(&mut other.funcs);
        self.tables.append(&mut other.tables);
        self.memories.append(&mut other.memories);
        self.globals.append(&mut other.globals);
        self.tags.append(&mut other.tags);
        self.elems.append(&mut other.elems);
        self.datas.append(&mut other.datas);
    }

    /// Whether the item is an element or data segment that instantiation writes.
    pub fn is_active_segment(&self, ItemId { space, index }: ItemId) -> bool {
        match space {
            Space::Elem => self.elems[index as usize].placement().is_some(),
            Space::Data => self.datas[index as usize].placement.is_some(),
            _ => false,
        }
    }
}

impl<I: Idx> Placement<I> {
    /// The segment's table or memory. If the text omits it, returns index 0 at the offset
    /// `fallback`.
    pub fn target_or(&self, fallback: Offset) -> Ref<I> {
        self.target.unwrap_or(Ref { at: fallback, value: Some(I::new(0)) })
    }
}

impl ElemItems {
    /// Removes the elements, and keeps their type.
    pub fn clear(&mut self) {
        match self {
            ElemItems::Funcs(funcs) => *funcs = Box::default(),
            ElemItems::Exprs { exprs, .. } => *exprs = Box::default(),
        }
    }
}

impl Elem {
    /// The type of the segment's elements.
    pub fn ty(&self) -> RefType {
        match self.items {
            ElemItems::Funcs(_) => Abstract::Func.heap().non_null(),
            ElemItems::Exprs { ty, .. } => ty,
        }
    }

    pub fn len(&self) -> usize {
        match &self.items {
            ElemItems::Funcs(funcs) => funcs.len(),
            ElemItems::Exprs { exprs, .. } => exprs.len(),
        }
    }

    /// `None` unless the segment is active.
    pub fn placement(&self) -> Option<&Placement<TableIdx>> {
        if let ElemMode::Active(placement) = &self.mode { Some(placement) } else { None }
    }

    pub fn placement_mut(&mut self) -> Option<&mut Placement<TableIdx>> {
        if let ElemMode::Active(placement) = &mut self.mode { Some(placement) } else { None }
    }

    /// The offset, then the items that are expressions.
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        let offset = self.placement().map(|placement| &placement.offset);
        let items: &[Expr] =
            if let ElemItems::Exprs { exprs, .. } = &self.items { exprs } else { &[] };
        offset.into_iter().chain(items)
    }

    pub fn exprs_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let offset = if let ElemMode::Active(placement) = &mut self.mode {
            Some(&mut placement.offset)
        } else {
            None
        };
        let items: &mut [Expr] =
            if let ElemItems::Exprs { exprs, .. } = &mut self.items { exprs } else { &mut [] };
        offset.into_iter().chain(items)
    }
}
