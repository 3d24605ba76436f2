//! The resolver's errors, as data.

use crate::ast::{Name, Signature, TypeIdx};
use crate::base::Offset;
use crate::language::Space;

pub(crate) struct NameError {
    /// The offset of the name or index.
    pub at: Offset,
    pub kind: NameErrorKind,
}

pub(crate) enum NameErrorKind {
    Unknown(Scope),
    /// `first` is `None` for a field in the GC draft, where the first field of that name may be in
    /// any type.
    Duplicate {
        space: Space,
        first: Option<Name>,
    },
    /// An inline signature differs from the type that is named before it.
    SignatureMismatch {
        ty: TypeIdx,
        inline: Signature,
    },
}

/// The scope in which a name was looked up. A function is identified by its start offset.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Scope {
    Module(Space),
    Locals(Offset),
    Labels(Offset),
    Fields(TypeIdx),
}

impl Scope {
    pub fn space(self) -> Space {
        match self {
            Scope::Module(space) => space,
            Scope::Locals(_) => Space::Local,
            Scope::Labels(_) => Space::Label,
            Scope::Fields(_) => Space::Field,
        }
    }
}
