//! Random recursive types: which definitions are valid, and which types are equal or subtypes.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;
use wasmparser::{Parser, ValidPayload, Validator};

use crate::peers::{Comparison, Proposals};
use crate::phrases::choices;
use crate::seeds::seeded;

const GROUPS_TRIED: usize = 14;

/// A definition, with so few possible shapes that equal and nearly equal ones are common.
#[derive(Clone)]
struct Def {
    kind: Kind,
    is_final: bool,
    parent: Option<usize>,
    /// Fields, or a function's parameter and result.
    slots: Vec<Slot>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Struct,
    Array,
    Func,
}

#[derive(Clone, Copy)]
struct Slot {
    mutable: bool,
    nullable: bool,
    heap: Heap,
}

#[derive(Clone, Copy)]
enum Heap {
    Abstract(&'static str),
    Defined(usize),
}

impl Slot {
    /// It may refer to the first `visible` types.
    fn random(random: &mut Rng, visible: usize) -> Slot {
        let heap = match random.u8(..4) {
            0 => Heap::Abstract(random.choice(["any", "eq", "struct", "none", "func"]).unwrap()),
            1 => Heap::Defined(visible - 1),
            _ => Heap::Defined(random.usize(..visible)),
        };
        Slot { mutable: random.u8(..4) == 0, nullable: random.u8(..4) > 0, heap }
    }

    fn value(self) -> String {
        let null = if self.nullable { "null " } else { "" };
        match self.heap {
            Heap::Abstract(name) => format!("(ref {null}{name})"),
            Heap::Defined(index) => format!("(ref {null}{index})"),
        }
    }

    fn storage(self) -> String {
        if self.mutable { format!("(mut {})", self.value()) } else { self.value() }
    }
}

impl Def {
    /// A new root, or a variation on one of `earlier` that claims to extend it.
    fn random(random: &mut Rng, earlier: &[Def], visible: usize) -> Def {
        let is_final = random.u8(..6) == 0;
        let Some(parent) = random.choice(0..earlier.len()).filter(|_| random.bool()) else {
            let (kind, count) = random
                .choice([(Kind::Struct, 0), (Kind::Struct, 1), (Kind::Array, 1), (Kind::Func, 2)])
                .unwrap();
            let slots = (0..count).map(|_| Slot::random(random, visible)).collect();
            return Def { kind, is_final, parent: None, slots };
        };
        let mut def = Def { is_final, parent: Some(parent), ..earlier[parent].clone() };
        if def.kind == Kind::Struct && random.bool() {
            def.slots.push(Slot::random(random, visible));
        }
        if let Some(slot) = random.choice(&mut def.slots).filter(|_| random.bool()) {
            *slot = Slot { mutable: slot.mutable, ..Slot::random(random, visible) };
        }
        def
    }

    /// The same definition in a copy of its group, which started at `from` and now starts at `to`.
    fn moved(&self, from: usize, to: usize) -> Def {
        let shift = |index: usize| if index >= from { index - from + to } else { index };
        let mut def = Def { parent: self.parent.map(shift), ..self.clone() };
        for slot in &mut def.slots {
            if let Heap::Defined(index) = &mut slot.heap {
                *index = shift(*index);
            }
        }
        def
    }

