//! A file for each feature, which adds its methods to [`Document`](super::Document).

mod completion;
mod diagnostics;
mod hover;
mod navigation;
mod outline;
mod ranges;
mod rename;
mod rewrites;
mod signature;
mod snippets;
mod tokens;

pub use completion::{Completion, Completions};
pub(crate) use diagnostics::Problem;
pub(super) use diagnostics::problems;
pub(crate) use navigation::Calls;
pub(crate) use outline::Entry;
pub(super) use outline::search_rank;
pub(crate) use rewrites::Rewrite;
pub use snippets::Snippet;
pub use tokens::Category;
pub(crate) use tokens::MODIFIER_NAMES;
