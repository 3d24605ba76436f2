//! Writes imports of the project's exports: as a completion, and as the fix for an unknown name.

use std::iter;

use foldhash::HashSet;

use super::links::Link;
use super::{Snapshot, View};
use crate::base::{FileId, Offset, Span, clip};
use crate::diagnostics::{Edit, Fix};
use crate::driver::ModuleId;
use crate::ide::describe::{ImportType, ImportTypes};
use crate::ide::document::touches;
use crate::ide::features::{Category, Completion, Completions, is_abbreviation};
use crate::language::{Keyword, Space};
use crate::syntax::{Kind, Node, nodes};

/// The most bytes of type definitions in one list of completions. Beyond that the list is cut, and
/// the editor asks again as the word grows.
const MAX_DEFINITIONS_LEN: usize = 1 << 20;

const IMPORTABLE: [Space; 5] =
    [Space::Func, Space::Table, Space::Memory, Space::Global, Space::Tag];

/// Where the type goes in an import that has none yet.
#[derive(Clone, Copy)]
enum TypeSlot<'t> {
    /// `(import "lib" "f" HERE)`
    AfterName,
    /// `(func (import "lib" "f") HERE)`, with the item's keyword.
    AfterImport(Node<'t>, &'t str),
}

impl<'a> Snapshot<'a> {
    /// Completes an import's first string with the other modules, and its second with that module's
    /// exports. `cursor` and the result's spans are offsets in `file`.
    pub fn import_completions(&'a self, file: FileId, cursor: Offset) -> Option<Completions> {
        let own = Some(self.alone(file)).filter(|_| !self.is_one_text())?;
        let is_string = |node: &Node| node.kind() == Kind::String;
        let token = own.document.tree().node_at(cursor as usize).filter(is_string)?;
        let form = token.parent().filter(|_| token.span().start < cursor)?;
        let import = form.parent().filter(|_| form.is(Keyword::Item)).unwrap_or(form);
        let first = import.children().find(is_string).filter(|_| import.is(Keyword::Import))?;
        let word = Span::new(token.span().start + 1, token.span().end - 1);
        let mut list = Completions { word, ..Completions::default() };
        if token == first {
            let others = self.project.modules().filter(|&module| module != own.module);
            let item = |it| Completion::new(self.project.module_name(it), Category::String);
            list.items.extend(others.map(item));
            list.items.extend(own.document.standard_import_completions(cursor)?.items);
        } else {
            let exporter = self.project.exporter(own.module, &first.spelling())?;
            self.add_exports(&mut list, (file, cursor), exporter, type_slot(token, import));
        }
        list.items.sort_by(|a, b| a.label.cmp(&b.label));
        list.items.dedup_by(|a, b| a.label == b.label);
        Some(list)
    }

    fn add_exports(
        &'a self,
        list: &mut Completions,
        (file, cursor): (FileId, Offset),
        exporter: ModuleId,
        slot: Option<TypeSlot>,
    ) {
        let (importer, written) = (self.view(file, Some(cursor)), self.alone(file).document);
        let typed = written.source(Span::new(list.word.start, cursor));
        let place = self.place_for_types(importer, file, cursor);
        let (mut seen, mut len) = (HashSet::default(), 0);
        list.word.end += Offset::from(matches!(slot, Some(TypeSlot::AfterName)));
        for view in self.views(exporter) {
            let mut exports = self.links(view);
            exports.retain(|link| link.is_export() && seen.insert(link.name.clone()));
            exports.sort_by_key(|link| (!is_abbreviation(typed, &link.name), link.name.len()));
            let is_needed = slot.is_some() && !exports.is_empty();
            let types = is_needed.then(|| ImportTypes::new(importer.document, view.document));
            for export in exports {
                let (document, symbol) = (view.document, export.symbol);
                list.is_incomplete |= len > MAX_DEFINITIONS_LEN;
                let is_other_kind = matches!(slot, Some(TypeSlot::AfterImport(_, it)) if it != document.keyword(symbol));
                if list.is_incomplete || is_other_kind {
                    continue;
                }
                let string = document.source(export.token);
                let name = &string[1..string.len() - 1];
                let mut item = Completion::new(name, document.category(symbol));
                item.detail = Some(clip(&document.summary(symbol)).into_owned());
                let ty = types.as_ref().and_then(|it| it.import_type(symbol, place.earlier));
                match (slot, &ty) {
                    (Some(TypeSlot::AfterName), _) => {
                        let id = free_id(importer, &export);
                        let form = ty.as_ref().map(|ty| item_form(&export, &id, ty));
                        item.text = Some(format!("{name}\" {}", form.unwrap_or_default()));
                    }
                    (Some(TypeSlot::AfterImport(import, _)), Some(ty)) if !ty.text.is_empty() => {
                        item.edits.push((Span::at(import.span().end), format!(" {}", ty.text)));
                    }
                    _ => {}
                }
                item.edits.extend(ty.and_then(|ty| place.insert(&ty.definitions)));
                len += item.edits.iter().map(|edit| edit.1.len()).sum::<usize>();
                list.items.push(item);
            }
        }
    }

