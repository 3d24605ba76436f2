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
pub use diagnostics::{Problem, QuickFix};
pub use hover::Hover;
pub use ranges::Fold;
pub use rewrites::Rewrite;
pub use snippets::Snippet;
pub use tokens::Category;
#[cfg(feature = "lsp")]
pub(crate) use {navigation::Calls, outline::Entry, tokens::MODIFIER_NAMES};
