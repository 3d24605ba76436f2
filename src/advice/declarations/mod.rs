//! Declarations that today's text needs, and that older designs and Binaryen did without.

mod imports;
mod order;
mod references;
mod retype;
mod shapes;
mod subtypes;

use super::field::Field;
use super::scene::Scene;
use crate::ast::Composite;
use crate::diagnostic::{Diagnostic, Edit};

/// `is_settled` says that no repair of the syntax is waiting. Until then, a use of an index or a
/// cast may hide in text that did not parse.
pub(super) fn repair(
    scene: &Scene,
    fields: &[Field],
    is_settled: bool,
    errors: &mut Vec<Diagnostic>,
) {
    references::declare(scene, is_settled, errors);
    if is_settled {
        imports::move_up(scene, errors);
    }
    // Which types are equal is known only once all are read, and each refers only backward.
    if scene.module.types.iter().any(|def| matches!(def.composite, Composite::Unknown))
        || order::is_needed(scene) && (!is_settled || order::repair(scene, errors))
    {
        return;
    }
    subtypes::open(scene, fields, errors);
    if is_settled {
        shapes::declare_subtypes(scene, errors);
    }
}

/// Adds a repair that is certain, unless there is a `doubt`, which then becomes a note.
fn offer(error: &mut Diagnostic, message: String, edits: Vec<Edit>, doubt: Option<&str>) {
    // The validator's own suggestion does less.
    error.fixes.clear();
    *error = match doubt {
        None => error.clone().fix(message, edits),
        Some(doubt) => error.clone().note(doubt).suggest(message, edits),
    };
}
