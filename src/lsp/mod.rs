//! The language server: a host for the features of [`crate::ide`].
//!
//! [`server`] speaks the protocol. It gives a thread to each project, and to each open document that
//! no project lists. For each version, that thread loads [`Files`](files::Files), which converts
//! between the editor's positions and spans. [`requests`] calls a feature, and converts its result to
//! the protocol's form.

mod client;
mod document;
mod files;
mod placeholders;
mod refusal;
mod requests;
mod server;
mod settings;

pub use server::EmbeddedServer;
pub(crate) use server::{Ending, serve};
pub(crate) use settings::Overrides;
