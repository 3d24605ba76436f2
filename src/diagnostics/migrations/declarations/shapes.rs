//! Structural typing, as in the GC design of 2020: a type was a subtype of any whose shape it
//! fitted, and recursive types were equal if they unfolded to the same infinite type.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::retype::{Plan, Retyper};
use crate::ast::{Composite, Expr, Extra, Func, Idx, Instr, TypeDef, TypeIdx, ValType};
use crate::base::counted;
use crate::diagnostics::causes::Group;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::migrations::casts::cast_op;
use crate::diagnostics::migrations::field::Field;
use crate::language::Op;

pub const EQUI_RECURSIVE: &str = "in the GC design of 2020, recursive types were equal if their unfoldings were; that equi-recursive equality has no equivalent today, so keep one of the definitions and use it for all";

/// How many comparisons one text gets, beyond a few for each byte. Past that, nothing is certain.
const BUDGET: usize = 1_000_000;

/// A subtype and its supertype, both canonical.
type Pair = (TypeIdx, TypeIdx);

/// Compares the shapes of types, within a budget.
pub struct Shapes<'s, 'a> {
    cx: &'s FixContext<'a>,
    budget: usize,
}

impl<'s, 'a> Shapes<'s, 'a> {
    pub fn new(cx: &'s FixContext<'a>) -> Shapes<'s, 'a> {
        Shapes { cx, budget: BUDGET + cx.text.len() }
    }

    /// Whether the first type may be below the second by its shape alone. A type that declares a
    /// supertype is of a later design.
    pub fn may_fit(&mut self, (sub, sup): Pair) -> bool {
        self.cx.def(sub).supertypes.is_empty()
            && (self.fit((sub, sup)).is_some() || self.budget == 0)
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget = self.budget.saturating_sub(steps);
        (self.budget > 0).then_some(())
    }

    /// If the first type's shape fits the second's, every pair that has to be related for that.
    fn fit(&mut self, root: Pair) -> Option<Vec<Pair>> {
        let (mut pairs, mut seen) = (vec![root], HashSet::from_iter([root]));
        let mut next = 0;
        while let Some(&(sub, sup)) = pairs.get(next) {
            next += 1;
            let (sub, sup) = (self.cx.def(sub), self.cx.def(sup));
            self.spend(1)?;
            self.spend(sup.composite.val_types().count())?;
            for (found, wanted) in value_pairs(sub, sup)?
                .into_iter()
                .filter(|&(found, wanted)| !self.cx.types.is_subtype(found, wanted))
            {
                let pair = defined_pair(self.cx, found, wanted)?;
                pairs.extend(seen.insert(pair).then_some(pair));
            }
        }
        Some(pairs)
    }

    fn are_equal(&mut self, (a, b): Pair) -> bool {
        self.fit((a, b)).is_some() && self.fit((b, a)).is_some()
    }
}

/// The defined types that `found` and `wanted` refer to, if a `sub` between them would make `found`
/// fit.
fn defined_pair(cx: &FixContext, found: ValType, wanted: ValType) -> Option<Pair> {
    let index = |ty: ValType| {
        ty.type_index().filter(|_| cx.is_known(ty)).map(|index| cx.types.canonical(index))
    };
    let pair = (index(found)?, index(wanted)?);
    (pair.0 != pair.1 && (wanted.has_default() || !found.has_default())).then_some(pair)
}

