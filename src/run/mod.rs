//! Runs modules on Wasmtime, and reports failures in the author's names and lines.
//!
//! | step | where |
//! |---|---|
//! | link the modules of a project into one, and keep the way back to their sources | [`executable`], [`source`] |
//! | compile it | [`engine`] |
//! | instantiate and call it, with the host's imports and limits | [`session`], [`host`], [`limits`] |
//! | turn what came back into plain data | [`values`], [`fault`] |
//! | after a failure, run again to see the operands and arguments | [`replay`] |
//! | word the failure | [`report`] |
//!
//! [`program`], [`tests`] and [`script`] drive these steps for the commands.

mod engine;
mod executable;
mod fault;
mod host;
mod limits;
mod names;
mod prepare;
mod program;
mod replay;
mod report;
mod script;
mod session;
mod source;
mod tests;
mod values;
mod workers;

pub(crate) use engine::{Engine, Settings};
pub(crate) use executable::Modules;
pub(crate) use program::{Program, ProgramError};
pub(crate) use script::run_script;
pub(crate) use tests::{Test, Verdict, tests_of};
pub(crate) use workers::{in_parallel, on_code_stack};
