//! Value types, type definitions, and the relations between them.

use std::borrow::Cow;
use std::fmt;

use super::{Ast, TypeView, valid};
use crate::ast::{
    Abstract, Composite, Decl, Field, HeapType, Module, Packed, RecGroup, Ref, RefType, TypeIdx,
    TypePrinter, TypeUse, ValType,
};
use crate::base::Span;

/// The type of a value. It prints as text, with the author's names.
///
/// `==` tests whether two types are written the same way, and [`Ast::are_equivalent`] whether they
/// are the same type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueType<'a> {
    /// `i32`
    I32,
    /// `i64`
    I64,
    /// `f32`
    F32,
    /// `f64`
    F64,
    /// `v128`
    V128,
    /// A reference.
    Ref(ReferenceType<'a>),
}

/// `(ref null? HEAP)`, or a shorthand for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReferenceType<'a> {
    /// Whether null is one of its values.
    pub nullable: bool,
    /// What it refers to.
    pub heap: Heap<'a>,
}

/// A heap type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Heap<'a> {
    /// A built-in type, such as `any`.
    Abstract(AbstractType),
    /// Its shared variant, such as `(shared any)`.
    Shared(AbstractType),
    /// A type of the module, and its subtypes.
    Defined(TypeView<'a>),
    /// `(exact $t)`: a type of the module, without its subtypes.
    Exact(TypeView<'a>),
}

macro_rules! abstract_types {
    ($($name:ident $keyword:literal)*) => {
        /// A built-in heap type.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum AbstractType { $(#[doc = concat!("`", $keyword, "`")] $name,)* }

        impl AbstractType {
            fn new(ty: Abstract) -> AbstractType {
                match ty { $(Abstract::$name => AbstractType::$name,)* }
            }

            fn flat(self) -> Abstract {
                match self { $(AbstractType::$name => Abstract::$name,)* }
            }
        }
    };
}

abstract_types! {
    Any "any" Eq "eq" I31 "i31" Struct "struct" Array "array" None "none"
    Func "func" NoFunc "nofunc" Extern "extern" NoExtern "noextern"
    Exn "exn" NoExn "noexn" Cont "cont" NoCont "nocont"
}

impl<'a> ValueType<'a> {
    /// The type of the module that this refers to, if any.
    pub fn defined(self) -> Option<TypeView<'a>> {
        match self {
            ValueType::Ref(ReferenceType { heap: Heap::Defined(ty) | Heap::Exact(ty), .. }) => {
                Some(ty)
            }
            _ => None,
        }
    }

    fn flat(self) -> ValType {
        let ReferenceType { nullable, heap } = match self {
            ValueType::I32 => return ValType::I32,
            ValueType::I64 => return ValType::I64,
            ValueType::F32 => return ValType::F32,
            ValueType::F64 => return ValType::F64,
            ValueType::V128 => return ValType::V128,
            ValueType::Ref(ty) => ty,
        };
        let heap = match heap {
            Heap::Abstract(ty) => HeapType::Abstract { ty: ty.flat(), shared: false },
            Heap::Shared(ty) => HeapType::Abstract { ty: ty.flat(), shared: true },
            Heap::Defined(ty) => HeapType::Defined { index: TypeIdx(ty.index), exact: false },
            Heap::Exact(ty) => HeapType::Defined { index: TypeIdx(ty.index), exact: true },
        };
        ValType::Ref(RefType { nullable, heap })
    }
}

impl<'a> From<ReferenceType<'a>> for ValueType<'a> {
    fn from(ty: ReferenceType<'a>) -> ValueType<'a> {
        ValueType::Ref(ty)
    }
}

/// `$t` stands for `(ref $t)`.
impl<'a> From<TypeView<'a>> for ValueType<'a> {
    fn from(ty: TypeView<'a>) -> ValueType<'a> {
        ValueType::Ref(ReferenceType { nullable: false, heap: Heap::Defined(ty) })
    }
}

impl fmt::Display for ValueType<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let printer = match self.defined() {
            Some(ty) => TypePrinter { text: ty.ast.text, module: &ty.ast.module },
            None => TypePrinter { text: "", module: &Module::default() },
        };
        f.write_str(&printer.show(self.flat()))
    }
}

