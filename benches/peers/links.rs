//! What ten times the imports, modules or types cost in scripts and in a project's links.

use std::path::PathBuf;

use crate::generate::lines;
use crate::measure::medians;
use crate::{Bench, Result, projects, table};

struct Shape {
    name: &'static str,
    /// The larger of the two sizes that are measured.
    count: usize,
    input: Input,
    has_errors: bool,
}

enum Input {
    Script(fn(usize) -> String),
    /// The texts of the modules `m0`, `m1` and so on.
    Project(fn(usize) -> Vec<String>),
}

const SHAPES: [Shape; 8] = [
    Shape {
        name: "script: modules that import from one large module",
        count: 8_000,
        input: Input::Script(importers),
        has_errors: false,
    },
    Shape {
        name: "script: unknown exports",
        count: 16_000,
        input: Input::Script(unknown_exports),
        has_errors: true,
    },
    Shape {
        name: "script: unknown modules",
        count: 16_000,
        input: Input::Script(unknown_modules),
        has_errors: true,
    },
    Shape {
        name: "script: types that differ at the end of a chain",
        count: 32_000,
        input: Input::Script(chain_script),
        has_errors: true,
    },
    Shape {
        name: "project: types that differ at the end of a chain",
        count: 32_000,
        input: Input::Project(chain),
        has_errors: true,
    },
    Shape {
        name: "project: exports with a long chain of supertypes",
        count: 32_000,
        input: Input::Project(supertypes),
        has_errors: true,
    },
    Shape {
        name: "project: modules with an unknown import from one large module",
        count: 4_000,
        input: Input::Project(misspelt_imports),
        has_errors: true,
    },
    Shape {
        name: "project: modules that re-export the next one's function",
        count: 4_000,
        input: Input::Project(reexports),
        has_errors: false,
    },
];

pub fn run(bench: &Bench) -> Result<()> {
    table::start("Links, `wgc check`", "shape and size", &["a tenth", "all", "time", "memory"]);
    for (number, shape) in SHAPES.iter().enumerate() {
        let counts = [shape.count / bench.shrink / 10, shape.count / bench.shrink];
        let [small, large] = counts.map(|count| save(bench, number, &shape.input, count));
        let checks = [small?, large?]
            .map(|path| bench.wgc("check").arg(path).exits(shape.has_errors.into()));
        let name = format!("{}, {}", shape.name, counts[1]);
        table::row(&name, &table::growth(medians(checks, bench.runs)));
    }
    Ok(())
}

fn save(bench: &Bench, number: usize, input: &Input, count: usize) -> Result<PathBuf> {
    let name = format!("links{number}-{count}");
    match input {
        Input::Script(text) => bench.save(&format!("{name}.wast"), &text(count)),
        Input::Project(texts) => {
            projects::save(bench, &name, ("[[module]]\neach = '*.wat'".into(), texts(count)))
        }
    }
}

/// The fields of a module with `count` different types and as many exported functions.
fn large(count: usize) -> String {
    "(type (struct))\n".to_owned()
        + &lines(count, |i| format!("(type (array (ref null {i}))) (func (export \"name{i}\"))"))
}

fn registered(fields: &str) -> String {
    format!("(module\n{fields})\n(register \"m0\")\n")
}

fn importers(count: usize) -> String {
    registered(&large(count))
        + &lines(count, |i| format!("(module (import \"m0\" \"name{i}\" (func)))"))
}

fn unknown_exports(count: usize) -> String {
    let uses = |i| format!("(invoke $m \"nane{i}\") (module (import \"m0\" \"nane{i}\" (func)))");
    format!("(module $m\n{})\n(register \"m0\")\n{}", large(count), lines(count, uses))
}

fn unknown_modules(count: usize) -> String {
    let uses = |i| format!("(invoke $nane{i} \"f\") (module (import \"nane{i}\" \"f\" (func)))");
    lines(count, |i| format!("(module $name{i}) (register \"name{i}\")")) + &lines(count, uses)
}

/// An exporter and an importer. Each type refers to the one before, and only the first differs.
fn chain(count: usize) -> Vec<String> {
    let types = |first: &str| {
        format!("(type (array {first}))\n")
            + &lines(count, |i| format!("(type (array (ref null {i})))"))
    };
    let export = |i| format!("(global (export \"g{i}\") (ref null {i}) (ref.null none))");
    let import = |i| format!("(import \"m0\" \"g{i}\" (global (ref null {i})))");
    vec![types("i32") + &lines(count, export), types("i64") + &lines(count, import)]
}

fn chain_script(count: usize) -> String {
    let modules = chain(count);
    format!("{}(module\n{})\n", registered(&modules[0]), modules[1])
}

/// Each export has a deeper subtype, and each import an unrelated type without a supertype.
fn supertypes(count: usize) -> Vec<String> {
    let export = |i| {
        format!(
            "(type (sub {i} (struct))) (global (export \"g{i}\") (ref null {i}) (ref.null none))"
        )
    };
    let import = |i| format!("(import \"m0\" \"g{i}\" (global (ref null 0)))");
    vec![
        "(type (sub (struct)))\n".to_owned() + &lines(count, export),
        "(type (struct))\n".to_owned() + &lines(count, import),
    ]
}

fn misspelt_imports(count: usize) -> Vec<String> {
    let importer = |i| format!("(func (export \"f\") (import \"m0\" \"nane{i}\"))");
    [large(count)].into_iter().chain((0..count).map(importer)).collect()
}

fn reexports(count: usize) -> Vec<String> {
    let module = |next| format!("(func (export \"f\") (import \"m{next}\" \"f\"))");
    (1..count).map(module).chain(["(func (export \"f\"))".into()]).collect()
}
