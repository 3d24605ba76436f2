//! The public API of the AST. The views borrow the internal data, so that its layout can change.

mod instructions;
mod items;
mod types;

use std::borrow::Cow;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};

pub use instructions::{ExprView, Immediate, InstrView, MemoryOrder};
pub use items::{CustomView, ElemItem, ExportView, ImportView, Item, LocalView, SegmentMode, Size};
pub use types::{
    AbstractType, CompositeType, FieldView, Heap, RecGroupView, ReferenceType, StorageType,
    ValueType,
};

use super::{Data, Elem, Func, Global, Head, Memory, Module, Name, Table, Tag, TypeDef, ValType};
use crate::base::Span;
use crate::language::Space;

/// Whether the first type is a subtype of the second. This is a callback because `ast` may not
/// import `semantics`.
pub(crate) type Subtyping =
    dyn Fn(ValType, ValType) -> bool + Send + Sync + UnwindSafe + RefUnwindSafe;

/// A valid module, with the text that it was read from. [`Ast::parse`] makes one.
pub struct Ast<'a> {
    pub(crate) text: &'a str,
    pub(crate) module: Module,
    pub(crate) subtyping: Box<Subtyping>,
}

impl Ast<'_> {
    /// The text that spans refer to.
    pub fn text(&self) -> &str {
        self.text
    }

    /// The module's identifier, without its `$`.
    pub fn name(&self) -> Option<Cow<'_, str>> {
        self.spell(self.module.binding.id)
    }

    fn spell(&self, name: Option<Name>) -> Option<Cow<'_, str>> {
        Some(name?.spelling(self.text))
    }

    fn head(&self, space: Space, index: u32) -> Head {
        valid(self.module.head(space, index as usize))
    }
}

impl fmt::Debug for Ast<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ast").field("name", &self.name()).finish_non_exhaustive()
    }
}

/// Unwraps a value that is `None` only in a module with errors.
#[track_caller]
fn valid<T>(part: Option<T>) -> T {
    part.expect("an `Ast` holds a module without errors")
}

/// Defines the view type of each index space, with the methods that they all share.
macro_rules! index_spaces {
    ($($noun:literal: $view:ident, $data:ident, $space:ident, $field:ident, $all:ident, $one:ident;)*) => {$(
        #[doc = concat!("One ", $noun, ". Views are equal if they show the same item of one [`Ast`].")]
        #[derive(Clone, Copy)]
        pub struct $view<'a> {
            ast: &'a Ast<'a>,
            index: u32,
        }

        impl Ast<'_> {
            #[doc = concat!("Every ", $noun, ", in order of index.")]
            pub fn $all(&self) -> impl ExactSizeIterator<Item = $view<'_>> + Clone {
                (0..self.module.$field.len() as u32).map(|index| $view { ast: self, index })
            }

            #[doc = concat!("The ", $noun, " with this index, if there is one.")]
            pub fn $one(&self, index: u32) -> Option<$view<'_>> {
                self.module.$field.get(index as usize).map(|_| $view { ast: self, index })
            }
        }

        impl<'a> $view<'a> {
            /// Its index, as the binary has it.
            pub fn index(self) -> u32 {
                self.index
            }

            /// Its identifier, without the `$`.
            pub fn name(self) -> Option<Cow<'a, str>> {
                self.ast.spell(self.ast.head(Space::$space, self.index).binding.id)
            }

            /// Where its identifier is declared.
            pub fn name_span(self) -> Option<Span> {
                Some(self.ast.head(Space::$space, self.index).binding.id?.span(self.ast.text))
            }

            /// The form that declares it.
            pub fn span(self) -> Span {
                self.ast.head(Space::$space, self.index).span
            }

            fn data(self) -> &'a $data {
                &self.ast.module.$field[self.index as usize]
            }
        }

        impl PartialEq for $view<'_> {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self.ast, other.ast) && self.index == other.index
            }
        }

        impl Eq for $view<'_> {}

        impl std::hash::Hash for $view<'_> {
            fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
                self.index.hash(hasher);
            }
        }

        impl fmt::Debug for $view<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self.name() {
                    Some(name) => write!(f, "${name}"),
                    None => write!(f, "{}", self.index),
                }
            }
        }
    )*};
}

index_spaces! {
    "defined type": TypeView, TypeDef, Type, types, types, ty;
    "function": FuncView, Func, Func, funcs, funcs, func;
    "table": TableView, Table, Table, tables, tables, table;
    "memory": MemoryView, Memory, Memory, memories, memories, memory;
    "global": GlobalView, Global, Global, globals, globals, global;
    "tag": TagView, Tag, Tag, tags, tags, tag;
    "element segment": ElemView, Elem, Elem, elems, elem_segments, elem_segment;
    "data segment": DataView, Data, Data, datas, data_segments, data_segment;
}
