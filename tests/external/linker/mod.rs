//! `wgc link`: a linked binary does in Wasmtime what its modules do apart.

mod corpus;
mod generate;
mod random;

use std::path::Path;

use libtest_mimic::Trial;

use crate::inputs::with_corpus;
use crate::packaged;
use crate::sandbox::{Run, Sandbox};
use crate::wasmtime::{call_linked, with_wasmtime};

pub fn trials() -> Vec<Trial> {
    vec![
        with_wasmtime("linker::cases", cases),
        with_wasmtime("linker::random_programs", random::behave_as_apart),
        with_wasmtime("linker::official_scripts", official_scripts),
        with_corpus("linker::wasm_of_ocaml", corpus::wasm_of_ocaml),
        with_corpus("linker::large_programs", corpus::large_programs),
    ]
}

/// A folder with the Python programs that run Wasmtime.
fn sandbox_with_runners() -> Sandbox {
    Sandbox::with(&[
        ("runtime.py", include_str!("runtime.py")),
        ("run_programs.py", include_str!("run_programs.py")),
        ("run_scripts.py", include_str!("run_scripts.py")),
    ])
}

/// In each folder of `cases`, `app.wat` imports from `lib.wat`, and its `main` returns 42.
fn cases() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/external/linker/cases");
    for case in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let sandbox = Sandbox::copy_of(&case);
        sandbox.run("link app.wat lib.wat -o linked.wasm").exits(0);
        let apart = ["lib", "app"]
            .map(|name| (name, wat::parse_file(case.join(format!("{name}.wat"))).unwrap()));
        let linked = vec![("linked", sandbox.bytes("linked.wasm"))];
        assert_eq!(call_linked([apart.into(), linked]), ["42", "42"], "{}", case.display());
    }
}

/// Runs each script that registers a module. `run_scripts.py` says how.
fn official_scripts() {
    let sandbox = sandbox_with_runners();
    let mut python = sandbox.program("python3");
    python.args(["run_scripts.py", env!("CARGO_BIN_EXE_wgc")]);
    for script in packaged::suites().remove(0).scripts {
        if script.contents.contains("\n(register ") {
            sandbox.write(&script.name, script.contents);
            python.arg(&script.name);
        }
    }
    let counts = Run::of(&mut python).exits(0).json().remove(0);
    println!("{counts}");
    let [held, skipped] = ["held", "skipped"].map(|key| counts[key].as_u64().unwrap());
    assert!(held > 3000 && skipped <= 50, "{counts}");
}
