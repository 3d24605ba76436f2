//! Escapes the characters that would let untrusted text control a terminal.

use std::borrow::Cow;

/// Whether `char` could start a control sequence, reorder or break a line, or is invisible.
pub(super) fn is_unsafe(char: char) -> bool {
    let reorders = matches!(
        char,
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}'
    );
    let breaks = matches!(char, '\u{2028}' | '\u{2029}');
    let hides = matches!(char, '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}');
    (char.is_control() && char != '\t') || reorders || breaks || hides
}

/// `text` on one line, with each unsafe character written as an escape such as `\u{1b}`.
pub(crate) fn escape(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let mut escaped = String::new();
    for char in text.chars() {
        if is_unsafe(char) {
            escaped.extend(char.escape_unicode());
        } else {
            escaped.push(char);
        }
    }
    escaped.into()
}

/// Like [`escape`], but keeps line breaks. Each line of the result ends with LF.
pub(crate) fn escape_lines(text: &str) -> String {
    text.lines().flat_map(|line| [escape(line), "\n".into()]).collect()
}
