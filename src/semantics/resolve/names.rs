//! The names that a module declares.

use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::hash::Hash;

use foldhash::{HashMap, HashMapExt};

use super::{NameError, NameErrorKind};
use crate::ast::{FieldIdx, Module, Name, TypeIdx};
use crate::base::Threads;
use crate::language::{Dialect, Space};

pub(super) type IndexByName<'a> = HashMap<Cow<'a, str>, u32>;

/// The module's names. Keys are decoded, so `$a` and `$"a"` are both `a`.
#[derive(Default)]
pub(crate) struct Names<'a> {
    /// One for each of [`Space::MODULE`].
    spaces: Vec<IndexByName<'a>>,
    /// Keyed by type and name. The type is `None` in the GC draft, where all types share one set of
    /// field names.
    fields: HashMap<(Option<TypeIdx>, Cow<'a, str>), u32>,
    dialect: Dialect,
}

fn field_scope(dialect: Dialect, ty: TypeIdx) -> Option<TypeIdx> {
    (dialect != Dialect::GcDraft).then_some(ty)
}

impl<'a> Names<'a> {
    pub(super) fn declare(
        text: &'a str,
        module: &Module,
        dialect: Dialect,
        threads: Threads,
    ) -> (Names<'a>, Vec<NameError>) {
        let declare_space = |&space: &Space| {
            let (mut names, mut errors) =
                (IndexByName::with_capacity(module.len(space)), Vec::new());
            let id_of = |index: u32| module.head(space, index as usize)?.binding.id;
            for (index, head) in (0..).zip(module.heads(space)) {
                let Some(id) = head.binding.id else { continue };
                errors.extend(
                    declare(&mut names, id.spelling(text), index)
                        .map(|first| duplicate(space, id, id_of(first))),
                );
            }
            (names, errors)
        };
        let declare_fields = || {
            let (mut names, mut errors) =
                (HashMap::with_capacity(named_field_count(module)), Vec::new());
            for (ty, def) in (0..).map(TypeIdx).zip(&module.types) {
                let fields = def.composite.fields();
                for (index, field) in (0..).zip(fields) {
                    let Some(id) = field.binding.id else { continue };
                    let scope = field_scope(dialect, ty);
                    let first = declare(&mut names, (scope, id.spelling(text)), index);
                    errors.extend(first.map(|first| {
                        duplicate(
                            Space::Field,
                            id,
                            scope.and_then(|_| fields[first as usize].binding.id),
                        )
                    }));
                }
            }
            (names, errors)
        };
        let (spaces, (fields, field_errors)) =
            threads.join(|| threads.map(&Space::MODULE, declare_space), declare_fields);
        let (spaces, errors): (Vec<_>, Vec<_>) = spaces.into_iter().unzip();
        let errors = errors.into_iter().flatten().chain(field_errors).collect();
        (Names { spaces, fields, dialect }, errors)
    }

    /// The index of a name in one of [`Space::MODULE`].
    #[inline]
    pub fn get(&self, space: Space, name: &str) -> Option<u32> {
        self.spaces.get(space as usize)?.get(name).copied()
    }

    #[inline]
    pub fn field(&self, ty: TypeIdx, name: Cow<'a, str>) -> Option<FieldIdx> {
        self.fields.get(&(field_scope(self.dialect, ty), name)).copied().map(FieldIdx)
    }
}

fn named_field_count(module: &Module) -> usize {
    module
        .types
        .iter()
        .flat_map(|def| def.composite.fields())
        .filter(|field| field.binding.id.is_some())
        .count()
}

/// Binds `name` to `index`. If the name is already bound, keeps and returns the earlier index.
#[inline]
pub(super) fn declare<K: Hash + Eq>(
    names: &mut HashMap<K, u32>,
    name: K,
    index: u32,
) -> Option<u32> {
    match names.entry(name) {
        Entry::Occupied(first) => Some(*first.get()),
        Entry::Vacant(free) => {
            free.insert(index);
            None
        }
    }
}

#[cold]
pub(super) fn duplicate(space: Space, again: Name, first: Option<Name>) -> NameError {
    NameError { at: again.offset(), kind: NameErrorKind::Duplicate { space, first } }
}
