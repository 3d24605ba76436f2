//! Runs the phases in order. No other layer does.

mod analysis;
mod assemble;
mod ast;
#[cfg(feature = "components")]
mod component;
#[cfg(feature = "debug-info")]
mod debug_info;
mod drop_in;
mod drop_in_parser;
mod opaque;
mod options;
mod project;
#[cfg(feature = "lsp")]
mod recheck;
mod streaming;
mod verdict;

pub(crate) use analysis::{Analysis, Mentions, parse_val_type};
pub(crate) use assemble::assemble_analysis;
#[cfg(feature = "lsp")]
pub(crate) use assemble::checked;
pub use assemble::{Assembly, assemble, check};
#[cfg(feature = "debug-info")]
pub use debug_info::{DebugOptions, assemble_with_debug_info};
#[cfg(feature = "cli")]
pub(crate) use debug_info::{DebugPaths, assemble_analysis_with};
pub use drop_in::{parse_bytes, parse_file, parse_str};
pub use drop_in_parser::{Detect, GenerateDwarf, Parser};
pub(crate) use opaque::check_component;
#[cfg(feature = "cli")]
pub(crate) use opaque::check_embedded_binary;
pub use options::Options;
#[cfg(feature = "cli")]
pub(crate) use project::LinkSummary;
#[cfg(feature = "cli")]
pub(crate) use project::ModuleSettings;
#[cfg(feature = "lsp")]
pub(crate) use project::ModuleText;
#[cfg(feature = "run")]
pub(crate) use project::ReadModule;
pub use project::{LinkOptions, ModuleId, Project};
pub(crate) use project::{Links, Outcome};
#[cfg(all(feature = "lsp", test))]
pub(crate) use recheck::LastCheck;
#[cfg(feature = "lsp")]
pub(crate) use recheck::{History, MIN_RECHECKED_LEN};
pub(crate) use streaming::Declarations;
pub(crate) use verdict::is_faultless;
