//! The words and fixes for each finding, in a file for each family.

pub(super) mod encoding;
