//! What a user can choose about the layout.

/// How [`format`](crate::format()) lays text out.
///
/// ```
/// let mut options = wgc::FormatOptions::default();
/// options.width = 24;
/// options.indent = wgc::Indent::Tabs;
/// let text = wgc::format("(global $zero i32 (i32.const 0))", &options)?;
/// assert_eq!(text, "(global $zero i32\n\t(i32.const 0))\n");
/// # Ok::<(), wgc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormatOptions {
    /// The number of columns that a line should not pass; 100 by default.
    pub width: usize,
    /// One level of indentation; two spaces by default.
    pub indent: Indent,
}

/// One level of indentation. See [`FormatOptions`] for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Indent {
    /// This many spaces. More than 16 count as 16.
    Spaces(usize),
    /// A tab, which counts as four columns.
    Tabs,
}

impl Default for FormatOptions {
    fn default() -> FormatOptions {
        FormatOptions { width: 100, indent: Indent::default() }
    }
}

impl Default for Indent {
    fn default() -> Indent {
        Indent::Spaces(2)
    }
}

impl Indent {
    const MAX_SPACES: usize = 16;

    pub(super) fn text(self) -> String {
        match self {
            Indent::Spaces(count) => " ".repeat(count.min(Indent::MAX_SPACES)),
            Indent::Tabs => "\t".to_owned(),
        }
    }
}
