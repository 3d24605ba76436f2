//! Random programs give the same results, traps and effects on their host, linked and apart.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::{Value, json};
use wgc::{LinkOptions, Options, Project};

use super::generate::{self, Module};
use crate::inputs::assert_none;
use crate::sandbox::Run;
use crate::seeds::seeded;

/// Each of these must occur in at least one program of 50.
const SITUATIONS: [&str; 13] = [
    "a binary input",
    "a re-export",
    "a new start function",
    "a late data segment",
    "a late element segment",
    "a table filled at the start",
    "a renamed export",
    "a removed function",
    "a segment out of bounds",
    "a trap in a call",
    "an uncaught exception",
    "an exception caught in another module",
    "a call that returns",
];

/// Pairs of modules that chance seldom makes. One module would write its element segments first.
const DATA_BEFORE_ELEMENTS: [[&str; 2]; 3] = [
    [r#"(data (i32.const 0) "1")"#, "(elem (i32.const 9) (ref null $get))"],
    [r#"(data (i32.const -1) "1")"#, "(elem (i32.const 9) (ref null $get))"],
    [
        r#"(data (i32.const -1) "1")"#,
        "(func (type $get) unreachable) (elem (i32.const 0) (ref $get) (ref.func 0))",
    ],
];

struct Program {
    modules: Vec<Module>,
    /// The positions of the modules, in the order of adding them to the project.
    added: Vec<usize>,
    is_binary: Vec<bool>,
}

impl Program {
    fn new(random: &mut Rng) -> Program {
        let modules = generate::program(random);
        let mut added = Vec::from_iter(0..modules.len());
        random.shuffle(&mut added);
        let is_binary = modules.iter().map(|_| random.usize(..3) == 0).collect();
        Program { modules, added, is_binary }
    }

    /// Modules that have the host's memory and table, and then `fields`.
    fn of_fields(fields: [&str; 2]) -> Program {
        let imports = r#"(type $get (sub (func (result i32))))
            (import "host" "memory" (memory 1)) (import "host" "funcs" (table 4 (ref null $get)))"#;
        let module = |position: usize| Module {
            name: format!("m{position}"),
            text: format!("{imports} {}", fields[position]),
            ..Module::default()
        };
        Program {
            modules: vec![module(0), module(1)],
            added: vec![0, 1],
            is_binary: vec![false; 2],
        }
    }

    /// The order of adding, but with each module after those that it imports from.
    fn instantiation_order(&self) -> Vec<usize> {
        fn visit(program: &Program, module: usize, order: &mut Vec<usize>) {
            if !order.contains(&module) {
                let exporters = &program.modules[module].exporters;
                for &exporter in program.added.iter().filter(|it| exporters.contains(it)) {
                    visit(program, exporter, order);
                }
                order.push(module);
            }
        }
        let mut order = Vec::new();
        self.added.iter().for_each(|&module| visit(self, module, &mut order));
        order
    }

    /// The last module is the main one.
    fn link(&self, export_all: bool, keep_unused: bool) -> Vec<u8> {
        let (mut project, mut link) = (Project::new(), LinkOptions::default());
        for &position in &self.added {
            let Module { name, text, .. } = &self.modules[position];
            let file = match self.is_binary[position] {
                true => project.add_binary(name, &wat::parse_str(text).unwrap()).unwrap(),
                false => project.add_file(name, text),
            };
            link.with.push(project.add_module(name, &[file]));
        }
        (link.export_all, link.keep_unused) = (export_all, keep_unused);
        let main = self.added.iter().position(|&it| it == self.modules.len() - 1).unwrap();
        let linked = project.link(link.with[main], &link, &Options::default());
        linked.unwrap_or_else(|error| panic!("{}\n{error:?}", self.text())).binary
    }

    /// The exported functions of the main module, and with `export_all` then those of the others.
    fn calls(&self, export_all: bool) -> Vec<[&str; 2]> {
        let modules = self.modules.iter().rev().take(if export_all { usize::MAX } else { 1 });
        modules.flat_map(|it| it.calls.iter().map(|call| [it.name.as_str(), call])).collect()
    }

    fn text(&self) -> String {
        let modules = self.added.iter().map(|&position| &self.modules[position]);
        modules.map(|module| format!(";; {}.wat\n{}", module.name, module.text)).collect()
    }
}

pub fn behave_as_apart() {
    let sandbox = super::sandbox_with_runners();
    sandbox.write("host.wasm", wat::parse_str(include_str!("host.wat")).unwrap());
    let (mut programs, mut runs) = (Vec::new(), Vec::new());
    let generated = seeded(200).map(|mut random| Program::new(&mut random));
    for (seed, program) in generated.chain(DATA_BEFORE_ELEMENTS.map(Program::of_fields)).enumerate()
    {
        let save = |name: &str, binary: &[u8]| {
            sandbox.write(&format!("{seed}/{name}.wasm"), binary);
            format!("{seed}/{name}.wasm")
        };
        let apart = program.instantiation_order().into_iter().map(|position| {
            let Module { name, text, .. } = &program.modules[position];
            save(name, &wat::parse_str(text).unwrap())
        });
        runs.push(json!({ "apart": Vec::from_iter(apart), "calls": program.calls(true) }));
        let flags = [(false, false), [(true, false), (false, true), (true, true)][seed % 3]];
        let printed = flags.map(|(export_all, keep_unused)| {
            let binary = program.link(export_all, keep_unused);
            let path = save(&format!("linked-{export_all}-{keep_unused}"), &binary);
            runs.push(json!({ "linked": path, "calls": program.calls(export_all) }));
            wasmprinter::print_bytes(binary).unwrap()
        });
        programs.push((program, printed));
    }
    sandbox.write("runs.json", Value::from(runs).to_string());
    let traces = Run::of(sandbox.program("python3").arg("run_programs.py")).exits(0).json();
    assert_eq!(traces.len(), 3 * programs.len());

    let (mut counts, mut failures) = (BTreeMap::from(SITUATIONS.map(|it| (it, 0))), Vec::new());
    for (seed, ((program, printed), traces)) in programs.iter().zip(traces.chunks(3)).enumerate() {
        let [apart, linked @ ..] = [0, 1, 2].map(|run| traces[run].as_array().unwrap());
        // Without `export_all`, only the first calls are made.
        if let Some(linked) = linked.iter().find(|linked| !apart.starts_with(linked)) {
            let (apart, linked) = apart.iter().zip(*linked).find(|(a, b)| a != b).unwrap();
            let text = if failures.is_empty() { program.text() } else { String::new() };
            failures.push(format!("{text}seed {seed}: apart {apart}, linked {linked}"));
        }
        for (name, occurs) in SITUATIONS.into_iter().zip(situations(program, printed, apart)) {
            *counts.get_mut(name).unwrap() += usize::from(occurs);
        }
    }
    println!("of {} programs: {counts:#?}", programs.len());
    assert_none(&failures);
    assert!(counts.values().all(|count| count * 50 >= programs.len()), "a situation is rare");
}

/// Which of [`SITUATIONS`] occur. `printed` has the program as linked without and with flags.
fn situations(program: &Program, printed: &[String; 2], trace: &[Value]) -> [bool; 13] {
    let start = printed[0].split_once("(func $link.start").map_or("", |(_, rest)| rest);
    let outcomes = Vec::from_iter(trace.iter().map(|step| step["outcome"].as_str().unwrap()));
    let (instantiation, calls) = outcomes.split_first().unwrap();
    let [pruned, other] = printed.each_ref().map(|text| text.matches("\n  (func ").count());
    [
        program.is_binary.contains(&true),
        program.modules.iter().any(|module| module.has_reexport),
        !start.is_empty(),
        start.contains("memory.init"),
        start.contains("table.init"),
        start.contains("table.fill"),
        printed[1].contains("(export \"m0.e"),
        pruned < other,
        instantiation.contains("out of bounds"),
        calls.iter().any(|outcome| outcome.starts_with("trap")),
        calls.contains(&"exception"),
        trace.iter().any(|step| step["host"][0] != 0),
        calls.iter().any(|outcome| outcome.parse::<i32>().is_ok()),
    ]
}
