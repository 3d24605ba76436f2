//! A read-only tree of the forms, tokens and comments of a text, each with its span.
//!
//! The tree knows parentheses and no grammar, so it takes fragments, `.wast` scripts, components
//! and modules with errors. White space is what lies between the spans.
//!
//! ```
//! use wgc::syntax::{Kind, Tree};
//!
//! let tree = Tree::parse("(module (func $one) (; spare ;) (func $two))")?;
//! let names: Vec<&str> = tree
//!     .nodes()
//!     .filter(|node| node.head() == Some("func"))
//!     .filter_map(|func| func.children().find(|child| child.kind() == Kind::Id))
//!     .map(|name| name.text())
//!     .collect();
//! assert_eq!(names, ["$one", "$two"]);
//! # Ok::<(), wgc::Error>(())
//! ```

pub(crate) mod balance;
mod comments;
pub(crate) mod conditional;
mod finding;
mod locator;
pub(crate) mod nodes;
pub(crate) mod parse;
pub(crate) mod source_comments;
mod tree;
pub(crate) mod typos;
pub(crate) mod whole_module;

pub(crate) use comments::CommentStyle;
pub(crate) use finding::{
    EndEvidence, Evidence, Expectation, Literal, Malformed, ParenError, SyntaxError,
    SyntaxErrorKind,
};
pub(crate) use locator::Locator;
pub(crate) use tree::Reader;
pub use tree::{Kind, Node, Tree};
