//! Follows two types that are not equivalent to the definitions that make them differ.
//!
//! If `$list` differs between two modules only because its field refers to `$item`, and `$item`
//! has a mutable field in one of them, the trace leads from `$list` to that field.

use std::iter;

use foldhash::HashMap;

use super::registry::{ModuleIdx, TypeRegistry};
use crate::ast::{HeapType, Idx, Module, TypeIdx, ValType};
use crate::semantics::difference::{Comparison, Difference, Pair};

/// The most steps that a [`Trace`] keeps before its end.
const MAX_PATH: usize = 4;

/// A type of the importer, a type of the exporter, and how they differ.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub types: Pair<TypeIdx>,
    pub difference: Difference,
}

#[derive(Clone, Debug)]
pub(crate) struct Trace {
    /// The first steps from the compared types. The difference of each has a
    /// [`Difference::cause`], which is the next step's types.
    pub path: Vec<Step>,
    /// The types whose own definitions or groups differ.
    pub end: Step,
}

/// Remembers what it has compared, since many imports lead to the same types. The keys are the
/// registry's indices, and `None` means that an error in a definition is the reason.
#[derive(Default)]
pub(super) struct Tracer {
    /// The first and the last step from two types.
    steps: HashMap<Pair<TypeIdx>, Option<(Step, Step)>>,
    /// The first members that differ, by the first types of two groups.
    members: HashMap<Pair<TypeIdx>, Option<Pair<TypeIdx>>>,
    has_error: HashMap<TypeIdx, bool>,
    ancestors: HashMap<ModuleIdx, Ancestors>,
}

/// An importer and an exporter.
#[derive(Clone, Copy)]
pub(super) struct ModulePair<'a> {
    pub indices: Pair<ModuleIdx>,
    pub modules: Pair<&'a Module>,
    pub registry: &'a TypeRegistry,
}

impl<'a> ModulePair<'a> {
    pub fn in_registry(self, types: Pair<TypeIdx>) -> Pair<TypeIdx> {
        [0, 1].map(|side| self.registry.index(self.indices[side], types[side]))
    }

    fn comparison(self) -> Comparison<'a> {
        let starts = self.indices.map(|module| self.registry.start(module));
        Comparison { modules: self.modules, types: &self.registry.types, starts }
    }
}

impl Tracer {
    /// Why the exporter's type is neither the importer's type nor a subtype of it. Gives `None` if
    /// an error in either module is the reason.
    pub fn trace(&mut self, pair: ModulePair, [wanted, found]: Pair<TypeIdx>) -> Option<Trace> {
        // Of the exporter's supertypes, only the one at the depth of the importer's type could be
        // equivalent to it.
        let depth = pair.registry.types.depth(pair.in_registry([wanted, found])[0]);
        let ancestors = self.ancestors.entry(pair.indices[1]);
        let ancestors = ancestors.or_insert_with(|| Ancestors::new(pair.modules[1]));
        let start = [wanted, ancestors.at_depth(found, depth)?];

        let end = self.follow(pair, start)?;
        let step = |types| Some(self.steps[&pair.in_registry(types)]?.0);
        let steps = iter::successors(step(start), |last| step(last.difference.cause()?));
        let path = steps.take_while(|step| step.difference.cause().is_some()).take(MAX_PATH);
        Some(Trace { path: path.collect(), end })
    }

    /// Finds the last step from `start`, and records it for all the types on the way.
    fn follow(&mut self, pair: ModulePair, start: Pair<TypeIdx>) -> Option<Step> {
        let (mut types, mut walked) = (start, Vec::new());
        let end = loop {
            if let Some(known) = self.steps.get(&pair.in_registry(types)) {
                break known.map(|(_, end)| end);
            }
            let Some(difference) = self.difference(pair, types) else {
                self.steps.insert(pair.in_registry(types), None);
                break None;
            };
            walked.push(Step { types, difference });
            match difference.cause() {
                Some(cause) => types = cause,
                None => break walked.last().copied(),
            }
        };
        let entry = |step: Step| (pair.in_registry(step.types), end.map(|end| (step, end)));
        self.steps.extend(walked.into_iter().map(entry));
        end
    }

    fn difference(&mut self, pair: ModulePair, types: Pair<TypeIdx>) -> Option<Difference> {
        let (comparison, keys) = (pair.comparison(), pair.in_registry(types));
        let groups = comparison.groups(types)?;
        for side in 0..2 {
            let has_error = || has_error(pair.modules[side], types[side]);
            if *self.has_error.entry(keys[side]).or_insert_with(has_error) {
                return None;
            }
        }
        comparison.first_difference(types, groups).or_else(|| {
            let members = self.members.entry(pair.in_registry(groups.map(|group| group.first)));
            let members = *members.or_insert_with(|| comparison.first_unlike_members(groups));
            members.map(|members| Difference::Member(Some(members)))
        })
    }
}

/// Whether a definition did not parse, has a name that did not resolve, or refers to a later group.
fn has_error(module: &Module, index: TypeIdx) -> bool {
    let (def, end) =
        (&module.types[index.index()], module.group_of(index).map(|it| it.range().end));
    let is_valid =
        |target: Option<TypeIdx>| target.is_some_and(|target| Some(target.index()) < end);
    let is_valid_type = |ty: ValType| match ty.as_ref().map(|ty| ty.heap) {
        Some(HeapType::Abstract { .. }) => true,
        Some(heap) => is_valid(heap.type_index()),
        None => ty != ValType::Unknown,
    };
    def.composite.kind().is_none()
        || !def.type_refs().all(|clause| is_valid(clause.value))
        || !def.composite.val_types().all(|(ty, _)| is_valid_type(ty))
}

/// Finds the supertype at a given depth in logarithmic time, by skew-binary jump pointers.
struct Ancestors(Vec<Ancestry>);

#[derive(Clone, Copy)]
struct Ancestry {
    depth: u32,
    parent: usize,
    /// A supertype that may be much further up than the parent.
    jump: usize,
}

impl Ancestors {
    fn new(module: &Module) -> Ancestors {
        let mut all: Vec<Ancestry> = Vec::with_capacity(module.types.len());
        for (index, def) in module.types.iter().enumerate() {
            let root = Ancestry { depth: 0, parent: index, jump: index };
            let parent = def.supertype().map(TypeIdx::index).filter(|&parent| parent < index);
            all.push(parent.map_or(root, |parent| {
                let (near, middle) = (all[parent], all[all[parent].jump]);
                let are_equally_long =
                    near.depth - middle.depth == middle.depth - all[middle.jump].depth;
                let jump = if are_equally_long { middle.jump } else { parent };
                Ancestry { depth: near.depth + 1, parent, jump }
            }));
        }
        Ancestors(all)
    }

    /// The supertype of `index` at `depth`, or the type itself if it is no deeper.
    fn at_depth(&self, index: TypeIdx, depth: u32) -> Option<TypeIdx> {
        let mut at = index.index();
        while self.0.get(at)?.depth > depth {
            let Ancestry { parent, jump, .. } = self.0[at];
            at = if self.0[jump].depth >= depth { jump } else { parent };
        }
        Some(TypeIdx(at as u32))
    }
}
