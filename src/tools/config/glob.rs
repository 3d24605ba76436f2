//! The syntax of a file pattern: `*`, `?`, `[a-z]`, `{a,b}` and `**`.
//!
//! Braces are expanded first, as a shell does, so an alternative may be empty or hold a `/`. Wildcards
//! match characters. The `globset` crate is not used because it matches bytes: in `globset`, `?`
//! does not match `é`.

use std::mem;
use std::path::is_separator;
use std::str::Chars;

/// The most patterns that the braces of one pattern may expand to.
const MAX_ALTERNATIVES: usize = 10_000;

/// What lies between two `/` of a pattern without braces.
pub(super) enum PathStep {
    /// A name without wildcards. It is empty before the first `/` of an absolute path.
    Name(String),
    Wildcard(Wildcard),
    /// `**`: any number of folders.
    Folders,
}

pub(super) struct Wildcard(Vec<WildcardToken>);

#[derive(Clone, PartialEq, Eq)]
enum WildcardToken {
    Char(char),
    /// `?`
    Any,
    /// `*`
    Star,
    /// `[a-z]`, or negated `[!a-z]` and `[^a-z]`.
    Class {
        is_negated: bool,
        ranges: Box<[(char, char)]>,
    },
}

pub(super) fn is_pattern(text: &str) -> bool {
    text.contains(['*', '?', '[', '{'])
}

/// The steps of each pattern that the braces expand to, or what is wrong with the syntax.
pub(super) fn parse(pattern: &str) -> Result<Vec<Vec<PathStep>>, String> {
    let steps = |tokens: &Vec<WildcardToken>| {
        let is_slash = |token: &WildcardToken| matches!(token, &WildcardToken::Char(char) if is_separator(char));
        let mut steps: Vec<PathStep> = tokens.split(is_slash).map(step).collect();
        // `src/**` means every file below `src`.
        if let Some(PathStep::Folders) = steps.last() {
            steps.push(step(&[WildcardToken::Star]));
        }
        steps
    };
    Ok(expand_braces(pattern)?.iter().map(steps).collect())
}

fn step(tokens: &[WildcardToken]) -> PathStep {
    let literal = |token: &WildcardToken| {
        if let &WildcardToken::Char(char) = token { Some(char) } else { None }
    };
    match tokens.iter().map(literal).collect() {
        Some(name) => PathStep::Name(name),
        None if tokens == [WildcardToken::Star, WildcardToken::Star] => PathStep::Folders,
        None => PathStep::Wildcard(Wildcard(tokens.to_vec())),
    }
}

/// A `{` whose `}` has not been read yet.
struct OpenBrace {
    /// The expansions of the text before it.
    prefixes: Vec<Vec<WildcardToken>>,
    /// The expansions of its alternatives up to the last `,`.
    alternatives: Vec<Vec<WildcardToken>>,
}

fn expand_braces(pattern: &str) -> Result<Vec<Vec<WildcardToken>>, String> {
    let (mut current, mut open) = (vec![Vec::new()], Vec::<OpenBrace>::new());
    let mut chars = pattern.chars();
    while let Some(char) = chars.next() {
        if char == '{' {
            let prefixes = mem::replace(&mut current, vec![Vec::new()]);
            open.push(OpenBrace { prefixes, alternatives: Vec::new() });
        } else if let (',' | '}', Some(brace)) = (char, open.last_mut()) {
            brace.alternatives.extend(mem::replace(&mut current, vec![Vec::new()]));
            if brace.prefixes.len() * brace.alternatives.len() > MAX_ALTERNATIVES {
                return Err(format!("its braces make more than {MAX_ALTERNATIVES} alternatives"));
            }
            if let Some(OpenBrace { prefixes, alternatives }) = open.pop_if(|_| char == '}') {
                let after = |prefix| alternatives.iter().map(move |it| [prefix, &it[..]].concat());
                current = prefixes.iter().map(Vec::as_slice).flat_map(after).collect();
            }
        } else {
            let token = token(char, &mut chars)?;
            current.iter_mut().for_each(|tokens| tokens.push(token.clone()));
        }
    }
    if open.is_empty() { Ok(current) } else { Err("a `{` is never closed".into()) }
}

/// Reads the token that starts with `first`.
fn token(first: char, rest: &mut Chars) -> Result<WildcardToken, String> {
    Ok(match first {
        '?' => WildcardToken::Any,
        '*' => WildcardToken::Star,
        '[' => class(rest)?,
        // Where a backslash does not separate folders, it escapes punctuation: `\*`.
        '\\' if !is_separator('\\') && !rest.as_str().starts_with(char::is_alphanumeric) => {
            WildcardToken::Char(rest.next().ok_or("it ends with a `\\`")?)
        }
        _ => WildcardToken::Char(first),
    })
}

