//! What `diff` calls equal depends on neither names nor order.

use std::fs;

use fastrand::Rng;
use wgc::{assert_wat_eq, diff};

use crate::seeds::seeded;
use crate::without_names;

#[test]
fn the_cases_are_the_same_as_texts_and_as_stripped_binaries() {
    let mut count = 0;
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/dis/same")).unwrap() {
        let path = entry.unwrap().path().display().to_string();
        let Some(stem) = path.strip_suffix(".a.wat") else { continue };
        let [a, b] =
            ["a", "b"].map(|side| fs::read_to_string(format!("{stem}.{side}.wat")).unwrap());
        assert_wat_eq!(a, b, "{stem}");
        assert_wat_eq!(without_names(&a), without_names(&b), "{stem}");
        count += 1;
    }
    assert!(count >= 3);
}

/// Functions that differ in nothing but whom they call, and in whether they are exported.
#[derive(Clone)]
struct Calls {
    callees: Vec<Vec<usize>>,
    exported: Option<usize>,
}

impl Calls {
    fn random(random: &mut Rng, len: usize) -> Calls {
        let (least, most) = [(0, 1), (1, 1), (0, 2), (2, 2)][random.usize(..4)];
        let mut callees = || (0..random.usize(least..=most)).map(|_| random.usize(..len)).collect();
        let callees = (0..len).map(|_| callees()).collect();
        Calls { callees, exported: random.bool().then(|| random.usize(..len)) }
    }

    /// Rings of functions, in which no function differs from another at any depth.
    fn rings(lengths: &[usize]) -> Calls {
        let mut callees = Vec::new();
        for &len in lengths {
            let first = callees.len();
            callees.extend((1..=len).map(|next| vec![first + next % len]));
        }
        Calls { callees, exported: None }
    }

    /// Many copies of a few small call graphs. With `levels`, each copy is itself such a module, with
    /// one function that all of its functions call.
    fn symmetric(random: &mut Rng, levels: usize) -> Calls {
        let kind = |random: &mut Rng| match (levels, random.bool()) {
            (0, true) => Calls::rings(&[random.usize(1..5)]),
            (0, false) => {
                let len = random.usize(1..5);
                Calls::random(random, len)
            }
            _ => Calls::symmetric(random, levels - 1).with_shared_callee(),
        };
        let mut all = Calls { callees: Vec::new(), exported: None };
        for _ in 0..random.usize(2..4) {
            let copied = kind(random);
            (0..random.usize(1..=12 / (1 + 2 * levels))).for_each(|_| all.append(&copied));
        }
        all
    }

    fn with_shared_callee(mut self) -> Calls {
        let shared = self.callees.len();
        self.callees.iter_mut().for_each(|callees| callees.push(shared));
        self.callees.push(Vec::new());
        self
    }

    fn append(&mut self, other: &Calls) {
        let first = self.callees.len();
        let moved = |callees: &Vec<usize>| callees.iter().map(|to| first + to).collect();
        self.callees.extend(other.callees.iter().map(moved));
    }

