//! Guesses where a module's fields start, without lexing the whole text.
//!
//! A field is guessed at each line that is indented like the first field and starts with a field's
//! keyword, such as `(func`. Callers must check each guess, so a wrong one only costs time.

use memchr::memmem::Finder;

use crate::base::Offset;
use crate::language::FIELD_KEYWORDS;

pub(super) struct FieldLines<'a> {
    text: &'a str,
    /// Looks for a line end, the indentation and a `(`.
    opening: Finder<'a>,
}

impl<'a> FieldLines<'a> {
    /// `None` if no line starts with a field, from the line of `start` on.
    pub fn new(text: &'a str, start: Offset) -> Option<FieldLines<'a>> {
        let first_line = text[..start as usize].rfind('\n').unwrap_or(0);
        memchr::memchr_iter(b'\n', &text.as_bytes()[first_line..]).find_map(|found| {
            let line = first_line + found;
            let form = text.len() - text[line + 1..].trim_start_matches([' ', '\t']).len();
            opens_field(&text[form..])
                .then(|| FieldLines { text, opening: Finder::new(&text[line..=form]) })
        })
    }

    /// Whether the form at `at` starts a line and is indented like the first field.
    pub fn has(&self, at: Offset) -> bool {
        self.text.as_bytes()[..=at as usize].ends_with(self.opening.needle())
    }

    /// The first field on a line that starts after `from`.
    pub fn next(&self, mut from: usize) -> Option<Offset> {
        loop {
            from += self.opening.find(self.text.as_bytes().get(from..)?)?;
            from += self.opening.needle().len() - 1;
            let form = &self.text[from..];
            if opens_field(form) || form.starts_with("(@custom") || form.starts_with("(@producers")
            {
                return Some(from as Offset);
            }
        }
    }
}

fn opens_field(text: &str) -> bool {
    text.strip_prefix('(').is_some_and(|form| {
        FIELD_KEYWORDS.iter().any(|keyword| {
            form.strip_prefix(keyword).is_some_and(|rest| rest.starts_with([' ', '\n', '\r', '\t']))
        })
    })
}
