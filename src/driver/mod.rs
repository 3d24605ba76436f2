//! The only layer that puts the phases in order.

mod analysis;
mod assemble;
mod drop_in;
mod opaque;
mod options;

pub(crate) use analysis::{Analysis, Mentions, parse_val_type};
pub use assemble::{Assembly, assemble, check};
pub(crate) use assemble::{assemble_analysis, checked};
pub use drop_in::{parse_bytes, parse_file, parse_str};
pub use options::Options;
