//! Debug names: the content of the name section.

use crate::base::Threads;
use crate::language::Space;

/// What a list of debug names applies to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NameKind {
    /// The module itself, whose name has the index 0.
    Module,
    Items(Space),
    /// A function's parameters and locals.
    Locals,
    /// A function's blocks, in the order in which they open.
    Labels,
    Fields,
    TypeParams,
    TagParams,
}

impl NameKind {
    /// All kinds, indexed by their subsection id.
    pub const ALL: [NameKind; 14] = [
        NameKind::Module,
        NameKind::Items(Space::Func),
        NameKind::Locals,
        NameKind::Labels,
        NameKind::Items(Space::Type),
        NameKind::Items(Space::Table),
        NameKind::Items(Space::Memory),
        NameKind::Items(Space::Global),
        NameKind::Items(Space::Elem),
        NameKind::Items(Space::Data),
        NameKind::Fields,
        NameKind::Items(Space::Tag),
        NameKind::TypeParams,
        NameKind::TagParams,
    ];

    /// The index space of the items that own these names: `Func` for locals, since each function
    /// has its own list. `None` if the module has only one list.
    pub fn owner_space(self) -> Option<Space> {
        match self {
            NameKind::Module | NameKind::Items(_) => None,
            NameKind::Locals | NameKind::Labels => Some(Space::Func),
            NameKind::Fields | NameKind::TypeParams => Some(Space::Type),
            NameKind::TagParams => Some(Space::Tag),
        }
    }

    /// The list of these names in the function, type or tag at `owner`.
    pub fn of(self, owner: u32) -> NameScope {
        NameScope { kind: self, owner }
    }

    fn position(self) -> usize {
        NameKind::ALL.iter().take_while(|&&kind| kind != self).count()
    }
}

/// One list of debug names, such as those of the locals of function 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NameScope {
    pub kind: NameKind,
    /// 0 for a kind without owners.
    pub owner: u32,
}

impl From<Space> for NameScope {
    fn from(space: Space) -> NameScope {
        NameKind::Items(space).of(0)
    }
}

/// One debug name, with the owner and index that it belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Naming<'a> {
    pub owner: u32,
    pub index: u32,
    pub name: &'a str,
}

/// Where debug names come from: a module's [`DebugNames`], or the identifiers of its text.
pub(crate) trait NameSource: Sync {
    /// Calls `visit` with each name of `kind`, in order of owner and index.
    fn for_each(&self, kind: NameKind, visit: impl FnMut(Naming));
}

/// The names of one kind, sorted by owner and index. They are stored in one string, because a large
/// program has hundreds of thousands.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct NameMap {
    entries: Vec<NameEntry>,
    text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct NameEntry {
    owner: u32,
    index: u32,
    /// Where the name ends in `NameMap::text`. It starts where the previous name ends.
    end: u32,
}

impl NameMap {
    /// Adds a name. If names are added out of order, [`NameMap::sorted`] must follow.
    #[inline]
    pub fn push(&mut self, Naming { owner, index, name }: Naming) {
        self.text.push_str(name);
        self.entries.push(NameEntry { owner, index, end: self.text.len() as u32 });
    }

    /// Sorts the names. If an index is named twice, the later name wins.
    pub fn sorted(self) -> NameMap {
        let key = |naming: &Naming| (naming.owner, naming.index);
        if self.entries.is_sorted_by(|a, b| (a.owner, a.index) < (b.owner, b.index)) {
            return self;
        }
        let mut namings: Vec<Naming> = self.iter().rev().collect();
        namings.sort_by_key(key);
        namings.dedup_by_key(|naming| key(naming));
        let mut sorted = NameMap::default();
        namings.into_iter().for_each(|naming| sorted.push(naming));
        sorted
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Naming<'_>> + ExactSizeIterator {
        (0..self.entries.len()).map(|position| self.naming(position))
    }

    /// The names in the list of `owner`, from `index` on.
    pub fn list_from(&self, owner: u32, index: u32) -> impl ExactSizeIterator<Item = Naming<'_>> {
        let start = self.entries.partition_point(|it| (it.owner, it.index) < (owner, index));
        let len = self.entries[start..].partition_point(|entry| entry.owner == owner);
        (start..start + len).map(|position| self.naming(position))
    }

    #[inline]
    fn naming(&self, position: usize) -> Naming<'_> {
        let NameEntry { owner, index, end } = self.entries[position];
        let start = position.checked_sub(1).map_or(0, |before| self.entries[before].end);
        Naming { owner, index, name: &self.text[start as usize..end as usize] }
    }
}

/// All of a module's debug names. They come from a text's identifiers and `(@name …)` annotations,
/// or from a binary's name section. Unlike identifiers, they may be empty or repeated.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct DebugNames {
    maps: [NameMap; NameKind::ALL.len()],
    /// Whether a part of the binary's name section could not be read.
    pub is_incomplete: bool,
}

impl NameSource for DebugNames {
    fn for_each(&self, kind: NameKind, visit: impl FnMut(Naming)) {
        self.map(kind).iter().for_each(visit);
    }
}

impl DebugNames {
    pub fn copy_of(source: &impl NameSource, threads: Threads) -> DebugNames {
        let maps = threads.map(NameKind::ALL, |kind| {
            let mut map = NameMap::default();
            source.for_each(kind, |naming| map.push(naming));
            map
        });
        let maps = maps.try_into().expect("there is a map for each kind");
        DebugNames { maps, is_incomplete: false }
    }

    pub fn map(&self, kind: NameKind) -> &NameMap {
        &self.maps[kind.position()]
    }

    pub fn map_mut(&mut self, kind: NameKind) -> &mut NameMap {
        &mut self.maps[kind.position()]
    }

    pub fn is_empty(&self) -> bool {
        self.maps.iter().all(NameMap::is_empty)
    }

    pub fn module(&self) -> Option<&str> {
        self.get(NameKind::Module.of(0), 0)
    }

    pub fn set_module(&mut self, name: Option<&str>) {
        let map = self.map_mut(NameKind::Module);
        *map = NameMap::default();
        name.into_iter().for_each(|name| map.push(Naming { owner: 0, index: 0, name }));
    }

    pub fn get(&self, scope: impl Into<NameScope>, index: u32) -> Option<&str> {
        let NameScope { kind, owner } = scope.into();
        let next = self.map(kind).list_from(owner, index).next()?;
        (next.index == index).then_some(next.name)
    }

    /// Whether anything in `scope` has a name.
    pub fn has(&self, scope: impl Into<NameScope>) -> bool {
        let NameScope { kind, owner } = scope.into();
        self.map(kind).list_from(owner, 0).len() > 0
    }

    /// The name of each of the `len` things in `scope`.
    pub fn list(&self, scope: impl Into<NameScope>, len: usize) -> Vec<Option<&str>> {
        let NameScope { kind, owner } = scope.into();
        let mut names = vec![None; len];
        for naming in self.map(kind).list_from(owner, 0) {
            let Some(slot) = names.get_mut(naming.index as usize) else { break };
            *slot = Some(naming.name);
        }
        names
    }
}
