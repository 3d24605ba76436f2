//! `.wast` scripts: modules, and assertions about them.
//!
//! [`files`] holds a script's text and the files that it includes. [`parse`] reads the
//! [`command`]s from the token tree. [`check`] decides every assertion that needs no engine, on the
//! modules that [`load`] validates and [`instances`] links. It leaves a [`plan`] of the rest, for
//! `wgc test`. `json` writes a script for another engine's test runner.

mod check;
mod command;
mod constant;
mod files;
mod instances;
mod json;
mod load;
mod messages;
mod parse;
mod parts;
mod plan;
mod scope;
mod values;

pub(crate) use check::{check, check_in};
#[cfg(feature = "lsp")]
pub(crate) use constant::argument_examples;
#[cfg(any(feature = "lsp", feature = "run"))]
pub(crate) use constant::{Constant, read_argument};
pub(crate) use files::Script;
pub(crate) use json::{Format, to_json};
pub(crate) use parse::is_script;
pub(crate) use plan::Surroundings;
#[cfg(feature = "run")]
pub(crate) use {
    load::{Embedding, SPECTEST},
    plan::{Expectation, Operation, OutsideModule, Plan, PlannedStep, plan},
    values::{Value, ValueKind},
};
