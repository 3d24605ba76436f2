//! Indices, names, and references that are written as either.

use std::borrow::Cow;
use std::num::NonZeroU32;

use crate::base::{Offset, Span};
use crate::language::{Space, lex};

/// An index into one [`Space`].
pub(crate) trait Idx: Copy {
    const SPACE: Space;

    fn new(raw: u32) -> Self;

    fn raw(self) -> u32;

    #[inline]
    fn index(self) -> usize {
        self.raw() as usize
    }
}

macro_rules! indices {
    ($($name:ident $space:ident,)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $name(pub u32);

        impl Idx for $name {
            const SPACE: Space = Space::$space;

            #[inline]
            fn new(raw: u32) -> $name {
                $name(raw)
            }

            #[inline]
            fn raw(self) -> u32 {
                self.0
            }
        }
    )*};
}

indices! {
    TypeIdx Type,
    FuncIdx Func,
    TableIdx Table,
    MemoryIdx Memory,
    GlobalIdx Global,
    TagIdx Tag,
    ElemIdx Elem,
    DataIdx Data,
    LocalIdx Local,
    LabelDepth Label,
    FieldIdx Field,
}

/// A number or a `$name` in the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ref<I> {
    pub at: Offset,
    /// `None` for a name that is not resolved yet, or was reported as unknown.
    pub value: Option<I>,
}

impl<I> Ref<I> {
    #[inline]
    pub fn map<J>(self, convert: impl FnOnce(I) -> J) -> Ref<J> {
        Ref { at: self.at, value: self.value.map(convert) }
    }
}

/// The offset of an identifier or string token. It is never 0, because no module starts with such a
/// token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Name(NonZeroU32);

impl Name {
    #[inline]
    pub fn at(offset: Offset) -> Option<Name> {
        NonZeroU32::new(offset).map(Name)
    }

    #[inline]
    pub fn offset(self) -> Offset {
        self.0.get()
    }

    /// Without the `$`, the quotes and the escapes.
    #[inline]
    pub fn spelling(self, text: &str) -> Cow<'_, str> {
        lex::name_at(text, self.offset())
    }

    pub fn span(self, text: &str) -> Span {
        lex::token_at(text, self.offset())
    }
}

/// The names of a declaration.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Binding {
    pub id: Option<Name>,
    /// From `(@name "…")`. It goes to the name section in place of the identifier.
    pub alias: Option<Name>,
}

impl Binding {
    pub fn debug_name(self) -> Option<Name> {
        self.alias.or(self.id)
    }
}

/// One use of an index or a name, recorded for tools such as the editor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mention {
    pub span: Span,
    pub space: Space,
}
