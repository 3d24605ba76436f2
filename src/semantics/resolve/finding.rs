//! What the resolver finds, as data.

use crate::ast::{Name, Signature, TypeIdx};
use crate::base::Offset;
use crate::language::Space;

pub(crate) struct NameError {
    /// Where the name or index stands.
    pub at: Offset,
    pub kind: NameErrorKind,
}

pub(crate) enum NameErrorKind {
    Unknown(Scope),
    /// In the GC draft, `first` is not known for a field: it may be any type's.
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

/// Where a name was looked for. A function is given by where it starts.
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
