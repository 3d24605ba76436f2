//! Compares two modules by meaning: by their stable text, an item at a time.

mod hunks;

use std::fmt;
use std::path::Path;

use crate::diagnostics::{Error, Result};
use crate::tools::dis::{DisassembleOptions, binary_of, component::is_component, disassemble};

/// How two modules differ. It prints as the hunks of a unified diff, each headed by its item.
/// See [`diff()`] for an example.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diff {
    hunks: String,
}

impl Diff {
    /// Whether the modules mean the same. See [`diff()`] for an example.
    pub fn is_empty(&self) -> bool {
        self.hunks.is_empty()
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.hunks)
    }
}

/// Compares two modules, each text or binary.
///
/// Layout, comments, folding, abbreviations and the order of items make no difference, and neither
/// do names alone.
///
/// ```
/// let folded = "(func $next (param i32) (result i32) (i32.add (local.get 0) (i32.const 1)))";
/// let flat = "(func (param $n i32) (result i32) local.get $n i32.const 0x1 i32.add)";
/// assert!(wgc::diff(folded, flat)?.is_empty());
///
/// let diff = wgc::diff(folded, folded.replace("add", "sub"))?.to_string();
/// assert!(diff.contains("@@ func $next\n"));
/// assert!(diff.contains("-    i32.add\n+    i32.sub\n"));
/// # Ok::<(), wgc::Error>(())
/// ```
///
/// # Errors
/// If a module is malformed; the error calls it `<left>` or `<right>`. They need not be valid.
pub fn diff(left: impl AsRef<[u8]>, right: impl AsRef<[u8]>) -> Result<Diff> {
    let blame = |name| move |error: Error| error.in_file(Path::new(name));
    let left = Side::read(left.as_ref()).map_err(blame("<left>"))?;
    let right = Side::read(right.as_ref()).map_err(blame("<right>"))?;
    Ok(compare(&left, &right))
}

/// A module, ready to be compared.
pub(crate) struct Side {
    nameless: String,
    /// If the module has names.
    named: Option<String>,
}

impl Side {
    pub fn read(module: &[u8]) -> Result<Side> {
        let binary = binary_of(module)?;
        let text = |names| {
            let stable = !is_component(&binary);
            disassemble(&binary, &DisassembleOptions { stable, names, ..Default::default() })
        };
        let named = (!crate::tools::dis::name_section::NameSection::read(
            &crate::binary::decode::split_sections(&binary).0,
        )
        .is_empty())
        .then(|| text(true))
        .transpose()?;
        Ok(Side { nameless: text(false)?, named })
    }
}

pub(crate) fn compare(left: &Side, right: &Side) -> Diff {
    let hunks = match (&left.named, &right.named) {
        _ if left.nameless == right.nameless => String::new(),
        (Some(left), Some(right)) => hunks::between(left, right),
        // Stable text names everything, also for a module that had no names.
        (Some(named), None) if *named == right.nameless => String::new(),
        (None, Some(named)) if *named == left.nameless => String::new(),
        // The names of only one side would make every line differ.
        _ => hunks::between(&left.nameless, &right.nameless),
    };
    Diff { hunks }
}
