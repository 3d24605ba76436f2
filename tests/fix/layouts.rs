//! However a case is laid out, it gives the same binary, and keeps each of its comments.

use wast::lexer::{Lexer, TokenKind};

use crate::cases::{self, Outcome};
use crate::{assert_none, binary, fix};

/// The tokens of a text by the `wast` crate's lexer: the comments, or all the others.
fn tokens(text: &str, are_comments: bool) -> Vec<&str> {
    let lexer = Lexer::new(text);
    let wanted = lexer.iter(0).map(Result::unwrap).filter(|token| match token.kind {
        TokenKind::Whitespace => false,
        TokenKind::LineComment | TokenKind::BlockComment => are_comments,
        _ => !are_comments,
    });
    wanted.map(|token| token.src(text)).collect()
}

/// Repairs may move comments, but neither lose nor repeat one.
fn sorted_comments(text: &str) -> Vec<&str> {
    let mut comments = tokens(text, true);
    comments.sort_unstable();
    comments
}

/// Returns the fixed texts.
fn holds_for(lay_out: impl Fn(&str) -> String) -> Vec<String> {
    let (mut texts, mut failures) = (Vec::new(), Vec::new());
    // No other lexer reads Lisp's comments.
    let cases = cases::all().into_iter().filter(|case| !case.name.ends_with("lisp-comments"));
    for case in cases.filter(|case| case.outcome == Outcome::Fixed) {
        let text = lay_out(&case.text);
        let fixed = fix(&text).text;
        if sorted_comments(&fixed) != sorted_comments(&text) {
            failures.push(format!("{}: the comments changed:\n{fixed}", case.name));
        } else if binary(&fixed) != binary(&fix(&case.text).text) {
            failures.push(format!("{}: {:?}:\n{fixed}", case.name, binary(&fixed).err()));
        }
        texts.push(fixed);
    }
    assert_none(failures.into_iter());
    texts
}

/// The code of a text, with `gap(number, before, after)` between its tokens.
fn with_gaps(text: &str, gap: impl Fn(usize, &str, &str) -> String) -> String {
    let tokens = tokens(text, false);
    let pairs = tokens.windows(2).enumerate();
    let rest = pairs.map(|(number, pair)| gap(number, pair[0], pair[1]) + pair[1]);
    tokens[0].to_owned() + &rest.collect::<String>()
}

#[test]
fn as_written() {
    holds_for(str::to_owned);
}

#[test]
fn other_line_ends_are_kept() {
    for text in holds_for(|text| text.replace('\n', "\r\n")) {
        assert!(!text.replace("\r\n", "").contains(['\r', '\n']), "{text}");
    }
}

#[test]
fn without_any_space_to_spare() {
    let is_paren = |token: &str| matches!(token, "(" | ")");
    holds_for(|text| with_gaps(text, |_, a, b| " ".repeat((!is_paren(a) && !is_paren(b)).into())));
}

#[test]
fn a_line_for_each_token() {
    holds_for(|text| with_gaps(text, |_, _, _| "\n\t".into()));
}

#[test]
fn a_block_comment_in_every_gap() {
    holds_for(|text| with_gaps(text, |number, _, _| format!("(;{number};)")));
}

#[test]
fn a_line_comment_in_every_gap() {
    holds_for(|text| with_gaps(text, |number, _, _| format!(" ;; {number}\n")));
    holds_for(|text| with_gaps(text, |number, _, _| format!("\n  ;; {number}\n  ")));
}

#[test]
fn a_line_comment_in_some_gaps() {
    for step in [2, 3, 5] {
        let gap = |number: usize| match number % step {
            0 => format!(" ;; {number}\n"),
            _ => " ".into(),
        };
        holds_for(|text| with_gaps(text, |number, _, _| gap(number)));
    }
}
