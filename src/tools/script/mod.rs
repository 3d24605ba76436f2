//! `.wast` scripts: modules, and assertions about them.
//!
//! [`files`] holds a script's text and the files that it includes. [`parse`] reads the
//! [`command`]s from the token tree. [`check`] decides every assertion that needs no engine, on the
//! modules that [`load`] validates and [`instances`] links. `json` writes a script for an engine's test runner.

mod check;
mod command;
mod files;
mod instances;
mod json;
mod load;
mod messages;
mod parse;
mod parts;
mod scope;
mod values;

pub(crate) use check::check;
pub(crate) use files::Script;
pub(crate) use json::{Format, to_json};
pub(crate) use parse::is_script;
