//! Says what is wrong with a token.

use std::ops::Range;

use super::literals;
use crate::base::{Span, clip};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::lex::string::{self, Fault};
use crate::language::lex::{self, Token, TokenKind, is_idchar};
use crate::language::{FIELD_KEYWORDS, Op};

/// The error for an invalid token, or for a reserved one outside an annotation.
pub(super) fn word(text: &str, token: Token) -> Diagnostic {
    let Range { start, end } = token.span.range();
    let spelling = &text[start..end];
    if spelling.starts_with("(;") {
        return unclosed_comment(spelling, start);
    }
    if token.kind == TokenKind::Reserved {
        return reserved(text, token.span);
    }
    let mut at = start;
    while let Some(char) = text[at..end].chars().next() {
        if char == '"' {
            match string::scan(text.as_bytes(), at + 1) {
                (string_end, Some(fault)) => return bad_string(text, at..string_end, fault),
                (string_end, None) => at = string_end.min(end),
            }
        } else if char.is_ascii_graphic() {
            at += 1;
        } else {
            return illegal(text, token.span, at, char);
        }
    }
    reserved(text, token.span)
}

fn unclosed_comment(comment: &str, start: usize) -> Diagnostic {
    let span = |at: usize, len: usize| Span::of(start + at..start + at + len);
    let error =
        Diagnostic::new(Code::UnclosedComment, span(0, 2), "this block comment is never closed")
            .here("the comment runs to the end of the file");
    let inside = &comment[2..];
    let nested = inside.find(";)").and_then(|end| inside[..end].rfind("(;"));
    match (nested, inside.find("; )")) {
        (_, Some(at)) if nested.is_none_or(|nested| at < nested) => {
            error.label(span(2 + at, 3), "with a space in it, this is no `;)`")
        }
        (Some(at), _) => error.label(span(2 + at, 2), "this inner comment takes the next `;)`"),
        (None, _) => error,
    }
    .note("block comments nest: each `(;` needs a `;)` of its own")
}

fn reserved(text: &str, span: Span) -> Diagnostic {
    let spelling = &text[span.range()];
    if spelling == "$" {
        return Diagnostic::new(Code::EmptyName, span, "a name must follow `$`")
            .here("empty identifier");
    }
    let message = format!("`{}` is not a token of WebAssembly text", clip(spelling));
    let error = Diagnostic::new(Code::MalformedToken, span, message);
    let starts_with_any = |starts: &[&str]| starts.iter().any(|start| spelling.starts_with(start));
    let lowercase = spelling.to_ascii_lowercase();
    if literals::foreign_literal(text, span).is_some() {
        let rule =
            spelling.starts_with('\'').then(|| "a character is written as its number".to_owned());
        literals::offer_number(text, error.notes_from(rule))
    } else if let Some(rest) = text[span.start as usize..].strip_prefix("#;") {
        let error = error.note("`#;` hides the next form in Scheme, and only a preprocessor accepts it; a comment stands between `(;` and `;)`");
        let Some(datum) = datum(rest) else { return error };
        let edit = Edit::replace(
            Span::new(span.start, span.start + 2 + datum.len() as u32),
            format!("(;{datum};)"),
        );
        error.fix("write it as a block comment, `(; … ;)`", vec![edit])
    } else if starts_with_any(&["#include", "#define", "#if", "#else", "#endif", "#pragma"]) {
        error.note("this is for the C preprocessor: run that first")
    } else if starts_with_any(&[";", "#", "//", "/*"]) {
        error.note("a comment starts with `;;`, or stands between `(;` and `;)`")
    } else if spelling.ends_with([',', ';']) {
        let separator = Span::new(span.end - 1, span.end);
        error
            .note("only white space separates tokens: there are no commas or semicolons")
            .suggest("remove it", vec![Edit::replace(separator, "")])
    } else if spelling.contains('"') {
        error.note("white space must separate a string from its neighbours")
    } else if spelling.starts_with('\'') {
        error.note("strings take double quotes, and a character is written as its number")
    } else if starts_with_any(&["{", "%", "<", "@"]) || spelling.contains("${") {
        error.note("if this is a placeholder, the file needs its preprocessor first")
    } else if spelling.starts_with('$') {
        quote_name(error, spelling, span)
    } else if Op::from_name(lowercase.as_bytes()).is_some() || FIELD_KEYWORDS.contains(&&*lowercase)
    {
        let advice = format!("keywords are in lower case: `{lowercase}`");
        error.suggest(advice, vec![Edit::replace(span, lowercase)])
    } else if spelling.starts_with(|char: char| char.is_ascii_uppercase()) {
        error.note(
            "keywords are in lower case, and names start with `$`; \
             if this is a macro, the file needs its preprocessor first",
        )
    } else {
        error
    }
}