    fn text(&self) -> String {
        let body = match self.kind {
            Kind::Struct => {
                let fields: Vec<String> = self.slots.iter().map(|slot| slot.storage()).collect();
                format!("(struct (field {}))", fields.join(" "))
            }
            Kind::Array => format!("(array {})", self.slots[0].storage()),
            Kind::Func => {
                format!(
                    "(func (param {}) (result {}))",
                    self.slots[0].value(),
                    self.slots[1].value()
                )
            }
        };
        let finality = if self.is_final { "final " } else { "" };
        let parent = self.parent.map(|parent| parent.to_string()).unwrap_or_default();
        format!("(type (sub {finality}{parent} {body}))")
    }
}

/// Grows a valid list of groups, comparing the verdict on each candidate. Gives its text and its
/// number of types.
fn valid_graph(random: &mut Rng, comparison: &mut Comparison) -> (String, usize) {
    let (mut text, mut defs, mut groups) = (String::new(), Vec::<Def>::new(), Vec::new());
    for _ in 0..GROUPS_TRIED {
        let first = defs.len();
        if let Some(&(start, end)) = random.choice(&groups).filter(|_| random.u8(..3) == 0) {
            for index in start..end {
                defs.push(Def::moved(&defs[index], start, first));
            }
            if random.u8(..4) == 0 {
                defs[first..].reverse();
            }
        } else {
            let end = first + random.usize(1..4);
            while defs.len() < end {
                defs.push(Def::random(random, &defs, end));
            }
        }
        let group: Vec<String> = defs[first..].iter().map(Def::text).collect();
        let longer = format!("{text}(rec {})\n", group.join(" "));
        if comparison.check(&format!("(module {longer})"), Proposals::all()) {
            text = longer;
            groups.push((first, defs.len()));
        } else {
            defs.truncate(first);
        }
    }
    (text, defs.len())
}

/// The positions of the functions that `wasmparser` refuses.
fn refused_by_peers(text: &str) -> BTreeSet<usize> {
    let binary = wat::parse_str(text).unwrap();
    let mut validator = Validator::new_with_features(Proposals::all().theirs);
    let mut refused = BTreeSet::new();
    for payload in Parser::new(0).parse_all(&binary) {
        if let ValidPayload::Func(func, body) = validator.payload(&payload.unwrap()).unwrap() {
            let position = func.index as usize;
            refused.extend(
                func.into_validator(<_>::default()).validate(&body).err().map(|_| position),
            );
        }
    }
    refused
}

/// The same for `wgc`, given where each function starts.
fn refused_by_wgc(text: &str, starts: &[usize]) -> BTreeSet<usize> {
    let error = wgc::assemble(text, &Proposals::all().options()).err();
    let diagnostics = error.iter().flat_map(wgc::Error::diagnostics);
    let errors = diagnostics.filter(|one| one.severity() == wgc::Severity::Error);
    errors
        .map(|one| starts.partition_point(|&start| start <= one.span().range().start) - 1)
        .collect()
}

#[test]
fn equivalence_and_subtyping_agree() {
    let mut comparison = Comparison::default();
    let (mut equivalent, mut strictly_below) = (0, 0);
    for mut random in seeded(25) {
        let (mut text, count) = valid_graph(&mut random, &mut comparison);
        let mut heaps: Vec<String> = (0..count).map(|index| index.to_string()).collect();
        heaps.extend(
            random.choose_multiple(choices("abstract"), 3).into_iter().map(|&name| name.into()),
        );
        // A function for each ordered pair, which is valid if the first is below the second.
        let mut starts = Vec::new();
        for (sub, sup) in heaps.iter().flat_map(|sub| heaps.iter().map(move |sup| (sub, sup))) {
            starts.push(text.len());
            writeln!(
                text,
                "(func (param (ref {sub})) (local (ref {sup})) (local.set 1 (local.get 0)))"
            )
            .unwrap();
        }
        let refused = refused_by_peers(&text);
        if let Some(position) = refused.symmetric_difference(&refused_by_wgc(&text, &starts)).next()
        {
            comparison.differ("another answer", format!(";; function {position}\n{text}"));
        }
        let is_below = |sub: usize, sup: usize| !refused.contains(&(sub * heaps.len() + sup));
        for (later, earlier) in
            (0..count).flat_map(|later| (0..later).map(move |earlier| (later, earlier)))
        {
            equivalent += usize::from(is_below(later, earlier) && is_below(earlier, later));
            strictly_below += usize::from(is_below(later, earlier) && !is_below(earlier, later));
        }
    }
    println!(
        "{equivalent} pairs of equivalent types, {strictly_below} of a subtype and a supertype"
    );
    comparison.finish("type-graphs");
    assert!(equivalent > 50 && strictly_below > 50);
}
