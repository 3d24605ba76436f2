//! Decides whether two graphs are the same but for the numbers of their nodes.
//!
//! Nodes start in classes of equal content, and a class is split whenever its members differ in
//! their edges to another (colour refinement, with Hopcroft's queue). Where several alike nodes
//! remain, two are paired on trial, and the trial is undone if it leads to a contradiction.

use std::ops::Range;

use super::graph::{Graph, NodeId, hash_of};

/// How many steps may be undone before the graphs are taken to differ. No algorithm is known to be
/// quick on all graphs, but only large and highly regular ones that nothing exports come near this.
const MAX_WASTED_STEPS: usize = 4_000_000;

type ClassId = usize;

pub(super) fn are_isomorphic(graphs: [&Graph; 2]) -> bool {
    let mut partition = Partition::new(graphs);
    for side in &mut partition.sides {
        for (id, node) in side.graph.nodes.iter().enumerate() {
            side.touch(id, node.hash);
        }
    }
    partition.split_touched() && partition.refine() && partition.search()
}

/// Classes of nodes that may correspond. Each has as many members in one graph as in the other.
struct Partition<'a> {
    sides: [Side<'a>; 2],
    classes: Vec<Class>,
    /// The classes whose edges may still split others.
    queue: Vec<ClassId>,
    steps: usize,
}

struct Class {
    /// The members' positions in [`Side::order`], on both sides.
    range: Range<usize>,
    /// The class that it was split from.
    parent: ClassId,
    is_queued: bool,
}

struct Side<'a> {
    graph: &'a Graph,
    /// The nodes, class by class.
    order: Vec<NodeId>,
    positions: Vec<usize>,
    classes: Vec<ClassId>,
    /// For each of the `touched` nodes, a hash of its edges to the class that splits the others.
    signatures: Vec<Option<u64>>,
    touched: Vec<NodeId>,
}

/// A node of the first graph that is paired on trial.
struct Trial {
    class: ClassId,
    node: NodeId,
    partner: NodeId,
    /// The other possible partners, listed once the first has failed.
    untried: Option<Vec<NodeId>>,
    /// How many classes there were, and how many steps had been taken, before it.
    class_count: usize,
    steps: usize,
}