fn quote_name(error: Diagnostic, spelling: &str, span: Span) -> Diagnostic {
    let quoted = format!("$\"{}\"", spelling[1..].replace('\\', "\\\\"));
    error.suggest(
        format!("a name with other characters needs quotes: `{}`", clip(&quoted)),
        vec![Edit::replace(span, quoted)],
    )
}

fn illegal(text: &str, token: Span, at: usize, char: char) -> Diagnostic {
    let code_point = format!("U+{:04X}", u32::from(char));
    let span = Span::of(at..at + char.len_utf8());
    let error = |message: String| Diagnostic::new(Code::IllegalCharacter, span, message);
    if lex::unusual_blank(text.as_bytes(), at).is_some() {
        let what = match char {
            '\u{a0}' | '\u{202f}' | '\u{2007}' => "a no-break space",
            '\u{feff}' => "a byte-order mark",
            '\u{200b}' | '\u{2060}' => "a zero-width space",
            _ => "an unusual space",
        };
        let spaces = " ".repeat(text[token.range()].chars().count());
        let error = error(format!("{what} ({code_point}) is not white space in WebAssembly text"))
            .note("it often comes with text copied from a web page or a word processor");
        let (message, edits) = ("use a plain space", vec![Edit::replace(token, spaces)]);
        // The fix is uncertain for a zero-width character, which may be inside a word.
        return if char.is_whitespace() {
            error.fix(message, edits)
        } else {
            error.suggest(message, edits)
        };
    }
    let spelling = &text[token.range()];
    match char {
        '“' | '”' | '„' | '‘' | '’' => {
            error(format!("a curly quote ({code_point}) cannot delimit a string"))
                .note("word processors put these in for the straight quote, `\"`")
                .suggest(
                    "use straight quotes",
                    vec![Edit::replace(token, spelling.replace(['“', '”', '„', '‘', '’'], "\""))],
                )
        }
        '−' | '–' | '—' => {
            error(format!("a typographic dash ({code_point}) is not a minus sign"))
                .suggest("use `-`", vec![Edit::replace(span, "-")])
        }
        '\0' => error(format!("illegal character {code_point}"))
            .note("NUL bytes are a sign of a binary file, or of UTF-16 without a byte-order mark"),
        '\u{1b}' => error(format!("illegal character {code_point}"))
            .note("it starts a terminal's colour code: print the text again with colours off"),
        _ => {
            let error = error(format!("illegal character {code_point}"))
                .note("outside strings and comments, only printable ASCII is allowed");
            let is_name = spelling.starts_with('$')
                && spelling.bytes().all(|byte| is_idchar(byte) || !byte.is_ascii());
            if is_name { quote_name(error, spelling, token) } else { error }
        }
    }
}

