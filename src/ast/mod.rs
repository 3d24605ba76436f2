//! A read-only view of a valid module: its types, items and instructions, with names and spans.
//!
//! [`Ast`] owns the module. Everything else here is a small value that borrows from it. Names are
//! resolved and abbreviations expanded, so indices are those of the binary. For comments, layout and
//! text with errors, use [`syntax::Tree`](crate::syntax::Tree).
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

// Only `view` is public. The other files hold the module as flat data: the parser builds it, the
// resolver fills in its indices, and the later phases only read it. Nodes keep the offset where they
// start and no text: `lex::form_at` and `lex::name_at` go back to the source for a span or a name.

mod code;
mod custom;
mod index;
mod module;
mod print;
mod types;
mod view;
mod visit;

pub(crate) use code::{
    Access, Block, BlockType, Cast, Catch, Expr, Extra, Handler, Instr, Integrity, Ordering, Resume,
};
pub(crate) use custom::{
    Custom, CustomContent, DylinkPart, DylinkValue, PRODUCER_FIELDS, Place, Section,
};
pub(crate) use index::{
    Binding, DataIdx, ElemIdx, FieldIdx, FuncIdx, GlobalIdx, Idx, LabelDepth, LocalIdx, MemoryIdx,
    Mention, Name, Ref, TableIdx, TagIdx, TypeIdx,
};
pub(crate) use module::{
    Data, Elem, ElemItems, ElemMode, Export, ExternKind, Func, Global, GlobalType, Head, Import,
    ImportItem, ImportLayout, Limits, Memory, MemoryType, Module, Placement, Table, TableType, Tag,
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
