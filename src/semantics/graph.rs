//! Which items of a module refer to which.

use crate::ast::{ElemItems, ElemMode, ItemId, Module, PerItem, Ref, TypeUse, Visit};
use crate::language::Space;

/// One reference from an item to an item that the module has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub target: ItemId,
    pub kind: EdgeKind,
    /// Whether the reference is one of a segment's elements, like `$f` in `(elem declare func $f)`.
    pub is_element: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EdgeKind {
    /// The type of a function, tag or block, whether the text names it or spells it inline.
    TypeUse,
    /// The type in a `call_indirect` or `return_call_indirect`.
    CallType,
    Other,
}

/// For each item, its references in the order of the text, with repeats.
pub(crate) struct ItemGraph {
    pub edges: PerItem<Vec<Edge>>,
}

impl ItemGraph {
    /// `module` is resolved. It need not be valid.
    pub fn new(module: &Module) -> ItemGraph {
        let finder = || EdgeFinder { module, edges: Vec::new(), is_element: false };
        ItemGraph { edges: PerItem::in_batches(module, finder, EdgeFinder::edges_of) }
    }

    /// The items that `user` needs, other than itself. A function listed in a declared segment does
    /// not count, because the segment only allows `ref.func` elsewhere.
    pub fn uses(&self, module: &Module, user: ItemId) -> impl Iterator<Item = ItemId> {
        let only_declares = user.space == Space::Elem
            && matches!(module.elems[user.index as usize].mode, ElemMode::Declared);
        let targets = self.edges[user].iter().map(|edge| edge.target);
        targets.filter(move |&target| {
            target != user && !(only_declares && target.space == Space::Func)
        })
    }

    /// For each item, whether a chain of [uses](Self::uses) leads to it from one of `roots`.
    pub fn reachable(
        &self,
        module: &Module,
        roots: impl IntoIterator<Item = ItemId>,
    ) -> PerItem<bool> {
        let mut is_reached = PerItem::filled(module, false);
        let mut pending: Vec<ItemId> = roots.into_iter().collect();
        while let Some(item) = pending.pop() {
            if !std::mem::replace(&mut is_reached[item], true) {
                pending.extend(self.uses(module, item).filter(|&used| !is_reached[used]));
            }
        }
        is_reached
    }
}

/// The exported items and the start function.
pub(crate) fn entry_points(module: &Module) -> impl Iterator<Item = ItemId> {
    let starts = module.starts.iter().filter_map(|start| start.value);
    let starts = starts.map(|func| ItemId { space: Space::Func, index: func.0 });
    let exported = module.exports.iter().filter_map(ItemId::exported);
    exported.chain(starts).filter(|item| (item.index as usize) < module.len(item.space))
}

/// What a module keeps whatever else it drops: its [entry points](entry_points) and active segments.
pub(crate) fn roots(module: &Module) -> impl Iterator<Item = ItemId> {
    let all = |space| (0..module.len(space)).map(move |index| ItemId::new(space, index));
    let segments = all(Space::Elem).chain(all(Space::Data));
    entry_points(module).chain(segments.filter(|&item| module.is_active_segment(item)))
}

struct EdgeFinder<'a> {
    module: &'a Module,
    edges: Vec<Edge>,
    is_element: bool,
}

impl EdgeFinder<'_> {
    fn edges_of(&mut self, item: ItemId) -> Vec<Edge> {
        self.item(self.module, item);
        self.is_element = false;
        self.edges.split_off(0)
    }

    #[inline]
    fn add(&mut self, space: Space, index: Option<u32>, kind: EdgeKind) {
        // The module has no items in the spaces of locals, labels and fields.
        if let Some(index) = index.filter(|&index| (index as usize) < self.module.len(space)) {
            self.edges.push(Edge {
                target: ItemId { space, index },
                kind,
                is_element: self.is_element,
            });
        }
    }
}

impl Visit for EdgeFinder<'_> {
    #[inline]
    fn index(&mut self, space: Space, index: &Ref<u32>) {
        self.add(space, index.value, EdgeKind::Other);
    }

    /// Adds no edges for the types inside an inline signature. The function type that the signature
    /// resolves to has those edges.
    fn type_use(&mut self, ty: &TypeUse) {
        self.add(Space::Type, ty.index.map(|index| index.0), EdgeKind::TypeUse);
    }

    fn call_type(&mut self, ty: &TypeUse) {
        self.add(Space::Type, ty.index.map(|index| index.0), EdgeKind::CallType);
    }

    fn elements(&mut self, items: &ElemItems) {
        self.is_element = true;
        self.each_element(items);
    }
}
