//! Turns flat instructions into folded ones and back, and leaves the binary as it was.
//!
//! [`plan`] nests instructions by the validator's stack effects. For a text that has comments and
//! spellings to keep, [`chunks`] splits it into instructions and [`write`] joins them in their new
//! order. [`rewrite`] does that for a module and proves the result.

mod chunks;
pub(crate) mod plan;
mod rewrite;
mod write;

use crate::base::Span;
use crate::diagnostics::Result;
use crate::tools::format::{FormatOptions, format};

/// The two ways to write instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Folded,
    Flat,
}

/// Formats a module with its instructions folded. Comments stay with their instruction, and the
/// result is checked to assemble to the same bytes.
///
/// ```
/// let text = "(func (param $x i32) (result i32) local.get $x i32.const 1 i32.add)";
/// assert_eq!(wgc::fold(text, &wgc::FormatOptions::default())?, "\
/// (func (param $x i32) (result i32)
///   (i32.add (local.get $x) (i32.const 1)))
/// ");
/// # Ok::<(), wgc::Error>(())
/// ```
///
/// # Errors
/// If the text is malformed, or uses a name that it does not declare. Type errors do no harm.
pub fn fold(text: &str, options: &FormatOptions) -> Result<String> {
    refold(text, Form::Folded, options)
}

/// The opposite of [`fold()`]: formats a module with its instructions flat.
///
/// ```
/// let text = "(func (drop (i32.const 1)))";
/// let flat = wgc::unfold(text, &wgc::FormatOptions::default())?;
/// assert_eq!(flat, "(func\n  i32.const 1\n  drop)\n");
/// # Ok::<(), wgc::Error>(())
/// ```
///
/// # Errors
/// As for [`fold()`].
pub fn unfold(text: &str, options: &FormatOptions) -> Result<String> {
    refold(text, Form::Flat, options)
}

fn refold(text: &str, form: Form, options: &FormatOptions) -> Result<String> {
    let rewritten = rewrite::rewrite(text, Span::of(0..text.len()), form)?;
    format(rewritten.as_ref().map_or(text, |rewritten| &rewritten.text), options)
}

/// The edit that gives `form` to the fields that `range` touches, and formats them. There is none
/// if they have that form already.
#[cfg(feature = "lsp")]
pub(crate) fn refold_range(
    text: &str,
    range: std::ops::Range<usize>,
    form: Form,
    options: &FormatOptions,
) -> Result<Option<crate::diagnostics::Edit>> {
    let Some(rewrite::Rewritten { text: new, fields }) =
        rewrite::rewrite(text, Span::of(range), form)?
    else {
        return Ok(None);
    };
    let range = fields.start as usize..fields.end as usize + new.len() - text.len();
    let layout = crate::tools::format::format_range(&new, range.clone(), options)?;
    Ok(Some(crate::diagnostics::Edit::replace(fields, rewrite::apply(&new, range, &layout))))
}
