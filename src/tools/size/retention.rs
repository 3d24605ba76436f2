//! What each item retains: itself, and the items that pruning would drop with it.
//!
//! Those are the items that it dominates in the graph of uses, which starts at the exports, the
//! start function and the active segments.

use std::ops::Range;

use petgraph::algo::astar;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::dominators::immediate_dominators;
use crate::ast::{ItemId, Module, PerItem};
use crate::language::Space;
use crate::semantics::graph::{ItemGraph, roots};

pub(super) struct Retention {
    /// The nodes without an item are the root, and one for each `rec` group.
    graph: DiGraph<Option<ItemId>, ()>,
    root: NodeIndex,
    nodes: PerItem<NodeIndex>,
    /// For each node, where the bytes that it retains would lie, if every item were followed by
    /// the items that it retains. Two ranges are therefore nested or apart.
    ranges: Vec<Range<usize>>,
    is_reached: Vec<bool>,
}

impl Retention {
    pub fn new(module: &Module, sizes: &PerItem<usize>) -> Retention {
        let mut graph = DiGraph::new();
        let (root, nodes) = (graph.add_node(None), sizes.map(|item, _| graph.add_node(Some(item))));
        graph.extend_with_edges(roots(module).map(|item| (root, nodes[item])));
        let (items, mut last_user) = (ItemGraph::new(module), PerItem::filled(module, None));
        for (user, &node) in nodes.iter() {
            let uses = items.uses(module, user);
            let distinct = uses.filter(|&used| last_user[used].replace(user) != Some(user));
            graph.extend_with_edges(distinct.map(|used| (node, nodes[used])));
        }
        // Pruning keeps a group whole, so each member uses the group, which uses every member.
        for group in module.groups.iter().filter(|group| group.len > 1) {
            let whole = graph.add_node(None);
            for member in group.range().map(|index| nodes[ItemId::new(Space::Type, index)]) {
                graph.extend_with_edges([(member, whole), (whole, member)]);
            }
        }

        let own = Vec::from_iter(graph.node_weights().map(|item| item.map_or(0, |it| sizes[it])));
        let dominators = immediate_dominators(&graph, root).into_iter();
        let parents =
            Vec::from_iter(dominators.map(|(node, parent)| (node.index(), parent.index())));
        let (mut retained, mut is_reached) = (own.clone(), vec![false; own.len()]);
        for &(node, parent) in parents.iter().rev() {
            retained[parent] += retained[node];
            is_reached[node] = true;
        }
        // What nothing reaches is placed after the rest, and retains only itself.
        let unreached = (0..own.len()).filter(|&node| !is_reached[node] && node != root.index());
        let (mut ranges, mut next_free) = (vec![0..0; own.len()], vec![0; own.len()]);
        for (node, parent) in parents.into_iter().chain(unreached.map(|it| (it, root.index()))) {
            let start = next_free[parent];
            ranges[node] = start..start + retained[node];
            (next_free[parent], next_free[node]) = (ranges[node].end, start + own[node]);
        }
        Retention { graph, root, nodes, ranges, is_reached }
    }

    pub fn of(&self, item: ItemId) -> usize {
        self.range(item).len()
    }

    /// The bytes that one or another of `items` retains, each byte counted once.
    pub fn of_any(&self, items: &[ItemId]) -> usize {
        let mut ranges = Vec::from_iter(items.iter().map(|&item| self.range(item)));
        ranges.sort_unstable_by_key(|range| range.start);
        let add = |(total, end): (usize, usize), range: Range<usize>| {
            (total + (range.start.max(end)..range.end).len(), end.max(range.end))
        };
        ranges.into_iter().fold((0, 0), add).0
    }

    pub fn is_reached(&self, item: ItemId) -> bool {
        self.is_reached[self.nodes[item].index()]
    }

    /// A shortest chain of uses from a root to `item`, both included. Empty if there is none.
    pub fn path_to(&self, item: ItemId) -> Vec<ItemId> {
        let is_goal = |node| node == self.nodes[item];
        let graph = &self.graph;
        let found =
            astar(graph, self.root, is_goal, |it| u32::from(graph[it.target()].is_some()), |_| 0);
        found.into_iter().flat_map(|(_, path)| path).filter_map(|node| graph[node]).collect()
    }

    fn range(&self, item: ItemId) -> Range<usize> {
        self.ranges[self.nodes[item].index()].clone()
    }
}
