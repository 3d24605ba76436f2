//! Views of imports and exports, and the methods specific to each kind of item.

use std::borrow::Cow;

use super::{
    Ast, DataView, ElemView, ExprView, FuncView, GlobalView, MemoryView, ReferenceType, TableView,
    TagView, TypeView, ValueType, valid,
};
use crate::ast::{
    Custom, Decl, ElemItems, ElemMode, Export, ExternKind, Idx, Import, ImportItem, Limits,
    MemoryType, Placement,
};
use crate::base::Span;

/// What is imported or exported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Item<'a> {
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
}

impl<'a> Ast<'a> {
    /// Every import, in order, whether it is a field or written inside its item.
    pub fn imports(&'a self) -> impl Iterator<Item = ImportView<'a>> + Clone {
        self.module.imports.iter().flat_map(move |import| {
            import.items.iter().map(move |item| ImportView { ast: self, import, item })
        })
    }

    /// Every export, in order, whether it is a field or written inside its item.
    pub fn exports(&'a self) -> impl ExactSizeIterator<Item = ExportView<'a>> + Clone {
        self.module.exports.iter().map(|export| ExportView { ast: self, export })
    }

    /// The start function.
    pub fn start(&'a self) -> Option<FuncView<'a>> {
        self.func(self.module.starts.first()?.value?.0)
    }

    /// The custom sections that annotations define.
    pub fn custom_sections(&'a self) -> impl ExactSizeIterator<Item = CustomView<'a>> + Clone {
        self.module.customs.iter().map(CustomView)
    }

    fn item(&'a self, kind: ExternKind, index: u32) -> Item<'a> {
        match kind {
            ExternKind::Func => Item::Func(FuncView { ast: self, index }),
            ExternKind::Table => Item::Table(TableView { ast: self, index }),
            ExternKind::Memory => Item::Memory(MemoryView { ast: self, index }),
            ExternKind::Global => Item::Global(GlobalView { ast: self, index }),
            ExternKind::Tag => Item::Tag(TagView { ast: self, index }),
        }
    }
}

/// One import.
#[derive(Clone, Copy, Debug)]
pub struct ImportView<'a> {
    ast: &'a Ast<'a>,
    import: &'a Import,
    item: &'a ImportItem,
}

impl<'a> ImportView<'a> {
    /// The name of the module that it comes from.
    pub fn module(self) -> Cow<'a, str> {
        self.import.module.as_str().into()
    }

    /// Its name in that module.
    pub fn name(self) -> Cow<'a, str> {
        self.item.name.as_str().into()
    }

    /// The item that it declares.
    pub fn item(self) -> Item<'a> {
        self.ast.item(self.item.kind, self.item.index)
    }

    /// The span of the import's name string.
    pub fn span(self) -> Span {
        self.item.name.span(self.ast.text)
    }
}

/// One export.
#[derive(Clone, Copy, Debug)]
pub struct ExportView<'a> {
    ast: &'a Ast<'a>,
    export: &'a Export,
}

impl<'a> ExportView<'a> {
    /// The name that it is exported under.
    pub fn name(self) -> Cow<'a, str> {
        self.export.name.as_str().into()
    }

    /// The item that is exported.
    pub fn item(self) -> Item<'a> {
        self.ast.item(self.export.kind, valid(self.export.item.value))
    }

    /// The span of the export's name string.
    pub fn span(self) -> Span {
        self.export.name.span(self.ast.text)
    }
}

/// One custom section.
#[derive(Clone, Copy, Debug)]
pub struct CustomView<'a>(&'a Custom);

impl<'a> CustomView<'a> {
    /// The section's name.
    pub fn name(self) -> &'a str {
        &self.0.name
    }

    /// The bytes of a `(@custom …)`. `None` for `(@producers …)` and `(@dylink.0 …)`.
    pub fn bytes(self) -> Option<&'a [u8]> {
        self.0.is_written_as_bytes.then_some(&self.0.bytes)
    }
}

impl<'a> FuncView<'a> {
    /// Its type, which has its parameters and results.
    pub fn ty(self) -> TypeView<'a> {
        self.ast.type_use(valid(self.data().ty.as_ref()))
    }

    /// Whether the function is imported as `(exact …)`, which rules out subtypes of its type.
    pub fn is_exact(self) -> bool {
        self.data().exact
    }

    /// Its parameters and then its other locals, in order of index.
    pub fn locals(self) -> impl ExactSizeIterator<Item = LocalView<'a>> + Clone {
        let count = self.params().len() + self.data().locals.len();
        (0..count as u32).map(move |index| self.local(index))
    }

    /// Its code, unless it is imported.
    pub fn body(self) -> Option<ExprView<'a>> {
        let func = self.data();
        (!func.head.imported).then(|| ExprView::new(self.ast, &func.body, Some(self)))
    }

    pub(super) fn local(self, index: u32) -> LocalView<'a> {
        LocalView { func: self, index }
    }

    fn params(self) -> &'a [Decl] {
        &valid(self.ast.module.signature(valid(self.data().ty.as_ref()))).params
    }
}

/// A function's parameter or local.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LocalView<'a> {
    func: FuncView<'a>,
    index: u32,
}

impl<'a> LocalView<'a> {
    /// Its index in the function. The parameters come first.
    pub fn index(self) -> u32 {
        self.index
    }

    /// Whether it is a parameter.
    pub fn is_param(self) -> bool {
        (self.index as usize) < self.func.params().len()
    }

