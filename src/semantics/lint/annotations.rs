//! Annotations whose content looks like a part of the module, and does not reach the binary.

use foldhash::HashMap;

use super::{Lint, LintKind};
use crate::ast::DebugFormat;
use crate::base::Offset;
use crate::language::Keyword;
use crate::semantics::Program;
use crate::syntax::conditional::is_conditional;
use crate::syntax::{Kind, Locator, Node, Tree, nodes};

pub(super) fn check(program: Program, lints: &mut Vec<Lint>) {
    let (text, locator) = (program.text, Locator::new(program.text));
    // The parser records an annotation twice if it looks ahead past it.
    let mut starts = program.parsed.unknown_annotations.clone();
    starts.sort_unstable();
    starts.dedup();
    // The position in `lints` of the one lint for each name.
    let mut positions: HashMap<&str, usize> = HashMap::default();
    for at in starts {
        let (name, is_code) = (locator.word(at), program.func_at(at).is_some());
        let tree = Tree::of_form(text, at);
        let mut contents = contents(&tree, is_code);
        let kind = match contents.next() {
            _ if name.starts_with("(@metadata.code.") => LintKind::DroppedAnnotation,
            Some(content) => LintKind::Swallowed { content, count: 0, is_code },
            None if is_conditional(text, at) => LintKind::Unexpanded,
            None => continue,
        };
        let position = *positions.entry(name).or_insert_with(|| {
            lints.push(Lint { at, kind });
            lints.len() - 1
        });
        if let (LintKind::Swallowed { count, .. }, LintKind::Swallowed { .. }) =
            (&mut lints[position].kind, kind)
        {
            *count += 1 + contents.count();
        }
    }
    let is_for_linker = |&&at: &&Offset| {
        let name = locator.name(at);
        name == "linking" || name.starts_with("reloc.")
    };
    let first = program.parsed.custom_names.iter().find(is_for_linker);
    lints.extend(first.map(|&at| Lint { at, kind: LintKind::StaleRelocations }));
    for format in [DebugFormat::SourceMap, DebugFormat::Dwarf] {
        // `--source-map` and `-g` have already removed from the module the sections that they replace.
        let mut kept = program.module.customs.iter().map(|custom| &*custom.name);
        let Some(name) = kept.find(|name| DebugFormat::of(name) == Some(format)) else { continue };
        let first = program.parsed.custom_names.iter().find(|&&at| locator.name(at) == name);
        lints.extend(first.map(|&at| Lint { at, kind: LintKind::StaleDebugInfo(format) }));
    }
}

/// Where the outermost module fields inside an annotation start or, if the annotation is in a
/// function, the outermost instructions. A flat instruction counts only if its name has a dot,
/// since `if`, `call` and `end` are also English words.
fn contents(annotation: &Tree, is_code: bool) -> impl Iterator<Item = Offset> {
    let is_content = move |node: Node| match node.kind() {
        Kind::Form if is_code => node.folded_op().is_some(),
        Kind::Form => node.keyword().is_some_and(Keyword::is_field),
        _ => is_code && nodes::word(node).contains('.') && node.flat_op().is_some(),
    };
    let mut last_end = 0;
    annotation.nodes().filter_map(move |node| {
        let span = Some(node.span()).filter(|span| span.start >= last_end && is_content(node))?;
        last_end = span.end;
        Some(span.start)
    })
}
