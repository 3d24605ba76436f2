//! `elem declare`, for the functions that code takes a reference to.

use foldhash::HashSet;

use crate::base::clip;
use crate::diagnostics::migrations::context::FixContext;
use crate::diagnostics::migrations::{nodes, with_code};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::Space;
use crate::syntax::Node;

/// How many names stand on one line of the segment.
const NAMES_PER_LINE: usize = 4;

pub(super) fn declare(cx: &FixContext, is_settled: bool, errors: &mut Vec<Diagnostic>) {
    // One missing declaration is one mistake, however often the function is referred to.
    let (mut seen, mut names) = (HashSet::default(), Vec::new());
    errors.retain(|error| match function(cx, error) {
        Some(name) if seen.insert(cx.index(Space::Func, name)) => {
            names.push(name.text());
            true
        }
        name => name.is_none(),
    });
    if !is_settled {
        return;
    }
    // All go in one segment. Once that is there, the others' own repairs are not needed.
    for (position, error) in with_code(errors, Code::UndeclaredFunc).enumerate() {
        let Some(own) = function(cx, error) else { continue };
        let (listed, message) = match names.len() {
            count @ 2.. if position == 0 => {
                let lines: Vec<String> =
                    names.chunks(NAMES_PER_LINE).map(|line| line.join(" ")).collect();
                (
                    lines.join("\n  "),
                    format!(
                        "declare this and every other such function, {count} in all, in `(elem declare func …)`"
                    ),
                )
            }
            _ => (
                own.text().to_owned(),
                format!("add `(elem declare func {})` at the end of the module", clip(own.text())),
            ),
        };
        super::offer(
            error,
            message,
            cx.append_field(&format!("(elem declare func {listed})")),
            None,
        );
    }
}

/// The name or index in the `ref.func` that an error is about.
fn function<'a>(cx: &FixContext<'a>, error: &Diagnostic) -> Option<Node<'a>> {
    let instr = cx.node_at(error.span().start).filter(|_| error.code == Code::UndeclaredFunc)?;
    nodes::following(nodes::items(instr).next().unwrap_or(instr)).next()
}
