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
use crate::diagnostics::Diagnostic;
use crate::diagnostics::causes::Group;
use crate::diagnostics::context::FixContext;

/// `is_settled` says that no repair of the syntax is waiting. Until then, a use of an index or a
/// cast may hide in text that did not parse. Returns further errors, which have no finding.
pub(super) fn repair(
    cx: &FixContext,
    fields: &[Field],
    is_settled: bool,
    groups: &mut Vec<Group>,
) -> Vec<Diagnostic> {
    if is_settled {
        references::declare(cx, groups);
        imports::move_up(cx, groups);
    }
    // Equivalence is known only when every type has parsed and none refers to a later group.
    if cx.has_unread_types()
        || cx.module.types.iter().any(|def| matches!(def.composite, Composite::Unknown))
        || order::is_needed(cx) && (!is_settled || order::repair(cx, groups))
    {
        return Vec::new();
    }
    let errors = subtypes::open(cx, fields, groups);
    if is_settled {
        shapes::declare_subtypes(cx, fields, groups);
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
