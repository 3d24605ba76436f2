//! The order in which modules are instantiated, and in which globals get their values.

use super::join::JoinedModules;
use super::{Failure, Problem};
use crate::ast::{Indices, ItemId};
use crate::language::Space;

/// The inputs, each after those that it imports from. Inputs that import from each other in a cycle
/// stay in their given order, and so do inputs that are free to.
pub(super) fn modules(dependencies: &[Vec<usize>]) -> Vec<usize> {
    let count = dependencies.len();
    let mut importers = vec![Vec::new(); count];
    for (importer, exporters) in dependencies.iter().enumerate() {
        exporters.iter().for_each(|&exporter| importers[exporter].push(importer));
    }
    // Kosaraju's algorithm finds the cycles. Each is filed under its first member.
    let (mut cycles, mut cycle_of) = (vec![Vec::new(); count], vec![0; count]);
    let mut backwards = DepthFirstSearch::new(&importers);
    for input in DepthFirstSearch::new(dependencies).postorder(0..count).into_iter().rev() {
        let mut members = backwards.postorder([input]);
        members.sort_unstable();
        let Some(&first) = members.first() else { continue };
        members.iter().for_each(|&member| cycle_of[member] = first);
        cycles[first] = members;
    }
    let needs = Vec::from_iter(cycles.iter().map(|members| {
        let exporters = members.iter().flat_map(|&member| &dependencies[member]);
        let mut needed = Vec::from_iter(exporters.map(|&exporter| cycle_of[exporter]));
        needed.sort_unstable();
        needed
    }));
    let order = DepthFirstSearch::new(&needs).postorder(cycle_of.iter().copied());
    order.into_iter().flat_map(|cycle| std::mem::take(&mut cycles[cycle])).collect()
}

/// The joined module's globals, each after those that its initial value reads.
pub(super) fn globals(joined: &JoinedModules) -> Result<Vec<u32>, Failure> {
    let globals = &joined.module.globals;
    let reads = Vec::from_iter(globals.iter().map(|global| {
        let mut read = Vec::new();
        global.for_each_index(|space, index| {
            read.extend((space == Space::Global).then_some(index as usize))
        });
        read
    }));
    let order = DepthFirstSearch::new(&reads).postorder(0..globals.len());
    let mut has_value = vec![false; globals.len()];
    for &global in &order {
        if !reads[global].iter().all(|&read| has_value[read]) {
            return Err(joined.failure(ItemId::new(Space::Global, global), Problem::GlobalCycle));
        }
        has_value[global] = true;
    }
    Ok(order.into_iter().map(|global| global as u32).collect())
}

/// A depth-first search that visits each node once, however often it is started.
struct DepthFirstSearch<'a> {
    successors: &'a [Vec<usize>],
    is_visited: Vec<bool>,
}

impl<'a> DepthFirstSearch<'a> {
    fn new(successors: &'a [Vec<usize>]) -> DepthFirstSearch<'a> {
        DepthFirstSearch { successors, is_visited: vec![false; successors.len()] }
    }

    /// The nodes that `roots` newly lead to, each after its successors unless they form a cycle.
    fn postorder(&mut self, roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let (mut roots, mut order) = (roots.into_iter(), Vec::new());
        let mut path: Vec<(usize, std::slice::Iter<usize>)> = Vec::new();
        loop {
            let next = match path.last_mut() {
                Some((_, successors)) => successors.next().copied(),
                None => roots.next(),
            };
            match next {
                Some(node) if std::mem::replace(&mut self.is_visited[node], true) => {}
                Some(node) => path.push((node, self.successors[node].iter())),
                None => match path.pop() {
                    Some((node, _)) => order.push(node),
                    None => return order,
                },
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::modules;

    #[test]
    fn a_module_comes_after_its_exporters_and_a_cycle_keeps_its_order() {
        assert_eq!(modules(&[vec![1, 2], vec![2], vec![]]), [2, 1, 0]);
        assert_eq!(modules(&[vec![1, 2], vec![], vec![], vec![0]]), [1, 2, 0, 3]);
        assert_eq!(modules(&[vec![2], vec![2, 3], vec![1], vec![]]), [3, 1, 2, 0]);
    }
}