impl<'a> Ast<'a> {
    /// Whether `sub` is a subtype of `sup`. Returns false if either refers to a type of another
    /// `Ast`.
    pub fn is_subtype(
        &'a self,
        sub: impl Into<ValueType<'a>>,
        sup: impl Into<ValueType<'a>>,
    ) -> bool {
        let (sub, sup) = (sub.into(), sup.into());
        let is_ours = |ty: ValueType<'a>| ty.defined().is_none_or(|ty| std::ptr::eq(ty.ast, self));
        is_ours(sub) && is_ours(sup) && (self.subtyping)(sub.flat(), sup.flat())
    }

    /// Whether `a` and `b` are the same type. Two definitions are the same type if they have the
    /// same position in rec groups with the same structure.
    pub fn are_equivalent(
        &'a self,
        a: impl Into<ValueType<'a>>,
        b: impl Into<ValueType<'a>>,
    ) -> bool {
        let (a, b) = (a.into(), b.into());
        self.is_subtype(a, b) && self.is_subtype(b, a)
    }

    /// Every rec group, in order. A type outside any `rec` is a group of one.
    pub fn rec_groups(&'a self) -> impl ExactSizeIterator<Item = RecGroupView<'a>> + Clone {
        self.module.groups.iter().map(|&group| RecGroupView { ast: self, group })
    }

    pub(super) fn value_type(&'a self, ty: ValType) -> ValueType<'a> {
        match ty {
            ValType::I32 => ValueType::I32,
            ValType::I64 => ValueType::I64,
            ValType::F32 => ValueType::F32,
            ValType::F64 => ValueType::F64,
            ValType::V128 => ValueType::V128,
            ty => ValueType::Ref(self.reference_type(valid(ty.as_ref()))),
        }
    }

    pub(super) fn reference_type(&'a self, ty: RefType) -> ReferenceType<'a> {
        let defined = || TypeView { ast: self, index: valid(ty.heap.type_index()).0 };
        let heap = match ty.heap {
            HeapType::Abstract { ty, shared: false } => Heap::Abstract(AbstractType::new(ty)),
            HeapType::Abstract { ty, shared: true } => Heap::Shared(AbstractType::new(ty)),
            HeapType::Defined { exact: true, .. } => Heap::Exact(defined()),
            _ => Heap::Defined(defined()),
        };
        ReferenceType { nullable: ty.nullable, heap }
    }

    pub(super) fn type_ref(&'a self, ty: Ref<TypeIdx>) -> TypeView<'a> {
        TypeView { ast: self, index: valid(ty.value).0 }
    }

    pub(super) fn type_use(&'a self, ty: &TypeUse) -> TypeView<'a> {
        TypeView { ast: self, index: valid(ty.index).0 }
    }
}

/// A run of types that may refer to each other.
#[derive(Clone, Copy, Debug)]
pub struct RecGroupView<'a> {
    ast: &'a Ast<'a>,
    group: RecGroup,
}

impl<'a> RecGroupView<'a> {
    /// Its types, in order.
    pub fn types(self) -> impl ExactSizeIterator<Item = TypeView<'a>> + Clone {
        self.group.range().map(move |index| TypeView { ast: self.ast, index: index as u32 })
    }

    /// Whether the text says `rec`.
    pub fn is_explicit(self) -> bool {
        self.group.explicit
    }

    /// The `(rec …)` form, or else the span of its one type.
    pub fn span(self) -> Span {
        self.group.span
    }
}

/// What kind of type a definition is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CompositeType<'a> {
    /// It has [`TypeView::params`] and [`TypeView::results`].
    Func,
    /// It has [`TypeView::fields`].
    Struct,
    /// Its element is the only one of [`TypeView::fields`].
    Array,
    /// A continuation of this function type.
    Cont(TypeView<'a>),
}

impl<'a> TypeView<'a> {
    /// Function, struct, array or continuation.
    pub fn composite(self) -> CompositeType<'a> {
        match self.data().composite {
            Composite::Func(_) => CompositeType::Func,
            Composite::Struct(_) => CompositeType::Struct,
            Composite::Array(_) => CompositeType::Array,
            Composite::Cont(func) => CompositeType::Cont(self.ast.type_ref(func)),
            Composite::Unknown => valid(None),
        }
    }

    /// The supertype that it declares.
    pub fn supertype(self) -> Option<TypeView<'a>> {
        Some(self.ast.type_ref(*self.data().supertypes.first()?))
    }

    /// Whether no type may extend it. A type without `sub` is final.
    pub fn is_final(self) -> bool {
        self.data().is_final
    }

    /// Whether it is declared `shared`.
    pub fn is_shared(self) -> bool {
        self.data().shared
    }

    /// Whether an inline signature added the type. Its span is then empty, and is at the first use.
    pub fn is_implicit(self) -> bool {
        self.data().is_implicit()
    }

    /// The type in its `(descriptor …)` clause.
    pub fn descriptor(self) -> Option<TypeView<'a>> {
        Some(self.ast.type_ref(self.data().descriptor?))
    }

