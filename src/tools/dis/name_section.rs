//! The names that a binary gives.

use foldhash::HashMap;
use wasmparser::{IndirectNameMap, Name, NameMap, NameSectionReader};

use crate::language::Space;

/// A list of things that have names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Scope {
    Items(Space),
    /// Each of these has the index of the function, type or tag that it belongs to.
    Locals(u32),
    Labels(u32),
    Fields(u32),
    TypeParams(u32),
    TagParams(u32),
}

#[derive(Default)]
pub(super) struct NameSection<'a> {
    pub module: Option<&'a str>,
    scopes: HashMap<Scope, Vec<(u32, &'a str)>>,
}

impl<'a> NameSection<'a> {
    /// A custom section cannot make a module malformed, so whatever is sound in it counts.
    pub fn read(&mut self, reader: NameSectionReader<'a>) {
        for subsection in reader.sections.map_while(Result::ok) {
            match subsection {
                Name::Module { name, .. } => self.module = Some(name),
                Name::Type(names) => self.add(Scope::Items(Space::Type), names),
                Name::Function(names) => self.add(Scope::Items(Space::Func), names),
                Name::Table(names) => self.add(Scope::Items(Space::Table), names),
                Name::Memory(names) => self.add(Scope::Items(Space::Memory), names),
                Name::Global(names) => self.add(Scope::Items(Space::Global), names),
                Name::Tag(names) => self.add(Scope::Items(Space::Tag), names),
                Name::Element(names) => self.add(Scope::Items(Space::Elem), names),
                Name::Data(names) => self.add(Scope::Items(Space::Data), names),
                Name::Local(owners) => self.add_nested(Scope::Locals, owners),
                Name::Label(owners) => self.add_nested(Scope::Labels, owners),
                Name::Field(owners) => self.add_nested(Scope::Fields, owners),
                Name::Parameter(owners) => self.add_nested(Scope::TypeParams, owners),
                Name::TagParameter(owners) => self.add_nested(Scope::TagParams, owners),
                Name::Unknown { .. } => {}
            }
        }
    }

    fn add(&mut self, scope: Scope, names: NameMap<'a>) {
        let names = names.into_iter().map_while(Result::ok);
        self.scopes.entry(scope).or_default().extend(names.map(|name| (name.index, name.name)));
    }

    fn add_nested(&mut self, scope: fn(u32) -> Scope, owners: IndirectNameMap<'a>) {
        for owner in owners.into_iter().map_while(Result::ok) {
            self.add(scope(owner.index), owner.names);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.module.is_none() && self.scopes.values().all(Vec::is_empty)
    }

    /// The name of each of the `len` things in `scope`.
    pub fn of(&self, scope: Scope, len: usize) -> Vec<Option<&'a str>> {
        let mut names = vec![None; len];
        for &(index, name) in self.scopes.get(&scope).into_iter().flatten() {
            if let Some(slot) = names.get_mut(index as usize) {
                *slot = Some(name);
            }
        }
        names
    }
}
