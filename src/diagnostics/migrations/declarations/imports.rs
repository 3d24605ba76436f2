//! Imports that stand after a definition.

use std::ops::Range;

use crate::diagnostics::Edit;
use crate::diagnostics::causes::Group;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Finding;
use crate::language::Space;
use crate::syntax::{SyntaxError, SyntaxErrorKind};

const SPACES: [Space; 5] = [Space::Func, Space::Table, Space::Memory, Space::Global, Space::Tag];

pub(super) fn move_up(cx: &FixContext, groups: &mut [Group]) {
    let is_late = |group: &&mut Group| {
        matches!(
            group.first(),
            Finding::Syntax(SyntaxError {
                kind: SyntaxErrorKind::ImportAfterDefinition { .. },
                ..
            })
        )
    };
    let Some(Group { advice, .. }) = groups.iter_mut().find(is_late) else { return };
    let (module, editor) = (cx.module, cx.editor);
    let definitions =
        SPACES.iter().filter_map(|&space| module.heads(space).find(|head| !head.imported));
    let Some(first) = definitions.map(|head| head.span.start).min().and_then(|at| cx.node_at(at))
    else {
        return;
    };
    let late = module.imports.iter().filter(|import| import.span.start > first.span().start);
    let late: Vec<_> =
        late.filter_map(|import| Some(editor.commented(cx.node_at(import.span.start)?))).collect();

    let (place, line_break) =
        (editor.commented(first).whole.start, editor.line_break(first.span().start));
    let moved: String =
        late.iter().flat_map(|import| [&cx.text[import.whole.range()], &line_break]).collect();
    let edits =
        late.iter().map(|import| editor.cut(import.whole)).chain([Edit::insert(place, moved)]);
    let message = format!(
        "move the import{} above the first definition",
        if late.len() > 1 { "s" } else { "" }
    );
    advice.offer(message, edits.collect(), doubt(cx));
}

fn doubt(cx: &FixContext) -> Option<&'static str> {
    if changes_an_index(cx) {
        return Some(
            "the move changes indices that the text uses, and which items those were meant to be is not clear",
        );
    }
    let moving = SPACES.map(|space| moving(cx, space));
    let moves = |number| moving.iter().any(|indices| indices.contains(&number));
    cx.unread_numbers().any(moves).then_some(super::UNREAD_INDEX)
}

/// The indices from the first definition to the last import.
fn moving(cx: &FixContext, space: Space) -> Range<usize> {
    let imported: Vec<bool> = cx.module.heads(space).map(|head| head.imported).collect();
    let first_defined = imported.iter().position(|&imported| !imported).unwrap_or(imported.len());
    first_defined..imported.iter().rposition(|&imported| imported).map_or(0, |last| last + 1)
}

fn changes_an_index(cx: &FixContext) -> bool {
    let changes = |space| {
        let moving = moving(cx, space);
        // Code that names no memory or table means the first.
        matches!(space, Space::Memory | Space::Table) && moving.contains(&0)
            || !moving.is_empty() && cx.numbers_in(space).any(|(_, index)| moving.contains(&index))
    };
    // Inline signatures add their types in the order of the text.
    SPACES.into_iter().any(changes) || cx.numbers_an_implicit_type()
}
