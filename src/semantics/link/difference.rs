//! Follows two types that are not equivalent down to the place where their definitions differ.

use std::iter;

use foldhash::HashMap;

use super::{Link, Pair};
use crate::ast::{
    Binding, Composite, Decl, Field, HeapType, Idx, RecGroup, Ref, TypeDef, TypeIdx, ValType,
};

/// The most steps that a [`Difference`] keeps.
const MAX_PATH: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Difference {
    /// The types that were compared.
    pub start: Pair<TypeIdx>,
    /// The first steps from there, each with the types that it leads to.
    pub path: Vec<(Via, Pair<TypeIdx>)>,
    /// The types whose own definitions differ.
    pub types: Pair<TypeIdx>,
    pub cause: Cause,
}

/// How the identity of one type depends on another.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Via {
    /// The importer's slot.
    Slot(Slot),
    Group,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    Kind,
    Finality,
    Sharing,
    /// The numbers of slots in this role.
    Count(Role, Pair<usize>),
    Mutability(Pair<Slot>),
    SlotType(Pair<Slot>),
    /// The slots refer to different places of their groups, or only one into its group.
    Recursion(Pair<Slot>),
    GroupSize(Pair<RecGroup>),
    Position(Pair<u32>),
}

/// A place in a definition that holds a type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub role: Role,
    /// Among the slots of that role.
    pub position: usize,
    /// A clause that names a type counts as an immutable reference to it.
    pub field: Field,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Param,
    Result,
    Field,
    Element,
    Cont,
    Supertype,
    Describes,
    Descriptor,
}

#[derive(Clone, Copy)]
enum Step {
    Next(Via, Pair<TypeIdx>),
    Found(Cause),
    /// One of the definitions is in error.
    Unknown,
}

/// Many imports lead to the same types, and groups can hold thousands.
#[derive(Default)]
pub(super) struct Memo {
    steps: HashMap<Pair<TypeIdx>, Step>,
    /// By the first types of two groups.
    members: HashMap<Pair<TypeIdx>, Step>,
}

impl Link<'_> {
    /// Why the exporter's type is neither the importer's nor below it. `None` if an error in either
    /// module is the reason.
    pub(super) fn difference(&mut self, start: Pair<TypeIdx>) -> Option<Difference> {
        // Only the supertype at the depth of the importer's type could be that type.
        let [wanted, found] = self.table_indices(start).map(|index| self.types.depth(index));
        let above = |index: &TypeIdx| self.modules[1].types.get(index.index())?.supertype();
        let steps_up = found.saturating_sub(wanted) as usize;
        let mut types = [start[0], iter::successors(Some(start[1]), above).nth(steps_up)?];
        let mut path = Vec::new();
        loop {
            let step = self.memo.steps.get(&types).copied().or_else(|| self.step(types))?;
            self.memo.steps.insert(types, step);
            match step {
                Step::Found(cause) => return Some(Difference { start, path, types, cause }),
                Step::Unknown => return None,
                Step::Next(via, next) => {
                    path.extend((path.len() < MAX_PATH).then_some((via, next)));
                    types = next;
                }
            }
        }
    }

    fn step(&mut self, types: Pair<TypeIdx>) -> Option<Step> {
        let groups = [self.modules[0].group_of(types[0])?, self.modules[1].group_of(types[1])?];
        let positions = [0, 1].map(|side| types[side].0 - groups[side].first.0);
        Some(match self.own_step(types, groups) {
            Some(step) if !matches!(step, Step::Found(Cause::Recursion(_))) => step,
            _ if groups[0].len != groups[1].len => Step::Found(Cause::GroupSize(groups)),
            _ if positions[0] != positions[1] => Step::Found(Cause::Position(positions)),
            Some(recursion) => recursion,
            None => self.member_step(groups),
        })
    }

    /// The step to the first members that differ, in two groups of one size.
    fn member_step(&mut self, groups: Pair<RecGroup>) -> Step {
        let key = groups.map(|group| group.first);
        let step = self.memo.members.get(&key).copied().unwrap_or_else(|| {
            let mut members = (0..groups[0].len).map(|at| key.map(|first| TypeIdx(first.0 + at)));
            let unlike = members.find(|&pair| self.own_step(pair, groups).is_some());
            unlike.map_or(Step::Unknown, |pair| Step::Next(Via::Group, pair))
        });
        self.memo.members.insert(key, step);
        step
    }

    /// What differs in the two definitions themselves, or in a type of an earlier group that they
    /// refer to.
    fn own_step(&self, types: Pair<TypeIdx>, groups: Pair<RecGroup>) -> Option<Step> {
        let [a, b] = [0, 1].map(|side| &self.modules[side].types[types[side].index()]);
        let slots = [slots(a), slots(b)];
        let is_known = |side: usize| slots[side].iter().all(|slot| slot.is_known(groups[side]));
        let kinds = a.composite.kind().zip(b.composite.kind());
        let Some((kind, other_kind)) = kinds.filter(|_| is_known(0) && is_known(1)) else {
            return Some(Step::Unknown);
        };
        let count =
            |role| slots.each_ref().map(|all| all.iter().filter(|it| it.role == role).count());
        let pairs = || iter::zip(&slots[0], &slots[1]).map(|(&a, &b)| [a, b]);
        let roles = |side: usize| slots[side].iter().map(|slot| Some(slot.role)).chain([None]);
        let cause = if kind != other_kind {
            Cause::Kind
        } else if let Some((a, b)) = iter::zip(roles(0), roles(1)).find(|(a, b)| a != b) {
            let role = a.into_iter().chain(b).find(|&role| count(role)[0] != count(role)[1])?;
            Cause::Count(role, count(role))
        } else if let Some(pair) = pairs().find(|[a, b]| a.field.mutable != b.field.mutable) {
            Cause::Mutability(pair)
        } else if let Some(pair) = pairs().find(|[a, b]| a.outline() != b.outline()) {
            Cause::SlotType(pair)
        } else if a.is_final != b.is_final {
            Cause::Finality
        } else if a.shared != b.shared {
            Cause::Sharing
        } else {
            return pairs().find_map(|pair| self.reference_step(pair, groups));
        };
        Some(Step::Found(cause))
    }

    fn reference_step(&self, slots: Pair<Slot>, groups: Pair<RecGroup>) -> Option<Step> {
        let targets = [slots[0].field.ty.type_index()?, slots[1].field.ty.type_index()?];
        match [0, 1].map(|side| targets[side].0.checked_sub(groups[side].first.0)) {
            [None, None] => {
                let [a, b] = self.table_indices(targets).map(|index| self.types.canonical(index));
                (a != b).then_some(Step::Next(Via::Slot(slots[0]), targets))
            }
            [a, b] => (a != b).then_some(Step::Found(Cause::Recursion(slots))),
        }
    }
}

