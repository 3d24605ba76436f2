//! Binaries in a project.

use super::dis::{DisassembleOptions, component, disassemble, input, listing};
use crate::base::FileId;
use crate::binary::decode::Settings;
use crate::diagnostics::Result;
use crate::driver::Project;

impl Project<'_> {
    /// Adds a binary, to be the one part of a module. Its text is its disassembly, which messages
    /// quote, and it gets no warnings and no fixes.
    ///
    /// ```
    /// let mut project = wgc::Project::new();
    /// let host = project.add_binary("host.wasm", &wgc::parse_str(r#"(memory (export "heap") 1)"#)?)?;
    /// let app = project.add_file("app.wat", r#"(import "host" "heap" (memory 2))"#);
    /// project.add_module("host", &[host]);
    /// project.add_module("app", &[app]);
    /// assert_eq!(project.check(&wgc::Options::default())[0].labels()[1].file, host);
    /// # Ok::<(), wgc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the bytes cannot be disassembled.
    pub fn add_binary(&mut self, name: impl Into<String>, binary: &[u8]) -> Result<FileId> {
        check_well_formed(binary)?;
        add_binary(self, name, binary, DisassembleOptions::default())
    }
}

/// Refuses a module that is malformed or in the GC draft's encoding. A component is left to
/// [`add_binary`].
pub(crate) fn check_well_formed(binary: &[u8]) -> Result<()> {
    if !component::is_component(binary) {
        input::module(binary, Settings::for_validation())?;
    }
    Ok(())
}

/// [`Project::add_binary`], with the `options` for the binary's text, and without
/// [`check_well_formed`]. A module that would fail that check has an empty text, and cannot be linked.
pub(crate) fn add_binary(
    project: &mut Project,
    name: impl Into<String>,
    binary: &[u8],
    options: DisassembleOptions,
) -> Result<FileId> {
    if component::is_component(binary) {
        return Ok(project.add_disassembly(name, disassemble(binary, &options)?));
    }
    let print = move |binary: &[u8]| listing::text(binary, &options).unwrap_or_default();
    Ok(project.add_module_binary(name, binary.to_vec(), Box::new(print)))
}
