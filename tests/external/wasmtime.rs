//! Runs binaries in Wasmtime, through its Python package.

use std::env;
use std::process::Command;
use std::sync::LazyLock;

use libtest_mimic::Trial;

use crate::sandbox::{Run, Sandbox};

static IS_INSTALLED: LazyLock<bool> = LazyLock::new(|| {
    let probe = Command::new("python3").args(["-c", "import wasmtime"]).output();
    probe.is_ok_and(|output| output.status.success())
});

/// Whether a test that needs Wasmtime has to be ignored. In CI it fails instead.
pub fn is_missing() -> bool {
    env::var_os("CI").is_none() && !*IS_INSTALLED
}

pub fn with_wasmtime(name: &str, test: impl FnOnce() + Send + 'static) -> Trial {
    let run = move || {
        test();
        Ok(())
    };
    Trial::test(name, run).with_ignored_flag(is_missing())
}

/// Calls the export `main` of each binary. An answer is the result, or `trap: ` and the backtrace.
pub fn call_main(binaries: &[impl AsRef<[u8]>]) -> Vec<String> {
    call_linked(binaries.iter().map(|binary| vec![("main", binary)]))
}

/// Like [`call_main`], for programs of named modules. Each may import from those before it.
pub fn call_linked<'a, B: AsRef<[u8]>>(
    programs: impl IntoIterator<Item = Vec<(&'a str, B)>>,
) -> Vec<String> {
    let sandbox = Sandbox::with(&[("call_main.py", include_str!("call_main.py"))]);
    let mut python = sandbox.program("python3");
    python.arg("call_main.py").env("WASMTIME_BACKTRACE_DETAILS", "1");
    for (number, modules) in programs.into_iter().enumerate() {
        let save = |(name, binary)| {
            let path = format!("{number}/{name}.wasm");
            sandbox.write(&path, binary);
            path
        };
        python.arg(Vec::from_iter(modules.into_iter().map(save)).join(","));
    }
    let answers = Run::of(&mut python).exits(0).json();
    answers.iter().map(|answer| answer.as_str().unwrap().to_owned()).collect()
}

pub fn trials() -> Vec<Trial> {
    vec![with_wasmtime("wasmtime::the_example_runs", || {
        let text = include_str!("../../examples/shapes.wat");
        let assembly = wgc::assemble(text, &wgc::Options::default()).unwrap();
        assert_eq!(call_main(&[assembly.binary]), ["42"]);
    })]
}