    /// Its identifier, without the `$`.
    pub fn name(self) -> Option<Cow<'a, str>> {
        // Parameter names in a `(type …)` definition are not in scope in functions of that type.
        let is_from_type = self.is_param() && self.func.data().ty.as_ref()?.inline.is_empty();
        self.func.ast.spell(self.data().binding.id.filter(|_| !is_from_type))
    }

    /// Its type.
    pub fn ty(self) -> ValueType<'a> {
        self.func.ast.value_type(self.data().ty)
    }

    /// The span of the local's type. For a parameter, this may be in the function's type
    /// definition.
    pub fn span(self) -> Span {
        self.func.ast.node_at(self.data().at)
    }

    fn data(self) -> &'a Decl {
        let (params, index) = (self.func.params(), self.index as usize);
        params.get(index).unwrap_or_else(|| &self.func.data().locals[index - params.len()])
    }
}

/// The limits of a table, in elements, or of a memory, in pages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// The initial size.
    pub min: u64,
    /// The maximum size.
    pub max: Option<u64>,
    /// Whether addresses are `i64` and not `i32`.
    pub is_64: bool,
}

impl Size {
    fn new(Limits { min, max, is_64, .. }: Limits) -> Size {
        Size { min, max, is_64 }
    }
}

impl<'a> TableView<'a> {
    /// Its limits.
    pub fn size(self) -> Size {
        Size::new(valid(self.data().ty).limits)
    }

    /// The type of its elements.
    pub fn element_type(self) -> ReferenceType<'a> {
        self.ast.reference_type(valid(self.data().ty).element)
    }

    /// Whether it is declared `shared`.
    pub fn is_shared(self) -> bool {
        valid(self.data().ty).shared
    }

    /// The value that its elements start with, if the text gives one.
    pub fn init(self) -> Option<ExprView<'a>> {
        Some(ExprView::new(self.ast, self.data().init.as_ref()?, None))
    }
}

impl MemoryView<'_> {
    /// Its limits.
    pub fn size(self) -> Size {
        Size::new(valid(self.data().ty).limits)
    }

    /// The bytes in a page.
    pub fn page_size(self) -> u64 {
        1 << valid(self.data().ty).page_size_log2.unwrap_or(MemoryType::DEFAULT_PAGE_SIZE_LOG2)
    }

    /// Whether it is declared `shared`.
    pub fn is_shared(self) -> bool {
        valid(self.data().ty).shared
    }
}

impl<'a> GlobalView<'a> {
    /// The type of its value.
    pub fn ty(self) -> ValueType<'a> {
        self.ast.value_type(valid(self.data().ty).ty)
    }

    /// Whether it is declared `mut`.
    pub fn is_mutable(self) -> bool {
        valid(self.data().ty).mutable
    }

    /// Whether it is declared `shared`.
    pub fn is_shared(self) -> bool {
        valid(self.data().ty).shared
    }

    /// The initial value, unless the global is imported.
    pub fn init(self) -> Option<ExprView<'a>> {
        let global = self.data();
        (!global.head.imported).then(|| ExprView::new(self.ast, &global.init, None))
    }
}

impl<'a> TagView<'a> {
    /// The tag's function type, whose parameters are the payload.
    pub fn ty(self) -> TypeView<'a> {
        self.ast.type_use(valid(self.data().ty.as_ref()))
    }
}

/// A segment's mode. `T` is the view of a table or a memory.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum SegmentMode<'a, T> {
    /// The segment is used only by instructions, such as `memory.init`.
    Passive,
    /// The segment only declares the functions that `ref.func` may refer to.
    Declared,
    /// The segment is copied when the module is instantiated.
    Active {
        /// The table or memory that the segment is copied to.
        target: T,
        /// The start address in `target`.
        offset: ExprView<'a>,
    },
}

fn active<'a, T>(
    ast: &'a Ast<'a>,
    placement: &'a Placement<impl Idx>,
    target: fn(&'a Ast<'a>, u32) -> Option<T>,
) -> SegmentMode<'a, T> {
    SegmentMode::Active {
        target: valid(target(ast, valid(placement.target_or(0).value).raw())),
        offset: ExprView::new(ast, &placement.offset, None),
    }
}

/// One element of a segment.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ElemItem<'a> {
    /// A function, written as its bare index or name.
    Func(FuncView<'a>),
    /// A constant expression.
    Expr(ExprView<'a>),
}

impl<'a> ElemView<'a> {
    /// Whether the segment is passive, declared or active.
    pub fn mode(self) -> SegmentMode<'a, TableView<'a>> {
        match &self.data().mode {
            ElemMode::Passive => SegmentMode::Passive,
            ElemMode::Declared => SegmentMode::Declared,
            ElemMode::Active(placement) => active(self.ast, placement, Ast::table),
        }
    }

    /// The type of its elements.
    pub fn element_type(self) -> ReferenceType<'a> {
        self.ast.reference_type(self.data().ty())
    }

    /// Its elements, in order.
    pub fn items(self) -> impl Iterator<Item = ElemItem<'a>> + Clone {
        let ast = self.ast;
        let (funcs, exprs) = match &self.data().items {
            ElemItems::Funcs(funcs) => (&funcs[..], &[][..]),
            ElemItems::Exprs { exprs, .. } => (&[][..], &exprs[..]),
        };
        let funcs = funcs.iter().map(move |func| FuncView { ast, index: valid(func.value).0 });
        let exprs = exprs.iter().map(move |expr| ExprView::new(ast, expr, None));
        funcs.map(ElemItem::Func).chain(exprs.map(ElemItem::Expr))
    }
}

impl<'a> DataView<'a> {
    /// Whether the segment is passive or active.
    pub fn mode(self) -> SegmentMode<'a, MemoryView<'a>> {
        match &self.data().placement {
            Some(placement) => active(self.ast, placement, Ast::memory),
            None => SegmentMode::Passive,
        }
    }

    /// Its content.
    pub fn bytes(self) -> &'a [u8] {
        &self.data().bytes
    }
}
