//! The link check against Wasmtime's instantiation, on random modules whose types have drifted.

use std::fmt::Write;

use fastrand::Rng;
use libtest_mimic::Trial;
use wgc::{Options, Project};

use crate::inputs::assert_none;
use crate::seeds::seeded;
use crate::wasmtime::{call_linked, with_wasmtime};

pub fn trials() -> Vec<Trial> {
    vec![with_wasmtime("links::the_verdict_is_wasmtimes", the_verdict_is_wasmtimes)]
}

const TYPES: usize = 6;

/// Random choices, of which two modules make the same ones but for a few.
struct Choices {
    shared: Rng,
    own: Rng,
    /// One in this many choices is the module's own.
    drift: usize,
}

impl Choices {
    fn below(&mut self, count: usize) -> usize {
        let shared = self.shared.u32(..) as usize % count;
        if self.own.usize(..self.drift) == 0 { self.own.usize(..count) } else { shared }
    }

    fn pick<'a>(&mut self, words: &[&'a str]) -> &'a str {
        words[self.below(words.len())]
    }

    /// A nullable reference, often to one of the first `visible` types.
    fn reference(&mut self, visible: usize) -> String {
        let heap =
            self.pick(&["", "", "", "", "", "any", "eq", "struct", "func", "none", "extern"]);
        let index = self.below(visible);
        if heap.is_empty() { format!("(ref null {index})") } else { format!("(ref null {heap})") }
    }

    fn value(&mut self, visible: usize) -> String {
        let reference = self.reference(visible);
        match self.pick(&["i32", "i64", "null", "null", "null", "non-null"]) {
            "null" => reference,
            "non-null" => reference.replace("null ", ""),
            number => number.into(),
        }
    }

    fn field(&mut self, visible: usize) -> String {
        let value = self.value(visible);
        self.pick(&["_", "_", "(mut _)", "(mut _)", "i8", "(mut i16)"]).replace('_', &value)
    }

    fn limits(&mut self) -> String {
        let (address, min) = (self.pick(&["", "", "", "i64"]), self.below(3));
        format!("{address} {min} {}", self.pick(&["", "2", "3"]))
    }

    /// The definitions, and the indices of the function types among them.
    fn types(&mut self) -> (String, Vec<usize>) {
        let starts: Vec<bool> = (0..TYPES).map(|index| self.below(3) > 0 || index == 0).collect();
        let (mut text, mut shapes) = (String::new(), Vec::<(String, bool)>::new());
        for index in 0..TYPES {
            let visible = (index + 1..TYPES).find(|&later| starts[later]).unwrap_or(TYPES);
            let [a, b] = [(); 2].map(|()| self.field(visible));
            let [param, result] = [(); 2].map(|()| self.value(visible));
            let own = match self.below(5) {
                0 => format!("(struct (field {a}))"),
                1 => format!("(struct (field {a} {b}))"),
                2 => format!("(array {a})"),
                3 => format!("(func (param {param}))"),
                _ => format!("(func (param {param}) (result {result}))"),
            };
            let parent = Some(self.below(TYPES)).filter(|&it| it < index && !shapes[it].1);
            let (shape, is_final) =
                (parent.map_or(own, |it| shapes[it].0.clone()), self.below(4) == 0);
            let parent = parent.map_or(String::new(), |it| it.to_string());
            let [open, close] = [(starts[index], "(rec"), (visible == index + 1, ")")]
                .map(|(is, text)| if is { text } else { "" });
            writeln!(
                text,
                "{open} (type (sub {} {parent} {shape})){close}",
                if is_final { "final" } else { "" }
            )
            .unwrap();
            shapes.push((shape, is_final));
        }
        (text, (0..TYPES).filter(|&index| shapes[index].0.starts_with("(func")).collect())
    }

    /// An item's keyword and type, and what completes its definition.
    fn item(&mut self, funcs: &[usize]) -> (&'static str, String, String) {
        let func = match funcs.get(self.below(funcs.len().max(1))) {
            Some(index) => format!("(type {index})"),
            None => String::new(),
        };
        let (reference, limits) = (self.reference(TYPES), self.limits());
        let null = reference.replace("ref null", "ref.null");
        let (mutable, shared) = (self.pick(&["_", "(mut _)"]), self.pick(&["", "shared"]));
        match self.below(8) {
            0..=2 => ("func", func, "unreachable".into()),
            3 | 4 => ("global", mutable.replace('_', &reference), null),
            5 => ("table", format!("{limits} {reference}"), String::new()),
            6 if limits.ends_with(' ') => ("memory", limits, String::new()),
            6 => ("memory", format!("{limits} {shared}"), String::new()),
            _ => ("tag", format!("(param {reference})"), String::new()),
        }
    }
}

/// A module that defines an item, perhaps one that passes it on, and one that imports it.
fn program(random: &mut Rng) -> Vec<(&'static str, String)> {
    let (seed, passes_on) = (random.u64(..), random.usize(..4) == 0);
    let mut module = |drift, item_drift, from: Option<&str>| {
        let mut choices = Choices { shared: Rng::with_seed(seed), own: random.fork(), drift };
        let (types, funcs) = choices.types();
        choices.drift = item_drift;
        let (keyword, ty, rest) = choices.item(&funcs);
        let item = match from {
            None => format!(r#"({keyword} (export "item") {ty} {rest})"#),
            Some(from) => format!(r#"({keyword} (export "item") (import "{from}" "item") {ty})"#),
        };
        format!(r#"{types}{item} (func (export "main") (result i32) (i32.const 1))"#)
    };
    let mut modules = vec![("lib", module(usize::MAX, usize::MAX, None))];
    if passes_on {
        modules.push(("middle", module(usize::MAX, 6, Some("lib"))));
    }
    let (drift, item_drift) = [(30, usize::MAX), (usize::MAX, 3), (60, 6)][seed as usize % 3];
    modules.push(("app", module(drift, item_drift, Some(modules[modules.len() - 1].0))));
    modules
}

fn the_verdict_is_wasmtimes() {
    let programs: Vec<_> = seeded(600).map(|mut random| program(&mut random)).collect();
    let assemble = |(name, text): &(&'static str, String)| (*name, wat::parse_str(text).unwrap());
    let mut answers = Vec::new();
    for some in programs.chunks(500) {
        answers
            .extend(call_linked(some.iter().map(|program| program.iter().map(assemble).collect())));
    }
    let (mut linked, mut failures) = (0, Vec::new());
    for (program, answer) in programs.iter().zip(&answers) {
        let mut project = Project::new();
        for (name, text) in program {
            let file = project.add_file(*name, text);
            project.add_module(*name, &[file]);
        }
        let mut errors = project.check(&Options::default());
        errors.retain(|error| error.severity() == wgc::Severity::Error);
        linked += usize::from(errors.is_empty());
        let agrees = match errors.first() {
            None => answer == "1",
            Some(error) => error.code() == "E0702" && answer.contains("incompatible import type"),
        };
        if !agrees {
            failures.push(format!("{program:?}\nWasmtime: {answer}\n{}", project.render(&errors)));
        }
    }
    assert_none(&failures);
    println!("{linked} of {} programs link", programs.len());
    assert!((1..4).contains(&(linked * 5 / programs.len())), "one verdict is rare");
}
