//! Runs the suite's assertions in Wasmtime.
//!
//! Its Python package cannot pass GC references. So each call becomes a function that is added to
//! the module, and that gives a plain value; a second function gives the value expected.

use std::fmt::Write;
use std::path::Path;

use serde_json::{Value, json};
use wgc::Dialect;
use wgc::syntax::{Node, Tree};

use crate::sandbox::{Run, Sandbox};
use crate::script::{self, parts};

/// Both functions take the host values that `(ref.extern N)` stands for.
const HOSTS: &str = "(param externref externref externref)";

/// The draft's `call_indirect` traps on a function of a subtype. Today's calls it, and no
/// instruction of the standard tests for an exact type.
const CANNOT_HOLD: &str = "(assert_trap (invoke \"fail\") \"indirect call\"): no trap\n";

/// A way from the draft's text to a standard binary.
type Assemble = fn(&str) -> Vec<u8>;

pub fn as_dialect(suites: &Path) {
    all(suites, |text| wgc::assemble(text, &super::options(Dialect::Standard)).unwrap().binary);
}

pub fn after_fix(suites: &Path) {
    all(suites, |text| {
        let options = wgc::Options::default();
        wgc::assemble(&wgc::fix(text, &options).text, &options).unwrap().binary
    });
}

fn all(suites: &Path, assemble: Assemble) {
    let sandbox = Sandbox::with(&[("run.py", include_str!("run.py"))]);
    let mut steps = Vec::new();
    for path in super::scripts(suites) {
        let text = std::fs::read_to_string(&path).unwrap();
        let tree = Tree::parse(&text).unwrap();
        let commands: Vec<Node> = tree.roots().filter(|node| node.head().is_some()).collect();
        for run in commands.chunk_by(|_, next| next.head() != Some("module")) {
            add_steps(run, assemble, &sandbox, &mut steps);
        }
    }
    sandbox.write("steps.json", Value::from(steps).to_string());
    let run = Run::of(sandbox.program("python3").args(["run.py", "steps.json"])).exits(0);
    let (failures, total) = run.stdout().rsplit_once("held: ").unwrap();
    assert_eq!(failures, CANNOT_HOLD);
    assert_ne!(total.trim(), "0");
    print!("{}", run.stdout());
}

/// `commands` are a module and what follows it, up to the next module.
fn add_steps(commands: &[Node], assemble: Assemble, sandbox: &Sandbox, steps: &mut Vec<Value>) {
    let save = |text: &str, number: usize| {
        let name = format!("{number}.wasm");
        sandbox.write(&name, assemble(text));
        name
    };
    let module = commands[0].text();
    let (mut added, mut later) = (String::new(), Vec::new());
    for (number, &command) in commands.iter().enumerate() {
        let words = parts(command);
        let string = |position: usize| words[position].text().trim_matches('"');
        let (invocation, expected) = match command.head().unwrap() {
            "invoke" => (command, &[][..]),
            "assert_return" => (words[1], &words[2..]),
            "assert_trap" => (words[1], &[][..]),
            "register" => {
                later.push(json!({"register": string(1)}));
                continue;
            }
            "assert_unlinkable" => {
                let file = save(words[1].text(), steps.len() + 1 + later.len());
                later.push(json!({"unlinkable": file, "text": command.text()}));
                continue;
            }
            _ => continue,
        };
        let trap = (command.head() == Some("assert_trap")).then(|| string(2));
        write_functions(number, &call(&assemble(module), invocation), expected, &mut added);
        later.push(json!({"call": number, "trap": trap, "text": command.text()}));
    }
    if commands[0].head() == Some("module") {
        let text = format!("{}\n{added})", module.strip_suffix(')').unwrap());
        steps.push(json!({"module": save(&text, steps.len())}));
    }
    steps.extend(later);
}

/// An `(invoke …)` as a folded `call`.
fn call(binary: &[u8], invocation: Node) -> String {
    let words = parts(invocation);
    let name = script::bytes_of(words[1].text());
    let index = wasmparser::Parser::new(0).parse_all(binary).find_map(|payload| {
        let wasmparser::Payload::ExportSection(exports) = payload.unwrap() else { return None };
        exports.into_iter().flatten().find(|export| export.name.as_bytes() == name)
    });
    let argument = |value: &Node| match (value.head().unwrap(), parts(*value)[1].text()) {
        ("ref.extern", host) => format!("(local.get {host})"),
        ("ref.host", host) => format!("(extern.internalize (local.get {host}))"),
        _ => value.text().to_owned(),
    };
    format!(
        "(call {} {})",
        index.unwrap().index,
        words[2..].iter().map(argument).collect::<String>()
    )
}

fn write_functions(number: usize, call: &str, expected: &[Node], out: &mut String) {
    let (mut types, mut probe, mut wanted) = (String::new(), String::new(), String::new());
    for &value in expected {
        let head = value.head().unwrap();
        let (ty, test, result) = match (head, parts(value).get(1).map(|word| word.text())) {
            ("ref.null", _) => ("i32", "ref.is_null".into(), "i32.const 1".into()),
            ("ref.extern", None) => ("i32", "ref.is_null".into(), "i32.const 0".into()),
            ("ref.extern", Some(host)) => ("externref", String::new(), format!("local.get {host}")),
            ("ref.host", Some(host)) => {
                ("externref", "extern.externalize".into(), format!("local.get {host}"))
            }
            _ => match head.strip_prefix("ref.") {
                Some(heap) => ("i32", format!("ref.test {heap}"), "i32.const 1".into()),
                None => (&head[..3], String::new(), value.text().into()),
            },
        };
        write!(types, " {ty}")
            .and(write!(probe, " {test}"))
            .and(write!(wanted, " {result}"))
            .unwrap();
    }
    // `return` drops the results of a call that should have trapped.
    writeln!(out, r#"(func (export "got {number}") {HOSTS} (result{types}) {call}{probe} return)"#)
        .unwrap();
    writeln!(out, r#"(func (export "want {number}") {HOSTS} (result{types}){wanted})"#).unwrap();
}
