//! Tests that need something from outside the repository: the suites in `WGC_SUITES`, the corpus
//! in `WGC_CORPUS`, or Wasmtime. Without it they show as ignored.

mod format;
mod inputs;

fn main() {
    let trials = [format::trials()].into_iter().flatten().collect();
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials).exit();
}