fn bad_string(text: &str, string: Range<usize>, fault: Fault) -> Diagnostic {
    match fault {
        Fault::Unclosed => {
            let curly = text[string.clone()].contains(['“', '”']);
            let error = Diagnostic::new(
                Code::UnclosedString,
                Span::of(string),
                "this string is never closed",
            )
            .here("no closing `\"` on this line");
            error.note(if curly {
                "a curly quote does not close a string"
            } else {
                "a string ends on its own line; write a line break as `\\n`"
            })
        }
        Fault::Control(at) => control_characters(text, at..string.end),
        Fault::Escape(range) => {
            let edits = standard_escapes(text, range.start..string.end);
            let help = match edits.as_deref().unwrap_or_default() {
                [] => String::new(),
                [only] => format!("write `{}` as `{}`", &text[only.span.range()], only.text),
                [first, ..] => format!(
                    "write `{}` as `{}`, and the others likewise",
                    &text[first.span.range()],
                    first.text
                ),
            };
            Diagnostic::new(Code::BadEscape, Span::of(range.clone()), format!("`{}` does not start a valid escape", &text[range.clone()]))
                .note(r#"the escapes are `\t`, `\n`, `\r`, `\"`, `\'`, `\\`, two hexadecimal digits as in `\00`, and a Unicode scalar value as in `\u{e9}`"#)
                .suggest_some(help, edits)
        }
    }
}

/// The error for control characters in a string, with one fix for all. `rest` is the string from
/// the first of them on.
fn control_characters(text: &str, rest: Range<usize>) -> Diagnostic {
    let bytes = text.as_bytes();
    let escape = |at: usize| match bytes[at] {
        b'\t' => "\\t".to_owned(),
        byte => format!("\\{byte:02x}"),
    };
    let first = rest.start;
    let edits = rest
        .filter(|&at| bytes[at].is_ascii_control())
        // Stop at one that follows a backslash, which would combine with the new escape.
        .take_while(|&at| at == first || bytes[at - 1] != b'\\')
        .map(|at| Edit::replace(Span::of(at..at + 1), escape(at)));
    let message = format!("a string cannot hold the control character U+{:04X}", bytes[first]);
    Diagnostic::new(Code::IllegalCharacter, Span::of(first..first + 1), message)
        .fix(format!("write it as `{}`", escape(first)), edits.collect())
}

/// The word or form that `text` starts with, which Scheme's `#;` comments out. `None` if it is
/// long, or has a `;`, `"` or `#` that makes its end uncertain.
fn datum(text: &str) -> Option<&str> {
    const MAX_LEN: usize = 200;
    let mut depth = 0_usize;
    for (at, char) in text.char_indices().take(MAX_LEN) {
        match char {
            ';' | '"' | '#' => return None,
            ' ' | '\t' | '\n' | '\r' | ')' if depth == 0 => return (at > 0).then(|| &text[..at]),
            '(' if depth == 0 && at > 0 => return None,
            '(' => depth += 1,
            ')' if depth == 1 => return Some(&text[..=at]),
            ')' => depth -= 1,
            _ => {}
        }
    }
    None
}

/// Edits that turn the `\x1b`, `\0` and `\u00e9` of other languages into valid escapes. `rest` is a
/// string from its first bad escape on.
fn standard_escapes(text: &str, rest: Range<usize>) -> Option<Vec<Edit>> {
    let (mut at, mut edits) = (rest.start, Vec::new());
    while let Some(found) = text.get(at..rest.end).and_then(|rest| rest.find('\\')) {
        at += found;
        let escape = &text[at + 1..rest.end];
        let digits = |range| {
            escape.get(range).filter(|it: &&str| it.bytes().all(|it| it.is_ascii_hexdigit()))
        };
        let (len, standard) = match escape.chars().next()? {
            _ if digits(0..2).is_some() || escape.starts_with("u{") => (2, None),
            't' | 'n' | 'r' | '"' | '\'' | '\\' => (1, None),
            'x' => (3, Some(format!("\\{}", digits(1..3)?))),
            'u' => (
                5,
                Some(format!("\\u{{{}}}", digits(1..5).filter(|it| !it.starts_with(['d', 'D']))?)),
            ),
            letter => (1, Some(format!("\\{:02x}", u32::from(literals::control_escape(letter)?)))),
        };
        edits.extend(standard.map(|standard| Edit::replace(Span::of(at..at + 1 + len), standard)));
        at += 1 + len;
    }
    (!edits.is_empty()).then_some(edits)
}
