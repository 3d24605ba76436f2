//! Warns of annotations whose content looks like part of the module but is not assembled, such as
//! `(@todo (func $f))`.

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
    // Each annotation name gets one lint. This maps the name to the lint's position in `lints`.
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
        // `--source-map` and `-g` have already removed the sections that they replace.
        let mut kept = program.module.customs.iter().map(|custom| &*custom.name);
        let Some(name) = kept.find(|name| DebugFormat::of(name) == Some(format)) else { continue };
        let first = program.parsed.custom_names.iter().find(|&&at| locator.name(at) == name);
        lints.extend(first.map(|&at| Lint { at, kind: LintKind::StaleDebugInfo(format) }));
    }
}

/// The offsets of the outermost module fields in an annotation, or of the outermost instructions if
/// `is_code`. A flat instruction counts only if its name has a dot, because `if`, `call` and `end`
/// are also English words: `(@note call this first)` contains no instruction.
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
