//! Replaces the code of functions with white space and `unreachable`, which is quick to check and
//! moves no offset.

use std::iter;

use foldhash::HashMap;

use super::function::Function;
use crate::ast::ItemId;
use crate::base::Span;
use crate::diagnostics::SAMPLE_REACH;
use crate::language::Space;

/// The end of a blanked body. `unreachable` has a line of its own, indented deeper than any field,
/// because the parser's recovery takes an outdented line for the start of a field.
const FILLER: &str = "\n                unreachable";

/// Advice asks whether other code uses an item too, as in "nothing calls `$f`, so add a result".
/// This many other users of each item are kept to answer that.
const KEPT_USERS: usize = 2;

/// `text` without the code that the diagnostics of the `edited` function do not depend on.
pub(super) fn all_but(text: &str, funcs: &[Function], edited: Option<usize>) -> String {
    let is_needed = edited.map_or_else(|| vec![false; funcs.len()], |it| needed_by(funcs, it));
    let (mut copy, mut copied) = (String::with_capacity(text.len()), 0);
    for (func, _) in funcs.iter().zip(is_needed).filter(|(it, needed)| it.can_be_blanked && !needed)
    {
        let code = func.code.range();
        if let Some(blanks) = code.len().checked_sub(FILLER.len()) {
            copy += &text[copied..code.start];
            push_spaces(&mut copy, blanks);
            copy += FILLER;
            copied = code.end;
        }
    }
    copy + &text[copied..]
}

fn push_spaces(text: &mut String, count: usize) {
    const SPACES: &str = match str::from_utf8(&[b' '; 1024]) {
        Ok(spaces) => spaces,
        Err(_) => unreachable!(),
    };
    text.extend(iter::repeat_n(SPACES, count / SPACES.len()));
    *text += &SPACES[..count % SPACES.len()];
}

/// For each function, whether its code must stay. That holds near the edited function, where the
/// repair search counts words. It also holds for the first [`KEPT_USERS`] users of the edited
/// function, and of each item that the edited function refers to.
fn needed_by(funcs: &[Function], edited: usize) -> Vec<bool> {
    let Span { start, end } = funcs[edited].span;
    let near = start.saturating_sub(SAMPLE_REACH)..end.saturating_add(SAMPLE_REACH);
    let own = funcs[edited].references.iter().copied();
    let callers = funcs.iter().flat_map(|func| &func.references).copied();
    let callers = callers.filter(|it| it.0 == ItemId::new(Space::Func, edited));
    let mut users: HashMap<_, usize> = own.chain(callers).map(|it| (it, 0)).collect();
    let is_needed = |(index, func): (usize, &Function)| {
        let mut is_kept_user = false;
        for reference in func.references.iter().filter(|_| index != edited) {
            if let Some(count) = users.get_mut(reference) {
                is_kept_user |= *count < KEPT_USERS;
                *count += 1;
            }
        }
        is_kept_user || func.span.start < near.end && near.start < func.span.end
    };
    funcs.iter().enumerate().map(is_needed).collect()
}
