//! The language server: a host for the features of [`crate::ide`].
//!
//! [`server`] speaks the protocol, and gives a thread to each project and to each open text that is
//! in none. That thread makes [`Files`](files::Files) of each version, which converts between the
//! editor's positions and our spans. [`requests`] calls a feature, and puts its result in the
//! protocol's form.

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
