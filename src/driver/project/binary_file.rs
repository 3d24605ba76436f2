//! A binary in a project. It is checked as a decoded module, and printed only for a report.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use super::{ModuleId, Project};
use crate::base::FileId;

/// Turns a binary into its text. The printer lives in a higher layer, so the caller supplies it.
type Print = dyn Fn(&[u8]) -> String + Send + Sync + RefUnwindSafe + UnwindSafe;

pub(super) struct BinaryFile {
    pub bytes: Vec<u8>,
    print: Box<Print>,
    text: OnceLock<String>,
}

impl BinaryFile {
    /// Prints the binary on first use.
    pub fn text(&self) -> &str {
        self.text.get_or_init(|| (self.print)(&self.bytes))
    }

    /// Empty if nothing has needed the text, and so nothing points into it.
    pub fn text_so_far(&self) -> &str {
        self.text.get().map_or("", String::as_str)
    }
}

impl fmt::Debug for BinaryFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (len, printed) = (self.bytes.len(), self.text.get().is_some());
        f.debug_struct("BinaryFile").field("len", &len).field("printed", &printed).finish()
    }
}

impl Project<'_> {
    /// Adds a module, which gets no warnings and no fixes. Only linking notices if it is malformed.
    pub(crate) fn add_module_binary(
        &mut self,
        name: impl Into<String>,
        bytes: Vec<u8>,
        print: Box<Print>,
    ) -> FileId {
        let file = self.add_disassembly(name, "");
        self.files[file.index()].binary =
            Some(Arc::new(BinaryFile { bytes, print, text: OnceLock::new() }));
        file
    }

    /// The bytes of a module whose only part is a binary.
    pub(crate) fn binary_of(&self, module: ModuleId) -> Option<&[u8]> {
        let [only] = self.parts(module) else { return None };
        Some(&self.files[only.index()].binary.as_ref()?.bytes)
    }
}
