//! Why two defined types are not equivalent, as data.
//!
//! `validate/canonical.rs` decides whether two types are equivalent. This file finds what differs
//! when they are not, for two types of one module or of two.

use std::{iter, slice};

use super::validate::Types;
use crate::ast::{
    Binding, Composite, Decl, Field, HeapType, Idx, Module, RecGroup, Ref, TypeDef, TypeIdx,
    ValType,
};

/// One value for each of the two things that are compared.
pub(crate) type Pair<T> = [T; 2];

/// Definitions with more value types than this are not compared for a message, so that each
/// message takes constant time.
pub(crate) const MAX_COMPARED: usize = 1000;

/// One way in which two types differ.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Difference {
    /// One is a struct and the other an array, for example.
    Kind,
    /// The numbers of slots of this kind.
    Count(SlotKind, Pair<usize>),
    Mutability(Pair<Slot>),
    /// The slots' types differ in more than a type index: `i32` and `i64`, or `(ref $a)` and
    /// `(ref null $a)`.
    SlotType(Pair<Slot>),
    Finality,
    Sharing,
    /// The slots refer to types of earlier groups, and those types are not equivalent.
    Target(Pair<Slot>),
    /// Only one slot refers into its own group, or the two refer to different positions there.
    Recursion(Pair<Slot>),
    GroupSize(Pair<RecGroup>),
    /// The types' positions in their groups.
    Position(Pair<u32>),
    /// Two other members of their groups differ. `None` if the groups are too large to search.
    Member(Option<Pair<TypeIdx>>),
}

/// A place in a definition that holds a type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub kind: SlotKind,
    /// The position among the slots of that kind.
    pub position: usize,
    /// A clause that names a type, such as `(sub $t …)`, counts as an immutable `(ref $t)`.
    pub field: Field,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SlotKind {
    Param,
    Result,
    Field,
    Element,
    Cont,
    Supertype,
    Describes,
    Descriptor,
}

/// Compares types of the first module with types of the second, which may be the same module.
#[derive(Clone, Copy)]
pub(crate) struct Comparison<'a> {
    pub modules: Pair<&'a Module>,
    /// The types of both modules.
    pub types: &'a Types,
    /// Where each module's types start in `types`.
    pub starts: Pair<u32>,
}

impl Difference {
    /// The kind of the slots that differ, if the difference is in slots.
    pub fn slot_kind(&self) -> Option<SlotKind> {
        match self {
            Difference::Count(kind, _) => Some(*kind),
            Difference::Mutability([slot, _])
            | Difference::SlotType([slot, _])
            | Difference::Target([slot, _])
            | Difference::Recursion([slot, _]) => Some(slot.kind),
            _ => None,
        }
    }

    /// The two other types whose difference causes this one, if there are such.
    pub fn cause(&self) -> Option<Pair<TypeIdx>> {
        match *self {
            Difference::Target(slots) => targets(slots),
            Difference::Member(members) => members,
            _ => None,
        }
    }
}

