//! A file for each feature, which adds its methods to [`Document`](super::Document).

mod annotations;
mod completion;
mod diagnostics;
mod hints;
mod hover;
mod insertion;
mod navigation;
mod new_fields;
mod outline;
mod ranges;
mod rename;
mod rewrites;
mod signature;
mod snippets;
mod standard_imports;
mod tokens;

pub(super) use completion::is_abbreviation;
pub use completion::{Completion, Completions};
pub(crate) use diagnostics::{Problem, problems};
pub(crate) use hints::HintKind;
pub(super) use hover::Hover;
pub(super) use new_fields::{Change, Extension, NewFields};
pub(crate) use outline::Entry;
pub(super) use outline::search_rank;
pub(crate) use rewrites::Rewrite;
pub use snippets::Snippet;
pub use tokens::Category;
pub(crate) use tokens::MODIFIER_NAMES;
