//! From offsets to source lines, and what damaged debug information costs.

use serde_json::json;

use crate::sandbox::Sandbox;
use crate::seeds;

/// The division is at 0x2a, and the call at 0x30.
const TRAP: &str = "\
(module
  (func $_ZN4math6divide17h0123456789abcdefE (param i32) (result i32)
    (i32.div_u (i32.const 42) (local.get 0)))
  (func $_ZN3app4mainEv (result i32)
    ;;@ src/app.cc:70:4
    (call 0 (i32.const 0)))
  (export \"go\" (func 1)))";

const LINES: &str = "0x2a: math::divide at trap.wat:3:5\n0x30: app::main() at src/app.cc:70:5\n";

fn assembled(flags: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[("trap.wat", TRAP)]);
    sandbox.run(&format!("asm trap.wat {flags}")).exits(0);
    sandbox
}

#[test]
fn dwarf_a_source_map_and_the_text_give_the_same_lines() {
    for (flags, file) in [("-g", "trap.wasm"), ("--source-map", "trap.wasm"), ("", "trap.wat")] {
        let run = assembled(flags).run(&format!("addr2line {file} 0x2a 48")).exits(0);
        assert_eq!((run.stdout(), run.stderr()), (LINES, ""), "{flags}");
    }
    let json =
        assembled("-g").run("addr2line trap.wasm 0x2a --message-format json").exits(0).json();
    let frame = json!({"name": "math::divide", "file": "trap.wat", "line": 3, "column": 5});
    assert_eq!(json, [json!({"offset": 0x2a, "index": 0, "frames": [frame]})]);
}

#[test]
fn without_debug_information_the_function_is_still_found() {
    let sandbox = assembled("");
    let run = sandbox.run("addr2line trap.wasm 0x2a").exits(0).says("no source line is known");
    assert_eq!(run.stdout(), "0x2a: math::divide\n");
    let run = sandbox.run("addr2line trap.wasm 10 0x2a").exits(2).says("type section");
    assert_eq!(run.stdout(), "0x2a: math::divide\n");
}

#[test]
fn a_trace_of_each_engine_gets_its_lines() {
    let trace = "\
RuntimeError: divide by zero
    at divide (wasm://wasm/2eac27ee:wasm-function[0]:0x2a)
    at wasm://wasm/2eac27ee:wasm-function[7]:0x2a
    at run (file:///app.mjs:3:18)
main@file:///trap.wasm:wasm-function[1]:0x30
    0:     0x2a - app!divide
    1:     0x30 - <unknown>!<wasm function 1>";
    let run = assembled("-g").run_with_stdin("addr2line trap.wasm", trace).exits(0);
    crate::assert_snapshot("addr2line_trace", run.says("does not fit 1 of 5 frames").stdout());
}

#[test]
fn a_map_is_read_only_from_a_local_file() {
    let sandbox = assembled("--source-map --source-map-url https://maps.invalid/trap.wasm.map");
    let run = sandbox.run("addr2line trap.wasm 0x2a").exits(0).says("reads only local files");
    assert_eq!(run.stdout(), "0x2a: math::divide\n");
    let given = sandbox.run("addr2line trap.wasm 0x2a 0x30 --source-map trap.wasm.map").exits(0);
    assert_eq!(given.stdout(), LINES);
    sandbox.run("addr2line trap.wasm 0x2a --source-map none.map").exits(2);
}

#[test]
fn dis_and_check_give_the_source_line() {
    let sandbox = assembled("--source-map");
    let text = sandbox.run("dis trap.wasm --at 0x30").exits(0);
    assert!(text.stdout().contains(";; <-- 0x30, src/app.cc:70:5\n"), "{}", text.stdout());
    sandbox.write("bad.wat", "(func\n;;@ src/bad.ml:9:2\n(drop (i32.eqz (i64.const 0))))");
    sandbox.run("asm bad.wat -g --no-validate").exits(0);
    sandbox.run("check bad.wasm").exits(1).says("compiled from `src/bad.ml:9:3`");
}

const COMMANDS: [&str; 9] = [
    "addr2line a.wasm 0x2a 0x30",
    "dis a.wasm",
    "dis a.wasm --at 0x2a",
    "diff a.wasm a.wasm",
    "size a.wasm --retained",
    "info a.wasm",
    "types a.wasm",
    "extract a.wasm --func 0",
    "strip a.wasm",
];

#[test]
fn a_file_that_ends_inside_debug_information_loses_only_that() {
    for flags in ["", "-g", "--source-map"] {
        let sandbox = assembled(flags);
        let binary = sandbox.bytes("trap.wasm");
        sandbox.write("a.wasm", &binary[..binary.len() - 2]);
        for command in COMMANDS {
            sandbox.run(command).exits(0).says("W0010");
        }
        sandbox.run("check a.wasm").exits(1).says("E0114");
    }
}

#[test]
fn damage_inside_debug_information_never_costs_the_command() {
    let sandbox = assembled("-g --source-map");
    let (binary, map) = (sandbox.bytes("trap.wasm"), sandbox.bytes("trap.wasm.map"));
    let payloads = wasmparser::Parser::new(0).parse_all(&binary).map(Result::unwrap);
    let contents = Vec::from_iter(payloads.filter_map(|payload| match payload {
        wasmparser::Payload::CustomSection(it) => {
            Some((it.data_offset() as usize, it.data().len()))
        }
        _ => None,
    }));
    let mut warnings = 0;
    for mut random in seeds::seeded(25) {
        let (mut binary, mut map) = (binary.clone(), map.clone());
        for &(start, len) in &contents {
            binary[start + random.usize(..len)] = random.u8(..);
        }
        let at = random.usize(..map.len());
        map[at] = random.alphanumeric() as u8;
        sandbox.write("a.wasm", binary);
        sandbox.write("trap.wasm.map", map);
        for command in COMMANDS.into_iter().chain(["check a.wasm"]) {
            warnings += sandbox.run(command).exits(0).stderr().matches("warning[W0010]").count();
        }
    }
    assert!(warnings > 0);
}
