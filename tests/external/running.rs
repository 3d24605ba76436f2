//! `wgc test` and `wgc run` on the official scripts, beside Node, and on the corpus.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use libtest_mimic::Trial;
use serde_json::Value;
use wgc::syntax::{Node, Tree};

use crate::inputs::{assert_none, with_corpus, with_node, with_suites};
use crate::sandbox::{Run, Sandbox};
use crate::script::parts;
use crate::scripts::scripts;

pub fn trials() -> Vec<Trial> {
    vec![
        with_suites("running::official_scripts_pass_and_fail_once_untrue", official_scripts),
        with_node("running::string_builtins_are_nodes", string_builtins),
        with_corpus("running::wasi_samples", wasi_samples),
    ]
}

/// The folders whose features the engine has.
const RUNNABLE: [&str; 5] =
    ["", "custom", "proposals/threads", "proposals/wide-arithmetic", "proposals/custom-page-sizes"];

/// A text for an assertion that only an engine can tell to be false. It has as many lines.
fn untrue(assertion: Node) -> Option<String> {
    let (head, text, parts) = (assertion.head()?, assertion.text(), parts(assertion));
    let last = *parts.last()?;
    let with_last = |new: &str| {
        let start = last.span().range().start - assertion.span().range().start;
        format!("{}{new}{}", &text[..start], &text[start + last.text().len()..])
    };
    match (head, last.head()) {
        (
            "assert_return",
            Some(constant @ ("i32.const" | "i64.const" | "f32.const" | "f64.const")),
        ) => Some(with_last(&format!("({constant} 1_357_902)"))),
        ("assert_return", Some("v128.const")) => {
            let lines = "\n".repeat(last.text().matches('\n').count());
            Some(with_last(&format!("(v128.const i64x2 1_357_902 7{lines})")))
        }
        ("assert_trap", _) => Some(with_last("\"another trap\"")),
        _ => None,
    }
}

/// Makes up to 20 assertions of each script untrue. Each of those fails, and all the others hold.
fn official_scripts(suites: &Path) {
    let (mut random, mut failures) = (fastrand::Rng::with_seed(0), Vec::new());
    let (mut count, mut untrue_count) = (0, 0);
    for (name, text, features) in scripts(suites) {
        if !RUNNABLE.contains(&name.rsplit_once('/').unwrap().0) {
            continue;
        }
        let tree = Tree::parse(&text).unwrap();
        let mut edits = Vec::from_iter(
            tree.roots().filter_map(|root| Some((root.span().range(), untrue(root)?))),
        );
        random.shuffle(&mut edits);
        edits.truncate(20);
        edits.sort_by_key(|(range, _)| range.start);
        let mut edited = text.clone();
        edits.iter().rev().for_each(|(range, new)| edited.replace_range(range.clone(), new));
        let sandbox = Sandbox::with(&[("true.wast", &text), ("untrue.wast", &edited)]);
        let run =
            sandbox.run(&format!("test --features {features} --message-format json --timeout 600"));
        let errors = Vec::from_iter(run.json().into_iter().filter(|it| it["severity"] == "error"));
        let line = |offset| text[..offset].matches('\n').count() as u64 + 1;
        let is_each_found = errors.len() == edits.len()
            && errors.iter().zip(&edits).all(|(error, (range, _))| {
                error["file"] == "untrue.wast"
                    && (line(range.start)..=line(range.end))
                        .contains(&error["line"].as_u64().unwrap())
            });
        let failed = usize::from(!edits.is_empty());
        if !is_each_found
            || !run.stderr().ends_with(&format!("{} passed, {failed} failed\n", 2 - failed))
        {
            let first = errors
                .first()
                .map(|it| format!("{}:{}: {}", it["file"], it["line"], it["message"]));
            failures.push(format!(
                "{name}: {} errors for {} edits; {first:?}",
                errors.len(),
                edits.len()
            ));
        }
        (count, untrue_count) = (count + 1, untrue_count + edits.len());
    }
    assert_none(&failures);
    println!("{count} scripts pass, and {untrue_count} untrue assertions fail");
}