/// Reads a class after its `[`. A `]` that comes first and a `-` at either end stand for themselves.
fn class(chars: &mut Chars) -> Result<WildcardToken, String> {
    let is_negated = chars.as_str().starts_with(['!', '^']);
    if is_negated {
        chars.next();
    }
    let mut ranges = Vec::new();
    loop {
        let low = chars.next().ok_or("a `[` is never closed")?;
        if low == ']' && !ranges.is_empty() {
            return Ok(WildcardToken::Class { is_negated, ranges: ranges.into() });
        }
        let mut ahead = chars.clone();
        match (ahead.next(), ahead.next()) {
            (Some('-'), Some(high)) if high != ']' => {
                if high < low {
                    return Err(format!("the range `{low}-{high}` runs backwards"));
                }
                ranges.push((low, high));
                *chars = ahead;
            }
            _ => ranges.push((low, low)),
        }
    }
}

impl Wildcard {
    /// Whether it matches a file's name. Only a `.` in the pattern matches the `.` of a hidden name.
    pub fn matches(&self, name: &str) -> bool {
        if name.starts_with('.') && self.0[0] != WildcardToken::Char('.') {
            return false;
        }
        let (mut tokens, mut chars) = (self.0.iter(), name.chars());
        // The tokens after the last `*`, and the characters that it has not taken yet.
        let mut last_star = None;
        loop {
            let is_match = match tokens.next() {
                Some(WildcardToken::Star) => {
                    last_star = Some((tokens.clone(), chars.clone()));
                    true
                }
                Some(token) => chars.next().is_some_and(|char| token.matches(char)),
                None if chars.as_str().is_empty() => return true,
                None => false,
            };
            if !is_match {
                // Let the last `*` take one more character, and try again from there.
                let Some((after, untaken)) = &mut last_star else { return false };
                if untaken.next().is_none() {
                    return false;
                }
                (tokens, chars) = (after.clone(), untaken.clone());
            }
        }
    }
}

impl WildcardToken {
    fn matches(&self, char: char) -> bool {
        match self {
            WildcardToken::Char(own) => *own == char,
            WildcardToken::Any | WildcardToken::Star => true,
            WildcardToken::Class { is_negated, ranges } => {
                ranges.iter().any(|&(low, high)| (low..=high).contains(&char)) != *is_negated
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{PathStep, parse};

    fn matches(pattern: &str, name: &str) -> bool {
        parse(pattern).unwrap().iter().any(|steps| match &steps[..] {
            [PathStep::Name(own)] => own == name,
            [PathStep::Wildcard(wildcard)] => wildcard.matches(name),
            _ => panic!("`{pattern}` has several steps"),
        })
    }

    #[test]
    fn each_kind_of_wildcard_matches_its_names() {
        for (pattern, matched, unmatched) in [
            ("a{,-b}.wat", "a.wat a-b.wat", "a-.wat ab.wat"),
            ("{a,b{c,d*}}{1,2}", "a1 bc2 bd1 bdxx2", "b1 a bcd1"),
            ("?.wat", "a.wat é.wat 語.wat 🦀.wat", "ab.wat éé.wat ..wat"),
            ("??", "éa ab", "é"),
            ("[à-ÿ][!é]", "éa àè", "éé aa é"),
            ("[]a-][^0-9]", "]x -x ax", "bx a1"),
            ("{[{,],x}}", "{} ,} x}", "x"),
            ("*a*b", "ab aab abab éaéb", "aba b .ab"),
            ("a**b", "ab axb", "a"),
            ("{.a,b}*", ".ax bx", ".b"),
            #[cfg(unix)]
            (r"\*{\,,\}}", "*, *}", "a,"),
        ] {
            matched.split(' ').for_each(|name| assert!(matches(pattern, name), "{pattern} {name}"));
            unmatched.split(' ').for_each(|it| assert!(!matches(pattern, it), "{pattern} {it}"));
        }
        assert!(!matches(&"*a".repeat(100), &("a".repeat(250) + "b")));
    }

    #[test]
    fn bad_syntax_is_refused() {
        for pattern in
            ["[a", "[]", "[!]", "[z-a]", "{a,b", &"{a,b}".repeat(40), &"{".repeat(100_000)]
        {
            assert!(parse(pattern).is_err());
        }
    }
}
