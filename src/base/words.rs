//! Small pieces of wording that many messages share.

use std::borrow::Cow;

/// The most bytes of the author's text that a message repeats.
const QUOTE_LIMIT: usize = 120;

const MAX_LISTED: usize = 8;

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

/// `1,234,567`
#[cfg(feature = "cli")]
pub(crate) fn grouped(number: usize) -> String {
    let mut digits = number.to_string();
    for position in (1..digits.len().saturating_sub(2)).rev().step_by(3) {
        digits.insert(position, ',');
    }
    digits
}

/// "a", "a and b", "a, b and c". Of more than [`MAX_LISTED`] words, the rest are only counted.
pub(crate) fn listed(words: impl ExactSizeIterator<Item = String>) -> String {
    let more = words.len().saturating_sub(MAX_LISTED);
    let mut shown = Vec::from_iter(words.take(MAX_LISTED));
    shown.extend((more > 0).then(|| format!("{more} more")));
    match shown.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => shown.concat(),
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
