//! Numbers that are malformed or out of range, and literals as other languages write them.

use crate::base::{Span, clip};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::lex::float::{self, Format};
use crate::language::lex::integer::NumberError;
use crate::syntax::Literal;

/// What a message calls a literal.
pub(super) fn noun(literal: Literal) -> &'static str {
    match literal {
        Literal::Unsigned { what, .. } => what,
        Literal::Integer { .. } | Literal::Keyed(_) => "an integer",
        Literal::Float => "a number",
        Literal::ShuffledLane => "a lane index",
    }
}

pub(super) fn word(text: &str, span: Span, literal: Literal, problem: NumberError) -> Diagnostic {
    let written = clip(&text[span.range()]);
    let out_of_range = |note: String| {
        Diagnostic::new(
            Code::LiteralRange,
            span,
            format!("`{written}` is out of range for {} here", noun(literal)),
        )
        .note(note)
    };
    match (problem, literal) {
        (NumberError::Malformed, Literal::Keyed(key)) => Diagnostic::new(
            Code::MalformedToken,
            span,
            format!("an integer without a sign must follow `{key}`, with no space between"),
        ),
        (NumberError::Malformed, _) => {
            let error = Diagnostic::new(Code::MalformedToken, span, format!("`{written}` is not a well-formed number"))
                .note("numbers are decimal or start with `0x`, take no suffix, and may have a single `_` between two digits");
            offer_number(text, error)
        }
        (_, Literal::Keyed(key)) => Diagnostic::new(
            Code::LiteralRange,
            span,
            format!("the number after `{key}` is out of range: it must fit in 64 bits"),
        ),
        (_, Literal::Unsigned { bits, .. }) => {
            out_of_range(format!("the largest is {}", u64::MAX >> (64 - bits)))
        }
        (_, Literal::Integer { bits }) => out_of_range(format!(
            "an `i{bits}` is written from {} to {}",
            i64::MIN >> (64 - bits),
            u64::MAX >> (64 - bits)
        )),
        (_, Literal::Float) if written.contains("nan") => {
            out_of_range("a NaN's payload is not zero, and fits the fraction's bits".into())
        }
        (_, Literal::Float) => {
            out_of_range("it would round to infinity, which is written `inf`".into())
        }
        (_, Literal::ShuffledLane) => out_of_range("a shuffle picks lanes from 0 to 31".into()),
    }
}

/// Offers the WebAssembly number for another language's literal at the error: `0x5` for `0b101`, or
/// `97` for `'a'`.
pub(super) fn offer_number(text: &str, error: Diagnostic) -> Diagnostic {
    let Some((span, number)) = foreign_literal(text, error.span()) else { return error };
    let before = text[..span.start as usize].trim_end();
    let code = match before.ends_with(".const") {
        true => number,
        false
            if number.bytes().all(|it| it.is_ascii_hexdigit() || b"x-".contains(&it))
                && before.ends_with(')') =>
        {
            format!("(i32.const {number})")
        }
        false if before.ends_with('(') => format!("i32.const {number}"),
        false => return error.note(format!("as a number, it is written `{number}`")),
    };
    error.suggest(format!("write `{}`", clip(&code)), vec![Edit::replace(span, code)])
}

/// The literal that starts with `token`, and its value as a number of WebAssembly text.
pub(super) fn foreign_literal(text: &str, token: Span) -> Option<(Span, String)> {
    if let Some((len, char)) = character(&text[token.start as usize..]) {
        return Some((
            Span::new(token.start, token.start + len as u32),
            u32::from(char).to_string(),
        ));
    }
    let word = text[token.range()].to_ascii_lowercase();
    let (sign, word) = word.split_at(usize::from(word.starts_with(['-', '+'])));
    let radix = |prefix: &str, radix| {
        Some(format!(
            "{:#x}",
            u64::from_str_radix(&word.strip_prefix(prefix)?.replace('_', ""), radix).ok()?
        ))
    };
    let number = match word {
        "true" => "1".to_owned(),
        "false" => "0".to_owned(),
        "inf" | "infinity" => "inf".to_owned(),
        "nan" => "nan".to_owned(),
        _ if word.starts_with("0b") || word.starts_with("0o") => {
            radix("0b", 2).or_else(|| radix("0o", 8))?
        }
        _ if word.starts_with("0x") => word.trim_end_matches(['u', 'l', 'n']).to_owned(),
        _ => format!(
            "{}{}",
            if word.starts_with('.') { "0" } else { "" },
            word.trim_end_matches(['u', 'l', 'n', 'f', 'd'])
        ),
    };
    let signed = format!("{sign}{number}");
    (float::parse(&number, Format::F64).is_ok() && signed != text[token.range()])
        .then_some((token, signed))
}

/// The length and value of the `'a'` or `'\n'` that `text` starts with.
fn character(text: &str) -> Option<(usize, char)> {
    let mut chars = text.strip_prefix('\'')?.chars();
    let char = match chars.next()? {
        '\\' => control_escape(chars.next()?)?,
        char => char,
    };
    let rest = chars.as_str().strip_prefix('\'')?;
    Some((text.len() - rest.len(), char))
}

/// What a backslash and `letter` stand for in C.
pub(super) fn control_escape(letter: char) -> Option<char> {
    const ESCAPES: [(char, char); 12] = [
        ('0', '\0'),
        ('a', '\x07'),
        ('b', '\x08'),
        ('t', '\t'),
        ('n', '\n'),
        ('v', '\x0b'),
        ('f', '\x0c'),
        ('r', '\r'),
        ('e', '\x1b'),
        ('\\', '\\'),
        ('\'', '\''),
        ('"', '"'),
    ];
    ESCAPES.iter().find(|(name, _)| *name == letter).map(|(_, char)| *char)
}
