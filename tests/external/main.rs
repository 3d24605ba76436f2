//! Tests that need something from outside the repository: the suites in `WGC_SUITES`, the corpus
//! in `WGC_CORPUS`, or Wasmtime. Without it they show as ignored.

mod corpus;
mod format;
mod inputs;
mod script;
mod spec;

fn main() {
    let mut trials = Vec::new();
    trials.extend(spec::trials());
    trials.extend(corpus::trials());
    trials.extend(format::trials());
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials).exit();
}