/// Calls each export of the module with each list of arguments, and prints the result or `"trap"`.
const CALL_IN_NODE: &str = "
    const fs = require('fs');
    const module = new WebAssembly.Module(fs.readFileSync('strings.wasm'), { builtins: ['js-string'] });
    const { exports } = new WebAssembly.Instance(module, {});
    for (const [name, values] of JSON.parse(fs.readFileSync('calls.json'))) {
      try { console.log(exports[name](...values)); }
      catch (error) { console.log(error instanceof WebAssembly.RuntimeError ? '\"trap\"' : error); }
    }";

fn string_builtins(node: &Path) {
    let values = Vec::from_iter(0..10);
    let numbers = vec![0, 1, 2, 3, 4, 5, -1, i32::MAX, i32::MIN];
    let codes = vec![0, 0x41, 0xd800, 0xdfff, 0xffff, 0x1_0041, 0x10_ffff, 0x11_0000, -1];
    let arrays = vec![0, 1, 2];
    let mut calls: Vec<(&str, Vec<i32>)> = Vec::new();
    for (name, choices) in [
        ("cast", vec![&values]),
        ("test", vec![&values]),
        ("length", vec![&values]),
        ("fromCharCode", vec![&codes]),
        ("fromCodePoint", vec![&codes]),
        ("charCodeAt", vec![&values, &numbers]),
        ("codePointAt", vec![&values, &numbers]),
        ("concat", vec![&values, &values]),
        ("equals", vec![&values, &values]),
        ("compare", vec![&values, &values]),
        ("substring", vec![&values, &numbers, &numbers]),
        ("fromCharCodeArray", vec![&arrays, &numbers, &numbers]),
        ("intoCharCodeArray", vec![&values, &arrays, &numbers]),
    ] {
        let extend = |lists: Vec<Vec<i32>>, choice: &&Vec<i32>| {
            lists
                .iter()
                .flat_map(|list| choice.iter().map(|&it| [list, &[it][..]].concat()))
                .collect()
        };
        calls.extend(
            choices.iter().fold(vec![Vec::new()], extend).into_iter().map(|list| (name, list)),
        );
    }
    let sandbox = Sandbox::with(&[("strings.wat", include_str!("strings.wat"))]);
    sandbox.write("calls.json", serde_json::to_string(&calls).unwrap());
    sandbox.run("asm strings.wat").exits(0);
    let answers =
        Run::of(sandbox.program(node.to_str().unwrap()).args(["-e", CALL_IN_NODE])).exits(0).json();
    assert_eq!(answers.len(), calls.len());
    let mut script = String::new();
    for ((name, arguments), answer) in calls.iter().zip(&answers) {
        let arguments = String::from_iter(arguments.iter().map(|it| format!(" (i32.const {it})")));
        let action = format!("(invoke $strings \"{name}\"{arguments})");
        _ = match answer {
            Value::Number(result) => {
                writeln!(script, "(assert_return {action} (i32.const {result}))")
            }
            _ => writeln!(script, "(assert_trap {action} \"\")"),
        };
    }
    sandbox.write("calls.wast", script);
    assert_eq!(
        sandbox.run("test calls.wast --with strings.wat").exits(0).stdout(),
        "1 passed, 0 failed\n"
    );
    let traps = answers.iter().filter(|answer| !answer.is_number()).count();
    assert!(traps > 0 && traps < calls.len() / 2);
    println!("{} calls agree with Node, {traps} of them traps", calls.len());
}

fn wasi_samples(corpus: &Path) {
    let sandbox = Sandbox::with(&[("sample.txt", "from the file\n")]);
    let copy = |name: &str, path: &str| sandbox.write(name, fs::read(corpus.join(path)).unwrap());
    for (path, flags, printed) in [
        ("wasm-wat-samples/wasi-fdwrite_write.wat", "", "hello from wat!"),
        ("wasm-wat-samples/wasi-env-print_envprint.wat", "--env COLOUR=teal", "COLOUR=teal"),
        ("wasm-wat-samples/wasi-read-file_readfile.wat", "--dir .::/", "from the file"),
        ("wasmtime/examples_linking1.wat", "--invoke run --with linking2.wat", "Hello, world!"),
    ] {
        copy("linking2.wat", "wasmtime/examples_linking2.wat");
        copy("sample.wat", path);
        let run = sandbox.run(&format!("run sample.wat {flags}")).exits(0);
        assert!(run.stdout().contains(printed), "{path} prints {}", run.stdout());
    }
}
