//! Lets a part's imports follow the definitions of earlier parts.
//!
//! Imports take the first indices, so the phases need them first. They are moved up in the variant's
//! text, whose map still leads to their files. Nothing is moved if that would change what a number
//! refers to: in `(func (call 0))`, followed by a part that imports a function, `0` could be either.

use std::ops::Range;

use crate::ast::{ExternKind, Idx, Import, ImportItem, Module, Placement, Ref, Visit};
use crate::base::{FileId, MappedText, Offset, Span};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::{Features, Space};
use crate::syntax::{Locator, SyntaxError, SyntaxErrorKind, parse};

const IMPORTABLE: [Space; 5] =
    [Space::Func, Space::Table, Space::Memory, Space::Global, Space::Tag];

/// A numeric index that would refer to another item if the imports were moved up.
#[derive(Clone, Copy)]
pub(super) struct AmbiguousIndex {
    at: Offset,
    space: Space,
    index: u32,
}

impl AmbiguousIndex {
    /// If `error` is about the late import in `text`, says why the import was not moved.
    pub fn explain(self, text: &str, error: Diagnostic) -> Diagnostic {
        if error.code != Code::ImportAfterDefinition {
            return error;
        }
        let (noun, index) = (self.space.noun(), self.index);
        error.label(Locator::new(text).excerpt(self.at), format!("this uses {noun} {index}")).note(
            format!(
                "an import may follow the definitions of an earlier part, unless that makes an \
                 index ambiguous: refer to {noun} {index} by a name"
            ),
        )
    }
}

/// A variant's text, with the imports that follow an earlier part's definition moved before the
/// first definition. `None` if there is no such import.
pub(super) fn move_up(joined: &MappedText) -> Result<Option<MappedText<'static>>, AmbiguousIndex> {
    let MappedText { text, map } = joined;
    let file_at = |at: Offset| map.to_file(Span::at(at)).0;
    if last_import_keyword(text).is_none_or(|at| file_at(at) == file_at(0)) {
        return Ok(None);
    }
    let parsed =
        parse::parse(text, parse::Settings { features: Features::all(), ..Default::default() });
    let is_late =
        |it: &SyntaxError| matches!(it.kind, SyntaxErrorKind::ImportAfterDefinition { .. });
    if !parsed.errors.iter().any(is_late) {
        return Ok(None);
    }
    let module = &parsed.module;
    let definitions = Vec::from_iter(IMPORTABLE.into_iter().flat_map(|space| {
        let defined = module.heads(space).filter(|head| !head.imported);
        defined.map(move |head| (head.span.start, space))
    }));
    let Some(&(first, _)) = definitions.iter().min() else { return Ok(None) };
    let own = FirstDefinitions::new(&definitions, file_at);
    let moves = |import: &&Import| {
        let Span { start, end } = import.span;
        start > first
            && !own.precedes(import, file_at(start))
            && !parsed.is_unbalanced_at(start)
            && file_at(start) == file_at(end - 1)
    };
    let moving = Vec::from_iter(module.imports.iter().filter(moves));
    if moving.is_empty() {
        return Ok(None);
    }
    if let Some(ambiguous) = ambiguous_index(module, &moving) {
        return Err(ambiguous);
    }
    // Keep the definition's indentation, from which the parser tells where a `)` is missing.
    let before = &text[..first as usize];
    let indentation = &before[before.trim_end_matches([' ', '\t']).len()..];
    let spans = Vec::from_iter(moving.iter().map(|import| import.span));
    Ok(Some(joined.move_up(&spans, first, &format!("\n{indentation}"))))
}

/// The last `import` that may be a keyword. Most modules import only in their first part, and this
/// saves parsing them twice.
fn last_import_keyword(text: &str) -> Option<Offset> {
    let opens_form = |&at: &usize| {
        let before = text[..at].trim_ascii_end();
        before.ends_with('(') || before.ends_with(";)")
    };
    // The search forwards is many times faster, and most texts have their last import near the start.
    let all = Vec::from_iter(memchr::memmem::find_iter(text.as_bytes(), "import"));
    all.into_iter().rfind(opens_form).map(|at| at as Offset)
}

