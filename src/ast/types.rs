//! Value types and type definitions.

use super::{Binding, Ref, TypeIdx};
use crate::base::{Offset, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ValType {
    I32,
    I64,
    F32,
    F64,
    V128,
    Ref(RefType),
    /// Matches any type. Stands for an operand in unreachable code, or a type that has an error.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RefType {
    pub nullable: bool,
    pub heap: HeapType,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum HeapType {
    Abstract {
        ty: Abstract,
        shared: bool,
    },
    Defined {
        index: TypeIdx,
        exact: bool,
    },
    /// A `$name`, until the resolver makes it `Defined` or `Unknown`.
    Named {
        at: Offset,
        exact: bool,
    },
    /// Matches any heap type.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Abstract {
    Any,
    Eq,
    I31,
    Struct,
    Array,
    None,
    Func,
    NoFunc,
    Extern,
    NoExtern,
    Exn,
    NoExn,
    Cont,
    NoCont,
}

impl Abstract {
    /// Each heap type with its keyword, and the shorthand for a nullable reference to it.
    pub const SPELLINGS: [(Abstract, &str, &str); 14] = [
        (Abstract::Any, "any", "anyref"),
        (Abstract::Eq, "eq", "eqref"),
        (Abstract::I31, "i31", "i31ref"),
        (Abstract::Struct, "struct", "structref"),
        (Abstract::Array, "array", "arrayref"),
        (Abstract::None, "none", "nullref"),
        (Abstract::Func, "func", "funcref"),
        (Abstract::NoFunc, "nofunc", "nullfuncref"),
        (Abstract::Extern, "extern", "externref"),
        (Abstract::NoExtern, "noextern", "nullexternref"),
        (Abstract::Exn, "exn", "exnref"),
        (Abstract::NoExn, "noexn", "nullexnref"),
        (Abstract::Cont, "cont", "contref"),
        (Abstract::NoCont, "nocont", "nullcontref"),
    ];

    #[inline(always)]
    pub fn from_keyword(word: &str) -> Option<Abstract> {
        Abstract::SPELLINGS.iter().find(|row| row.1 == word).map(|row| row.0)
    }

    #[inline]
    pub fn from_shorthand(word: &str) -> Option<Abstract> {
        Abstract::SPELLINGS.iter().find(|row| row.2 == word).map(|row| row.0)
    }

    pub fn keyword(self) -> &'static str {
        Abstract::SPELLINGS[self as usize].1
    }

    pub fn shorthand(self) -> &'static str {
        Abstract::SPELLINGS[self as usize].2
    }

    /// The top and bottom types of this type's hierarchy.
    pub fn bounds(self) -> (Abstract, Abstract) {
        match self {
            Abstract::Func | Abstract::NoFunc => (Abstract::Func, Abstract::NoFunc),
            Abstract::Extern | Abstract::NoExtern => (Abstract::Extern, Abstract::NoExtern),
            Abstract::Exn | Abstract::NoExn => (Abstract::Exn, Abstract::NoExn),
            Abstract::Cont | Abstract::NoCont => (Abstract::Cont, Abstract::NoCont),
            _ => (Abstract::Any, Abstract::None),
        }
    }

    /// The direct supertype. `None` for top and bottom types.
    #[inline]
    pub fn parent(self) -> Option<Abstract> {
        match self {
            Abstract::I31 | Abstract::Struct | Abstract::Array => Some(Abstract::Eq),
            Abstract::Eq => Some(Abstract::Any),
            _ => None,
        }
    }

    #[inline]
    pub fn is_bottom(self) -> bool {
        self == self.bounds().1
    }

    /// A kind of definition, with its article.
    pub fn as_noun(self) -> &'static str {
        match self {
            Abstract::Func => "a function type",
            Abstract::Struct => "a struct type",
            Abstract::Array => "an array type",
            Abstract::Cont => "a continuation type",
            _ => "an abstract type",
        }
    }

    /// The unshared heap type.
    pub const fn heap(self) -> HeapType {
        HeapType::Abstract { ty: self, shared: false }
    }
}

impl HeapType {
    pub const fn defined(index: TypeIdx) -> HeapType {
        HeapType::Defined { index, exact: false }
    }

    pub const fn nullable(self) -> RefType {
        RefType { nullable: true, heap: self }
    }

    pub const fn non_null(self) -> RefType {
        RefType { nullable: false, heap: self }
    }

    pub fn type_index(self) -> Option<TypeIdx> {
        match self {
            HeapType::Defined { index, .. } => Some(index),
            _ => None,
        }
    }
}

impl RefType {
    pub const FUNCREF: RefType = Abstract::Func.heap().nullable();
    pub const UNKNOWN: RefType = HeapType::Unknown.non_null();
}

impl From<RefType> for ValType {
    #[inline]
    fn from(ty: RefType) -> ValType {
        ValType::Ref(ty)
    }
}

impl ValType {
    pub const NUMERIC: [(ValType, &str); 5] = [
        (ValType::I32, "i32"),
        (ValType::I64, "i64"),
        (ValType::F32, "f32"),
        (ValType::F64, "f64"),
        (ValType::V128, "v128"),
    ];

    #[inline]
    pub fn as_ref(self) -> Option<RefType> {
        match self {
            ValType::Ref(ty) => Some(ty),
            _ => None,
        }
    }

    /// The defined type that this refers to, if any.
    pub fn type_index(self) -> Option<TypeIdx> {
        self.as_ref()?.heap.type_index()
    }

