//! Shrinks `rec` groups, so that types which were equal stay equal, and the others still differ.
//!
//! A type's identity is its group and its position there. Equivalent groups therefore keep the same
//! positions. Groups that would become equivalent each get a *marker*: a struct type that nothing
//! uses, and that is unlike every other. With only `$a` and `$b` needed,
//!
//! ```wat
//! (rec (type $a (struct)) (type (array i32)))
//! (rec (type $b (struct)) (type (array i64)))
//! ```
//!
//! becomes
//!
//! ```wat
//! (rec (type $a (struct)) (type (struct (field i16))))
//! (rec (type $b (struct)) (type (struct (field i8) (field i16))))
//! ```

use foldhash::{HashMap, HashSet};

use crate::ast::{
    Binding, Composite, Field, Idx, ItemId, Module, NameKind, Packed, PerItem, RecGroup, TypeDef,
    TypeIdx, ValType,
};
use crate::base::Span;
use crate::language::Space;
use crate::semantics::graph::ItemGraph;
use crate::semantics::validate::Types;
use crate::transform::select::{Selection, select};

/// `is_kept` holds the types that the piece needs. Adds those that it needs for their identities.
pub(super) fn keep_identities(module: &mut Module, graph: &ItemGraph, is_kept: &mut PerItem<bool>) {
    let types = Types::new(module);
    keep_same_positions(module, &types, graph, is_kept);
    let merged = merged_groups(module, &types, is_kept);
    add_markers(module, &types, &merged, is_kept);
}

fn item(ty: usize) -> ItemId {
    ItemId::new(Space::Type, ty)
}

fn kept_types(module: &Module, is_kept: &PerItem<bool>) -> impl Iterator<Item = TypeIdx> {
    (0..module.types.len()).filter(|&ty| is_kept[item(ty)]).map(|ty| TypeIdx(ty as u32))
}

/// Each group that is kept at all keeps every position that an equivalent group keeps.
fn keep_same_positions(
    module: &Module,
    types: &Types,
    graph: &ItemGraph,
    is_kept: &mut PerItem<bool>,
) {
    let mut pending = Vec::from_iter(kept_types(module, is_kept));
    let needed: HashSet<TypeIdx> = pending.iter().map(|&ty| types.canonical(ty)).collect();
    let mut seen_groups = HashSet::default();
    while let Some(ty) = pending.pop() {
        let Some(group) = module.group_of(ty).filter(|group| seen_groups.insert(group.first))
        else {
            continue;
        };
        for member in
            group.range().filter(|&it| needed.contains(&types.canonical(TypeIdx(it as u32))))
        {
            is_kept[item(member)] = true;
            pending.extend(graph.uses(module, item(member)).map(|used| TypeIdx(used.index)));
        }
    }
}

/// The groups that would become equivalent to a group from which they differ, each by its first
/// canonical type.
fn merged_groups(module: &Module, types: &Types, is_kept: &PerItem<bool>) -> HashSet<TypeIdx> {
    let kept = Vec::from_iter(kept_types(module, is_kept));
    let mut selection = Selection::default();
    selection[Space::Type as usize] = kept.iter().map(|ty| ty.0).collect();
    let only_types =
        Module { types: module.types.clone(), groups: module.groups.clone(), ..Module::default() };
    let shrunk = Types::new(&select(only_types, &selection));
    let old_group = |ty: TypeIdx| Some(types.canonical(module.group_of(ty)?.first));
    let pairs = (0..).zip(&kept).filter_map(|(new, &old)| {
        Some([old_group(old)?, old_group(kept[shrunk.canonical(TypeIdx(new)).index()])?])
    });
    pairs.filter(|[own, first]| own != first).flatten().collect()
}

/// Puts a marker in place of the first dropped type of each of the `merged` groups. A group that
/// drops no type needs none: the groups that it is merged with, or that it refers to, get one.
fn add_markers(
    module: &mut Module,
    types: &Types,
    merged: &HashSet<TypeIdx>,
    is_kept: &mut PerItem<bool>,
) {
    let packing = |ty: TypeIdx| {
        Vec::from_iter(module.types[ty.index()].composite.fields().iter().map(|it| it.packed))
    };
    let taken: HashSet<_> = kept_types(module, is_kept).map(packing).collect();
    let mut unused = (1..).map(binary_digits).filter(|fields| !taken.contains(fields));
    let (mut markers, mut replaced) = (HashMap::default(), HashSet::default());
    for group in module.groups.iter().filter(|group| group.len > 1) {
        let canonical = types.canonical(group.first);
        let Some(dropped) = first_dropped(*group, is_kept).filter(|_| merged.contains(&canonical))
        else {
            continue;
        };
        let fields = markers.entry(canonical).or_insert_with(|| unused.next().unwrap_or_default());
        let field = |&packed: &Option<Packed>| Field {
            binding: Binding::default(),
            ty: ValType::I32,
            packed,
            mutable: false,
            at: 0,
        };
        let marker = Composite::Struct(fields.iter().map(field).collect());
        module.types[dropped] = TypeDef::new(Span::at(0), marker);
        is_kept[item(dropped)] = true;
        replaced.insert(dropped as u32);
    }
    for kind in [NameKind::Items(Space::Type), NameKind::Fields, NameKind::TypeParams] {
        let names = std::mem::take(module.debug_names.map_mut(kind));
        for naming in names.iter() {
            let ty = if kind.owner_space().is_some() { naming.owner } else { naming.index };
            if !replaced.contains(&ty) {
                module.debug_names.map_mut(kind).push(naming);
            }
        }
    }
}

/// `None` if the group is kept whole, or not at all.
fn first_dropped(group: RecGroup, is_kept: &PerItem<bool>) -> Option<usize> {
    group.range().find(|&ty| is_kept[item(ty)])?;
    group.range().find(|&ty| !is_kept[item(ty)])
}

/// The fields of the marker with this number: `i8` for a 0 and `i16` for a 1, the lowest first.
fn binary_digits(number: u32) -> Vec<Option<Packed>> {
    let digit = |bit| Some(if number >> bit & 1 == 0 { Packed::I8 } else { Packed::I16 });
    (0..=number.ilog2()).map(digit).collect()
}