/// The value types, each with the one it must be a subtype of, if the definitions fit otherwise.
fn value_pairs(sub: &TypeDef, sup: &TypeDef) -> Option<Vec<(ValType, ValType)>> {
    if let (Composite::Func(sub), Composite::Func(sup)) = (&sub.composite, &sup.composite) {
        let decls = sup.params.iter().zip(&sub.params).chain(sub.results.iter().zip(&sup.results));
        let is_alike =
            sub.params.len() == sup.params.len() && sub.results.len() == sup.results.len();
        return is_alike.then(|| decls.map(|(found, wanted)| (found.ty, wanted.ty)).collect());
    }
    let is_data = matches!(sub.composite, Composite::Struct(_) | Composite::Array(_));
    let (fields, wanted) = (sub.composite.fields(), sup.composite.fields());
    if !is_data || sub.composite.kind() != sup.composite.kind() || fields.len() < wanted.len() {
        return None;
    }
    let mut pairs = Vec::new();
    for (found, wanted) in fields.iter().zip(wanted) {
        if (found.mutable, found.packed) != (wanted.mutable, wanted.packed) {
            return None;
        }
        pairs.push((found.ty, wanted.ty));
        pairs.extend(found.mutable.then_some((wanted.ty, found.ty)));
    }
    Some(pairs)
}

/// The canonical types that `ops` check for at run time.
fn checked_types(cx: &FixContext, ops: &[Op]) -> HashSet<TypeIdx> {
    let target = |body: &Expr, instr: &Instr| match body.extra(instr)? {
        Extra::Type(ty) => ty.type_index(),
        Extra::Cast(cast) => cast.to.heap.type_index(),
        Extra::Signature(ty) => ty.index,
        _ => None,
    };
    let targets = cx.module.funcs.iter().flat_map(|Func { body, .. }| {
        body.instrs
            .iter()
            .filter(|instr| ops.contains(&instr.op))
            .filter_map(move |instr| target(body, instr))
    });
    targets
        .filter(|index| index.index() < cx.module.types.len())
        .map(|index| cx.types.canonical(index))
        .collect()
}

/// Whether some cast could tell that the types that go into a `rec` no longer equal others.
pub(super) fn is_equality_observed(cx: &FixContext, recursive: &[TypeIdx]) -> bool {
    let ops = [
        Op::RefTest,
        Op::RefCast,
        Op::BrOnCast,
        Op::BrOnCastFail,
        Op::CallIndirect,
        Op::ReturnCallIndirect,
    ];
    !recursive.is_empty() && parted_pair(cx, checked_types(cx, &ops), recursive).is_some()
}

/// One of `targets`, and a type that was equal to it only because both unfold to the same infinite
/// type.
pub fn equal_only_when_unfolded(
    cx: &FixContext,
    targets: impl IntoIterator<Item = TypeIdx>,
) -> Option<Pair> {
    // A text with `rec` is of a later design.
    if cx.module.groups.iter().any(|group| group.explicit) {
        return None;
    }
    let all = (0..cx.module.types.len() as u32).map(TypeIdx);
    let recursive: Vec<TypeIdx> = all.filter(|&index| is_recursive(cx, index)).collect();
    parted_pair(cx, targets, &recursive)
}

/// A target and another type that unfolds alike, where one of the two is in `recursive`.
fn parted_pair(
    cx: &FixContext,
    targets: impl IntoIterator<Item = TypeIdx>,
    recursive: &[TypeIdx],
) -> Option<Pair> {
    let is_recursive: HashSet<TypeIdx> = recursive.iter().copied().collect();
    // A type with a supertype is of a later design, where shape alone made nothing equal.
    let outline = |index: TypeIdx| {
        let def = cx.def(index);
        let values = def
            .composite
            .val_types()
            .map(|(ty, _)| if ty.type_index().is_some() { ValType::Unknown } else { ty });
        def.supertypes.is_empty().then(|| (def.composite.kind(), values.collect::<Vec<_>>()))
    };
    let mut alike: HashMap<_, Vec<TypeIdx>> = HashMap::default();
    for index in (0..cx.module.types.len() as u32).map(TypeIdx) {
        outline(index)
            .into_iter()
            .for_each(|outline| alike.entry(outline).or_default().push(index));
    }
    let mut shapes = Shapes::new(cx);
    targets.into_iter().filter(|_| !recursive.is_empty()).find_map(|target| {
        let equal = alike.get(&outline(target)?)?.iter().find(|&&other| {
            let is_affected = cx.types.canonical(other) != cx.types.canonical(target)
                && (is_recursive.contains(&target) || is_recursive.contains(&other));
            shapes.spend(1).is_none() || is_affected && shapes.are_equal((target, other))
        });
        Some((target, *equal?))
    })
}

