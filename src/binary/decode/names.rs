//! Debug names, from the name section and from an object file's symbols.

use wasmparser::{Linking, LinkingSectionReader, Name, NameSectionReader, SymbolInfo};

use super::RawSection;
use crate::ast::{DebugNames, Module, NAME_SECTION, NameKind, NameMap, Naming};
use crate::language::Space;

/// Reads as many debug names as possible. Damage is no error, because a custom section cannot make
/// a module malformed.
pub(crate) fn debug_names(sections: &[RawSection]) -> DebugNames {
    let mut names = DebugNames::default();
    for section in sections.iter().filter(|section| section.custom_name() == Some(NAME_SECTION)) {
        for subsection in NameSectionReader::new(section.reader()).sections {
            let Ok(subsection) = subsection else {
                names.is_incomplete = true;
                break;
            };
            names.is_incomplete |= add_subsection(&mut names, subsection).is_none();
        }
    }
    for kind in NameKind::ALL {
        let map = names.map_mut(kind);
        *map = std::mem::take(map).sorted();
    }
    names
}

/// `None` if a part of the subsection cannot be read.
fn add_subsection(names: &mut DebugNames, subsection: Name) -> Option<()> {
    let mut add_items = |space, list| add_list(names.map_mut(NameKind::Items(space)), 0, list);
    let (kind, owners) = match subsection {
        Name::Module { name, .. } => {
            names.set_module(Some(name));
            return Some(());
        }
        Name::Type(list) => return add_items(Space::Type, list),
        Name::Function(list) => return add_items(Space::Func, list),
        Name::Table(list) => return add_items(Space::Table, list),
        Name::Memory(list) => return add_items(Space::Memory, list),
        Name::Global(list) => return add_items(Space::Global, list),
        Name::Tag(list) => return add_items(Space::Tag, list),
        Name::Element(list) => return add_items(Space::Elem, list),
        Name::Data(list) => return add_items(Space::Data, list),
        Name::Local(owners) => (NameKind::Locals, owners),
        Name::Label(owners) => (NameKind::Labels, owners),
        Name::Field(owners) => (NameKind::Fields, owners),
        Name::Parameter(owners) => (NameKind::TypeParams, owners),
        Name::TagParameter(owners) => (NameKind::TagParams, owners),
        Name::Unknown { .. } => return None,
    };
    let map = names.map_mut(kind);
    for owner in owners {
        let owner = owner.ok()?;
        // A fault inside one list costs only the rest of that list. Dart's compiler writes such lists.
        _ = add_list(map, owner.index, owner.names);
    }
    Some(())
}

fn add_list(map: &mut NameMap, owner: u32, list: wasmparser::NameMap) -> Option<()> {
    for naming in list {
        let wasmparser::Naming { index, name } = naming.ok()?;
        map.push(Naming { owner, index, name });
    }
    Some(())
}

/// Gives each item of an object file that has no debug name the name of its first symbol.
pub(super) fn add_symbols(module: &mut Module, sections: &[RawSection]) {
    let linking = sections.iter().find(|section| section.custom_name() == Some("linking"));
    let Some(linking) = linking else { return };
    let mut symbols: Vec<(Space, u32, &str)> = Vec::new();
    let parts = LinkingSectionReader::new(linking.reader()).into_iter().flatten();
    for part in parts.map_while(Result::ok) {
        match part {
            Linking::SymbolTable(table) => {
                symbols.extend(table.into_iter().map_while(Result::ok).filter_map(named_item))
            }
            Linking::SegmentInfo(segments) => {
                let segments = (0..).zip(segments.into_iter().map_while(Result::ok));
                symbols.extend(segments.map(|(index, segment)| (Space::Data, index, segment.name)));
            }
            _ => {}
        }
    }
    // An undefined symbol without its own name takes the name of its import.
    let imports = module.imports.iter().flat_map(|import| &import.items);
    symbols.extend(imports.map(|item| (item.kind.space(), item.index, item.name.as_str())));
    for space in Space::MODULE {
        let own = module.debug_names.map_mut(NameKind::Items(space));
        let of_space = symbols.iter().rev().filter(|symbol| symbol.0 == space);
        // `sorted` keeps an item's last name, so push the preferred names last.
        let mut all = NameMap::default();
        of_space.for_each(|&(_, index, name)| all.push(Naming { owner: 0, index, name }));
        own.iter().for_each(|naming| all.push(naming));
        *own = all.sorted();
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