impl Slot {
    /// Whether its type was resolved, and refers to no later group than `group`, which is its own.
    fn is_known(&self, group: RecGroup) -> bool {
        match self.field.ty.as_ref().map(|ty| ty.heap) {
            Some(HeapType::Defined { index, .. }) => index.index() < group.range().end,
            Some(heap) => matches!(heap, HeapType::Abstract { .. }),
            None => self.field.ty != ValType::Unknown,
        }
    }

    /// Its type, without which defined type it refers to.
    fn outline(&self) -> impl PartialEq + use<> {
        let mut ty = self.field.ty;
        if let ValType::Ref(reference) = &mut ty
            && let HeapType::Defined { index, .. } = &mut reference.heap
        {
            *index = TypeIdx(0);
        }
        (ty, self.field.packed)
    }
}

/// The slots of a definition, role by role.
fn slots(def: &TypeDef) -> Vec<Slot> {
    let of_decl =
        |&Decl { binding, ty, at }| Field { binding, ty, packed: None, mutable: false, at };
    let of_clause = |clause: &Ref<TypeIdx>| {
        let ty = clause.value.map_or(HeapType::Unknown, HeapType::defined).non_null().into();
        Field { binding: Binding::default(), ty, packed: None, mutable: false, at: clause.at }
    };
    let mut slots = Vec::new();
    let mut add = |role, fields: &mut dyn Iterator<Item = Field>| {
        slots.extend(fields.enumerate().map(|(position, field)| Slot { role, position, field }));
    };
    match &def.composite {
        Composite::Func(signature) => {
            add(Role::Param, &mut signature.params.iter().map(of_decl));
            add(Role::Result, &mut signature.results.iter().map(of_decl));
        }
        Composite::Struct(fields) => add(Role::Field, &mut fields.iter().copied()),
        Composite::Array(element) => add(Role::Element, &mut iter::once(*element)),
        Composite::Cont(func) => add(Role::Cont, &mut iter::once(of_clause(func))),
        Composite::Unknown => {}
    }
    add(Role::Supertype, &mut def.supertypes.iter().map(of_clause));
    add(Role::Describes, &mut def.describes.iter().map(of_clause));
    add(Role::Descriptor, &mut def.descriptor.iter().map(of_clause));
    slots
}
