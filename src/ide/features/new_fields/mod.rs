//! After a field is added to a struct type: adds it to every subtype, and to every allocation.
//!
//! [`guess`] finds which fields are new. This file edits the subtypes, and [`allocations`] the
//! `struct.new`s. `project/new_fields.rs` does that for each module and choice of arms.

mod allocations;
mod guess;

use foldhash::HashMap;

use crate::ast::{Field, FieldIdx, Idx, TypeIdx, ValType, WriteTypes};
use crate::base::{Offset, Span};
use crate::ide::document::Document;
use crate::ide::symbols::Symbol;
use crate::language::Keyword;
use crate::syntax::nodes::DeclNode;

/// Fields that a struct type has, and that its subtypes or allocations may lack.
#[derive(Clone, PartialEq, Eq)]
pub(in crate::ide) struct NewFields {
    pub root: TypeIdx,
    /// Ascending.
    pub positions: Vec<usize>,
}

/// A new field as text, so that it can be added to another module's copy of its type.
pub(in crate::ide) struct FieldText {
    position: usize,
    name: Option<String>,
    ty: String,
    /// The instruction that gives the field's default value, if it has one.
    default: Option<String>,
}

/// One change, as alternative edits that have the same effect, the best first. Conditional text may
/// leave only one of them right for all arms.
pub(in crate::ide) struct Change {
    /// Where the changed definition or instruction starts.
    pub owner: Offset,
    pub alternatives: Vec<(Span, String)>,
}

/// What one text needs for some new fields.
#[derive(Default)]
pub(in crate::ide) struct Extension {
    pub changes: Vec<Change>,
    /// New numbers for the numeric indices of the later fields of the type that has the new fields
    /// already. They are right only if those indices are older than the new fields.
    pub root_indices: Vec<Change>,
    /// Whether some of the text has been adapted to the new fields already.
    pub is_begun: bool,
}

/// For each type of a hierarchy, the new fields that its definition lacks.
type Lacking<'f> = HashMap<TypeIdx, Vec<&'f FieldText>>;

impl FieldText {
    /// What a title or a comment calls the field.
    pub fn title(&self) -> String {
        self.name.clone().unwrap_or_else(|| format!("field {}", self.position))
    }
}

