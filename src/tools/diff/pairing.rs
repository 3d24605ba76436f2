//! For two modules that differ, finds the item of the old one that each of the new one was.
//!
//! Any pairing gives a true diff, and a good one gives a short diff. Names mislead when a compiler
//! numbers them, and content misleads when constants shift. So each is trusted first in one attempt,
//! and the attempt that leaves less to show wins.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use foldhash::HashMap;

use super::Side;
use super::graph::{Graph, Node, NodeId, hash_of};
use super::sequences::Aligner;
use crate::ast::{ItemId, PerItem};
use crate::base::CompactSort;
use crate::language::Space;

/// How many references deep a fingerprint looks, at most.
const DEPTH: usize = 4;

/// An item that nothing else pairs is compared with this many others on either side of its place.
const REACH: usize = 16;

/// For each item of `new`, its partner in `old`.
pub(super) fn partners(old: &Side, new: &Side, aligner: Aligner) -> PerItem<Option<ItemId>> {
    let sides = [old, new];
    let fingerprints = sides.map(|side| fingerprints(&side.graph));
    let attempt = |steps: [fn(&mut Pairing); 2]| {
        let mut pairing = Pairing::new(sides, &fingerprints, aligner);
        steps.iter().for_each(|step| step(&mut pairing));
        pairing.pair_the_rest();
        (pairing.cost(), pairing)
    };
    let by_name: fn(&mut Pairing) = |pairing| pairing.pair_by_name();
    let by_content: fn(&mut Pairing) = |pairing| pairing.pair_by_content();
    let (first, second) = (new.module.threads)
        .join(|| attempt([by_name, by_content]), || attempt([by_content, by_name]));
    let (_, best) = if first.0 <= second.0 { first } else { second };
    let mut partners = new.given_names.map(|_, _| None);
    for (&item, partner) in new.graph.items.iter().zip(&best.partners[1]) {
        partners[item] = partner.map(|partner| old.graph.items[partner]);
    }
    partners
}

/// For each depth and node, a hash of its content and of what it refers to, that deep.
fn fingerprints(graph: &Graph) -> Vec<Vec<u64>> {
    let mut depths = vec![graph.nodes.iter().map(|node| node.hash).collect::<Vec<_>>()];
    for depth in 0..DEPTH {
        let deeper = graph.nodes.iter().map(|node| hash_with(node, |used| depths[depth][used]));
        depths.push(deeper.collect());
    }
    depths
}

fn hash_with<T: Hash>(node: &Node, of_reference: impl Fn(NodeId) -> T) -> u64 {
    let edges = node.edges().map(|(used, label)| hash_of((of_reference(used), label)));
    edges.fold(node.hash, u64::wrapping_add)
}

struct Pairing<'a> {
    sides: [&'a Side; 2],
    fingerprints: &'a [Vec<Vec<u64>>; 2],
    aligner: Aligner,
    /// For each side and node.
    partners: [Vec<Option<NodeId>>; 2],
    /// How often two nodes stand in the same place of two paired users.
    votes: HashMap<[NodeId; 2], usize>,
    candidates: BinaryHeap<Candidate>,
}

/// The greatest is the likeliest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    has_same_content: bool,
    has_as_many_users: bool,
    votes: usize,
    pair: Reverse<[NodeId; 2]>,
}

impl<'a> Pairing<'a> {
    fn new(
        sides: [&'a Side; 2],
        fingerprints: &'a [Vec<Vec<u64>>; 2],
        aligner: Aligner,
    ) -> Pairing<'a> {
        let partners = sides.map(|side| vec![None; side.graph.nodes.len()]);
        let (votes, candidates) = Default::default();
        Pairing { sides, fingerprints, aligner, partners, votes, candidates }
    }

    fn nodes(&self, pair: [NodeId; 2]) -> [&'a Node; 2] {
        [0, 1].map(|side| &self.sides[side].graph.nodes[pair[side]])
    }

    fn space(&self, side: usize, node: NodeId) -> Option<Space> {
        self.sides[side].graph.items.get(node).map(|item| item.space)
    }

