//! From what the phases find to messages and fixes, and from those to a terminal or JSON.

mod code;
mod diagnostic;
mod error;
#[cfg(feature = "cli")]
pub(crate) mod error_index;
pub(crate) mod explain;
mod handlers;
pub(crate) mod migrations;
pub(crate) mod render;

pub(crate) use code::Code;
pub(crate) use diagnostic::sort;
pub use diagnostic::{Diagnostic, Edit, Fix, Label, Severity};
#[cfg(feature = "cli")]
pub(crate) use error::Cause;
pub use error::{Error, Result};
pub(crate) use explain::Explainer;
pub(crate) use handlers::encoding::not_in_draft;
