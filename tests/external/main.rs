//! Tests that need something from outside the repository: the suites in `WGC_SUITES`, the corpus
//! in `WGC_CORPUS`, or Wasmtime. Without it they show as ignored.

mod corpus;
mod debug_info;
mod dis;
mod draft;
mod fix;
mod format;
mod inputs;
mod manual;
#[path = "../support/sandbox.rs"]
mod sandbox;
mod script;
mod spec;
mod wasmtime;

fn main() {
    let trials = [
        spec::trials(),
        corpus::trials(),
        wasmtime::trials(),
        manual::trials(),
        format::trials(),
        dis::trials(),
        debug_info::trials(),
        fix::trials(),
        draft::trials(),
    ];
    let arguments = libtest_mimic::Arguments::from_args();
    libtest_mimic::run(&arguments, trials.into_iter().flatten().collect()).exit();
}
