//! Adds a struct type's new fields to its subtypes and allocations in every module and arm.

use foldhash::{HashMap, HashSet};

use super::{Location, Snapshot, View};
use crate::ast::TypeIdx;
use crate::base::{Span, clip, listed};
use crate::diagnostics::{Edit, Fix};
use crate::ide::features::{Change, Extension, NewFields};
use crate::ide::symbols::Symbol;
use crate::language::Space;

/// An edit of a file, and the definition or instruction that it is for.
type OwnedEdit = (Location, Edit);

impl<'a> Snapshot<'a> {
    /// A fix for each guess at which fields are new in the struct type at `span`.
    pub(super) fn new_field_fixes(&'a self, view: View<'a>, span: Span) -> Vec<Fix> {
        let document = view.document;
        // Editors ask whenever the cursor moves. If the fields' types happen to fit, as when `$age`
        // is added before a subtype's `$lives`, only the names show that something is missing.
        let is_suspect =
            |&ty: &TypeIdx| self.has_errors() || document.fields_that_subtypes_lack(ty).is_some();
        let Some(ty) = document.struct_at(span).filter(is_suspect) else { return Vec::new() };
        let fix = |new: NewFields| {
            let views = self.project.modules().flat_map(|module| self.views(module));
            let all = Vec::from_iter(views.map(|other| (other, extension_of(other, view, &new))));
            // In `(struct.get $t 1 …)`, the number is taken to be older than the new fields if all
            // the subtypes and allocations are.
            let is_untouched = all.iter().all(|(_, it)| !it.is_begun)
                && all.iter().any(|(_, it)| !it.changes.is_empty());
            let changes = all.into_iter().map(|(view, mut it)| {
                it.changes.extend(it.root_indices.into_iter().filter(|_| is_untouched));
                (view, it.changes)
            });
            let edits = self.agreed_edits(changes.collect()).filter(|edits| !edits.is_empty())?;
            let titles = document.field_texts(&new).into_iter();
            let message = format!(
                "add {} of `{}` to every subtype and allocation",
                listed(titles.map(|field| format!("`{}`", clip(&field.title())))),
                document.title(Symbol::of(new.root)),
            );
            Some(Fix { message, edits, certain: false })
        };
        document.guess_new_fields(ty, span).into_iter().filter_map(fix).collect()
    }

    /// Picks an edit for each change of each view. `None` if some view would get an edit that is not
    /// its own, as when only one arm has the new field and all arms share a subtype.
    fn agreed_edits(&self, changes: Vec<(View<'a>, Vec<Change>)>) -> Option<Vec<Edit>> {
        let in_files = |view: View, Change { owner, alternatives }| -> Vec<OwnedEdit> {
            let edits = alternatives.into_iter().flat_map(|it| self.edits(view, vec![it]));
            edits.flatten().map(|edit| (view.locate(Span::at(owner)), edit)).collect()
        };
        let changes = Vec::from_iter(changes.into_iter().map(|(view, changes)| {
            (view, Vec::from_iter(changes.into_iter().map(|change| in_files(view, change))))
        }));
        // The white space of an edit depends on its neighbours, which differ between arms.
        let key = |(owner, edit): &OwnedEdit| {
            (*owner, edit.file, edit.span, String::from_iter(edit.text.split_whitespace()))
        };
        let mut votes: HashMap<_, usize> = HashMap::default();
        for edit in changes.iter().flat_map(|(_, changes)| changes).flatten() {
            *votes.entry(key(edit)).or_default() += 1;
        }
        let (mut edits, mut seen, mut by_view) = (Vec::new(), HashSet::default(), Vec::new());
        for (view, changes) in &changes {
            let mut own = HashSet::default();
            for alternatives in changes {
                let best = alternatives.iter().rev().max_by_key(|edit| votes[&key(edit)])?;
                own.insert(key(best));
                edits.extend(seen.insert(key(best)).then(|| best.1.clone()));
            }
            by_view.push((view, own));
        }
        let is_agreed = by_view.iter().all(|(view, own)| {
            seen.iter().all(|key| view.offset(key.1, key.2.start).is_none() || own.contains(key))
        });
        edits.sort_by_key(|edit| (edit.file, edit.span));
        is_agreed.then_some(edits)
    }
}

/// What `view` needs for the fields that are `new` in the view `origin`.
fn extension_of(view: View, origin: View, new: &NewFields) -> Extension {
    let document = view.document;
    if let Some(own) = same_fields(view, origin, new) {
        return document.add_fields(own.root, &document.field_texts(&own), false);
    }
    // Modules that share a type but no part each have a copy, which must stay equivalent.
    let name = origin.document.declaration(Symbol::of(new.root)).and_then(|it| it.name);
    let name = name.map(|name| origin.document.locator().name(name.start));
    let copy = name.and_then(|name| document.analysis().names.get(Space::Type, &name));
    let Some(copy) = copy.map(TypeIdx).filter(|_| !view.is_disassembly) else {
        return Extension::default();
    };
    let (own, mut wanted) = (document.field_types(copy), origin.document.field_types(new.root));
    let is_up_to_date = own == wanted;
    new.positions.iter().rev().for_each(|&position| _ = wanted.remove(position));
    if !is_up_to_date && own != wanted {
        return Extension::default();
    }
    let found = document.add_fields(copy, &origin.document.field_texts(new), !is_up_to_date);
    Extension { is_begun: found.is_begun || is_up_to_date, ..found }
}

/// The fields in `view` that have the same text as the `new` ones, if it has their type's text.
fn same_fields(view: View, origin: View, new: &NewFields) -> Option<NewFields> {
    let symbol_in_view = |symbol: Symbol| {
        let (file, anchor) = origin.locate(origin.document.declaration(symbol)?.anchor);
        view.document.symbol_at(view.offset(file, anchor.start)?)
    };
    let root = symbol_in_view(Symbol::of(new.root))?.index()?;
    let fields = origin.document.fields(new.root).enumerate();
    let fields = fields.filter(|(position, _)| new.positions.contains(position));
    let positions = fields.filter_map(|(_, field)| match symbol_in_view(field)? {
        Symbol::Field(ty, field) if ty == root => Some(field.0 as usize),
        _ => None,
    });
    Some(NewFields { root, positions: positions.collect() })
}
