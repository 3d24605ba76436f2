//! What linking finds, as data. An input is given by its position.

use crate::ast::{ExternName, ItemId};
use crate::base::Offset;
use crate::language::Feature;

/// The input that an item comes from, and the item's index there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub input: usize,
    pub item: ItemId,
}

/// Why there is no result.
pub(crate) enum Failure {
    /// An import has no export, or one of another type. Checking the inputs' links says more.
    Unresolved,
    /// `at` is an offset into the input's source.
    In { input: usize, at: Offset, problem: Problem },
}

#[derive(Clone, Copy)]
pub(crate) enum Problem {
    /// The input has relocations, which only a linker of object files can apply.
    ObjectFile,
    /// An import names a re-export, and following the re-exports never reaches a definition.
    ImportCycle,
    /// A global's value needs, through imports, the value of the global itself.
    GlobalCycle,
    /// A table's initial value is built from so many globals that it cannot be written out.
    TableValue,
}

/// An item for which the linked module needs a feature that the item's input did not need.
#[derive(Clone, Copy)]
pub(crate) struct Need {
    pub input: usize,
    pub at: Offset,
    pub reason: NeedReason,
}

#[derive(Clone, Copy)]
pub(crate) enum NeedReason {
    OneOfSeveralMemories,
    OneOfSeveralTables,
    /// An active segment that the start function now writes.
    LateSegment,
    /// A constant expression reads a global that used to be imported.
    ForeignGlobal,
}

impl NeedReason {
    pub fn feature(self) -> Feature {
        match self {
            NeedReason::OneOfSeveralMemories => Feature::MultiMemory,
            NeedReason::OneOfSeveralTables => Feature::ReferenceTypes,
            NeedReason::LateSegment => Feature::BulkMemory,
            NeedReason::ForeignGlobal => Feature::Gc,
        }
    }
}

/// Something of an input that the result does not have as it was.
pub(crate) enum Loss {
    Section {
        input: usize,
        at: Offset,
        name: String,
        reason: DropReason,
    },
    /// A part of the name section or of the branch hints could not be read.
    Unreadable {
        input: usize,
        section: &'static str,
    },
    ExportName {
        input: usize,
        old: ExternName,
        new: Box<str>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum DropReason {
    /// The section holds offsets or indices, or describes the input as a whole.
    Stale,
    /// A binary may have only one such section, and another input's was taken.
    Repeated,
}
