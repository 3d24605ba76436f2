//! From what the phases find to messages and fixes, and from those to a terminal or JSON.
//!
//! `errors.rs` is the whole path of an error, on one screen.

mod causes;
mod code;
mod context;
mod diagnostic;
mod edits;
mod error;
#[cfg(feature = "cli")]
pub(crate) mod error_index;
mod errors;
pub(crate) mod explain;
mod finding;
mod folding;
pub(crate) mod frontend;
mod handlers;
mod migrations;
mod origin;
pub(crate) mod render;
mod repair;
mod subject;
mod usage;

pub(crate) use code::{Code, Stage};
pub use diagnostic::{Diagnostic, Edit, Fix, Label, Severity};
pub(crate) use diagnostic::{Remedy, sort};
#[cfg(feature = "lsp")]
pub(crate) use edits::Editor;
pub use error::{Error, Result};
pub(crate) use errors::{Request, errors, headlines};
pub(crate) use explain::Explainer;
pub(crate) use handlers::binary;
pub(crate) use handlers::encoding::not_in_draft;
pub(crate) use handlers::lints::warnings;
#[cfg(feature = "cli")]
pub(crate) use handlers::object;
pub(crate) use handlers::syntax::from_text as syntax_error;
pub(crate) use handlers::{conditional, link, linker};
#[cfg(feature = "cli")]
pub(crate) use origin::Origin;
#[cfg(feature = "lsp")]
pub(crate) use repair::SAMPLE_REACH;
pub(crate) use subject::Identity;
