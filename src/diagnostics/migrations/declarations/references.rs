//! `elem declare`, for the functions that code takes a reference to.

use crate::base::clip;
use crate::diagnostics::causes::Group;
use crate::diagnostics::context::FixContext;
use crate::semantics::validate::CodeErrorKind;

/// How many names stand on one line of the segment.
const NAMES_PER_LINE: usize = 4;

pub(super) fn declare(cx: &FixContext, groups: &mut [Group]) {
    let name = |group: &Group| {
        let error = group
            .first()
            .code_error()
            .filter(|it| matches!(it.kind, CodeErrorKind::UndeclaredFunc))?;
        Some(&cx.text[cx.locator.index(&error.site.instr, 0).range()])
    };
    let names: Vec<&str> = groups.iter().filter_map(name).collect();
    let errors = groups.iter_mut().filter(|group| name(group).is_some());
    // The first error's repair declares all the functions in one segment.
    for (position, (group, own)) in errors.zip(&names).enumerate() {
        let (listed, message) = match names.len() {
            count @ 2.. if position == 0 => {
                let lines: Vec<String> =
                    names.chunks(NAMES_PER_LINE).map(|line| line.join(" ")).collect();
                let message = format!(
                    "declare this and every other such function, {count} in all, in `(elem declare func …)`"
                );
                (lines.join("\n  "), message)
            }
            _ => (
                own.to_string(),
                format!("add `(elem declare func {})` at the end of the module", clip(own)),
            ),
        };
        let edits = cx.append_field(&format!("(elem declare func {listed})"));
        group.advice.offer(message, edits, None);
    }
}
