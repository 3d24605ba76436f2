//! Declarations that today's text needs, and that older designs and Binaryen did without.

mod imports;
mod order;
mod references;
mod retype;
mod shapes;
mod signatures;
mod subtypes;

pub(super) use retype::{inline_signatures, name_type};
pub(super) use shapes::{EQUI_RECURSIVE, Shapes, equal_only_when_unfolded};
pub(super) use signatures::define as define_signatures;
pub(super) use subtypes::parted_by_final;

use super::field::Field;
use crate::ast::Composite;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Report;
use crate::diagnostics::{Diagnostic, Edit};

/// `is_settled` says that no repair of the syntax is waiting. Until then, a use of an index or a
/// cast may hide in text that did not parse. Returns further errors, which have no finding.
pub(super) fn repair(
    cx: &FixContext,
    fields: &[Field],
    is_settled: bool,
    reports: &mut Vec<Report>,
) -> Vec<Diagnostic> {
    if is_settled {
        references::declare(cx, reports);
        imports::move_up(cx, reports);
    }
    // Equivalence is known only when every type has parsed and none refers to a later group.
    if cx.has_unread_types()
        || cx.module.types.iter().any(|def| matches!(def.composite, Composite::Unknown))
        || order::is_needed(cx) && (!is_settled || order::repair(cx, reports))
    {
        return Vec::new();
    }
    let errors = subtypes::open(cx, fields, reports);
    if is_settled {
        shapes::declare_subtypes(cx, fields, reports);
    }
    errors
}

/// Whether the text is surely of the 2022 draft: no other version has these allocations.
pub(super) fn is_of_the_draft(fields: &[Field]) -> bool {
    fields.iter().flat_map(|field| &field.code).any(|instr| instr.name.contains(".new_canon"))
}

/// Why a repair that changes indices is only offered.
const UNREAD_INDEX: &str =
    "the move changes an index that may be used in code that could not be read: mend that first";

/// Gives an error its one repair: certain, unless there is a `doubt`, which then becomes a note.
fn offer(error: &mut Diagnostic, message: String, edits: Vec<Edit>, doubt: Option<&str>) {
    error.notes.extend(doubt.map(String::from));
    error.fixes.clear();
    error.prefer_fix(message, edits, doubt.is_none());
}