    /// For each unknown name at `span` of `view`, a fix for each module that exports an item by that
    /// name or has that identifier for an export.
    pub(super) fn import_fixes(&'a self, view: View<'a>, file: FileId, span: Span) -> Vec<Fix> {
        let document = view.document;
        let mentions = document.analysis().parsed.mentions.iter();
        let unknown = mentions.filter(|it| {
            touches(it.span, span)
                && IMPORTABLE.contains(&it.space)
                && document.is_name(it.span)
                && document.item(it.space, it.span).is_none()
        });
        let (mut fixes, mut seen) = (Vec::new(), HashSet::default());
        for mention in unknown.filter(|it| seen.insert((it.space, document.source(it.span)))) {
            let (id, name) =
                (document.source(mention.span), document.locator().name(mention.span.start));
            for module in self.project.modules() {
                if self.project.exporter(view.module, self.project.module_name(module))
                    != Some(module)
                {
                    continue;
                }
                let links = self.views(module).into_iter().flat_map(|view| self.links(view));
                let fitting = links.filter(|link| {
                    link.is_export()
                        && link.symbol.space() == mention.space
                        && (link.name == name || link.view.document.name(link.symbol) == Some(id))
                });
                let export = fitting.min_by_key(|link| link.name != name);
                let at = view.locate(mention.span).1.start;
                fixes.extend(export.and_then(|it| self.import_fix(view, (file, at), id, &it)));
            }
        }
        fixes
    }

    /// Imports `export` as `id`, for a use at this place of a file.
    fn import_fix(
        &'a self,
        view: View<'a>,
        (file, used_at): (FileId, Offset),
        id: &str,
        export: &Link<'a>,
    ) -> Option<Fix> {
        let (written, space) = (self.alone(file).document, export.symbol.space());
        let (neighbour, is_after) = self.place_for_import(view.module, file, used_at)?;
        let at = if is_after { neighbour.span().end } else { neighbour.span().start };
        let place = self.place_for_types(view, file, neighbour.span().start);
        let ty = ImportTypes::new(view.document, export.view.document)
            .import_type(export.symbol, place.earlier)?;
        let module = self.project.module_name(export.view.module);
        let name = export.view.document.source(export.token);
        let import = [format!("(import {} {name} {})", quoted(module), item_form(export, id, &ty))];
        let import = match is_after {
            true => written.insert_after(neighbour.span().start, neighbour, &import),
            false => written.insert_before(neighbour, &import),
        };
        let edits = place.insert(&ty.definitions).into_iter().chain([import]).collect();
        let mut edits = self.edits(self.alone(file), edits).ok()?;
        edits.extend(self.renumber_after_import(view.module, space, (file, at))?);
        edits.sort_by_key(|edit| (edit.file, edit.span));
        let message = format!("import `{}` from `{}`", clip(id), clip(module));
        Some(Fix { message, edits, certain: false })
    }

    /// The edits that keep the meaning of each numeric index once an item of `space` is imported at
    /// this place. `None` if no edits can, because arms disagree or because an index is left out.
    fn renumber_after_import(
        &'a self,
        module: ModuleId,
        space: Space,
        place: (FileId, Offset),
    ) -> Option<Vec<Edit>> {
        let mut edits = Vec::new();
        for view in self.views(module) {
            let document = view.document;
            let is_earlier = |at: Span| self.precedes(module, view.locate(at), place);
            let heads = document.module().heads(space);
            let index = heads.take_while(|head| head.imported && is_earlier(head.span)).count();
            if index == 0
                && matches!(space, Space::Memory | Space::Table)
                && document.module().len(space) > 0
            {
                return None;
            }
            for (number, item) in document.items(space).enumerate().skip(index) {
                let renumbered =
                    document.numeric_uses(item).map(|it| (it, (number + 1).to_string()));
                edits.extend(self.edits(view, renumbered.collect()).ok()?);
            }
        }
        edits.sort_by_key(|edit| (edit.file, edit.span));
        edits.dedup();
        edits.is_sorted_by(|a, b| (a.file, a.span) != (b.file, b.span)).then_some(edits)
    }