impl<'a> Comparison<'a> {
    pub fn within(module: &'a Module, types: &'a Types) -> Comparison<'a> {
        Comparison { modules: [module; 2], types, starts: [0; 2] }
    }

    pub fn groups(self, [a, b]: Pair<TypeIdx>) -> Option<Pair<RecGroup>> {
        Some([self.modules[0].group_of(a)?, self.modules[1].group_of(b)?])
    }

    /// The plainest difference between the two definitions or their groups. If there is none, only
    /// other members of the groups can differ: see [`Comparison::first_unlike_members`].
    pub fn first_difference(
        self,
        types: Pair<TypeIdx>,
        groups: Pair<RecGroup>,
    ) -> Option<Difference> {
        match self.in_definitions(types, groups).next() {
            // A reference into a group differs whenever the layout of the group does.
            own @ (None | Some(Difference::Recursion(_))) => in_groups(types, groups).or(own),
            own => own,
        }
    }

    /// The first members whose definitions differ, in two groups of one size.
    pub fn first_unlike_members(self, groups: Pair<RecGroup>) -> Option<Pair<TypeIdx>> {
        members(groups).find(|&types| self.in_definitions(types, groups).next().is_some())
    }

    /// What tells apart two types of one module that have the same parameters, results or fields.
    /// Gives `None` if those differ.
    ///
    /// `(type $a (struct))` and `(type $b (sub (struct)))` give [`Difference::Finality`].
    pub fn hidden_difference(self, types: Pair<TypeIdx>) -> Option<Difference> {
        let groups = self.groups(types)?;
        let is_in_shape = |difference: &Difference| match difference.slot_kind() {
            Some(SlotKind::Supertype | SlotKind::Describes | SlotKind::Descriptor) => false,
            Some(_) => true,
            None => matches!(difference, Difference::Kind),
        };
        let written = Vec::from_iter(self.as_written(types, groups));
        if written.iter().any(is_in_shape) {
            return None;
        }
        let supertype = written.iter().find(|it| it.slot_kind() == Some(SlotKind::Supertype));
        let finality = written.iter().find(|it| matches!(it, Difference::Finality));
        if let Some(difference) = supertype.or(finality).copied().or(in_groups(types, groups)) {
            return Some(difference);
        } else if groups[0].len > 1 {
            return Some(Difference::Member(self.first_members_written_unlike(groups)));
        }
        let refers_to_itself = |side: usize| {
            let mut val_types = self.defs(types)[side].composite.val_types();
            val_types.any(|(ty, _)| ty.type_index() == Some(types[side]))
        };
        let mut differences = self.in_definitions(types, groups);
        let recursion = differences.find(|it| matches!(it, Difference::Recursion(_)));
        recursion.filter(|_| refers_to_itself(0) != refers_to_itself(1))
    }

    /// The differences that a reader sees in two definitions of one module. Two references look
    /// the same if their targets are equivalent, or if each refers into its own group.
    fn as_written(
        self,
        types: Pair<TypeIdx>,
        groups: Pair<RecGroup>,
    ) -> impl Iterator<Item = Difference> {
        let look_the_same = move |targets @ [a, b]: Pair<TypeIdx>| {
            self.are_equivalent(targets)
                || groups[0].first != groups[1].first
                    && groups[0].contains(a)
                    && groups[1].contains(b)
        };
        self.in_definitions(types, groups).filter(move |difference| match *difference {
            Difference::Recursion(slots) => !targets(slots).is_some_and(look_the_same),
            _ => true,
        })
    }

    /// Searches only the first [`MAX_COMPARED`] value types of the groups.
    fn first_members_written_unlike(self, groups: Pair<RecGroup>) -> Option<Pair<TypeIdx>> {
        let mut budget = MAX_COMPARED;
        let mut searched = members(groups).take_while(|&types| {
            let [a, b] = self.defs(types).map(|def| def.composite.val_types().count());
            budget = budget.saturating_sub(1 + a + b);
            budget > 0
        });
        searched.find(|&types| self.as_written(types, groups).next().is_some())
    }

    /// Every difference between two definitions, the plainest first. Its time is proportional to
    /// the smaller definition.
    fn in_definitions(
        self,
        types: Pair<TypeIdx>,
        groups: Pair<RecGroup>,
    ) -> impl Iterator<Item = Difference> {
        let defs @ [a, b] = self.defs(types);
        let pairs = move || {
            let of_kind = move |kind| iter::zip(kind_slots(a, kind), kind_slots(b, kind));
            SlotKind::ALL.into_iter().flat_map(of_kind).map(Pair::from)
        };
        let mutability = pairs().filter(|[a, b]| a.field.mutable != b.field.mutable);
        let slot_types = pairs().filter(|[a, b]| a.erased_type() != b.erased_type());
        (a.composite.kind() != b.composite.kind())
            .then_some(Difference::Kind)
            .into_iter()
            .chain(counts(defs))
            .chain(mutability.map(Difference::Mutability))
            .chain(slot_types.map(Difference::SlotType))
            .chain((a.is_final != b.is_final).then_some(Difference::Finality))
            .chain((a.shared != b.shared).then_some(Difference::Sharing))
            .chain(pairs().filter_map(move |slots| self.in_references(slots, groups)))
    }

    fn in_references(self, slots: Pair<Slot>, groups: Pair<RecGroup>) -> Option<Difference> {
        let targets = targets(slots)?;
        match positions(targets, groups) {
            [None, None] => (!self.are_equivalent(targets)).then_some(Difference::Target(slots)),
            [a, b] => (a != b).then_some(Difference::Recursion(slots)),
        }
    }

    fn defs(self, types: Pair<TypeIdx>) -> Pair<&'a TypeDef> {
        [0, 1].map(|side| &self.modules[side].types[types[side].index()])
    }

    fn are_equivalent(self, types: Pair<TypeIdx>) -> bool {
        let [a, b] = [0, 1].map(|side| TypeIdx(types[side].0.saturating_add(self.starts[side])));
        self.types.canonical(a) == self.types.canonical(b)
    }
}

fn in_groups(types: Pair<TypeIdx>, groups: Pair<RecGroup>) -> Option<Difference> {
    if groups[0].len != groups[1].len {
        return Some(Difference::GroupSize(groups));
    }
    let [a, b] = positions(types, groups);
    (a != b).then_some(Difference::Position([a?, b?]))
}

