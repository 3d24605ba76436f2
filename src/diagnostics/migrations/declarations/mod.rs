//! Declarations that today's text needs, and that older designs and Binaryen did without.

mod imports;
mod order;
mod references;
mod retype;
mod shapes;
mod signatures;
mod subtypes;

pub(super) use shapes::{EQUI_RECURSIVE, Shapes, equal_only_when_unfolded};
pub(super) use signatures::define as define_signatures;

use super::context::FixContext;
use super::field::Field;
use crate::ast::Composite;
use crate::diagnostics::{Diagnostic, Edit};

/// `is_settled` says that no repair of the syntax is waiting. Until then, a use of an index or a
/// cast may hide in text that did not parse.
pub(super) fn repair(
    cx: &FixContext,
    fields: &[Field],
    is_settled: bool,
    errors: &mut Vec<Diagnostic>,
) {
    references::declare(cx, is_settled, errors);
    if is_settled {
        imports::move_up(cx, errors);
    }
    // Which types are equal is known only once all are read, and each refers only backward.
    if cx.has_unread_types()
        || cx.module.types.iter().any(|def| matches!(def.composite, Composite::Unknown))
        || order::is_needed(cx) && (!is_settled || order::repair(cx, errors))
    {
        return;
    }
    subtypes::open(cx, fields, errors);
    if is_settled {
        shapes::declare_subtypes(cx, errors);
    }
}

/// Whether the text is surely of the 2022 draft: no other era has these allocations.
pub(super) fn is_of_the_draft(fields: &[Field]) -> bool {
    fields.iter().flat_map(|field| &field.code).any(|instr| instr.name.contains(".new_canon"))
}

/// Why a repair that changes indices is only offered.
const UNREAD_INDEX: &str =
    "the move changes an index that may be used in code that could not be read: mend that first";

/// Adds a repair that is certain, unless there is a `doubt`, which then becomes a note.
fn offer(error: &mut Diagnostic, message: String, edits: Vec<Edit>, doubt: Option<&str>) {
    // The validator's own suggestion does less.
    error.fixes.clear();
    *error = match doubt {
        None => error.clone().fix(message, edits),
        Some(doubt) => error.clone().note(doubt).suggest(message, edits),
    };
}