    /// Whether a span of one of a module's parts comes before a place in one.
    fn precedes(
        &self,
        module: ModuleId,
        (file, span): (FileId, Span),
        place: (FileId, Offset),
    ) -> bool {
        let position = |file| self.project.parts(module).iter().position(|&part| part == file);
        (position(file), span.start) < (position(place.0), place.1)
    }

    /// The field of `file` that a new import goes next to, and whether it goes after that field. That
    /// is the last import before the first definition, or else that definition.
    fn place_for_import(
        &'a self,
        module: ModuleId,
        file: FileId,
        used_at: Offset,
    ) -> Option<(Node<'a>, bool)> {
        let (mut imports, mut first) = (Vec::new(), used_at);
        for view in self.views(module) {
            for head in IMPORTABLE.into_iter().flat_map(|it| view.document.module().heads(it)) {
                match view.locate(head.span) {
                    (other, _) if other != file => {}
                    (_, span) if head.imported => imports.push(span.start),
                    (_, span) => first = first.min(span.start),
                }
            }
        }
        let first = self.field_around(file, first)?;
        let last = imports.into_iter().filter(|&at| at < first.span().start).max();
        Some(
            last.and_then(|at| self.field_around(file, at)).map_or((first, false), |it| (it, true)),
        )
    }

    /// New type definitions go after the last one of `file`, so that no numeric index changes its
    /// meaning, or else before the field at `fallback`.
    fn place_for_types(&'a self, view: View<'a>, file: FileId, fallback: Offset) -> TypePlace<'a> {
        let types = view.document.module().types.iter().filter(|def| !def.is_implicit());
        let places = Vec::from_iter(types.map(|def| view.locate(def.span)));
        let last = places.iter().rposition(|place| place.0 == file);
        let is_earlier = |&&place: &&_| self.precedes(view.module, place, (file, fallback));
        TypePlace {
            written: self.alone(file),
            neighbour: self.field_around(file, last.map_or(fallback, |it| places[it].1.start)),
            is_after: last.is_some(),
            earlier: last.map_or_else(|| places.iter().filter(is_earlier).count(), |it| it + 1),
        }
    }

    /// The module field, or the outermost `(@if …)`, that holds an offset of a file.
    fn field_around(&'a self, file: FileId, at: Offset) -> Option<Node<'a>> {
        let node = self.alone(file).document.tree().node_at(at as usize);
        iter::successors(node, |node| node.parent()).take_while(|it| !it.is(Keyword::Module)).last()
    }
}

/// Where new type definitions go in a file.
struct TypePlace<'a> {
    written: View<'a>,
    neighbour: Option<Node<'a>>,
    is_after: bool,
    /// How many of the module's types come before.
    earlier: usize,
}

impl TypePlace<'_> {
    fn insert(&self, definitions: &[String]) -> Option<(Span, String)> {
        let (document, node) = (self.written.document, self.neighbour?);
        (!definitions.is_empty()).then(|| match self.is_after {
            true => document.insert_after(node.span().start, node, definitions),
            false => document.insert_before(node, definitions),
        })
    }
}

/// `None` if the import of the name `token` has its type already.
fn type_slot<'t>(token: Node<'t>, import: Node<'t>) -> Option<TypeSlot<'t>> {
    let owner = import.parent().filter(|it| it.kind() == Kind::Form && !it.is(Keyword::Module));
    let shares_type =
        || nodes::arguments(import).skip(1).any(|it| it != token && !it.is(Keyword::Item));
    match owner {
        _ if nodes::following(token).next().is_some() || shares_type() => None,
        Some(_) if nodes::following(import).next().is_some() => None,
        Some(item) => Some(TypeSlot::AfterImport(import, item.head()?)),
        None => Some(TypeSlot::AfterName),
    }
}

/// The export's name as an identifier. Empty if it cannot be one, or the importer has that one.
fn free_id(importer: View, export: &Link) -> String {
    let (id, names) = (format!("${}", export.name), &importer.document.analysis().names);
    let is_free = names.get(export.symbol.space(), &export.name).is_none();
    if is_free && Kind::Id.spelling_of(&id).is_some_and(|it| it == export.name) {
        id
    } else {
        String::new()
    }
}

/// `(func $id (param i32))`
fn item_form(export: &Link, id: &str, ty: &ImportType) -> String {
    let parts = [export.view.document.keyword(export.symbol), id, &ty.text];
    format!("({})", Vec::from_iter(parts.into_iter().filter(|it| !it.is_empty())).join(" "))
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
}