/// Where each part first defines a tag, and where it first defines another importable item.
struct FirstDefinitions(foldhash::HashMap<(FileId, bool), Offset>);

impl FirstDefinitions {
    fn new(definitions: &[(Offset, Space)], file_at: impl Fn(Offset) -> FileId) -> Self {
        let mut first = foldhash::HashMap::default();
        for &(at, space) in definitions {
            let earliest = first.entry((file_at(at), space == Space::Tag)).or_insert(at);
            *earliest = at.min(*earliest);
        }
        FirstDefinitions(first)
    }

    /// Whether `import` would be late even if its part were a module by itself. As there, only an
    /// import of a tag must come before the definitions of tags.
    fn precedes(&self, import: &Import, file: FileId) -> bool {
        let is_after =
            |is_tag| self.0.get(&(file, is_tag)).is_some_and(|&at| at < import.span.start);
        is_after(false)
            || is_after(true) && import.items.iter().any(|it| it.kind == ExternKind::Tag)
    }
}

/// The first number in `module` whose item changes if the imports `moving` move up. The names of
/// `module` are not resolved, so each index with a value is a number, or an omitted 0.
fn ambiguous_index(module: &Module, moving: &[&Import]) -> Option<AmbiguousIndex> {
    let items = || moving.iter().flat_map(|import| &import.items);
    let shifted = |space: Space| {
        let first_defined = module.heads(space).position(|head| !head.imported)? as u32;
        let last_moved = items().rfind(|item| item.kind.space() == space)?.index;
        Some((space, first_defined..last_moved + 1))
    };
    let mut search = AmbiguitySearch {
        shifted: IMPORTABLE.into_iter().filter_map(shifted).collect(),
        first: None,
    };
    // Inline signatures add their types after the written ones, in the order of the text.
    if items().any(|item| has_inline_signature(module, item)) {
        search.shifted.push((Space::Type, module.types.len() as u32..u32::MAX));
    }
    search.written_indices(module);
    search.first
}

fn has_inline_signature(module: &Module, &ImportItem { kind, index, .. }: &ImportItem) -> bool {
    let ty = match kind {
        ExternKind::Func => module.funcs.get(index as usize).and_then(|func| func.ty.as_ref()),
        ExternKind::Tag => module.tags.get(index as usize).and_then(|tag| tag.ty.as_ref()),
        ExternKind::Table | ExternKind::Memory | ExternKind::Global => None,
    };
    ty.is_some_and(|ty| ty.written.is_none())
}

struct AmbiguitySearch {
    /// The indices whose items change.
    shifted: Vec<(Space, Range<u32>)>,
    first: Option<AmbiguousIndex>,
}

impl AmbiguitySearch {
    /// Leaves out the indices that the parser assigns, which move with their items: those of imports,
    /// and of inline exports and segments, as in `(memory (export "m") (data "x"))`.
    fn written_indices(&mut self, module: &Module) {
        module.types.iter().for_each(|def| self.type_def(def));
        module.funcs.iter().for_each(|func| self.func(func));
        module.tables.iter().for_each(|table| self.table(table));
        module.globals.iter().for_each(|global| self.global(global));
        module.tags.iter().for_each(|tag| self.tag(tag));
        module.exports.iter().filter(|it| !it.inline).for_each(|export| self.export(export));
        module.starts.iter().for_each(|start| self.reference(start));
        module.elems.iter().for_each(|elem| self.elem(elem));
        module.datas.iter().for_each(|data| self.data(data));
    }
}

impl Visit for AmbiguitySearch {
    fn index(&mut self, space: Space, &Ref { at, value }: &Ref<u32>) {
        if let Some(index) = value
            && self.shifted.iter().any(|(own, indices)| *own == space && indices.contains(&index))
            && self.first.is_none_or(|first| at < first.at)
        {
            self.first = Some(AmbiguousIndex { at, space, index });
        }
    }

    fn placement_target<I: Idx>(&mut self, placement: &Placement<I>, segment: Offset) {
        if !placement.inline {
            self.reference(&placement.target_or(segment));
        }
    }
}
