//! Small pieces of wording that many messages share.

use std::borrow::Cow;

/// The most bytes of the author's text that a message repeats.
const QUOTE_LIMIT: usize = 120;

/// `text`, cut short if it would swamp a message.
pub(crate) fn clip(text: &str) -> Cow<'_, str> {
    if text.len() <= QUOTE_LIMIT {
        return text.into();
    }
    format!("{}…", &text[..text.floor_char_boundary(QUOTE_LIMIT)]).into()
}

/// "1 field", "2 fields".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        _ => format!("{count} {noun}s"),
    }
}

/// The candidate that `word` most likely misspells. Ties go to the first in alphabetical order.
pub(crate) fn nearest<T: AsRef<str>>(
    word: &str,
    candidates: impl IntoIterator<Item = T>,
) -> Option<T> {
    if word.len() > QUOTE_LIMIT {
        return None;
    }
    let allowed = (word.len() / 3).clamp(1, 4);
    let lowercase = word.to_ascii_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| candidate.as_ref().len().abs_diff(word.len()) <= allowed)
        .map(|candidate| {
            (strsim::osa_distance(&lowercase, &candidate.as_ref().to_ascii_lowercase()), candidate)
        })
        .filter(|(distance, _)| *distance <= allowed && *distance < word.len())
        .min_by(|a, b| (a.0, a.1.as_ref()).cmp(&(b.0, b.1.as_ref())))
        .map(|(_, candidate)| candidate)
}