    /// The type in its `(describes …)` clause.
    pub fn describes(self) -> Option<TypeView<'a>> {
        Some(self.ast.type_ref(self.data().describes?))
    }

    /// The rec group that it belongs to.
    pub fn rec_group(self) -> RecGroupView<'a> {
        RecGroupView { ast: self.ast, group: valid(self.ast.module.group_of(TypeIdx(self.index))) }
    }

    /// A struct's fields, or an array's one element. Other types have none.
    pub fn fields(self) -> impl ExactSizeIterator<Item = FieldView<'a>> + Clone {
        (0..self.data().composite.fields().len() as u32).map(move |index| self.field(index))
    }

    /// A function type's parameters. Other types have none.
    pub fn params(self) -> impl ExactSizeIterator<Item = ValueType<'a>> + Clone {
        let signature = self.ast.module.func_type(TypeIdx(self.index));
        self.value_types(signature.map_or(&[], |signature| &signature.params))
    }

    /// A function type's results. Other types have none.
    pub fn results(self) -> impl ExactSizeIterator<Item = ValueType<'a>> + Clone {
        let signature = self.ast.module.func_type(TypeIdx(self.index));
        self.value_types(signature.map_or(&[], |signature| &signature.results))
    }

    fn value_types(
        self,
        decls: &'a [Decl],
    ) -> impl ExactSizeIterator<Item = ValueType<'a>> + Clone {
        decls.iter().map(move |decl| self.ast.value_type(decl.ty))
    }

    pub(super) fn field(self, index: u32) -> FieldView<'a> {
        FieldView { owner: self, index }
    }
}

/// What a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StorageType<'a> {
    /// `i8`
    I8,
    /// `i16`
    I16,
    /// A value that is not packed.
    Value(ValueType<'a>),
}

/// A struct's field, or an array's element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FieldView<'a> {
    owner: TypeView<'a>,
    index: u32,
}

impl<'a> FieldView<'a> {
    /// The type that it belongs to.
    pub fn owner(self) -> TypeView<'a> {
        self.owner
    }

    /// Its position among that type's fields.
    pub fn index(self) -> u32 {
        self.index
    }

    /// Its identifier, without the `$`.
    pub fn name(self) -> Option<Cow<'a, str>> {
        self.owner.ast.spell(self.data().binding.id)
    }

    /// What it holds.
    pub fn ty(self) -> StorageType<'a> {
        match self.data().packed {
            Some(Packed::I8) => StorageType::I8,
            Some(Packed::I16) => StorageType::I16,
            None => StorageType::Value(self.owner.ast.value_type(self.data().ty)),
        }
    }

    /// Whether it is declared `mut`.
    pub fn is_mutable(self) -> bool {
        self.data().mutable
    }

    /// Where its type is written, with any `(mut …)` around it.
    pub fn span(self) -> Span {
        self.owner.ast.node_at(self.data().at)
    }

    fn data(self) -> &'a Field {
        &self.owner.data().composite.fields()[self.index as usize]
    }
}
