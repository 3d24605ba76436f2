//! Diagnostics as text for people and as JSON for programs.
//!
//! A [`Selection`] decides which diagnostics are shown. A [`Report`] then copies the source lines
//! that they point at, a bounded amount for each, and can be written in any format.

mod escape;
mod excerpt;
mod human;
#[cfg(feature = "json")]
mod json;
mod message;
mod report;
mod selection;
mod sources;

pub(crate) use escape::escape;
pub(crate) use human::Paint;
pub use message::{Message, SourceText};
pub use report::Region;
pub(crate) use report::Report;
pub(crate) use selection::Selection;
pub(crate) use sources::{OwnedSources, Sources};
#[cfg(feature = "cli")]
pub(crate) use {escape::escape_lines, json::json_line, report::Tally};
