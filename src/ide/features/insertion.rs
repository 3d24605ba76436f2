//! New text between two neighbours, in their layout and without parting them from their comments.

use crate::base::{Offset, Span};
use crate::diagnostics::Editor;
use crate::ide::document::Document;
use crate::syntax::Node;

/// Each gives an edit that inserts `items`, which may have several lines.
impl Document<'_> {
    /// After the code from `start` to the end of `last`.
    pub(in crate::ide) fn insert_after(
        &self,
        start: Offset,
        last: Node,
        items: &[String],
    ) -> (Span, String) {
        let editor = Editor::new(self.text);
        let commented = editor.commented(last);
        let gap = match commented.ends_in_line_comment {
            true => editor.line_break(start),
            false => editor.gap(start),
        };
        (Span::at(commented.whole.end), format!("{gap}{}", joined(items, &gap)))
    }

    pub(in crate::ide) fn insert_before(&self, node: Node, items: &[String]) -> (Span, String) {
        let editor = Editor::new(self.text);
        let gap = editor.gap(node.span().start);
        (Span::at(editor.commented(node).whole.start), joined(items, &gap) + &gap)
    }

    /// Before the `)` of `form`. `None` if it has none.
    pub(in crate::ide) fn insert_last(
        &self,
        form: Node,
        items: &[String],
    ) -> Option<(Span, String)> {
        let last = form.code_children().last().filter(|it| it.span().end < form.span().end)?;
        let gap = Editor::new(self.text).gap(last.span().start);
        let edit = (Span::at(form.span().end - 1), format!("{gap}{}", joined(items, &gap)));
        form.text().ends_with(')').then_some(edit)
    }
}

fn joined(items: &[String], gap: &str) -> String {
    Vec::from_iter(items.iter().flat_map(|item| item.lines())).join(gap)
}