    /// Whether a local or field of this type has a default value.
    #[inline]
    pub fn has_default(self) -> bool {
        !matches!(self, ValType::Ref(RefType { nullable: false, .. }))
    }
}

/// A parameter, a result or a local.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decl {
    pub binding: Binding,
    pub ty: ValType,
    /// Where the type is written.
    pub at: Offset,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Signature {
    pub params: Box<[Decl]>,
    pub results: Box<[Decl]>,
}

impl Signature {
    pub fn is_empty(&self) -> bool {
        self.params.is_empty() && self.results.is_empty()
    }

    /// Whether both signatures list the same types. The text format uses this test, which is
    /// stricter than type equivalence.
    pub fn is_spelt_like(&self, other: &Signature) -> bool {
        let same =
            |a: &[Decl], b: &[Decl]| a.iter().map(|decl| decl.ty).eq(b.iter().map(|decl| decl.ty));
        same(&self.params, &other.params) && same(&self.results, &other.results)
    }
}

/// `(type $t)`, an inline signature, or both.
#[derive(Clone, Debug, Default)]
pub(crate) struct TypeUse {
    /// Where the type use starts, or would start if it were written.
    pub at: Offset,
    pub written: Option<Ref<TypeIdx>>,
    pub inline: Signature,
    /// The resolved type.
    pub index: Option<TypeIdx>,
    /// Whether part of the type use has an error, so that its signature is unknown.
    pub is_poisoned: bool,
}

impl TypeUse {
    /// The `(type …)` if that is written, or else the type that the inline signature resolved to.
    pub fn reference(&self) -> Option<Ref<TypeIdx>> {
        self.written.or(self.index.map(|index| Ref { at: self.at, value: Some(index) }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Packed {
    I8,
    I16,
}

/// A struct's field or an array's element.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub binding: Binding,
    /// `i32` if the field is packed.
    pub ty: ValType,
    pub packed: Option<Packed>,
    pub mutable: bool,
    /// Where the type is written, `(mut` included.
    pub at: Offset,
}

#[derive(Clone, Debug)]
pub(crate) enum Composite {
    Func(Signature),
    Struct(Box<[Field]>),
    Array(Field),
    Cont(Ref<TypeIdx>),
    /// The definition did not parse.
    Unknown,
}

impl Composite {
    /// The abstract supertype of a definition of this kind, such as `struct`.
    #[inline]
    pub fn kind(&self) -> Option<Abstract> {
        match self {
            Composite::Func(_) => Some(Abstract::Func),
            Composite::Struct(_) => Some(Abstract::Struct),
            Composite::Array(_) => Some(Abstract::Array),
            Composite::Cont(_) => Some(Abstract::Cont),
            Composite::Unknown => None,
        }
    }

    /// A struct's fields, or an array's one element.
    pub fn fields(&self) -> &[Field] {
        match self {
            Composite::Struct(fields) => fields,
            Composite::Array(element) => std::slice::from_ref(element),
            _ => &[],
        }
    }

    /// Every value type in the definition, with where it is written.
    pub fn val_types(&self) -> impl Iterator<Item = (ValType, Offset)> {
        let decls: [&[Decl]; 2] = match self {
            Composite::Func(signature) => [&signature.params, &signature.results],
            _ => [&[], &[]],
        };
        let decls = decls.into_iter().flatten().map(|decl| (decl.ty, decl.at));
        decls.chain(self.fields().iter().map(|field| (field.ty, field.at)))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct TypeDef {
    /// The `(type …)` form. For an implicit type, an empty span at its first use.
    pub span: Span,
    pub binding: Binding,
    /// The offset of `(sub`, if it is written.
    pub sub_at: Option<Offset>,
    pub is_final: bool,
    /// A valid type has at most one.
    pub supertypes: Box<[Ref<TypeIdx>]>,
    pub shared: bool,
    pub describes: Option<Ref<TypeIdx>>,
    pub descriptor: Option<Ref<TypeIdx>>,
    pub composite: Composite,
    /// The definition without its `(sub …)` wrapper, such as `(struct …)`.
    pub body: Span,
}

impl TypeDef {
    pub fn new(span: Span, composite: Composite) -> TypeDef {
        TypeDef {
            span,
            binding: Binding::default(),
            sub_at: None,
            is_final: true,
            supertypes: Box::default(),
            shared: false,
            describes: None,
            descriptor: None,
            composite,
            body: span,
        }
    }

    /// Whether an inline signature added this type.
    pub fn is_implicit(&self) -> bool {
        self.span.start == self.span.end
    }

    pub fn supertype(&self) -> Option<TypeIdx> {
        self.supertypes.first()?.value
    }

    /// Every reference to a type outside the value types: supertypes, descriptor clauses, `cont`.
    pub fn type_refs(&self) -> impl Iterator<Item = Ref<TypeIdx>> {
        let cont = match self.composite {
            Composite::Cont(func) => Some(func),
            _ => None,
        };
        self.supertypes.iter().copied().chain(self.describes).chain(self.descriptor).chain(cont)
    }
}

/// A run of types that may refer to each other. A type outside any `rec` is a group of one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RecGroup {
    pub span: Span,
    /// Whether `rec` is written.
    pub explicit: bool,
    pub first: TypeIdx,
    pub len: u32,
}

impl RecGroup {
    pub fn range(self) -> std::ops::Range<usize> {
        self.first.0 as usize..(self.first.0 + self.len) as usize
    }

    pub fn contains(self, index: TypeIdx) -> bool {
        index.0.wrapping_sub(self.first.0) < self.len
    }
}
