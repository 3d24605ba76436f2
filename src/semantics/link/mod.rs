//! Joins the imports of modules to the exports of other modules.
//!
//! | file | answers |
//! |---|---|
//! | [`registry`] | which types of different modules are equivalent, and which are subtypes |
//! | [`resolver`] | which export an import names, and which instance defines the item |
//! | [`matching`] | whether the item has the type that the import asks for |
//! | [`trace`] | which definitions make two types differ |

mod matching;
mod registry;
mod resolver;
mod trace;

pub(crate) use matching::LinkError;
pub(crate) use registry::ModuleIdx;
#[cfg(feature = "lsp")]
pub(crate) use registry::TypeRegistry;
#[cfg(feature = "cli")]
pub(crate) use resolver::InstanceItem;
pub(crate) use resolver::{Exported, ImportError, InstanceId, Resolver};
pub(crate) use trace::{Step, Trace};
