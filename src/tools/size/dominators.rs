//! Immediate dominators, by Lengauer and Tarjan's simple algorithm.
//!
//! `petgraph` has only an algorithm that takes quadratic time on a long chain of calls whose
//! functions share a type. The test compares the two.

use petgraph::Direction::Incoming;
use petgraph::graph::{DiGraph, NodeIndex};

/// Each node that `root` reaches, other than itself, with its immediate dominator. A node comes
/// after its dominator.
pub(super) fn immediate_dominators<N>(
    graph: &DiGraph<N, ()>,
    root: NodeIndex,
) -> Vec<(NodeIndex, NodeIndex)> {
    // From here on, a node is its position in a depth-first search.
    let (mut nodes, mut parents) = (Vec::new(), Vec::new());
    let (mut positions, mut pending) = (vec![None; graph.node_count()], vec![(root, 0)]);
    while let Some((node, parent)) = pending.pop() {
        if positions[node.index()].is_none() {
            positions[node.index()] = Some(nodes.len());
            pending.extend(graph.neighbors(node).map(|next| (next, nodes.len())));
            nodes.push(node);
            parents.push(parent);
        }
    }
    let mut forest = CompressedForest {
        semidominators: (0..nodes.len()).collect(),
        ancestors: vec![None; nodes.len()],
        least: (0..nodes.len()).collect(),
        path: Vec::new(),
    };
    let (mut dominators, mut semidominated) = (vec![0; nodes.len()], vec![Vec::new(); nodes.len()]);
    for node in (1..nodes.len()).rev() {
        let users = graph.neighbors_directed(nodes[node], Incoming);
        for user in users.filter_map(|user| positions[user.index()]) {
            let least = forest.least_above(user);
            forest.semidominators[node] =
                forest.semidominators[node].min(forest.semidominators[least]);
        }
        semidominated[forest.semidominators[node]].push(node);
        let parent = parents[node];
        forest.ancestors[node] = Some(parent);
        for below in std::mem::take(&mut semidominated[parent]) {
            let least = forest.least_above(below);
            dominators[below] = if forest.semidominators[least] < parent { least } else { parent };
        }
    }
    for node in 1..nodes.len() {
        // If this is not the semidominator, it is a node that has the same dominator.
        if dominators[node] != forest.semidominators[node] {
            dominators[node] = dominators[dominators[node]];
        }
    }
    (1..nodes.len()).map(|node| (nodes[node], nodes[dominators[node]])).collect()
}

/// The parts of the search tree that are done, with their paths compressed.
struct CompressedForest {
    semidominators: Vec<usize>,
    ancestors: Vec<Option<usize>>,
    /// For each node, the node with the least semidominator from it up to below its ancestor.
    least: Vec<usize>,
    path: Vec<(usize, usize)>,
}

impl CompressedForest {
    /// The node with the least semidominator from `start` up to below the root of its tree.
    fn least_above(&mut self, start: usize) -> usize {
        let mut node = start;
        while let Some(ancestor) = self.ancestors[node].filter(|&it| self.ancestors[it].is_some()) {
            self.path.push((node, ancestor));
            node = ancestor;
        }
        while let Some((node, ancestor)) = self.path.pop() {
            if self.semidominators[self.least[ancestor]] < self.semidominators[self.least[node]] {
                self.least[node] = self.least[ancestor];
            }
            self.ancestors[node] = self.ancestors[ancestor];
        }
        self.least[start]
    }
}

#[cfg(test)]
mod tests {
    use petgraph::algo::dominators::simple_fast;

    use super::{DiGraph, NodeIndex, immediate_dominators};

    #[test]
    fn petgraph_agrees_on_random_graphs() {
        for mut random in (0..2000).map(fastrand::Rng::with_seed) {
            let (len, root) = (random.u32(1..30), NodeIndex::new(0));
            let edges = (0..2 * len).map(|_| (random.u32(..len), random.u32(..len)));
            let graph = DiGraph::<(), ()>::from_edges(edges.chain([(0, 0)]));
            let (mut found, tree) = (immediate_dominators(&graph, root), simple_fast(&graph, root));
            found.sort();
            let expected =
                graph.node_indices().filter_map(|it| Some((it, tree.immediate_dominator(it)?)));
            assert_eq!(found, Vec::from_iter(expected));
        }
    }
}
