//! A read-only view of a valid module: its types, items and instructions, with names and spans.
//!
//! [`Ast`] owns the module. Everything else here is a small value that borrows from it. Names are
//! resolved and abbreviations expanded, so indices are those of the binary. For comments, layout
//! and text with errors, use [`syntax::Tree`](crate::syntax::Tree).
//!
//! ```
//! use wgc::ast::{Ast, Immediate};
//!
//! let text = "(type $pet (sub (struct)))
//!             (type $cat (sub final $pet (struct (field $lives i32))))
//!             (func (param (ref $cat)) (result i32) (struct.get $cat $lives (local.get 0)))";
//! let ast = Ast::parse(text, &wgc::Options::default())?;
//! let (pet, cat) = (ast.ty(0).unwrap(), ast.ty(1).unwrap());
//! assert!(cat.is_final() && ast.is_subtype(cat, pet));
//!
//! let get = ast.func(0).unwrap().body().unwrap().instrs().last().unwrap();
//! let Immediate::Field(field) = get.immediates()[1] else { panic!() };
//! assert_eq!((get.name(), field.name().as_deref()), ("struct.get", Some("lives")));
//! # Ok::<(), wgc::Error>(())
//! ```

// Only `view` is public. The other files hold the module as flat data, which the parser and the
// resolver build from text, and the decoder from a binary. The module does not borrow its source:
// it owns its names and custom sections, and keeps source offsets only for reports.

mod code;
mod custom;
mod debug_names;
mod index;
mod item;
mod module;
mod print;
mod types;
mod view;
mod visit;

pub(crate) use code::{
    Access, Block, BlockType, Cast, Catch, Expr, ExprBuilder, Extra, Handler, Instr, Integrity,
    Ordering, Resume,
};
#[cfg(feature = "debug-info")]
pub(crate) use custom::SOURCE_MAP_SECTION;
pub(crate) use custom::{
    BRANCH_HINT_SECTION, Custom, CustomPosition, DebugFormat, NAME_SECTION, Section,
};
pub(crate) use debug_names::{DebugNames, NameKind, NameMap, NameScope, NameSource, Naming};
pub(crate) use index::{
    Binding, DataIdx, ElemIdx, FieldIdx, FuncIdx, GlobalIdx, Idx, LabelDepth, LocalIdx, MemoryIdx,
    Mention, Name, Ref, TableIdx, TagIdx, TypeIdx,
};
pub(crate) use item::{ItemId, PerItem};
pub(crate) use module::{
    Data, Elem, ElemItems, ElemMode, Export, ExternKind, ExternName, Func, Global, GlobalType,
    Head, Import, ImportItem, ImportLayout, Limits, Memory, MemoryType, Module, Placement, Table,
    TableType, Tag,
};
pub(crate) use print::{TypePrinter, WriteTypes};
pub(crate) use types::{
    Abstract, Composite, Decl, Field, HeapType, Packed, RecGroup, RefType, Signature, TypeDef,
    TypeUse, ValType,
};
pub use view::{
    AbstractType, Ast, CompositeType, CustomView, DataView, ElemItem, ElemView, ExportView,
    ExprView, FieldView, FuncView, GlobalView, Heap, Immediate, ImportView, InstrView, Item,
    LocalView, MemoryOrder, MemoryView, RecGroupView, ReferenceType, SegmentMode, Size,
    StorageType, TableView, TagView, TypeView, ValueType,
};
pub(crate) use visit::{EachIndex, Indices, Visit, VisitMut};