/// Declares the subtypes that the text relies on, if there is only one way to do so.
pub(super) fn declare_subtypes(cx: &FixContext, fields: &[Field], groups: &mut [Group]) {
    let mut hierarchy = Hierarchy { shapes: Shapes::new(cx), parents: BTreeMap::new() };
    let mut verdicts: HashMap<Pair, Verdict> = HashMap::default();
    let (mut first, mut last_noted, mut is_ambiguous) = (None, None, false);
    for (position, pair) in wanted_pairs(cx, groups) {
        let note = match *verdicts.entry(pair).or_insert_with(|| hierarchy.require(pair)) {
            Verdict::Declared => {
                first = first.or(Some((position, pair)));
                continue;
            }
            Verdict::SubtypeError => continue,
            Verdict::EquiRecursive => EQUI_RECURSIVE,
            Verdict::SecondParent => {
                is_ambiguous = true;
                // A type that declares its supertype is of a later design.
                if !cx.def(pair.0).supertypes.is_empty() {
                    continue;
                }
                "in the GC design of 2020 a type had every supertype whose shape it fitted; today it has one chain of them, so two unrelated supertypes have no equivalent"
            }
        };
        let notes = &mut groups[position].advice.notes;
        notes.extend((last_noted.replace(position) != Some(position)).then_some(note));
    }
    let Some((position, (sub, _))) = first.filter(|_| !is_ambiguous && hierarchy.shapes.budget > 0)
    else {
        return;
    };
    let Some((&sub, &parent)) =
        hierarchy.parents.get_key_value(&sub).or(hierarchy.parents.first_key_value())
    else {
        return;
    };
    let mut plan = Plan::default();
    Retyper::new(cx, cx.types).extend(&hierarchy.parents, &mut plan);
    let explain = cx.explain;
    let mut message =
        format!("declare {} with `(sub {} …)`", explain.type_name(sub), explain.type_ref(parent));
    if cx.def(parent).is_final {
        message += &format!(", and open {}", explain.type_name(parent));
    }
    if parent > sub {
        message += " (it then has to move up)";
    }
    if hierarchy.parents.len() > 1 {
        message += &format!("; likewise {}", counted(hierarchy.parents.len() - 1, "other type"));
    }
    let is_tested = hierarchy.changes_a_test();
    let doubt = is_tested.then_some(
        "the supertype is tested for at run time, and that test would then hold for more values",
    );
    let unread = fields.iter().any(has_unread_test).then_some(
        "a test that could not be read might then hold for more values: mend that first",
    );
    let doubt = plan.doubt.or(doubt).or(unread);
    groups[position].advice.offer(message, plan.edits, doubt);
}

fn has_unread_test(field: &Field) -> bool {
    let instrs = field.func.iter().flat_map(|func| &func.body.instrs);
    let unread: HashSet<_> = instrs.filter(|it| it.op == Op::Error).map(|it| it.at).collect();
    let is_test =
        |name| cast_op(name).is_some_and(|(op, kind)| op != Op::RefCast && kind.is_none());
    field.code.iter().any(|instr| is_test(instr.name) && unread.contains(&instr.at()))
}