impl<'a> Partition<'a> {
    fn new(graphs: [&'a Graph; 2]) -> Partition<'a> {
        let all = Class { range: 0..graphs[0].nodes.len(), parent: 0, is_queued: true };
        Partition { sides: graphs.map(Side::new), classes: vec![all], queue: vec![0], steps: 0 }
    }

    /// Splits classes until no edge tells their members apart. False on a contradiction.
    fn refine(&mut self) -> bool {
        let mut is_possible = true;
        while let Some(class) = self.queue.pop() {
            self.classes[class].is_queued = false;
            if is_possible {
                for side in &mut self.sides {
                    self.steps += side.touch_neighbours(self.classes[class].range.clone());
                }
                is_possible = self.split_touched();
            }
        }
        is_possible
    }

    fn split_touched(&mut self) -> bool {
        let [left, right] = self.sides.each_mut().map(Side::take_touched);
        if !left.iter().map(|entry| entry.0).eq(right.iter().map(|entry| entry.0)) {
            return false;
        }
        let [left, right] = [&left, &right].map(|side| side.chunk_by(|a, b| a.0 == b.0));
        for (left, right) in left.zip(right) {
            let ((class, _), _) = left[0];
            self.split(class, [left, right].map(|part| part.iter().map(|entry| entry.1)));
        }
        true
    }

    /// Makes a class of these members of `parent`, unless they are all of it.
    fn split(&mut self, parent: ClassId, members: [impl ExactSizeIterator<Item = NodeId>; 2]) {
        let (Range { start, end }, class) =
            (self.classes[parent].range.clone(), self.classes.len());
        let middle = end - members[0].len();
        if middle == start {
            return;
        }
        for (side, members) in self.sides.iter_mut().zip(members) {
            members.zip(middle..).for_each(|(node, position)| side.place(node, position, class));
        }
        self.classes[parent].range.end = middle;
        self.classes.push(Class { range: middle..end, parent, is_queued: false });
        // What the whole and the smaller part cannot tell apart, the larger part cannot either.
        let is_enough = self.classes[parent].is_queued || end - middle <= middle - start;
        let queued = if is_enough { class } else { parent };
        self.classes[queued].is_queued = true;
        self.queue.push(queued);
    }

    /// Undoes the latest splits.
    fn merge_down_to(&mut self, class_count: usize) {
        for Class { range, parent, .. } in self.classes.split_off(class_count).into_iter().rev() {
            for side in &mut self.sides {
                side.order[range.clone()].iter().for_each(|&node| side.classes[node] = parent);
            }
            self.classes[parent].range.end = range.end;
        }
    }

    /// Pairs the nodes that are still alike, depth first.
    fn search(&mut self) -> bool {
        let (mut trials, mut first_open, mut wasted) = (Vec::new(), 0, 0);
        let is_open = |class: &Class| class.range.len() > 1;
        while let Some(skipped) = self.classes[first_open..].iter().position(is_open) {
            let class = first_open + skipped;
            let last = self.classes[class].range.end - 1;
            let [node, partner] = self.sides.each_ref().map(|side| side.order[last]);
            let (class_count, steps) = (self.classes.len(), self.steps);
            let mut trial = Trial { class, node, partner, untried: None, class_count, steps };
            while !self.pair(&trial) {
                wasted += self.steps - trial.steps;
                while !self.choose_next(&mut trial) {
                    let Some(earlier) = trials.pop() else { return false };
                    trial = earlier;
                }
                if wasted > MAX_WASTED_STEPS {
                    return false;
                }
            }
            first_open = trial.class;
            trials.push(trial);
        }
        self.is_isomorphism()
    }

    fn pair(&mut self, trial: &Trial) -> bool {
        self.split(trial.class, [trial.node, trial.partner].map(std::iter::once));
        self.refine()
    }

    /// Undoes a trial and gives it another partner, if one is left.
    fn choose_next(&mut self, trial: &mut Trial) -> bool {
        self.merge_down_to(trial.class_count);
        trial.steps = self.steps;
        let untried = trial.untried.get_or_insert_with(|| {
            let members = &self.sides[1].order[self.classes[trial.class].range.clone()];
            self.steps += members.len();
            members.iter().copied().filter(|&member| member != trial.partner).collect()
        });
        untried.pop().map(|partner| trial.partner = partner).is_some()
    }

    /// Checks the finished pairing, so that the answer does not rest on hashes.
    fn is_isomorphism(&self) -> bool {
        let [left, right] = &self.sides;
        left.order.iter().zip(&right.order).all(|(&one, &other)| {
            left.graph.nodes[one].content == right.graph.nodes[other].content
                && left.referenced_classes(one) == right.referenced_classes(other)
        })
    }
}

impl<'a> Side<'a> {
    fn new(graph: &'a Graph) -> Side<'a> {
        let len = graph.nodes.len();
        Side {
            graph,
            order: (0..len).collect(),
            positions: (0..len).collect(),
            classes: vec![0; len],
            signatures: vec![None; len],
            touched: Vec::new(),
        }
    }

    fn touch(&mut self, node: NodeId, hash: u64) {
        let signature = self.signatures[node].get_or_insert_with(|| {
            self.touched.push(node);
            0
        });
        *signature = signature.wrapping_add(hash);
    }

    /// Touches every node that has an edge to or from a class. Returns the number of steps.
    fn touch_neighbours(&mut self, members: Range<usize>) -> usize {
        let (graph, mut steps) = (self.graph, 0);
        for position in members {
            let member = self.order[position];
            let (node, users) = (&graph.nodes[member], &graph.users[member]);
            node.edges().for_each(|(used, label)| self.touch(used, hash_of((label, true))));
            users.iter().for_each(|&(user, label)| self.touch(user, hash_of((label, false))));
            steps += 1 + node.references.len() + users.len();
        }
        steps
    }

    /// The touched nodes, sorted by class and signature.
    fn take_touched(&mut self) -> Vec<((ClassId, Option<u64>), NodeId)> {
        let entry = |node| ((self.classes[node], Option::take(&mut self.signatures[node])), node);
        let mut touched: Vec<_> = self.touched.drain(..).map(entry).collect();
        touched.sort_unstable();
        touched
    }

    fn place(&mut self, node: NodeId, position: usize, class: ClassId) {
        let (old_position, displaced) = (self.positions[node], self.order[position]);
        self.order.swap(old_position, position);
        self.positions[displaced] = old_position;
        self.positions[node] = position;
        self.classes[node] = class;
    }

    fn referenced_classes(&self, node: NodeId) -> Vec<ClassId> {
        let node = &self.graph.nodes[node];
        let mut classes: Vec<_> = node.references.iter().map(|&used| self.classes[used]).collect();
        if !node.is_ordered {
            classes.sort_unstable();
        }
        classes
    }
}
