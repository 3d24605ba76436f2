//! Decides whether two graphs are the same but for the numbers of their nodes.
//!
//! Nodes start in classes of equal content, and a class is split whenever its members differ in
//! their edges to another (colour refinement, with Hopcroft's queue). A node that is alone in its
//! class is *settled*: its partner is known. The others are *open*.
//!
//! An open node is paired on trial, and then the open nodes that are connected to it are settled.
//! If that fails, the node gets another partner. If it succeeds, the trial is final: it has paired
//! two equal components, and no other choice would leave a different rest. So ten unrelated copies
//! of `(func return)` take ten trials, and a failure elsewhere never tries their permutations.

use std::ops::Range;

use foldhash::HashSet;

use super::graph::{Graph, NodeId, hash_of};

/// The search gives up after `BASE_STEPS`, plus `STEPS_PER_EDGE` for each node and edge of the
/// graphs. No algorithm is known to be quick on all graphs.
const BASE_STEPS: usize = 4_000_000;
const STEPS_PER_EDGE: usize = 100;

type ClassId = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Equal,
    Different,
    /// The search gave up.
    Undecided,
}

pub(super) fn compare(graphs: [&Graph; 2]) -> Verdict {
    let mut partition = Partition::new(graphs);
    for side in &mut partition.sides {
        for (id, node) in side.graph.nodes.iter().enumerate() {
            side.touch(id, node.hash);
        }
    }
    if partition.split_touched() && partition.refine() {
        partition.search()
    } else {
        Verdict::Different
    }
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
    node: NodeId,
    /// Its class, and the number of classes, before the trial.
    class: ClassId,
    class_count: usize,
    /// The partners that it has had, the current one included.
    tried: HashSet<NodeId>,
    /// The neighbours of the nodes that the trial settled. It is final once these are settled too.
    pending: Vec<NodeId>,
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
        // A class's parent may be among those that are undone, so they go one at a time.
        while self.classes.len() > class_count
            && let Some(Class { range, parent, .. }) = self.classes.pop()
        {
            for side in &mut self.sides {
                side.order[range.clone()].iter().for_each(|&node| side.classes[node] = parent);
            }
            self.classes[parent].range.end = range.end;
        }
    }

    /// Settles the open nodes, one component at a time and depth first.
    fn search(&mut self) -> Verdict {
        let nodes = &self.sides[0].graph.nodes;
        let size: usize = nodes.iter().map(|node| 1 + node.references.len()).sum();
        let step_limit = self.steps + BASE_STEPS + STEPS_PER_EDGE * 2 * size;
        let mut unvisited: Vec<NodeId> = (0..nodes.len()).collect();
        let mut trials: Vec<Trial> = Vec::new();
        loop {
            let pending = trials.last_mut().map_or(&mut unvisited, |trial| &mut trial.pending);
            let Some(node) = pending.pop() else {
                match trials.pop() {
                    Some(_final) => continue,
                    None if self.is_isomorphism() => return Verdict::Equal,
                    // Two hashes collided.
                    None => return Verdict::Undecided,
                }
            };
            let (class, class_count) = (self.sides[0].classes[node], self.classes.len());
            if self.is_settled(class) {
                continue;
            }
            let (tried, pending) = Default::default();
            let mut trial = Trial { node, class, class_count, tried, pending };
            loop {
                if self.steps > step_limit {
                    return Verdict::Undecided;
                }
                self.merge_down_to(trial.class_count);
                match self.next_partner(&mut trial) {
                    Some(partner) if self.pair(&trial, partner) => break,
                    Some(_) => {}
                    None => match trials.pop() {
                        Some(outer) => trial = outer,
                        None => return Verdict::Different,
                    },
                }
            }
            trial.pending = self.neighbours_of_settled_since(trial.class_count);
            trials.push(trial);
        }
    }

    fn is_settled(&self, class: ClassId) -> bool {
        self.classes[class].range.len() == 1
    }

    /// Picks a partner that the trial has not had. The first is the node in the same position, which
    /// is right if the modules have the same order. The others are picked pseudo-randomly, because
    /// wrong partners tend to lie together.
    fn next_partner(&mut self, trial: &mut Trial) -> Option<NodeId> {
        let [left, right] = &self.sides;
        let members = &right.order[self.classes[trial.class].range.clone()];
        if trial.tried.len() == members.len() {
            return None;
        }
        let mut partner = right.order[left.positions[trial.node]];
        while !trial.tried.insert(partner) {
            self.steps += 1;
            partner = members[(hash_of(self.steps as u64) % members.len() as u64) as usize];
        }
        Some(partner)
    }

    /// Makes a class of the two nodes, and refines the others. False on a contradiction.
    fn pair(&mut self, trial: &Trial, partner: NodeId) -> bool {
        self.split(trial.class, [trial.node, partner].map(std::iter::once));
        self.refine()
    }

    /// The open neighbours, in the first graph, of the nodes that were settled after there were
    /// `class_count` classes.
    fn neighbours_of_settled_since(&mut self, class_count: usize) -> Vec<NodeId> {
        let new = class_count..self.classes.len();
        let mut settled: Vec<ClassId> = (new.flat_map(|class| [class, self.classes[class].parent]))
            .filter(|&class| self.is_settled(class))
            .collect();
        settled.sort_unstable();
        settled.dedup();
        let Side { graph, order, classes, .. } = &self.sides[0];
        let mut neighbours = Vec::new();
        for node in settled.into_iter().map(|class| order[self.classes[class].range.start]) {
            neighbours.extend(&graph.nodes[node].references);
            neighbours.extend(graph.users[node].iter().map(|&(user, _)| user));
        }
        self.steps += neighbours.len();
        neighbours.retain(|&node: &NodeId| !self.is_settled(classes[node]));
        neighbours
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
