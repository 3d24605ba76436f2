//! Whole projects: ours run in Wasmtime, and the two of the corpus are checked.

use std::path::Path;

use libtest_mimic::Trial;

use crate::corpus::is_valid;
use crate::inputs::{files, with_corpus};
use crate::sandbox::Sandbox;
use crate::wasmtime::{call_main, with_wasmtime};

pub fn trials() -> Vec<Trial> {
    vec![
        with_wasmtime("projects::the_example_runtime_runs", the_example_runtime_runs),
        with_wasmtime("projects::parts_and_conditions_run", parts_and_conditions_run),
        with_wasmtime("projects::a_trap_shows_its_parts", a_trap_shows_its_parts),
        with_corpus("projects::wasm_of_ocaml", wasm_of_ocaml),
        with_corpus("projects::wine_assembly", wine_assembly),
    ]
}

fn copy_of(folder: &str) -> Sandbox {
    Sandbox::copy_of(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder))
}

fn the_example_runtime_runs() {
    let sandbox = copy_of("examples/runtime");
    sandbox.run("check --deny warnings").exits(0);
    let programs = ["asm", "asm -D count_cells"].map(|command| {
        sandbox.run(command).exits(0);
        sandbox.bytes("build/app.wasm")
    });
    assert_eq!(call_main(&programs), ["42", "44"]);
}

fn parts_and_conditions_run() {
    let binaries = [("parts", "app"), ("conditional", "words")].map(|(project, name)| {
        let sandbox = copy_of(&format!("tests/cli/projects/{project}"));
        sandbox.run("asm").exits(0);
        sandbox.bytes(&format!("build/{name}.wasm"))
    });
    assert_eq!(call_main(&binaries), ["42", "42"]);
}

fn a_trap_shows_its_parts() {
    let sandbox = Sandbox::with(&[
        ("main.wat", "(module\n  (func (export \"main\") (result i32)\n    (call $fail))"),
        (
            "src/fail.wat",
            "\u{feff}(func $fail (result i32)\r\n  (@if $x (@then nop) (@else\r\n    unreachable))))",
        ),
    ]);
    sandbox.run("asm -g main.wat src/fail.wat -D x=false -o out.wasm").exits(0);
    let answer = call_main(&[sandbox.bytes("out.wasm")]).remove(0);
    assert!(answer.contains("src/fail.wat:3:5") && answer.contains("main.wat:3:5"), "{answer}");
}

fn wasm_of_ocaml(corpus: &Path) {
    let sandbox = Sandbox::copy_of(corpus.join("wax"));
    let settings = r#"
        features = "all"
        module = [{ each = "*.wat", output = "build" }]
        [define]
        wasi = [false, true]
        effects = ["jspi", "cps", "native"]
        oxcaml = false
        ocaml_version = "5.3.0"
    "#;
    sandbox.write("wgc.toml", settings);
    sandbox.run("fix").exits(0).says("elem declare");
    for wasi in [false, true] {
        for effects in ["jspi", "cps", "native"] {
            let command = format!("asm -D wasi={wasi} -D effects={effects}");
            sandbox.run(&command).exits(0).says("built 46 modules");
            for binary in files(&sandbox.path("build"), &[".wasm"]) {
                assert!(is_valid(&std::fs::read(&binary).unwrap()), "{}", binary.display());
            }
        }
    }
    sandbox.run("check -D wasi=false -D effects=jspi").exits(0);

    let unknown_exports = |status| {
        sandbox.run("check --allow warnings --message-format json").exits(status).json().len()
    };
    assert_eq!(unknown_exports(1), 23);
    let only_with_javascript = |modules: &[&str]| {
        let when = Vec::from_iter(modules.iter().map(|it| format!("when.{it} = '(not $wasi)'")));
        let module = format!(r#"output = "build", {}"#, when.join(", "));
        sandbox.write("wgc.toml", settings.replace(r#"output = "build""#, &module));
    };
    // `bigstring` imports two functions on typed arrays from `bigarray`, whatever `wasi` is.
    only_with_javascript(&["jslib", "jsstring", "dynlink"]);
    assert_eq!(unknown_exports(1), 2);
    only_with_javascript(&["jslib", "jsstring", "dynlink", "bigstring"]);
    assert_eq!(unknown_exports(0), 0);
    sandbox.run("asm -D wasi").exits(0).says("built 42 modules");
}

fn wine_assembly(corpus: &Path) {
    let sandbox = Sandbox::copy_of(corpus.join("wine-assembly"));
    let parts = sandbox.names();
    sandbox.write("wgc.toml", "[[module]]\nname = 'wine'\nparts = ['*.wat']");
    // Each error, by its line in the joined text.
    let texts: Vec<String> = parts.iter().map(|part| sandbox.text(part)).collect();
    let errors = |run: crate::sandbox::Run| -> Vec<_> {
        let place = |error: &serde_json::Value| {
            let before = parts.iter().position(|part| error["file"] == **part).unwrap_or(0);
            let lines: usize = texts[..before].iter().map(|text| text.lines().count()).sum();
            (lines as u64 + error["line"].as_u64().unwrap(), error["message"].clone())
        };
        run.exits(1).json().iter().map(place).collect()
    };
    let flags = "--message-format json --allow warnings";
    let joined = errors(sandbox.run_with_stdin(&format!("check - {flags}"), texts.concat()));
    assert_eq!(errors(sandbox.run(&format!("check {flags}"))), joined);

    let refused = sandbox.run("fmt --message-format json").exits(1).json();
    for (position, (part, text)) in parts.iter().zip(&texts).enumerate() {
        let [open, close] = [(0, "(module\n"), (parts.len() - 1, "\n)")]
            .map(|(own, text)| if position == own { "" } else { text });
        let is_balanced = wgc::syntax::Tree::parse(&format!("{open}{text}{close}"))
            .is_ok_and(|tree| tree.roots().filter(|root| !root.is_comment()).count() == 1);
        assert_eq!(refused.iter().all(|error| error["file"] != **part), is_balanced, "{part}");
    }
}
