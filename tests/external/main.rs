//! Tests on inputs and tools from outside the repository. Cargo brings the official suite. Those
//! that need `WGC_SUITES`, `WGC_CORPUS` or Wasmtime show as ignored without it.

mod ast;
#[path = "../support/bodies.rs"]
mod bodies;
mod corpus;
mod debug_info;
mod dis;
mod draft;
mod fix;
mod fix_shared;
mod format;
mod inputs;
mod investigate;
mod linker;
mod links;
mod manual;
mod packaged;
mod projects;
#[cfg(feature = "run")]
mod running;
#[path = "../support/sandbox.rs"]
mod sandbox;
mod script;
mod scripts;
#[path = "../support/sections.rs"]
mod sections;
#[path = "../support/seeds.rs"]
mod seeds;
mod slips;
mod spec;
mod wasmtime;

fn main() {
    let trials = [
        spec::trials(),
        ast::trials(),
        corpus::trials(),
        wasmtime::trials(),
        manual::trials(),
        format::trials(),
        dis::trials(),
        debug_info::trials(),
        investigate::trials(),
        fix::trials(),
        fix_shared::trials(),
        draft::trials(),
        scripts::trials(),
        slips::trials(),
        links::trials(),
        linker::trials(),
        projects::trials(),
        #[cfg(feature = "run")]
        running::trials(),
    ];
    let arguments = libtest_mimic::Arguments::from_args();
    libtest_mimic::run(&arguments, trials.into_iter().flatten().collect()).exit();
}
