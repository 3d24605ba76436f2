//! The versions of the GC design that can be read and written.

/// A version of the GC design, as text or as binary.
///
/// ```
/// let mut options = wgc::Options::default();
/// options.dialect = wgc::Dialect::GcDraft;
/// assert!(wgc::assemble("(global i31ref (i31.new (i32.const 7)))", &options).is_ok());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// WebAssembly 3.0.
    #[default]
    Standard,
    /// The GC proposal as it stood in December 2022.
    GcDraft,
}