/// For each group that a subtype relation might cure, its position and the two types. Those of
/// definitions come first.
fn wanted_pairs(cx: &FixContext, groups: &[Group]) -> Vec<(usize, Pair)> {
    let (mut of_definitions, mut of_code) = (Vec::new(), Vec::new());
    for (position, group) in groups.iter().enumerate() {
        for finding in &group.findings {
            let is_definition = finding.module_error().is_some();
            let compared = finding
                .compared_types()
                .into_iter()
                .filter(|&(found, wanted)| is_definition || !cx.types.is_subtype(found, wanted));
            let pairs = compared
                .filter_map(|(found, wanted)| Some((position, defined_pair(cx, found, wanted)?)));
            if is_definition { &mut of_definitions } else { &mut of_code }.extend(pairs);
        }
    }
    [of_definitions, of_code].concat()
}

#[derive(Clone, Copy)]
enum Verdict {
    Declared,
    SubtypeError,
    EquiRecursive,
    SecondParent,
}

/// The declared supertypes, and those that are to be added.
struct Hierarchy<'s, 'a> {
    shapes: Shapes<'s, 'a>,
    parents: BTreeMap<TypeIdx, TypeIdx>,
}

impl Hierarchy<'_, '_> {
    fn parent(&self, index: TypeIdx) -> Option<TypeIdx> {
        let cx = self.shapes.cx;
        let declared = || cx.def(index).supertype().filter(|&parent| parent < index);
        self.parents
            .get(&index)
            .copied()
            .or_else(|| declared().map(|parent| cx.types.canonical(parent)))
    }

    fn require(&mut self, root: Pair) -> Verdict {
        let cx = self.shapes.cx;
        let Some(mut pairs) = self.shapes.fit(root) else { return Verdict::SubtypeError };
        // If two types have the same shape, it is unclear which should extend the other.
        for &(sub, sup) in &pairs {
            if self.shapes.fit((sup, sub)).is_some() && self.parent(sub) != Some(sup) {
                let is_recursive = pairs.iter().any(|&(index, _)| is_recursive(cx, index));
                return if is_recursive { Verdict::EquiRecursive } else { Verdict::SubtypeError };
            }
        }
        if pairs.iter().any(|&(sub, sup)| cx.def(sub).is_implicit() || cx.def(sup).is_implicit()) {
            return Verdict::SubtypeError;
        }
        while let Some(pair) = pairs.pop() {
            match self.link(pair) {
                Some(more) => pairs.extend(more),
                None => return Verdict::SecondParent,
            }
        }
        Verdict::Declared
    }

    /// Makes `sup` a supertype of `sub`. Returns the further pairs that this requires.
    fn link(&mut self, (sub, sup): Pair) -> Option<Vec<Pair>> {
        let mut ancestor = Some(sub);
        while let Some(index) = ancestor {
            self.shapes.spend(1)?;
            if index == sup {
                return Some(Vec::new());
            }
            ancestor = self.parent(index);
        }
        let Some(parent) = self.parent(sub) else {
            self.parents.insert(sub, sup);
            return Some(Vec::new());
        };
        match (self.shapes.fit((parent, sup)), self.shapes.fit((sup, parent))) {
            (Some(above), None) => Some(above),
            (None, Some(between)) if self.parents.contains_key(&sub) => {
                self.parents.insert(sub, sup);
                Some(between)
            }
            _ => None,
        }
    }

    /// Whether a test or a branch on a cast names a type that gains subtypes.
    fn changes_a_test(&self) -> bool {
        let tested = checked_types(self.shapes.cx, &[Op::RefTest, Op::BrOnCast, Op::BrOnCastFail]);
        let mut seen = HashSet::default();
        self.parents.values().any(|&parent| {
            let ancestors = std::iter::successors(Some(parent), |&index| self.parent(index));
            ancestors.take_while(|&index| seen.insert(index)).any(|index| tested.contains(&index))
        })
    }
}

/// Whether a type closes a cycle: it refers to itself, or to a later type of its group.
fn is_recursive(cx: &FixContext, index: TypeIdx) -> bool {
    let mut targets = cx.def(index).composite.val_types().filter_map(|(ty, _)| ty.type_index());
    targets.any(|target| target >= index)
}
