//! `size --retained` and `extract` on the large programs.

use std::ops::Range;
use std::path::Path;

use libtest_mimic::Trial;
use wasm_encoder::{CodeSection, Module, RawSection};
use wasmparser::{Operator, Parser};

use crate::bodies::{bodies, validate};
use crate::inputs::{files, with_corpus};
use crate::sandbox::Sandbox;
use crate::seeds::seeded;

pub fn trials() -> Vec<Trial> {
    vec![
        with_corpus("investigate::retained_sizes_are_pruned", retained_sizes_are_pruned),
        with_corpus("investigate::pieces_are_valid_and_small", pieces_are_valid_and_small),
        with_corpus("investigate::a_piece_keeps_a_broken_opcode", a_piece_keeps_a_broken_opcode),
    ]
}

/// A binary that is saved as `a.wasm`, and where its bodies are.
struct Program {
    sandbox: Sandbox,
    binary: Vec<u8>,
    first_body: usize,
    bodies: Vec<Range<usize>>,
}

impl Program {
    fn new(binary: Vec<u8>) -> Program {
        let sandbox = Sandbox::new();
        sandbox.write("a.wasm", &binary);
        let bodies = Vec::from_iter(bodies(&binary).map(|body| usizes(body.range())));
        let first_body =
            validate(&binary).unwrap().as_ref().function_count() as usize - bodies.len();
        Program { sandbox, binary, first_body, bodies }
    }

    /// The binary with `unreachable` as the body of function `index`.
    fn without_body(&self, index: usize) -> Vec<u8> {
        let (mut module, mut code) = (Module::new(), CodeSection::new());
        for (func, body) in (self.first_body..).zip(&self.bodies) {
            code.raw(if func == index { EMPTY_BODY } else { &self.binary[body.clone()] });
        }
        for (id, range) in
            Parser::new(0).parse_all(&self.binary).filter_map(|it| it.unwrap().as_section())
        {
            match id {
                10 => module.section(&code),
                _ => module.section(&RawSection { id, data: &self.binary[usizes(range)] }),
            };
        }
        module.finish()
    }
}

/// No locals, `unreachable` and `end`.
const EMPTY_BODY: &[u8] = &[0, 0, 0x0b];

fn usizes(range: Range<u64>) -> Range<usize> {
    range.start as usize..range.end as usize
}

fn pruned(binary: &[u8]) -> Vec<u8> {
    let mut project = wgc::Project::new();
    let file = project.add_binary("a.wasm", binary).unwrap();
    let main = project.add_module("a", &[file]);
    project.link(main, &Default::default(), &Default::default()).unwrap().binary
}

fn large_programs(corpus: &Path) -> impl Iterator<Item = (String, Vec<u8>)> {
    let paths = files(&corpus.join("large"), &[".wasm"]).into_iter();
    paths.map(|it| (it.file_name().unwrap().display().to_string(), std::fs::read(it).unwrap()))
}

/// Empties a function, prunes, and compares the bytes that go with what the function retains.
fn retained_sizes_are_pruned(corpus: &Path) {
    for (name, binary) in large_programs(corpus) {
        let program = Program::new(pruned(&binary));
        let command = "size a.wasm --retained --top all --message-format json";
        let report = program.sandbox.run(command).exits(0).json().remove(0);
        let funcs = report["items"].as_array().unwrap().iter().filter(|it| it["kind"] == "func");
        let figures = funcs
            .map(|it| ["index", "size", "retained"].map(|key| it[key].as_u64().unwrap() as usize));
        let keepers = Vec::from_iter(figures.filter(|[_, size, retained]| *retained > size + 1000));
        for mut random in seeded(2) {
            let [index, size, retained] = *random.choice(&keepers).unwrap();
            let body = program.bodies[index - program.first_body].len();
            let expected = retained - size + body - EMPTY_BODY.len();
            let removed = program.binary.len() - pruned(&program.without_body(index)).len();
            println!("{name}, function {index}: {expected} bytes expected, {removed} removed");
            // Other items get shorter indices, and the function's own type stays.
            assert!(removed.abs_diff(expected) <= expected / 10, "{name}, function {index}");
        }
    }
}

fn pieces_are_valid_and_small(corpus: &Path) {
    for (name, binary) in large_programs(corpus).filter(|it| it.1.len() > 1_000_000) {
        let program = Program::new(binary);
        let mut sizes = Vec::from_iter(seeded(9).map(|mut random| {
            let index = program.first_body + random.usize(..program.bodies.len());
            let piece =
                program.sandbox.run(&format!("extract a.wasm --func {index}")).exits(0).0.stdout;
            validate(&piece).unwrap();
            piece.len()
        }));
        sizes.sort_unstable();
        let (median, largest) = (sizes[sizes.len() / 2], sizes[sizes.len() - 1]);
        println!("{name}: a median of {median} bytes, and at most {largest}");
        assert!(median * 20 <= program.binary.len(), "{name}");
    }
}

/// An `i32.add` of the Kotlin program becomes `i64.add`, which is invalid, or no opcode at all.
fn a_piece_keeps_a_broken_opcode(corpus: &Path) {
    let program = Program::new(std::fs::read(corpus.join("large/compose-2048.wasm")).unwrap());
    let later_half =
        (program.first_body..).zip(bodies(&program.binary)).skip(program.bodies.len() / 2);
    let mut additions = later_half.filter_map(|(index, body)| {
        let mut code = body.get_operators_reader().unwrap().into_iter_with_offsets();
        Some((index, code.find(|it| matches!(it, Ok((Operator::I32Add, _))))?.unwrap().1))
    });
    let (index, offset) = additions.next().unwrap();
    for (opcode, error) in [(0x7c, "expected `i64`, found `i32`"), (0xff, "has the opcode 0xff")] {
        let mut broken = program.binary.clone();
        broken[offset as usize] = opcode;
        program
            .sandbox
            .run_with_stdin(&format!("extract - --func {index} -o b.wasm"), broken)
            .exits(0);
        program.sandbox.run("check b.wasm").exits(1).says(error);
    }
}