/// Each type's position in its side's group, if it is a member.
fn positions(types: Pair<TypeIdx>, groups: Pair<RecGroup>) -> Pair<Option<u32>> {
    [0, 1].map(|side| {
        groups[side].contains(types[side]).then(|| types[side].0 - groups[side].first.0)
    })
}

/// The members of two groups of one size, position by position.
fn members(groups: Pair<RecGroup>) -> impl Iterator<Item = Pair<TypeIdx>> {
    (0..groups[0].len).map(move |position| groups.map(|group| TypeIdx(group.first.0 + position)))
}

fn targets([a, b]: Pair<Slot>) -> Option<Pair<TypeIdx>> {
    Some([a.field.ty.type_index()?, b.field.ty.type_index()?])
}

/// A [`Difference::Count`] for each kind of slot whose numbers differ. The first is for the slot of
/// the first definition at which the two stop lining up, if that kind is among them.
fn counts(defs @ [a, b]: Pair<&TypeDef>) -> impl Iterator<Item = Difference> {
    let kinds =
        |def| SlotKind::ALL.into_iter().flat_map(move |it| iter::repeat_n(it, count(def, it)));
    let mut lined_up = iter::zip(kinds(a), kinds(b).map(Some).chain([None]));
    let first = lined_up.find(|&(a, b)| Some(a) != b).map(|(kind, _)| kind);
    let others = SlotKind::ALL.into_iter().filter(move |&kind| Some(kind) != first);
    first.into_iter().chain(others).filter_map(move |kind| {
        let counts = defs.map(|def| count(def, kind));
        (counts[0] != counts[1]).then_some(Difference::Count(kind, counts))
    })
}

impl SlotKind {
    const ALL: [SlotKind; 8] = [
        SlotKind::Param,
        SlotKind::Result,
        SlotKind::Field,
        SlotKind::Element,
        SlotKind::Cont,
        SlotKind::Supertype,
        SlotKind::Describes,
        SlotKind::Descriptor,
    ];

    /// The parts of a definition that are slots of this kind. At most one list is not empty.
    fn parts(self, def: &TypeDef) -> (&[Decl], &[Field], &[Ref<TypeIdx>]) {
        match (self, &def.composite) {
            (SlotKind::Param, Composite::Func(signature)) => (&signature.params, &[], &[]),
            (SlotKind::Result, Composite::Func(signature)) => (&signature.results, &[], &[]),
            (SlotKind::Field, Composite::Struct(fields)) => (&[], fields, &[]),
            (SlotKind::Element, Composite::Array(element)) => (&[], slice::from_ref(element), &[]),
            (SlotKind::Cont, Composite::Cont(func)) => (&[], &[], slice::from_ref(func)),
            // A second supertype, or one that did not resolve, has an error of its own.
            (SlotKind::Supertype, _) if def.supertype().is_some() => {
                (&[], &[], &def.supertypes[..1])
            }
            (SlotKind::Describes, _) => (&[], &[], def.describes.as_slice()),
            (SlotKind::Descriptor, _) => (&[], &[], def.descriptor.as_slice()),
            _ => (&[], &[], &[]),
        }
    }
}

fn count(def: &TypeDef, kind: SlotKind) -> usize {
    let (decls, fields, clauses) = kind.parts(def);
    decls.len() + fields.len() + clauses.len()
}

fn kind_slots(def: &TypeDef, kind: SlotKind) -> impl Iterator<Item = Slot> {
    let immutable = |binding, ty, at| Field { binding, ty, packed: None, mutable: false, at };
    let (decls, fields, clauses) = kind.parts(def);
    let decls = decls.iter().map(move |decl| immutable(decl.binding, decl.ty, decl.at));
    let clauses = clauses.iter().map(move |clause| {
        let heap = clause.value.map_or(HeapType::Unknown, HeapType::defined);
        immutable(Binding::default(), heap.non_null().into(), clause.at)
    });
    let fields = decls.chain(fields.iter().copied()).chain(clauses);
    fields.enumerate().map(move |(position, field)| Slot { kind, position, field })
}

impl Slot {
    /// The slot's type with its type index erased, so that two modules' slots can be compared.
    fn erased_type(&self) -> impl PartialEq + use<> {
        let mut ty = self.field.ty;
        if let ValType::Ref(reference) = &mut ty
            && let HeapType::Defined { index, .. } = &mut reference.heap
        {
            *index = TypeIdx(0);
        }
        (ty, self.field.packed)
    }
}