    /// In a random order, with random names or none.
    fn binary(&self, random: &mut Rng) -> Vec<u8> {
        let mut names: Vec<usize> = (0..self.callees.len()).collect();
        random.shuffle(&mut names);
        let mut fields: Vec<String> = Vec::new();
        for (name, callees) in names.iter().zip(&self.callees) {
            let calls: String =
                callees.iter().map(|&to| format!(" call $f{}", names[to])).collect();
            fields.push(format!("(func $f{name}{calls})"));
        }
        fields
            .extend(self.exported.map(|func| format!(r#"(export "e" (func $f{}))"#, names[func])));
        random.shuffle(&mut fields);
        let text = fields.concat();
        if random.bool() { without_names(&text) } else { wgc::parse_str(text).unwrap() }
    }

    /// Tries every renumbering that starts with `chosen`.
    fn is_renumbering_of(&self, other: &Calls, chosen: &mut Vec<usize>) -> bool {
        if chosen.len() == self.callees.len() {
            let has_same_calls = |(callees, &func): (&Vec<usize>, &usize)| {
                callees.iter().map(|&to| &chosen[to]).eq(&other.callees[func])
            };
            return self.exported.map(|func| chosen[func]) == other.exported
                && self.callees.iter().zip(chosen.iter()).all(has_same_calls);
        }
        (0..self.callees.len()).any(|next| {
            let is_free = !chosen.contains(&next);
            chosen.push(next);
            let is_found = is_free && self.is_renumbering_of(other, chosen);
            chosen.pop();
            is_found
        })
    }
}

#[test]
fn shuffling_and_renaming_make_no_difference() {
    for mut random in seeded(200) {
        let len = random.usize(1..60);
        let calls = Calls::random(&mut random, len);
        assert_wat_eq!(calls.binary(&mut random), calls.binary(&mut random));
    }
}

#[test]
fn modules_are_equal_exactly_if_one_is_a_renumbering_of_the_other() {
    let mut outcomes = [0, 0];
    for mut random in seeded(600) {
        let len = random.usize(2..=5);
        let old = Calls::random(&mut random, len);
        let mut new = old.clone();
        new.callees[random.usize(..len)].iter_mut().for_each(|to| *to = random.usize(..len));
        let is_same = old.is_renumbering_of(&new, &mut Vec::new());
        let diff = diff(old.binary(&mut random), new.binary(&mut random)).unwrap();
        assert_eq!(diff.is_empty(), is_same, "{:?} and {:?}:\n{diff}", old.callees, new.callees);
        outcomes[usize::from(is_same)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}

#[test]
fn rings_are_told_apart_by_their_lengths() {
    for mut random in seeded(20) {
        let mut binary = |lengths: &[usize]| Calls::rings(lengths).binary(&mut random);
        assert_wat_eq!(binary(&[3, 6, 2, 3, 4, 6]), binary(&[6, 6, 4, 3, 3, 2]));
        assert!(!diff(binary(&[3, 3, 6]), binary(&[6, 6])).unwrap().is_empty());
    }
}

#[test]
fn highly_symmetric_modules_equal_their_shuffles() {
    for mut random in seeded(150) {
        let levels = random.usize(..3);
        let calls = Calls::symmetric(&mut random, levels);
        assert_wat_eq!(calls.binary(&mut random), calls.binary(&mut random));
    }
}

/// The rings look alike until one function is paired, so only the search finds the difference.
#[test]
fn a_difference_among_many_symmetric_items_is_found_without_giving_up() {
    for mut random in seeded(40) {
        let levels = random.usize(..2);
        let common = Calls::symmetric(&mut random, levels);
        let [old, new] = [&[3, 3, 3, 3][..], &[3, 3, 6]].map(|lengths| {
            let mut calls = common.clone();
            calls.append(&Calls::rings(&[3; 8]).with_shared_callee());
            calls.append(&Calls::rings(&[lengths, &[3; 4]].concat()).with_shared_callee());
            calls.binary(&mut random)
        });
        let diff = diff(old, new).unwrap();
        assert!(!diff.is_empty());
        assert_eq!(diff.warnings().count(), 0);
    }
}

#[test]
fn thousands_of_rings_of_two_lengths_are_paired() {
    let (rings, mut random) = (Calls::rings(&[2, 3].repeat(2000)), Rng::with_seed(0));
    assert_wat_eq!(rings.binary(&mut random), rings.binary(&mut random));
}

#[test]
fn types_globals_and_segments_may_be_shuffled_too() {
    let types =
        ["(type $a (struct))", "(type $b (struct))", "(rec (type $c (struct)) (type (struct)))"];
    let items = [
        "(global $x (mut i32) (i32.const 0))",
        "(global $y (mut i32) (i32.const 0))",
        "(tag $s) (tag $t)",
        "(memory $m 1)",
        "(memory $n 1)",
        r#"(data $d "x")"#,
        r#"(data $e "x")"#,
        "(func $f (drop (struct.new $a)) (global.set $x (i32.load $n (global.get $y))) (data.drop $e))",
        "(func $g (drop (struct.new $b)) (drop (struct.new $c)) (throw $t))",
        "(func $h (drop (struct.new $a)) (drop (struct.new $c)) (throw $s))",
    ];
    let module = |mut random: Rng| {
        let (mut types, mut items, mut declared) = (types, items, ["$f", "$g", "$h"]);
        random.shuffle(&mut types);
        random.shuffle(&mut items);
        random.shuffle(&mut declared);
        let declared = declared.join(" ");
        without_names(&format!(
            "{}{}(elem declare func {declared})",
            types.concat(),
            items.concat()
        ))
    };
    seeded(30).for_each(|random| assert_wat_eq!(module(Rng::with_seed(99)), module(random)));
}

#[test]
fn thousands_of_twins_are_paired() {
    let chain: String = (1..=5000).map(|next| format!("(func call {next})")).collect();
    let twins = "(func nop)".repeat(5000);
    assert_wat_eq!(format!("{chain}(func){twins}"), format!("{chain}(func){twins}"));
}

#[cfg(feature = "components")]
#[test]
fn a_component_equals_its_round_trip_whatever_the_order_of_its_last_sections() {
    let component = |name: &str, sections: &str, code: &str| {
        let text = format!("(component (component (core module (func {name} {code}) {sections})))");
        wgc::parse_str(text).unwrap()
    };
    let [producers, features] =
        [r#"(@custom "producers" "\00")"#, r#"(@custom "target_features" "\00")"#];
    let binary = component("$f", &format!("{features}{producers}"), "nop");
    assert_wat_eq!(binary, crate::round_trip::dis(&binary, false, false).unwrap());
    assert_wat_eq!(binary, component("$g", &format!("{producers}{features}"), "nop"));
    assert!(
        diff(&binary, component("$f", "", "unreachable"))
            .unwrap()
            .to_string()
            .contains("unreachable")
    );
    assert!(!diff(&binary, component("$f", r#"(@custom "mine" "")"#, "nop")).unwrap().is_empty());
}
