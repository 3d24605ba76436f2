//! The names that a binary gives. Those inside a function or type are read when they are wanted.

use std::borrow::Cow;

use foldhash::HashMap;
use wasmparser::{
    IndirectNameMap, Linking, LinkingSectionReader, Name, NameMap, NameSectionReader, SymbolInfo,
};

use crate::binary::decode::{Decoded, RawSection};
use crate::language::Space;

/// A list of named things inside an item. Each has the index of its function, type or tag.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Scope {
    Locals(u32),
    Labels(u32),
    Fields(u32),
    TypeParams(u32),
    TagParams(u32),
}

impl Scope {
    /// The scopes that an item of `space` has, given its index.
    pub fn all_of(space: Space) -> &'static [fn(u32) -> Scope] {
        match space {
            Space::Func => &[Scope::Locals, Scope::Labels],
            Space::Type => &[Scope::Fields, Scope::TypeParams],
            Space::Tag => &[Scope::TagParams],
            _ => &[],
        }
    }
}

/// Where an index is named twice, the later name counts.
#[derive(Clone, Default)]
pub(crate) struct NameSection<'a> {
    pub module: Option<&'a str>,
    /// Whether some of the section could not be read.
    pub is_incomplete: bool,
    items: [Vec<(u32, &'a str)>; Space::MODULE.len()],
    scopes: HashMap<Scope, Vec<NameMap<'a>>>,
    replaced: HashMap<Scope, Vec<Option<&'a str>>>,
}

impl<'a> NameSection<'a> {
    /// A custom section cannot make a module malformed, so whatever is sound in it counts.
    pub fn read(sections: &[RawSection<'a>]) -> NameSection<'a> {
        let mut names = NameSection::default();
        for section in sections.iter().filter(|section| section.custom_name() == Some("name")) {
            for subsection in NameSectionReader::new(section.reader()).sections {
                let Ok(subsection) = subsection else {
                    names.is_incomplete = true;
                    break;
                };
                names.is_incomplete |= names.add(subsection).is_none();
            }
        }
        names
    }

    /// `None` if some of it cannot be read.
    fn add(&mut self, subsection: Name<'a>) -> Option<()> {
        match subsection {
            Name::Module { name, .. } => self.module = Some(name),
            Name::Type(names) => self.add_items(Space::Type, names)?,
            Name::Function(names) => self.add_items(Space::Func, names)?,
            Name::Table(names) => self.add_items(Space::Table, names)?,
            Name::Memory(names) => self.add_items(Space::Memory, names)?,
            Name::Global(names) => self.add_items(Space::Global, names)?,
            Name::Tag(names) => self.add_items(Space::Tag, names)?,
            Name::Element(names) => self.add_items(Space::Elem, names)?,
            Name::Data(names) => self.add_items(Space::Data, names)?,
            Name::Local(owners) => self.add_scopes(Scope::Locals, owners)?,
            Name::Label(owners) => self.add_scopes(Scope::Labels, owners)?,
            Name::Field(owners) => self.add_scopes(Scope::Fields, owners)?,
            Name::Parameter(owners) => self.add_scopes(Scope::TypeParams, owners)?,
            Name::TagParameter(owners) => self.add_scopes(Scope::TagParams, owners)?,
            Name::Unknown { .. } => return None,
        }
        Some(())
    }

    fn add_items(&mut self, space: Space, names: NameMap<'a>) -> Option<()> {
        for naming in names {
            self.items[space as usize].push(naming.ok().map(|naming| (naming.index, naming.name))?);
        }
        Some(())
    }

    fn add_scopes(&mut self, scope: fn(u32) -> Scope, owners: IndirectNameMap<'a>) -> Option<()> {
        for owner in owners {
            let owner = owner.ok()?;
            self.scopes
                .entry(scope(owner.index))
                .or_insert_with(|| Vec::with_capacity(1))
                .push(owner.names);
        }
        Some(())
    }

    /// Gives the items of an object file that have no name that of their first symbol.
    pub fn add_symbols(&mut self, decoded: &'a Decoded) {
        let Some(section) =
            decoded.sections.iter().find(|section| section.custom_name() == Some("linking"))
        else {
            return;
        };
        let mut symbols: Vec<(Space, u32, &str)> = Vec::new();
        for part in
            LinkingSectionReader::new(section.reader()).into_iter().flatten().map_while(Result::ok)
        {
            match part {
                Linking::SymbolTable(table) => {
                    symbols.extend(table.into_iter().map_while(Result::ok).filter_map(named_item))
                }
                Linking::SegmentInfo(segments) => {
                    let segments = (0..).zip(segments.into_iter().map_while(Result::ok));
                    symbols.extend(
                        segments.map(|(index, segment)| (Space::Data, index, segment.name)),
                    );
                }
                _ => {}
            }
        }
        // An undefined symbol without a name of its own has that of its import.
        for item in decoded.module.imports.iter().flat_map(|import| &import.items) {
            if let Cow::Borrowed(name) = item.name.spelling(&decoded.text) {
                symbols.push((item.kind.space(), item.index, name));
            }
        }
        for (space, names) in Space::MODULE.into_iter().zip(&mut self.items) {
            let of_space = symbols.iter().rev().filter(|symbol| symbol.0 == space);
            names.splice(..0, of_space.map(|&(_, index, name)| (index, name)));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.module.is_none() && self.items.iter().all(Vec::is_empty) && self.scopes.is_empty()
    }

    pub fn has_items(&self, space: Space) -> bool {
        !self.items[space as usize].is_empty()
    }

    /// The name of each of the `len` items of a space.
    pub fn of_items(&self, space: Space, len: usize) -> Vec<Option<&'a str>> {
        by_index(self.items[space as usize].iter().copied(), len)
    }

    /// This searches, so it is for one name and not for many.
    pub fn of_item(&self, space: Space, index: u32) -> Option<&'a str> {
        self.items[space as usize].iter().rfind(|named| named.0 == index).map(|named| named.1)
    }

    /// Whether anything inside any item has a name.
    pub fn has_scopes(&self) -> bool {
        !self.scopes.is_empty() || !self.replaced.is_empty()
    }

    pub fn has(&self, scope: Scope) -> bool {
        self.scopes.contains_key(&scope) || self.replaced.contains_key(&scope)
    }

    /// The name of each of the `len` things in `scope`.
    pub fn of(&self, scope: Scope, len: usize) -> Vec<Option<&'a str>> {
        if let Some(names) = self.replaced.get(&scope) {
            return (0..len).map(|index| *names.get(index)?).collect();
        }
        let maps = self.scopes.get(&scope).into_iter().flatten();
        let namings = maps.flat_map(|map| map.clone().map_while(Result::ok));
        by_index(namings.map(|naming| (naming.index, naming.name)), len)
    }

    /// Replaces the names in `scope`.
    pub fn set(&mut self, scope: Scope, names: Vec<Option<&'a str>>) {
        self.replaced.insert(scope, names);
    }
}

fn named_item(symbol: SymbolInfo<'_>) -> Option<(Space, u32, &str)> {
    match symbol {
        SymbolInfo::Func { index, name, .. } => Some((Space::Func, index, name?)),
        SymbolInfo::Global { index, name, .. } => Some((Space::Global, index, name?)),
        SymbolInfo::Event { index, name, .. } => Some((Space::Tag, index, name?)),
        SymbolInfo::Table { index, name, .. } => Some((Space::Table, index, name?)),
        SymbolInfo::Data { .. } | SymbolInfo::Section { .. } => None,
    }
}

fn by_index<'a>(namings: impl Iterator<Item = (u32, &'a str)>, len: usize) -> Vec<Option<&'a str>> {
    let mut names = vec![None; len];
    for (index, name) in namings {
        if let Some(slot) = names.get_mut(index as usize) {
            *slot = Some(name);
        }
    }
    names
}
