//! The tree of tokens and comments.
