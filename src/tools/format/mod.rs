//! The formatter. It chooses the white space between tokens, and changes nothing else.
//!
//! A few module fields at a time, [`measure`] turns tokens into [`item`]s that know their
//! [`shape`] and width, [`kept`] marks the layouts of the author's that stay, [`layout`] chooses
//! the gap before each item, and [`writer`] prints it. Then [`compare`] checks the result's tokens
//! against the input's.
//!
//! A second pass must change nothing. So wherever a choice looks at the author's line breaks, the
//! output must have line breaks that lead to the same choice.

mod align;
mod compare;
mod item;
mod kept;
mod layout;
mod lines;
mod measure;
mod options;
mod page;
mod part;
mod scheme_comments;
mod shape;
mod switch;
mod table;
mod writer;

use std::borrow::Cow;
use std::ops::Range;

use item::Placement;
use layout::Layout;
pub(crate) use lines::Breaks;
use measure::Batches;
pub use options::{FormatOptions, Indent};
use page::Page;
pub(crate) use part::Part;
use shape::{ItemRole, Nesting};
pub(crate) use switch::MIN_SWITCH_BLOCKS;
use writer::Writer;

use crate::base::{Offset, Threads};
use crate::diagnostics::{Edit, Error};
use crate::language::Op;
use crate::language::lex::Token;
use crate::syntax::Reader;

/// Formats WebAssembly text. Only white space changes, and the result is checked for that.
///
/// The text needs good tokens and balanced parentheses and nothing more: fragments, `.wast`
/// scripts, components and modules with errors are all formatted. Bare fields that are indented
/// keep their indentation.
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
    format_part(text, options, Part::Whole)
}

/// [`format()`] for a text that may open or close a module whose other parts are in other files.
pub(crate) fn format_part(
    text: &str,
    options: &FormatOptions,
    part: Part,
) -> Result<String, Error> {
    let masked = scheme_comments::mask(text);
    let formatted = lay_out(&masked, options, part)?;
    // Most runs, on save and in CI, find the text formatted already.
    if formatted != masked {
        compare::check(&masked, &formatted)?;
    }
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
    format_part_range(text, range, options, Part::Whole)
}

/// [`format_range`] for a part of a module, as in [`format_part`].
pub(crate) fn format_part_range(
    text: &str,
    range: Range<usize>,
    options: &FormatOptions,
    part: Part,
) -> Result<Vec<Edit>, Error> {
    let text = &*scheme_comments::mask(text);
    let formatted = lay_out(text, options, part)?;
    let mut edits = Vec::new();
    compare::gaps(text, &formatted, |old, new| {
        edits.extend(compare::gap_edit(text, old, &formatted[new], &range));
    })?;
    Ok(edits)
}

/// Where each block starts that the formatter keeps in the column of the block around it.
pub(crate) fn stacked_blocks(text: &str) -> Result<Vec<Offset>, Error> {
    let page = Page::new(&FormatOptions::default(), "");
    let mut batches = Batches::new(text, Reader::new(text)?, None, page)?;
    let (mut items, mut starts) = (batches.next_batch(Vec::new())?, Vec::new());
    while !items.is_empty() {
        for item in &items {
            let is_flat =
                item.role == ItemRole::Flat(Nesting::StartsArm) && item.is(text, Op::Block);
            if is_flat || item.placement == Placement::Stacked {
                starts.push(item.span.start);
            }
        }
        items = batches.next_batch(items)?;
    }
    Ok(starts)
}

fn lay_out(text: &str, options: &FormatOptions, part: Part) -> Result<String, Error> {
    // This refuses a text that is too long to lex.
    let reader = Reader::new(text)?;
    let Some(unmatched) = part.unmatched(text) else { return print(text, reader, None, options) };
    // The reader checks the balance of all the other parentheses, at their true offsets.
    let balanced = part::without(text, [unmatched]);
    print(text, Reader::new(&balanced)?, Some(unmatched), options)
        .map_err(|error| part::locate_error(text, unmatched, error))
}

/// `reader` yields the tokens of `text` other than `unmatched`.
fn print<'a>(
    text: &'a str,
    reader: Reader<'a>,
    unmatched: Option<Token>,
    options: &FormatOptions,
) -> Result<String, Error> {
    let margin = part::margin(text, options.indent);
    let page = Page::new(options, &margin);
    let mut batches = Batches::new(text, reader, unmatched, page)?;
    let mut layout = Layout::new(text, Writer::new(text, page, &margin, options.indent));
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
