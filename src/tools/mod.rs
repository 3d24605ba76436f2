//! What `wgc` does beside assembling and checking: a module for each tool.

#[cfg(feature = "cli")]
pub(crate) mod addr2line;
#[cfg(feature = "cli")]
pub(crate) mod config;
pub(crate) mod diff;
pub(crate) mod dis;
#[cfg(feature = "cli")]
pub(crate) mod extract;
pub(crate) mod fix;
pub(crate) mod fold;
pub(crate) mod format;
pub(crate) mod hierarchy;
#[cfg(feature = "cli")]
pub(crate) mod info;
#[cfg(feature = "cli")]
pub(crate) mod items;
#[allow(missing_docs, reason = "only the npm package uses this")]
pub mod javascript;
mod levels;
pub(crate) mod project;
#[cfg(feature = "cli")]
pub(crate) mod script;
#[cfg(feature = "cli")]
pub(crate) mod size;
pub(crate) mod snapshot;
pub(crate) mod strip;
#[cfg(any(feature = "lsp", feature = "run"))]
pub(crate) mod test_name;
