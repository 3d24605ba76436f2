//! Cuts the text of a long function down to the lines around one instruction.

use std::fmt::Write;

use crate::base::counted;

/// Unless a context is asked for, a function of up to this many lines is shown whole.
const MAX_WHOLE_LINES: usize = 100;
const DEFAULT_CONTEXT: usize = 20;

/// `text` without the lines that are more than `context` away from the line numbered `pointed`. The
/// function's first line stays, and a comment stands for each gap.
pub(super) fn around(text: &str, pointed: usize, context: Option<usize>) -> String {
    // The text starts with the line break after `(module`, so line 1 starts the function.
    const FIRST_OF_BODY: usize = 2;
    let lines = Vec::from_iter(text.split('\n'));
    let default = if lines.len() > MAX_WHOLE_LINES { DEFAULT_CONTEXT } else { usize::MAX };
    let context = context.unwrap_or(default);
    let end = pointed.saturating_add(context).saturating_add(1).min(lines.len());
    let head = FIRST_OF_BODY.min(end);
    let start = pointed.saturating_sub(context).max(head);
    let mut out = lines[..head].join("\n");
    let gap = |count: usize, out: &mut String| {
        if count > 0 {
            _ = write!(out, "\n    ;; … {}; `--context N` shows more", counted(count, "line"));
        }
    };
    gap(start - head, &mut out);
    lines[start..end].iter().for_each(|line| out.extend(["\n", line]));
    gap(lines.len() - end, &mut out);
    out
}
