//! `.wast` scripts: modules, and claims about them.
//!
//! [`parse`] reads the [`command`]s from the token tree. [`check`] decides every claim that needs
//! no engine, with the modules that [`load`] gives it and the instances of [`store`]. `json` writes
//! a script for an engine's test runner.

mod check;
mod command;
#[cfg(feature = "cli")]
mod json;
mod load;
mod messages;
mod parse;
mod store;
mod values;

pub(crate) use check::check;
#[cfg(feature = "cli")]
pub(crate) use json::to_json;
pub(crate) use parse::is_script;
