//! The subtypes that `sub` declares, and the fields that they repeat.

use std::iter;

use super::Symbol;
use crate::ast::{Composite, Field, FieldIdx, Idx, TypeDef, TypeIdx};
use crate::ide::document::Document;

impl Document<'_> {
    /// The declared supertype. A valid one has a lower index, and asking for that rules out cycles.
    pub(in crate::ide) fn parent(&self, ty: TypeIdx) -> Option<TypeIdx> {
        self.module().types.get(ty.index())?.supertype().filter(|&parent| parent < ty)
    }

    /// The types that name `parent` as their supertype.
    pub(in crate::ide) fn subtypes(&self, parent: TypeIdx) -> impl Iterator<Item = TypeIdx> {
        let types = (0..).map(TypeIdx).zip(&self.module().types);
        let extends = move |def: &TypeDef| def.supertypes.iter().any(|ty| ty.value == Some(parent));
        types.filter_map(move |(index, def)| extends(def).then_some(index))
    }

    /// The types below `root` at any depth, each with its parent, and each after its parent.
    pub(in crate::ide) fn descendants(&self, root: TypeIdx) -> Vec<(TypeIdx, TypeIdx)> {
        let mut found: Vec<(TypeIdx, TypeIdx)> = Vec::new();
        for ty in (root.0 + 1..self.module().types.len() as u32).map(TypeIdx) {
            let is_found = |&parent: &TypeIdx| {
                parent == root || found.binary_search_by_key(&parent, |it| it.0).is_ok()
            };
            let parent = self.parent(ty).filter(is_found);
            found.extend(parent.map(|parent| (ty, parent)));
        }
        found
    }

    /// The fields of a struct type. Empty for any other type.
    pub(in crate::ide) fn field_list(&self, ty: TypeIdx) -> &[Field] {
        match self.module().types.get(ty.index()).map(|def| &def.composite) {
            Some(Composite::Struct(fields)) => fields,
            _ => &[],
        }
    }

    pub(in crate::ide) fn field_name(&self, field: &Field) -> Option<&str> {
        Some(self.source(field.binding.id?.span(self.text)))
    }

    /// The highest type from `ty` up that has a field at this position.
    pub(in crate::ide) fn first_to_declare(&self, ty: TypeIdx, field: FieldIdx) -> TypeIdx {
        let above = iter::successors(self.parent(ty), |&ty| self.parent(ty));
        above.take_while(|&ty| field.index() < self.field_list(ty).len()).last().unwrap_or(ty)
    }

    /// The symbols that are one thing with `symbol`, which is among them. For a field, those are the
    /// fields of its hierarchy that have its position and its name, or like it have none.
    pub(in crate::ide) fn namesakes(&self, symbol: Symbol) -> Vec<Symbol> {
        let Symbol::Field(ty, field) = symbol else { return vec![symbol] };
        let root = self.first_to_declare(ty, field);
        let name = |ty: TypeIdx| {
            let own = self.field_list(ty).get(field.index())?;
            Some(own.binding.id.map(|id| id.spelling(self.text)))
        };
        let family = [root].into_iter().chain(self.descendants(root).into_iter().map(|it| it.0));
        let wanted = name(ty);
        let same = family.filter(|&other| other == ty || wanted.is_some() && name(other) == wanted);
        same.map(|ty| Symbol::Field(ty, field)).collect()
    }
}
