//! The formatter. It chooses the white space between tokens, and changes nothing else.
//!
//! A few module fields at a time, [`measure`] turns tokens into [`item`]s that know their
//! [`shape`] and width, [`layout`] chooses the gap before each, and [`writer`] prints it. Then
//! [`compare`] reads the result again and holds it against the input.
//!
//! A second pass must change nothing. So wherever a choice looks at the author's line breaks, the
//! output must have line breaks that lead to the same choice.

mod align;
mod compare;
mod item;
mod layout;
mod lines;
mod measure;
mod options;
mod scheme_comments;
mod shape;
mod switch;
mod writer;

use std::borrow::Cow;
use std::ops::Range;

use layout::Layout;
pub(crate) use lines::Breaks;
use measure::Batches;
pub use options::{FormatOptions, Indent};

use crate::base::Threads;
use crate::diagnostics::{Edit, Error};

/// Formats WebAssembly text. Only white space changes, and the result is checked for that.
///
/// The text needs good tokens and balanced parentheses and nothing more: fragments, `.wast`
/// scripts, components and modules with errors are all formatted.
///
/// ```
/// let text = "(module (func $one (result i32)\n(i32.const\n1) ;; as written\nreturn ))";
/// let formatted = wgc::format(text, &wgc::FormatOptions::default())?;
/// assert_eq!(formatted, "\
/// (module
///   (func $one (result i32)
///     (i32.const 1) ;; as written
///     return))
/// ");
/// # Ok::<(), wgc::Error>(())
/// ```
///
/// # Errors
/// If a token is malformed or the parentheses do not balance.
pub fn format(text: &str, options: &FormatOptions) -> Result<String, Error> {
    let masked = scheme_comments::mask(text);
    let formatted = lay_out(&masked, options)?;
    compare::gaps(&masked, &formatted, |_, _| {})?;
    Ok(match masked {
        Cow::Borrowed(_) => formatted,
        Cow::Owned(masked) => scheme_comments::unmask(text, &masked, &formatted),
    })
}

/// The edits that format the bytes of `text` in `range`, as [`format()`] would with the whole text.
///
/// Each edit replaces white space within the range. They are in text order and do not overlap.
///
/// ```
/// let mut text = String::from("(memory   1)\n(table   1   funcref)\n");
/// let edits = wgc::format_range(&text, 13..text.len(), &wgc::FormatOptions::default())?;
/// for edit in edits.iter().rev() {
///     text.replace_range(edit.span.range(), &edit.text);
/// }
/// assert_eq!(text, "(memory   1)\n(table 1 funcref)\n");
/// # Ok::<(), wgc::Error>(())
/// ```
///
/// # Errors
/// As for [`format()`], also if the fault lies outside the range.
pub fn format_range(
    text: &str,
    range: Range<usize>,
    options: &FormatOptions,
) -> Result<Vec<Edit>, Error> {
    let text = &*scheme_comments::mask(text);
    let formatted = lay_out(text, options)?;
    let mut edits = Vec::new();
    compare::gaps(text, &formatted, |old, new| {
        edits.extend(compare::gap_edit(text, old, &formatted[new], &range));
    })?;
    Ok(edits)
}

fn lay_out(text: &str, options: &FormatOptions) -> Result<String, Error> {
    let mut batches = Batches::new(text)?;
    let mut layout = Layout::new(text, options);
    let threads = Threads::for_text(text);
    threads.enter(|| {
        let (mut items, mut spare) = (batches.next_batch(Vec::new())?, Vec::new());
        while !items.is_empty() {
            let (next, ()) = threads.join(|| batches.next_batch(spare), || layout.print(&items));
            (items, spare) = (next?, items);
        }
        Ok(layout.finish())
    })
}