    fn name(&self, side: usize, node: NodeId) -> Option<&'a str> {
        let Side { graph, given_names, .. } = self.sides[side];
        given_names[*graph.items.get(node)?].as_deref()
    }

    fn is_free(&self, [old, new]: [NodeId; 2]) -> bool {
        self.partners[0][old].is_none() && self.partners[1][new].is_none()
    }

    /// A `rec` has nothing to be known by, and is left out.
    fn unpaired(&self, side: usize) -> impl Iterator<Item = NodeId> {
        let graph = &self.sides[side].graph;
        (0..graph.nodes.len()).filter(move |node| {
            self.partners[side][*node].is_none() && !graph.groups.contains(node)
        })
    }

    /// The unpaired nodes of both sides that share a key, in the order of the old ones.
    fn grouped<K: Hash + Eq>(
        &self,
        key: impl Fn(usize, NodeId) -> Option<K>,
    ) -> Vec<[Vec<NodeId>; 2]> {
        let mut groups: HashMap<_, [Vec<NodeId>; 2]> = HashMap::default();
        for side in [0, 1] {
            for node in self.unpaired(side) {
                if let Some(key) = key(side, node) {
                    groups.entry((self.space(side, node), key)).or_default()[side].push(node);
                }
            }
        }
        let is_shared = |group: &[Vec<NodeId>; 2]| !group.iter().any(Vec::is_empty);
        let mut groups: Vec<_> = groups.into_values().filter(is_shared).collect();
        groups.sort_unstable();
        groups
    }

    fn pair_by_name(&mut self) {
        self.pair_unique(self.grouped(|side, node| self.name(side, node)));
        self.follow_references();
    }

    fn pair_by_content(&mut self) {
        for depth in (0..=DEPTH).rev() {
            self.pair_unique(self.grouped(|side, node| Some(self.fingerprints[side][depth][node])));
        }
        self.follow_references();
    }

    fn pair_unique(&mut self, groups: Vec<[Vec<NodeId>; 2]>) {
        let unique = groups.iter().filter(|[old, new]| old.len() == 1 && new.len() == 1);
        let pairs: Vec<_> = unique.map(|[old, new]| [old[0], new[0]]).collect();
        pairs.iter().for_each(|&pair| self.link(pair));
        pairs.iter().for_each(|&pair| self.vote(pair));
    }

    fn link(&mut self, [old, new]: [NodeId; 2]) {
        self.partners[0][old] = Some(new);
        self.partners[1][new] = Some(old);
    }

    /// Proposes to pair what two paired nodes refer to in the same places.
    fn vote(&mut self, users: [NodeId; 2]) {
        let [old, new] = self.nodes(users);
        if !old.is_ordered || old.references.iter().all(|&used| self.partners[0][used].is_some()) {
            return;
        }
        let places = if old.hash == new.hash && old.references.len() == new.references.len() {
            (0..old.references.len()).map(|place| (place, place)).collect()
        } else {
            let [old, new] = [(0, old), (1, new)].map(|(side, node)| {
                Vec::from_iter(node.references.iter().map(|&used| self.fingerprints[side][0][used]))
            });
            self.aligner.counterparts(&old, &new)
        };
        for (old_place, new_place) in places {
            let pair = [old.references[old_place], new.references[new_place]];
            if !self.is_free(pair) || self.space(0, pair[0]) != self.space(1, pair[1]) {
                continue;
            }
            let [old, new] = self.nodes(pair);
            let users = [0, 1].map(|side| self.sides[side].graph.users[pair[side]].len());
            let votes = self.votes.entry(pair).or_default();
            *votes += 1;
            self.candidates.push(Candidate {
                has_same_content: old.hash == new.hash,
                has_as_many_users: users[0] == users[1],
                votes: *votes,
                pair: Reverse(pair),
            });
        }
    }

    fn follow_references(&mut self) {
        while let Some(Candidate { pair: Reverse(pair), .. }) = self.candidates.pop() {
            // Items with other names and little in common were replaced, not edited.
            let is_replaced = || {
                let [old, new] = self.nodes(pair);
                old.hash != new.hash
                    && [0, 1].iter().all(|&side| self.name(side, pair[side]).is_some())
                    && !are_similar([&words(old), &words(new)])
            };
            if self.is_free(pair) && !is_replaced() {
                self.link(pair);
                self.vote(pair);
            }
        }
    }

    fn pair_and_follow(&mut self, pair: [NodeId; 2]) {
        if self.is_free(pair) {
            self.link(pair);
            self.vote(pair);
            self.follow_references();
        }
    }

    /// What is left has no paired user to be known by.
    fn pair_the_rest(&mut self) {
        self.pair_in_order(self.grouped(|side, node| {
            let of_reference = |used: NodeId| match self.partners[side][used] {
                Some(partner) => Ok([used, partner][side]),
                None => Err(self.fingerprints[side][DEPTH][used]),
            };
            let graph = &self.sides[side].graph;
            Some((hash_with(&graph.nodes[node], of_reference), graph.users[node].len()))
        }));
        self.pair_in_order(self.grouped(|side, node| Some(self.fingerprints[side][0][node])));
        for group in self.grouped(|side, node| self.space(side, node)) {
            self.pair_similar(&group);
        }
    }

    /// Users go first, since they decide for what they use.
    fn pair_in_order(&mut self, mut groups: Vec<[Vec<NodeId>; 2]>) {
        groups.compact_sort_by_key(|[old, _]| !self.sides[0].graph.users[old[0]].is_empty());
        for [old, new] in groups {
            let mut new = new.into_iter();
            for old in old {
                if self.partners[0][old].is_none()
                    && let Some(new) = new.find(|&new| self.partners[1][new].is_none())
                {
                    self.pair_and_follow([old, new]);
                }
            }
        }
    }

    fn pair_similar(&mut self, group: &[Vec<NodeId>; 2]) {
        let [old, new] = [0, 1].map(|side| {
            let nodes = &self.sides[side].graph.nodes;
            Vec::from_iter(group[side].iter().map(|&node| (node, words(&nodes[node]))))
        });
        let mut similar = Vec::new();
        for (position, (old_node, old_words)) in old.iter().enumerate() {
            let first = (position * new.len() / old.len()).saturating_sub(REACH);
            for (new_node, new_words) in new[first..].iter().take(2 * REACH + 1) {
                if are_similar([old_words, new_words]) {
                    similar.push((distance([old_words, new_words]), [*old_node, *new_node]));
                }
            }
        }
        similar.sort_unstable();
        similar.into_iter().for_each(|(_, pair)| self.pair_and_follow(pair));
    }

    /// About how many words the diff would show.
    fn cost(&self) -> usize {
        let mut cost = 0;
        for side in [0, 1] {
            let nodes = &self.sides[side].graph.nodes;
            cost += self.unpaired(side).map(|node| words(&nodes[node]).len()).sum::<usize>();
        }
        for (old, new) in self.partners[0].iter().enumerate() {
            let Some([old, new]) = new.map(|new| self.nodes([old, new])) else { continue };
            if old.hash != new.hash {
                cost += distance([&words(old), &words(new)]);
            } else if old.is_ordered {
                let places = old.references.iter().zip(&new.references);
                cost +=
                    2 * places.filter(|&(&old, &new)| self.partners[0][old] != Some(new)).count();
            }
        }
        cost
    }
}

/// The hashes of a node's words, sorted.
fn words(node: &Node) -> Vec<u64> {
    let words = node.content.split([' ', '(', ')']).filter(|word| !word.is_empty());
    let mut words: Vec<u64> = words.map(hash_of).collect();
    words.sort_unstable();
    words
}

/// How many words are on one side only.
fn distance([old, new]: [&[u64]; 2]) -> usize {
    let (mut rest, mut shared) = (new.iter().peekable(), 0);
    for word in old {
        while rest.next_if(|&other| other < word).is_some() {}
        shared += usize::from(rest.next_if_eq(&word).is_some());
    }
    old.len() + new.len() - 2 * shared
}

/// Whether at least half of their words are shared.
fn are_similar([old, new]: [&[u64]; 2]) -> bool {
    2 * distance([old, new]) <= old.len() + new.len()
}