impl Document<'_> {
    pub(in crate::ide) fn field_texts(&self, new: &NewFields) -> Vec<FieldText> {
        let text = |&position: &usize| {
            let field = &self.field_list(new.root)[position];
            let default = match field.ty {
                ValType::Ref(ty) if ty.nullable => {
                    Some(format!("ref.null {}", self.write_types(|out| out.heap_type(ty.heap))))
                }
                ValType::Ref(_) | ValType::Unknown => None,
                ValType::V128 => Some("v128.const i64x2 0 0".to_owned()),
                number => Some(self.write_types(|out| out.val_type(number)) + ".const 0"),
            };
            let (name, ty) = (self.field_name(field).map(str::to_owned), self.field_type(field));
            FieldText { position, name, ty, default }
        };
        new.positions.iter().map(text).collect()
    }

    /// The type of each field of a struct type, as text.
    pub(in crate::ide) fn field_types(&self, ty: TypeIdx) -> Vec<String> {
        self.field_list(ty).iter().map(|field| self.field_type(field)).collect()
    }

    /// The changes that give the `new` fields to the subtypes of `root`, to all their allocations,
    /// and to `root` itself if it `lacks_them`.
    pub(in crate::ide) fn add_fields(
        &self,
        root: TypeIdx,
        new: &[FieldText],
        lacks_them: bool,
    ) -> Extension {
        let (all, mut found) = (Vec::from_iter(new), Extension::default());
        let mut lacking = Lacking::default();
        lacking.insert(root, if lacks_them { all.clone() } else { Vec::new() });
        found.changes = self.extend_definition(root, &lacking[&root]);
        if !lacks_them {
            let count = self.field_list(root).len();
            found.root_indices = self.renumber_fields(root, &all);
            found.is_begun =
                (count - new.len()..count).any(|it| self.numbers_of(root, it).count() > 0);
        }
        for (ty, parent) in self.descendants(root) {
            let missing = self.missing_fields(ty, parent, new, &lacking[&parent]);
            found.is_begun |= missing.len() < new.len();
            found.changes.extend(self.extend_definition(ty, &missing));
            lacking.insert(ty, missing);
        }
        self.extend_allocations(&all, &lacking, &mut found);
        found
    }

    /// Those of `new` that `ty` does not repeat, given those that its `parent` lacks.
    fn missing_fields<'f>(
        &self,
        ty: TypeIdx,
        parent: TypeIdx,
        new: &'f [FieldText],
        parent_lacks: &[&FieldText],
    ) -> Vec<&'f FieldText> {
        let mut missing = Vec::new();
        for field in new {
            let earlier = parent_lacks.iter().filter(|it| it.position < field.position).count();
            let inherited = self.field_list(parent).get(field.position - earlier);
            let inherited =
                inherited.filter(|_| parent_lacks.iter().all(|it| it.position != field.position));
            let is_repeated = |own: &Field| match (self.field_name(own), &field.name) {
                (Some(own), Some(name)) => own == name,
                _ => inherited.is_some_and(|inherited| self.repeats(own, inherited)),
            };
            if !self.field_list(ty).get(field.position - missing.len()).is_some_and(is_repeated) {
                missing.push(field);
            }
        }
        missing
    }

    /// Whether a subtype's field stands for an inherited one: by name, or else by type.
    fn repeats(&self, own: &Field, inherited: &Field) -> bool {
        match (self.field_name(own), self.field_name(inherited)) {
            (Some(own), Some(inherited)) => own == inherited,
            _ => {
                (own.mutable, own.packed) == (inherited.mutable, inherited.packed)
                    && self.analysis().types.is_subtype(own.ty, inherited.ty)
            }
        }
    }

    /// Adds the `missing` fields to a definition, and renumbers the indices of the fields after them.
    fn extend_definition(&self, ty: TypeIdx, missing: &[&FieldText]) -> Vec<Change> {
        let (own, owner) = (self.field_list(ty), self.module().types[ty.index()].span.start);
        let form = |field: &&FieldText| {
            let is_free = |name: &&str| own.iter().all(|it| self.field_name(it) != Some(name));
            match field.name.as_deref().filter(is_free) {
                Some(name) => format!("(field {name} {})", field.ty),
                None => format!("(field {})", field.ty),
            }
        };
        let mut changes = Vec::new();
        for (gap, run) in runs(missing) {
            let forms = Vec::from_iter(run.iter().map(form));
            let alternatives = self.insert_fields(ty, gap.min(own.len()), &forms);
            changes.push(Change { owner, alternatives });
        }
        changes.retain(|change| !change.alternatives.is_empty());
        changes.extend(self.renumber_fields(ty, missing));
        changes
    }

    /// Moves each numeric index of a field of `ty` past the `inserted` fields that come before it.
    fn renumber_fields(&self, ty: TypeIdx, inserted: &[&FieldText]) -> Vec<Change> {
        let (owner, mut changes) = (self.module().types[ty.index()].span.start, Vec::new());
        for index in (0..self.field_list(ty).len()).filter(|_| !inserted.is_empty()) {
            let shift: usize = runs(inserted).filter(|it| it.0 <= index).map(|it| it.1.len()).sum();
            let change =
                |span| Change { owner, alternatives: vec![(span, (index + shift).to_string())] };
            changes.extend(self.numbers_of(ty, index).filter(|_| shift > 0).map(change));
        }
        changes
    }

    fn numbers_of(&self, ty: TypeIdx, field: usize) -> impl Iterator<Item = Span> {
        self.numeric_uses(Symbol::Field(ty, FieldIdx(field as u32)))
    }

    /// The ways to put `forms` before the field at `gap`, or else at the end.
    fn insert_fields(&self, ty: TypeIdx, gap: usize, forms: &[String]) -> Vec<(Span, String)> {
        let (tree, own) = (self.tree(), self.field_list(ty));
        let type_at = |index: usize| tree.node_starting_at(own.get(index)?.at);
        let (previous, next) = (gap.checked_sub(1).and_then(type_at), type_at(gap));
        let [before, after] = [previous, next].map(|ty| Some(DeclNode::cast(ty?.parent()?)?.form));
        if let Some(previous) = previous.filter(|_| before.is_some() && before == after) {
            // `(field i32 i64)` is cut in two.
            return vec![(Span::at(previous.span().end), format!(") {} (field", forms.join(" ")))];
        }
        let whole = tree.node_starting_at(self.module().types[ty.index()].body.start);
        let whole = whole.filter(|it| it.is(Keyword::Struct));
        let first = before.map(|form| self.insert_after(form.span().start, form, forms));
        let second = match after {
            Some(form) => Some(self.insert_before(form, forms)),
            None => whole.and_then(|whole| self.insert_last(whole, forms)),
        };
        first.into_iter().chain(second).collect()
    }

    fn field_type(&self, field: &Field) -> String {
        self.write_types(|out| out.field_type(field))
    }
}

/// The runs of neighbours among `fields`, each with how many other fields come before it.
fn runs<'r, 'f>(fields: &'r [&'f FieldText]) -> impl Iterator<Item = (usize, &'r [&'f FieldText])> {
    fields.chunk_by(|a, b| a.position + 1 == b.position).scan(0, |earlier, run| {
        *earlier += run.len();
        Some((run[0].position + run.len() - *earlier, run))
    })
}
